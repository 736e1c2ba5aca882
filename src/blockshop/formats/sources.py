"""Opens what `read` is given, and tells the tables of a plan apart."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from blockshop.formats import benchmark
from blockshop.formats.doubts import Findings, naming
from blockshop.formats.options import Options, listed
from blockshop.formats.tables import book, csv_file, frames
from blockshop.formats.tables.calendars.words import is_days
from blockshop.formats.tables.headings import hints, is_quantity, names_cleaning, names_products, role
from blockshop.formats.tables.measures import measure
from blockshop.formats.tables.setups import marks
from blockshop.formats.tables.setups.direction import is_matrix
from blockshop.formats.tables.sheet import Sheet, loose
from blockshop.formats.tables.table import locate
from blockshop.formats.tables.workbooks import workbook
from blockshop.formats.text import decode, load
from blockshop.model.errors import InputError


def label_of(source: Any, otherwise: str) -> str:
    return str(source) if isinstance(source, str | os.PathLike) else otherwise


def is_json(text: str, suffix: str) -> bool:
    opening = text[:1000].lstrip()
    return suffix == ".json" or bool(re.match(r'\{\s*("|\}|$)|\[\s*([\[{\]]|$)', opening))


def _wanted_though_hidden(options: Options) -> Callable[[str], bool]:
    """Standing data is often hidden from those who fill in the orders."""
    asked = {
        loose(str(name)) for name in (options.sheet, options.setups_sheet, *listed(options.setups_sheet))
    }
    signs = (names_products, names_cleaning, marks.names_forbidden, book.calendar_named)
    return lambda name: (
        loose(name) in asked or bool({"setup", "machine"} & hints(name)) or any(sign(name) for sign in signs)
    )


def unpacked(data: bytes, label: str, options: Options, notes: list[str]) -> list[Sheet] | str:
    if workbook.is_workbook(data):
        return workbook.parse(data, label, notes, _wanted_though_hidden(options))
    return decode(data, options.encoding, notes)


def opened(source: Any, label: str, options: Options, notes: list[str]) -> list[Sheet] | str:
    """The sheets of a workbook or frame, or the text of any other file."""
    if frames.is_frame(source):
        return [frames.parse(source, label)]
    if not isinstance(source, str | os.PathLike) or "\x00" in str(source):
        raise InputError(f"expected a path, or a pandas or Polars frame, found {source!r:.40}")
    return unpacked(load(Path(source)), label, options, notes)


def sheets_for(kind: str, source: Any, options: Options, notes: list[str]) -> list[Sheet]:
    """The tables of a source that is given as "setups", "products", "shifts" or "closed"."""
    label = label_of(source, kind)
    with naming(label):
        content = opened(source, label, options, notes)
        if isinstance(content, str):
            content = [csv_file.parse(content, label, None)]
        if not (sheets := [sheet for sheet in content if sheet.rows]):
            raise InputError("the table is empty")
    if kind == "setups" and sheets[0].name and (picked := book.setup_sheets(content, options, Findings())):
        return picked
    sheets = [sheet for sheet in sheets if loose(sheet.name) not in map(loose, options.ignored)] or sheets
    kinds = {sheet: book.kind_of(sheet) for sheet in sheets} if len(sheets) > 1 else {}
    for wanted in (
        (kind,),
        ("table", "jobs") if kind == "products" else ("table",) if kind == "setups" else ("dated",),
    ):
        if found := [sheet for sheet in kinds if kinds[sheet] in wanted]:
            return found
    return sheets


def role_of(source: Any) -> str:
    """A guess at the argument of `read` that a file is for: "setups", "products", "shifts" or "closed".

    A whole plan, and whatever cannot be read, is "jobs".
    """
    label = label_of(source, "frame")
    try:
        content = opened(source, label, Options(), [])
        if isinstance(content, str):
            suffix = Path(label).suffix.lower()
            if is_json(content, suffix) or benchmark.recognises(content, suffix):
                return "jobs"
            content = [csv_file.parse(content, label, None)]
        roles = {_role(sheet, Path(label).stem) for sheet in content if sheet.rows} - {"help"}
    except InputError:
        return "jobs"
    return roles.pop() if len(roles) == 1 else "jobs"


def _role(sheet: Sheet, stem: str) -> str:
    table = locate(sheet, Findings())
    kinds = [book.kind_of(sheet), book.kind_of(sheet, stem)]
    if "setups" in kinds and table.having("job") and not table.having("from"):
        kinds.remove("setups")  # Such as jobs-with-setups.csv.
    if found := next((kind for kind in kinds if kind in ("help", "setups", "shifts", "closed")), None):
        return found
    if "dated" in kinds:
        days = sum(is_days(cell) for row in sheet.rows[:5] for cell in row if not role(str(cell)))
        return "shifts" if days else "closed"
    if is_matrix(table):
        return "setups"
    if table.having("job") or (any(map(is_quantity, table.headings)) and not names_products(stem)):
        return "jobs"
    is_rated = any(measure(heading).scales for heading in table.headings)
    return "products" if is_rated or names_products(stem) or names_products(sheet.name) else "jobs"
