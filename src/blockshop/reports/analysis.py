"""Where a schedule's time goes, and what its operations wait for. All in ticks, and by operation."""

import math
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.chain import Cause
from blockshop.model.inside import chain_of, indices_of, operations_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.timetable import Wait
from blockshop.reports.closed_time import closed_periods, time_within

#: More lanes than this would take the chart's height from the machines.
_LATE_LANES = 8


class Stretches(NamedTuple):
    """Some operations, each with a stretch of time."""

    operation: Ints
    begin: Ints
    end: Ints


class Step(NamedTuple):
    """A stretch of the critical path."""

    kind: Cause
    place: int
    machine: int
    start: int
    end: int


def critical_path(schedule: Schedule) -> list[Step]:
    """An unbroken chain from time 0 to the makespan, in which each step waits for the one before."""
    table = operations_of(schedule)
    return [
        Step(cause, int(table.place[at]), int(table.machine[at]), begins, ends)
        for cause, at, begins, ends in chain_of(schedule)
    ]


def on_machine(schedule: Schedule) -> list[Ints]:
    """Each machine's operations, in order."""
    machine = operations_of(schedule).machine
    counts = np.bincount(machine, minlength=schedule.instance.num_machines)
    return np.split(np.argsort(machine, kind="stable"), counts.cumsum()[:-1])


def spans(schedule: Schedule) -> dict[str, tuple[Ints, Ints]]:
    """When each state but idle begins and ends. After its end a job is blocked, or held by a link."""
    table = operations_of(schedule)
    found = {
        "setup": (table.setup_start, table.setup_end),
        "processing": (table.start, table.end),
        "blocked": (table.end, np.where(table.held, table.end, table.departure)),
    }
    if table.held.any():
        found["held"] = table.end, np.where(table.held, table.departure, table.end)
    return found


def time_split(schedule: Schedule) -> dict[str, Ints]:
    """Each machine's time from 0 to the makespan, in each state.

    Closed time counts as closed, whatever the machine holds meanwhile.
    """
    whole, machines = int(operations_of(schedule).finish.max()), on_machine(schedule)
    split = {}
    for state in spans(schedule):
        lengths = worked(schedule, state)
        split[state] = np.array([lengths[own].sum() for own in machines])
    closed = np.array([np.diff(periods).sum() for periods in closed_periods(schedule)])
    split["idle"] = whole - closed - sum(split.values())
    return split | {"closed": closed} if ticks_of(schedule.instance).calendars else split


def worked(schedule: Schedule, state: str) -> Ints:
    """The open time that each operation spends in this state."""
    begin, end = spans(schedule)[state]
    lengths: Ints = end - begin
    for own, closed in zip(on_machine(schedule), closed_periods(schedule), strict=True):
        lengths[own] -= time_within(closed, begin[own], end[own])
    return lengths


def paused(schedule: Schedule) -> Ints:
    """How long each operation's setup and processing stand still for closed time."""
    table = operations_of(schedule)
    whole = table.setup_end - table.setup_start + table.end - table.start
    return whole - worked(schedule, "setup") - worked(schedule, "processing")


def waits(schedule: Schedule) -> dict[str, Stretches]:
    """Where a machine is ready but may not start: for the job's release, or to keep a longest wait."""
    table = operations_of(schedule)
    early, put_off = (np.flatnonzero(table.waited_for == wait) for wait in (Wait.RELEASE, Wait.PUT_OFF))
    return {
        "release": Stretches(early, table.setup_end[early], table.earliest[early]),
        "put-off": Stretches(put_off, table.earliest[put_off], table.start[put_off]),
    }


def transports(schedule: Schedule) -> Stretches:
    """The operations after which a job is under way for some time. The next operation is where it goes."""
    table = operations_of(schedule)
    at = np.flatnonzero(table.transport)
    return Stretches(at, table.start[at + 1] - table.transport[at], table.start[at + 1])


class LateJob(NamedTuple):
    """`lane` is its line under the chart. Times are in the unit, as a due date may lie between ticks."""

    place: int
    due: float
    finish: float
    lane: int | None


def late_jobs(schedule: Schedule) -> list[LateJob]:
    """The late jobs in order. They have lanes only if that keeps all their lines apart."""
    instance, lateness = schedule.instance, schedule.lateness
    finishes = ticks_of(instance).scale.values(operations_of(schedule).finish).tolist()
    late = [
        LateJob(place, date, finishes[place], None)
        for place, job in enumerate(indices_of(schedule))
        if instance.due and (date := instance.due[job]) is not None and lateness[instance.jobs[job]] > 0
    ]
    taken_until, laned = [-math.inf] * _LATE_LANES, []
    for job in sorted(late, key=lambda job: job.due):
        lane = next((lane for lane, until in enumerate(taken_until) if until < job.due), None)
        if lane is None:
            return late
        taken_until[lane] = job.finish
        laned.append(job._replace(lane=lane))
    return sorted(laned)


def typed_schedule(instance: Instance) -> Schedule:
    """The schedule of the jobs as the input lists them, with the pinned ones moved to the front."""
    pinned = ticks_of(instance).pinned
    return Schedule(instance, pinned + tuple(sorted(set(range(instance.num_jobs)) - set(pinned))))
