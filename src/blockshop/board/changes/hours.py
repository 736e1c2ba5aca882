"""Changes to the hours that machines work: downtime and extra shifts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from blockshop.model.calendar import HORIZON_SECONDS, open_seconds
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.shifts import Period, Shift
from blockshop.reports.text import clock, visible


@dataclass(frozen=True)
class Downtime:
    period: Period

    def apply(self, line: Instance) -> Instance:
        _start_before(self.period, line)
        return line.replace(closed=[*line.closed, self.period])

    def undo(self, line: Instance) -> Instance | None:
        closed = _without(self.period, line.closed)
        return None if closed is None else line.replace(closed=closed)

    def words(self, line: Instance) -> str:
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

    def undo(self, line: Instance) -> Instance | None:
        shifts = _without(self.period, line.shifts)
        return None if shifts is None else line.replace(shifts=shifts)

    def words(self, line: Instance) -> str:
        return f"Extra shift for {_whose(self.period)}, {_when(self.period)}"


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


def remark(change: Downtime | ExtraShift, line: Instance, ends: datetime) -> str:
    """Why the change does nothing to a plan that `ends` then; nothing if it may."""
    period = change.period
    if period.begins >= ends:
        return f"It lies after the plan, which ends on {clock(ends, year=False)}."
    if isinstance(change, Downtime) and line.start:
        machines, others = period.machines or line.machines, [one for one in line.closed if one != period]
        hours = (open_seconds(machines, line.shifts, closed, line.start) for closed in (others, line.closed))
        if all(map(np.array_equal, *hours)):
            return "No one works then anyway."
    return ""


def _without(period: Period, entries: Sequence[Shift | Period]) -> list[Shift | Period] | None:
    """Less the last entry for these hours and machines. None if there is none."""
    for at, entry in reversed(list(enumerate(entries))):
        same_hours = (entry.begins, entry.ends) == (period.begins, period.ends)
        if same_hours and set(period.machines or ()) <= set(entry.machines or period.machines or ()):
            return [*entries[:at], *entries[at + 1 :]]
    return None


def _start_before(period: Period, line: Instance) -> datetime:
    """The plan's start, which the period must end after."""
    if line.start is None:
        raise InputError("First say when the plan starts, and in which unit its times are.")
    if period.ends <= line.start.replace(tzinfo=None):
        raise InputError(f"That ends before the plan starts, on {clock(line.start, year=False)}.")
    return line.start


def _whose(period: Period) -> str:
    return ", ".join(map(visible, period.machines)) if period.machines else "the whole line"


def _when(period: Period) -> str:
    same_day = period.begins.date() == period.ends.date()
    ends = f"{period.ends:%H:%M}" if same_day else clock(period.ends, year=False)
    return f"{clock(period.begins, year=False)} to {ends}"
