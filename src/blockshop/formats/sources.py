"""Opens what `read` is given, and tells the files of a plan apart."""

import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from blockshop.formats import benchmark
from blockshop.formats.doubts import naming
from blockshop.formats.guessing import sheets
from blockshop.formats.guessing.direction import is_matrix
from blockshop.formats.guessing.headings import hints, role
from blockshop.formats.guessing.locate import locate
from blockshop.formats.guessing.topics import has, is_quantity, names_products
from blockshop.formats.mapping import stored
from blockshop.formats.mapping.data import Mapping
from blockshop.formats.options import Options, listed
from blockshop.formats.tables import csv_file, frames, marks
from blockshop.formats.tables.calendars.weekdays import is_days
from blockshop.formats.tables.sheet import Sheet, loose
from blockshop.formats.tables.workbooks import workbook
from blockshop.formats.text import MAX_FILE_BYTES, decode, load
from blockshop.model.errors import InputError


def label_of(source: Any, otherwise: str) -> str:
    name = getattr(source, "name", None) if hasattr(type(source), "read") else source
    return str(name) if isinstance(name, str | os.PathLike) else otherwise


def is_json(text: str, suffix: str) -> bool:
    return suffix == ".json" or bool(re.match(r'\{\s*("|\}|$)|\[\s*([\[{\]]|$)', text[:1000].lstrip()))


def _wanted_though_hidden(options: Options) -> Callable[[str], bool]:
    """Standing data is often hidden from those who fill in the orders."""
    asked = {
        loose(str(name)) for name in (options.sheet, options.setups_sheet, *listed(options.setups_sheet))
    }
    signs = (names_products, marks.names_forbidden, sheets.calendar_named, lambda name: has(name, "cleaning"))
    return lambda name: (
        loose(name) in {*asked, "columns"}
        or bool({"setup", "machine"} & hints(name))
        or any(sign(name) for sign in signs)
    )


def opened(source: Any, label: str, options: Options, notes: list[str]) -> list[Sheet] | str:
    """The sheets of a workbook or frame, or the text of any other file."""
    if frames.is_frame(source):
        return [frames.parse(source, label)]
    if isinstance(source, str | os.PathLike) and "\x00" not in str(source):
        data = load(Path(source))
    elif isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    elif hasattr(type(source), "read"):
        try:
            data = source.read(MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read: {error}") from None
    else:
        raise InputError(
            f"expected a path, a file, bytes, a dict, or a pandas or Polars frame, found {source!r:.40}"
        )
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file passes the limit of {MAX_FILE_BYTES >> 20:,} MB")
    if isinstance(data, str):
        return decode(data.encode(errors="replace"), "utf-8", notes)
    if workbook.is_workbook(data):
        return workbook.parse(data, label, notes, _wanted_though_hidden(options))
    return decode(data, options.encoding, notes)


def sheets_of(
    source: Any, label: str = "table", options: Options | None = None, notes: list[str] | None = None
) -> list[Sheet]:
    """The sheets of a workbook, a frame or a text table, of which at least one has rows."""
    with naming(label := label_of(source, label)):
        content = opened(source, label, options or Options(), [] if notes is None else notes)
        found = [csv_file.parse(content, label, None)] if isinstance(content, str) else content
        if not any(sheet.rows for sheet in found):
            raise InputError("the table is empty")
    return found


def mapping_in(source: Any) -> Mapping:
    """A saved mapping, from a file or from its JSON as a dict."""
    with naming(label := label_of(source, "mapping")):
        if not isinstance(source, dict):
            text, source = opened(source, label, Options(), []), None
            with suppress(ValueError, RecursionError):
                source = json.loads(text) if isinstance(text, str) else None
        return stored.from_json(source)


def role_of(source: Any) -> str | None:
    """A guess at the argument of `read` that a file is for, or "progress". None if it is no table at all.

    A whole plan, and a file that cannot be opened, is "jobs".
    """
    label, suffix = label_of(source, "frame"), Path(label_of(source, "")).suffix.lower()
    try:
        content = opened(source, label, Options(), [])
        if isinstance(content, str):
            if content.startswith("%PDF") or re.match(r"(?i)\s*<(?:!doctype|html|svg|\?xml)", content):
                return None
            if is_json(content, suffix) or benchmark.recognises(content, suffix):
                return "mapping" if f'"{stored.FORMAT}"' in content[:200] else "jobs"
            content = [csv_file.parse(content, label, None)]
        roles = {_role(sheet, Path(label).stem) for sheet in content if sheet.rows} - {"help"}
    except InputError:
        return (
            "jobs"
            if suffix in (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", "")
            else None
        )
    if "jobs" in roles or not roles:
        return "jobs"
    return roles.pop() if len(roles) == 1 and not roles & {"machines", "settings", "columns"} else "plant"


def _role(sheet: Sheet, stem: str) -> str:
    table, kinds = locate(sheet), [sheets.kind_of(sheet), sheets.kind_of(sheet, stem)]
    if "setups" in kinds and table.headed("job") and not table.headed("from"):
        kinds.remove("setups")  # Such as jobs-with-setups.csv.
    if (
        table.headed("job")
        and table.headed("machine")
        and any("done" in loose(text) for text in table.headings)
    ):
        return "progress"
    if found := next((kind for kind in kinds if kind not in ("jobs", "table", "dated", None)), None):
        return found
    if "dated" in kinds:
        return (
            "shifts"
            if any(is_days(cell) and not role(str(cell)) for row in sheet.rows[:5] for cell in row)
            else "closed"
        )
    if is_matrix(table):
        return "setups"
    if table.headed("job") or (
        any(map(is_quantity, table.headings)) and not names_products(sheet.name or stem)
    ):
        return "jobs"
    is_rated = any(said.unit.scales for said in table.said)
    return "products" if is_rated or names_products(stem) or names_products(sheet.name) else "jobs"
