"""The tables of tails that suit a task: how large one may be, and what it costs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blockshop import _core
from blockshop.solvers.auto.proof.ranking import Ranking, loose_prices
from blockshop.solvers.stages import kernel_calendar
from blockshop.solvers.task import Task

#: The orders whose set of jobs left, after `depth` places, has a key in `[low, high)`, for each such triple.
Piece = list[tuple[int, int, int]]

#: The share of the memory that a table may take. The rest is for prefixes.
_TABLE_SHARE = 0.6
#: The share while it is filled, if it then gives its rows back.
_FILLING_SHARE = 0.9
#: Past this size, the fresh pages for its rows cost more time than the rows save.
_MOST_BYTES_WITH_ROWS = 200e6
_LEAST_FOR_PREFIXES = 256 << 10
#: Of the memory that is then left, an eighth is for the prefixes' index and for each thread's scratch.
_PREFIX_SHARE = 7 / 8
#: A job that is just on time in the best order gets this part of its weight as its rate, and all of it if it
#: is late by the second figure's share of the makespan. Higher rates would reward the job for going early.
_RATE_ON_TIME, _FULL_RATE_FROM = 0.2, 0.4


@dataclass(frozen=True)
class Table:
    """All that is needed to build a table, here or in another process."""

    ranking: Ranking
    tracked: int
    prices: Sequence[float]

    def build(self, task: Task, classes: _core.Classes) -> _core.Prover:
        """The table, or as much of it as fits."""
        tables, classes = Tables(task), classes.renumbered(*self.ranking)
        tracked = max(0, min(self.tracked, tables.largest(classes, task.budget.free_memory)))
        return tables.make(classes, tracked, loose_prices(task, self.prices, tracked / classes.count))


class Tables:
    """The tables that suit a task's line and its present best order."""

    def __init__(self, task: Task) -> None:
        self._task, self._line = task, task.problem.relaxed
        self._relaxed = _core.Relaxation(self._line, kernel_calendar(task.problem.clock))
        self._costs = None
        if not task.line.only_makespan:
            self._costs = _core.CostPlan(task.line, self._relaxed, rates(task), task.best)

    def work(self, classes: _core.Classes, tracked: int) -> float:
        if self._costs:
            return self._costs.table_work(classes, tracked)
        task, with_rows = self._task, self._with_rows(classes, tracked, self._task.budget.memory)
        return _core.Prover.table_work(self._line, classes, tracked, task.best.value, with_rows)

    def make(self, classes: _core.Classes, tracked: int, prices: Sequence[float]) -> _core.Prover:
        task = self._task
        if self._costs:
            return self._costs.make(classes, tracked, prices, task.best, task.budget)
        with_rows = self._with_rows(classes, tracked, task.budget.free_memory)
        return _core.Prover.make(
            task.line, classes, tracked, prices, task.best, task.budget, with_rows, self._relaxed
        )

    def largest(self, classes: _core.Classes, memory: int) -> int:
        """The most classes that a table can track in this memory; -1 if there is no room for any search."""
        room = _room(memory, _TABLE_SHARE if self._costs else _FILLING_SHARE)
        tracked = classes.count
        while tracked >= 0 and self._bytes(classes, tracked, with_rows=False) > room:
            tracked -= 1
        return tracked

    def _bytes(self, classes: _core.Classes, tracked: int, with_rows: bool) -> float:
        if self._costs:
            return self._costs.table_bytes(classes, tracked)
        return _core.Prover.table_bytes(self._line, classes, tracked, self._task.best.value, with_rows)

    def _with_rows(self, classes: _core.Classes, tracked: int, memory: int) -> bool:
        room = min(_room(memory, _TABLE_SHARE), _MOST_BYTES_WITH_ROWS)
        return self._bytes(classes, tracked, with_rows=True) <= room


def _room(memory: int, share: float) -> float:
    return min(memory * share, memory - _LEAST_FOR_PREFIXES)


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
