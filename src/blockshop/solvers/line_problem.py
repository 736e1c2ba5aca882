"""A line in series, for the fastest kernels.

The very fastest know only the makespan, at all hours: a *plain* line. Three more cases are put in that form.
One calendar for all machines is a change of clock. Setup time is the makespan of one machine without work. A
forbidden changeover is one that takes longer than any order.
"""

from collections.abc import Sequence
from functools import cached_property

from blockshop import _core
from blockshop.model.calendar import Calendar
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.solvers.goal import UNLIMITED, Changeovers, forbidden_on_line, tolls_on_line
from blockshop.solvers.options import Options
from blockshop.solvers.problem import Problem
from blockshop.solvers.stages import Stages


class LineProblem(Problem):
    def __init__(self, instance: Instance, options: Options, buffers: Sequence[float]) -> None:
        super().__init__(instance, options, buffers)
        ticks, start = self.ticks, self.start
        self.stages = Stages.of(ticks, self.jobs, start)
        self._last_event = int(max(ticks.release.max(), start.free.max()))
        self._clock: Calendar | None = None
        tolls = tolls_on_line(ticks, self.jobs, start) if self.counts_setups else Changeovers()
        forbidden = forbidden_on_line(ticks, self.jobs, start)
        #: The line with all its rules and costs. `line` is this, or a plain one that stands for it.
        self.whole = self.line = self.stages.line(self._objective(tolls, forbidden))
        if self._settled is not None or self._deadline is not None or len(self.charges.due):
            return
        if self.counts_setups:
            self.stages, self._offset = self.stages.only_tolls(*tolls), self.base
        elif self.stages.calendars:
            self._clock = self.stages.shared_calendar()
            if self._clock is None:
                return
            self.stages = self.stages.in_working_time(self._clock)
        self.line, self.ceiling = _plain_line(self.stages, forbidden)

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
        if self._clock is None:
            return super().to_ticks(value)
        # Work of no length can happen while the line is closed, if its job or machine comes only then.
        return max(int(self._clock.wall_time(value)), self._last_event)

    def from_ticks(self, ticks: int) -> int:
        return super().from_ticks(ticks) if self._clock is None else int(self._clock.working_time(ticks))


def _plain_line(stages: Stages, forbidden: Changeovers) -> tuple[_core.Line, int]:
    """The line, and a makespan that only orders with a forbidden changeover reach."""
    if not forbidden.between.size:
        return stages.line(), UNLIMITED
    n = len(stages.release)
    ceiling = int(stages.processing.sum() + stages.first.max() + stages.release.max())
    ceiling += n * int(stages.setups.max()) + 1
    if ceiling * (n + 1) > UNLIMITED // 8:
        raise InputError("forbidden: the times have too many digits for a plan this long; round them")
    return stages.with_penalty(*forbidden, ceiling).line(_core.Objective(ceiling)), ceiling
