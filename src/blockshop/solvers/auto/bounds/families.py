"""The bounds for lines that make a few families of products. On other lines mean delays do better."""

from blockshop import _core
from blockshop.solvers.auto.bounds import work
from blockshop.solvers.auto.bounds.cooling import CooledBound, Cooling
from blockshop.solvers.auto.engine import BOUNDS_SHARE, Engine, Shared, Step

#: A tour of less work than this is made at once.
_SLIGHT_WORK = 0.04
#: A proof may not end, so beside it the ring gets this much for each unit of the heuristic search's work.
_BESIDE_A_PROOF = 0.2
#: With more kinds of job, the ring's many passes would crowd out the other bounds.
_MOST_KINDS = 400


class FamilyTour(Engine):
    """One machine's load, with its shortest way through the families."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        line, stages = self.task.problem.relaxed, self.task.problem.stages
        self._work = work.family_tour(line, int((stages.machine >= 0).sum()), line.families_in_use)

    @staticmethod
    def takes(shared: Shared) -> bool:
        task = shared.task
        one_machine = task.line.m == 1 and task.problem.stages.setups.size > 0
        return task.minimises_makespan and (one_machine or task.line.in_families)

    def next_step(self) -> Step | None:
        if self.spent:
            return None
        return Step(self._work, after=0 if self._work < _SLIGHT_WORK else self._work / BOUNDS_SHARE)

    def advance(self) -> None:
        self.spent = self._work
        self.task.raise_relaxed(_core.family_tour_bound(self.task.problem.relaxed, self.task.budget))


class RingTails(CooledBound):
    """It follows the critical path from one family's bottleneck to the next one's."""

    coolings = (
        Cooling(0.2, 0.004, passes=300, fewest=100),
        Cooling(0.03, 0.0015, passes=80, fewest=10),
        Cooling(0.02, 0.002, passes=40, fewest=10),
    )
    _kernel: _core.RingTails | None = None

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._kinds = _core.RingTails.count_kinds(self.line)

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.task.minimises_makespan and shared.task.line.m > 1 and shared.task.line.in_families

    def next_step(self) -> Step | None:
        step = super().next_step() if self._kinds <= _MOST_KINDS else None
        if step and self.shared.proving:
            return Step(step.work, after=(self.spent + step.work) / _BESIDE_A_PROOF)
        return step

    def costs(self) -> work.Costs:
        return work.ring_tails(self._kinds, self.line.m, self.depth)

    def set_up(self) -> None:
        if self._kernel is None:
            self._kernel = _core.RingTails(self.line, self.task.relaxed_makespan, self.task.budget)
        else:
            self._kernel.deepen()

    def run_pass(self, heat: float) -> int:
        assert self._kernel is not None
        return self._kernel.run_pass(heat)

    def close(self) -> None:
        self._kernel = None
