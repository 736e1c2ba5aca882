"""What would bring one job's finish forward. Each is tried with all else in the plan left as it is."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from math import inf
from typing import Any

import numpy as np

from blockshop.model.calendar import HORIZON_SECONDS, open_seconds
from blockshop.model.errors import InputError
from blockshop.model.inside import chain_of, indices_of, operations_of, ticks_of
from blockshop.model.schedule import Schedule, evaluate, within_horizon
from blockshop.model.shifts import Period
from blockshop.model.units import SECONDS_IN
from blockshop.replan.answers import Remedy

#: Of each kind, so many are tried: the likeliest first.
_TRIED = 4
_SHIFT = timedelta(hours=8)

#: A changed schedule, and the fields of its `Remedy` that say what was changed.
_Trial = tuple[Schedule, dict[str, Any]]


def remedies(schedule: Schedule, job: str) -> tuple[Remedy, ...]:
    """The best of each kind that applies, by falling gain. One with a forbidden changeover comes last."""
    place = schedule.sequence.index(job)
    was_late = {job, *(other for other, time in schedule.lateness.items() if time > 0)}

    def finish(plan: Schedule) -> float:
        return ticks_of(plan.instance).scale.value(operations_of(plan).finish[plan.sequence.index(job)])

    def remedy(kind: Any, tried: Schedule, fields: dict[str, Any]) -> Remedy:
        late = tuple(other for other, time in tried.lateness.items() if time > 0 and other not in was_late)
        return Remedy(kind, finish(tried), round(finish(schedule) - finish(tried), 9), late, tried, **fields)

    def rank(one: Remedy) -> tuple[int, float, int]:
        return len(one.schedule.forbidden), one.finish, len(one.newly_late)

    kinds = {"first": _going_first, "route": _other_routes, "shift": _extra_shifts, "buffer": _buffer_places}
    tried = ([remedy(kind, *trial) for trial in trials(schedule, place)] for kind, trials in kinds.items())
    return tuple(sorted((min(found, key=rank) for found in tried if found), key=rank))


def _going_first(schedule: Schedule, place: int) -> Iterator[_Trial]:
    """After the pinned jobs, on its route or on the one that is then the quickest."""
    line, order = schedule.instance, list(schedule.sequence)
    if place > len(line.pinned):
        order.insert(len(line.pinned), job := order.pop(place))
        with suppress(InputError):
            yield evaluate(line, order, schedule.routes), {}
            if not ticks_of(line).layout.in_series:
                yield evaluate(line, order, {**schedule.routes, job: ()}), {}


def _other_routes(schedule: Schedule, place: int) -> Iterator[_Trial]:
    """By way of each machine that the job could take and does not; at most one trial for each route."""
    line, job, routes = schedule.instance, schedule.sequence[place], schedule.routes
    able = ticks_of(line).layout.able[indices_of(schedule)[place]]
    seen = set(routes[job])
    for machine in (machine for machine, can in zip(line.machines, able, strict=True) if can):
        if machine not in seen:
            with suppress(InputError):
                tried = evaluate(line, schedule.sequence, {**routes, job: [machine]})
                seen.update(tried.routes[job])
                yield tried, {}


def _extra_shifts(schedule: Schedule, place: int) -> Iterator[_Trial]:
    """One that begins where the chain meets the end of a shift: at the last such stops and the longest."""
    line, table = schedule.instance, operations_of(schedule)
    if not line.shifts or line.start is None:
        return
    start = line.start.replace(tzinfo=None)
    hours = dict(zip(line.machines, open_seconds(line.machines, line.shifts, (), start), strict=True))
    # A first shift would take away all the other hours of a machine that never stops.
    on_shifts = tuple(name for name, edges in hours.items() if edges.tolist() != [0, HORIZON_SECONDS])
    ticks = ticks_of(line)
    per_tick, now = (
        ticks.scale.tick * SECONDS_IN[line.unit or ""],
        ticks.underway.now if ticks.underway else 0,
    )
    stops: dict[int, int] = {}
    for span in chain_of(schedule, place):
        begins, ends = int(max(span.begins, now) * per_tick), int(span.ends * per_tick)
        edges = np.concatenate([[0], hours[line.machines[table.machine[span.operation]]], [HORIZON_SECONDS]])
        closes, opens = edges[:-1:2].clip(begins), edges[1::2]
        met = (closes < opens) & (closes < ends)
        stops |= zip(closes[met].tolist(), opens[met].tolist(), strict=True)
    by_length = sorted(stops, key=lambda begins: (stops[begins] - begins, begins))
    for begins in sorted({*sorted(stops)[-_TRIED // 2 :], *by_length[-_TRIED // 2 :]}, reverse=True):
        first, last = (start + timedelta(seconds=time) for time in (begins, stops[begins]))
        shift = Period(first, min(last, first + _SHIFT), on_shifts)
        yield from _on(schedule, {"shifts": [*line.shifts, shift]}, shift=shift)


def _buffer_places(schedule: Schedule, place: int) -> Iterator[_Trial]:
    """After the machines that were blocked longest, up to this job."""
    line, table = schedule.instance, operations_of(schedule)
    counts = (table.place <= place) & ~table.held
    blocked = np.bincount(table.machine[counts], (table.departure - table.end)[counts], line.num_machines)
    candidates = [k for k, size in enumerate(line.buffers) if blocked[k] and size < inf]
    for k in sorted(candidates, key=lambda k: -blocked[k])[: 2 * _TRIED]:
        buffers = [size + (at == k) for at, size in enumerate(line.buffers)]
        yield from _on(schedule, {"buffers": buffers}, machine=line.machines[k], places=int(buffers[k]))


def _on(schedule: Schedule, changes: dict[str, Any], **fields: Any) -> Iterator[_Trial]:
    """The same plan on a changed line; nothing if the line cannot be so changed."""
    with suppress(InputError):
        line = schedule.instance.replace(**changes)
        tried = Schedule(line, indices_of(schedule), tuple(operations_of(schedule).routes))
        yield within_horizon(tried), fields
