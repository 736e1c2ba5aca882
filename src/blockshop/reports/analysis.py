"""Where a schedule's time goes, and which operations decide its makespan. All in ticks."""

from typing import Literal, NamedTuple

from blockshop.model.arrays import Ints
from blockshop.model.inside import indices_of, ticks_of, timetable_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule


class Step(NamedTuple):
    """A stretch of the critical path. `release` and `available` are waits from time 0."""

    kind: Literal["processing", "setup", "release", "available"]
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
    """Each machine's time from 0 to the makespan: setup, processing, blocked, and the rest as idle."""
    split = {state: (end - start).sum(axis=0) for state, (start, end) in spans(schedule).items()}
    return {**split, "idle": timetable_of(schedule).departure[-1, -1] - sum(split.values())}


def critical_path(schedule: Schedule) -> list[Step]:
    """An unbroken chain from time 0 to the makespan, in which each step waits for the one before.

    It walks back from the last departure, each time along a term that gave the maximum in the recurrence.
    Blocked time is never a step: a blocked job waits for work further down the line, which is.
    """
    table, buffers = timetable_of(schedule), schedule.instance.buffers
    place, machine = len(indices_of(schedule)) - 1, schedule.instance.num_machines - 1
    steps: list[Step] = []
    event = "departure"
    while True:
        at = place, machine
        if event == "departure":
            if table.departure[at] == table.end[at]:
                steps.append(Step("processing", *at, int(table.start[at]), int(table.end[at])))
                event = "start"
            elif buffers[machine] == 0:
                event, machine = "ready", machine + 1
            else:  # The buffer was full until the job at its head started on the next machine.
                event, place, machine = "start", place - int(buffers[machine]), machine + 1
        elif event == "start":
            if machine > 0 and table.start[at] == table.departure[place, machine - 1]:
                event, machine = "departure", machine - 1
            elif table.start[at] == table.setup_end[at]:
                event = "ready"
            else:
                steps.append(Step("release", *at, 0, int(table.start[at])))
                break
        else:
            steps.append(Step("setup", *at, int(table.setup_start[at]), int(table.setup_end[at])))
            if place == 0:
                steps.append(Step("available", *at, 0, int(table.setup_start[at])))
                break
            event, place = "departure", place - 1
    return [step for step in reversed(steps) if step.end > step.start]


def typed_schedule(instance: Instance) -> Schedule:
    """The schedule of the jobs as the input lists them, with the pinned ones moved to the front."""
    pinned = ticks_of(instance).pinned
    return Schedule(instance, pinned + tuple(sorted(set(range(instance.num_jobs)) - set(pinned))))
