"""Rows of shifts that speak of the same day. Hours add up, but a day off or a short day is an exception."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import product

from blockshop.formats.building.calendars.rules import Rule, State
from blockshop.formats.tables.calendars.words import Span, length_of, says_closed, without
from blockshop.model.errors import Choice
from blockshop.model.shifts import DAY

_CHOICES = (
    Choice("Let it replace the other hours of its days", {"overlaps": "replace"}),
    Choice("Add up the hours", {"overlaps": "add"}),
)


def _is_exception(rule: Rule, other: Rule) -> bool:
    """Whether it is for fewer machines, or for fewer days."""
    own, wide = ((one.days, one.first, one.last) for one in (rule, other))
    lies_within = rule.days <= other.days and other.first <= rule.first and rule.last <= other.last
    return rule.members < other.members or (lies_within and own != wide) or rule.is_dated > other.is_dated


def _wider(rule: Rule, others: Sequence[Rule]) -> list[Rule]:
    return [one for one in others if rule.members <= one.members and _is_exception(rule, one)]


def _hours(rules: Iterable[Rule]) -> list[Span]:
    return [span for rule in rules for span in rule.hours]


def _seems_to_replace(rule: Rule, others: Sequence[Rule]) -> bool:
    """Whether it mostly repeats hours of wider rows but leaves some out, or is their later version."""
    wider = _wider(rule, others)
    own = _hours(one for one in (rule, *others) if one not in wider)
    shared = [span for span in _hours(wider) if without([span], rule.hours) != [span]]
    repeats = 2 * length_of(without(rule.hours, shared)) < length_of(rule.hours) and without(shared, own)
    is_later = rule.last == date.max and any(date.min < one.first < rule.first for one in wider)
    return bool(repeats) or (is_later and not rule.row.table.having("valid_to"))


class Shifts:
    """The rules of working time, and the closures that exceptions cut into them."""

    def __init__(self, rules: Sequence[Rule], today: date) -> None:
        self.rules, self.stops, self._today = list(rules), list[Rule](), today
        self._by_day: dict[tuple[str, date | None], list[Rule]] = defaultdict(list)
        for rule in rules:
            for machine in rule.members:
                self._by_day[machine, rule.first if rule.first == rule.last else None].append(rule)
        self._cuts: dict[Rule, list[Rule]] = defaultdict(list)

    def _beside(self, rule: Rule, machines: Iterable[str]) -> list[Rule]:
        """The other shifts on its days. One for a single date counts only for another such."""
        keys = product(sorted(machines), [None, rule.first] if rule.first == rule.last else [None])
        found = dict.fromkeys(one for key in keys for one in self._by_day[key] if one.row is not rule.row)
        return [one for one in found if one.meets(rule)]

    def check(self, rule: Rule, overlaps: str | None) -> None:
        """Doubts a row of working hours that says little unless it replaces those of other rows."""
        by_machine = (self._beside(rule, [machine]) for machine in rule.members)
        daily = [[one for one in others if day in one.days] for others in by_machine for day in rule.days]
        if not all(_seems_to_replace(rule, others) for others in daily):
            if not any(without(rule.hours, _hours(others)) for others in daily):
                rule.row.warn(rule.column, "the row adds nothing, as other rows have all its hours")
            return
        wider = _wider(rule, self._beside(rule, rule.members))
        if overlaps != "replace":
            rule.doubt(f"the shift {rule} falls on days for which {wider[0]} already gives hours", *_CHOICES)
        for one in wider:
            self._cuts[one].append(rule)

    def take_off(self, off: Rule) -> None:
        """Lets a row that is not worked close what wider rows open."""
        row, others = off.row, self._beside(off, off.members)
        named = [one for one in others if not off.name or not one.name or one.name == off.name]
        if off.hours and length_of(off.hours) < DAY:
            if any(not without(off.hours, one.hours) and not one.members < off.members for one in named):
                self.stops.append(off)
        elif off.state is State.UNSAID and row.table.columns[off.column].meaning != "days":
            own = {day for one in others if one.members == off.members for day in one.days}
            wider = [one for one in others if off.members < one.members and one.days & off.days - own]
            if row[off.column] != "":
                self._close(off, wider, is_sure=says_closed(row[off.column]))
        elif off.state is State.UNSAID:
            self._close(off, [one for one in named if _is_exception(off, one)], is_sure=False)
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
                off.doubt(f"{off} is a day off, but {one} gives it hours; take the day out of one of them")

    def settled(self) -> list[Rule]:
        """The shifts less their exceptions. One that does not last becomes a closure."""
        kept = []
        for rule in self.rules:
            pieces = [rule]
            for cut in self._cuts[rule]:
                if cut.lasts(self._today):
                    pieces = [piece for whole in pieces for piece in _less(whole, cut)]
                    continue
                own = _hours(one for one in self._beside(cut, cut.members) if not _is_exception(cut, one))
                closed = replace(cut, hours=without(rule.hours, cut.hours + own), days=rule.days & cut.days)
                closed.first, closed.last = max(rule.first, cut.first), min(rule.last, cut.last)
                closed.machines = tuple(rule.members & cut.members) if rule.machines else cut.machines
                self.stops.append(closed)
            kept += pieces
        return kept


def _less(rule: Rule, cut: Rule) -> Iterator[Rule]:
    """The rule on its other days, and on these days for its other machines."""
    if days := rule.days - cut.days:
        yield replace(rule, days=days)
    if (days := rule.days & cut.days) and (machines := rule.members - cut.members):
        yield replace(rule, days=days, machines=tuple(machines))
