"""The choices behind a table of tails: which jobs it tracks, what the others cost, and how large it is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blockshop import _core
from blockshop.model.arrays import Times
from blockshop.solvers.stages import kernel_calendar
from blockshop.solvers.task import Task

#: The orders whose set of jobs left, after `depth` places, has a key in `[low, high)`, for each such triple.
Piece = list[tuple[int, int, int]]

#: The share of the memory that a table may take. The rest is for prefixes.
_TABLE_SHARE = 0.6
_LEAST_FOR_PREFIXES = 256 << 10
#: Of the memory that is then left, an eighth is for the prefixes' index and for each thread's scratch.
_PREFIX_SHARE = 7 / 8
#: The prices that raise the root's bound most overshoot once many jobs are tracked, and the bounds that
#: count lie deep in the search. Going up to halfway to the jobs' mean times about halves the work.
_MOST_PULL, _PULL_PER_TRACKED_SHARE = 0.5, 1.2
#: In a job's importance: the weight of its odd way down the line, against that of its price.
_ODDNESS_WEIGHT = 0.6
#: A job that is just on time in the best order gets this part of its weight as its rate, and all of it if it
#: is late by the second figure's share of the makespan. Higher rates would reward the job for going early.
_RATE_ON_TIME, _FULL_RATE_FROM = 0.2, 0.4


@dataclass(frozen=True)
class Table:
    """All that is needed to build a table, here or in another process."""

    classes: list[list[int]]
    tracked: int
    prices: Sequence[float]

    def build(self, task: Task, classes: _core.Classes) -> _core.Prover:
        """The table, or as much of it as fits."""
        tables, classes = Tables(task), classes.renumbered(self.classes)
        tracked = max(0, min(self.tracked, tables.largest(classes, task.budget.free_memory)))
        pull = min(_MOST_PULL, _PULL_PER_TRACKED_SHARE * tracked / classes.count)
        return tables.make(
            classes, tracked, ((1 - pull) * np.array(self.prices) + pull * task.mean_times()).tolist()
        )


class Tables:
    """The tables that suit a task's line and its present best order."""

    def __init__(self, task: Task) -> None:
        self._task, self._costs = task, None
        if not task.line.plain:
            problem = task.problem
            clock = kernel_calendar(problem.clock)
            self._costs = _core.CostPlan(task.line, problem.relaxed, clock, rates(task), task.best)

    def work(self, classes: _core.Classes, tracked: int) -> float:
        if self._costs:
            return self._costs.table_work(classes, tracked)
        return _core.Prover.table_work(self._task.line, classes, tracked, self._task.best.value)

    def bytes(self, classes: _core.Classes, tracked: int) -> float:
        if self._costs:
            return self._costs.table_bytes(classes, tracked)
        return _core.Prover.table_bytes(self._task.line, classes, tracked, self._task.best.value)

    def make(self, classes: _core.Classes, tracked: int, prices: Sequence[float]) -> _core.Prover:
        task = self._task
        if self._costs:
            return self._costs.make(classes, tracked, prices, task.best, task.budget)
        return _core.Prover.make(task.line, classes, tracked, prices, task.best, task.budget)

    def largest(self, classes: _core.Classes, memory: int) -> int:
        """The most classes that a table can track in this memory; -1 if there is no room for any search."""
        room = min(memory * _TABLE_SHARE, memory - _LEAST_FOR_PREFIXES)
        tracked = classes.count
        while tracked >= 0 and self.bytes(classes, tracked) > room:
            tracked -= 1
        return tracked


def prefix_memory(budget: _core.Budget) -> int:
    return int(budget.free_memory * _PREFIX_SHARE)


def rates(task: Task) -> list[int]:
    """For each job, the part of its weight that the table charges on its lateness, early or late."""
    problem, order = task.problem, task.best.order
    if not len(problem.charges.due):
        return [0] * len(order)
    due, weight = problem.charges.due[task.jobs], problem.charges.weight[task.jobs]
    finish = np.zeros(len(order))
    finish[order] = task.line.finishes(order)
    share = _RATE_ON_TIME + (1 - _RATE_ON_TIME) * (finish - due) / (_FULL_RATE_FROM * finish.max() + 1)
    always_late = due <= problem.stages.release + problem.stages.processing.sum(axis=1)
    return list(np.where(always_late, weight, np.rint(weight * share.clip(0, 1)).astype(np.int64)).tolist())


def by_importance(task: Task, classes: list[list[int]], prices: Sequence[float]) -> list[list[int]]:
    """The classes, numbered so that tables leave loose the jobs that matter least.

    For the makespan those are the cheap ones, whose way down the line is near the average job's. Without
    setups, this order saves over nine tenths of the search that a random one needs. For the jobs' charges
    they are those that go last, since they delay the fewest: by Smith's ratio, or in the best order.
    """
    stages = task.problem.stages
    times = stages.processing[:, stages.machine >= 0]
    oddness = np.linalg.norm((times - times.mean(axis=0)).cumsum(axis=1), axis=1)
    weight = _standardised(np.array(prices)) + _ODDNESS_WEIGHT * _standardised(oddness)
    if task.options.objective.name == "flow-time" and not task.minimises_makespan:
        weight = (task.problem.charges.weight[task.jobs] + 1e-9) / (task.mean_times() + 1e-9)
    elif len(task.problem.charges.due):
        early = -_standardised(np.argsort(task.best.order))
        weight = weight + early if task.minimises_makespan else early
    singles = sorted((jobs for jobs in classes if len(jobs) == 1), key=lambda jobs: -weight[jobs[0]])
    return singles + sorted(
        (jobs for jobs in classes if len(jobs) > 1), key=lambda jobs: (len(jobs), weight[jobs[0]])
    )


def _standardised(values: Times) -> Times:
    return values / (float(values.std()) or 1.0)
