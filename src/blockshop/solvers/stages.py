"""The line as the kernels see it: machines and buffer places are stages, and pinned jobs are gone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from blockshop import _core
from blockshop.model.arrays import Ints
from blockshop.model.calendar import Calendar, open_in
from blockshop.model.instance import Instance
from blockshop.model.links import ANY_WAIT
from blockshop.model.ticks import Ticks
from blockshop.solvers.start import Start
from blockshop.solvers.understanding import FOLDED, LINE

#: Every buffer place is a stage. Past this many, a step costs more than exact buffers are worth.
_MOST_STAGES = 320
#: Up to this many jobs a proof is in reach, so buffers stay exact whatever they cost.
_ALWAYS_EXACT = 24
#: The calendars of so many of the busiest machines are tried as the clock. Each is compared with all others.
_CLOCKS_TRIED = 4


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
    def of(ticks: Ticks, jobs: Sequence[int], start: Start) -> "Stages":
        """For a line that `in_series` accepts.

        Machines that run together become one, with the longest time and setup. A transport puts the clocks of
        the machines before it forward, so that the last machine keeps the true time.
        """
        m, family = len(ticks.available), ticks.family[jobs]
        transport, _, _, together = (
            (table[family[0]] for table in ticks.links) if ticks.links else np.zeros((4, m), np.int64)
        )
        shift = transport[::-1].cumsum()[::-1]
        lasts = np.flatnonzero(together == 0)
        firsts = np.append(0, lasts[:-1] + 1)

        def joined(table: Ints) -> Ints:
            return table if len(lasts) == m else np.maximum.reduceat(table, firsts, axis=-1)

        ready = start.free + start.first[family]
        for k, calendar in enumerate(ticks.calendars):
            if calendar is not None:
                ends = calendar.wall_time(calendar.working_time(start.free[k]) + start.first[family, k])
                ready[:, k] = np.maximum(start.free[k], ends)

        stages: list[tuple[int, bool, int]] = []  # A machine, whether it blocks, and when a place is free.
        for at, k in enumerate(lasts.tolist()):
            size = ticks.buffers[k]
            stages.append((at, size < inf, 0))
            gone = [] if size == inf else [0] * (int(size) - len(start.gone[k])) + start.gone[k]
            stages += [(-1, True, go and max(go, start.free[k]) + shift[k]) for go in gone]
        machine, blocks, places = np.array(stages, np.int64).T.copy()
        real = machine >= 0

        def per_stage(table: Ints) -> Ints:
            return joined(table) if real.all() else np.ascontiguousarray(joined(table)[..., machine] * real)

        # A table of forbidden changeovers goes by the rows of the setups.
        rows = len(ticks.first) if ticks.forbidden else 0
        setups = np.zeros((rows, rows, m), np.int64) if ticks.setups is None else ticks.setups
        unbroken = per_stage(np.isin(np.arange(m), list(ticks.unbroken)).astype(np.int64))
        return Stages(
            per_stage(ticks.processing[jobs]),
            per_stage(ready + shift) + places,
            ticks.release[jobs] + shift[0],
            family,
            machine,
            blocks,
            joined(setups),
            tuple(ticks.calendars[lasts[at]] if at >= 0 else None for at in machine if ticks.calendars),
            frozenset(np.flatnonzero(unbroken).tolist()),
        )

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
        for stage in np.argsort(-loads, kind="stable") if self.calendars else ():
            calendar = self.calendars[stage]
            if calendar and len(clocks) < _CLOCKS_TRIED and not any(map(calendar.same_as, clocks)):
                clocks.append(calendar)
        if len(clocks) > 1:
            clocks.append(open_in(list(filter(None, self.calendars)), at_least=1))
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


def in_series(ticks: Ticks) -> bool:
    """Whether every job passes every machine, with no links but those that `Stages` can do away with."""
    if not (ticks.layout.in_series and ticks.rules <= LINE | FOLDED):
        return False
    if ticks.links is None:
        return True
    rules = np.stack(ticks.links)[:, np.unique(ticks.family)]
    transport, longest_wait, held, together = rules[:, 0]
    if (rules != rules[:, :1]).any() or (longest_wait != ANY_WAIT).any() or held.any():
        return False
    if not ticks.calendars:
        return True
    pairs = [ticks.calendars[k : k + 2] for k in np.flatnonzero(together)]
    return not transport.any() and all(one is other or (one and one.same_as(other)) for one, other in pairs)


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
