"""The previous plan, in the names and on the clock of the new one."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from math import isfinite
from numbers import Real
from typing import Any, TypeAlias

from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import clean
from blockshop.model.errors import Doubt, InputError, Place
from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.moments import iso_moment, on_wall_clock
from blockshop.model.result import Result
from blockshop.model.schedule import Operation, Schedule, brief
from blockshop.model.units import SECONDS_IN
from blockshop.replan.files import Stored, from_json, stored_in

#: A workbook keeps dates to the millisecond.
_DATE_SECONDS = 0.0011


@dataclass(frozen=True)
class Previous:
    """It may have jobs that the new plan lacks. Times before the new plan's start are negative."""

    #: By job, in the plan's order; and for each job, in the order of its route.
    operations: Mapping[str, tuple[Operation, ...]]
    late: frozenset[str]
    #: Empty for a plan without families, and for a file that does not name them.
    families: Mapping[str, str]

    @property
    def sequence(self) -> tuple[str, ...]:
        return tuple(self.operations)

    @cached_property
    def routes(self) -> dict[str, tuple[str, ...]]:
        return {job: tuple(step.machine for step in steps) for job, steps in self.operations.items()}

    def finish(self, job: str) -> float:
        return self.operations[job][-1].departure


PreviousLike: TypeAlias = Previous | Result | Schedule | Mapping[str, Any] | str | os.PathLike[str]


def previous_of(schedule: Schedule) -> Previous:
    """A schedule as the previous plan of its own instance."""
    operations: dict[str, tuple[Operation, ...]] = {}
    for one in schedule:
        operations[one.job] = (*operations.get(one.job, ()), one)
    late = frozenset(job for job, time in schedule.lateness.items() if time > 0)
    line = schedule.instance
    return Previous(operations, late, dict(zip(line.jobs, line.families or (), strict=False)))


def is_result(path: str | os.PathLike[str]) -> bool:
    try:
        stored_in(path)
    except InputError:
        return False
    return True


def read_previous(source: PreviousLike, instance: Instance) -> Previous:
    """From a result or schedule, its JSON as a dict, or the path of its JSON or workbook."""
    place = Place(str(source) if isinstance(source, str | os.PathLike) else "previous")
    if isinstance(source, Previous):
        return source
    if isinstance(source, Result | Schedule):
        own, line = previous_of(source.schedule if isinstance(source, Result) else source), source.instance
        rows = [(place, list(one)) for steps in own.operations.values() for one in steps]
        stored = Stored(line.unit, line.start, rows, set(own.late), dict(own.families))
    elif isinstance(source, Mapping):
        stored = from_json(source, place)
    elif isinstance(source, str | os.PathLike):
        stored = stored_in(source)
    else:
        raise InputError(f"previous: expected a result, a schedule or a path, found {source!r:.40}")
    previous = _translated(stored, instance)
    if cause := _misfit(previous, instance):
        raise InputError.of(Doubt(f"the previous plan does not fit: {cause}", place))
    return previous


def _translated(stored: Stored, instance: Instance) -> Previous:
    jobs, machines = _Spelling(instance.jobs), _Spelling(instance.machines)
    stage = dict(zip(instance.machines, ticks_of(instance).layout.stage.tolist(), strict=True))
    found: dict[str, list[Operation]] = {}
    for place, (job, machine, *row) in stored.rows:
        times = [time_on_plan(cell, instance, place, stored.unit, stored.start) for cell in row]
        if times != sorted(times):
            raise InputError.of(Doubt(f"the result is damaged: the times of {job!r} run backwards", place))
        found.setdefault(jobs[job], []).append(Operation(jobs[job], machines[machine], *times))
    # Machines that run together, or for no time, start at once, and only their stages tell their order.
    in_turn = {
        job: tuple(sorted(steps, key=lambda step: (step.start, step.end, stage.get(step.machine, 0))))
        for job, steps in found.items()
    }
    families = {jobs[job]: family for job, family in stored.families.items()}
    return Previous(in_turn, frozenset(jobs[job] for job in stored.late), families)


class _Spelling(dict[object, str]):
    """The plan's own spelling of a name, which a workbook gives back without its outer spaces."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__({clean(name): name for name in names} | {name: name for name in names})

    def __missing__(self, name: object) -> str:
        return str(name)


def time_on_plan(
    value: Any, instance: Instance, place: Place, unit: str | None = None, start: datetime | None = None
) -> float:
    """A date; or a duration, or a number in `unit`, from `start`. Both are the plan's own unless given."""
    origin, unit = instance.start or start, unit or instance.unit
    shift = _seconds_between(origin, start) if origin and start else 0.0
    if isinstance(value, Real) and not isinstance(value, bool) and isfinite(value):
        if instance.unit is None or unit is None or (unit == instance.unit and not shift):
            return int(float(value)) if float(value).is_integer() else float(value)
        seconds = float(value) * SECONDS_IN[unit] + shift
    elif (length := cells.clock_seconds(value)) is not None:
        seconds = length + shift
    elif not isinstance(value, str | date) or (moment := iso_moment(value)) is None:
        raise InputError.of(Doubt(f"{value!r:.40} is not a time, or a date such as 2027-01-06 06:00", place))
    elif origin is None:
        raise InputError.of(Doubt("a date needs the plan's start", place, wants=("start",)))
    else:
        seconds = _seconds_between(origin, moment)
    if (unit := instance.unit or unit) is None:
        raise InputError.of(Doubt("a time on the clock needs the unit of the times", place, wants=("unit",)))
    scale, per_unit = ticks_of(instance).scale, SECONDS_IN[unit]
    nearest = scale.value(round(seconds / per_unit / scale.tick))
    return nearest if abs(nearest * per_unit - seconds) < _DATE_SECONDS else round(seconds, 3) / per_unit


def _seconds_between(origin: datetime, moment: datetime) -> float:
    return (on_wall_clock(moment, origin) - origin.replace(tzinfo=None)).total_seconds()


def kept_routes(previous: Previous, instance: Instance) -> dict[str, tuple[str, ...]]:
    """The previous routes that their jobs may still take."""
    layout, number = ticks_of(instance).layout, {name: k for k, name in enumerate(instance.machines)}
    return {
        name: route
        for job, name in enumerate(instance.jobs)
        if (route := previous.routes.get(name))
        and any(
            len(steps) == len(route)
            and all(number.get(one) in step for one, step in zip(route, steps, strict=True))
            for steps in layout.choices(job)
        )
    }


def _misfit(previous: Previous, instance: Instance) -> str | None:
    used = dict.fromkeys(machine for route in previous.routes.values() for machine in route)
    if unknown := [machine for machine in used if machine not in instance.machines]:
        return f"it has the machines {brief(unknown)}, and this plan has {brief(instance.machines)}"
    common = [job for job in instance.jobs if job in previous.operations]
    if not common:
        jobs = brief(previous.sequence[:3]), brief(instance.jobs[:3])
        return "it has no job in common with this plan. It begins with {}, and this plan with {}".format(
            *jobs
        )
    # An order that names its machine may well name a new one.
    if not instance.assigned and not kept_routes(previous, instance):
        route = brief(previous.routes[common[0]])
        return f"no job can take its old machines, such as {route}; this plan has {brief(instance.machines)}"
    return None
