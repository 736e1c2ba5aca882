"""`read` and `read_all`."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from inspect import signature
from typing import Any

from blockshop.formats.reader import Reader
from blockshop.formats.sources import role_of as role_of
from blockshop.model.instance import Instance


def read(
    source: Any,
    *,
    instance: int | str | None = None,
    setups: Any = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    header: int | None = None,
    names: str | None = None,
    machines: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    buffers: Any = None,
    release: Any = None,
    available: Any = None,
    initial: Any = None,
    pinned: Any = None,
    start: datetime | str | None = None,
    unit: str | None = None,
    products: Any = None,
    shifts: Any = None,
    closed: Any = None,
    unbroken: str | Sequence[str] | None = None,
    weights: str | None = None,
    missing: str | None = None,
    clock: str | None = None,
    rates: str | Mapping[str, str] | None = None,
    setup_on: str | Sequence[str] | None = None,
    setups_sheet: str | int | Sequence[str] | None = None,
    setups_rows: str | None = None,
    column: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    mapping: Any = None,
    plant: Any = None,
    overlaps: str | None = None,
    alternatives: str | Sequence[Sequence[str]] | None = None,
    lines: int | str | Mapping[str, Sequence[str]] | None = None,
    no_wait: bool = False,
    longest_wait: Any = None,
    transport: Any = None,
    held_until: Any = None,
    together: bool | str | Sequence[str] | None = None,
) -> Instance:
    """Reads one instance. Its `notes` say how the source was understood, and its `warnings` what is in doubt.

    Every option has the flag of the same name, and None leaves it to the file. Lists may be given as
    text with commas, as on the command line. Line details replace those in the file.

    Args:
        source: A path (JSON, benchmark text, table or workbook), "taillard:ta001", a pandas or Polars
            frame, an open file, its bytes, or a dict with the keys of the JSON.
        instance: `--instance K|NAME`: which instance of a file with several, by number from 1 or by name.
        setups: `--setups FILE`: a changeover table, as a path or a frame.
        sheet: `--sheet NAME|K`: the workbook's sheet that holds the jobs.
        layout: `--layout jobs-as-rows|machines-as-rows|long`: what a row of the times stands for.
        header: `--header ROW`: the number of the row with the headings; 0 if there is none.
        names: `--names COLUMN`: the column with the job names; "none" if there is none.
        machines: `--machines A,B,C`: the columns that are machines, in line order.
        ignore: `--ignore A,B`: columns or sheets to leave out.
        delimiter: `--delimiter CHAR|tab|space`: what separates the cells of a text table.
        decimal: `--decimal point|comma`: the decimal mark; "." and "," work too.
        dates: `--dates dmy|mdy`: whether 01/02/2027 has the day or the month first.
        encoding: `--encoding NAME`: the encoding of a text file, such as cp1250.
        buffers: `--buffers 0|2|inf|0,1,inf`: places after each machine but the last.
        release: `--release 0,0,30` or `--release B=30`: earliest starts, for every job or by name.
        available: `--available 0,15,0` or `--available Filler=15`: when the machines are free.
        initial: `--initial nut`, `--initial nut,,plain` or `--initial Mixer=nut`: the family (or job)
            that the machines are set up for.
        pinned: `--pinned B,A`: jobs that go first, in this order.
        start: `--start "2027-01-04 06:00"`: the date and time of time 0.
        unit: `--unit seconds|minutes|hours|days`: the unit of the times.
        products: `--products FILE`: the table of products, or the routing, of an order list.
        shifts: `--shifts FILE`: a table of working hours or several, or a list as `Instance` takes it.
        closed: `--closed FILE`: a table of closures or several, or a list as `Instance` takes it.
        unbroken: `--unbroken Oven,Kiln|all|none`: the machines that cannot pause a job.
        weights: `--weights COLUMN`: the column with the lateness weights.
        missing: `--missing zero|skip`: a blank time takes no time, or the job skips that machine.
        clock: `--clock h:mm|mm:ss`: what a time such as 1:30 means.
        rates: `--rates units/h` or `--rates Mixer=per-order,Packer=s/unit`: what the products' numbers are.
        setup_on: `--setup-on all|A,B`: the machines that a column headed just "Setup" is for.
        setups_sheet: `--setups-sheet NAME|K|none`: the workbook's sheets that hold the changeovers.
        setups_rows: `--setups-rows from|to`: whether a matrix's rows are the job before or the job after.
        column: `--column "Need By=due"`: what columns mean, as {"Need By": "due"} or as such texts.
        where: `--where Status=REL,PART`: the rows to keep, as {"Status": ["REL", "PART"]} or as such texts.
        mapping: `--mapping FILE`: a mapping that `blockshop inspect` saved, or its JSON as a dict.
        plant: `--plant FILE`: a workbook with the machines, products, changeovers, shifts and settings.
        overlaps: `--overlaps add|replace`: what a narrower row of shifts does to a wider one.
        alternatives: `--alternatives "A,B;C,D"`: groups of machines, of each of which a job needs one.
        lines: `--lines 3`: copies of the whole line; or `--lines "1=A,C;2=B,D"`: each line's machines.
        no_wait: `--no-wait`: no job waits between two machines.
        longest_wait: `--longest-wait 120|Mixer=120`: the most time from a step's end to the next start.
        transport: `--transport 5|Oven=480`: the least time from a step's end to the next start.
        held_until: `--held-until end|Tank=departure`: a machine stays taken until then on the next.
        together: `--together all|Filler,Packer`: machines that work on one job at once.

    Raises:
        InputError: The source cannot be read, or is ambiguous. The message names place and cause. If an
            option settles it, the error has `choices`, each with a `label` and those `options`.
            `doubts` has every problem as data.
    """
    given = dict(locals())
    return Reader(given.pop("source"), given).instances()[0]


def read_all(source: Any, **options: Any) -> list[Instance]:
    """Every instance of a source, such as a file of ten or "taillard:ta001-ta030". Options are `read`'s."""
    signature(read).bind(source, **options)
    return Reader(source, options).instances(only_one=False)


def read_bytes(data: bytes, label: str) -> Instance:
    """The instance in a workbook or text table, read with no options."""
    return Reader(data, {}, label).instances()[0]
