"""Puts the rows of all tables of shifts and closures together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta

from blockshop.formats.building.calendars.dates import ONE_DAY
from blockshop.formats.building.calendars.overlaps import Shifts
from blockshop.formats.building.calendars.row import CellError, Named, Row
from blockshop.formats.building.calendars.rules import REACH, Rule, State, rules_of, state_of
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.weekdays import Week
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import quoted
from blockshop.formats.tables.values import Values
from blockshop.model.shifts import DAY, Period, Shift

_TIMED = ("from", "to", "hours", "on_day")
_QUARTER_HOUR = 900
_MOST_TOLD = 4
Entries = list[Shift | Period]


def read_calendars(tables: Sequence[Table], machines: Machines, values: Values) -> dict[str, Entries]:
    """The arguments `shifts` and `closed` of `Instance`. A table of machines may have working hours too."""
    findings, problems = values.findings, len(values.findings.problems)
    needs_hours = values.start is not None and all(table.map.role != "shifts" for table in tables)
    rules = [rule for table in tables for rule in _rules(table, machines, values, needs_hours)]
    if rules and values.start is None:
        cause = "a calendar needs the plan's start and its unit"
        findings.problem(rules[0].row.table.sheet.place(), cause, wants=("start",))
    if values.start is None or len(findings.problems) > problems:
        return {}
    today = values.start.date()
    typed = [rule for rule in rules if not rule.row.table.map.exact]
    _close_gaps(typed)
    _check_whole_days([rule for rule in typed if rule.state is State.WORK])
    shifts = Shifts([rule for rule in rules if rule.state is State.WORK], today)
    for rule in rules:
        if rule.state is State.STOP and rule.hours:
            shifts.stops.append(rule)
        elif rule.state is not State.WORK:
            shifts.take_off(rule)
        elif not rule.row.table.map.exact and values.options.overlaps != "add":
            shifts.check(rule, values.options.overlaps)
    worked = _entries(shifts.settled(), today, weekly=True)
    _check_all_have_shifts(rules, worked, machines.names)
    found = {"shifts": worked, "closed": _entries(shifts.stops, today)}
    for key, entries in found.items():
        if entries:
            more = [f"and {len(entries) - _MOST_TOLD:,} more"] * (len(entries) > _MOST_TOLD)
            findings.note(f"{key.capitalize()}: {'; '.join([*map(str, entries[:_MOST_TOLD]), *more])}.")
    return {key: entries for key, entries in found.items() if entries}


def _rules(table: Table, machines: Machines, values: Values, needs_hours: bool) -> list[Rule]:
    """Hours on a table of machines give way to a table of shifts, and count for nothing without a start."""
    if table.map.role == "machines" and not needs_hours:
        if columns := quoted(table.headings[at] for at in table.having("days", *_TIMED)):
            why = "the shifts give the hours" if values.start else "the plan has no start"
            values.findings.warn(f"left out, as {why}: {columns}", place=table.sheet.place())
        return []
    days = [text for at in table.having("days") for text in table.texts(at)]
    week = Week(days, " ".join(table.headings[at] for at in table.having("days")))
    ticks = [at for at in table.having("active", "working") if all(map(words.is_tick, table.cells(at)))]
    found, findings, problems = list[Rule](), values.findings, len(values.findings.problems)
    for row in (Row(table, index, machines, values, week, ticks) for index in table.rows):
        with row.reporting():
            if table.map.role == "machines" and not row.given(*_TIMED):
                for column in row.given("days"):
                    raise CellError(column, "gives days without hours; add From and To, or 24 h under Hours")
                continue
            if (state := state_of(row)) is None:
                findings.note(f"Left out: {table.sheet.row_label(row.index)} of {table.sheet.short}.")
            elif state is not State.WORK or not row.closes:
                found += rules_of(row, state)
            elif any(":" in str(row[at]) or words.is_spans(row[at]) for at in row.given(*_TIMED)):
                raise CellError(row.column_for("working", "stopped"), "belongs with the shifts")
    if table.map.role == "shifts" and not found and len(findings.problems) == problems:
        cause = "no row gives this line a shift" if table.rows else "the table of shifts has only headings"
        if table.rows and not table.having("active"):
            findings.problem(table.sheet.place(), f"{cause}, so the machines would run round the clock")
        else:
            findings.warn(f"{cause}, so the machines run round the clock", place=table.sheet.place())
    return found


def _close_gaps(rules: Sequence[Rule]) -> None:
    """Hours that end at 23:59, where others begin at 00:00, are meant to meet them."""
    beginnings = {begins % DAY for rule in rules for begins, _ in rule.hours if not begins % _QUARTER_HOUR}
    for rule in rules:
        for at, (begins, ends) in enumerate(rule.hours):
            if gap := next((gap for gap in (1, 60) if (ends + gap) % DAY in beginnings), 0):
                rule.hours[at] = begins, ends + gap
                rule.row.values.findings.note("An end such as 23:59 was read as the end of that minute.")


def _check_whole_days(shifts: Sequence[Rule]) -> None:
    """Some programs write a day off as 00:00 to 00:00. Where no other shift meets midnight, it may be one."""
    ends = {rule: rule.row.given("from", "to") for rule in shifts if rule.hours == [(0, DAY)]}
    zeros = [rule for rule, at in ends.items() if len(at) == 2 and rule.row[at[0]] == rule.row[at[1]]]
    others = [span for rule in shifts if rule not in ends for span in rule.hours]
    if others and all(0 < opens < closes < DAY for opens, closes in others):
        for rule in zeros:
            rule.doubt(f"{rule} could be a whole day or none; end it at 24:00, or write closed")


def _entries(rules: Iterable[Rule], today: date, weekly: bool = False) -> Entries:
    """If `weekly`, a rule that lasts stays one. The days on which a row has the same hours are joined."""
    found: dict[Period | tuple[Row, int, int, Named], set[int]] = defaultdict(set)
    for rule in rules:
        line = rule.row.machines.names
        named = rule.machines and tuple(name for name in line if name in rule.members)
        if weekly and rule.lasts(today):
            for begins, ends in rule.hours:
                later = begins // DAY  # What a break leaves of a night shift may begin on the next day.
                key = rule.row, begins - later * DAY, ends - later * DAY, named
                found[key].update((day + later) % 7 for day in rule.days)
            continue
        # An extra shift without names would not count for a machine that has no weekly one.
        named = named or (tuple(line) if weekly and not rule.is_dated else None)
        with rule.row.reporting():
            for midnight in _midnights(rule, today):
                for span in rule.hours:
                    opens, closes = (midnight + timedelta(seconds=seconds) for seconds in span)
                    found[Period(opens, closes, named)] = set()
    weeks = {key: tuple(sorted(days)) for key, days in found.items()}
    return [key if isinstance(key, Period) else Shift(weeks[key], *key[1:]) for key in found]


def _midnights(rule: Rule, today: date) -> Iterator[datetime]:
    """Those that begin its days. What recurs is taken from the day before the start, for its night."""
    first, last = rule.first, rule.last
    if not rule.is_dated or last - first > REACH:
        first, last = max(first, today - ONE_DAY), min(last, today + REACH)
    if last < rule.last:
        rule.row.values.findings.note(f"The row {rule} is repeated up to {last}.")
    days = (first + ONE_DAY * number for number in range((last - first).days + 1))
    return (datetime.combine(day, time()) for day in days if day.weekday() in rule.days)


def _check_all_have_shifts(rules: Sequence[Rule], shifts: Entries, line: Sequence[str]) -> None:
    """A machine without any shift runs at all hours, which is not what its days off or old shifts mean."""
    without = set(line).difference(*(shift.machines or line for shift in shifts))
    for rule in rules:
        if not rule.row.closes and not (rule.state is State.STOP and rule.hours) and rule.members & without:
            name = next(name for name in line if name in rule.members & without)
            rule.doubt(f"{rule} leaves {name!r} without a shift to come, so it would run at all hours")
            without -= rule.members
