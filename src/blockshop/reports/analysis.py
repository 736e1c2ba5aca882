"""Where a schedule's time goes, and which operations decide its makespan. All in ticks."""

import math
from typing import Literal, NamedTuple

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.inside import indices_of, ticks_of, timetable_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.reports.closed_time import open_time

Kind = Literal["processing", "setup", "opening", "release", "available"]
#: More lanes than this would take the chart's height from the machines.
_LATE_LANES = 8


class Step(NamedTuple):
    """A stretch of the critical path. Processing and setups include their pauses.

    `release` and `available` are waits from time 0. `opening` is a wait for the machine to open, or, if it is
    unbroken, to stay open for long enough.
    """

    kind: Kind
    place: int
    machine: int
    start: int
    end: int


def spans(schedule: Schedule) -> dict[str, tuple[Ints, Ints]]:
    """When each state but idle begins and ends, as `[place][machine]`."""
    table = timetable_of(schedule)
    return {
        "setup": (table.setup_start, table.setup_end),
        "processing": (table.start, table.end),
        "blocked": (table.end, table.departure),
    }


def time_split(schedule: Schedule) -> dict[str, Ints]:
    """Each machine's time from 0 to the makespan: setup, processing, blocked, idle and, if it can be, closed.

    Closed time counts as closed, whatever the machine holds meanwhile.
    """
    instance = schedule.instance
    whole = np.full(instance.num_machines, timetable_of(schedule).departure[-1, -1])
    is_open = open_time(instance, np.zeros_like(whole), whole)
    split = {state: open_time(instance, *span).sum(axis=0) for state, span in spans(schedule).items()}
    split["idle"] = is_open - sum(split.values())
    return split | {"closed": whole - is_open} if ticks_of(instance).calendars else split


def paused(schedule: Schedule) -> Ints:
    """How long each operation's setup and processing stand still for closed time, as `[place][machine]`."""
    working = [span for state, span in spans(schedule).items() if state != "blocked"]
    setup, processing = (end - begin - open_time(schedule.instance, begin, end) for begin, end in working)
    return setup + processing


def critical_path(schedule: Schedule) -> list[Step]:
    """An unbroken chain from time 0 to the makespan, in which each step waits for the one before.

    It walks back from the last departure, each time along a term that gave the maximum in the recurrence.
    Blocked time is never a step: a blocked job waits for work further down the line, which is.
    """
    table, ticks, order = timetable_of(schedule), ticks_of(schedule.instance), indices_of(schedule)
    place, machine = len(order) - 1, schedule.instance.num_machines - 1
    steps: list[Step] = []

    def back_to(time: int, kind: Kind) -> None:
        reached = steps[-1].start if steps else int(table.departure[-1, -1])
        if time < reached:
            steps.append(Step(kind, place, machine, int(time), reached))

    event = "end"
    while True:
        at = place, machine
        if event == "end":
            back_to(table.start[at], "processing")
        arrival = table.end[place, machine - 1] if machine else ticks.release[order[place]]
        back_to(max(arrival, table.setup_end[at]), "opening")
        if machine and arrival >= table.setup_end[at]:
            event, machine = "end", machine - 1
            continue
        if arrival > table.setup_end[at]:
            back_to(0, "release")
            break
        back_to(table.setup_start[at], "setup")
        free = table.departure[place - 1, machine] if place else ticks.available[machine]
        back_to(free, "opening")
        if place == 0:
            back_to(0, "available")
            break
        event, place = "end", place - 1
        if free > table.end[place, machine]:  # It left when the job a buffer's length ahead moved on.
            event, place, machine = "start", place - int(schedule.instance.buffers[machine]), machine + 1
    return steps[::-1]


class LateJob(NamedTuple):
    """`lane` is its line under the chart. Times are in the unit, as a due date may lie between ticks."""

    place: int
    due: float
    finish: float
    lane: int


def late_jobs(schedule: Schedule) -> list[LateJob]:
    """The late jobs in order. Each takes the first lane free from its due date on, else the next in turn."""
    due, lateness = schedule.instance.due, schedule.lateness
    late: list[LateJob] = []
    taken_until = [-math.inf] * _LATE_LANES
    finishes = schedule.departure[:, -1].tolist()
    for place, job in enumerate(indices_of(schedule)):
        if due and (date := due[job]) is not None and lateness[schedule.instance.jobs[job]] > 0:
            free = (lane for lane, until in enumerate(taken_until) if until < date)
            lane = next(free, taken_until.index(min(taken_until)))
            taken_until[lane] = finishes[place]
            late.append(LateJob(place, date, finishes[place], lane))
    return late


def typed_schedule(instance: Instance) -> Schedule:
    """The schedule of the jobs as the input lists them, with the pinned ones moved to the front."""
    pinned = ticks_of(instance).pinned
    return Schedule(instance, pinned + tuple(sorted(set(range(instance.num_jobs)) - set(pinned))))
