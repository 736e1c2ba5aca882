"""The line as the kernels see it: machines and buffer places are stages, and pinned jobs are gone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from blockshop import _core
from blockshop.model.arrays import Ints
from blockshop.model.calendar import Calendar
from blockshop.model.instance import Instance
from blockshop.model.ticks import Ticks

#: Every buffer place is a stage. Past this many, a step costs more than exact buffers are worth.
_MOST_STAGES = 320
#: Up to this many jobs a proof is in reach, so buffers stay exact whatever they cost.
_ALWAYS_EXACT = 24


@dataclass(frozen=True, eq=False)
class Stages:
    """The arrays of a `_core.Line`, for the jobs that are to be ordered."""

    processing: Ints  # [job][stage]
    first: Ints  # [job][stage]: when the stage is ready for the job if it goes first
    release: Ints  # [job]
    family: Ints  # [job]
    machine: Ints  # [stage]; -1 for a buffer place
    blocks: Ints  # [stage]
    setups: Ints  # [from][to][machine]; empty if there are none
    calendars: tuple[Calendar | None, ...]  # [stage]; empty if all are always open
    unbroken: frozenset[int]  # Stages.

    @staticmethod
    def of(ticks: Ticks, buffers: Sequence[float], jobs: Sequence[int], front: Sequence[int]) -> "Stages":
        """For these jobs, once those in `front` have gone."""
        stages: list[tuple[int, bool]] = []
        for at, size in enumerate([*buffers, inf]):
            stages += [(at, False)] if size == inf else [(at, True)] + [(-1, True)] * int(size)
        machine, blocks = np.array(stages, np.int64).T.copy()
        real = machine >= 0

        def per_stage(table: Ints) -> Ints:
            return table if real.all() else np.ascontiguousarray(table[..., machine] * real)

        chosen = np.array(jobs, np.int64)
        family = ticks.family[chosen]
        if not front:
            left, setup = per_stage(ticks.available), ticks.first[family]
        else:
            gone = Stages.of(ticks, buffers, front, ()).line()
            left, setup = np.array(gone.departures(range(len(front))), np.int64), 0 * ticks.first[family]
            if ticks.setups is not None:
                setup = ticks.setups[ticks.family[front[-1]], family]
        setup = per_stage(setup)
        first = left + setup
        calendars = tuple(ticks.calendars[k] if k >= 0 else None for k in machine if ticks.calendars)
        for stage, calendar in enumerate(calendars):
            if calendar is not None:
                ends = calendar.wall_time(calendar.working_time(left[stage]) + setup[:, stage])
                first[:, stage] = np.maximum(left[stage], ends)
        # A table of forbidden changeovers goes by the rows of the setups.
        rows = len(ticks.first) if ticks.forbidden else 0
        none = np.zeros((rows, rows, len(ticks.available)), np.int64)
        return Stages(
            per_stage(ticks.processing[chosen]),
            first,
            ticks.release[chosen],
            family,
            machine,
            blocks,
            none if ticks.setups is None else ticks.setups,
            calendars,
            frozenset(stage for stage, k in enumerate(machine.tolist()) if k in ticks.unbroken),
        )

    @property
    def in_families(self) -> bool:
        """Whether the setups go by families of, on average, two jobs or more."""
        return bool(self.setups.size) and 2 * len(self.setups) <= len(self.release)

    def line(self, objective: _core.Objective | None = None) -> _core.Line:
        calendars = tuple(
            kernel_calendar(calendar, stage in self.unbroken) for stage, calendar in enumerate(self.calendars)
        )
        arrays = (self.processing, self.first, self.release, self.family, self.machine, self.blocks)
        return _core.Line(*arrays, self.setups, calendars, objective or _core.Objective())

    def shared_calendar(self) -> Calendar | None:
        """The calendar, if it is only a change of clock: the same on every machine, and none unbroken."""
        own = [calendar for calendar, k in zip(self.calendars, self.machine, strict=False) if k >= 0]
        first = own[0] if own else None
        return first if first and not self.unbroken and all(map(first.same_as, own)) else None

    def in_working_time(self, clock: Calendar | None) -> "Stages":
        """A line without calendars, on which no order takes more than its open time by the clock.

        A machine that is open while the clock is closed could work for free, so here it has no work.
        """
        if clock is None:
            return replace(self, calendars=())
        kept = self._within(clock)
        setups = self.setups
        if setups.size and not kept[self.machine >= 0].all():
            setups = setups * kept[self.machine >= 0]
        first, release = clock.working_time(self.first), clock.working_time(self.release)
        return replace(
            self, processing=self.processing * kept, first=first, release=release, setups=setups, calendars=()
        )

    def best_clock(self) -> Calendar | None:
        """The calendar whose working time loses least of the line; None is the clock on the wall."""
        loads = self.processing.sum(axis=0)

        def worth(clock: Calendar | None) -> float:
            kept = loads if clock is None else loads * self._within(clock)
            longest = int(kept.max() if clock is None else clock.wall_time(int(kept.max())))
            # The busiest machine sets the pace. The others add to it, but far less.
            return float(longest * (kept.sum() / max(1, loads.sum())) ** 0.25)

        clocks: list[Calendar] = []
        for calendar in filter(None, self.calendars):
            clocks += [] if any(map(calendar.same_as, clocks)) else [calendar]
        return max([None, *clocks], key=worth)

    def _within(self, clock: Calendar) -> Ints:
        """For each stage, 1 if it is closed whenever the clock is."""

        def within(calendar: Calendar | None) -> bool:
            if calendar is None:
                return False
            at = np.searchsorted(clock.closes, calendar.opens, "right")
            return bool(((clock.opens[at] <= calendar.opens) & (calendar.closes <= clock.closes[at])).all())

        return np.array([within(calendar) for calendar in self.calendars], np.int64)

    def with_penalty(self, not_first: Ints, forbidden: Ints, penalty: int) -> "Stages":
        """Forbidden changeovers as very long ones. Every way through the line passes each just once."""
        if not forbidden.size:
            return self
        first = self.first + penalty * not_first[:, np.newaxis]
        return replace(self, first=first, setups=self.setups + penalty * forbidden[..., np.newaxis])

    def only_tolls(self, first: Ints, between: Ints) -> "Stages":
        """One machine with no work, whose makespan is the sum of these changeovers."""
        n, zero = len(first), np.zeros(1, np.int64)
        setups = between[..., np.newaxis] if between.size else self.setups[..., :1].copy()
        empty = np.zeros((n, 1), np.int64)
        return Stages(
            empty, first.reshape(n, 1), empty[:, 0], self.family, zero, zero, setups, (), frozenset()
        )


def kernel_calendar(calendar: Calendar | None, unbroken: bool = False) -> _core.Calendar | None:
    return None if calendar is None else _core.Calendar(calendar.opens, calendar.closes, unbroken)


def true_buffers(instance: Instance) -> list[float]:
    """The buffer sizes, with those that can never fill as unlimited."""
    # Even the last of n jobs finds a place among n. With n - 1 it may wait, but it delays no one.
    return [inf if size and size >= instance.num_jobs - 1 else size for size in instance.buffers]


def affordable_places(instance: Instance) -> float:
    """The largest buffer that is modelled place by place."""
    finite = [int(size) for size in true_buffers(instance) if size < inf]
    room = _MOST_STAGES - instance.num_machines
    if sum(finite) <= room or instance.num_jobs <= _ALWAYS_EXACT:
        return inf
    return max(most for most in range(room + 1) if sum(min(size, most) for size in finite) <= room)
