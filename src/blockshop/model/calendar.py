"""When a machine is open, in ticks, and how work runs in that time."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.limits import MAX_CALENDAR_DAYS
from blockshop.model.shifts import DAY, Period, Shift

HORIZON_SECONDS = MAX_CALENDAR_DAYS * DAY
#: The end of a calendar's last period.
NEVER = 2**60


@dataclass(frozen=True, eq=False)
class Calendar:
    """The open periods `[opens, closes)`, in order and apart.

    From the horizon on a machine counts as open, so that every order has a schedule to compare. One that
    really ends there is refused.
    """

    opens: Ints
    closes: Ints

    @staticmethod
    def until(edges: Ints, horizon: int) -> "Calendar":
        """From the times of opening and closing in turn, none past the horizon."""
        edges = edges[:-1] if len(edges) and edges[-1] == horizon else np.append(edges, horizon)
        return Calendar(edges[::2].copy(), np.append(edges[1::2], NEVER))

    def finer(self, factor: int) -> "Calendar":
        return Calendar(self.opens * factor, np.append(self.closes[:-1] * factor, NEVER))

    def same_as(self, other: "Calendar | None") -> bool:
        return (
            other is not None
            and np.array_equal(self.opens, other.opens)
            and np.array_equal(self.closes, other.closes)
        )

    @cached_property
    def _worked(self) -> Ints:
        """The open time before each period."""
        return np.concatenate([[0], (self.closes - self.opens)[:-1].cumsum()]).astype(np.int64)

    @cached_property
    def _lists(self) -> tuple["array[int]", ...]:
        """Quicker to index than NumPy's arrays, and quicker to make than lists."""
        return tuple(
            array("q", times.astype(np.int64).tobytes()) for times in (self.opens, self.closes, self._worked)
        )

    def working_time(self, times: Ints | int) -> Ints:
        """The open time from 0 up to each of these times."""
        at = np.searchsorted(self.closes, times, "right")
        worked: Ints = self._worked[at] + np.maximum(0, times - self.opens[at])
        return worked

    def wall_time(self, worked: Ints | int) -> Ints:
        """The earliest time by which this much open time has passed."""
        at = np.maximum(0, np.searchsorted(self._worked, worked, "left") - 1)
        return np.where(np.asarray(worked) > 0, self.opens[at] + worked - self._worked[at], 0)

    def work(self, time: int, length: int, unbroken: bool = False) -> tuple[int, int]:
        """When work that may begin at `time` begins and ends. It pauses, unless it must be unbroken."""
        if length == 0:
            return time, time
        opens, closes, worked = self._lists
        at = bisect_right(closes, time)
        while unbroken and max(time, opens[at]) + length > closes[at]:
            at += 1
        begin = max(time, opens[at])
        if begin + length <= closes[at]:
            return begin, begin + length
        total = worked[at] + begin - opens[at] + length
        last = bisect_left(worked, total, at) - 1
        return begin, opens[last] + total - worked[last]

    def to_end_by(self, end: int, length: int, unbroken: bool = False) -> int:
        """The least moment from which work ends at `end` or later."""
        if length == 0:
            return end
        opens, closes, worked = self._lists
        at = bisect_right(closes, end - 1)
        if unbroken:
            # Only a start too late for every earlier period that is long enough ends later than they do.
            while at >= 0 and min(closes[at], end - 1) - length < opens[at]:
                at -= 1
            return min(closes[at], end - 1) - length + 1 if at >= 0 else 0
        # It must not be done by the tick before.
        total = worked[at] + max(0, end - 1 - opens[at]) + 1 - length
        first = bisect_left(worked, total) - 1
        return opens[first] + total - worked[first] if total > 0 else 0

    def closed_periods(self, until: int) -> list[tuple[int, int]]:
        """The closed time between 0 and `until`."""
        count = int(np.searchsorted(self.closes, until)) + 1
        pairs = zip([0, *self.closes[: count - 1].tolist()], self.opens[:count].tolist(), strict=True)
        return [(begin, min(end, until)) for begin, end in pairs if begin < min(end, until)]


class AllHours:
    """The hours of a machine that never closes."""

    def work(self, time: int, length: int, unbroken: bool = False) -> tuple[int, int]:
        return time, time + length

    def to_end_by(self, end: int, length: int, unbroken: bool = False) -> int:
        return end - length

    def working_time(self, time: int) -> int:
        return time


Hours = Calendar | AllHours


def open_in(calendars: Sequence[Calendar], at_least: int) -> Calendar:
    """The time in which at least this many of the calendars are open."""
    opens, closes = (
        np.sort(np.concatenate(edges))
        for edges in zip(*((c.opens, c.closes) for c in calendars), strict=True)
    )
    times = np.union1d(opens, closes)
    is_open = np.searchsorted(opens, times, "right") - np.searchsorted(closes, times, "right") >= at_least
    edges = times[np.diff(is_open, prepend=False)]
    return Calendar(edges[::2].copy(), edges[1::2].copy())


def open_seconds(
    machines: Sequence[str], shifts: Sequence[Shift | Period], closed: Sequence[Period], start: datetime
) -> list[Ints]:
    """For each machine, the seconds at which it opens and closes in turn, from the start to the horizon."""
    start = start.replace(tzinfo=None, microsecond=0)
    weekly_anywhere = any(isinstance(shift, Shift) for shift in shifts)
    made: dict[object, Ints] = {}
    edges = []
    for machine in machines:
        own = tuple(shift for shift in shifts if machine in (shift.machines or machines))
        # An extra shift for the whole line takes no hours away from a machine that runs at all hours.
        if weekly_anywhere and all(isinstance(shift, Period) and not shift.machines for shift in own):
            own = ()
        closures = tuple(period for period in closed if machine in (period.machines or machines))
        if (own, closures) not in made:
            working = [_spans(shift, start) for shift in own] or [np.array([[0, HORIZON_SECONDS]])]
            made[own, closures] = _sweep(working, [_spans(period, start) for period in closures])
        edges.append(made[own, closures])
    return edges


def _spans(entry: Shift | Period, start: datetime) -> Ints:
    """Rows of a begin and an end, in seconds from the start."""
    if isinstance(entry, Period):
        return np.array([[int((moment - start).total_seconds()) for moment in (entry.begins, entry.ends)]])
    days = np.arange(-1, MAX_CALENDAR_DAYS + 1)
    midnights = days[np.isin((days + start.weekday()) % 7, entry.days)] * DAY
    midnights -= start.hour * 3600 + start.minute * 60 + start.second
    return np.column_stack([midnights + entry.begins, midnights + entry.ends])


def _sweep(working: list[Ints], closed: list[Ints]) -> Ints:
    """The edges of the time that lies in some working span and in no closed one."""
    spans = [np.concatenate([np.zeros((0, 2), np.int64), *part]) for part in (working, closed)]
    spans = [np.sort(part.clip(0, HORIZON_SECONDS), axis=0) for part in spans]
    times = np.unique(np.concatenate(spans))
    in_work, in_closure = (
        np.searchsorted(part[:, 0], times, "right") > np.searchsorted(part[:, 1], times, "right")
        for part in spans
    )
    changes: Ints = times[np.diff(in_work & ~in_closure, prepend=False)]
    return changes
