"""Shifts and closures as the rows of their sheets."""

from datetime import datetime, time, timedelta

from blockshop.formats.tables.sheet import Cell
from blockshop.model.instance import Instance
from blockshop.model.shifts import DAY_NAMES, Period, Shift

SHIFT_HEADINGS: list[Cell] = ["Days", "From", "To", "Machines"]
CLOSED_HEADINGS: list[Cell] = ["From", "To", "Machines"]


def date_cell(when: datetime) -> Cell:
    """A date cell, or text for what such a cell cannot hold."""
    return when.isoformat(" ") if when.tzinfo or when.microsecond or not 1930 < when.year < 9999 else when


def _days(days: tuple[int, ...]) -> str:
    names = [DAY_NAMES[day][:3] for day in days]
    return f"{names[0]}-{names[-1]}" if days[-1] - days[0] == len(days) - 1 > 1 else ", ".join(names)


def _machines(entry: Shift | Period) -> str:
    names = entry.machines or ()
    return ("\n" if any(set(name) & set(",;") for name in names) else ", ").join(names)


def shifts_rows(instance: Instance) -> list[list[Cell]]:
    rows = [SHIFT_HEADINGS]
    for shift in instance.shifts:
        given = shift.as_json()
        days = _days(shift.days) if isinstance(shift, Shift) else ""
        rows.append([days, given["from"], given["to"], _machines(shift)])
    return rows


def closed_rows(instance: Instance) -> list[list[Cell]]:
    rows = [CLOSED_HEADINGS]
    for period in instance.closed:
        ends = [date_cell(period.begins), date_cell(period.ends)]
        if (
            period.begins.time() == period.ends.time() == time()
        ):  # Whole days are given by the first and last.
            days = (period.begins, period.ends - timedelta(days=1))
            ends = [day.date() if date_cell(day) == day else day.date().isoformat() for day in days]
        rows.append([*ends, _machines(period)])
    return rows
