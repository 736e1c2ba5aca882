"""The JSON instance: the arguments of `Instance` as one object."""

import json
import re
from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np

from blockshop.formats import foreign
from blockshop.formats.rounding import mark_rounded
from blockshop.formats.tables.cells import AmbiguousError, moment
from blockshop.formats.tables.sheet import loose
from blockshop.formats.text import fold
from blockshop.formats.versions import SINCE_2, check_version, version_of
from blockshop.model.arrays import is_list
from blockshop.model.errors import InputError, suggestion
from blockshop.model.instance import Instance

FORMAT = "blockshop-instance"
_TIMES = ("processing", "setups", "first_setups", "release", "due", "available")
_KEYS = (
    *("format", "version", "name", "unit", "start", "rounded_to", "jobs", "machines", "families"),
    *("family_names", "buffers", "initial", "pinned", *_TIMES, *SINCE_2),
)
_BY_FOLDED = {
    **{fold(key): key for key in (*_KEYS, "days", "from", "to")},
    "formatversion": "version",
    "processingtimes": "processing",
}
_MAX_DEPTH = 8
_REMARKS = ("comment", "comments", "description", "notes", "remarks", "schema")
_NUMBER = re.compile(r" *-?(0|[1-9][0-9]{0,30})(\.[0-9]+)?([eE][-+]?[0-9]+)? *")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for spelling, value in pairs:
        key = _BY_FOLDED.get(fold(spelling), spelling)
        if key in found:
            raise InputError(f"the key {key!r:.40} appears twice")
        found[key] = value
    return found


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


def _as_meant(given: dict[str, Any], dates: str | None) -> None:
    """Puts right the spellings that leave no doubt. Instance refuses the rest, naming the place."""
    for key in given.keys() & {*_TIMES, "weights"}:
        given[key] = _numbers(given[key])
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
        try:
            given["start"] = moment(given["start"], dates) or given["start"]
        except AmbiguousError as error:
            raise InputError(f"start: {given['start']!r} {error}") from None


def _instance(data: Any, stem: str, notes: list[str], dates: str | None) -> Instance:
    if not isinstance(data, dict):
        raise InputError('expected a JSON object such as {"processing": [[1, 5], [5, 1]]}')
    given = {key: value for key, value in data.items() if value is not None and fold(key) not in _REMARKS}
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
    _as_meant(given, dates)
    return mark_rounded(Instance(**given, notes=notes), resolution)


def parse(text: str, stem: str, notes: list[str], dates: str | None) -> list[Instance]:
    try:
        data = json.loads(text, object_pairs_hook=_object)
        if not (isinstance(data, list) and data and all(isinstance(item, dict) for item in data)):
            return [_instance(data, stem, notes, dates)]
        found = []
        for number, item in enumerate(data, 1):
            try:
                found.append(_instance(item, f"{stem}-{number}", notes, dates))
            except InputError as error:
                raise InputError(f"instance {number}: {error}") from None
        return found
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


def _value(value: Any, indent: str) -> Iterator[str]:
    """A matrix has a line per row and a list a line per entry, so that a person can read and edit them."""
    if is_list(value) and len(value) and isinstance(value[0], np.ndarray | dict | tuple):
        for at, row in enumerate(value):
            yield f"{',' if at else '['}\n{indent}  "
            yield from _value(row, indent + "  ")
        yield f"\n{indent}]"
    else:
        yield json.dumps(value.tolist() if isinstance(value, np.ndarray) else value, ensure_ascii=False)


def render(instance: Instance) -> Iterator[str]:
    fields = {
        "version": version_of(instance),
        "name": instance.name,
        "unit": instance.unit,
        "start": instance.start and instance.start.isoformat(sep=" "),
        "rounded_to": instance.rounding,
        "objective": instance.objective,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "families": instance.families,
        "family_names": instance.family_names,
        "buffers": ["inf" if size == inf else size for size in instance.buffers]
        if any(instance.buffers)
        else None,
        "release": instance.release if instance.release.any() else None,
        "due": instance.due,
        "weights": instance.weights,
        "available": instance.available if instance.available.any() else None,
        "initial": instance.initial if any(instance.initial) else None,
        "pinned": instance.pinned or None,
        "shifts": [shift.as_json() for shift in instance.shifts] or None,
        "closed": [period.as_json() for period in instance.closed] or None,
        "unbroken": instance.unbroken or None,
        "forbidden": instance.forbidden or None,
        "processing": instance.processing,
        "first_setups": instance.first_setups,
        "setups": instance.setups,
    }
    yield f'{{\n  "format": "{FORMAT}"'
    for key, value in fields.items():
        if value is not None:
            yield f',\n  "{key}": '
            yield from _value(value, "  ")
    yield "\n}\n"
