"""Line details given beside a file, as the library's values or as the command line's text."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from blockshop.formats.doubts import Findings, Question
from blockshop.formats.options import Options, listed
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Sheet, loose
from blockshop.formats.tables.values import Values
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.line_details import indices, start_time
from blockshop.model.units import unit_name


def normalised(details: dict[str, Any], options: Options) -> dict[str, Any]:
    """A copy in which the start is a date and the unit has its own name, as the tables need them."""
    details = dict(details)
    if "unit" in details:
        details["unit"] = unit_name(details["unit"])
    if "start" in details:
        try:
            details["start"] = cells.moment(details["start"], options.dates) or start_time(details["start"])
        except cells.AmbiguousError as error:
            raise Question(f"start: {details['start']!r} {error}", error.choices) from None
    return details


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


def _times(given: list[Any], key: str, values: Values) -> list[Any]:
    times = []
    for number, item in enumerate(given, 1):
        if isinstance(item, str | date) or cells.clock_seconds(item) is not None:
            sheet = Sheet(
                key, "", [[item]], [number], [0], point_is_decimal=True, plain_place=f"{key}, entry {number}"
            )
            time = values.instants(sheet, [0], 0, "")[0] or 0
            if time.imag and values.unit is None:
                values.findings.problem(
                    sheet.where(0, 0), f"{item!r:.40} needs the unit of the times (--unit)"
                )
            item = values.resolve([time]).item()
        times.append(item)
    values.findings.check()
    return times


def apply(instance: Instance, details: dict[str, Any], options: Options) -> Instance:
    if not details:
        return instance
    changes = dict(details)
    values = Values(options, Findings())
    values.unit, values.start = details.get("unit", instance.unit), details.get("start", instance.start)
    for key, names, kind in (("release", instance.jobs, "job"), ("available", instance.machines, "machine")):
        if key in details:
            given = _one_each(details[key], key, names, kind, getattr(instance, key).tolist())
            changes[key] = _times(given, key, values)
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
    return instance.replace(**changes)
