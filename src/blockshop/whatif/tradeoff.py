"""What an objective costs in makespan: the orders that no other beats on both."""

import time
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.inside import objective_for, value_in_ticks
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule, evaluate
from blockshop.replan.floor import standing
from blockshop.replan.previous import PreviousLike
from blockshop.solvers.options import Options, limit, whole
from blockshop.solvers.solve import solve_with
from blockshop.whatif.move_worth import move_worth
from blockshop.whatif.points import Point as Point
from blockshop.whatif.points import Tradeoff as Tradeoff

#: The share of the time that is left for each of the two ends, and for each solve between them. A proof needs
#: less, and so leaves time for more points. Without proofs there are about a dozen solves.
_END_SHARE, _INNER_SHARE = 0.25, 0.2
#: No solve gets less than this share of the whole limit.
_LEAST_SHARE = 0.02


def tradeoff(
    instance: Instance,
    *,
    objective: str | None = None,
    time_limit: float | None = 30.0,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Any = None,
    initial_order: Sequence[Any] | None = None,
    initial_routes: Mapping[Any, Any] | None = None,
    previous: PreviousLike | None = None,
    max_moves: int | None = None,
    now: Any = None,
) -> Tradeoff:
    """Finds the orders between the best by the objective and the shortest.

    `objective` is by default the instance's own; else tardiness if there are due dates, and else flow time.
    `time_limit` covers all the solves together, and Ctrl-C returns what is known. With `initial_order`, some
    point is at least as good as that order in both figures. The rest is as in `solve`.

    With `previous`, it finds what each further move saves, up to `max_moves`. The objective is then as for
    `solve`.
    """
    instance, previous, watcher = standing(instance, previous, now, progress, max_moves)
    if previous is not None:
        limits = {"time_limit": time_limit, "memory_limit": memory_limit, "threads": threads}
        return move_worth(
            instance, previous, max_moves, watcher, {"objective": objective, "seed": seed, **limits}
        )
    began, seconds = time.perf_counter(), limit(time_limit, "time limit")
    name, seed = _objective_name(instance, objective), whole(seed, "seed", 0, 2**63 - 1)
    front = _Front(name)
    if initial_order is not None:
        front.add(evaluate(instance, initial_order, initial_routes))

    def left() -> float:
        return max(0.0, began + seconds - time.perf_counter())

    def run(goal: Objective, deadline: int | None, share: float) -> Result:
        options = Options(seed=seed, objective=goal, deadline=deadline)
        start = front.best_within(inf if deadline is None else deadline)
        if goal.name == "makespan":
            start = front.schedules[0]
        allowed = min(left(), max(left() * share, seconds * _LEAST_SHARE))
        result = solve_with(instance, options, allowed, memory_limit, threads, start, watcher)
        front.add(result.schedule)
        if result.status == "interrupted":
            raise KeyboardInterrupt
        return result

    interrupted, shortest_proved = False, False
    both = Objective(name, then_makespan=True)
    try:
        if front.learn(inf, run(both, None, _END_SHARE)):
            shortest_proved = run(Objective(), None, _END_SHARE).status == "optimal"
            while left() > 0 and (deadline := front.next_deadline()) is not None:
                front.learn(deadline, run(both, deadline, _INNER_SHARE))
    except KeyboardInterrupt:
        if not front.schedules:
            raise
        interrupted = True
    points = front.points()
    complete = shortest_proved and front.is_unbroken()
    return Tradeoff(name, points, complete, interrupted, time.perf_counter() - began)


def _objective_name(instance: Instance, asked: str | None) -> str:
    name = objective_for(instance, asked).name
    if name == "makespan" and asked is not None:
        raise InputError(
            "objective: a trade-off sets the makespan against another objective, such as tardiness"
        )
    return name if name != "makespan" else "flow-time" if instance.due is None else "tardiness"


class _Front:
    """The schedules that no other known one beats, and what is proved of them. All figures are in ticks."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.schedules: list[Schedule] = []  # By rising makespan.
        self._tried: set[float] = set()
        #: For each makespan of a proved point, the latest deadline for which that point is the best.
        self._best_up_to: dict[float, float] = {}

    def add(self, schedule: Schedule) -> None:
        known = sorted([*self.schedules, schedule], key=lambda one: (len(one.forbidden), *self._figures(one)))
        self.schedules = known[:1]
        for one in known[1:]:
            if not one.forbidden and self._figures(one)[1] < self._figures(self.schedules[-1])[1]:
                self.schedules.append(one)

    def learn(self, deadline: float, result: Result) -> bool:
        """Notes a solve within a deadline, and says whether there is an allowed order at all."""
        self._tried.add(deadline)
        if result.status == "optimal":
            makespan = self._figures(result.schedule)[0]
            self._best_up_to[makespan] = max(deadline, self._best_up_to.get(makespan, 0))
        return not self.schedules[0].forbidden

    def best_within(self, deadline: float) -> Schedule | None:
        return next((one for one in reversed(self.schedules) if self._figures(one)[0] <= deadline), None)

    def next_deadline(self) -> int | None:
        """Into the stretch between neighbours that could hide most: halfway first, and then at its end."""
        hidden = []
        for (early, high), (late, low) in pairwise(map(self._figures, self.schedules)):
            known = max([early - 1, *(tried for tried in self._tried if tried < late)])
            if known < late - 1:
                proved = early in self._best_up_to and known >= early
                deadline = late - 1 if proved else (int(known) + late) // 2
                hidden.append(((late - known) * (high - low), deadline))
        return max(hidden)[1] if hidden else None

    def is_unbroken(self) -> bool:
        """Whether each point is proved to be the best right up to the next one."""
        makespans = [*(self._figures(one)[0] for one in self.schedules), inf]
        return all(self._best_up_to.get(early, -inf) >= late - 1 for early, late in pairwise(makespans))

    def points(self) -> tuple[Point, ...]:
        return tuple(
            Point(
                one.values[self._name],
                one.makespan,
                one.sequence,
                self._figures(one)[0] in self._best_up_to,
                one,
            )
            for one in self.schedules
        )

    def _figures(self, schedule: Schedule) -> tuple[int, int]:
        return value_in_ticks(schedule, "makespan"), value_in_ticks(schedule, self._name)
