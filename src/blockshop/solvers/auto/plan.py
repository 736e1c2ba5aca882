"""How `auto` shares its time between finding orders and proving bounds.

The heuristic search climbs a ladder of episodes, each with a fixed amount of work and more than the last.
Where a proof is in reach, the ladder alternates with its rounds. Elsewhere one last episode takes all the
time that is left, and the bound gets a small share. Only that episode looks at the clock or the threads.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, inf, log2

import numpy as np

from blockshop import _core
from blockshop.model.result import Status
from blockshop.solvers.auto.crew import Crew
from blockshop.solvers.auto.delays import Delays
from blockshop.solvers.auto.effort import Effort, TimedEffort
from blockshop.solvers.auto.improver import Improver
from blockshop.solvers.auto.pricing import Pricing
from blockshop.solvers.auto.proof import Proof
from blockshop.solvers.task import Task

_RUNG_GROWTH = 3.0
#: The last episode begins when the ladder's next rung would take more than this share of what is left.
_LAST_EPISODE_FROM = 0.04
#: The bound's share of the work where no proof is in reach, and the heuristic's once it has had enough.
_MINOR_SHARE = 0.06
#: A proof is always tried if the sets of jobs number no more than 2 to this power.
_PROVABLE_BITS = 34
#: With up to 2 to a higher power, it is tried if the bound is within so many jobs' time of the best order.
_PROVABLE_GAPS = {42: 2.2, 62: 1.0}


class Plan:
    def __init__(
        self, task: Task, crew: Crew, classes: _core.Classes | None, proof: Proof | None, load: int
    ) -> None:
        self._task, self._crew, self._best, self._budget = task, crew, task.best, task.budget
        self._bits = inf if classes is None else sum(log2(len(jobs) + 1) for jobs in classes.members)
        self._proof = proof if proof and proof.fits else None
        self._short_of_memory = self._proof is None and self._bits <= _PROVABLE_BITS
        self._out_of_time = False
        self._ladder = Improver(task, crew)
        self._last: Improver | None = None
        self._load, self._delays = load, Delays(task)
        self._pricing: Pricing | None = None
        self._rung = min(4e-5 * task.line.n**1.5, 0.02)

    def run(self) -> Status:
        try:
            self._climb()
            self._search()
        except _Done:
            pass
        except _core.Stopped:
            self._out_of_time = True
        if self._near_enough():
            return "feasible"
        if self._short_of_memory:
            return "memory_limit"
        return "time_limit" if self._out_of_time or self._task.options.work_limit == inf else "feasible"

    @property
    def _spent(self) -> float:
        return self._ladder.spent + (self._last.spent if self._last else 0) + self._bound_spent

    @property
    def _bound_spent(self) -> float:
        return sum(part.spent for part in (self._delays, self._pricing, self._proof) if part)

    @property
    def _footing(self) -> int:
        """The bound without the mean delays. They can lie far above the rounds, and mislead their plan."""
        return max([self._load, *(part.bound for part in (self._pricing, self._proof) if part)])

    @property
    def _enough(self) -> int:
        """The makespan at which the gap is as small as was asked."""
        return min(floor(self._best.bound / (1 - Fraction(self._task.options.gap))), 2**62)

    @property
    def _goal(self) -> int:
        """The bound at which the gap is as small as was asked."""
        return ceil(self._best.makespan * (1 - Fraction(self._task.options.gap)))

    def _near_enough(self) -> bool:
        return self._best.makespan <= self._enough

    def _check(self) -> None:
        if self._near_enough() or self._spent >= self._task.options.work_limit:
            raise _Done
        self._budget.check()

    def _work_left(self) -> float:
        """Under a work limit the clock has no say, so that the result can be repeated."""
        if self._task.options.work_limit < inf:
            return self._task.options.work_limit - self._spent
        return self._budget.remaining * self._speed()

    def _speed(self) -> float:
        """Work per second with every core busy, as far as the ladder's few streams have shown it."""
        ladder, size = self._ladder, self._crew.size
        return size * (ladder.spent + 0.02) / (ladder.seconds * min(size, _streams(self._rung)) + 0.02)

    def _next_rung(self) -> Iterator[None]:
        work = min(self._rung, self._task.options.work_limit)
        self._rung *= _RUNG_GROWTH
        self._ladder.enough = self._enough
        return self._ladder.episode(Effort(work), _streams(work))

    def _climb(self) -> None:
        self._check()
        for _ in self._next_rung():
            self._check()

    def _prices(self) -> Pricing:
        if self._pricing is None:
            task, n = self._task, self._task.line.n
            prices = task.mean_times()
            if _core.PricedTails.pass_work(task.line, 1) < 10:
                with suppress(MemoryError):
                    waste = _core.Beam(
                        task.line, self._best.order, 0, n, False, self._budget
                    ).estimate_prices()
                    prices = prices + np.reshape(waste, (2, n)).sum(axis=0)
            self._pricing = Pricing(task, prices.tolist())
        return self._pricing

    def _settle_prices(self, most_work: float) -> None:
        """Passes at the first two depths, which steer the proof's tables."""
        pricing = self._prices()
        while pricing.depth < 3 and pricing.spent + pricing.next_work() < most_work:
            pricing.advance()
            self._check()

    def _within_reach(self) -> bool:
        line, best = self._task.line, self._best
        behind = (best.makespan - self._footing) * (line.n + line.m) / best.makespan
        near = any(self._bits <= bits and behind <= gap for bits, gap in _PROVABLE_GAPS.items())
        return near or self._bits <= _PROVABLE_BITS

    def _prove(self, proof: Proof) -> None:
        line = self._task.line
        if not proof.trivial:
            self._settle_prices(0.3 * min(1, (self._bits / 32) ** 7))
        # By about this much work the heuristic has usually found the optimum, and needs little more.
        plenty = 0.05 * (line.n / 30) ** 2 * (min(self._bits, 45) / 30) ** 5 * (line.m + 2)
        while True:
            exact = proof.spent + proof.next_work(self._footing, self._goal)
            affordable = self._task.options.work_limit - self._spent
            share = max(min(exact / 3, plenty), _MINOR_SHARE * exact)
            if self._bits > _PROVABLE_BITS:
                share = max(share, min(2 * exact, 10 * plenty))
            if self._ladder.spent + self._rung <= share or exact - proof.spent > 2 * affordable:
                self._climb()
                continue
            try:
                proof.advance(self._footing, self._goal, self._prices().prices)
            except MemoryError:
                proof.close()
                self._proof, self._short_of_memory = None, True
                return
            self._check()

    def _search(self) -> None:
        while True:
            if self._proof and self._within_reach():
                self._prove(self._proof)
            if self._rung >= _LAST_EPISODE_FROM * self._work_left():
                break
            # With no limit of time or work, a proof that does not fit would leave nothing to end the search.
            if self._short_of_memory and self._work_left() == inf and self._rung > 10:
                return
            self._beside_the_bound(self._next_rung())
        # The last episode begins with one long beam, which a short limit may not outlast.
        self._catch_up()
        repeatable = self._task.options.work_limit < inf
        work = self._work_left()
        effort = Effort(work * (1 - _MINOR_SHARE)) if repeatable else TimedEffort(self._budget, self._speed())
        self._check()
        self._last = self._ladder.fork()
        self._last.enough = self._enough
        try:
            self._beside_the_bound(
                self._last.episode(effort, _streams(work) if repeatable else self._crew.size)
            )
        finally:
            if self._best.proved and not repeatable:
                self._find_again()

    def _beside_the_bound(self, episode: Iterator[None]) -> None:
        for _ in episode:
            self._catch_up()

    def _catch_up(self) -> None:
        self._check()
        with suppress(MemoryError):
            while self._work_on_the_bound():
                self._check()

    def _work_on_the_bound(self) -> bool:
        """One step, if the bound's share allows. It may run ahead, so that a short solve has a bound."""
        whole = self._spent + self._work_left()
        ahead = 3 * self._spent if self._last is None else min(3 * self._spent, whole)
        credit = _MINOR_SHARE * ahead - self._bound_spent
        allowance = inf if self._last is None else _MINOR_SHARE * whole - self._bound_spent
        # The mean delays gain most for their work, so credit is saved up for them.
        if (work := self._delays.next_work(allowance)) < inf:
            if work <= credit:
                self._delays.advance(allowance)
            return work <= credit
        pricing = self._prices()
        if pricing.next_work() <= credit:
            pricing.advance(0 if self._last is None else allowance)
        elif (
            pricing.next_work() == inf
            and self._proof
            and self._proof.next_work(self._footing, self._goal) <= credit
        ):
            self._proof.advance(self._footing, self._goal, pricing.prices)
        else:
            return False
        return True

    def _find_again(self) -> None:
        """Swaps a proved order that depended on the clock for the one that the ladder reaches first."""
        with suppress(_core.Stopped, MemoryError):
            while self._ladder.best.makespan > self._best.makespan:
                for _ in self._next_rung():
                    self._budget.check()
                    if self._ladder.best.makespan <= self._best.makespan:
                        break
            self._best.offer(self._ladder.best.order, also_equal=True)


class _Done(Exception):
    """The gap is closed, or the work limit is reached."""


def _streams(work: float) -> int:
    """How many calls a repeatable episode makes side by side. It must not depend on the threads at hand."""
    return 2 if work < 20 else 4 if work < 200 else 8 if work < 2000 else 16
