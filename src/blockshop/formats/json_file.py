"""The JSON instance: the arguments of `Instance` as one object."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, time
from math import inf
from typing import Any

import numpy as np

from blockshop.formats import foreign
from blockshop.formats.doubts import refusal
from blockshop.formats.rounding import mark_rounded
from blockshop.formats.tables.cells import AmbiguousError, moment
from blockshop.formats.tables.sheet import loose
from blockshop.formats.text import fold
from blockshop.formats.versions import check_version
from blockshop.model.arrays import is_list
from blockshop.model.details import ARGUMENTS, DETAILS, Role, version_of
from blockshop.model.errors import Doubt, InputError, suggestion
from blockshop.model.instance import Instance
from blockshop.model.links import RULES
from blockshop.model.moments import moment_of, on_wall_clock
from blockshop.model.shifts import DAY, Period, Shift
from blockshop.model.units import SECONDS_IN, unit_name

FORMAT = "blockshop-instance"
_STORED = [detail for detail in ARGUMENTS if detail.name not in ("notes", "warnings")]
#: The details that it holds: the arguments, and what is a part of one.
HELD = {one.name for one in DETAILS if (one.part_of or one.name) in (own.name for own in _STORED)}
#: They are written under "notes", which versions that do not know them pass over.
_LABELS = [detail.name for detail in _STORED if detail.role == Role.SHOWN and detail.name != "name"]
_KEYS = ("format", "version", "rounded_to", *(detail.name for detail in _STORED))
_TABLES = ("processing", "first_setups", "setups")
_MOMENTS = ("release", "due", "available")
_BY_FOLDED = {
    **{fold(key): key for key in (*_KEYS, "days", "from", "to", "after", *RULES)},
    "formatversion": "version",
    "processingtimes": "processing",
}
_ROWS = (np.ndarray, Mapping, tuple, Shift, Period)
_MAX_DEPTH = 8
_REMARKS = ("comment", "comments", "description", "notes", "remarks", "schema")
_NUMBER = re.compile(r" *-?(0|[1-9][0-9]{0,30})(\.[0-9]+)?([eE][-+]?[0-9]+)? *")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {key!r:.40} appears twice")
        found[key] = value
    return found


def _respelt(data: Mapping[Any, Any]) -> dict[str, Any]:
    """For an object whose keys are the format's, not the user's names."""
    return _object([(_BY_FOLDED.get(fold(str(key)), str(key)), value) for key, value in data.items()])


def _too_deep(text: str) -> InputError:
    depth = at = 0
    for token in re.finditer(r'"[^"\\]*(?:\\.[^"\\]*)*"|[\[\]{}]', text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if depth > _MAX_DEPTH:
            at = token.start()
            break
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    return InputError(f"line {line}, column {column}: the JSON is nested deeper than any instance")


def _numbers(value: Any, levels: int = 3) -> Any:
    """Numbers that were exported as text, as numbers."""
    if isinstance(value, list) and levels and not set(map(type, value)) <= {int, float}:
        return [_numbers(item, levels - 1) for item in value]
    return json.loads(value) if isinstance(value, str) and _NUMBER.fullmatch(value) else value


def _moment(value: Any, place: str, dates: str | None) -> datetime:
    try:
        return moment(value, dates) or moment_of(value, place)
    except AmbiguousError as error:
        raise refusal(Doubt(f"{place}: {value!r} {error}", choices=error.choices)) from None


def _count_from_start(given: dict[str, Any], key: str, dates: str | None) -> None:
    """Turns the dates under this key into times. A due date without a time of day is the end of that day."""
    given[key], days = list(given[key]), set()
    for at, value in enumerate(given[key]):
        if not isinstance(value, date) and not (isinstance(value, str) and re.search(r"\d[-./ ]", value)):
            continue
        when = on_wall_clock(_moment(value, f"{key}[{at}]", dates), given.get("start"))
        if lacking := tuple(name for name in ("start", "unit") if name not in given):
            raise refusal(Doubt(f"{key}[{at}]: a date needs the plan's start and unit", wants=lacking))
        if key == "due" and when.time() == time() and not re.search(r"\d[T ]00|:", str(value)):
            days.add(at)
        seconds = (when - given["start"].replace(tzinfo=None)).total_seconds() + DAY * (at in days)
        given[key][at] = (seconds if key == "due" else max(0, seconds)) / SECONDS_IN[unit_name(given["unit"])]
    if days and is_list(jobs := given.get("jobs", list(range(1, len(given[key]) + 1)))):
        given.setdefault("due_days", [str(job) for at, job in enumerate(jobs) if at in days])


def _as_meant(given: dict[str, Any], dates: str | None) -> None:
    """Puts right the spellings that leave no doubt. Instance refuses the rest, naming the place."""
    for key in given.keys() & {*_TABLES, *_MOMENTS, "weights", "quantities"}:
        given[key] = _numbers(given[key])
    for key in (key for key in ("shifts", "closed", "links") if isinstance(given.get(key), list)):
        given[key] = [_respelt(row) if isinstance(row, Mapping) else row for row in given[key]]
    for key, default in (("release", 0), ("weights", 1)):
        if isinstance(given.get(key), list):
            given[key] = [default if value is None else value for value in given[key]]
    if isinstance(given.get("unbroken"), str):
        given["unbroken"] = [given["unbroken"]]
    if isinstance(names := given.get("family_names"), list) and isinstance(given.get("families"), list):
        texts = [name for name in names if isinstance(name, str)]
        spelling = {loose(name): name for name in texts} | {name: name for name in texts}
        given["families"] = [
            spelling.get(name, spelling.get(loose(name), name)) if isinstance(name, str) else name
            for name in given["families"]
        ]
    if "start" in given:
        given["start"] = _moment(given["start"], "start", dates)
    for key in (key for key in _MOMENTS if isinstance(given.get(key), list | tuple)):
        _count_from_start(given, key, dates)


def _instance(data: Any, stem: str, notes: list[str], dates: str | None, frame: dict[str, Any]) -> Instance:
    if not isinstance(data, Mapping):
        raise InputError('expected a JSON object such as {"processing": [[1, 5], [5, 1]]}')
    given = {key: value for key, value in _respelt(data).items() if value is not None}
    if "format" in given and isinstance(labels := given.get("notes"), Mapping):
        given = {key: labels[key] for key in _LABELS if key in labels} | given
    given = {key: value for key, value in given.items() if fold(key) not in _REMARKS}
    if (kind := given.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"format: {kind!r:.40} is not an instance, which is {FORMAT!r}")
    check_version(given.pop("version", 1))
    if "makespan" in given and "processing" not in given:
        raise InputError("this is a result, not an instance: it has no key 'processing'")
    if "processing" not in given:
        raise foreign.not_an_instance(given)
    if unknown := [f"{key!r:.40}{suggestion(key, _KEYS)}" for key in given if key not in _KEYS]:
        known = f"the keys are {', '.join(_KEYS)}"
        raise InputError(f"unknown key {', '.join(unknown[:10])}; rename or delete it: {known}")
    if not isinstance(given.setdefault("name", stem), str | int):
        raise InputError("name: expected text")
    resolution = given.pop("rounded_to", None)
    given |= {key: frame[key] for key in ("start", "unit") if key in frame}
    _as_meant(given, dates)
    return mark_rounded(Instance(**given, notes=notes), resolution)


def parse(
    source: Any, stem: str, notes: list[str], dates: str | None, frame: dict[str, Any] | None = None
) -> list[Instance]:
    """From text, or from what it parses to. A `start` or `unit` in the `frame` replaces the source's."""
    data = _loaded(source) if isinstance(source, str) else source
    if not (isinstance(data, list) and data and all(isinstance(item, Mapping) for item in data)):
        return [_instance(data, stem, notes, dates, frame or {})]
    found = []
    for number, item in enumerate(data, 1):
        try:
            found.append(_instance(item, f"{stem}-{number}", notes, dates, frame or {}))
        except InputError as error:
            doubts = (replace(one, cause=f"instance {number}: {one.cause}") for one in error.doubts)
            raise refusal(*doubts) from None
    return found


def _loaded(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object)
    except RecursionError:
        raise _too_deep(text) from None
    except json.JSONDecodeError as error:
        cause = "the file is cut off" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except ValueError:
        if not (long := re.search(r"\d{600}", text)):
            raise
        line = text.count("\n", 0, long.start()) + 1
        raise InputError(f"line {line}: a number has hundreds of digits") from None


def _plain(value: Any) -> Any:
    """What `json` cannot write by itself."""
    if isinstance(value, Shift | Period):
        return value.as_json()
    return str(value) if isinstance(value, date) else dict(value)


def _value(value: Any, indent: str) -> Iterator[str]:
    """A table has a line per row, and an object a line per key, so that a person can read and edit them."""
    value = value.tolist() if isinstance(value, np.ndarray) and value.ndim == 1 else value
    is_object = isinstance(value, dict)
    if not is_object and not (is_list(value) and len(value) and isinstance(value[0], _ROWS)):
        yield json.dumps(value, ensure_ascii=False, default=_plain)
        return
    opening, closing = ("{", "}") if is_object else ("[", "]")
    for at, item in enumerate(value):
        key = f"{json.dumps(item, ensure_ascii=False)}: " if is_object else ""
        yield f"{',' if at else opening}\n{indent}  {key}"
        yield from _value(value[item] if is_object else item, indent + "  ")
    yield f"\n{indent}{closing}"


def render(instance: Instance) -> Iterator[str]:
    used = {detail.name: detail.value(instance) for detail in _STORED if detail.used(instance)}
    if "buffers" in used:
        used["buffers"] = ["inf" if size == inf else size for size in instance.buffers]
    labels, tables = ({key: used.pop(key) for key in keys if key in used} for keys in (_LABELS, _TABLES))
    head = {"format": FORMAT, "version": version_of(instance), "name": instance.name}
    head |= {"unit": instance.unit, "start": instance.start, "rounded_to": instance.rounding}
    fields = head | used | {"notes": labels or None} | tables
    yield from _value({key: value for key, value in fields.items() if value is not None}, "")
    yield "\n"
