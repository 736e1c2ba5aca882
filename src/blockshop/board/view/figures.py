"""The goals, the values of the order on show, and what they are compared with."""

from typing import Any

from blockshop.board import comparing
from blockshop.board.plan import Plan
from blockshop.model.objective import Objective
from blockshop.model.result import Progress, Result
from blockshop.model.schedule import Schedule
from blockshop.reports.measure import Measure
from blockshop.reports.report import Report

Json = dict[str, Any]

GOALS = {
    "tardiness": "On time first",
    "makespan": "Finish soonest",
    "setup-time": "Fewest changeover hours",
    "late-jobs": "Fewest late jobs",
    "max-lateness": "Smallest worst delay",
    "flow-time": "Shortest lead times",
}
_ALWAYS_SHOWN = ("makespan", "late-jobs", "setup-time")


def goals(plan: Plan) -> list[Json]:
    """Each breaks ties by finishing sooner, unless the file asks for the goal alone."""
    own = Objective.parse(plan.original.objective or "makespan")
    offered = [own if name == own.name else Objective(name, name != "makespan") for name in GOALS]
    usable = plan.schedule.values
    return [
        {
            "value": str(goal),
            "label": GOALS[goal.name] + ("" if goal.name in usable else " (needs due dates)"),
            "usable": goal.name in usable,
        }
        for goal in offered
    ]


def measure(plan: Plan, name: str) -> Measure:
    return Measure(plan.instance, Objective(name))


def reference(plan: Plan) -> tuple[str, Schedule] | None:
    """The order that the planner's last step led away from, and its name."""
    results = list(plan.results())
    if results and not plan.shows(results[0].schedule):
        return "the solver's order", results[0].schedule
    for result in results[1:]:
        if result.objective == plan.goal and _held_jobs(result) < _held_jobs(results[0]):
            held = "pinned" if results[0].instance.pinned else "fixed"
            return f"the solver's order before you {held} jobs", result.schedule
    if before := comparing.before(plan):
        which = "the solver's order for" if before.result and plan.result else "the same order on"
        return f"{which} the line before your changes", before.schedule
    if plan.again.previous:
        return "the previous order, with new jobs last", plan.as_previous
    return None if plan.shows(plan.typed) else ("the order as typed", plan.typed)


def _held_jobs(result: Result) -> int:
    return len(result.instance.pinned) + len(result.instance.assigned)


def cards(plan: Plan, other: Schedule | None) -> list[Json]:
    """The goal's value, that of the trade-off, and the others that a planner always asks for."""
    goal, values = Objective.parse(plan.goal).name, plan.schedule.values
    names = dict.fromkeys(
        (goal, Objective.parse(plan.tradeoff.objective).name if plan.tradeoff else goal, *_ALWAYS_SHOWN)
    )
    return [
        {"name": name, "value": values[name], **_card(plan, name), **change(plan, name, other)}
        for name in names
        if name in values
    ]


def _card(plan: Plan, name: str) -> Json:
    own, report = measure(plan, name), Report.of(plan.schedule)
    label, text, note = heading(own), figure(own, plan.schedule), own.meaning
    if name == "makespan" and report.has_clock:
        note = f"ends {report.moment(plan.schedule.makespan)}"
    elif name == "late-jobs" and own.weighted:
        text, note = str(_late_jobs(plan.schedule)), f"weighted: {own.bare(own.of(plan.schedule))}"
    return {"label": label, "text": text, "note": note}


def heading(own: Measure) -> str:
    """A time says here, and only here, that it is weighted."""
    return own.label + " (weighted)" * (own.weighted and own.objective.is_time)


def figure(own: Measure, schedule: Schedule) -> str:
    return own.bare(own.of(schedule)) if own.objective.is_time else own.figure(schedule)


def bound(plan: Plan, known: Result | Progress | None) -> Json | None:
    if known is None or plan.schedule.forbidden:
        return None
    own = measure(plan, Objective.parse(plan.goal).name)
    return {
        "value": known.lower_bound,
        "text": f"{own.label}{' with these pins' * bool(plan.pinned)}: {own.bound(known)}.",
    }


def change(plan: Plan, name: str, other: Schedule | None) -> Json:
    """Against the other schedule. Late jobs are counted, as on their card."""
    if other is None:
        return {"change": "", "tone": ""}
    own = measure(plan, name)
    difference = own.difference(own.of(plan.schedule), own.of(other))
    text = _signed(difference, own.bare(abs(difference)))
    if name == "late-jobs" and own.weighted:
        jobs = _late_jobs(plan.schedule) - _late_jobs(other)
        text = (
            f"{_signed(jobs, str(abs(jobs)))} (weighted: {_signed(difference, own.number(abs(difference)))})"
        )
    return {"change": text, "tone": "same" if difference == 0 else "worse" if difference > 0 else "better"}


def _signed(difference: float, size: str) -> str:
    return "same" if difference == 0 else ("+" if difference > 0 else "−") + size


def _late_jobs(schedule: Schedule) -> int:
    return sum(by > 0 for by in schedule.lateness.values())
