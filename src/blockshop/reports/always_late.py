"""The jobs that no plan gets done on time."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.inside import costs_of, indices_of, ticks_of
from blockshop.model.placing import empty_plant
from blockshop.model.quickest import least_finish
from blockshop.model.schedule import Schedule


def always_late(schedule: Schedule, late: Sequence[int]) -> list[int]:
    """Of the places of late jobs, those whose job is sure to be late in every plan that keeps the pins.

    Going first is not always a job's best place: a changeover by way of another job can be shorter than the
    direct one. So a job must also be late after the quickest job and changeover that each machine could have.
    """
    ticks, costs, order = ticks_of(schedule.instance), costs_of(schedule.instance), indices_of(schedule)
    factor, plant = int(ticks.scale.tick / costs.due_scale.tick), empty_plant(ticks)
    # The times of the pinned jobs are settled up to the first that has a choice of routes.
    settled = list(takewhile(bool, map(ticks.layout.only_route, ticks.pinned)))
    if ticks.underway and len(settled) < len(ticks.pinned):
        return [place for place in late if place < len(settled)]
    for job, route in zip(ticks.pinned, settled, strict=False):
        plant.place(job, route or ())
    free, setups, _ = zip(*map(plant.ready_for, range(len(ticks.available))), strict=True)
    first_setups, rest = np.column_stack(setups), np.array(order[len(settled) :], np.int64)

    def is_late(job: int, work_before: Ints) -> bool:
        ready = {k: ticks.hours((k,)).work(free[k], work)[1] for k, work in enumerate(work_before.tolist())}
        release, due = ticks.release.item(job), costs.due[job]
        finish = min(least_finish(ticks, job, line, ready, release) for line in ticks.layout.choices(job))
        return due is not None and finish * factor > due

    def is_always_late(job: int) -> bool:
        direct, others = first_setups[ticks.family[job]], rest[rest != job]
        if not is_late(job, direct):
            return False
        if not len(others) or is_late(job, 0 * direct):
            return True
        detours = ticks.processing[others]
        if ticks.setups is not None:
            detours = detours + ticks.setups[ticks.family[others], ticks.family[job]]
        if ticks.layout.in_series:  # A job ahead is ahead on every machine.
            return is_late(job, detours.min(axis=0))
        return is_late(job, np.where(ticks.layout.able[others], detours, direct).min(axis=0).clip(max=direct))

    return [place for place in late if place < len(settled) or is_always_late(order[place])]
