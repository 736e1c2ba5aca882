"""The line as it is, the changes to it, and the table of before and after."""

from datetime import datetime
from math import inf

from blockshop.board import comparing
from blockshop.board.changes import Change, Downtime, ExtraShift
from blockshop.board.changes.between import followed_machines
from blockshop.board.changes.hours import machines_on_shifts, remark
from blockshop.board.plan import Plan
from blockshop.board.view.figures import GOALS, Json, change, figure, heading, measure
from blockshop.model.objective import Objective
from blockshop.model.units import CLOCK
from blockshop.reports.report import Report
from blockshop.reports.rules import rules

_PROVED = "proved best"


def for_field(date: datetime | None) -> str | None:
    """As a field for a date and a time takes it."""
    return date.replace(tzinfo=None).isoformat(timespec="minutes") if date else None


def part(plan: Plan) -> Json:
    line, on_shifts = plan.changed_line, machines_on_shifts(plan.changed_line)
    sizes = dict(zip(line.machines, line.buffers, strict=False))
    followed = followed_machines(line)
    return {
        "machines": line.machines,
        "followed": followed,
        "buffers": [None if sizes[name] == inf else sizes[name] for name in followed],
        "start": for_field(line.start),
        "unit": "seconds" if line.unit == CLOCK else line.unit,
        "onShifts": list(on_shifts),
        "offShift": for_field(min(on_shifts.values(), default=None)),
        "rules": [f"{topic}: {sentence}" for topic, sentence in rules(line)],
        "changes": [one.words(line) for one in plan.changes],
        "remarks": [remark_on(plan, one) for one in plan.changes],
    }


def remark_on(plan: Plan, change: Change) -> str:
    """Why a change to the hours does nothing."""
    ends = Report.of(plan.schedule).date(plan.schedule.makespan)
    return remark(change, plan.line, ends) if ends and isinstance(change, Downtime | ExtraShift) else ""


def comparison(plan: Plan) -> Json | None:
    """The same order on both lines, until the solver has given its order for each."""
    if (before := comparing.before(plan)) is None:
        return None
    rows = [
        {
            "label": heading(own := measure(plan, name)),
            "before": figure(own, before.schedule),
            "after": figure(own, plan.schedule),
            **change(plan, name, before.schedule),
        }
        for name in dict.fromkeys((Objective.parse(plan.goal).name, *GOALS))
        if name in plan.schedule.values
    ]
    solved, note = bool(before.result and plan.result), "This compares the best with the best."
    if not solved:
        note = "This is the same order on both lines. Another may suit the changed line better."
    elif {_standing(before), _standing(plan)} != {_PROVED}:
        note = "Without a proof on both sides, a small difference may come from the search."
    return {
        "before": _standing(before),
        "after": _standing(plan),
        "rows": rows,
        "solved": solved,
        "note": note,
    }


def _standing(plan: Plan) -> str:
    if plan.schedule.forbidden:
        return "forbidden changeover"
    if plan.result is None:
        return "not solved"
    return {"optimal": _PROVED, "interrupted": "stopped early"}.get(plan.result.status, "best found")
