"""`read` and `read_all`: recognise a source by its content and hand it to its reader."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from inspect import signature
from pathlib import Path
from typing import Any

from blockshop.formats import benchmark, json_file, sources, taillard
from blockshop.formats.details import apply, normalised
from blockshop.formats.doubts import Choice, Findings, Question, naming
from blockshop.formats.options import Options
from blockshop.formats.sources import role_of as role_of
from blockshop.formats.tables import csv_file, plan
from blockshop.formats.tables.book import Book, sort_sheets
from blockshop.formats.tables.setups.changeovers import with_setups
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.values import Values
from blockshop.model.errors import InputError, suggestion
from blockshop.model.instance import Instance

_TABLES = ("setups", "products", "shifts", "closed")
_DETAILS = (
    "buffers",
    "release",
    "available",
    "initial",
    "pinned",
    "start",
    "unit",
    "shifts",
    "closed",
    "unbroken",
)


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
) -> Instance:
    """Reads one instance. Its `notes` say how the source was understood, and its `warnings` what is in doubt.

    Every option has the flag of the same name, and None leaves it to the file. Lists may be given as
    text with commas, as on the command line. Line details replace those in the file.

    Args:
        source: A path (JSON, benchmark text, table or workbook), "taillard:ta001", or a pandas or
            Polars frame.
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
        shifts: `--shifts FILE`: a table of working hours, or a list as `Instance` takes it.
        closed: `--closed FILE`: a table of closures, or a list as `Instance` takes it.
        unbroken: `--unbroken Oven,Kiln|all|none`: the machines that cannot pause a job.
        weights: `--weights COLUMN`: the column with the lateness weights.
        missing: `--missing zero`: a blank time, or a step that a job lacks, takes no time.
        clock: `--clock h:mm|mm:ss`: what a time such as 1:30 means.
        rates: `--rates units/h` or `--rates Mixer=per-order,Packer=s/unit`: what the products' numbers are.
        setup_on: `--setup-on all|A,B`: the machines that a column headed just "Setup" is for.
        setups_sheet: `--setups-sheet NAME|K|none`: the workbook's sheets that hold the changeovers.
        setups_rows: `--setups-rows from|to`: whether a matrix's rows are the job before or the job after.

    Raises:
        InputError: The source cannot be read, or is ambiguous. The message names place and cause. If an
            option settles it, the error has `choices`, each with a `label` and those `options`.
    """
    given = dict(locals())
    return _read(given.pop("source"), given, only_one=True)[0]


def read_all(source: Any, **options: Any) -> list[Instance]:
    """Every instance of a source, such as a file of ten or "taillard:ta001-ta030". Options are `read`'s."""
    signature(read).bind(source, **options)
    return _read(source, options, only_one=False)


def _pick(found: list[Instance], wanted: int | str | None, only_one: bool) -> list[Instance]:
    if wanted is None and (len(found) == 1 or not only_one):
        return found
    word = str(wanted).strip().casefold()
    if word.isdecimal() and len(word) < 9 and 1 <= int(word) <= len(found):
        return [found[int(word) - 1]]
    if wanted is not None and len(named := [one for one in found if one.name.casefold() == word]) == 1:
        return named
    listing = ", ".join(
        f"{at} {one.name} ({one.num_jobs} x {one.num_machines})" for at, one in enumerate(found, 1)
    )
    cause = f"{len(found)} instances"
    if wanted is not None:
        cause = f"no single instance is {wanted!r:.40}{suggestion(word, [one.name for one in found])}"
    choices = (Choice(f"{at} {one.name}", {"instance": at}) for at, one in enumerate(found, 1))
    raise Question(f"{cause}; choose one with --instance, by number or name: {listing}", choices)


def _own_formats(text: str, label: str, options: Options, notes: list[str]) -> list[Instance]:
    """The instances of JSON or benchmark text; none if it is a table."""
    stem, suffix = Path(label).stem, Path(label).suffix.lower()
    if sources.is_json(text, suffix):
        return json_file.parse(text, stem, notes, options.dates)
    if not options.for_tables and benchmark.recognises(text, suffix):
        return benchmark.parse(text, stem, options.layout)
    return []


def _from_sheets(
    sheets: list[Sheet], label: str, apart: plan.Apart, details: dict[str, Any], values: Values
) -> Instance:
    is_book = len(sheets) != 1 or sheets[0].name
    # With --setups, it is that workbook's sheets that --setups-sheet chooses from.
    options = replace(values.options, setups_sheet=None) if "setups" in apart else values.options
    if not is_book and options.setups_sheet is not None:
        raise InputError(f"{label}: --setups-sheet is for workbooks, and this is not one")
    book = sort_sheets(sheets, options, label, values.findings) if is_book else Book(sheets[0])
    return plan.build(book, apart, details, values)


def _with_tables(
    instance: Instance, apart: plan.Apart, details: dict[str, Any], options: Options, notes: list[str]
) -> Instance:
    """An instance that came from no table, with the tables and details that were given beside it."""
    if "setups" in apart:
        values = Values(options, Findings(notes))
        values.unit = details.get("unit", instance.unit)
        instance = with_setups(instance, apart["setups"], values)
    values = Values(options, Findings(() if "setups" in apart else notes))
    values.unit, values.start = details.get("unit", instance.unit), details.get("start", instance.start)
    calendars = plan.calendars(apart, instance.machines, values)
    values.findings.check()
    if calendars:
        calendars["notes"] = [*instance.notes, *values.findings.notes]
        calendars["warnings"] = [*instance.warnings, *values.findings.warnings]
    return apply(instance, details | calendars, options)


def _read(source: Any, given: dict[str, Any], only_one: bool) -> list[Instance]:
    """`given` are the keyword arguments of `read`."""
    given = {key: value for key, value in given.items() if value is not None}
    wanted = given.pop("instance", None)
    # Shifts and closures are details, not files, if they come as `Instance` takes them.
    lists = [key for key in ("shifts", "closed") if isinstance(given.get(key), list | tuple)]
    files = {key: given.pop(key) for key in _TABLES if key in given and key not in lists}
    details = {key: given.pop(key) for key in _DETAILS if key in given}
    options = Options(**given)
    details, label, notes = normalised(details, options), sources.label_of(source, "frame"), list[str]()
    found, sheets = list[Instance](), list[Sheet]()
    with naming(label):
        if isinstance(source, str) and source.lower().startswith(taillard.PREFIX):
            found = taillard.instances(source)
        elif not isinstance(content := sources.opened(source, label, options, notes), str):
            sheets = content
        elif not (found := _own_formats(content, label, options, notes)):
            sheets = [csv_file.parse(content, label, options.separator)]
        if found and (flags := options.for_tables + ["--products"] * ("products" in files)):
            raise InputError(f"{flags[0]} is for tables, and this is not one")
        found = _pick(found, wanted, only_one) if found else []
    more_notes: list[str] = []
    apart = {key: sources.sheets_for(key, file, options, more_notes) for key, file in files.items()}
    if found:
        return [_with_tables(one, apart, details, options, more_notes) for one in found]
    built = _from_sheets(sheets, label, apart, details, Values(options, Findings(notes + more_notes)))
    with naming(label):
        _pick([built], wanted, only_one)
    return [apply(built, details, options)]


def read_bytes(data: bytes, label: str) -> Instance:
    """The instance in a workbook or text table, read with no options."""
    content = sources.unpacked(data, label, Options(), [])
    sheets = [csv_file.parse(content, label, None)] if isinstance(content, str) else content
    return _from_sheets(sheets, label, {}, {}, Values(Options(), Findings()))
