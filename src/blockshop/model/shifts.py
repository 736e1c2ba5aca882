"""Shifts and closures as they are given: checked, and in one spelling."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import MAXYEAR, date, datetime, time, timedelta
from typing import Any

from blockshop.model.arrays import is_list
from blockshop.model.errors import Doubt, InputError, suggestion
from blockshop.model.line_details import indices
from blockshop.model.moments import moment_of, on_wall_clock

DAY = 86_400
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class Shift:
    """Weekly working hours. `begins` and `ends` are seconds from the midnight that starts each of `days`."""

    days: tuple[int, ...]  # Monday is 0.
    begins: int
    ends: int  # After `begins`, and above DAY if the shift runs past midnight.
    machines: tuple[str, ...] | None  # None is the whole line.

    def as_json(self) -> dict[str, Any]:
        days = ",".join(DAY_NAMES[day][:3] for day in self.days)
        ends = self.ends - DAY if self.ends > DAY else self.ends
        return {"days": days, "from": _hours(self.begins), "to": _hours(ends), **_named(self.machines)}

    def __str__(self) -> str:
        given = self.as_json()
        return f"{given['days']} {given['from']} to {given['to']}{_on(self.machines)}"


@dataclass(frozen=True)
class Period:
    """A dated stretch of time: a closure, or an extra shift."""

    begins: datetime
    ends: datetime
    machines: tuple[str, ...] | None

    def as_json(self) -> dict[str, Any]:
        return {"from": self.begins.isoformat(" "), "to": self.ends.isoformat(" "), **_named(self.machines)}

    def __str__(self) -> str:
        begins, ends = (str(moment).removesuffix(":00") for moment in (self.begins, self.ends))
        return f"{begins} to {ends}{_on(self.machines)}"


def shifts_of(given: Any, machines: Sequence[str], start: datetime | None) -> tuple[Shift | Period, ...]:
    """A shift has `days`, `from` and `to`. An extra one has a date as `days`, or dates in `from` and `to`."""
    shifts: list[Shift | Period] = []
    for place, entry in _entries(given, "shifts", ("days", "from", "to", "machines"), start):
        named = _machines(entry, place, machines)
        if entry.get("days") is None:
            shifts.append(_period(entry, place, named, start))
            continue
        begins, ends = (time_of_day(entry.get(key), f"{place}, {key}") for key in ("from", "to"))
        begins %= DAY
        ends += DAY * (ends <= begins)
        if (day := _date(entry["days"])) is None:
            shifts.append(Shift(weekdays(entry["days"], f"{place}, days"), begins, ends, named))
        else:
            shifts.append(Period(day + timedelta(seconds=begins), day + timedelta(seconds=ends), named))
    return tuple(shifts)


def closures_of(given: Any, machines: Sequence[str], start: datetime | None) -> tuple[Period, ...]:
    """A closure has `from` and `to`. A date without a time stands for all of that day."""
    entries = _entries(given, "closed", ("from", "to", "machines"), start)
    return tuple(_period(entry, place, _machines(entry, place, machines), start) for place, entry in entries)


def weekdays(value: object, place: str) -> tuple[int, ...]:
    """The days in text such as `Mon-Fri`, `Mo, We` or `Saturday`, or in a list of such texts."""
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    days: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–—]\s*", "-", text.strip())):
        first, _, last = part.partition("-")
        begin, end = _weekday(first, place), _weekday(last if "-" in part else first, place)
        days.update((begin + step) % 7 for step in range((end - begin) % 7 + 1))
    return tuple(sorted(days))


def time_of_day(value: object, place: str) -> int:
    """Seconds from midnight, up to 24:00."""
    text = value.isoformat("seconds") if isinstance(value, time) else str(value).strip().lower()
    if match := re.fullmatch(r"(\d{1,2})(?::([0-5]\d)(?::([0-5]\d))?)?\s*([ap]m)?", text):
        hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
        fits = not match[4] or 1 <= hours <= 12
        if match[4]:
            hours = hours % 12 + 12 * (match[4] == "pm")
        if fits and (total := 3600 * hours + 60 * minutes + seconds) <= DAY:
            return total
    raise InputError(f"{place}: {value!r:.40} is not a time of day such as 06:00, 6 am or 24:00")


def _weekday(word: str, place: str) -> int:
    for day, name in enumerate(DAY_NAMES):
        if len(word) >= 2 and name.lower().startswith(word.lower()):
            return day
    raise InputError(f"{place}: {word!r:.40} is not a day such as Mon{suggestion(word, DAY_NAMES)}")


def _entries(
    given: Any, name: str, keys: Sequence[str], start: datetime | None
) -> list[tuple[str, Mapping[str, Any]]]:
    if given is None:
        return []
    if not is_list(given):
        raise InputError(f"{name}: expected a list of entries with {', '.join(keys)}, found {given!r:.40}")
    if len(given) and start is None:
        cause = f"{name}: a calendar needs the plan's start and unit"
        raise InputError.of(Doubt(cause, wants=("start", "unit")))
    entries = []
    for at, item in enumerate(given):
        entry = item.as_json() if isinstance(item, Shift | Period) else item
        if not isinstance(entry, Mapping):
            raise InputError(f"{name}[{at}]: expected an entry with {', '.join(keys)}, found {item!r:.40}")
        for key in entry:
            if key not in keys:
                raise InputError(f"{name}[{at}]: unknown key {key!r:.40}{suggestion(str(key), keys)}")
        entries.append((f"{name}[{at}]", entry))
    return entries


def _machines(entry: Mapping[str, Any], place: str, known: Sequence[str]) -> tuple[str, ...] | None:
    given = entry.get("machines")
    if given is None:
        return None
    found = indices([given] if isinstance(given, str) else given, known, f"{place}, machines", "machine")
    if not found:
        raise InputError(f"{place}, machines: the list is empty; leave it out for the whole line")
    return tuple(known[at] for at in sorted(set(found)))


def _date(value: object) -> datetime | None:
    """The midnight that begins the day, if the value is a date without a time."""
    try:
        return datetime.combine(date.fromisoformat(str(value).strip()), time())
    except ValueError:
        return None


def _moment(value: object, place: str, start: datetime | None) -> datetime:
    return on_wall_clock(moment_of(value, place), start).replace(microsecond=0)


def _period(
    entry: Mapping[str, Any], place: str, machines: tuple[str, ...] | None, start: datetime | None
) -> Period:
    begins = _moment(entry.get("from"), f"{place}, from", start)
    last = entry["from"] if entry.get("to") is None and _date(entry["from"]) else entry.get("to")
    ends = _moment(last, f"{place}, to", start)
    if _date(last):
        ends = min(ends, datetime(MAXYEAR, 12, 30)) + timedelta(days=1)
    if ends <= begins:
        raise InputError(f"{place}: it ends at {ends}, which is not after its start, {begins}")
    return Period(begins, ends, machines)


def _hours(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")


def _named(machines: tuple[str, ...] | None) -> dict[str, list[str]]:
    return {} if machines is None else {"machines": list(machines)}


def _on(machines: tuple[str, ...] | None) -> str:
    return f" on {', '.join(machines)}" if machines else ""
