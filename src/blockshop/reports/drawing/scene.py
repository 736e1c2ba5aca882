"""What one Gantt chart shows: a stretch of time, some machines, and where their rows lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, Times
from blockshop.model.inside import in_unit
from blockshop.reports.analysis import LateJob
from blockshop.reports.report import Report

#: Past this many jobs on a machine a bar is a few pixels wide, and hatching and labels only blur it.
_DETAILED_JOBS = 120
#: Heights in machine rows: a late job's lane, and a line's title.
LANE, _TITLE = 0.11, 0.55


@dataclass(frozen=True)
class Scene:
    """`begin` and `end` are in the unit. The first of `machines` is at y = 0, and y grows downwards."""

    report: Report
    begin: float
    end: float
    machines: Sequence[int]

    @staticmethod
    def whole(report: Report) -> "Scene":
        return Scene(report, 0, report.schedule.makespan, report.rows)

    def times(self, ticks: Ints) -> Times:
        """In the unit, and cut off at the scene's edges."""
        return in_unit(self.report.instance, ticks).clip(self.begin, self.end)

    def shows(self, ticks: Ints) -> NDArray[np.bool_]:
        times = in_unit(self.report.instance, ticks)
        return (self.begin <= times) & (times <= self.end)

    @cached_property
    def titles(self) -> dict[int, str]:
        """Each line's title, under the first of its machines here."""
        shown = [(title, [k for k in own if k in self.machines]) for title, own in self.report.groups]
        return {own[0]: title for title, own in shown if title and own}

    @cached_property
    def y(self) -> NDArray[np.float64]:
        """By machine; NaN for one that is not shown."""
        y = np.full(self.report.instance.num_machines, np.nan)
        steps = np.cumsum([1 + _TITLE * (k in self.titles) for k in self.machines])
        y[list(self.machines)] = steps - steps[0]
        return y

    @property
    def title_rise(self) -> float:
        """How far a title stands above the middle of its first row."""
        return 0.45 + _TITLE / 2

    @cached_property
    def operations(self) -> dict[int, Ints]:
        """By machine, those that are in view."""
        table, found = self.report.operations, {}
        for k in self.machines:
            own = self.report.on_machine[k]
            begins, ends = (
                in_unit(self.report.instance, edge[own]) for edge in (table.setup_start, table.departure)
            )
            found[k] = own[(ends >= self.begin) & (begins <= self.end)]
        return found

    @cached_property
    def detailed(self) -> bool:
        return max(map(len, self.operations.values())) <= _DETAILED_JOBS

    @cached_property
    def late(self) -> list[LateJob]:
        """The late jobs that have their line or their mark in view."""
        return [
            job
            for job in self.report.late
            if job.finish > self.begin and (job.finish if job.lane is None else job.due) <= self.end
        ]

    @property
    def top(self) -> float:
        return -0.55 - _TITLE * bool(self.titles)

    @property
    def lanes_top(self) -> float:
        return float(np.nanmax(self.y)) + 0.55

    @property
    def bottom(self) -> float:
        lanes = max((LANE * ((job.lane or 0) + 1.5) for job in self.report.late), default=0)
        return self.lanes_top + 0.05 + lanes

    @property
    def height(self) -> float:
        """In machine rows."""
        return self.bottom - self.top
