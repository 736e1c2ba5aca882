"""What a row says by itself: that some machines work, or stand still, in some hours of some days."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, auto

from blockshop.formats.building.calendars.dates import Date, dated_hours, dates_of, validity
from blockshop.formats.building.calendars.row import CellError, Named, Row
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.words import Span
from blockshop.formats.tables.sheet import quoted, text_of
from blockshop.formats.tables.words import words_of
from blockshop.model.errors import Choice
from blockshop.model.shifts import DAY, DAY_NAMES

EVERY_DAY = frozenset(range(7))
#: Beside dates this far apart, the first date's weekday says that the row recurs between them.
_FORTNIGHT = timedelta(days=14)
#: A weekly stop, or a weekly shift that holds only for a time, becomes an entry for each date this far ahead.
REACH = timedelta(days=1000)


class State(Enum):
    WORK = auto()
    STOP = auto()  # The machines stand still, whatever other rows say.
    OFF = auto()  # The row is not worked. That may only take back the row itself.
    UNSAID = auto()  # A blank, or a day that one shift of a grid leaves out.


@dataclass(eq=False)
class Rule:
    """Hours on some weekdays, from a first day to a last. Without hours it is about those whole days."""

    row: Row
    column: int
    state: State
    machines: Named
    hours: list[Span]
    days: frozenset[int] = EVERY_DAY
    first: date = date.min
    last: date = date.max
    is_dated: bool = False  # Whether its days are given by their dates.

    @property
    def name(self) -> tuple[str, ...]:
        """That of its shift."""
        cells = (self.row[at] for at in self.row.given("name"))
        return tuple(text_of(cell) for cell in cells if not words.says_closed(cell))

    @property
    def members(self) -> frozenset[str]:
        return frozenset(self.machines or self.row.machines.names)

    def meets(self, other: "Rule") -> bool:
        return bool(self.days & other.days) and self.first <= other.last and other.first <= self.last

    def lasts(self, today: date) -> bool:
        return not self.is_dated and self.first <= today and self.last - today >= REACH

    def doubt(self, cause: str, *choices: Choice) -> None:
        self.row.values.findings.problem(self.row.table.where(self.row.index, self.column), cause, *choices)

    def __str__(self) -> str:
        row = self.row
        said = row.given("name", "days", "from", "to", "hours", "working", "machine")
        return repr(" ".join(text_of(row[at]) for at in sorted({*said, self.column}))[:80])


def state_of(row: Row) -> State | None:
    """None for a row that does not hold."""
    for column in row.table.having("active", "working"):
        if words.says_void(row[column]):
            return None
    for column in row.table.having("active"):
        is_status = row.closes and column not in row.ticks
        if not is_status and not row.is_ticked(column):
            return None
    for column in row.table.having("working", "stopped"):
        if state := _status(row, column):
            return state
    for column in () if row.closes else row.given("name", "note"):
        if words.says_stop(row[column]) or words.says_closed(row[column]):
            if row.given("from", "hours"):
                row.warn(column, f"{text_of(row[column])!r} was read as time that is not worked")
            return State.STOP if words.says_stop(row[column]) else State.OFF
        if words.BREAKS.intersection(words_of(text := text_of(row[column]))) and any(map(str.isdigit, text)):
            row.warn(column, "this break is left out; give its hours in a column Break")
    return State.STOP if row.closes else State.WORK


def _status(row: Row, column: int) -> State | None:
    """None if the cell leaves the row what its table makes it."""
    table, cell, options = row.table, row[column], row.values.options
    if column in row.ticks or table.columns[column].meaning == "stopped":
        is_worked = row.is_ticked(column) == (table.columns[column].meaning == "working")
        return (State.WORK if is_worked else None) if row.closes else (None if is_worked else State.OFF)
    if row.closes:
        return State.WORK if words.says_worked(cell) else None
    if words.says_stop(cell) or (cell != "" and words.says_no(cell)):
        return State.STOP if words.says_stop(cell) else State.OFF
    if not (words.is_tick(cell) or words.names_shift(cell)):
        heading, others = table.headings[column], sorted(set(table.texts(column)) - {text_of(cell)})
        choices = [
            Choice("Take every row as working time", options.adding(column={heading: "ignore"})),
            Choice(f"Keep only the rows with {quoted(others)}", options.adding(where={heading: others})),
        ]
        cause = f"{text_of(cell)!r:.40} may or may not be working time"
        row.values.findings.problem(table.where(row.index, column), cause, *choices[: 1 + bool(others)])
    return None


def rules_of(row: Row, state: State) -> list[Rule]:
    dates, (first, last) = dates_of(row), validity(row)
    if not dates:
        found = _weekly(row, state, [])
    elif _bound_weekdays(row, dates):
        found = _weekly(row, state, [one.column for one in dates])
        first, last = max(first, dates[0].when.date()), min([last, *(one.when.date() for one in dates[1:])])
    else:
        found = [_dated(row, state, dates)]
    for rule in found:
        rule.first, rule.last = max(rule.first, first), min(rule.last, last)
        if not rule.hours and rule.state is State.WORK:
            timed = row.table.having("from", "to", "hours", "on_machine")
            says_off = any(row[at] != "" and words.says_no(row[at]) for at in timed)
            is_explicit = says_off and not any(other.hours for other in found)
            rule.state = State.OFF if is_explicit else State.UNSAID
        if rule.is_dated and rule.state is State.UNSAID:
            raise CellError(dates[-1].column, "needs the hours of its shift; for a day off, write closed")
    return [rule for rule in found if rule.machines != ()]


def _repeats_after(row: Row) -> int:
    for column in row.given("repeat"):
        is_ticked = words.is_tick(row[column]) and not words.says_no(row[column])
        days = words.repeats_after(row.table.headings[column] if is_ticked else row[column])
        if days is not None:
            return days
        if not (is_ticked and (_weekday_columns(row) or row.table.having("on_day"))):
            raise CellError(column, "is not weekly, daily or once; give each other date a row of its own")
        return len(EVERY_DAY)
    return 0


def _weekday_columns(row: Row) -> list[int]:
    """A number there is that of the day or of the week."""
    cells = ((at, row[at]) for at in row.given("days"))
    return [at for at, cell in cells if not text_of(cell)[0].isdigit() and not words.is_date(cell)]


def _bound_weekdays(row: Row, dates: list[Date]) -> bool:
    """Whether the dates say from when and until when the row's weekdays hold."""
    columns = [at for at in _weekday_columns(row) if at not in (one.column for one in dates)]
    days = {day for at in columns for day in row.read(at, row.week.days)}
    ticks = [at for at in row.given("on_day") if not words.says_no(row[at])]
    if not days and not ticks:
        return False
    is_own_day = not ticks and days == {dates[0].when.weekday()}
    has_hours = len(row.given("from", "to", "hours")) > len(dates)
    if is_own_day and not (has_hours and dates[-1].when - dates[0].when >= _FORTNIGHT):
        return False
    is_open = _repeats_after(row) or any(row[at] == "" for at in row.table.having("to"))
    if all(one.is_day for one in dates) and (len(dates) == 2 or is_open):
        return True
    if is_own_day:
        return False
    weekday = DAY_NAMES[dates[0].when.weekday()]
    raise CellError([*columns, *ticks][0], f"stands beside the date of a {weekday}; give days or a date")


def _dated(row: Row, state: State, dates: list[Date]) -> Rule:
    step, first, until = _repeats_after(row), dates[0].when.date(), date.max
    if step and dates[-1].is_day and (dates[-1].when - dates[0].when).days >= step:
        dates, until = dates[:1], dates[-1].when.date()
    last, hours = dated_hours(row, dates)
    days = frozenset((first.weekday() + at) % 7 for at in range(min((last - first).days + 1, 7)))
    rule = Rule(row, dates[0].column, state, row.named(), hours, days, first, last, is_dated=True)
    return replace(rule, days=EVERY_DAY if step == 1 else days, last=until, is_dated=False) if step else rule


def _weekly(row: Row, state: State, dated: list[int]) -> list[Rule]:
    """A row has a cell under each day; or its days, and a cell under each machine or its hours."""
    table, hours = row.table, row.hours(skip=dated)
    by_machine, own = table.having("on_machine"), [at for at in row.given("days") if at not in dated]
    if columns := table.having("on_day"):
        if own := [at for at in own if not text_of(row[at]).isdecimal()]:
            raise CellError(own[0], "gives days beside a column for each day; keep one or the other")
        named = row.named()
        found = [Rule(row, at, state, named, _under(row, at, hours), _days_over(row, at)) for at in columns]
        found = [rule if rule.hours else replace(rule, state=State.UNSAID) for rule in found]
    elif by_machine and not hours and not row.closes:
        days = _days(row, own)
        found = [Rule(row, at, state, row.machines_over(at), _under(row, at, []), days) for at in by_machine]
    else:
        hours = hours or ([(0, DAY)] if row.closes else [])
        found = [Rule(row, row.column_for("days"), state, row.named(), hours, _days(row, own))]
    if hours and not any(rule.hours for rule in found):
        row.warn(found[0].column, "no day is ticked, so the row adds nothing")
    for rule in () if table.map.exact else found:
        for begins, ends in rule.hours:
            # 9:00-5:00 may be meant as 9 am to 5 pm.
            if begins <= words.NOON and DAY + words.HOUR <= ends < DAY + begins:
                row.warn(rule.column, f"read as {(ends - begins) / words.HOUR:g} hours, overnight")
    return found


def _days_over(row: Row, column: int) -> frozenset[int]:
    about = row.table.columns[column]
    return frozenset(row.read(column, lambda _: row.week.days(about.machine or about.heading)))


def _days(row: Row, columns: list[int]) -> frozenset[int]:
    step = _repeats_after(row)
    if len(columns) > 1:
        raise CellError(columns[1], "gives the row's days a second time")
    if columns and row.closes and not step and row.given("repeat"):
        raise CellError(columns[0], "does not recur, so it needs a date")
    if columns:
        return frozenset(row.read(columns[0], row.week.days))
    if row.table.map.role == "machines":
        row.values.findings.warn("the hours name no days, so they hold daily", place=row.table.sheet.place())
    elif step != 1 and not (row.given("valid_from") and not row.table.having("days")):
        cause = "begins a row without days; write Mon-Fri, daily or a date such as 2027-01-05"
        raise CellError(row.column_for("days") if row.table.having("days") else row.column_for("from"), cause)
    return EVERY_DAY


def _under(row: Row, column: int, hours: list[Span]) -> list[Span]:
    """A cell under a day or a machine has its own hours, or a tick for those of the row."""
    if words.says_no(row[column]) or not words.is_tick(row[column]):
        return row.less_breaks(row.read(column, words.spans))
    if not hours:
        raise CellError(column, "is a tick in a row without hours; give them here, or under From and To")
    return hours
