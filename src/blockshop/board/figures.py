"""The values of an order in a planner's words, and what they are compared with."""

from typing import Any, NamedTuple

from blockshop.board.plan import Plan
from blockshop.model.objective import Objective
from blockshop.model.result import Progress, Result
from blockshop.model.schedule import Schedule
from blockshop.reports.measure import Measure
from blockshop.reports.report import Report
from blockshop.reports.text import gap_percent

Json = dict[str, Any]


class Words(NamedTuple):
    goal: str
    figure: str
    note: str  # It has the term that the verdict and the downloads use.


WORDS = {
    "tardiness": Words("On time first", "Total delay", "tardiness of all jobs"),
    "makespan": Words("Finish soonest", "Length of the plan", "makespan"),
    "setup-time": Words("Fewest changeover hours", "Changeover time", "setups on all machines"),
    "late-jobs": Words("Fewest late jobs", "Late jobs", "of those with a due date"),
    "max-lateness": Words("Smallest worst delay", "Worst delay", "maximum lateness"),
    "flow-time": Words("Shortest lead times", "Total lead time", "flow time of all jobs"),
}
_ALWAYS_SHOWN = ("makespan", "late-jobs", "setup-time")
_PROVED = "proved best"


def goals(plan: Plan) -> list[Json]:
    """Each breaks ties by finishing sooner, unless the file asks for the goal alone."""
    own = Objective.parse(plan.original.objective or "makespan")
    offered = [own if name == own.name else Objective(name, name != "makespan") for name in WORDS]
    usable = plan.schedule.values
    return [
        {
            "value": str(goal),
            "label": WORDS[goal.name].goal + ("" if goal.name in usable else " (needs due dates)"),
            "usable": goal.name in usable,
        }
        for goal in offered
    ]


def label(name: str) -> str:
    return WORDS[name].figure


def amount(plan: Plan, name: str, value: float) -> str:
    return Measure(plan.instance, Objective(name)).amount(value)


def reference(plan: Plan) -> tuple[str, Schedule] | None:
    """The order that the planner's last step led away from, and its name."""
    results = list(plan.results())
    if results and results[0].sequence != plan.order:
        return "the solver's order", results[0].schedule
    for result in results[1:]:
        if result.objective == plan.goal and len(result.instance.pinned) < len(results[0].instance.pinned):
            return "the solver's order before you pinned jobs", result.schedule
    if plan.changes:
        return "the line before your changes", plan.unchanged.schedule
    return None if plan.typed.sequence == plan.order else ("the order as typed", plan.typed)


def cards(plan: Plan, other: Schedule | None) -> list[Json]:
    """The goal's value, and the others that a planner always asks for."""
    goal, values, report = Objective.parse(plan.goal).name, plan.schedule.values, Report.of(plan.schedule)
    ends = {"makespan": f"ends {report.moment(values['makespan'])}"} if report.has_clock else {}
    return [
        {
            "name": name,
            "label": label(name),
            "value": values[name],
            "text": amount(plan, name, values[name]),
            "note": ends.get(name, WORDS[name].note),
            **(_change(plan, name, other) if other else {"change": "", "tone": ""}),
        }
        for name in dict.fromkeys((goal, *_ALWAYS_SHOWN))
        if name in values
    ]


def bound(plan: Plan, known: Result | Progress | None) -> Json | None:
    if known is None or plan.schedule.forbidden:
        return None
    gap = f", gap {gap_percent(known.gap)}" if known.gap else ""
    least = amount(plan, Objective.parse(plan.goal).name, known.lower_bound)
    return {"value": known.lower_bound, "text": f"Bound: no {_order_in_reach(plan)} is below {least}{gap}."}


def comparison(plan: Plan) -> Json | None:
    """Before and after the changes to the line."""
    if not plan.changes:
        return None
    before, values = plan.unchanged, plan.schedule.values
    rows = [
        {
            "label": label(name),
            "before": amount(plan, name, before.schedule.values[name]),
            "after": amount(plan, name, values[name]),
            **_change(plan, name, before.schedule),
        }
        for name in dict.fromkeys((Objective.parse(plan.goal).name, *WORDS))
        if name in values
    ]
    solved, note = bool(before.result and plan.result), ""
    if not solved:
        note = "Another order may suit the line better. Solve to compare the best with the best."
    elif {_standing(before), _standing(plan)} != {_PROVED}:
        note = "Without a proof on both sides, a small difference may come from the search."
    return {
        "before": _standing(before),
        "after": _standing(plan),
        "rows": rows,
        "solved": solved,
        "note": note,
    }


def tradeoff(plan: Plan) -> Json | None:
    if (found := plan.tradeoff) is None:
        return None
    name, points = Objective.parse(found.objective).name, []
    for point in found.points:
        value, makespan = amount(plan, name, point.value), amount(plan, "makespan", point.makespan)
        words = f"{label(name)}: {value}. {label('makespan')}: {makespan}."
        points.append(
            {
                "value": point.value,
                "makespan": point.makespan,
                "valueText": value,
                "makespanText": makespan,
                "proved": point.proved,
                "chosen": point.sequence == plan.order,
                "label": f"{words} {'Proved' if point.proved else 'Not proved'}.",
            }
        )
    if not points:
        note = "No order without a forbidden changeover was found."
    elif found.complete:
        note = (
            f"One {_order_in_reach(plan)} is best on both counts."
            if len(points) == 1
            else f"No {_order_in_reach(plan)} beats any of these."
        )
    else:
        note = "The search ended early, so points may be missing. Hollow points are not proved."
    note += " Pick a point to put its order on the board." * bool(points)
    return {"points": points, "across": label("makespan"), "up": label(name), "note": note}


def _order_in_reach(plan: Plan) -> str:
    """What a claim of the search is about."""
    line = plan.instance
    return "allowed " * bool(line.forbidden) + "order" + " with these pins" * bool(line.pinned)


def _standing(plan: Plan) -> str:
    if plan.schedule.forbidden:
        return "forbidden changeover"
    if plan.result is None:
        return "not solved"
    return {"optimal": _PROVED, "interrupted": "stopped early"}.get(plan.result.status, "best found")


def _change(plan: Plan, name: str, other: Schedule) -> Json:
    measure = Measure(plan.instance, Objective(name))
    difference = measure.difference(measure.of(plan.schedule), measure.of(other))
    if difference == 0:
        return {"change": "same", "tone": "same"}
    sign, tone = ("+", "worse") if difference > 0 else ("−", "better")
    return {"change": sign + measure.amount(abs(difference)), "tone": tone}
