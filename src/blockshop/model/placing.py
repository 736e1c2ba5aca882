"""Places jobs one after another, each at the least times that keep every rule.

This is the general step, worked out apart from the compiled kernels, so that it checks them.
"""

from bisect import insort
from dataclasses import dataclass
from math import inf

from blockshop.model.arrays import Ints
from blockshop.model.calendar import Hours
from blockshop.model.layout import Route
from blockshop.model.links import ANY_WAIT, Held
from blockshop.model.ticks import Ticks
from blockshop.model.underway import Begun, Underway

#: Its start, its end, its length in open time, and whether the changeover is forbidden.
Setup = tuple[int, int, int, bool]
#: A machine and its `Setup`; then the job's start, end and departure there.
Row = tuple[int, int, int, int, bool, int, int, int]


@dataclass(slots=True)
class Step:
    """A job on a machine, or on several that run together; and its link to the next step."""

    machines: Route
    setups: list[Setup]
    length: int
    hours: Hours
    unbroken: bool
    floor: int  # It starts no earlier.
    transport: int = 0
    longest_wait: int = ANY_WAIT
    held: int = Held.NO
    start: int = 0
    end: int = 0
    #: Set if the start and the end are facts; and the departure, if it is one too.
    begun: bool = False
    departed: int | None = None


class Plant:
    """The machines, and what they hold after the jobs that have been placed."""

    def __init__(self, ticks: Ticks) -> None:
        self.ticks = ticks
        self._hours = [ticks.hours((k,)) for k in range(len(ticks.available))]
        self._free: list[int] = ticks.available.tolist()
        self._last: list[int | None] = [None] * len(self._free)  # The family.
        self._now = 0
        #: For each machine, the latest times at which jobs set off from it: as many as its buffer has places.
        self.gone: list[list[int]] = [[] for _ in self._free]

    def place(self, job: int, route: Route) -> list[Row]:
        """Adds the job after what its machines hold."""
        rows: list[Row] = []
        family, departure, after = self.ticks.family.item(job), 0, None
        for step in reversed(self.try_out(job, route)):
            if after is None:
                departure = step.end
            elif not step.held:
                departure = max(step.end, self._room_after(step.machines[-1], after.start - step.transport))
            elif step.held == Held.END:
                departure = after.end
            if step.begun:
                departure = max(departure, self._now) if step.departed is None else step.departed
            for k, setup in zip(step.machines[::-1], step.setups[::-1], strict=True):
                rows.append((k, *setup, step.start, step.end, departure))
                self._free[k], self._last[k] = departure, family
            after = step
        return rows[::-1]

    def try_out(self, job: int, route: Route) -> list[Step]:
        """The job's steps if it came next. One that would leave too long a wait after it is put off."""
        steps, at = self._steps(job, route), 0
        while at < len(steps):
            step, before = steps[at], steps[at - 1] if at else None
            if not step.begun:
                arrival = before.end + before.transport if before else self.ticks.release.item(job)
                step.start, step.end = step.hours.work(max(step.floor, arrival), step.length, step.unbroken)
            if (
                before
                and not (before.begun or step.begun)
                and ANY_WAIT != before.longest_wait < step.start - before.end
            ):
                least = before.hours.to_end_by(
                    step.start - before.longest_wait, before.length, before.unbroken
                )
                grain = self.ticks.grain if self.ticks.calendars else 1
                before.floor = -(-least // grain) * grain
                at -= 1
            else:
                at += 1
        return steps

    def ready_for(self, k: int) -> tuple[int, Ints, Ints]:
        """When machine k is free for its next setup; and by family, that setup and if it is forbidden."""
        return self._free[k], *self.ticks.changeovers_from(self._last[k], k)

    def _setup(self, job: int, family: int, k: int) -> Setup:
        length, forbidden = self.ticks.changeover(self._last[k], family, k)
        return *self._hours[k].work(self._free[k], length), length, forbidden

    def _steps(self, job: int, route: Route) -> list[Step]:
        ticks, family, joins = self.ticks, self.ticks.family.item(job), False
        lengths = ticks.processing[job].tolist()
        links = ticks.links and list(zip(*(table[family].tolist() for table in ticks.links), strict=True))
        steps: list[Step] = []
        for k in route:
            setup = self._setup(job, family, k)
            step = Step((k,), [setup], lengths[k], self._hours[k], k in ticks.unbroken, setup[1])
            if joins:
                step = self._joined(steps.pop(), step)
            if links:
                step.transport, step.longest_wait, step.held, joins = links[k]
            steps.append(step)
        return steps

    def _joined(self, one: Step, other: Step) -> Step:
        machines, length = one.machines + other.machines, max(one.length, other.length)
        unbroken, floor = one.unbroken or other.unbroken, max(one.floor, other.floor)
        return Step(machines, one.setups + other.setups, length, self.ticks.hours(machines), unbroken, floor)

    def _room_after(self, k: int, go: int) -> int:
        """Notes that a job sets off from machine k at `go`, and gives when the buffer has room for it."""
        places, gone = self.ticks.buffers[k], self.gone[k]
        if places == inf:
            return 0
        insort(gone, go)
        return gone.pop(0) if len(gone) > places else 0


class RunningPlant(Plant):
    """One with work under way. What has happened stands, and nothing else begins before now."""

    def __init__(self, ticks: Ticks, underway: Underway[int, int]) -> None:
        super().__init__(ticks)
        self._now = underway.now
        #: When each machine can go on: one that is down now comes back when it is available.
        self._resumes = [max(underway.now, time) for time in self._free]
        self._started = {(one.job, one.machine): one for one in underway.operations if one.start is not None}
        #: Machines that are set up, or being set up, for a job that has not started on them.
        self._prepared = {one.machine: one for one in underway.operations if one.start is None}
        #: Machines whose last job has left the plan, with its family.
        self._left_with = dict(underway.products)

    def place(self, job: int, route: Route) -> list[Row]:
        rows = super().place(job, route)
        for k in route:
            if (job, k) not in self._started:
                self._prepared.pop(k, None)
                self._left_with.pop(k, None)
        return rows

    def ready_for(self, k: int) -> tuple[int, Ints, Ints]:
        free, last = self._state(k)
        lengths, barred = self.ticks.changeovers_from(last, k)
        if k in self._prepared:
            lengths[last] = barred[last] = 0
        return max(free, self._resumes[k]), lengths, barred

    def _state(self, k: int) -> tuple[int, int | None]:
        """When machine k is done with what it holds, and the family that it is then set up for."""
        if prepared := self._prepared.get(k):
            return max(self._free[k], self._begun_setup(prepared)[1]), self.ticks.family.item(prepared.job)
        return self._free[k], self._left_with.get(k, self._last[k])

    def _setup(self, job: int, family: int, k: int) -> Setup:
        begun = self._started.get((job, k)) or self._prepared.get(k)
        if begun and begun.job == job:
            return self._begun_setup(begun)
        free, last = self._state(k)
        length, forbidden = (0, False) if begun and last == family else self.ticks.changeover(last, family, k)
        return (
            *self._hours[k].work(max(free, self._resumes[k]) if length else free, length),
            length,
            forbidden,
        )

    def _begun_setup(self, begun: Begun[int, int]) -> Setup:
        """Its length is counted once for the whole plan, so here it has none."""
        k, end = begun.machine, begun.setup_end
        if end is None:
            _, end = self._hours[k].work(self._resumes[k], begun.left)
        return begun.setup_start, end, 0, False

    def _steps(self, job: int, route: Route) -> list[Step]:
        steps, sets_off = super()._steps(job, route), 0
        for step in steps:
            resumes = max(self._resumes[k] for k in step.machines)
            step.floor = max(step.floor, resumes, sets_off, *(self._free[k] for k in step.machines))
            fact = next(filter(None, (self._started.get((job, k)) for k in step.machines)), None)
            if fact and fact.start is not None:
                step.begun, step.start, step.departed = True, fact.start, fact.departure
                step.end = step.hours.work(resumes, fact.left)[1] if fact.end is None else fact.end
            still_there = step.begun and step.departed is None and not step.held
            sets_off = self._now + step.transport if still_there else 0
        return steps


def empty_plant(ticks: Ticks) -> Plant:
    """Before any job is placed."""
    return RunningPlant(ticks, ticks.underway) if ticks.underway else Plant(ticks)
