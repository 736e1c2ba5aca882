"""The jobs that no order gets done on time."""

from collections.abc import Sequence

import numpy as np

from blockshop.model.inside import costs_of, indices_of, ticks_of, timetable_of
from blockshop.model.schedule import Schedule
from blockshop.model.ticks import Ticks


def always_late(schedule: Schedule, late: Sequence[int]) -> list[int]:
    """Of the places of late jobs, those whose job is sure to be late in every order that keeps the pins.

    Going first is not always a job's best place: a changeover by way of another job can be shorter than the
    direct one. So a job must also be late after the quickest job and changeover that each machine could have.
    """
    ticks, costs, order = ticks_of(schedule.instance), costs_of(schedule.instance), indices_of(schedule)
    pins, factor = len(ticks.pinned), int(ticks.scale.tick / costs.due_scale.tick)
    free = (timetable_of(schedule).departure[pins - 1] if pins else ticks.available).tolist()
    unpinned = np.array(order[pins:], np.int64)

    def is_late(job: int, work_before: Sequence[int]) -> bool:
        due = costs.due[job]
        return due is not None and _finish(ticks, job, free, work_before) * factor > due

    def is_always_late(job: int) -> bool:
        family = ticks.family[job]
        if is_late(job, [0] * len(free)):
            return True
        setups_to = np.zeros_like(ticks.first) if ticks.setups is None else ticks.setups[:, family]
        direct = setups_to[ticks.family[order[pins - 1]]] if pins else ticks.first[family]
        if not is_late(job, direct.tolist()):
            return False
        others = unpinned[unpinned != job]
        detours = ticks.processing[others] + setups_to[ticks.family[others]]
        return not len(others) or is_late(job, detours.min(axis=0).tolist())

    return [place for place in late if place < pins or is_always_late(order[place])]


def _finish(ticks: Ticks, job: int, free: Sequence[int], work_before: Sequence[int]) -> int:
    """When the job ends at the earliest, if each machine has this much to do before it."""
    time = int(ticks.release[job])
    for k, length in enumerate(ticks.processing[job].tolist()):
        if calendar := ticks.calendars and ticks.calendars[k]:
            ready = calendar.work(free[k], work_before[k])[1]
            time = calendar.work(max(time, ready), length, k in ticks.unbroken)[1]
        else:
            time = max(time, free[k] + work_before[k]) + length
    return time
