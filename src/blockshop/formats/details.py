"""Line details given beside a file, as the library's values or as the command line's text."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any

import numpy as np

from blockshop.formats.building.dates import NEEDS_START, compact_date, instant, since_start
from blockshop.formats.building.links import rule_in
from blockshop.formats.doubts import Findings, refusal
from blockshop.formats.options import Options, listed
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Sheet, loose
from blockshop.formats.tables.values import Values, whole
from blockshop.model.errors import Doubt, InputError
from blockshop.model.instance import Instance
from blockshop.model.line_details import indices, start_time
from blockshop.model.units import unit_name

_LINKS = ("no_wait", "longest_wait", "transport", "held_until", "together")
DETAILS = (
    *[
        "buffers",
        "release",
        "available",
        "initial",
        "pinned",
        "start",
        "unit",
        "shifts",
        "closed",
        "unbroken",
        "lines",
    ],
    *_LINKS,
)
_TYPED = Sheet("", "", [], [], [], point_is_decimal=True)  # Where the cells of an option stand.


def moment_of(given: Any, dates: str | None = None, place: str = "start") -> datetime:
    try:
        return cells.moment(given, dates) or compact_date(given) or start_time(given)
    except cells.AmbiguousError as error:
        raise refusal(Doubt(f"{place}: {given!r} {error}", choices=tuple(error.choices))) from None


def _count(lines: object) -> int:
    if not str(lines).strip().isdecimal() or len(str(lines)) > 9:
        raise InputError(f"lines: {lines!r:.40} is neither a number nor machines such as 1=A,C;2=B,D")
    return int(str(lines))


def normalised(details: dict[str, Any], options: Options) -> dict[str, Any]:
    """A copy in which the start is a date and the unit has its own name, as the tables need them."""
    parse: dict[str, Callable[[Any], Any]] = {
        "unit": unit_name,
        "start": partial(moment_of, dates=options.dates),
        "lines": _count,
    }
    return {key: parse[key](value) if key in parse else value for key, value in details.items()}


def _spelt(name: object, known: Sequence[str]) -> object:
    if not isinstance(name, str) or name in known:
        return name
    return next((other for other in known if loose(other) == loose(name)), name)


def _one_each(value: Any, key: str, names: Sequence[str], kind: str, current: Sequence[Any]) -> list[Any]:
    """A value per job or machine, from one for all, a list, or some by name."""
    parts = value.tolist() if isinstance(value, np.ndarray) else listed(value)
    if isinstance(value, str) and parts and all("=" in part[1:] for part in map(str, parts)):
        cut = str.rpartition if kind == "job" else str.partition
        value = {name.strip(): item.strip() for name, _, item in (cut(str(part), "=") for part in parts)}
    if isinstance(value, Mapping):
        found = indices([_spelt(name, names) for name in value], names, key, kind)
        by_index = dict(zip(found, value.values(), strict=True))
        return [by_index.get(at, old) for at, old in enumerate(current)]
    if len(parts) == 1 and not isinstance(value, list | tuple | np.ndarray):
        return parts * len(names)
    if len(parts) != len(names):
        raise InputError(
            f"{key}: {len(parts)} entries, expected {len(names)}, one per {kind}; or give NAME=VALUE"
        )
    return parts


def _parsed(given: Sequence[Any], key: str, values: Values, parse: Callable[[Any], Any]) -> Iterator[Any]:
    """Texts, dates and durations, in the plan's unit. Numbers are left for the instance to check."""
    for number, item in enumerate(given, 1):
        if not (isinstance(item, str | date) or cells.clock_seconds(item) is not None):
            yield item
            continue
        try:
            found = parse(item)
        except ValueError as error:
            raise refusal(
                Doubt(
                    f"{key}, entry {number}: {item!r:.40} {error}",
                    choices=tuple(getattr(error, "choices", ())),
                )
            ) from None
        if isinstance(found, datetime) and not values.start:
            raise InputError.of(Doubt(f"{key}, entry {number}: {item!r:.40} {NEEDS_START}", wants=("start",)))
        if not values.unit and values.has_units:
            raise InputError.of(
                Doubt(f"{key}, entry {number}: {item!r:.40} needs the unit of the times", wants=("unit",))
            )
        yield whole(max(0, since_start(values, found))).item() if isinstance(found, datetime) else found


def _together(given: Any, instance: Instance) -> dict[str, Any]:
    """Machines that are named next to each other run as one. One named alone does so with the next."""
    if given is True or given in ("all", "none"):
        return {"together": given != "none"}
    spelt = [_spelt(name, instance.machines) for name in listed(given)]
    names = [instance.machines[at] for at in indices(spelt, instance.machines, "together", "machine")]
    stage = {name: at for at, own in enumerate(instance.stages or zip(instance.machines)) for name in own}
    named = {stage[name] for name in names}
    return {
        "after": [name for name in names if stage[name] + 1 in named or stage[name] - 1 not in named],
        "together": True,
    }


def _links(instance: Instance, details: dict[str, Any], values: Values) -> Iterator[dict[str, Any]]:
    """Rows that follow the file's own, and so replace what those say."""
    machines = instance.machines
    if details.get("no_wait"):
        yield {"longest_wait": 0}
    for rule in (rule for rule in ("longest_wait", "transport", "held_until") if rule in details):
        given = details[rule].tolist() if isinstance(details[rule], np.ndarray) else details[rule]
        is_short = 1 < len(listed(given)) == len(machines) - 1 and "=" not in str(
            given
        )  # None follows the last.
        each = _one_each(
            [*listed(given), ""] if is_short else given, rule, machines, "machine", [""] * len(machines)
        )
        own = {name: item for name, item in zip(machines, each, strict=True) if item not in ("", None)}
        found = [
            whole(one).item() if isinstance(one, float) and np.isfinite(one) else one
            for one in _parsed([*own.values()], rule, values, partial(rule_in, rule, values, _TYPED, None))
        ]
        if len(found) == len(machines) and found.count(found[0]) == len(found):
            yield {rule: found[0]}
        else:
            yield from ({"after": [name], rule: value} for name, value in zip(own, found, strict=True))
    if "together" in details:
        yield _together(details["together"], instance)


def apply(instance: Instance, details: dict[str, Any], options: Options) -> Instance:
    """The details speak of one line, so its copies are made last."""
    changes = {key: value for key, value in details.items() if key not in (*_LINKS, "lines", "assigned")}
    values = Values(
        options, Findings(), details.get("unit", instance.unit), details.get("start", instance.start)
    )
    for key, names, kind in (("release", instance.jobs, "job"), ("available", instance.machines, "machine")):
        if key in details:
            given = _one_each(details[key], key, names, kind, getattr(instance, key).tolist())
            times = _parsed(
                given,
                key,
                values,
                lambda cell: 0 if cell in ("", "-") else instant(values, _TYPED, None, cell),
            )
            changes[key] = [
                int(time) if isinstance(time, float) and time.is_integer() else time for time in times
            ]
    if "initial" in details:
        products = instance.family_names or instance.jobs
        given = _one_each(details["initial"], "initial", instance.machines, "machine", instance.initial)
        changes["initial"] = [None if name == "" else _spelt(name, products) for name in given]
    if isinstance(pinned := details.get("pinned"), str):
        changes["pinned"] = (
            [pinned] if pinned in instance.jobs else [_spelt(name, instance.jobs) for name in listed(pinned)]
        )
    if isinstance(unbroken := details.get("unbroken"), str):
        words = {"all": instance.machines, "none": ()} | {loose(name): [name] for name in instance.machines}
        changes["unbroken"] = words.get(
            loose(unbroken), [_spelt(name, instance.machines) for name in listed(unbroken)]
        )
    if rows := list(_links(instance, details, values)):
        changes["links"] = [*instance.links, *rows]
    instance = instance.replace(**changes) if changes else instance
    if "lines" in details:
        instance = instance.replace(lines=details["lines"])
    return instance.replace(assigned=details["assigned"]) if "assigned" in details else instance
