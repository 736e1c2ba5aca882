"""Lines without links or routes whose bounds hold for a plant."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.solvers.options import Options
from blockshop.solvers.plant_problem import CANNOT_RUN, NO_LIMIT, PlantArrays
from blockshop.solvers.task import PlantTask, Task

T = TypeVar("T", bound=np.generic)

_NO_LINK = {"transport": 0, "longest_wait": None, "held_until": None, "together": False}


class Relaxation(NamedTuple):
    line: Task  # It has the plant's jobs, by the same numbers.
    #: Turns a bound on the line, in its ticks, into one on the plant's value.
    bound: Callable[[int], int]


def relaxation_of(task: PlantTask) -> Relaxation | None:
    ticks = ticks_of(task.instance)
    if ticks.layout.in_series and ticks.links is not None and "underway" not in task.rules:
        return _unlinked(task)
    machines = _separate_lines(task.problem.arrays)
    return _end_to_end(task, machines) if task.problem.by_makespan and machines is not None else None


def without_links(instance: Instance) -> Instance:
    """A line in series on which no job of any order finishes later.

    A longest wait and a held machine only delay. A job on its way holds no machine, so a transport becomes an
    unlimited buffer.
    """
    ticks = ticks_of(instance)
    assert ticks.links is not None
    moves = ticks.links.transport[ticks.family].max(axis=0)
    return instance.replace(
        processing=_as_steps(np.array(instance.processing), ticks.links.together[ticks.family]),
        buffers=[inf if moves[k] else size for k, size in enumerate(instance.buffers)],
        # The old rows stay, though they come to nothing, so that their times keep the tick as it is.
        links=[*instance.links, _NO_LINK],
    )


def _as_steps(processing: NDArray[T], together: Ints) -> NDArray[T]:
    """Of machines that run together, the first gets the step's time and the others none."""
    for k in reversed(range(processing.shape[-1] - 1)):
        joined = together[..., k] > 0
        processing[joined, k] = processing[joined, k : k + 2].max(axis=1)
        processing[joined, k + 1] = 0
    return processing


def _unlinked(task: PlantTask) -> Relaxation | None:
    line = without_links(task.instance)
    scales = [(ticks_of(one).scale, costs_of(one).due_scale) for one in (line, task.instance)]
    inner = Task(line, replace(task.options, gap=0.0), task.budget)
    if scales[0] != scales[1] or inner.jobs != task.jobs:
        return None
    return Relaxation(inner, lambda ticks: task.problem.from_ticks(ticks - 1) + 1)


def _separate_lines(arrays: PlantArrays) -> Ints | None:
    """`[line][stage]`, if each line has one machine of its own at each stage, and no job skips any."""
    machines = [np.flatnonzero(line) for line in arrays.lines]
    stages = np.unique(arrays.stage)
    if arrays.lines.sum(axis=0).max() > 1 or any(
        not np.array_equal(np.sort(arrays.stage[own]), stages) for own in machines
    ):
        return None
    table = np.array([own[np.argsort(arrays.stage[own])] for own in machines])
    able = arrays.processing[:, table] != CANNOT_RUN
    return table if (able.all(axis=2) == able.any(axis=2)).all() else None


def _end_to_end(task: PlantTask, machines: Ints) -> Relaxation | None:
    """One line, as good at each stage as the best of them, that makes one line's jobs after another's.

    It takes no longer than all the lines together and a changeover between each two. So its makespan, shared
    out, bounds theirs. Unlike the capacity of the stages, this sees blocking.
    """
    problem, arrays, count = task.problem, task.problem.arrays, len(machines)
    links = arrays.links[arrays.family][:, machines]
    times = arrays.processing[:, machines]
    able = times != CANNOT_RUN
    steps = np.where(able, _as_steps(times, links[..., 3]), times.max())
    buffers = np.where(
        links[..., 0].any(axis=0) | (arrays.buffers[machines] == NO_LIMIT), inf, arrays.buffers[machines]
    )
    setups = (
        np.stack([arrays.setups[..., stage].min(axis=2) for stage in machines.T])
        if arrays.setups.size
        else None
    )
    names = [str(family) for family in range(len(arrays.first))]
    try:
        line = Instance(
            steps.min(axis=1),
            setups,
            families=[names[family] for family in arrays.family],
            family_names=names,
            buffers=buffers.max(axis=0)[:-1].tolist(),
        )
    except InputError:  # In ticks, its times are too long.
        return None
    between = 0 if setups is None else (count - 1) * int(setups.max())
    tick, calendars = int(ticks_of(line).scale.tick), problem.calendars
    clock = calendars[0] if calendars and calendars[0] and all(map(calendars[0].same_as, calendars)) else None

    def bound(makespan: int) -> int:
        share = max(0, -((between - makespan * tick) // count))
        return share if clock is None else int(clock.wall_time(share))

    return Relaxation(Task(line, Options(work_limit=task.options.work_limit), task.budget), bound)
