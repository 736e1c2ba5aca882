"""The changes to the line that a planner can try. Each applies itself to an instance, or says why not."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from math import inf

import numpy as np

from blockshop.model.calendar import HORIZON_SECONDS, open_seconds
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.shifts import Period
from blockshop.reports.text import count, visible


@dataclass(frozen=True)
class Buffer:
    after: str
    places: float

    def apply(self, line: Instance) -> Instance:
        if self.after not in line.machines[:-1]:
            raise InputError("A buffer stands between two machines of the line.")
        sizes = dict(zip(line.machines, line.buffers, strict=False))
        return line.replace(buffers=list((sizes | {self.after: self.places}).values()))

    def __str__(self) -> str:
        places = "Unlimited buffer" if self.places == inf else count(int(self.places), "buffer place")
        return f"{places} after {visible(self.after)}"


@dataclass(frozen=True)
class Downtime:
    period: Period

    def apply(self, line: Instance) -> Instance:
        _start_before(self.period, line)
        return line.replace(closed=[*line.closed, self.period])

    def __str__(self) -> str:
        return f"Downtime for {_whose(self.period)}, {_when(self.period)}"


@dataclass(frozen=True)
class ExtraShift:
    period: Period

    def apply(self, line: Instance) -> Instance:
        # A first shift would take away all the other hours of a machine that never stops.
        start, on_shifts = _start_before(self.period, line), machines_on_shifts(line)
        machines = tuple(name for name in self.period.machines or line.machines if name in on_shifts)
        if not machines:
            raise InputError(f"An extra shift adds nothing: {_whose(self.period)} runs at all hours.")
        shifts = [*line.shifts, Period(self.period.begins, self.period.ends, machines)]
        before, after = (open_seconds(machines, hours, line.closed, start) for hours in (line.shifts, shifts))
        if all(map(np.array_equal, before, after)):
            raise InputError("An extra shift adds nothing then: those hours are worked already, or closed.")
        return line.replace(shifts=shifts)

    def __str__(self) -> str:
        return f"Extra shift for {_whose(self.period)}, {_when(self.period)}"


Change = Buffer | Downtime | ExtraShift


def machines_on_shifts(line: Instance) -> dict[str, datetime]:
    """Those that do not run at all hours, each with the first moment outside its shifts."""
    if not line.shifts or line.start is None:
        return {}
    found, hours = {}, open_seconds(line.machines, line.shifts, (), line.start)
    for machine, edges in zip(line.machines, hours, strict=True):
        idle_from = int(edges[1]) if len(edges) and edges[0] == 0 else 0
        if idle_from < HORIZON_SECONDS:
            found[machine] = line.start + timedelta(seconds=idle_from)
    return found


def period_of(begins: str, hours: float, machine: str | None) -> Period:
    """From the fields of the form. No machine is the whole line."""
    if not hours >= 1 / 60:
        raise InputError("The length must be at least a minute.")
    try:
        first = datetime.fromisoformat(begins).replace(tzinfo=None, microsecond=0)
        last = first + timedelta(seconds=round(hours * 3600))
    except (ValueError, OverflowError):
        raise InputError("Give a date and time such as 2027-01-05 10:00, and a length in hours.") from None
    return Period(first, last, None if machine is None else (machine,))


def _start_before(period: Period, line: Instance) -> datetime:
    """The plan's start, which the period must end after."""
    if line.start is None:
        raise InputError("First say when the plan starts, and in which unit its times are.")
    if period.ends <= line.start.replace(tzinfo=None):
        raise InputError(f"That ends before the plan starts, on {_moment(line.start)}.")
    return line.start


def _whose(period: Period) -> str:
    return ", ".join(map(visible, period.machines)) if period.machines else "the whole line"


def _moment(date: datetime) -> str:
    return f"{date:%a} {date.day} {date:%b %H:%M}"


def _when(period: Period) -> str:
    same_day = period.begins.date() == period.ends.date()
    return f"{_moment(period.begins)} to {f'{period.ends:%H:%M}' if same_day else _moment(period.ends)}"
