"""An instance and an objective as a line for the kernels, and the way back from their values.

The fastest kernels know only the makespan, at all hours: a *plain* line. Three more cases are put in that
form. One calendar for all machines is a change of clock. Setup time is the makespan of one machine without
work. A forbidden changeover is one that takes longer than any order.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from blockshop import _core
from blockshop.model.calendar import Calendar
from blockshop.model.errors import InputError
from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.timetable import timetable
from blockshop.solvers.goal import UNLIMITED, Charges, forbidden_tables, kernel_objective, toll_tables
from blockshop.solvers.options import Options
from blockshop.solvers.stages import Stages


class Problem:
    """Jobs are those that are not pinned, numbered by their place in `jobs`."""

    def __init__(self, instance: Instance, options: Options, buffers: Sequence[float]) -> None:
        objective, costs, ticks = options.objective, costs_of(instance), ticks_of(instance)
        #: The line's ticks in one of the instance's. Due dates may need finer ones.
        self._fineness = int(ticks.scale.tick / costs.due_scale.tick) if objective.reads_due_dates else 1
        if max(1, ticks.longest_work, ticks.horizon or 0) * self._fineness > UNLIMITED // 8:
            raise InputError("due: the due dates have too many decimals for a plan this long; round them")
        ticks = ticks.finer(costs.due_scale if objective.reads_due_dates else ticks.scale)
        # The line cannot be empty, so a plan that is pinned throughout keeps its last job free.
        self.front = ticks.pinned[: instance.num_jobs - 1]
        self.jobs = sorted(set(range(instance.num_jobs)) - set(self.front))
        self.charges = Charges.of(objective, ticks, costs)
        self.stages = Stages.of(ticks, buffers, self.jobs, self.front)
        #: Whether the value is the makespan: as the objective, or among orders of the settled cost.
        self.by_makespan = objective.name == "makespan" or options.settled is not None
        #: What the pinned jobs are charged.
        self.base = self.charges.cost(
            list(self.front), timetable(replace(ticks, buffers=(*buffers, inf)), self.front).finish
        )
        self._last_event = int(max(ticks.release.max(), ticks.available.max()))
        self._offset = self.charges.offset
        self._clock: Calendar | None = None

        settled = None if options.settled is None else options.settled - self._offset
        deadline = None if options.deadline is None else options.deadline * self._fineness
        goal, self.ceiling = kernel_objective(
            objective, ticks, self.charges, self.jobs, self.front, self.base, settled, deadline
        )
        #: The line with all its rules and costs. `line` is this, or a plain one that stands for it.
        self._whole = self.line = self.stages.line(goal)
        if settled is not None or deadline is not None or len(self.charges.due):
            return
        if objective.name == "setup-time":
            first, between, self._offset = toll_tables(ticks, self.jobs, self.front)
            self.stages = self.stages.only_tolls(first, between)
        elif self.stages.calendars:
            self._clock = self.stages.shared_calendar()
            if self._clock is None:
                return
            self.stages = self.stages.in_working_time(self._clock)
        forbidden = forbidden_tables(ticks, self.jobs, self.front[-1] if self.front else None)
        self.line, self.ceiling = _plain_line(self.stages, *forbidden)

    def measure(self, order: Sequence[int]) -> tuple[bool, int, int]:
        """Whether an order has a forbidden changeover; and its cost and makespan, each in its ticks."""
        faults, _, cost, makespan = self._whole.score(order)
        return faults > 0, cost + self.charges.offset, makespan // self._fineness

    @cached_property
    def clock(self) -> Calendar | None:
        """The calendar in whose working time `relaxed` runs."""
        return self.stages.best_clock()

    @cached_property
    def relaxed(self) -> _core.Line:
        """A plain line on which no order takes longer. Its bounds hold once `clock` has turned them back."""
        return self.line if self.line.plain else self.stages.in_working_time(self.clock).line()

    def from_relaxed(self, makespan: int) -> int:
        return makespan if self.clock is None else int(self.clock.wall_time(makespan))

    def to_ticks(self, value: int) -> int:
        """A value or a bound of the kernels as one of the objective, or of the makespan, in its ticks."""
        if not self.by_makespan:
            return value + self._offset
        if self._clock is not None:
            # Work of no length can happen while the line is closed, if its job or machine comes only then.
            return max(int(self._clock.wall_time(value)), self._last_event)
        return -(-value // self._fineness)

    def from_ticks(self, ticks: int) -> int:
        """The highest of the kernels' values that comes to no more than this."""
        if not self.by_makespan:
            return ticks - self._offset
        return ticks * self._fineness if self._clock is None else int(self._clock.working_time(ticks))


def _plain_line(stages: Stages, not_first: np.ndarray, forbidden: np.ndarray) -> tuple[_core.Line, int]:
    """The line, and a makespan that only orders with a forbidden changeover reach."""
    if not forbidden.size:
        return stages.line(), UNLIMITED
    n = len(stages.release)
    ceiling = int(stages.processing.sum() + stages.first.max() + stages.release.max())
    ceiling += n * int(stages.setups.max()) + 1
    if ceiling * (n + 1) > UNLIMITED // 8:
        raise InputError("forbidden: the times have too many digits for a plan this long; round them")
    return stages.with_penalty(not_first, forbidden, ceiling).line(_core.Objective(ceiling)), ceiling
