"""Tables of shifts and of closures, as the entries that `Instance` takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.dates import dates_of, periods
from blockshop.formats.tables.calendars.row import CellError, Named, Row
from blockshop.formats.tables.calendars.table import CalendarTable, Role, names_break
from blockshop.formats.tables.calendars.words import Span
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Sheet, text_of
from blockshop.formats.tables.values import Values
from blockshop.model.shifts import DAY, DAY_NAMES, Period, Shift

_OF_CLOSURES = (Role.DAYS, Role.FROM, Role.TO, Role.HOURS, Role.MACHINES, Role.ONE_MACHINE, Role.ACTIVE)
_OF_SHIFTS = (*_OF_CLOSURES, Role.ONE_DAY, Role.BREAK, Role.BREAK_FROM, Role.BREAK_TO)
_OF_WORDS = (Role.LABEL, Role.NOTE, Role.UNKNOWN)


@dataclass
class _Hours:
    """What one cell of a weekly row says. Without spans it is a day off."""

    row: Row
    column: int
    days: tuple[int, ...]
    spans: list[Span]
    machines: Named


def read_shifts(
    sheet: Sheet, machines: Machines, values: Values, dropped: Sequence[str] = ()
) -> list[dict[str, Any]]:
    """Weekly and dated shifts. Rows for the `dropped` machines, which are off the line, are passed over."""
    shifts: list[Shift | Period] = []
    weekly: list[_Hours] = []
    for row in _rows(sheet, machines, values, dropped, _OF_SHIFTS):
        with row.reporting():
            _check_for_break(row)
            if dates := dates_of(row):
                shifts += periods(row, dates, closes=False)
            else:
                weekly += (found := _weekly(row))
                shifts += _joined(found)
    for off in (hours for hours in weekly if not hours.spans):
        with off.row.reporting():
            _check_day_off(off, weekly, shifts, machines.names)
    return _entries(shifts, machines.names)


def read_closed(
    sheet: Sheet, machines: Machines, values: Values, dropped: Sequence[str] = ()
) -> list[dict[str, Any]]:
    """Closures. A date without a time stands for all of that day."""
    closures: list[Period] = []
    for row in _rows(sheet, machines, values, dropped, _OF_CLOSURES):
        with row.reporting():
            if not (dates := dates_of(row)):
                column = row.column_for(Role.DAYS, Role.FROM)
                hint = "; weekly hours belong with the shifts" * words.is_days(row[column])
                raise CellError(column, f"is not a date such as 2027-01-05 or 2027-01-05 10:00{hint}")
            closures += periods(row, dates, closes=True)
    return _entries(closures, machines.names)


def _rows(
    sheet: Sheet, machines: Machines, values: Values, dropped: Sequence[str], used: Sequence[Role]
) -> list[Row]:
    if not sheet.rows:
        return []
    every = Machines([*machines.names, *dropped], values.findings)
    table = CalendarTable(sheet, every, values.findings)
    table.leave_out_all_but(used)
    active = []
    for row in (Row(table, index, every, values) for index in table.rows):
        with row.reporting():
            if all(map(row.is_ticked, table.having(Role.ACTIVE))):
                active.append(row)
            else:
                table.leave_out(row.index, values.findings.note)
    return active


def _entries(found: Sequence[Shift | Period], line: Sequence[str]) -> list[dict[str, Any]]:
    kept = (
        replace(one, machines=one.machines and tuple(name for name in line if name in one.machines))
        for one in found
    )
    return [one.as_json() for one in kept if one.machines != ()]


def _check_for_break(row: Row) -> None:
    for column in row.given(*_OF_WORDS):
        if not names_break(text := text_of(row[column])):
            continue
        if len(text.split()) < 3 and ":" not in text:
            raise CellError(column, "makes the row a break; give its hours beside the shift, under Break")
        if any(map(str.isdigit, text)):
            row.warn(column, "this break is left out; give its hours in a column Break")


def _weekly(row: Row) -> list[_Hours]:
    """A row has a cell under each day; or its days, and a cell under each machine or its hours."""
    table, hours = row.table, row.hours()
    by_machine = table.having(Role.ONE_MACHINE)
    if columns := table.having(Role.ONE_DAY):
        if own := [at for at in row.given(Role.DAYS) if not text_of(row[at]).isdecimal()]:
            raise CellError(own[0], "gives days beside a column for each day; keep one or the other")
        found = [_Hours(row, at, _days(row, at), _under(row, at, hours), row.named()) for at in columns]
    elif by_machine and not hours:
        days = _days(row)
        found = [_Hours(row, at, days, _under(row, at, []), (row.machine_over(at),)) for at in by_machine]
    else:
        found = [_Hours(row, row.column_for(Role.DAYS), _days(row), hours, row.named())]
    if hours and not any(one.spans for one in found):
        row.warn(found[0].column, "no day is ticked, so the row adds no shift")
    if hours and (off := [at for at in row.given(*_OF_WORDS) if words.says_closed(row[at])]):
        raise CellError(off[0], "contradicts the row's hours; delete the row if it is no shift")
    for one in found:
        for begins, ends in one.spans:
            # 9:00-5:00 may be meant as 9 am to 5 pm.
            if begins <= words.NOON and DAY + words.HOUR <= ends < DAY + begins:
                row.warn(one.column, f"read as a shift of {(ends - begins) / words.HOUR:g} hours, overnight")
    return found


def _days(row: Row, under: int | None = None) -> tuple[int, ...]:
    if under is not None:
        return row.read(under, lambda _: row.table.days_over(under))
    if not (given := row.given(Role.DAYS)):
        cause = "begins a shift without days; write Mon-Fri, daily or a date in a column Days"
        raise CellError(row.column_for(Role.DAYS), cause)
    if len(given) > 1:
        raise CellError(given[1], "gives the row's days a second time")
    return row.read(given[0], row.table.week.days)


def _under(row: Row, column: int, hours: list[Span]) -> list[Span]:
    """A cell under a day or a machine has its own hours, or a tick for those of the row."""
    if words.says_no(row[column]) or not words.is_tick(row[column]):
        return row.less_breaks(row.read(column, words.spans))
    if not hours:
        raise CellError(column, "is a tick in a row without hours; give them here, or under From and To")
    return hours


def _joined(found: list[_Hours]) -> list[Shift]:
    """A shift for each span, on all the days that have it."""
    days: dict[tuple[Span, Named], set[int]] = {}
    for hours in found:
        for begins, ends in hours.spans:
            later = begins // DAY  # What a break leaves of a night shift may begin on the next day.
            key = (begins - later * DAY, ends - later * DAY), hours.machines
            days.setdefault(key, set()).update((day + later) % 7 for day in hours.days)
    return [Shift(tuple(sorted(own)), *span, machines) for (span, machines), own in days.items()]


def _check_day_off(
    off: _Hours, weekly: list[_Hours], shifts: list[Shift | Period], line: Sequence[str]
) -> None:
    """Shifts only add up, and a machine without any runs at all hours. A day off must not need otherwise."""
    for name in (name for name in off.machines or line if name in line):
        if not any(name in (shift.machines or line) for shift in shifts):
            raise CellError(off.column, f"leaves {name!r} without a shift, so it would run at all hours")
    if off.machines and off.row[off.column] != "":
        own = {day for one in weekly if one.spans and one.machines == off.machines for day in one.days}
        shared = {day for one in weekly if one.spans and one.machines is None for day in one.days}
        if both := (shared & set(off.days)) - own:
            cause = f"gives {DAY_NAMES[min(both)]} off, but the whole line has a shift; name its machines"
            raise CellError(off.column, cause)
