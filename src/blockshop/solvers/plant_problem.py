"""A plant with links and routes, for the kernels that know the general step."""

from math import inf
from typing import NamedTuple

import numpy as np

from blockshop._core.plant import Plant
from blockshop.model.arrays import Ints
from blockshop.model.calendar import Calendar
from blockshop.model.instance import Instance
from blockshop.model.links import ANY_WAIT
from blockshop.solvers.goal import Changeovers
from blockshop.solvers.options import Options
from blockshop.solvers.problem import Problem
from blockshop.solvers.stages import kernel_calendar

#: In the kernels' arrays: a job that cannot run on a machine, and a buffer without a limit.
CANNOT_RUN = NO_LIMIT = -1


class PlantArrays(NamedTuple):
    """The arguments of the kernels' `Plant`, as cpp/plant/plant.hpp describes them."""

    processing: Ints
    family: Ints
    release: Ints
    stage: Ints
    lines: Ints
    buffers: Ints
    setups: Ints
    forbidden: Ints
    links: Ints
    free: Ints
    first: Ints
    not_first: Ints
    gone: list[list[int]]
    least_makespan: int
    counts_setups: bool
    pinned: int
    grain: int


class PlantProblem(Problem):
    def __init__(self, instance: Instance, options: Options) -> None:
        super().__init__(instance, options)
        ticks = self.ticks
        self.calendars: tuple[Calendar | None, ...] = ticks.calendars
        self.unbroken = ticks.unbroken
        self.arrays = self._arrays()
        calendars = tuple(kernel_calendar(one, k in ticks.unbroken) for k, one in enumerate(ticks.calendars))
        objective = self._objective(Changeovers(), Changeovers())
        self.plant = Plant(**self.arrays._asdict(), calendars=calendars, objective=objective)

    def _arrays(self) -> PlantArrays:
        ticks, start, jobs, layout = self.ticks, self.start, self.jobs, self.ticks.layout
        families, m = ticks.first.shape
        forbidden = np.zeros((families, families, m) if ticks.forbidden else 0, np.int64)
        for (source, to), machines in ticks.forbidden.items():
            forbidden[source, to, list(machines)] = 1
        links = (
            np.stack(ticks.links, axis=-1) if ticks.links else np.tile([0, ANY_WAIT, 0, 0], (families, m, 1))
        )
        # A buffer with a place for every job never fills.
        buffers = [NO_LIMIT if size == inf or size >= len(ticks.family) else size for size in ticks.buffers]
        return PlantArrays(
            processing=np.where(layout.able[jobs], ticks.processing[jobs], CANNOT_RUN),
            family=ticks.family[jobs],
            release=ticks.release[jobs],
            stage=layout.stage,
            lines=layout.lines.astype(np.int64),
            buffers=np.array(buffers, np.int64),
            setups=np.zeros((0, 0, m), np.int64) if ticks.setups is None else ticks.setups,
            forbidden=forbidden,
            links=links.astype(np.int64),
            free=start.free,
            first=start.first,
            not_first=start.barred,
            gone=[[] if size == NO_LIMIT else own for size, own in zip(buffers, start.gone, strict=True)],
            least_makespan=int(start.table.finish.max(initial=0)),
            counts_setups=self.counts_setups,
            pinned=len(ticks.pinned) - len(self.front),
            grain=ticks.grain,
        )
