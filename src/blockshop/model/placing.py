"""Places jobs one after another, each at the least times that keep every rule.

This is the general step, worked out apart from the compiled kernels, so that it checks them.
"""

from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.calendar import Hours
from blockshop.model.layout import Choices, Route
from blockshop.model.links import ANY_WAIT, Held
from blockshop.model.ticks import Ticks
from blockshop.model.underway import Begun


class Setup(NamedTuple):
    start: int
    end: int
    length: int  # Of open time; 0 for one that had begun before the plan was made again.
    forbidden: bool


class Step(NamedTuple):
    """A machine, or several that run together, and the link to the next step."""

    machines: Route
    length: int
    hours: Hours
    unbroken: bool
    transport: int
    longest_wait: int
    held: int


#: A machine, its setup's start, end, length and whether it is forbidden; then start, end and departure.
Row = tuple[int, int, int, int, bool, int, int, int]
_NO_LINK = (0, ANY_WAIT, Held.NO, 0)


class Plant:
    """The machines, and what they hold after the jobs that have been placed."""

    def __init__(self, ticks: Ticks) -> None:
        self._ticks, underway = ticks, ticks.underway
        self._hours: list[Hours] = [ticks.hours((k,)) for k in range(len(ticks.available))]
        self._now = underway.now if underway else 0
        #: When each machine can go on: one that is down at `now` comes back when it is available.
        self._resumes = [max(self._now, time) if underway else 0 for time in ticks.available.tolist()]
        begun = underway.operations if underway else ()
        self._started = {(one.job, one.machine): one for one in begun if one.start is not None}
        #: Machines that are set up, or being set up, for a job that has not started on them.
        self._prepared = {one.machine: one for one in begun if one.start is None}
        #: Machines whose last job has left the plan, with its family.
        self._left_with = dict(underway.products if underway else ())
        self._free: list[int] = ticks.available.tolist()
        self._last: list[int | None] = [None] * len(self._free)
        #: For each machine, the latest times at which jobs set off from it: as many as its buffer has places.
        self.gone: list[list[int]] = [[] for _ in self._free]

    def place(self, job: int, route: Route) -> list[Row]:
        """Adds the job after what its machines hold."""
        setups = self._setups(job, route)
        steps = self._steps(job, route)
        starts, ends = self._times(job, steps, setups)
        rows: list[Row] = []
        family, departure = int(self._ticks.family[job]), 0
        for at in reversed(range(len(steps))):
            step = steps[at]
            if at + 1 == len(steps):
                departure = ends[at]
            elif step.held:
                departure = ends[at + 1] if step.held == Held.END else departure
            else:
                departure = max(
                    ends[at], self._room_after(step.machines[-1], starts[at + 1] - step.transport)
                )
            if fact := self._fact(job, step):
                departure = max(departure, self._now) if fact.departure is None else fact.departure
            for k in reversed(step.machines):
                rows.append((k, *setups[k], starts[at], ends[at], departure))
                self._free[k], self._last[k] = departure, family
                if self._ticks.underway and (job, k) not in self._started:
                    self._prepared.pop(k, None)
                    self._left_with.pop(k, None)
        return rows[::-1]

    def finish(self, job: int, route: Route) -> int:
        """When the job would leave the plant, if it came next."""
        return self._times(job, self._steps(job, route), self._setups(job, route))[1][-1]

    def quickest_route(self, job: int) -> Route:
        """The route on which the job would finish first."""
        layout = self._ticks.layout
        if (only := layout.only_route(job)) is not None:
            return only
        setups = self._setups(job, np.flatnonzero(layout.able[job]).tolist())
        best: tuple[float, Route] = (inf, ())
        for choices in layout.choices(job):
            for found in self._routes_before(job, choices, (), setups, lambda: best[0]):  # noqa: B023
                best = found
        return best[1]

    def ready_for(self, k: int) -> tuple[int, Ints, Ints]:
        """When machine k is free for its next setup; and by family, that setup and if it is forbidden."""
        ticks, free, last = (
            self._ticks,
            max(self._free[k], self._resumes[k]),
            self._left_with.get(k, self._last[k]),
        )
        if prepared := self._prepared.get(k):
            free, last = max(free, self._setup_under_way(prepared).end), int(ticks.family[prepared.job])
        lengths, barred = ticks.changeovers_from(last, k)
        if prepared:
            lengths[last] = barred[last] = 0
        return free, lengths, barred

    def _routes_before(
        self, job: int, choices: Choices, chosen: Route, setups: dict[int, Setup], limit: Callable[[], float]
    ) -> Iterator[tuple[int, Route]]:
        """Routes that begin with `chosen` and finish before the limit, which may fall in the meantime."""
        options = []
        for k in choices[len(chosen)]:
            route = (*chosen, k)
            starts, ends = self._times(job, self._steps(job, route), setups)
            options.append((self._least_finish(job, route, starts[-1], ends[-1], choices, setups), route))
        for finish, route in sorted(options):
            if finish >= limit():
                return
            if len(route) == len(choices):
                yield finish, route
            else:
                yield from self._routes_before(job, choices, route, setups, limit)

    def _least_finish(
        self, job: int, route: Route, start: int, end: int, choices: Choices, setups: dict[int, Setup]
    ) -> int:
        """A bound for the routes that go on from this one: each step at its quickest, with any wait."""
        reached = {route[-1]: (start, end)}
        for machines in choices[len(route) :]:
            ways_in = [(self._link(job, k), times) for k, times in reached.items()]
            # After a link that joins the steps, the next machine starts when this one does.
            arrival = min(start if link[3] else end + link[0] for link, (start, end) in ways_in)
            end = min(end for _, end in reached.values())
            reached = {}
            for k in machines:
                start = max(arrival, setups[k].end)
                length = int(self._ticks.processing[job, k])
                reached[k] = start, max(end, self._hours[k].work(start, length, k in self._ticks.unbroken)[1])
        return min(end for _, end in reached.values())

    def _link(self, job: int, k: int) -> Sequence[int]:
        links, family = self._ticks.links, self._ticks.family[job]
        return _NO_LINK if links is None else [int(table[family, k]) for table in links]

    def _steps(self, job: int, route: Route) -> list[Step]:
        ticks, steps, first = self._ticks, [], 0
        lengths = ticks.processing[job].tolist()
        for at, k in enumerate(route, 1):
            transport, longest_wait, held, together = self._link(job, k)
            if together and at < len(route):
                continue
            machines, first = route[first:at], at
            if len(machines) == 1:
                work = lengths[k], self._hours[k], k in ticks.unbroken
            else:
                unbroken = not ticks.unbroken.isdisjoint(machines)
                work = max(lengths[one] for one in machines), ticks.hours(machines), unbroken
            steps.append(Step(machines, *work, transport, longest_wait, held))
        return steps

    def _setups(self, job: int, machines: Sequence[int]) -> dict[int, Setup]:
        ticks, family = self._ticks, int(self._ticks.family[job])
        setups = {}
        for k in machines:
            free, last = self._free[k], self._left_with.get(k, self._last[k])
            if begun := self._started.get((job, k)) or self._prepared.get(k):
                setups[k] = self._setup_under_way(begun)
                if begun.job == job:
                    continue
                free, last = max(free, setups[k].end), int(ticks.family[begun.job])
            length, forbidden = (0, False) if begun and last == family else ticks.changeover(last, family, k)
            start, end = self._hours[k].work(max(free, self._resumes[k]) if length else free, length)
            setups[k] = Setup(start, end, length, forbidden)
        return setups

    def _setup_under_way(self, begun: Begun[int, int]) -> Setup:
        k, end = begun.machine, begun.setup_end
        if end is None:
            _, end = self._hours[k].work(self._resumes[k], begun.left)
        return Setup(begun.setup_start, end, 0, False)

    def _fact(self, job: int, step: Step) -> Begun[int, int] | None:
        """What is known of a step that has started."""
        facts = (self._started.get((job, k)) for k in step.machines)
        return next(filter(None, facts), None) if self._started else None

    def _times(self, job: int, steps: list[Step], setups: dict[int, Setup]) -> tuple[list[int], list[int]]:
        """When each step starts and ends. One that would leave too long a wait after it is put off."""
        floors = [
            max(max(setups[k].end, self._free[k], self._resumes[k]) for k in step.machines) for step in steps
        ]
        floors[0] = max(floors[0], int(self._ticks.release[job]))
        facts = [self._fact(job, step) for step in steps]
        starts, ends = [0] * len(steps), [0] * len(steps)
        at = 0
        while at < len(steps):
            step, fact, earliest = steps[at], facts[at], floors[at]
            if fact and fact.start is not None:
                starts[at] = fact.start
                ends[at] = (
                    step.hours.work(max(self._resumes[k] for k in step.machines), fact.left)[1]
                    if fact.end is None
                    else fact.end
                )
                at += 1
                continue
            before, past = steps[at - 1], facts[at - 1]
            if at:
                still_there = past and past.departure is None and not before.held
                earliest = max(
                    earliest, max(ends[at - 1], self._now if still_there else 0) + before.transport
                )
            starts[at], ends[at] = step.hours.work(earliest, step.length, step.unbroken)
            if at and not past and ANY_WAIT != before.longest_wait < starts[at] - ends[at - 1]:
                at -= 1
                least = before.hours.to_end_by(
                    starts[at + 1] - before.longest_wait, before.length, before.unbroken
                )
                grain = self._ticks.grain if self._ticks.calendars else 1
                floors[at] = -(-least // grain) * grain
            else:
                at += 1
        return starts, ends

    def _room_after(self, k: int, go: int) -> int:
        """Notes that a job sets off from machine k at `go`, and gives when the buffer has room for it."""
        places, gone = self._ticks.buffers[k], self.gone[k]
        if places == inf:
            return 0
        insort(gone, go)
        return gone.pop(0) if len(gone) > places else 0
