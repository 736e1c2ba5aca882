"""A bound for any plant and any objective, from the capacity of each stage. It is ready at once."""

from blockshop._core import subsets
from blockshop.solvers.auto.engine import PlantEngine, Step


class StageCapacity(PlantEngine):
    _done = False

    def next_step(self) -> Step | None:
        return None if self._done else Step(0, after=0)

    def advance(self) -> None:
        self._done = True
        self.task.best.raise_bound(subsets.capacity_bound(self.task.plant, self.task.budget))
