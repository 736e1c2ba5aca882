"""The plant as the jobs that are still to be planned find it, once the pinned ones have gone."""

from dataclasses import dataclass

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.placing import empty_plant
from blockshop.model.ticks import Ticks
from blockshop.model.timetable import Timetable, placed


@dataclass(frozen=True, eq=False)
class Start:
    table: Timetable  # Of the jobs that have gone.
    free: Ints  # [machine]: when its next setup may begin
    first: Ints  # [family][machine]: that setup
    barred: Ints  # [family][machine]: 1 if that changeover is forbidden
    gone: list[list[int]]  # [machine]: when the last jobs set off from it, the earliest first

    @staticmethod
    def after(ticks: Ticks, front: tuple[int, ...]) -> "Start":
        plant = empty_plant(ticks)
        table = placed(plant, front, None)
        free, first, barred = zip(*map(plant.ready_for, range(len(ticks.available))), strict=True)
        return Start(table, np.array(free), np.column_stack(first), np.column_stack(barred), plant.gone)


def settled_jobs(ticks: Ticks) -> tuple[int, ...]:
    """The pinned jobs about which nothing is left to decide: up to the first that has a choice of routes."""
    started = (
        {one.job for one in ticks.underway.operations if one.start is not None} if ticks.underway else ()
    )
    begun = max((place for place, job in enumerate(ticks.pinned, 1) if job in started), default=0)
    for place, job in enumerate(ticks.pinned[begun:], begun):
        if ticks.layout.only_route(job) is None:
            return ticks.pinned[:place]
    return ticks.pinned
