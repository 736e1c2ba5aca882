"""What a method is handed: the line in the kernels' form, the budget, and the best order and bound so far."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import inf

from blockshop import _core
from blockshop.model.arrays import Times
from blockshop.model.inside import indices_of, ticks_of, value_in_ticks
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.solvers.options import Options
from blockshop.solvers.problem import Problem
from blockshop.solvers.stages import affordable_places, true_buffers


class Task:
    """One solve. A method takes a task, and returns the status that holds unless its bound meets its order.

    It runs in a thread of its own. `_core.Stopped` and `MemoryError` end it with the limit's status.
    `line` and `best` speak of the jobs that are not pinned, numbered by their place in `jobs`, and in the
    kernels' values, which `problem` translates.
    """

    def __init__(
        self,
        instance: Instance,
        options: Options,
        budget: _core.Budget,
        buffers: Sequence[float] | None = None,
    ) -> None:
        self.instance, self.options, self.budget = instance, options, budget
        true = true_buffers(instance)
        most = affordable_places(instance)
        modelled = [size if size <= most else inf for size in true] if buffers is None else list(buffers)
        #: False where large buffers count as unlimited: bounds then hold, but an order may do worse.
        self.faithful = modelled == true
        self.buffers = modelled
        self.problem = Problem(instance, options, modelled)
        self.line, self.jobs = self.problem.line, self.problem.jobs
        self.best = _core.Incumbent(self.line)
        self.has_start = False
        #: On a line that is not faithful, orders that may be better on the instance than `best` is.
        self.rivals = [] if self.faithful else [self.best.order]
        #: The task that `break_ties` has made.
        self.tie_break: Task | None = None

    def within(self, budget: _core.Budget, options: Options) -> "Task":
        """The same line and incumbent, under other limits."""
        part = copy(self)
        part.budget, part.options = budget, options
        return part

    def start_from(self, order: Sequence[int]) -> None:
        """Takes an order of all the instance's jobs, which the result will be no worse than."""
        self.has_start = True
        self.best.offer(self.line_order(order), also_equal=True)
        if not self.faithful:
            self.rivals.append(self.line_order(order))

    def break_ties(self) -> "Task":
        """The task of the least makespan among the orders whose value is no higher than the best one's."""
        schedule = self.finish()
        settled = value_in_ticks(schedule, self.options.objective.name)
        task = Task(self.instance, replace(self.options, settled=settled), self.budget)
        task.start_from(indices_of(schedule))
        self.tie_break = task
        return task

    @property
    def latest(self) -> "Task":
        """The task that holds the best order."""
        return self.tie_break or self

    @property
    def allowed(self) -> bool:
        """Whether the best order keeps the rules, as far as its free jobs go."""
        return self.best.value < self.problem.ceiling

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
        return (
            self.latest.allowed and not any(self.rank(schedule)[:2]) and self.value_of(schedule) == self.bound
        )

    def rank(self, schedule: Schedule) -> tuple[int, int, int, int]:
        """As the kernels' score, but from the schedule itself. Lower is better."""
        makespan, deadline = value_in_ticks(schedule, "makespan"), self.options.deadline
        overrun = 0 if deadline is None else max(0, makespan - deadline)
        return (
            len(schedule.forbidden),
            overrun,
            value_in_ticks(schedule, self.options.objective.name),
            makespan,
        )

    def measure(self, order: Sequence[int]) -> tuple[bool, int, int]:
        """Whether an order has a forbidden changeover, its value, and its makespan, all by the kernels."""
        faults, cost, makespan = self.problem.measure(order)
        return (
            faults or self.pins_forbidden,
            makespan if self.options.objective.name == "makespan" else cost,
            makespan,
        )

    @cached_property
    def pins_forbidden(self) -> bool:
        pinned = ticks_of(self.instance).pinned
        return bool(pinned and Schedule(self.instance, pinned).forbidden)

    def finish(self) -> Schedule:
        """The best schedule, built again in Python, and refused if the kernels saw another value."""
        if self.tie_break:
            return self.tie_break.finish()
        # After a second Ctrl-C the method may still be running, so the order is read just once.
        schedule = self.schedule(order := self.best.order)
        kernels = self.line.value(self.line.score(order))
        value, claimed = self.value_of(schedule), self.problem.to_ticks(kernels)
        if kernels < self.problem.ceiling and (value < claimed or (self.faithful and value != claimed)):
            raise RuntimeError(f"the kernels gave {claimed} ticks for a schedule of {value}")
        return min([schedule, *map(self.schedule, self.rivals)], key=self.rank) if self.rivals else schedule

    def schedule(self, order: Sequence[int]) -> Schedule:
        """The schedule, on the instance itself, of an order of the line's jobs."""
        return Schedule(self.instance, (*self.problem.front, *(self.jobs[job] for job in order)))

    def mean_times(self) -> Times:
        """Each job's processing time, averaged over the line's stages."""
        means: Times = self.problem.stages.processing.mean(axis=1)
        return means

    def line_order(self, order: Sequence[int]) -> list[int]:
        """An order of all the instance's jobs as an order of the line's."""
        place = {job: at for at, job in enumerate(self.jobs)}
        return [place[job] for job in order[len(self.problem.front) :]]
