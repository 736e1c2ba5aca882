"""What a method is handed: the kernels' problem, the budget, and the best plan and bound so far."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, Self

from blockshop import _core
from blockshop._core import plant as plant_kernels
from blockshop.model.arrays import Times
from blockshop.model.inside import indices_of, routes_by_place, ticks_of, value_in_ticks
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.solvers.line_problem import LineProblem
from blockshop.solvers.options import Options
from blockshop.solvers.plant_problem import PlantProblem
from blockshop.solvers.problem import Problem
from blockshop.solvers.stages import affordable_places, in_series, true_buffers
from blockshop.solvers.start import settled_jobs
from blockshop.solvers.tolerance import Tolerance
from blockshop.solvers.understanding import FOLDED

#: An order's forbidden changeovers, its time past the deadline, its cost and its makespan. Lower is better.
Score = tuple[int, int, int, int]


class Held(NamedTuple):
    schedule: Schedule  # Its times are worked out only when they are asked for.
    plan: tuple[Any, ...]  # As `score` takes it.
    value: int  # By the kernels.


class AnyTask(ABC):
    """One solve. A method takes a task, and returns the status that holds unless its bound meets its order.

    It runs in a thread of its own. `_core.Stopped` and `MemoryError` end it with the limit's status.
    `best` speaks of the jobs that are left to plan, numbered by their place in `jobs`, and in the kernels'
    values, which `problem` translates.
    """

    problem: Problem
    best: _core.Incumbent | plant_kernels.Incumbent
    #: The details of the instance that an engine must understand.
    rules: frozenset[str]
    #: False where large buffers count as unlimited: bounds then hold, but an order may do worse.
    faithful = True

    def __init__(self, instance: Instance, options: Options, budget: _core.Budget) -> None:
        self.instance, self.options, self.budget = instance, options, budget
        self.jobs = self.problem.jobs
        self.has_start = False
        #: The task that `break_ties` has made.
        self.tie_break: Self | None = None
        #: For the user, beside the verdict.
        self.remarks: list[str] = []
        #: The first objective's best value when the tie-break began, in its ticks.
        self.first_value: int | None = None

    @abstractmethod
    def start_from(self, schedule: Schedule) -> None:
        """Takes a schedule of the instance, which the result will be no worse than."""

    @abstractmethod
    def held(self) -> Held:
        """The best plan, read just once: after a second Ctrl-C the method may still be running."""

    @abstractmethod
    def score(self, plan: tuple[Any, ...]) -> Score:
        """By the kernels, with the true costs and times."""

    def within(self, budget: _core.Budget, options: Options) -> Self:
        """The same problem and incumbent, under other limits."""
        part = copy(self)
        part.budget, part.options = budget, options
        return part

    def ties(self, tolerance: Tolerance | None) -> Self:
        """The task of the least makespan at the best value so far, or within the tolerance of it."""
        best, objective = self.finish(), self.options.objective
        value = value_in_ticks(best, objective.name)
        settled = tolerance.highest(value, self.instance, objective) if tolerance else value
        task = type(self)(
            self.instance, replace(self.options, settled=settled, tolerance=tolerance), self.budget
        )
        task.start_from(best)
        return task

    def break_ties(self) -> Self:
        self.first_value = value_in_ticks(self.finish(), self.options.objective.name)
        self.tie_break = self.ties(self.options.tolerance)
        return self.tie_break

    @property
    def latest(self) -> Self:
        """The task that holds the best order."""
        return self.tie_break or self

    @property
    def allowed(self) -> bool:
        """Whether the best order keeps the rules, as far as its free jobs go."""
        return self.best.value < self.problem.ceiling

    @property
    def bound(self) -> int:
        """The lower bound, in the ticks of what this task minimises."""
        return self.problem.to_ticks(self.best.bound)

    def value_of(self, schedule: Schedule) -> int:
        return value_in_ticks(
            schedule, "makespan" if self.problem.by_makespan else self.options.objective.name
        )

    def proves(self, schedule: Schedule) -> bool:
        """Only a bound that meets the rebuilt schedule is a proof."""
        keeps_rules = self.latest.allowed and not any(self.rank(schedule)[:2])
        return keeps_rules and self.value_of(schedule) == self.bound

    def rank(self, schedule: Schedule) -> Score:
        """As the kernels' score, but from the schedule itself. Lower is better."""
        makespan, deadline = value_in_ticks(schedule, "makespan"), self.options.deadline
        overrun = 0 if deadline is None else max(0, makespan - deadline)
        value = value_in_ticks(schedule, self.options.objective.name)
        settled = self.options.settled
        if self.options.tolerance and settled is not None:
            value = max(value, settled)
        return len(schedule.forbidden), overrun, value, makespan

    @cached_property
    def pins_forbidden(self) -> bool:
        settled = settled_jobs(ticks_of(self.instance))
        return bool(settled and Schedule(self.instance, settled).forbidden)

    def finish(self) -> Schedule:
        """The best schedule, built again in Python."""
        return self.tie_break.finish() if self.tie_break else self._checked()

    def _checked(self) -> Schedule:
        schedule, _, kernels = self.held()
        value, claimed = self.value_of(schedule), self.problem.to_ticks(kernels)
        if kernels < self.problem.ceiling and (value < claimed or (self.faithful and value != claimed)):
            raise _core.Contradiction(f"the kernels gave {claimed} ticks for a schedule of {value}")
        return schedule

    def line_order(self, order: Sequence[int]) -> list[int]:
        """An order of all the instance's jobs as an order of `jobs`."""
        place = {job: at for at, job in enumerate(self.jobs)}
        return [place[job] for job in order[len(self.problem.front) :]]

    def _whole_order(self, order: Sequence[int]) -> tuple[int, ...]:
        return (*self.problem.front, *(self.jobs[job] for job in order))


class Task(AnyTask):
    """For a line in series."""

    problem: LineProblem
    best: _core.Incumbent

    def __init__(
        self,
        instance: Instance,
        options: Options,
        budget: _core.Budget,
        buffers: Sequence[float] | None = None,
    ) -> None:
        true, most = true_buffers(instance), affordable_places(instance)
        self.buffers = [size if size <= most else inf for size in true] if buffers is None else list(buffers)
        self.faithful = self.buffers == true
        self.problem = LineProblem(instance, options, self.buffers)
        super().__init__(instance, options, budget)
        self.rules = ticks_of(instance).rules - FOLDED
        self.line = self.problem.line
        self.best = _core.Incumbent(self.line)
        #: On a line that is not faithful, orders that may be better on the instance than `best` is.
        self.rivals = [] if self.faithful else [self.best.order]

    def start_from(self, schedule: Schedule) -> None:
        self.has_start, order = True, self.line_order(indices_of(schedule))
        self.best.offer(order, also_equal=True)
        if not self.faithful:
            self.rivals.append(order)

    def held(self) -> Held:
        order = self.best.order
        return Held(self.schedule(order), (order,), self.line.value(self.line.score(order)))

    def score(self, plan: tuple[Any, ...]) -> Score:
        return self.problem.whole.score(*plan)

    def _checked(self) -> Schedule:
        schedule = super()._checked()
        return min([schedule, *map(self.schedule, self.rivals)], key=self.rank) if self.rivals else schedule

    def schedule(self, order: Sequence[int]) -> Schedule:
        """The schedule, on the instance itself, of an order of the line's jobs."""
        return Schedule(self.instance, self._whole_order(order))

    @property
    def minimises_makespan(self) -> bool:
        """Whether the kernels' value is the makespan of their line, so that `problem.relaxed` bounds it."""
        return self.line.plain or self.problem.by_makespan

    @property
    def relaxed_makespan(self) -> int:
        return self.problem.relaxed.departures(self.best.order)[-1]

    def raise_relaxed(self, makespan: int) -> int:
        """Takes a bound on the makespan of `problem.relaxed`, and returns it as one on the value."""
        self.best.raise_bound(bound := self.problem.from_relaxed(makespan))
        return min(bound, self.problem.ceiling)

    def mean_times(self) -> Times:
        """Each job's processing time, averaged over the line's stages."""
        means: Times = self.problem.stages.processing.mean(axis=1)
        return means


class PlantTask(AnyTask):
    """For a plant with links or routes."""

    problem: PlantProblem
    best: plant_kernels.Incumbent

    def __init__(self, instance: Instance, options: Options, budget: _core.Budget) -> None:
        self.problem = PlantProblem(instance, options)
        super().__init__(instance, options, budget)
        self.rules = ticks_of(instance).rules
        self.plant = self.problem.plant
        self.best = plant_kernels.Incumbent(self.plant)

    def start_from(self, schedule: Schedule) -> None:
        self.has_start = True
        self.best.offer(*self.plan_of(schedule), also_equal=True)

    def held(self) -> Held:
        plan = self.best.plan
        return Held(self.schedule(*plan), plan, self.plant.value(self.score(plan)))

    def score(self, plan: tuple[Any, ...]) -> Score:
        return self.plant.score(*plan)

    def schedule(self, order: Sequence[int], routes: Sequence[Sequence[int]]) -> Schedule:
        """The schedule, on the instance itself, of a plan of the kernels, whose routes go by job."""
        by_place = (*self._front_routes, *(tuple(routes[job]) for job in order))
        return Schedule(self.instance, self._whole_order(order), by_place)

    def plan_of(self, schedule: Schedule) -> tuple[list[int], list[tuple[int, ...]]]:
        """The reverse of `schedule`."""
        routes = dict(zip(indices_of(schedule), routes_by_place(schedule), strict=True))
        return self.line_order(indices_of(schedule)), [routes[job] for job in self.jobs]

    @cached_property
    def _front_routes(self) -> list[tuple[int, ...]]:
        return self.problem.start.table.routes if self.problem.front else []


def task_for(instance: Instance, options: Options, budget: _core.Budget) -> Task | PlantTask:
    """A line in series keeps the fastest kernels."""
    return (Task if in_series(ticks_of(instance)) else PlantTask)(instance, options, budget)
