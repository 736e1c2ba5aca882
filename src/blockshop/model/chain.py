"""The chain that a job's finish waited for, back to time 0. For the last job it is the critical path."""

from typing import Literal, NamedTuple

from blockshop.model.links import Held
from blockshop.model.timetable import Timetable, Wait

Cause = Literal["processing", "setup", "transport", "opening", "release", "available", "now"]
_Event = tuple[Literal["departure", "end", "start", "ready"], int]


class Span(NamedTuple):
    """A stretch of the chain, in ticks. Processing and setups include their pauses.

    `release`, `available` and `now` are waits from time 0. `opening` is a wait for the machine to open, or,
    if it is unbroken, to stay open for long enough.
    """

    cause: Cause
    operation: int
    begins: int
    ends: int


def chain(table: Timetable, place: int) -> list[Span]:
    """Spans that tile the time from 0 to the finish of the job at this place.

    Blocked time is never a span: a blocked job waits for work further on, which is. A start that was put off
    waits for something later than itself, and only the part of that before the start is listed.
    """
    walk = _Walk(table, int(table.finish[place]))
    event: _Event | None = ("end", int(table.first[place + 1]) - 1)
    while event is not None and walk.reached > 0:
        event = getattr(walk, event[0])(event[1])
    return walk.spans[::-1]


class _Walk:
    """Each method accounts for the time before one kind of event, and gives the event that it waited for."""

    def __init__(self, table: Timetable, finish: int) -> None:
        self.table, self.reached = table, finish
        self.spans: list[Span] = []

    def _back_to(self, time: int, cause: Cause, at: int) -> None:
        if time < self.reached:
            self.spans.append(Span(cause, int(at), int(time), self.reached))
            self.reached = int(time)

    def end(self, at: int) -> _Event:
        self._back_to(self.table.start[at], "processing", at)
        return "start", at

    def start(self, at: int) -> _Event | None:
        table, before = self.table, self.table.step_first[at] - 1
        later = at
        while table.waited_for[at] == Wait.PUT_OFF and table.limits_wait[later]:
            later = table.step_last[later] + 1
            if table.starts_from(later, table.ready[later]):
                self._back_to(table.ready[later], "opening", later)
                return "ready", self._last_ready(later)
        self._back_to(table.earliest[at], "opening", at)
        if table.goes_on[before] and table.arrival[at] >= table.earliest[at]:
            self._back_to(table.end[before], "transport", before)
            return "end", before
        if table.ready[at] >= table.earliest[at]:
            return "ready", self._last_ready(at)
        self._back_to(0, "release" if table.arrival[at] >= table.earliest[at] else "now", at)
        return None

    def _last_ready(self, at: int) -> int:
        """The operation of this one's step whose setup ends last."""
        first, last = self.table.step_first[at], self.table.step_last[at]
        return int(first + self.table.setup_end[first : last + 1].argmax())

    def ready(self, at: int) -> _Event | None:
        table, ahead = self.table, self.table.ahead[at]
        self._back_to(table.setup_start[at], "setup", at)
        free = table.departure[ahead] if ahead >= 0 else table.ticks.available[table.machine[at]]
        if table.ticks.underway and free < table.ticks.underway.now <= table.setup_start[at]:
            self._back_to(table.ticks.underway.now, "opening", at)
            self._back_to(0, "now", at)
            return None
        self._back_to(free, "opening", at)
        if ahead >= 0:
            return "departure", ahead
        self._back_to(0, "available", at)
        return None

    def departure(self, at: int) -> _Event:
        table, last = self.table, self.table.step_last[at]
        if table.departure[at] == table.end[at]:
            return "end", at
        if table.held[at]:
            return "end" if table.held_until[at] == Held.END else "departure", last + 1
        # It left when it, or a job ahead of it in the buffer, set off for its next step.
        leaver = last
        while leaver >= 0:
            if (
                table.goes_on[leaver]
                and table.start[leaver + 1] - table.transport[leaver] == table.departure[at]
            ):
                return "start", leaver + 1
            leaver = table.ahead[leaver]
        return "end", at
