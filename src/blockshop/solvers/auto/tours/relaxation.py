"""The linear programme of a tour, on HiGHS. It holds few arcs and cuts, and takes more as they are needed.

HiGHS only proposes prices. The bound is worked out from them here, over all arcs and without rounding, so no
tolerance can make it false.
"""

from collections.abc import Callable, Iterable
from math import ceil, frexp, fsum, inf
from typing import NamedTuple

import highspy
import numpy as np

from blockshop.model.arrays import Ints, Times
from blockshop.solvers.auto.tours.cuts import subtours

#: The programme begins with so many of the cheapest arcs out of each node, and as many into it.
_FIRST_ARCS = 5
#: Limits are looked at after so many steps of the simplex method.
_PIVOTS_AT_ONCE = 1000
#: A flow or a reduced cost nearer to 0 than this counts as 0.
NOISE = 1e-6


class Limit(NamedTuple):
    """How often a branch lets an arc be used. An arc is `tail * nodes + head`."""

    arc: int
    least: int
    most: int


class Solution(NamedTuple):
    bound: float
    arcs: Ints  # Those with a flow.
    flows: Times


class Relaxation:
    """The rows are each node's way out, each node's way in, and then the cuts.

    The columns are a stand-in for each way out or in, and then the arcs. Stand-ins keep the programme
    feasible, and are so dear that no tour pays for one.
    """

    def __init__(self, cost: Times, visits: Ints, check: Callable[[], None]) -> None:
        self._cost, self._visits, self._check = cost, visits, check
        self._n = n = len(visits)
        finite = np.isfinite(cost)
        #: No tour is this long.
        self.too_long = float(np.where(finite, cost, 0).max(axis=1) @ visits + 1)
        self._most = np.minimum.outer(visits, visits) * finite
        self._arcs = np.zeros(0, np.int64)
        self._column = np.full(n * n, -1)
        self._cuts = np.zeros((0, n), bool)  # [cut][node]: whether it is in the set
        self._limits: tuple[Limit, ...] = ()
        self.pivots = self.pricings = 0
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        each, rows = np.tile(visits, 2).astype(float), np.arange(2 * n, dtype=np.int32)
        highs.addRows(2 * n, each, each, 0, 0 * rows, rows[:0], each[:0])
        highs.addCols(2 * n, 0 * each + self.too_long, 0 * each, each, 2 * n, rows, rows, 0 * each + 1)
        self._add_arcs(self._cheapest_arcs())

    def solve(self, limits: tuple[Limit, ...], enough: float) -> Solution | None:
        """With every cut and arc that matters, or until the bound is `enough`. None if HiGHS fails."""
        self._set_limits(limits)
        while True:
            if not self._run():
                return Solution(inf, self._arcs[:0], np.zeros(0)) if self._limits_clash() else None
            solution = self._highs.getSolution()
            flows = np.array(solution.col_value[2 * self._n :])
            used = flows > NOISE
            found = Solution(-inf, self._arcs[used], flows[used])
            sets = subtours(self._n, *np.divmod(found.arcs, self._n), found.flows)
            if self._highs.getObjectiveValue() <= enough - 1 and self._add_cuts(sets):
                continue
            bound, reduced = self._price(np.array(solution.row_dual))
            if ceil(bound) >= enough or not (self._add_arcs(self._wanted(reduced)) or self._add_cuts(sets)):
                return found._replace(bound=bound)

    def trial(self, limits: tuple[Limit, ...], pivots: int) -> float:
        """About the value under these limits, after a few steps from the last solution. It is no bound."""
        basis = self._highs.getBasis()
        self._set_limits(limits)
        self._pivot(pivots)
        infeasible = self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        value = inf if infeasible else float(self._highs.getInfo().objective_function_value)
        self._highs.setBasis(basis)
        return value

    def most(self, arc: int) -> int:
        return int(self._most.flat[arc])

    def drop_idle(self, slack: float) -> None:
        """Takes out the cuts that do not bind, and the arcs whose reduced cost passes this."""
        solution, n = self._highs.getSolution(), self._n
        dear = np.array(solution.col_dual[2 * n :]) > slack
        dear[self._column[[limit.arc for limit in self._limits]]] = False
        loose = np.array(solution.row_value[2 * n :]) < self._cuts @ self._visits - 1 - NOISE
        self._highs.deleteCols(int(dear.sum()), (2 * n + np.flatnonzero(dear)).astype(np.int32))
        self._highs.deleteRows(int(loose.sum()), (2 * n + np.flatnonzero(loose)).astype(np.int32))
        self._column[self._arcs] = -1
        self._arcs, self._cuts = self._arcs[~dear], self._cuts[~loose]
        self._column[self._arcs] = np.arange(len(self._arcs))

    def _pivot(self, most: int) -> None:
        self._check()
        self._highs.setOptionValue("simplex_iteration_limit", most)
        self._highs.run()
        self.pivots += self._highs.getInfo().simplex_iteration_count

    def _run(self) -> bool:
        self._pivot(_PIVOTS_AT_ONCE)
        while self._highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
            self._pivot(_PIVOTS_AT_ONCE)
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _price(self, duals: Times) -> tuple[float, Times]:
        """The Lagrangian bound for these prices, and every arc's reduced cost."""
        n, visits = self._n, self._visits
        duals[2 * n :] = np.minimum(0, duals[2 * n :])
        # On this grid, every sum and product below is a float exactly.
        largest = (self.too_long + np.abs(duals[: 2 * n]).max() * 2 - duals[2 * n :].sum()) * visits.sum()
        grid = 2.0 ** (frexp(largest)[1] - 52)
        duals = np.trunc(duals / grid) * grid if grid <= 1 else 0 * duals
        out, into, cuts = duals[:n], duals[n : 2 * n], duals[2 * n :]
        sets, prices = self._cuts[cuts < 0].astype(float), cuts[cuts < 0]
        reduced = (self._cost - out[:, np.newaxis] - into - (sets.T * prices) @ sets).ravel()
        terms = [*((out + into) * visits), *(prices * (sets @ visits - 1))]
        for arc, least, most in self._limits:
            terms.append(reduced[arc] * (least if reduced[arc] > 0 else most))
            reduced[arc] = 0
        gains = np.flatnonzero(reduced < 0)
        self.pricings += 1
        return fsum([*terms, *(reduced[gains] * self._most.flat[gains])]), reduced

    def _wanted(self, reduced: Times) -> Ints:
        """For each node, the arc out of it and the arc into it that would gain most."""
        n, nodes = self._n, np.arange(self._n)
        reduced[self._arcs] = 0
        table = reduced.reshape(n, n)
        arcs = np.union1d(nodes * n + table.argmin(axis=1), table.argmin(axis=0) * n + nodes)
        wanted: Ints = arcs[reduced[arcs] < -NOISE]
        return wanted

    def _cheapest_arcs(self) -> Ints:
        n, nodes = self._n, np.arange(self._n)
        cost = np.minimum(self._cost, 2 * self.too_long)
        cost -= cost.min(axis=1, keepdims=True)
        cost -= cost.min(axis=0)
        outs = nodes[:, np.newaxis] * n + np.argsort(cost, axis=1)[:, :_FIRST_ARCS]
        arcs = np.union1d(outs, np.argsort(cost, axis=0)[:_FIRST_ARCS] * n + nodes)
        finite: Ints = arcs[self._most.flat[arcs] > 0]
        return finite

    def _add_arcs(self, arcs: Ints) -> bool:
        n, count = self._n, len(arcs)
        tails, heads = np.divmod(arcs, n)
        owner, cut = np.nonzero((self._cuts[:, tails] & self._cuts[:, heads]).T)
        owner = np.concatenate([np.arange(count), np.arange(count), owner])
        by_arc = np.argsort(owner, kind="stable")
        rows = np.concatenate([tails, n + heads, 2 * n + cut])[by_arc].astype(np.int32)
        starts = np.searchsorted(owner[by_arc], np.arange(count)).astype(np.int32)
        most = self._most.flat[arcs].astype(float)
        self._highs.addCols(
            count, self._cost.flat[arcs], 0 * most, most, len(rows), starts, rows, np.ones(len(rows))
        )
        self._column[arcs] = len(self._arcs) + np.arange(count)
        self._arcs = np.append(self._arcs, arcs)
        return count > 0

    def _add_cuts(self, sets: Iterable[list[int]]) -> bool:
        """A set with v visits holds at most v - 1 arcs. Of a set and the rest, the smaller serves."""
        known, new = {cut.tobytes() for cut in self._cuts}, []
        for nodes in sets:
            inside = np.zeros(self._n, bool)
            inside[nodes] = True
            inside ^= 2 * len(nodes) > self._n
            if inside.tobytes() not in known:
                known.add(inside.tobytes())
                new.append(inside)
        if not new:
            return False
        cuts, (tails, heads) = np.array(new), np.divmod(self._arcs, self._n)
        cut, column = np.nonzero(cuts[:, tails] & cuts[:, heads])
        starts = np.searchsorted(cut, np.arange(len(new))).astype(np.int32)
        most, columns = cuts @ self._visits - 1.0, (2 * self._n + column).astype(np.int32)
        self._highs.addRows(len(new), 0 * most - inf, most, len(cut), starts, columns, np.ones(len(cut)))
        self._cuts = np.vstack([self._cuts, cuts])
        return True

    def _set_limits(self, limits: tuple[Limit, ...]) -> None:
        """Of several limits on one arc, the last holds."""
        wanted = {limit.arc: limit for limit in limits}
        if missing := [arc for arc in wanted if self._column[arc] < 0]:
            self._add_arcs(np.array(missing))
        lifted = [Limit(arc, 0, self.most(arc)) for arc, _, _ in self._limits if arc not in wanted]
        for arc, least, most in (*lifted, *(set(wanted.values()) - set(self._limits))):
            self._highs.changeColBounds(2 * self._n + int(self._column[arc]), least, most)
        self._limits = tuple(wanted.values())

    def _limits_clash(self) -> bool:
        """Whether the arcs that must be used are already too many for some row."""
        arcs, least, _ = np.array(self._limits, np.int64).reshape(-1, 3).T
        tails, heads = np.divmod(arcs, self._n)
        ways = (np.bincount(ends, least, self._n) > self._visits for ends in (tails, heads))
        within = (self._cuts[:, tails] & self._cuts[:, heads]) @ least
        return any(way.any() for way in ways) or bool((within >= self._cuts @ self._visits).any())
