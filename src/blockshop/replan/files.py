"""Opens the files that planning again reads, and takes a result out of its JSON or its workbook."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Sheet, text_of
from blockshop.formats.tables.workbooks import workbook
from blockshop.formats.text import decode, load
from blockshop.model.errors import Doubt, InputError, Place
from blockshop.model.moments import iso_moment
from blockshop.model.schedule import Operation
from blockshop.model.units import SECONDS_IN

_RESULT_VERSION = 1
_HEADINGS = [name.replace("_", " ").capitalize() for name in Operation._fields]
_NO_RESULT = "this is no result; the previous plan is the JSON or the workbook that solve wrote as its output"


@dataclass(frozen=True)
class Stored:
    """A result as it was written. Each row is an `Operation` whose times may be dates or durations."""

    unit: str | None
    start: datetime | None
    rows: list[tuple[Place, list[Any]]]
    late: set[str]
    families: dict[str, str]


def opened(path: str | os.PathLike[str]) -> list[Sheet] | str:
    """The sheets of a workbook, or the text of any other file."""
    try:
        data = load(Path(path))
        if workbook.is_workbook(data):
            return workbook.parse(data, str(path), [], lambda name: False)
        return decode(data, None, [])
    except InputError as error:
        raise InputError.of(Doubt(str(error), Place(str(path)))) from None


def stored_in(path: str | os.PathLike[str]) -> Stored:
    content, place = opened(path), Place(str(path))
    if not isinstance(content, str):
        return _from_sheets({sheet.name: sheet for sheet in content}, place)
    try:
        return from_json(json.loads(content), place)
    except json.JSONDecodeError as error:
        is_json = content.lstrip().startswith("{")
        cause = f"the JSON is damaged or cut off at line {error.lineno}, character {error.colno}"
        raise InputError.of(Doubt(cause if is_json else _NO_RESULT, place)) from None
    except RecursionError:
        raise InputError.of(Doubt(_NO_RESULT, place)) from None


def from_json(result: object, place: Place) -> Stored:
    if not isinstance(result, Mapping) or not {"sequence", "schedule"} <= result.keys():
        raise InputError.of(Doubt(_NO_RESULT, place))
    if isinstance(version := result.get("version"), int) and version > _RESULT_VERSION:
        raise InputError.of(Doubt(f"a result of version {version} needs a newer blockshop", place))
    try:
        position = {job: at for at, job in enumerate(result["sequence"])}
        rows = [[row[key] for key in Operation._fields] for row in result["schedule"]]
        if len(position) < len(result["sequence"]) or position.keys() != {row[0] for row in rows}:
            raise InputError.of(Doubt("the result is damaged: its sequence and its schedule differ", place))
        unit = result.get("unit")
        return Stored(
            unit if unit in SECONDS_IN else None,
            iso_moment(result.get("start")),
            [(place, row) for row in sorted(rows, key=lambda row: position[row[0]])],
            {job for job, time in (result.get("lateness") or {}).items() if time > 0},
            {job: str(family) for job, family in (result.get("families") or {}).items()},
        )
    except (KeyError, TypeError, AttributeError) as error:
        cause = (
            f"an operation lacks {error}"
            if isinstance(error, KeyError)
            else "a key has the wrong kind of value"
        )
        raise InputError.of(Doubt(f"the result is damaged: {cause}", place)) from None


def _from_sheets(sheets: dict[str, Sheet], place: Place) -> Stored:
    """The planner may have sorted the rows, so they are put back in the order of their positions."""
    operations = _records(sheets.get("Schedule"))
    if not operations or not {"Position", *_HEADINGS} <= operations[0][1].keys():
        raise InputError.of(Doubt(_NO_RESULT, place))
    for where, row in operations:
        if not isinstance(row["Position"], int | float):
            raise InputError.of(Doubt("the result is damaged: this row has no position", where))
    operations.sort(key=lambda entry: entry[1]["Position"])
    summary = {row[0]: row[1] for row in sheets["Summary"].rows if row[1:]} if "Summary" in sheets else {}
    unit = str(summary.get("Unit"))
    return Stored(
        unit if unit in SECONDS_IN else None,
        iso_moment(summary.get("Start")),
        [
            (where, [text_of(row["Job"]), text_of(row["Machine"]), *(row[key] for key in _HEADINGS[2:])])
            for where, row in operations
        ],
        {text_of(row.get("Job", "")) for _, row in _records(sheets.get("Order")) if _is_late(row)},
        {text_of(row["Job"]): text_of(row["Family"]) for _, row in operations if "Family" in row},
    )


def _records(sheet: Sheet | None) -> list[tuple[Place, dict[Any, Any]]]:
    if sheet is None:
        return []
    return [
        (Place(sheet.source, sheet.name, number), dict(zip(sheet.rows[0], row, strict=True)))
        for number, row in zip(sheet.row_numbers[1:], sheet.rows[1:], strict=True)
    ]


def _is_late(row: dict[Any, Any]) -> bool:
    lateness = row.get("Lateness", 0)
    return bool((lateness if isinstance(lateness, int | float) else cells.clock_seconds(lateness) or 0) > 0)
