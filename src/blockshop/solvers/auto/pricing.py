"""The priced-tails bound, one pass at a time, looking further ahead whenever it has stopped rising."""

from math import inf

from blockshop import _core
from blockshop.solvers.task import Task

#: At each depth: the most passes, and the pace at which more of them no longer help.
_PASSES = {1: 80, 2: 120, 3: 60}
_SETTLED = 0.08
_MOST_BYTES = 600e6


def bound_memory(budget: _core.Budget) -> float:
    """The most that a bound's table may take while the heuristic search runs beside it."""
    return min(_MOST_BYTES, budget.free_memory / 3)


class Pricing:
    def __init__(self, task: Task, prices: list[float]) -> None:
        self._task = task
        self._tails: _core.PricedTails | None = None
        self._passes = 0
        self.depth = 1
        #: The best prices so far, which also steer the exact search.
        self.prices = prices
        self.spent = 0.0
        self.bound = 0

    def next_work(self) -> float:
        """The work of the next pass; infinite if there is none that fits."""
        line, budget = self._task.line, self._task.budget
        room = inf if self._tails else bound_memory(budget)
        if self.depth not in _PASSES or _core.PricedTails.bytes(line, self.depth) > room:
            return inf
        return _core.PricedTails.pass_work(line, self.depth)

    def advance(self, allowance: float = 0) -> None:
        """One pass. `allowance` is all the work that the bound can still expect, if that is known."""
        task = self._task
        if self._tails is None:
            self._tails = _core.PricedTails(
                task.line, self.depth, self.prices, task.best.makespan, task.budget
            )
        self.spent += (work := self.next_work())
        self.bound = max(self.bound, self._tails.run_pass())
        task.best.raise_bound(self.bound)
        self.prices = self._tails.prices
        self._passes += 1
        # Looking one job further gains more than any prices, so it comes while a few passes are affordable.
        deeper = _core.PricedTails.pass_work(task.line, self.depth + 1)
        hurry = (
            self._passes >= 10
            and 1.5 * deeper < allowance < 6 * deeper
            and self._passes * work > allowance / 6
        )
        patient = 0 < allowance < deeper and self._tails.pace > _SETTLED / 10
        if hurry or (not patient and (self._passes >= _PASSES[self.depth] or self._tails.pace < _SETTLED)):
            self.depth, self._tails, self._passes = self.depth + 1, None, 0
