"""The trade-off's points, and where the order on show lies among them."""

from blockshop.board.plan import Plan
from blockshop.board.view.figures import GOALS, Json, measure
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.reports.verdict import keeps_order


def menu(plan: Plan) -> Json:
    """What can be weighed against the makespan, and what is."""
    names = [name for name in GOALS if name in plan.schedule.values and name != "makespan"]
    wanted = plan.tradeoff.objective if plan.tradeoff else Objective.parse(plan.goal).name
    return {
        "weighable": [(name, measure(plan, name).label) for name in names],
        "weighed": wanted if wanted in names else names[0],
    }


def part(plan: Plan) -> Json | None:
    if (found := plan.tradeoff) is None:
        return None
    name = Objective.parse(found.objective).name
    points = [
        _point(plan, name, point.schedule) | {"proved": point.proved, "chosen": plan.shows(point.schedule)}
        for point in found.points
    ]
    shown = _point(plan, name, plan.schedule)
    for point in points:
        point["beaten"] = not plan.schedule.forbidden and _beats(shown, point)
    order = (
        "allowed " * bool(plan.instance.forbidden)
        + ("plan" if plan.routes else "order")
        + " with these pins" * bool(plan.instance.pinned)
    )
    order += " without overtaking" * keeps_order(plan.instance)
    if not points:
        note = "No order without a forbidden changeover was found."
    elif not found.complete:
        note = "The search ended early, so points may be missing. Hollow points are not proved."
    elif len(points) == 1:
        note = f"One {order} is best on both counts."
    else:
        note = f"No {order} beats any of these."
    return {
        "points": points,
        "shown": None if any(point["chosen"] for point in points) else shown,
        "across": measure(plan, "makespan").label,
        "up": measure(plan, name).label + " (weighted)" * measure(plan, name).weighted,
        "note": note + " Pick a point to put its order on the board." * bool(points),
    }


def _point(plan: Plan, name: str, schedule: Schedule) -> Json:
    up, across = measure(plan, name), measure(plan, "makespan")
    value, makespan = up.bare(up.of(schedule)), across.amount(schedule.makespan)
    return {
        "value": up.of(schedule),
        "makespan": schedule.makespan,
        "valueText": value,
        "makespanText": makespan,
        "label": f"{up.label}: {value}. {across.label}: {makespan}.",
    }


def _beats(one: Json, other: Json) -> bool:
    ours, theirs = ((point["value"], point["makespan"]) for point in (one, other))
    return ours != theirs and ours[0] <= theirs[0] and ours[1] <= theirs[1]
