"""What each further move saves, from the previous plan on."""

from collections.abc import Mapping
from typing import Any

from blockshop.model.inside import value_in_ticks
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule, within_horizon
from blockshop.replan.again import Replanning
from blockshop.replan.floor import Watcher
from blockshop.replan.moves import changes_since
from blockshop.replan.previous import Previous
from blockshop.whatif.points import Point, Tradeoff

#: Without a limit, the list goes up to so many moves beyond those that are forced.
_MOST_MOVES = 10


def move_worth(
    instance: Instance,
    previous: Previous,
    max_moves: int | None,
    watcher: Watcher | None,
    options: Mapping[str, Any],
) -> Tradeoff:
    """A point for each number of moves that gains something. It ends early once no move can gain more."""
    run = Replanning(instance, previous, watcher, options)
    plan, fewest = run.start, len(run.start.moved)
    most = run.check_limit(fewest + _MOST_MOVES if max_moves is None else max_moves)
    free, points, complete = run.free_solve(most), list[Point](), True
    for moves in range(fewest, most + 1):
        plan, proved = run.within(moves, plan, free, min(1, 2 / (most + 1 - moves)))
        complete &= proved
        figures, schedule = _figures(plan.schedule, run.objective), within_horizon(plan.schedule)
        if not points or figures < _figures(points[-1].schedule, run.objective):
            changes = changes_since(previous, schedule, moves, plan.moved)
            value, sequence = schedule.values[run.objective.name], schedule.sequence
            point = Point(value, schedule.makespan, sequence, proved, schedule, len(changes.moved), changes)
            points = [
                *(
                    one
                    for one in points
                    if (one.moves or 0) < len(changes.moved) and not one.schedule.forbidden
                ),
                point,
            ]
        if free.status == "optimal" and figures <= _figures(free.schedule, run.objective):
            break
        if moves < most and not run.left:
            complete = False
            break
    return Tradeoff(run.objective.name, tuple(points), complete, run.interrupted, run.elapsed, "moves")


def _figures(schedule: Schedule, objective: Objective) -> tuple[int, int, int]:
    makespan = value_in_ticks(schedule, "makespan") if objective.then_makespan else 0
    return len(schedule.forbidden), value_in_ticks(schedule, objective.name), makespan
