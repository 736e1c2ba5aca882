"""The setup time of a plant with many jobs of few products, bounded by that of one job of each kind."""

import numpy as np

from blockshop import _core
from blockshop._core.plant import Incumbent, Plant
from blockshop.model.arrays import Ints
from blockshop.model.links import ANY_WAIT
from blockshop.solvers.goal import UNLIMITED
from blockshop.solvers.plant_problem import CANNOT_RUN, NO_LIMIT, PlantArrays
from blockshop.solvers.task import PlantTask

#: More kinds than this are beyond an exact search.
_MOST_KINDS = 40
_NONE = np.zeros(0, np.int64)


def kinds_of(arrays: PlantArrays) -> list[list[int]]:
    """The jobs, by their product and the machines that they can use. Each pinned job is a kind of its own."""
    kinds: dict[tuple[int, int, bytes], list[int]] = {}
    for job, (family, able) in enumerate(zip(arrays.family, arrays.processing != CANNOT_RUN, strict=True)):
        kinds.setdefault((min(job, arrays.pinned), family, able.tobytes()), []).append(job)
    return list(kinds.values())


class OneOfEach:
    """A changeover may go by way of other products here, so taking jobs out adds no setup time.

    Where no such way is shorter, and a product needs no setup after itself, the other jobs of each kind can
    follow the one for nothing. The bound then meets a plan.
    """

    def __init__(self, task: PlantTask, kinds: list[list[int]]) -> None:
        self._task, self._kinds = task, kinds
        problem, jobs = task.problem, [own[0] for own in kinds]
        arrays, m = problem.arrays, task.plant.m
        families, family = np.unique(arrays.family[jobs], return_inverse=True)
        able = arrays.processing[jobs] != CANNOT_RUN
        runs_on = np.zeros((len(families), m), bool)
        np.logical_or.at(runs_on, family, able)
        ways = _shortest_ways(arrays, families, runs_on)
        barred = (ways == UNLIMITED).astype(np.int64)
        ways[barred > 0] = 0
        small = arrays._replace(
            processing=np.where(able, 0, CANNOT_RUN),
            family=family,
            release=0 * family,
            buffers=np.full(m, NO_LIMIT),
            setups=ways[:-1],
            first=ways[-1],
            forbidden=barred[:-1],
            not_first=barred[-1],
            links=np.tile([0, ANY_WAIT, 0, 0], (len(families), m, 1)),
        )
        objective = _core.Objective(
            due=_NONE,
            weight=_NONE,
            first_tolls=_NONE,
            tolls=_NONE,
            not_first=_NONE,
            forbidden=_NONE,
            counts_jobs=False,
            greatest=False,
            base=problem.base,
            by_makespan=False,
            most_cost=UNLIMITED,
            deadline=UNLIMITED,
            ceiling=problem.ceiling,
            latest=UNLIMITED,
        )
        self.plant = Plant(**small._asdict(), calendars=(), objective=objective)
        self.best = Incumbent(self.plant)

    @staticmethod
    def of(task: PlantTask) -> "OneOfEach | None":
        """None if that would leave all the jobs, or too many."""
        kinds = kinds_of(task.problem.arrays)
        return OneOfEach(task, kinds) if len(kinds) < min(len(task.jobs), _MOST_KINDS) else None

    def exchange(self) -> None:
        """Gives the task the bound, and each of the two the other's plan."""
        best, kinds = self._task.best, self._kinds
        kind_of = {job: kind for kind, jobs in enumerate(kinds) for job in jobs}
        order, routes = best.plan
        firsts = {kind_of[job]: routes[job] for job in reversed(order)}
        self.best.offer(
            list(dict.fromkeys(map(kind_of.__getitem__, order))), [firsts[kind] for kind in range(len(kinds))]
        )
        order, routes = self.best.plan
        best.offer(
            [job for kind in order for job in kinds[kind]],
            [routes[kind_of[job]] for job in range(len(kind_of))],
        )
        best.raise_bound(self.best.bound)


def _shortest_ways(arrays: PlantArrays, families: Ints, runs_on: Ints) -> Ints:
    """`[from][to][machine]`, with the start as the last row; UNLIMITED where every way is forbidden."""
    pairs = np.ix_(families, families)
    between = (
        arrays.setups[pairs] if arrays.setups.size else np.zeros((len(families), *runs_on.shape), np.int64)
    )
    if arrays.forbidden.size:
        between = np.where(arrays.forbidden[pairs], UNLIMITED, between)
    first = np.where(arrays.not_first[families], UNLIMITED, arrays.first[families])
    ways: Ints = np.where(runs_on, np.concatenate([between, first[np.newaxis]]), UNLIMITED)
    for via in range(len(families)):
        np.minimum(ways, ways[:, via, np.newaxis] + ways[via], out=ways)
    return ways
