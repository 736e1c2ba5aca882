"""Branch and cut: the branch with the lowest bound goes first, so the bound rises all the time."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, Times
from blockshop.solvers.auto.tours.patching import patched
from blockshop.solvers.auto.tours.relaxation import NOISE, Limit, Relaxation, Solution

#: So many arcs are tried before one is branched on, each for so many steps of the simplex method.
_CANDIDATES, _TRIAL_PIVOTS = 8, 25
#: The programme is thinned out once in so many branches. Arcs go whose reduced cost passes this share of a
#: mean arc's cost; pricing brings back the few that are missed.
_THIN_EVERY, _KEPT_SLACK = 30, 0.1


class _Branch(NamedTuple):
    bound: int
    rank: float  # Among equal bounds the deepest goes first, as it is nearest to a tour.
    number: int
    limits: tuple[Limit, ...]


class BranchAndCut:
    """`found` is given each tour, as the nodes after the start."""

    def __init__(
        self, cost: Times, visits: Ints, found: Callable[[list[int]], object], check: Callable[[], None]
    ) -> None:
        self.relaxation = Relaxation(cost, visits, check)
        self._cost, self._visits, self._found = np.minimum(cost, self.relaxation.too_long), visits, found
        self._numbers = count()
        self._open = [_Branch(0, 0, next(self._numbers), ())]
        self._shortest = self.relaxation.too_long
        #: The lowest bound of the branches that could be neither solved nor split.
        self._unsolved = inf
        #: For each arc that has been tried, what its two branches gained.
        self._gains: dict[int, float] = {}
        self.branches = 0

    @property
    def bound(self) -> float:
        """No tour is shorter. It is infinite if there is none."""
        bound = min(self._shortest, self._unsolved, self._open[0].bound if self._open else inf)
        return bound if bound < self.relaxation.too_long else inf

    @property
    def finished(self) -> bool:
        return not self._open

    def advance(self, known: float) -> None:
        """Solves one branch. `known` is the length of a tour from elsewhere."""
        self._shortest = min(self._shortest, known)
        branch = self._open[0]
        children = self._children(branch) if branch.bound < self._shortest else []
        heappop(self._open)
        for child in children:
            heappush(self._open, child)
        self.branches += 1

    def _children(self, branch: _Branch) -> list[_Branch]:
        solution = self.relaxation.solve(branch.limits, self._shortest)
        if solution is None:
            self._unsolved = min(self._unsolved, branch.bound)
            return []
        # Lengths are whole, so only a bound of at least 1 below the shortest leaves room for a better tour.
        if solution.bound <= self._shortest - 1:
            self._shortest = min(self._shortest, self._patch(solution))
        if solution.bound > self._shortest - 1:
            return []
        if self.branches % _THIN_EVERY == 0:
            slack = _KEPT_SLACK * self._shortest / self._visits.sum()
            self.relaxation.drop_idle(min(self._shortest - solution.bound, slack))
        bound, halves = max(branch.bound, ceil(solution.bound)), self._split(branch.limits, solution)
        if not halves:
            self._unsolved = min(self._unsolved, bound)
        return [_Branch(bound, -len(limits), next(self._numbers), limits) for limits in halves]

    def _patch(self, solution: Solution) -> float:
        nodes = patched(
            self._cost, self._visits, *np.divmod(solution.arcs, len(self._visits)), solution.flows
        )
        self._found(nodes)
        return float(self._cost[[0, *nodes], [*nodes, 0]].sum())

    def _split(self, limits: tuple[Limit, ...], solution: Solution) -> list[tuple[Limit, ...]]:
        """Two branches that share out the tours of one."""
        ranges = {arc: (least, most) for arc, least, most in limits}

        def halves(arc: int, flow: float) -> list[tuple[Limit, ...]]:
            least, most = ranges.get(arc) or (0, self.relaxation.most(arc))
            cut = min(max(floor(flow), least), most - 1)
            return [(*limits, Limit(arc, cut + 1, most)), (*limits, Limit(arc, least, cut))] * (least < most)

        off = np.abs(solution.flows - solution.flows.round())
        ranked = np.argsort(-off, kind="stable")
        arcs = list(zip(solution.arcs[ranked].tolist(), solution.flows[ranked].tolist(), strict=True))
        if off.max(initial=0) <= NOISE:
            # Only rounding, or a stand-in, keeps the bound from this solution's length.
            return next(filter(None, (halves(*one) for one in arcs)), [])
        arcs = arcs[: int((off > max(NOISE, off.max() / 2)).sum())]
        arcs.sort(key=lambda one: -self._gains.get(one[0], inf))
        tried = [one for one in arcs if one[0] in self._gains][: _CANDIDATES // 2]
        fresh = [one for one in arcs if one[0] not in self._gains]
        fresh = fresh[:: max(1, len(fresh) // (_CANDIDATES - len(tried)))][: _CANDIDATES - len(tried)]
        for arc, flow in (*tried, *fresh):
            low, high = sorted(
                self.relaxation.trial(half, _TRIAL_PIVOTS) - solution.bound for half in halves(arc, flow)
            )
            self._gains[arc] = max(low, NOISE) * max(high, NOISE)
        return halves(*max((*tried, *fresh), key=lambda one: self._gains[one[0]]))
