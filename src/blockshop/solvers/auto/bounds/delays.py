"""The mean-delays bound, one step at a time: over two jobs in a row, then three, then four."""

from blockshop import _core
from blockshop.solvers.auto.bounds import work
from blockshop.solvers.auto.bounds.cooling import CooledBound, Cooling
from blockshop.solvers.auto.engine import Shared, Step

#: On a long line the pairs take the gap from a half to a fifth. That is worth this share of the work left.
_FIRST_BOUND_SHARE = 0.3
#: Steps of up to this much work go even before the search's first episode, which is slow on such a line.
_BEFORE_ANY_SEARCH = 0.25


class MeanDelays(CooledBound):
    coolings = (
        Cooling(0.05, 0.002, passes=20, fewest=3),
        Cooling(0.06, 0.0008, passes=100, fewest=6),
        Cooling(0.06, 0.001, passes=50, fewest=12),
    )
    _kernel: _core.MeanDelays | None = None

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._families = self.line.families_in_use if self.task.problem.stages.setups.size else 0

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.task.minimises_makespan and shared.task.line.n > 1

    def next_step(self) -> Step | None:
        step = super().next_step()
        if step and self._goes_first:
            return Step(step.work, after=-1 if step.work <= _BEFORE_ANY_SEARCH else 0)
        return step

    def allowance(self) -> float:
        if self._goes_first:
            return _FIRST_BOUND_SHARE * self.shared.work_left - self.spent
        return super().allowance()

    def costs(self) -> work.Costs:
        return work.mean_delays(self.line, self.task.instance.num_machines, self._families, self.depth)

    def set_up(self) -> None:
        if self._kernel and self.depth == 3:
            self._kernel.deepen()
            return
        self.close()
        self._kernel = _core.MeanDelays(self.line, self.depth, self.task.relaxed_makespan, self.task.budget)

    def run_pass(self, heat: float) -> int:
        assert self._kernel is not None
        return self._kernel.run_pass(heat)

    def close(self) -> None:
        self._kernel = None

    @property
    def _goes_first(self) -> bool:
        """Whether this is the only depth that a line so long can have."""
        return self.depth == 1 and _core.MeanDelays.bytes(self.line, 2) > self.shared.bounds_memory
