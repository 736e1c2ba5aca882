"""`read` and `read_all`: recognise a source by its content and hand it to its reader."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from inspect import signature
from pathlib import Path
from typing import Any

from blockshop.formats import benchmark, json_file, taillard
from blockshop.formats.options import Options
from blockshop.formats.text import decode, load
from blockshop.model.errors import InputError, suggestion
from blockshop.model.instance import Instance

_DETAILS = ("buffers", "release", "available", "initial", "pinned", "start", "unit")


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
) -> Instance:
    """Reads one instance. Its `notes` say how the source was understood.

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
        ignore: `--ignore A,B`: columns to leave out.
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

    Raises:
        InputError: The source cannot be read, or is ambiguous. The message names place and cause.
    """
    options = Options(sheet, layout, header, names, machines, ignore, delimiter, decimal, dates, encoding)
    given = zip(_DETAILS, (buffers, release, available, initial, pinned, start, unit), strict=True)
    details = {key: value for key, value in given if value is not None}
    return _read(source, instance, setups, options, details, only_one=True)[0]


def read_all(source: Any, **options: Any) -> list[Instance]:
    """Every instance of a source, such as a file of ten or "taillard:ta001-ta030". Options are `read`'s."""
    signature(read).bind(source, **options)
    wanted, setups = options.pop("instance", None), options.pop("setups", None)
    details = {key: value for key in _DETAILS if (value := options.pop(key, None)) is not None}
    return _read(source, wanted, setups, Options(**options), details, only_one=False)


@contextmanager
def _naming(source: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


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
    raise InputError(f"{cause}; choose one with --instance, by number or name: {listing}")


def _read(
    source: Any,
    wanted: int | str | None,
    setups: Any,
    options: Options,
    details: dict[str, Any],
    only_one: bool,
) -> list[Instance]:
    with _naming(source):
        if isinstance(source, str) and source.lower().startswith(taillard.PREFIX):
            found = taillard.instances(source)
        else:
            path, notes = Path(os.fspath(source)), []
            text = decode(load(path), options.encoding, notes)
            if text.lstrip()[0] in "{[":
                found = json_file.parse(text, path.stem, notes)
            else:
                found = benchmark.parse(text, path.stem, options.layout)
        found = _pick(found, wanted, only_one)
    return [one.replace(**details) if details else one for one in found]
