"""The changed plan as a workbook, and back.

The workbook's sheets hold the line as it is on show, for every command to read. What only the board needs,
the list of changes and the routes, is JSON on a hidden sheet.
"""

import json
from dataclasses import asdict
from datetime import datetime
from typing import Any, get_args

from blockshop.board.changes import Change
from blockshop.board.inputs import Source
from blockshop.board.plan import Plan
from blockshop.board.routing import Routes
from blockshop.formats.writing import saved_plan, tried_changes
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.shifts import Period

_VERSION = 1
_CELL_LETTERS = 30_000  # A cell holds 32,767.
_KINDS = {kind.__name__: kind for kind in get_args(Change)}


def workbook(plan: Plan) -> tuple[bytes, list[str]]:
    """The file, and what it could not hold. Its jobs are listed in the order on show."""
    line = plan.changed_line.replace(
        pinned=plan.instance.pinned, assigned=plan.fixed, objective=plan.instance.objective
    )
    changes = [{"kind": type(change).__name__, "fields": asdict(change)} for change in plan.changes]
    record = {"version": _VERSION, "changes": changes, "routes": dict(plan.routes)}
    text = json.dumps(record, separators=(",", ":"), default=datetime.isoformat)
    cells = [text[at : at + _CELL_LETTERS] for at in range(0, len(text), _CELL_LETTERS)]
    # Between bars, or a cell would lose the spaces at its ends, or pass for a number.
    content, lost = saved_plan(line.take(plan.order), [[f"|{cell}|"] for cell in cells])
    return content, lost + ["what is done or under way by now"] * bool(plan.again.now)


def is_saved_plan(source: Source) -> bool:
    return bool(tried_changes(source))


def record_of(source: Source) -> tuple[list[Change], Routes]:
    """The changes and the routes that a file lists."""
    if not (rows := tried_changes(source)):
        return [], {}
    try:
        record = json.loads("".join(str(row[0])[1:-1] for row in rows))
        if record["version"] > _VERSION:
            raise InputError("A newer blockshop wrote them.")
        routes = {job: tuple(route) for job, route in record["routes"].items()}
        return [_change(**change) for change in record["changes"]], routes
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise (
            error if isinstance(error, InputError) else InputError("Their hidden sheet is damaged.")
        ) from None


def still_held(changes: list[Change], line: Instance) -> tuple[Instance, list[Change]]:
    """The line without the changes, and those of them that it did hold."""
    held: list[Change] = []
    for change in reversed(changes):
        if (earlier := change.undo(line)) is not None:
            line, held = earlier, [change, *held]
    return line, held


def _change(kind: str, fields: dict[str, Any]) -> Change:
    if period := fields.get("period"):
        begins, ends = (datetime.fromisoformat(period[key]) for key in ("begins", "ends"))
        fields = {"period": Period(begins, ends, period["machines"] and tuple(period["machines"]))}
    change: Change = _KINDS[kind](**fields)
    return change
