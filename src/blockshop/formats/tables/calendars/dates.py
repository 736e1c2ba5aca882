"""The dated rows of a calendar: closures and extra shifts."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars import weekdays, words
from blockshop.formats.tables.calendars.row import CellError, Row
from blockshop.formats.tables.calendars.table import Role
from blockshop.formats.tables.calendars.words import Span
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.model.shifts import DAY, DAY_NAMES, Period

_ONE_DAY = timedelta(days=1)
#: Hours beside a range of dates become an entry for each day.
_MAX_DAYS = 1000
_BETWEEN_DATES = re.compile(r"\s(?:-|to|until|bis|au|al|tot)\s|[–—~]|\.\.+|(?<=[./]\d{4})-")
_BEFORE_TIME = re.compile(r",? +|(?<=\d)[Tt](?=\d)")
_LONGEST_SPELLING = 100


@dataclass(frozen=True)
class Date:
    column: int
    when: datetime
    has_time: bool

    @property
    def midnight(self) -> datetime:
        return self.when.replace(hour=0, minute=0, second=0, microsecond=0)


def _date(row: Row, column: int, cell: Cell) -> Date | None:
    """The date in a cell such as "2027-01-05", "5.1.2027 24:00" or "Tue 5 Jan 2027, 6 am"."""
    moment = partial(row.values.moment, row.table.sheet)
    cell = words.numbered_date(cell) or cell
    if cells.is_time(cell):
        return None
    if not isinstance(cell, str):
        return Date(column, when, isinstance(cell, datetime)) if (when := moment(cell)) else None
    cell = weekdays.without_weekday(cell)
    for gap in reversed(list(_BEFORE_TIME.finditer(cell))):
        day, clock = cell[: gap.start()], cell[gap.end() :]
        if words.is_time_of_day(clock) and ":" not in day and (when := moment(day)):
            return Date(column, when + timedelta(seconds=words.time_of_day(clock)), True)
    return Date(column, when, ":" in cell) if (when := moment(cell)) else None


def _dates_in(row: Row, column: int, cell: Cell) -> list[Date]:
    """One date, or the two of a range such as "2027-12-24 - 2027-12-26"; none for anything else."""
    if len(text := text_of(cell)) > _LONGEST_SPELLING:
        return []
    for gap in _BETWEEN_DATES.finditer(text):
        first, rest = _date(row, column, text[: gap.start()].strip()), text[gap.end() :].strip()
        if first and first.has_time and words.is_time_of_day(rest):
            return [first, Date(column, _next(first.when, words.time_of_day(rest)), True)]
        if first and (last := _date(row, column, rest)):
            return [first, last]
    return [found] if (found := _date(row, column, cell)) else []


def dates_of(row: Row) -> list[Date]:
    """The row's first date and any last one; none if the row is not dated."""
    roles = row.table.roles
    columns = sorted(row.given(Role.DAYS, Role.FROM, Role.TO), key=lambda at: roles[at] == Role.TO)
    dates = [date for at in columns for date in row.read(at, partial(_dates_in, row, at))]
    if len(dates) > 2:
        raise CellError(dates[2].column, "is a third date; give one, or From and To")
    if dates and roles[dates[0].column] == Role.TO:
        raise CellError(row.column_for(Role.FROM), "is not a date, though the row ends with one")
    if dates:
        _check_weekdays(row, dates)
    return dates


def _check_weekdays(row: Row, dates: list[Date]) -> None:
    """A weekday beside a date must be that date's. Anything else would restrict or repeat the row."""
    weekday, dated = dates[0].when.weekday(), [date.column for date in dates]
    for column in row.given(Role.DAYS, Role.ONE_DAY):
        cell, is_grid = row[column], row.table.roles[column] == Role.ONE_DAY
        if column in dated or (words.says_no(cell) if is_grid else text_of(cell).isdecimal()):
            continue
        if is_grid or row.read(column, row.table.week.days) != (weekday,):
            raise CellError(column, f"stands beside the date of a {DAY_NAMES[weekday]}; give days or a date")


def periods(row: Row, dates: list[Date], closes: bool) -> list[Period]:
    """The closure or the extra shifts of a dated row. Only a closure may leave out its hours."""
    first, last, dated = dates[0], dates[-1], [date.column for date in dates]
    froms, tos = ([at for at in row.given(side) if at not in dated] for side in (Role.FROM, Role.TO))
    has_hours = any(words.is_spans(row[at]) for at in [*froms, *row.given(Role.HOURS)])
    repeats = has_hours or (froms and tos and (last.column == first.column or not closes))
    if repeats and first.when == first.midnight and last.when == last.midnight:
        hours = row.hours(skip=dated)
        # A night shift's second date is only the morning on which it ends.
        one_night = last.when - first.when == _ONE_DAY and hours[-1][1] > DAY and last.column != first.column
        return _daily(row, first, first if one_night else last, hours)
    begins = _with_time(row, first, froms)
    ends = _end(row, dates, begins, tos, closes)
    if begins.replace(tzinfo=None) >= ends.replace(tzinfo=None):
        raise CellError(last.column, f"makes the row end at {ends}, which is not after its start, {begins}")
    if closes or not (breaks := row.given(Role.BREAK, Role.BREAK_FROM)):
        return [Period(begins, ends, row.named())]
    if (length := ends.replace(tzinfo=None) - begins.replace(tzinfo=None)) > _ONE_DAY:
        raise CellError(breaks[0], "is a break in a shift of several days; give a row for each day")
    opens = round((begins - first.midnight).total_seconds())
    return _daily(row, first, first, row.less_breaks([(opens, opens + round(length.total_seconds()))]))


def _end(row: Row, dates: list[Date], begins: datetime, tos: list[int], closes: bool) -> datetime:
    first, last = dates[0], dates[-1]
    if len(dates) == 2 and (tos or (last.has_time and last.when != first.midnight)):
        # A date cell whose format shows 00:00 may have been typed as a day.
        if (
            not tos
            and (begins, last.when) == (first.midnight, last.midnight)
            and row[last.column] == last.when
        ):
            row.warn(last.column, "read as ending when that day begins; for all of it, show only the date")
        return _with_time(row, last, tos)
    if tos:
        return _next(begins, row.read(tos[0], words.time_of_day))
    if len(dates) == 1 and (lengths := [at for at in row.given(Role.HOURS) if not words.says_no(row[at])]):
        return begins + timedelta(seconds=row.length(lengths[0]))
    if closes and (begins == first.midnight or (len(dates) == 2 and not last.has_time)):
        return last.midnight + _ONE_DAY
    if closes:
        raise CellError(last.column, "has a time of day but no later end; give that in a column To")
    raise CellError(last.column, "needs the hours of its shift; a day off belongs with the closures")


def _next(after: datetime, clock: int) -> datetime:
    """The first moment after `after` at which the clock shows this."""
    now = after.hour * words.HOUR + after.minute * 60 + after.second
    return after + timedelta(seconds=(clock - now) % DAY or DAY)


def _with_time(row: Row, date: Date, clocks: list[int]) -> datetime:
    """A date with the time of day that stands in a column beside it."""
    if clocks and (date.when != date.midnight or len(clocks) > 1):
        raise CellError(clocks[-1], "is a second time of day for one date")
    return date.when + timedelta(seconds=row.read(clocks[0], words.time_of_day) if clocks else 0)


def _daily(row: Row, first: Date, last: Date, hours: list[Span]) -> list[Period]:
    """The same hours on each day from the first date to the last."""
    count, machines = (last.when.date() - first.when.date()).days + 1, row.named()
    if not 0 < count <= _MAX_DAYS:
        raise CellError(last.column, f"ends before the first date, or over {_MAX_DAYS:,} days after it")
    return [
        Period(day + timedelta(seconds=begins), day + timedelta(seconds=ends), machines)
        for day in (first.midnight + number * _ONE_DAY for number in range(count))
        for begins, ends in hours
    ]
