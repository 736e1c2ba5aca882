"""What the bounds share that cool, pass by pass, and then look one job further ahead."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

from blockshop.solvers.auto.bounds.work import Costs
from blockshop.solvers.auto.engine import Engine, Shared, Step

#: Looking one job further has gained up to this factor. A bound that is further behind the best one stops.
_GAIN_PER_DEPTH = 1.04


class Cooling(NamedTuple):
    """The heat falls from `hot` to `cold` in so many passes, or in no less than `fewest`."""

    hot: float
    cold: float
    passes: int
    fewest: int


class CooledBound(Engine):
    #: For each depth, from 1.
    coolings: ClassVar[tuple[Cooling, ...]]

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.line = self.task.problem.relaxed
        self.depth, self._deepest = 1, min(len(self.coolings), self.line.n)
        #: How far this depth has cooled, from 0 to 1; None until it is set up.
        self._cooled: float | None = None
        self._reached = 0

    @abstractmethod
    def costs(self) -> Costs:
        """Of this depth."""

    @abstractmethod
    def set_up(self) -> None:
        """For this depth."""

    @abstractmethod
    def run_pass(self, heat: float) -> int: ...

    def allowance(self) -> float:
        """The work that it can still expect."""
        return self.shared.bounds_allowance

    def next_step(self) -> Step | None:
        if self.depth > self._deepest:
            return None
        costs = self.costs()
        if self._cooled is not None:
            return Step(costs.each_pass)
        least = costs.setup + self.coolings[self.depth - 1].fewest * costs.each_pass
        affordable = least <= self.allowance() and costs.memory <= self.shared.bounds_memory
        return Step(costs.setup) if affordable else None

    def advance(self) -> None:
        setup, work, _ = self.costs()
        if self._cooled is None:
            self.spent += setup
            self.set_up()
            self._cooled = 0.0
            return
        self.spent += work
        hot, cold, passes, _ = self.coolings[self.depth - 1]
        bound = self.run_pass(hot * (cold / hot) ** self._cooled)
        self._reached = max(self._reached, bound)
        self.task.raise_relaxed(bound)
        # Short of work, it cools faster.
        self._cooled += max(1 / passes, (1 - self._cooled) * work / max(self.allowance(), work))
        if self._cooled >= 1:
            self.depth, self._cooled = self.depth + 1, None
            if self.task.problem.from_relaxed(int(self._reached * _GAIN_PER_DEPTH)) < self.task.best.bound:
                self._deepest = 0
            if self.depth > self._deepest:
                self.close()
