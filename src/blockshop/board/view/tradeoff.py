"""The trade-off's points, and where the order on show lies among them."""

from blockshop.board.plan import Plan
from blockshop.board.view.figures import GOALS, Json, measure
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.reports import verdict
from blockshop.reports.report import Report
from blockshop.whatif.points import Tradeoff


def menu(plan: Plan) -> Json:
    """What can be weighed against the makespan, and what is."""
    names = [name for name in GOALS if name in plan.schedule.values and name != "makespan"]
    wanted = Objective.parse(plan.tradeoff.objective if plan.tradeoff else plan.goal).name
    return {
        "weighable": [(name, measure(plan, name).label) for name in names],
        "weighed": wanted if wanted in names else names[0],
    }


def part(plan: Plan) -> Json | None:
    if (found := plan.tradeoff) is None:
        return None
    up, by_moves = measure(plan, Objective.parse(found.objective).name), found.across == "moves"
    across = "Jobs moved" if by_moves else measure(plan, "makespan").label

    def place(schedule: Schedule, moves: int | None) -> Json:
        x, y = moves if by_moves else schedule.makespan, up.of(schedule)
        texts = str(x) if by_moves else measure(plan, "makespan").bare(schedule.makespan), up.bare(y)
        label = f"{up.label}: {texts[1]}. {across}: {texts[0]}."
        return {"x": x, "y": y, "xText": texts[0], "yText": texts[1], "label": label}

    shown, points = place(plan.schedule, len(plan.since_previous.moved) if plan.since_previous else None), []
    for point in found.points:
        own = place(point.schedule, point.moves)
        is_beaten = not plan.schedule.forbidden and _beats(shown, own)
        points.append(
            own | {"proved": point.proved, "chosen": plan.shows(point.schedule), "beaten": is_beaten}
        )
    return {
        "points": points,
        "shown": None if any(point["chosen"] for point in points) else shown,
        "across": across,
        "up": up.label + " (weighted)" * up.weighted,
        "note": _claim(plan, found) + " Pick a point to put its order on the board." * bool(points),
    }


def _claim(plan: Plan, found: Tradeoff) -> str:
    if not found.points:
        return "No order without a forbidden changeover was found."
    if not found.complete:
        return "The search ended early, so points may be missing. Hollow points are not proved."
    no_order = verdict.no_order(Report.of(plan.schedule))
    return f"{no_order} beats {'any of these' if found.points[1:] else 'this one on either count'}."


def _beats(one: Json, other: Json) -> bool:
    ours, theirs = ((point["x"], point["y"]) for point in (one, other))
    return ours != theirs and ours[0] <= theirs[0] and ours[1] <= theirs[1]
