"""Solves sets of a few jobs with the plant to themselves, and tells which job to add next."""

from collections.abc import Iterable, Sequence
from math import ceil, floor
from typing import NamedTuple

from blockshop import _core
from blockshop.model.inside import costs_of, indices_of, ticks_of, value_in_ticks
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.auto.engine import Minimise
from blockshop.solvers.auto.late.shortcuts import with_shortcuts
from blockshop.solvers.options import Options
from blockshop.solvers.task import AnyTask, PlantTask, Score, task_for

#: The work of making a part of the plan and its task, and of trying a job in one place.
_WORK_PER_PART, _WORK_PER_PLACE = 0.015, 3e-5


class Core(NamedTuple):
    """Jobs are indices into the instance's. Values are in the ticks of the whole plan's objective."""

    jobs: frozenset[int]
    order: tuple[int, ...]  # The best that was found, with the jobs that are in every core.
    value: int
    bound: int

    @property
    def proved(self) -> bool:
        return self.bound >= self.value


class Cores:
    """Pinned jobs, and those that a machine is set up for, are in every core. They count only as members."""

    def __init__(
        self, instance: Instance, objective: Objective, budget: _core.Budget, minimise: Minimise
    ) -> None:
        self._objective, self._budget, self._minimise = Objective(objective.name), budget, minimise
        ticks = ticks_of(instance)
        self._tick = costs_of(instance).scale(objective, ticks.scale).tick
        self._relaxed = with_shortcuts(instance)
        self._pinned = ticks.pinned
        named = [begun.job for begun in ticks.underway.operations] if ticks.underway else []
        named += (
            [job for _, job in ticks.underway.products] if ticks.underway and not instance.families else []
        )
        self.always = tuple(dict.fromkeys([*ticks.pinned, *named]))
        self._judges = [
            _Judge(task_for(self._relaxed, Options(objective=Objective(name)), budget))
            for name in dict.fromkeys([objective.name, "max-lateness"])
        ]
        self.spent = 0.0

    def solve(self, jobs: Iterable[int], near: Sequence[int], work: float, least: int | None = None) -> Core:
        """`near` is an order to start from, and may hold other jobs too. `least` is a bound that is known."""
        members = frozenset(jobs)
        kept = members.union(self.always)
        order = list(dict.fromkeys(job for job in (*self._pinned, *near, *sorted(kept)) if job in kept))
        part = self._part(order, members)
        to_whole = costs_of(part).scale(self._objective, ticks_of(part).scale).tick / self._tick
        if len(order) == len(self._pinned) and ticks_of(part).underway:
            schedule = Schedule(part, tuple(range(len(order))))
            value = floor(value_in_ticks(schedule, self._objective.name) * to_whole)
            return Core(members, tuple(order), value, value)
        options = Options(objective=self._objective, work_limit=work)
        # A line's tables run by one clock, so they say little where the machines have hours of their own.
        hours = ticks_of(part).calendars
        own_hours = any(one is not hours[0] and not (one and one.same_as(hours[0])) for one in hours)
        task = (PlantTask if own_hours else task_for)(part, options, self._budget)
        if least is not None:
            task.best.raise_bound(task.problem.from_ticks(ceil(least / to_whole)))
        self.spent += self._minimise(task) + _WORK_PER_PART
        self._budget.check()
        found = tuple(order[job] for job in indices_of(task.held().schedule))
        highest, lowest = (
            task.problem.to_ticks(one) * to_whole for one in (task.best.value, task.best.bound)
        )
        return Core(members, found, ceil(highest), floor(lowest))

    def _part(self, order: list[int], members: frozenset[int]) -> Instance:
        part = self._relaxed.take([self._relaxed.jobs[job] for job in order])
        if members.issuperset(order) or part.due is None:
            return part
        return part.replace(
            due=[date if job in members else None for job, date in zip(order, part.due, strict=True)]
        )

    def hardest(self, core: Core, candidates: Iterable[int]) -> tuple[int, tuple[int, ...]]:
        """The job that costs most in its best place in the core's order, and that order with it.

        Among equals it is the one that leaves the least slack.
        """
        found = []
        for job in candidates:
            rest = tuple(other for other in core.order if other != job)
            places = range(len(self._pinned), len(rest) + 1) if job not in self._pinned else ()
            orders = [(*rest[:place], job, *rest[place:]) for place in places] or [core.order]
            found.append(
                (*min(([judge.cost(order) for judge in self._judges], order) for order in orders), job)
            )
            self.spent += len(orders) * _WORK_PER_PLACE
        _, order, job = max(found)
        return job, order

    def thinned(self, core: Core, least: int, work: float, kept: Iterable[int] = ()) -> Core:
        """Leaves out each job, but those to be `kept`, without which the bound is still `least`."""
        for job in reversed([job for job in core.order if job in core.jobs.difference(kept)]):
            if (
                len(core.jobs) > 1
                and (smaller := self.solve(core.jobs - {job}, core.order, work)).bound >= least
            ):
                core = smaller
        return core


class _Judge:
    """The kernels' cost of an order of some of the jobs."""

    def __init__(self, task: AnyTask) -> None:
        self._task = task
        self._place = {job: at for at, job in enumerate(task.jobs)}

    def cost(self, order: Sequence[int]) -> int:
        task, own = self._task, [self._place[job] for job in order if job in self._place]
        score: Score = task.score(
            (own, task.plant.quickest_routes(own)) if isinstance(task, PlantTask) else (own,)
        )
        return score[2]
