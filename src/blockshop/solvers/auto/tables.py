"""The choices behind a table of tails: which jobs it tracks, what the others cost, and how large it is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blockshop import _core
from blockshop.model.arrays import Times
from blockshop.model.inside import ticks_of
from blockshop.solvers.task import Task

#: The share of the memory that a table may take. The rest is for prefixes.
_TABLE_SHARE = 0.6
_LEAST_FOR_PREFIXES = 256 << 10


@dataclass(frozen=True)
class Table:
    """All that is needed to build a table, here or in another process."""

    classes: list[list[int]]
    tracked: int
    prices: Sequence[float]

    def build(self, task: Task, classes: _core.Classes) -> _core.Prover:
        """The table, or as much of it as fits."""
        tracked = max(0, min(self.tracked, largest_table(task, classes, task.budget.free_memory)))
        # The prices that raise the root's bound most overshoot once many jobs are tracked, and the bounds
        # that count lie deep in the search. Going halfway to the jobs' mean times about halves the work.
        pull = min(0.5, 1.2 * tracked / classes.count)
        prices = (1 - pull) * np.array(self.prices) + pull * task.mean_times()
        classes = classes.renumbered(self.classes)
        return _core.Prover.make(task.line, classes, tracked, prices.tolist(), task.best, task.budget)


def largest_table(task: Task, classes: _core.Classes, memory: int) -> int:
    """The most classes that a table can track in this memory; -1 if there is no room for a search at all."""
    room = min(memory * _TABLE_SHARE, memory - _LEAST_FOR_PREFIXES)
    tracked = classes.count
    while tracked >= 0 and _core.Prover.table_bytes(task.line, classes, tracked, task.best.makespan) > room:
        tracked -= 1
    return tracked


def prefix_memory(budget: _core.Budget) -> int:
    """The memory for a search's prefixes. The rest is for their index, and for each thread's scratch."""
    return budget.free_memory // 8 * 7


def by_importance(task: Task, classes: list[list[int]], prices: Sequence[float]) -> list[list[int]]:
    """The classes, numbered so that tables leave loose the jobs that matter least.

    Those are the cheap ones, whose way down the line is near the average job's. Without setups, this order
    saves over nine tenths of the search that a random one needs.
    """
    times = ticks_of(task.instance).processing[task.jobs]
    oddness = np.linalg.norm((times - times.mean(axis=0)).cumsum(axis=1), axis=1)
    weight = _standardised(np.array(prices)) + 0.6 * _standardised(oddness)
    singles = sorted((jobs for jobs in classes if len(jobs) == 1), key=lambda jobs: -weight[jobs[0]])
    return singles + sorted(
        (jobs for jobs in classes if len(jobs) > 1), key=lambda jobs: (len(jobs), weight[jobs[0]])
    )


def _standardised(values: Times) -> Times:
    return values / (float(values.std()) or 1.0)
