"""The engine for lines that are tours."""

from math import inf
from typing import TYPE_CHECKING

from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.auto.tours.tour import tour_of
from blockshop.solvers.task import AnyTask
from blockshop.solvers.understanding import PLANT

if TYPE_CHECKING:
    from blockshop.solvers.auto.tours.branching import BranchAndCut

#: With fewer jobs, the other proofs are over before HiGHS has loaded.
_FEWEST_JOBS = 15
#: With more nodes, pricing all arcs takes too long between two looks at the clock.
_MOST_NODES = 2500
#: The costs, their limits, the reduced costs and the working copies, for each pair of nodes.
_BYTES_PER_ARC = 80
#: Up to this length, floats hold a tour's prices to a small part of a tick.
_LONGEST = 2**36
#: The heuristic search gets this much work for each unit here. Tours from the programme are mostly better.
_SEARCH_SHARE = 0.05
#: The work of a step of the simplex method for each node, of pricing one arc, and of the rest of a branch.
_PIVOT_WORK, _PRICING_WORK, _BRANCH_WORK_PER_NODE = 3e-7, 1e-8, 3e-5


class TourProof(Engine[AnyTask]):
    form = AnyTask
    understands = PLANT
    suffices = True

    def __init__(self, shared: Shared[AnyTask]) -> None:
        super().__init__(shared)
        tour = tour_of(self.task)
        assert tour is not None
        self._tour = tour
        self._search: BranchAndCut | None = None

    @staticmethod
    def takes(shared: Shared[AnyTask]) -> bool:
        task = shared.task
        tour = tour_of(task) if len(task.jobs) >= _FEWEST_JOBS else None
        if tour is None or task.problem.ticks.longest_work > _LONGEST:
            return False
        return (
            len(tour.visits) <= _MOST_NODES
            and len(tour.visits) ** 2 * _BYTES_PER_ARC <= task.budget.free_memory
        )

    def expects_proof(self) -> bool:
        return not (self._search and self._search.finished)

    def next_step(self) -> Step | None:
        step = Step(_BRANCH_WORK_PER_NODE * len(self._tour.visits), after=self.spent * _SEARCH_SHARE)
        return step if self.expects_proof() else None

    def advance(self) -> None:
        from blockshop.solvers.auto.tours.branching import BranchAndCut

        best, tour = self.task.best, self._tour
        self._search = search = self._search or BranchAndCut(
            tour.cost, tour.visits, lambda nodes: best.offer(tour.order(nodes)), self.task.budget.check
        )
        search.advance(best.value if self.task.allowed else inf)
        best.count(1)
        best.raise_bound(int(min(search.bound, self.task.problem.ceiling)))
        nodes, relaxation = len(tour.visits), search.relaxation
        self.spent = nodes * (
            relaxation.pivots * _PIVOT_WORK
            + relaxation.pricings * nodes * _PRICING_WORK
            + search.branches * _BRANCH_WORK_PER_NODE
        )
