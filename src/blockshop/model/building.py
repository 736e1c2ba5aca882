"""From the arguments of an instance to its attributes: checked, in one spelling, and in ticks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from numbers import Integral
from types import SimpleNamespace
from typing import Any

import numpy as np

from blockshop.model import labels, layout, line_details, links
from blockshop.model.arrays import Flags, Times, depth, frozen, is_list, times
from blockshop.model.calendar import open_seconds
from blockshop.model.errors import Doubt, InputError
from blockshop.model.feasibility import check_plant
from blockshop.model.limits import check_size
from blockshop.model.line_details import indices
from blockshop.model.objective import Objective
from blockshop.model.shifts import closures_of, shifts_of
from blockshop.model.ticks import Ticks, scale_for, setup_tables, whole, with_calendars
from blockshop.model.underway import Begun, Underway, times_of, with_times
from blockshop.model.units import SECONDS_IN, unit_name, whole_numbers


def is_count(lines: object) -> bool:
    return isinstance(lines, Integral) and not isinstance(lines, bool)


def attributes(arguments: dict[str, Any], underway: Underway[str, float] | None) -> dict[str, Any]:
    given, made = SimpleNamespace(**arguments), SimpleNamespace(_underway=underway)
    _name_things(given, made)
    family = _families(given, made)
    _rules(given, made)
    _job_columns(given, made)
    made._ticks = _ticks(given, made, family)
    if underway:
        made._ticks = _with_underway(made._ticks, made)
    check_plant(made._ticks, made.jobs, made.machines, made.unit)
    return vars(made)


def _name_things(given: SimpleNamespace, made: SimpleNamespace) -> None:
    processing = given.processing
    if not is_list(processing) or (len(processing) and not is_list(processing[0])):
        raise InputError("processing: expected a list of rows, one per job, each with a time per machine")
    n, m = len(processing), len(processing[0]) if len(processing) else 0
    check_size(n, m)
    if given.start is not None and given.unit is None:
        raise InputError.of(
            Doubt("start: a start date needs the unit of the times, such as minutes", wants=("unit",))
        )
    made.jobs = line_details.names(range(1, n + 1) if given.jobs is None else given.jobs, "jobs", n, "job")
    machines = [f"M{k + 1}" for k in range(m)] if given.machines is None else given.machines
    made.machines = line_details.names(machines, "machines", m, "machine")
    made.start = None if given.start is None else line_details.start_time(given.start)
    made.unit = None if given.unit is None else unit_name(given.unit)
    made.name, made.notes, made.warnings = str(given.name), tuple(given.notes), tuple(given.warnings)
    made.objective = None if given.objective is None else str(Objective.parse(given.objective))


def _families(given: SimpleNamespace, made: SimpleNamespace) -> list[int]:
    """Each job's row in the setup tables."""
    made.families = made.family_names = None
    if given.families is None:
        if given.family_names is not None:
            raise InputError("family_names: given without families, which says each job's family")
        return list(range(len(made.jobs)))
    setups = given.setups
    side = len(setups[0] if depth(setups) == 3 else setups) if depth(setups) >= 2 else 0
    made.family_names, family = line_details.families_of(
        given.families, given.family_names, len(made.jobs), side
    )
    made.families = tuple(made.family_names[row] for row in family)
    return family


def _rows(made: SimpleNamespace) -> tuple[tuple[str, ...], str]:
    """The names of the rows of the setup tables, and what they are."""
    return (made.family_names, "family") if made.families else (made.jobs, "job")


def _rules(given: SimpleNamespace, made: SimpleNamespace) -> None:
    jobs, machines, (rows, kind) = made.jobs, made.machines, _rows(made)
    m = len(machines)
    made.forbidden = line_details.forbidden_changeovers(given.forbidden, rows, kind, machines)
    check_size(len(jobs), m, len(rows) if given.setups is not None or made.forbidden else 0)
    initial = given.initial
    initial = line_details.one_each(initial, "initial", m, "machine") if is_list(initial) else [initial] * m
    made.initial = tuple(
        None if name is None else rows[indices([name], rows, "initial", kind)[0]] for name in initial
    )
    made.pinned = tuple(jobs[at] for at in indices(given.pinned, jobs, "pinned", "job", distinct=True))
    made.shifts = shifts_of(given.shifts, machines, made.start)
    made.closed = closures_of(given.closed, machines, made.start)
    unbroken = indices(() if given.unbroken is None else given.unbroken, machines, "unbroken", "machine")
    made.unbroken = tuple(machines[at] for at in sorted(set(unbroken)))
    made.stages = layout.stages_of(given.stages, machines)
    made.lines = layout.lines_of(given.lines, machines)
    made.assigned = layout.assigned_of(given.assigned, jobs, (*machines, *(made.lines or ())))
    made.links = links.links_of(given.links, machines, rows, kind)
    last_leads_on = made.stages is not None and machines[-1] not in made.stages[-1]
    made.buffers = line_details.buffer_sizes(given.buffers, m, last_leads_on)


def _job_columns(given: SimpleNamespace, made: SimpleNamespace) -> None:
    jobs, n = made.jobs, len(made.jobs)
    made.due = labels.optional_numbers(given.due, "due", n, signed=True)
    weights = given.weights
    made.weights = None if weights is None else tuple(times(weights, "weights", (n,), ("job",)).tolist())
    made.products = labels.products_of(given.products, n)
    made.quantities = labels.optional_numbers(given.quantities, "quantities", n)
    made.job_notes = labels.job_notes_of(given.job_notes, n)
    days = indices(() if given.due_days is None else given.due_days, jobs, "due_days", "job")
    made.due_days = tuple(jobs[at] for at in sorted(set(days)) if made.due and made.due[at] is not None)


def _ticks(given: SimpleNamespace, made: SimpleNamespace, family: list[int]) -> Ticks:
    jobs, machines, (rows, kind) = made.jobs, made.machines, _rows(made)
    n, m = len(jobs), len(machines)
    processing, made._has_time = _processing(given.processing, n, m)
    tables = {
        "processing": processing,
        "setups": _per_machine(given.setups, "setups", m, (len(rows),) * 2, (f"from-{kind}", f"to-{kind}")),
        "first": _per_machine(given.first_setups, "first_setups", m, (len(rows),), (kind,)),
        "release": times([0] * n if given.release is None else given.release, "release", (n,), ("job",)),
        "available": times(
            [0] * m if given.available is None else given.available, "available", (m,), ("machine",)
        ),
        "links": links.link_times(made.links),
    }
    # A third of an hour must not make a job late. Other plans keep the tick that their stored files have.
    has_calendar = bool(made.shifts or made.closed)
    to_the_second = has_calendar or made.objective or made.weights
    seconds = SECONDS_IN[made.unit] if made.unit and to_the_second else None
    scale = scale_for(tables, seconds, has_calendar)
    first = None if tables["first"] is None else scale.values(scale.ticks(tables["first"]))
    made._first_setups = None if first is None else np.broadcast_to(first, (len(rows), m))

    plant = layout.layout_of(made._has_time, jobs, machines, made.stages, made.lines, made.assigned)
    leads_on = plant.stage < plant.stage.max()
    initial = tuple(None if name is None else rows.index(name) for name in made.initial)
    ticks = Ticks(
        scale,
        whole(processing, scale, n, m),
        frozen(np.array(family, np.int64)),
        *setup_tables(tables, scale, len(rows), kind == "job", initial),
        release=whole(tables["release"], scale, n),
        available=whole(tables["available"], scale, m),
        pinned=tuple(indices(made.pinned, jobs, "pinned", "job")),
        layout=plant,
        buffers=tuple(made.buffers[k] if leads_on[k] else inf for k in range(m)),
        initial=initial,
        links=links.link_tables(made.links, machines, rows, leads_on, scale),
        forbidden=line_details.forbidden_rows(made.forbidden, rows, machines),
        unbroken=frozenset(map(machines.index, made.unbroken)),
    )
    if seconds and has_calendar:
        ticks = with_calendars(ticks, open_seconds(machines, made.shifts, made.closed, made.start), seconds)
    return ticks


def _processing(given: Any, n: int, m: int) -> tuple[Times, Flags]:
    """The times, with 0 for each blank; and where they are not blank."""
    has_time = np.ones((n, m), bool)
    if np.ma.isMaskedArray(given):
        has_time, given = ~np.ma.getmaskarray(given), given.filled(0)
    elif not isinstance(given, np.ndarray) or given.dtype == object:
        given = list(given)
        for job, row in enumerate(given):
            if is_list(row) and len(row) == m and not (isinstance(row, np.ndarray) and row.dtype != object):
                has_time[job] = [time is not None for time in row]
                given[job] = row if has_time[job].all() else [0 if time is None else time for time in row]
    return times(given, "processing", (n, m), ("job", "machine")), has_time


def _with_underway(ticks: Ticks, made: SimpleNamespace) -> Ticks:
    """The tick may have to be finer for it. The grain stays, and with it the times of the plan."""
    given = np.array(times_of(made._underway))
    own, _ = whole_numbers(given, SECONDS_IN.get(made.unit))
    ticks = ticks.finer(ticks.scale.dividing(own.tick)) if given.any() else ticks
    now, operations, products = with_times(
        made._underway, lambda time: round(Fraction(time) / ticks.scale.tick)
    )
    pinned, (rows, kind) = set(made.pinned), _rows(made)
    for begun in operations:
        if begun.start is not None and begun.job not in pinned:
            raise InputError(
                f"pinned: job {begun.job!r} has started on {begun.machine!r}, so it stays pinned"
            )

    def pairs(named: Sequence[Any], *kinds: tuple[Sequence[str], str]) -> Iterator[tuple[int, ...]]:
        columns = (
            indices([row[at] for row in named], known, "progress", what)
            for at, (known, what) in enumerate(kinds)
        )
        return zip(*columns, strict=True)

    places = pairs(operations, (made.jobs, "job"), (made.machines, "machine"))
    underway: Underway[int, int] = Underway(
        now,
        tuple(Begun._make((*place, *begun[2:])) for place, begun in zip(places, operations, strict=True)),
        tuple((k, family) for k, family in pairs(products, (made.machines, "machine"), (rows, kind))),
    )
    return replace(ticks, underway=underway)


def _per_machine(
    value: Any, name: str, m: int, shape: tuple[int, ...], axes: tuple[str, ...]
) -> Times | None:
    """A table given per machine or once for all, with the machine as its last axis (of length 1 if once)."""
    if value is None:
        return None
    if depth(value) == len(shape):
        return times(value, name, shape, axes)[..., np.newaxis]
    return np.moveaxis(times(value, name, (m, *shape), ("machine", *axes)), 0, -1)
