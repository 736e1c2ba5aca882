"""The operations of a plan, with their times and what each waited for. Private to the package."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from blockshop.model.arrays import Flags, Ints, frozen
from blockshop.model.details import ON_PLAIN_LINE
from blockshop.model.layout import Route
from blockshop.model.links import ANY_WAIT, Held
from blockshop.model.placing import Plant, empty_plant
from blockshop.model.quickest import quickest_route
from blockshop.model.ticks import Ticks


class Wait(IntEnum):
    """What an operation's start waited for. After that it may still have waited for its machine to open."""

    RELEASE = 0
    MACHINE = 1  # The job ahead on it, or its availability; and then the setup.
    OWN_STEP = 2  # The job's step before this one, and the transport.
    PARTNER = 3  # Another machine that runs together with this one.
    PUT_OFF = 4  # It could have started, but the wait after it would have been too long.
    NOW = 5  # The moment from which the plan was made again.


@dataclass(frozen=True, eq=False)
class Timetable:
    """An entry for each operation, by place in the order and then by stage. Times are ticks."""

    ticks: Ticks
    place: Ints
    job: Ints
    machine: Ints
    setup_start: Ints
    setup_end: Ints
    setup_length: Ints
    forbidden: Ints  # 1 if the changeover before it is.
    start: Ints
    end: Ints
    departure: Ints

    @cached_property
    def first(self) -> Ints:
        """Where each place's operations begin, and then their number."""
        return np.append(np.flatnonzero(np.diff(self.place, prepend=-1)), len(self.place))

    @cached_property
    def finish(self) -> Ints:
        """By place: when the job leaves the plant."""
        return self.departure[self.first[1:] - 1]

    @property
    def setup_time(self) -> int:
        """Of all changeovers. One that had begun by `now` counts in full, whatever follows it."""
        total = sum(np.add.reduceat(self.setup_length, self.first[:-1]).tolist()) if len(self.place) else 0
        now, begun, _ = self.ticks.underway or (0, (), ())
        for one in begun:
            span = (one.setup_start, now if one.setup_end is None else one.setup_end)
            begins, ends = (int(self.ticks.hours((one.machine,)).working_time(time)) for time in span)
            total += ends - begins + (one.left if one.setup_end is None else 0)
        return total

    @property
    def routes(self) -> list[Route]:
        """By place."""
        return [tuple(part.tolist()) for part in np.split(self.machine, self.first[1:-1])]

    def grid(self, column: str) -> Ints:
        """A column as `[place][machine]`, masked where the job does not run."""
        values: Ints = getattr(self, column)
        shape = len(self.first) - 1, len(self.ticks.available)
        if self.ticks.layout.in_series:
            return values.reshape(shape)
        grid: Ints = np.ma.array(np.zeros(shape, values.dtype), mask=True)
        grid[self.place, self.machine] = values
        return grid

    @cached_property
    def ahead(self) -> Ints:
        """The operation before each on its machine, or -1."""
        by_machine = np.argsort(self.machine, kind="stable")
        ahead = np.full(len(by_machine), -1)
        same = np.diff(self.machine[by_machine]) == 0
        ahead[by_machine[1:][same]] = by_machine[:-1][same]
        return ahead

    @cached_property
    def goes_on(self) -> Flags:
        """Whether the job has another operation after each."""
        return np.append(np.diff(self.place) == 0, False)

    def _link(self, rule: str) -> Ints:
        if self.ticks.links is None:
            return np.zeros_like(self.place)
        rules: Ints = (
            getattr(self.ticks.links, rule)[self.ticks.family[self.job], self.machine] * self.goes_on
        )
        return rules

    @cached_property
    def transport(self) -> Ints:
        """The transport after each."""
        return self._link("transport")

    @cached_property
    def held_until(self) -> Ints:
        """The `Held` of each one's step."""
        return self._link("held")[self.step_last]

    @property
    def held(self) -> Flags:
        """Whether its machine stays taken for the job's next step."""
        return np.not_equal(self.held_until, Held.NO)

    @cached_property
    def _step(self) -> Ints:
        """The number of each one's step. Machines that run together share one."""
        return np.append(0, np.cumsum(self._link("together")[:-1] == 0))

    @cached_property
    def step_first(self) -> Ints:
        """The first operation of each one's step."""
        return np.searchsorted(self._step, self._step, "left")

    @cached_property
    def step_last(self) -> Ints:
        return np.searchsorted(self._step, self._step, "right") - 1

    @cached_property
    def arrival(self) -> Ints:
        """When each one's job could be there: its release, or the end of its last step and the transport."""
        before = self.step_first - 1
        return np.where(
            self.goes_on[before], (self.end + self.transport)[before], self.ticks.release[self.job]
        )

    @cached_property
    def ready(self) -> Ints:
        """When all machines of each one's step are set up."""
        ready: Ints = np.maximum.reduceat(self.setup_end, np.unique(self.step_first))[self._step]
        return ready

    @cached_property
    def earliest(self) -> Ints:
        """When each one's job and machines are all there."""
        now = self.ticks.underway.now if self.ticks.underway else 0
        earliest: Ints = np.maximum(np.maximum(self.ready, self.arrival), now * (self.start >= now))
        # What has happened need not have kept to the plan.
        return np.minimum(earliest, self.start)

    @cached_property
    def limits_wait(self) -> Flags:
        """Whether there is a longest wait after each one's step."""
        limited: Flags = (
            (self._link("longest_wait") != ANY_WAIT) & self.goes_on & (self.ticks.links is not None)
        )
        return limited[self.step_last]

    @cached_property
    def waited_for(self) -> Ints:
        """The `Wait` of each."""
        own_step, earliest = self.goes_on[self.step_first - 1], self.earliest
        causes = {
            Wait.OWN_STEP: own_step & (self.arrival >= earliest),
            Wait.MACHINE: self.setup_end >= earliest,
            Wait.RELEASE: self.arrival >= earliest,
            Wait.PARTNER: self.ready >= earliest,
        }
        waits = np.select(list(causes.values()), list(causes), Wait.NOW)
        for at in np.flatnonzero((self.start > earliest) & self.limits_wait).tolist():
            if not self.starts_from(at, earliest[at]):
                waits[at] = Wait.PUT_OFF
        return waits

    def starts_from(self, at: int, time: int) -> bool:
        """Whether an operation starts as soon as it can after this time, or has started already."""
        ticks, machines = self.ticks, self.machine[self.step_first[at] : self.step_last[at] + 1].tolist()
        if ticks.underway and self.start[at] < ticks.underway.now:
            return True
        length = int(ticks.processing[self.job[at], machines].max())
        start, _ = ticks.hours(tuple(machines)).work(
            int(time), length, not ticks.unbroken.isdisjoint(machines)
        )
        return bool(start >= self.start[at])


def is_quick(ticks: Ticks) -> bool:
    """Whether a timetable takes a few array steps for each job, and not a step for each operation."""
    return ticks.rules <= ON_PLAIN_LINE


def timetable(ticks: Ticks, order: Sequence[int], routes: Sequence[Route | None] | None = None) -> Timetable:
    """The earliest times for these jobs, which may be a prefix of an order.

    `routes` goes by place. A job without one takes the route on which it finishes first.
    """
    if is_quick(ticks):
        return _at_once(ticks, np.array(order, np.int64))
    return placed(empty_plant(ticks), order, routes)


def placed(plant: Plant, order: Sequence[int], routes: Sequence[Route | None] | None) -> Timetable:
    """As `timetable`, on a plant that the caller keeps."""
    parts = [np.zeros((0, 8), np.int64)]
    for job, route in zip(order, routes or [None] * len(order), strict=True):
        parts.append(np.array(plant.place(job, route or quickest_route(plant, job)), np.int64))
    place = np.repeat(np.arange(len(order)), [len(part) for part in parts[1:]])
    columns = (place, np.array(order, np.int64)[place], *np.concatenate(parts).T.copy())
    return Timetable(plant.ticks, *map(frozen, columns))


def _at_once(ticks: Ticks, jobs: Ints) -> Timetable:
    """For a line in series that never closes and has no links: all machines of a job in a few array steps."""
    n, m = len(jobs), len(ticks.available)
    family, processing, release = ticks.family[jobs], ticks.processing[jobs], ticks.release[jobs]
    setup, forbidden = np.zeros_like(processing), np.zeros_like(processing)
    setup[:1] = ticks.first[family[:1]]
    if ticks.setups is not None:
        setup[1:] = ticks.setups[family[:-1], family[1:]]
    if ticks.forbidden and n:
        forbidden[0] = [ticks.changeover(None, int(family[0]), k)[1] for k in range(m)]
        pairs = zip(family[:-1].tolist(), family[1:].tolist(), strict=True)
        forbidden[1:] = np.array([pair in ticks.forbidden for pair in pairs]).reshape(-1, 1)

    through = processing.cumsum(axis=1)
    places = np.array([min(size, n) for size in ticks.buffers[:-1]], np.int64)
    blocks = (places == 0).astype(np.int64)
    limited = np.flatnonzero((places > 0) & (places < n))
    ready, departure = np.zeros_like(processing), np.zeros_like(processing)
    free = ticks.available
    for place in range(n):
        ready[place] = now = free + setup[place]
        earliest = now + processing[place]
        np.maximum(earliest[:-1], now[1:] * blocks, out=earliest[:-1])
        if len(limited):
            # A buffer of b places has room once the job b places ahead has moved on to the next machine.
            k = limited[places[limited] <= place]
            ahead = place - places[k]
            earliest[k] = np.maximum(earliest[k], np.maximum(ready[ahead, k + 1], departure[ahead, k]))
        # E[k] = max(E[k-1] + P[k], earliest[k]) is a running maximum once the sums of P are taken out.
        earliest -= through[place]
        earliest[0] = max(earliest[0], release[place])
        departure[place] = free = np.maximum.accumulate(earliest) + through[place]
    start = np.maximum(ready, np.column_stack([release, departure[:, : m - 1]]))
    where = np.repeat(np.arange(n), m), np.repeat(jobs, m), np.tile(np.arange(m), n)
    times = (ready - setup, ready, setup, forbidden, start, start + processing, departure)
    return Timetable(ticks, *(frozen(column.ravel()) for column in (*where, *times)))
