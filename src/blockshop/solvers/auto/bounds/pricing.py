"""The priced-tails bound, one pass at a time, looking further ahead whenever it has stopped rising."""

from contextlib import suppress
from math import inf

from blockshop import _core
from blockshop.solvers.auto.bounds.work import priced_tails
from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.auto.proof import reach

#: At each depth, the most passes.
_PASSES = {1: 80, 2: 120, 3: 60}
#: The pace of the steps at which more passes no longer help.
_SETTLED = 0.08
#: Past this work for a pass, a beam's estimate of the first prices is too dear as well.
_MOST_WORK_TO_ESTIMATE = 10
#: A proof's tables are steered by the prices of the first two depths. They get up to this much work at 32
#: jobs. A smaller proof is over sooner, by about this power of the jobs.
_STEERING_WORK, _STEERING_JOBS, _STEERING_POWER = 0.3, 32, 7
#: A proof that would get less is so small that its first table tracks every job, and needs no prices.
_LEAST_STEERING = 5e-4


class PricedTails(Engine):
    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._line = self.task.problem.relaxed
        self._kernel: _core.PricedTails | None = None
        self.depth, self._passes = 1, 0

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.task.minimises_makespan

    def next_step(self) -> Step | None:
        room = inf if self._kernel else self.shared.bounds_memory
        if self.depth not in _PASSES or _core.PricedTails.bytes(self._line, self.depth) > room:
            return None
        work = priced_tails(self._line, self.depth)
        steering = _STEERING_WORK * min(1, (self.shared.bits / _STEERING_JOBS) ** _STEERING_POWER)
        steers = self.depth < 3 and max(self.spent + work, _LEAST_STEERING) < steering and self.shared.proving
        return Step(work, after=0 if steers and reach.within_reach(self.shared) else None)

    def advance(self) -> None:
        shared, task, line = self.shared, self.task, self._line
        if self._kernel is None:
            prices = shared.prices or self._first_prices()
            self._kernel = _core.PricedTails(line, self.depth, prices, task.relaxed_makespan, task.budget)
        self.spent += (work := priced_tails(line, self.depth))
        shared.tails_bound = max(shared.tails_bound, task.raise_relaxed(self._kernel.run_pass()))
        shared.prices = self._kernel.prices
        self._passes += 1
        if self._go_deeper(work, self._kernel.pace):
            self.depth, self._kernel, self._passes = self.depth + 1, None, 0

    def close(self) -> None:
        self._kernel = None

    def _first_prices(self) -> list[float]:
        task, line, prices = self.task, self._line, self.task.mean_times()
        if priced_tails(line, 1) < _MOST_WORK_TO_ESTIMATE:
            with suppress(MemoryError):
                beam = _core.Beam(line, order := task.best.order, 0, line.n, False, task.budget)
                beam.study(order)
                prices = prices + beam.prices
        return list(prices.tolist())

    def _go_deeper(self, work: float, pace: float) -> bool:
        """Looking one job further gains more than any prices, so it comes while it is still affordable."""
        allowance, deeper = self.shared.bounds_allowance, priced_tails(self._line, self.depth + 1)
        if allowance < deeper and pace > _SETTLED / 10:
            return False
        last_chance = 1.5 * deeper < allowance < 6 * deeper
        had_its_turn = self._passes >= 10 and self._passes * work > allowance / 6
        return (last_chance and had_its_turn) or self._passes >= _PASSES[self.depth] or pace < _SETTLED
