"""Rows of shifts that speak of the same day. Hours add up, but a day off or a short day is an exception."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from blockshop.formats.building.calendars.rules import Rule, State
from blockshop.formats.tables.calendars.words import length_of, says_closed, without
from blockshop.model.errors import Choice
from blockshop.model.shifts import DAY

_CHOICES = (
    Choice("Let it replace the other hours of its days", {"overlaps": "replace"}),
    Choice("Add up the hours", {"overlaps": "add"}),
)


def _is_narrower_in_time(rule: Rule, other: Rule) -> bool:
    own, wide = ((one.days, one.first, one.last) for one in (rule, other))
    lies_within = rule.days <= other.days and other.first <= rule.first and rule.last <= other.last
    return (lies_within and own != wide) or (rule.is_dated and not other.is_dated)


def _is_exception(rule: Rule, other: Rule) -> bool:
    return rule.members < other.members or _is_narrower_in_time(rule, other)


class Shifts:
    """The rules of working time, and the closures that exceptions cut into them."""

    def __init__(self, rules: Sequence[Rule], today: date) -> None:
        self.rules, self.stops, self._today = list(rules), list[Rule](), today
        self._by_day: dict[tuple[str, date | None], list[Rule]] = defaultdict(list)
        for rule in rules:
            for machine in rule.members:
                self._by_day[machine, rule.first if rule.first == rule.last else None].append(rule)
        self._cuts: dict[Rule, list[Rule]] = defaultdict(list)

    def _beside(self, rule: Rule, machines: Sequence[str] = ()) -> list[Rule]:
        """The other shifts on its days and machines. Those of one date are no rule for a longer one."""
        days = [None, rule.first] if rule.first == rule.last else [None]
        found = (
            one
            for name in machines or sorted(rule.members)
            for day in days
            for one in self._by_day[name, day]
        )
        return [
            one
            for one in dict.fromkeys(found)
            if one.row is not rule.row
            and one.days & rule.days
            and one.first <= rule.last
            and rule.first <= one.last
        ]

    def _by_machine_and_day(self, rule: Rule) -> Iterator[list[Rule]]:
        for machine in rule.members:
            others = self._beside(rule, [machine])
            yield from ([one for one in others if day in one.days] for day in rule.days)

    def _seems_to_replace(self, rule: Rule, others: list[Rule]) -> bool:
        """Whether it mostly repeats hours of wider rows but leaves some out, or is their later version."""
        wider = [one for one in others if rule.members <= one.members and _is_exception(rule, one)]
        own = [span for one in (rule, *others) if one not in wider for span in one.hours]
        shared = [span for one in wider for span in one.hours if without([span], rule.hours) != [span]]
        repeats = 2 * length_of(without(rule.hours, shared)) < length_of(rule.hours) and without(shared, own)
        is_later = rule.last == date.max and any(date.min < one.first < rule.first for one in wider)
        return bool(repeats) or (is_later and not rule.row.table.having("valid_to"))

    def check(self, rule: Rule, overlaps: str | None) -> None:
        """Doubts a row of working hours that says little unless it replaces those of other rows."""
        row, beside = rule.row, list(self._by_machine_and_day(rule))
        wider = [
            one for one in self._beside(rule) if rule.members <= one.members and _is_exception(rule, one)
        ]
        if all(self._seems_to_replace(rule, others) for others in beside):
            if overlaps == "replace":
                for one in wider:
                    self._cuts[one].append(rule)
            else:
                cause = f"the shift {rule} falls on days for which {wider[0]} already gives hours"
                place = row.table.where(row.index, rule.column)
                row.values.findings.problem(place, cause, *_CHOICES, kind="overlap")
        elif not any(
            without(rule.hours, (span for one in others for span in one.hours)) for others in beside
        ):
            row.warn(rule.column, "the row adds nothing, as other rows have all its hours")

    def take_off(self, off: Rule) -> None:
        """Lets a row that is not worked close what wider rows open."""
        row, others = off.row, self._beside(off)
        named = [one for one in others if not off.name or not one.name or one.name == off.name]
        if off.hours and length_of(off.hours) < DAY:
            if any(not without(off.hours, one.hours) and not one.members < off.members for one in named):
                self.stops.append(off)
        elif off.state is State.UNSAID:
            own = {day for one in others if one.members == off.members for day in one.days}
            wider = [one for one in others if off.members < one.members and one.days & off.days - own]
            if wider and row[off.column] != "" and row.table.columns[off.column].meaning != "days":
                self._close(off, wider, is_sure=says_closed(row[off.column]))
        elif off.name and all(one.name and one.name != off.name for one in self.rules):
            self._close(off, [one for one in others if _is_exception(off, one)], is_sure=False)
        else:
            self._close(off, named, is_sure=True)

    def _close(self, off: Rule, others: list[Rule], is_sure: bool) -> None:
        row = off.row
        for one in others:
            if is_sure and _is_exception(off, one):
                self._cuts[one].append(replace(off, hours=[]))
                row.values.findings.note(f"The day off {off} holds over {one}.")
            elif one.members < off.members:
                row.warn(off.column, f"this is a day off, but the hours of {one} hold all the same")
            else:
                cause = f"{off} is a day off, but {one} gives it hours; take that day out of one of them"
                row.values.findings.problem(row.table.where(row.index, off.column), cause)

    def settled(self, reach: timedelta) -> list[Rule]:
        """The shifts less their exceptions. One that does not last for `reach` becomes a closure."""
        kept = []
        for rule in self.rules:
            pieces = [rule]
            for cut in self._cuts[rule]:
                if cut.first <= self._today and cut.last - self._today >= reach:
                    pieces = [piece for whole in pieces for piece in _less(whole, cut)]
                    continue
                own = [span for one in self._beside(cut) if not _is_exception(cut, one) for span in one.hours]
                closed = replace(cut, hours=without(rule.hours, cut.hours + own), days=rule.days & cut.days)
                first, last = max(rule.first, cut.first), min(rule.last, cut.last)
                self.stops.append(replace(closed, machines=_both(rule, cut), first=first, last=last))
            kept += pieces
        return kept


def _both(rule: Rule, other: Rule) -> tuple[str, ...] | None:
    return tuple(rule.members & other.members) if rule.machines or other.machines else None


def _less(rule: Rule, cut: Rule) -> Iterator[Rule]:
    """The rule on its other days, and on these days for its other machines."""
    if days := rule.days - cut.days:
        yield replace(rule, days=days)
    if (days := rule.days & cut.days) and (machines := rule.members - cut.members):
        yield replace(rule, days=days, machines=tuple(machines))
