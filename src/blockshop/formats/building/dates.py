"""Points in time: a time from the plan's start, or a date, whose time of day may stand in the next column."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import partial

from blockshop.formats.building.listing import Label
from blockshop.formats.doubts import Findings
from blockshop.formats.mapping.data import GUESSED
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Cell, Sheet, text_of
from blockshop.formats.tables.values import Values, whole
from blockshop.formats.tables.words import BLANKS
from blockshop.model.errors import Doubt
from blockshop.model.moments import on_wall_clock

_DAY = 86_400
NEEDS_START = "is a date, which needs the start of the plan"


def compact_date(cell: Cell) -> datetime | None:
    """A date as databases write it: 20270104, or 202701041430."""
    if re.fullmatch(r"20\d{6}(?:\d{4}|\d{6})?", text := text_of(cell)):
        with suppress(ValueError):
            return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")
    return None


def time_of_day(cell: Cell) -> timedelta:
    """From 14:30, 2:30 PM, 1430 or 143000."""
    text = text_of(cell)
    if text.isdecimal() and len(text) <= 6:
        text = ":".join(
            re.findall("..", text.zfill(6 if len(text) > 4 else 4) if len(text) > 2 else f"{text:0>2}00")
        )
    if (seconds := cells.clock_seconds(cell)) is not None and 0 <= seconds <= _DAY:
        return timedelta(seconds=seconds)
    if when := cells.moment(f"1.1.2000 {text}", "dmy"):
        return when - datetime(2000, 1, 1)
    raise ValueError("is not a time of day such as 14:00")


def instant(
    values: Values, sheet: Sheet, unit: str | None, cell: Cell, signed: bool = False
) -> float | datetime:
    """A time, or a date on the clock of the plan's start. With any `unit`, 20270104 is a time."""
    when = compact_date(cell) if unit is None else None
    if not when and cells.is_time(cell):
        start, seconds = values.start, cells.clock_seconds(cell) or 0
        if start and 0 < start.hour * 3600 + start.minute * 60 <= seconds < _DAY:
            raise ValueError(
                "could be a time of day or a time after the start; write the date with it, or a number"
            )
        return values.time(sheet, unit, cell, signed)
    try:
        when = when or values.moment(sheet, cell)
    except cells.AmbiguousError:
        if values.start:
            raise
        when = datetime.min  # Without a start it is of no use either way.
    if when is None:
        raise ValueError("is neither a time nor a date such as 2027-01-04 14:00")
    return on_wall_clock(when, values.start)


def since_start(values: Values, when: datetime) -> float:
    return values.of_seconds((when - (values.start or when).replace(tzinfo=None)).total_seconds())


def instants(
    label: Label, clock: Label | None, values: Values, due: bool = False
) -> tuple[list[float | None], list[int]]:
    """The times, with None where there is none; and the places of the due dates that are whole days."""
    table, findings = label.table, values.findings
    unit = table.columns[label.column].unit.time or ("" if table.map.exact else None)
    parse = partial(instant, values, table.sheet, unit, signed=due)
    found = label.read(values, lambda cell: None if cell in BLANKS else parse(cell))
    dates = {at: when for at, when in enumerate(found) if isinstance(when, datetime)}
    times = [None if isinstance(when, datetime) else when for when in found]
    if dates and values.start is None:
        if due:
            cause = f"Left out: the dates under {table.label(label.column)}, which need the plan's start"
            findings.note(cause, wants=("start",))
            findings.unused_dates[Doubt(cause, wants=("start",))] = None
        else:
            findings.problem(label.where(min(dates)), f"this {NEEDS_START}", wants=("start",))
        return times, []
    hours = clock.read(values, lambda cell: None if cell in BLANKS else time_of_day(cell)) if clock else []
    timed = {at: hour for at, hour in enumerate(hours) if hour is not None and at in dates}
    dates |= {at: datetime.combine(dates[at], time()) + hour for at, hour in timed.items()}
    days = {at for at, when in dates.items() if due and when.time() == time() and not timed.get(at)}
    if days and len(days) < len(dates):  # Beside other times of day, 00:00 is one too.
        given = [table.sheet.rows[row][label.column] for row in label.rows()]
        for at in (at for at in days if isinstance(given[at], datetime) and not clock):
            findings.warn(
                "due at 00:00, when that day begins; for its end, write 23:59", place=label.where(at)
            )
        days = {at for at in days if at not in timed and (clock or ":" not in str(given[at]))}
    if days:
        findings.note("A due date without a time of day means the end of that day.")
    for at, when in dates.items():
        span = since_start(values, when) + values.of_seconds(_DAY) * (at in days)
        times[at] = span if due else max(0, span)
    return times, sorted(days)


def due_dates(
    label: Label, clock: Label | None, values: Values
) -> tuple[list[float | None] | None, list[int]]:
    """A column that is only guessed to hold them is left out if it cannot be read."""
    if label.table.columns[label.column].certainty == GUESSED:
        trial = Values(values.options, Findings(), values.unit, values.start)
        instants(label, clock, trial, due=True)
        for doubt in trial.findings.problems:
            cause = f"{doubt.cause}, so these due dates were left out"
            values.findings.warn(cause, *doubt.choices, place=doubt.place)
            values.findings.unused_dates[Doubt(cause, doubt.place, doubt.choices)] = None
            return None, []
    times, days = instants(label, clock, values, due=True)
    numbers = whole([time or 0 for time in times]).tolist()
    return [None if time is None else number for time, number in zip(times, numbers, strict=True)], days
