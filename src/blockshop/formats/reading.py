"""`read` and `read_all`: recognise a source by its content and hand it to its reader."""

import os
import re
from collections.abc import Sequence
from datetime import datetime
from inspect import signature
from pathlib import Path
from typing import Any

from blockshop.formats import benchmark, json_file, taillard
from blockshop.formats.details import apply, normalised
from blockshop.formats.doubts import Findings, naming
from blockshop.formats.options import Options
from blockshop.formats.tables import csv_file, frames, plan, workbook
from blockshop.formats.tables.book import Book, kind_of, sort_sheets
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.values import Values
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


def _open(source: Any, label: str, options: Options, notes: list[str]) -> list[Sheet] | str:
    """The sheets of a workbook or frame, or the text of any other file."""
    if frames.is_frame(source):
        return [frames.parse(source, label)]
    if not isinstance(source, str | os.PathLike) or "\x00" in str(source):
        raise InputError(f"expected a path, or a pandas or Polars frame, found {source!r:.40}")
    data = load(Path(source))
    if workbook.is_workbook(data):
        return workbook.parse(data, label, notes, options.sheet)
    return decode(data, options.encoding, notes)


def _label(source: Any, otherwise: str) -> str:
    return str(source) if isinstance(source, str | os.PathLike) else otherwise


def _setup_sheets(source: Any, options: Options, notes: list[str]) -> list[Sheet]:
    label = _label(source, "setups")
    with naming(label):
        content = _open(source, label, options, notes)
        if isinstance(content, str):
            content = [csv_file.parse(content, label, None)]
        if not (sheets := [sheet for sheet in content if sheet.rows]):
            raise InputError("the table is empty")
    kinds = {sheet: kind_of(sheet) for sheet in sheets} if len(sheets) > 1 else {}
    named = [sheet for sheet, kind in kinds.items() if kind == "setups"]
    return named or [sheet for sheet, kind in kinds.items() if kind == "table"] or sheets


def _is_json(text: str, suffix: str) -> bool:
    opening = text[:1000].lstrip()
    return suffix == ".json" or bool(re.match(r'\{\s*("|\}|$)|\[\s*([\[{\]]|$)', opening))


def _read(
    source: Any,
    wanted: int | str | None,
    setups: Any,
    options: Options,
    details: dict[str, Any],
    only_one: bool,
) -> list[Instance]:
    details, label, notes = normalised(details, options), _label(source, "frame"), list[str]()
    stem, suffix = Path(label).stem, Path(label).suffix.lower()
    found, sheets = list[Instance](), list[Sheet]()
    with naming(label):
        if isinstance(source, str) and source.lower().startswith(taillard.PREFIX):
            found = taillard.instances(source)
        elif not isinstance(content := _open(source, label, options, notes), str):
            sheets = content
        elif _is_json(content, suffix):
            found = json_file.parse(content, stem, notes, options.dates)
        elif not options.for_tables and benchmark.recognises(content, suffix):
            found = benchmark.parse(content, stem, options.layout)
        else:
            sheets = [csv_file.parse(content, label, options.separator)]
        if found and options.for_tables:
            raise InputError(f"--{options.for_tables[0]} is for tables, and this is not one")
        found = _pick(found, wanted, only_one) if found else []
    setup_notes: list[str] = []
    setup_sheets = None if setups is None else _setup_sheets(setups, options, setup_notes)
    if not found:
        findings = Findings(notes + setup_notes)
        is_book = len(sheets) != 1 or sheets[0].name
        book = sort_sheets(sheets, options.sheet, label, findings) if is_book else Book(sheets[0])
        built = plan.build(book, setup_sheets, details, Values(options, findings))
        with naming(label):
            found = _pick([built], wanted, only_one)
    elif setup_sheets:
        for at, one in enumerate(found):
            values = Values(options, Findings(setup_notes))
            values.unit = details.get("unit", one.unit)
            found[at] = plan.with_setups(one, setup_sheets, values)
    return [apply(one, details, options) for one in found]
