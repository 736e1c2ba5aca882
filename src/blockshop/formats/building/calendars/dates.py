"""The dates in a row of a calendar, and the hours that go with them."""

import re
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import NamedTuple

from blockshop.formats.building.calendars.row import CellError, Row
from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.weekdays import without_weekday
from blockshop.formats.tables.calendars.words import Span
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.model.moments import on_wall_clock
from blockshop.model.shifts import DAY

ONE_DAY = timedelta(days=1)
_BETWEEN_DATES = re.compile(
    r"\s(?:-|to|until|bis|au|al|tot)\s|[–—~]|\.\.+|(?<=[./]\d{4})-|(?<=:\d\d)-(?=\d\d?:)"
)
_BEFORE_TIME = re.compile(r",? +|(?<=\d)[Tt](?=\d)")
_LONGEST_SPELLING = 100


class Date(NamedTuple):
    column: int
    when: datetime
    has_time: bool

    @property
    def midnight(self) -> datetime:
        return datetime.combine(self.when, time())

    @property
    def is_day(self) -> bool:
        return self.when == self.midnight


def _date(row: Row, column: int, cell: Cell) -> Date | None:
    """The date in a cell such as "2027-01-05", "5.1.2027 24:00" or "Tue 5 Jan 2027, 6 am"."""
    moment = partial(row.values.moment, row.table.sheet)
    cell = words.numbered_date(cell) or cell
    if cells.is_time(cell):
        return None
    if isinstance(cell, str):
        cell = without_weekday(cell)
        for gap in reversed(list(_BEFORE_TIME.finditer(cell))):
            day, clock = cell[: gap.start()], cell[gap.end() :]
            if words.is_time_of_day(clock) and ":" not in day and (when := moment(day)):
                return Date(column, when + timedelta(seconds=words.time_of_day(clock)), True)
    when = moment(cell)
    return Date(column, on_wall_clock(when, row.values.start), ":" in str(cell)) if when else None


def _dates_in(row: Row, column: int, cell: Cell) -> list[Date]:
    """One date, or the two of a range such as "2027-12-24 - 2027-12-26"; none for anything else."""
    if len(text := text_of(cell)) > _LONGEST_SPELLING:
        return []
    is_stamp = re.search(r"\dT\d|:\d\d:\d\d-\d\d:\d\d$", text)  # Its -05:00 is a time zone.
    for gap in () if is_stamp and " - " not in text else _BETWEEN_DATES.finditer(text):
        first, rest = _date(row, column, text[: gap.start()].strip()), text[gap.end() :].strip()
        if first and first.has_time and words.is_time_of_day(rest):
            return [first, Date(column, _next(first.when, words.time_of_day(rest)), True)]
        if first and (last := _date(row, column, rest)):
            return [first, last]
    return [found] if (found := _date(row, column, cell)) else []


def _under(row: Row, meaning: str) -> list[Date]:
    return [one for at in row.given(meaning) for one in row.read(at, partial(_dates_in, row, at))]


def dates_of(row: Row) -> list[Date]:
    """The row's first date and any last one; none if the row is not dated."""
    days, firsts, lasts = (_under(row, meaning) for meaning in ("days", "from", "to"))
    # A date beside a full beginning is only the day that the row is booked on.
    if len(days) == len(firsts) == 1 and days[0].is_day and abs(days[0].when - firsts[0].midnight) <= ONE_DAY:
        days = []
    if len(dates := [*sorted(days + firsts), *lasts]) > 2:
        raise CellError(dates[2].column, "is a third date; give one, or From and To")
    if lasts and not days + firsts:
        raise CellError(row.column_for("from"), "is not a date, though the row ends with one")
    return dates


def validity(row: Row) -> tuple[date, date]:
    """The first and the last day on which the row holds."""
    firsts, lasts = (_under(row, meaning) for meaning in ("valid_from", "valid_to"))
    for column in {*row.given("valid_from", "valid_to")} - {one.column for one in firsts + lasts}:
        raise CellError(column, "is not a date such as 2027-01-05; leave it blank for no limit")
    lasts += firsts[1:]
    first, last = firsts[0].when.date() if firsts else date.min, lasts[0].when.date() if lasts else date.max
    if last < first:
        raise CellError(lasts[0].column, "lies before the first day on which the row holds")
    return first, last


def dated_hours(row: Row, dates: list[Date]) -> tuple[date, list[Span]]:
    """The hours of each day from the first date on, and the last such day. None stand for whole days."""
    first, last, dated = dates[0], dates[-1], [one.column for one in dates]
    clocks = [
        at for at in row.given("from", "to") if not words.says_closed(row[at]) and not words.is_date(row[at])
    ]
    froms, tos = (
        [at for at in row.given(side) if at in clocks and at not in dated] for side in ("from", "to")
    )
    has_hours = any(words.is_spans(row[at]) for at in [*froms, *row.given("hours")])
    is_daily = has_hours or (froms and tos and (last.column == first.column or not row.closes))
    if is_daily and first.is_day and last.is_day:
        hours = row.hours(skip=[at for at in row.given("from", "to") if at not in froms + tos])
        # A night shift's second date is only the morning on which it ends.
        one_night = last.when - first.when == ONE_DAY and hours[-1][1] > DAY and last.column != first.column
        if last.when < first.when:
            raise CellError(last.column, "ends before the first date")
        return (first if one_night else last).when.date(), hours
    begins = _with_time(row, first, froms)
    if (ends := _end(row, dates, begins, froms, tos)) is None and not row.closes:
        return last.when.date(), []
    if begins >= (ends := ends or last.midnight + ONE_DAY):
        raise CellError(last.column, f"makes the row end at {ends}, which is not after its start, {begins}")
    if (breaks := row.given("break", "break_from")) and ends - begins > ONE_DAY:
        raise CellError(breaks[0], "is a break in a shift of several days; give a row for each day")
    opens, closes = (int((moment - first.midnight).total_seconds()) for moment in (begins, ends))
    return first.when.date(), row.less_breaks([(opens, closes)])


def _end(row: Row, dates: list[Date], begins: datetime, froms: list[int], tos: list[int]) -> datetime | None:
    """None if the row lasts to the end of its last day, without saying so."""
    first, last = dates[0], dates[-1]
    from_midnight = begins == first.midnight
    if len(dates) == 2 and (tos or (last.has_time and last.when != first.midnight)):
        # A date cell whose format shows 00:00 may have been typed as a day.
        if not tos and from_midnight and last.is_day and row[last.column] == last.when:
            row.warn(last.column, "read as ending when that day begins; for all of it, show only the date")
        return _with_time(row, last, tos)
    if tos:
        return _next(begins, row.read(tos[0], words.time_of_day))
    if lengths := [at for at in row.given("hours") if not words.says_no(row[at])]:
        length = timedelta(seconds=row.length(lengths[0]))
        is_timed = froms or not from_midnight or (first.has_time and isinstance(row[first.column], str))
        if not is_timed and length % ONE_DAY and first.when == last.when:
            raise CellError(lengths[0], "does not say when these hours begin; give that in a column From")
        if len(dates) == 1:
            return begins + length
    if from_midnight or (row.closes and len(dates) == 2 and not last.has_time):
        return None
    raise CellError(last.column, "has a time of day but no later end; give that in a column To")


def _next(after: datetime, clock: int) -> datetime:
    """The first moment after `after` at which the clock shows this."""
    now = after.hour * words.HOUR + after.minute * 60 + after.second
    return after + timedelta(seconds=(clock - now) % DAY or DAY)


def _with_time(row: Row, day: Date, clocks: list[int]) -> datetime:
    """A date with the time of day that stands in a column beside it."""
    if clocks and (not day.is_day or len(clocks) > 1):
        raise CellError(clocks[-1], "is a second time of day for one date")
    return day.when + timedelta(seconds=row.read(clocks[0], words.time_of_day) if clocks else 0)
