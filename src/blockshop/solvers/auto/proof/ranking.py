"""Which jobs a table of tails tracks first, and what it charges for the loose ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Times
from blockshop.solvers.task import Task

#: The prices that raise the root's bound most overshoot once many jobs are tracked, and the bounds that
#: count lie deep in the search. So they are pulled towards the jobs' own times. Too little of that costs
#: a third more work. Too much can cost five times as much, where few machines leave the setups a large part.
_MOST_PULL, _PULL_PER_TRACKED_SHARE = 0.4, 0.7
#: A machine is taken to decide the makespan with a chance that falls as this power of its idle time.
_IDLE_POWER = 3
#: Without buffers, in a job's importance: the weight of its odd way down the line, against that of its price.
_ODDNESS_WEIGHT = 0.6
#: With buffers, one job of each family has this lead in standard deviations. If all were loose, a table could
#: leave out the family's changeover.
_FAMILY_LEAD = 1


class Ranking(NamedTuple):
    """The arguments of `_core.Classes.renumbered`."""

    members: list[list[int]]
    turns: Sequence[int] = ()


def by_importance(task: Task, classes: list[list[int]], prices: Sequence[float]) -> Ranking:
    """The classes, numbered so that tables leave loose the jobs that matter least."""
    stages = task.problem.stages
    buffered = task.line.plain and not (stages.blocks[:-1].all() and (stages.machine >= 0).all())
    weight = _weights_on_bottlenecks(task) if buffered else _weights(task, prices)
    singles = sorted((jobs for jobs in classes if len(jobs) == 1), key=lambda jobs: -weight[jobs[0]])
    larger = [jobs for jobs in classes if len(jobs) > 1]
    if not buffered:
        # A loose class of twins can follow itself without end, and so without blocking. They all go first.
        return Ranking(singles + sorted(larger, key=lambda jobs: (len(jobs), weight[jobs[0]])))
    larger.sort(key=lambda jobs: weight[jobs[0]])
    turns = [sum(int(weight[one[0]] > weight[jobs[0]]) for one in singles) for jobs in reversed(larger)]
    return Ranking(singles + larger, turns)


def loose_prices(task: Task, prices: Sequence[float], tracked_share: float) -> list[float]:
    """From the prices that suit the root of the search, those for a table."""
    pull = min(_MOST_PULL, _PULL_PER_TRACKED_SHARE * tracked_share)
    own = _times(task) @ _criticality(task) if task.line.plain else task.mean_times()
    return list(((1 - pull) * np.array(prices) + pull * own).tolist())


def _weights(task: Task, prices: Sequence[float]) -> Times:
    """For the makespan the loose jobs are the cheap ones, whose way down the line is near the average job's.

    Without setups, this order saves over nine tenths of the search that a random one needs. For the jobs'
    charges they are those that go last, since they delay the fewest: by Smith's ratio, or in the best order.
    """
    charges, times = task.problem.charges, _times(task)
    if task.options.objective.name == "flow-time" and not task.minimises_makespan:
        ratios: Times = (charges.weight[task.jobs] + 1e-9) / (task.mean_times() + 1e-9)
        return ratios
    oddness = np.linalg.norm((times - times.mean(axis=0)).cumsum(axis=1), axis=1)
    weight = _standardised(np.array(prices)) + _ODDNESS_WEIGHT * _standardised(oddness)
    if not len(charges.due):
        return weight
    early = -_standardised(np.argsort(task.best.order))
    return weight + early if task.minimises_makespan else early


def _weights_on_bottlenecks(task: Task) -> Times:
    """One price stands for a loose job on all machines, so it should load the critical ones alike."""
    times, critical, family = _times(task), _criticality(task), task.problem.stages.family
    weight = _standardised(np.sqrt((times - (times @ critical)[:, np.newaxis]) ** 2 @ critical))
    falling = np.argsort(-weight, kind="stable")
    weight[falling[np.unique(family[falling], return_index=True)[1]]] += _FAMILY_LEAD
    return weight


def _criticality(task: Task) -> Times:
    """For each machine, about how much of the critical path it has."""
    chance: Times = np.maximum(1.0, task.best.value - _times(task).sum(axis=0)) ** -_IDLE_POWER
    return chance / float(chance.sum())


def _times(task: Task) -> Times:
    stages = task.problem.stages
    return stages.processing[:, stages.machine >= 0].astype(float)


def _standardised(values: Times) -> Times:
    return values / (float(values.std()) or 1.0)
