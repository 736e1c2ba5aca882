"""The machine-load bound on the makespan. It is weak, and ready at once for a line of any size."""

from blockshop import _core
from blockshop.solvers.auto.engine import Engine, Shared, Step


class MachineLoad(Engine):
    _done = False

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.task.minimises_makespan

    def next_step(self) -> Step | None:
        return None if self._done else Step(0, after=0)

    def advance(self) -> None:
        task = self.task
        self.shared.tails_bound = task.raise_relaxed(_core.load_bound(task.problem.relaxed, task.budget))
        self._done = True
