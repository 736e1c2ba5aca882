"""What a method is handed: the line in the kernels' form, the budget, and the best order and bound so far."""

from collections.abc import Sequence
from copy import copy
from math import inf

import numpy as np

from blockshop import _core
from blockshop.model.arrays import Times
from blockshop.model.inside import ticks_of, timetable_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.solvers.options import Options

#: Every buffer place is a stage. Past this many, a step costs more than exact buffers are worth.
_MOST_STAGES = 320
#: Up to this many jobs a proof is in reach, so buffers stay exact whatever they cost.
_ALWAYS_EXACT = 24


class Task:
    """One solve. A method takes a task, and returns the status that holds unless its bound meets its order.

    It runs in a thread of its own. `_core.Stopped` and `MemoryError` end it with the limit's status.
    `line` and `best` speak of the jobs that are not pinned, numbered by their place in `jobs`, and in ticks.
    """

    def __init__(
        self,
        instance: Instance,
        options: Options,
        budget: _core.Budget,
        buffers: Sequence[float] | None = None,
    ) -> None:
        self.instance, self.options, self.budget = instance, options, budget
        pinned = ticks_of(instance).pinned
        # The line cannot be empty, so a plan that is pinned throughout keeps its last job free.
        self._front = pinned[: instance.num_jobs - 1]
        self.jobs = sorted(set(range(instance.num_jobs)) - set(self._front))
        true = true_buffers(instance)
        most = affordable_places(instance)
        modelled = [size if size <= most else inf for size in true] if buffers is None else list(buffers)
        #: False where large buffers count as unlimited: bounds then hold, but an order may take longer.
        self.faithful = modelled == true
        self.buffers = modelled
        self.line = _line(instance, modelled, self.jobs, self._front)
        self.best = _core.Incumbent(self.line)
        self.has_start = False
        #: On a line that is not faithful, orders that may be better on the instance than `best` is.
        self.rivals = [] if self.faithful else [self.best.order]

    def within(self, budget: _core.Budget, options: Options) -> "Task":
        """The same line and incumbent, under other limits."""
        part = copy(self)
        part.budget, part.options = budget, options
        return part

    def start_from(self, order: Sequence[int]) -> None:
        """Takes an order of all the instance's jobs, which the result will be no worse than."""
        self.has_start = True
        self.best.offer(self.line_order(order), also_equal=True)
        if not self.faithful:
            self.rivals.append(self.line_order(order))

    def finish(self) -> Schedule:
        """The best schedule, built again in Python, and refused if the kernels saw another makespan."""
        schedule = self.schedule(self.best.order)
        makespan = timetable_of(schedule).departure[-1, -1]
        if makespan < self.best.makespan or (self.faithful and makespan != self.best.makespan):
            raise RuntimeError(f"the kernels gave {self.best.makespan} ticks for a schedule of {makespan}")
        return min([schedule, *map(self.schedule, self.rivals)], key=lambda rival: rival.makespan)

    def schedule(self, order: Sequence[int]) -> Schedule:
        """The schedule, on the instance itself, of an order of the line's jobs."""
        return Schedule(self.instance, (*self._front, *(self.jobs[job] for job in order)))

    def mean_times(self) -> Times:
        """Each job's processing time, averaged over the line's stages."""
        means: Times = ticks_of(self.instance).processing[self.jobs].sum(axis=1) / self.line.m
        return means

    def line_order(self, order: Sequence[int]) -> list[int]:
        """An order of all the instance's jobs as an order of the line's."""
        place = {job: at for at, job in enumerate(self.jobs)}
        return [place[job] for job in order[len(self._front) :]]


def true_buffers(instance: Instance) -> list[float]:
    """The buffer sizes, with those that can never fill as unlimited."""
    # Even the last of n jobs finds a place among n. With n - 1 it may wait, but it delays no one.
    return [inf if size and size >= instance.num_jobs - 1 else size for size in instance.buffers]


def affordable_places(instance: Instance) -> float:
    """The largest buffer that is modelled place by place."""
    finite = [int(size) for size in true_buffers(instance) if size < inf]
    room = _MOST_STAGES - instance.num_machines
    if sum(finite) <= room or instance.num_jobs <= _ALWAYS_EXACT:
        return inf
    return max(most for most in range(room + 1) if sum(min(size, most) for size in finite) <= room)


def _line(
    instance: Instance, buffers: Sequence[float], jobs: Sequence[int], front: Sequence[int]
) -> _core.Line:
    ticks = ticks_of(instance)
    stages: list[tuple[int, bool]] = []
    for at, size in enumerate([*buffers, inf]):
        stages += [(at, False)] if size == inf else [(at, True)] + [(-1, True)] * int(size)
    machine, blocks = np.array(stages, np.int64).T.copy()
    real = machine >= 0

    def per_stage(table: np.ndarray) -> np.ndarray:
        return table if real.all() else np.ascontiguousarray(table[:, machine] * real)

    chosen = np.array(jobs, np.int64)
    family = ticks.family[chosen]
    if not front:
        first = per_stage(ticks.first[family] + ticks.available)
    else:
        left = np.array(_line(instance, buffers, front, ()).departures(range(len(front))), np.int64)
        first = np.tile(left, (len(jobs), 1))
        if ticks.setups is not None:
            first += per_stage(ticks.setups[ticks.family[front[-1]], family])
    setups = np.zeros((0, 0, 0), np.int64) if ticks.setups is None else ticks.setups
    processing = per_stage(ticks.processing[chosen])
    return _core.Line(processing, first, ticks.release[chosen], family, machine, blocks, setups)
