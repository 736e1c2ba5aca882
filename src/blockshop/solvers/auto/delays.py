"""The mean-delays bound, one step at a time: over pairs of jobs, and then over triples."""

from math import inf

from blockshop import _core
from blockshop.solvers.auto.pricing import bound_memory
from blockshop.solvers.task import Task

#: At each depth: the first heat, the last, and the passes in which it falls from one to the other.
_COOLING = {1: (0.05, 0.002, 20), 2: (0.06, 0.0008, 100)}
#: A depth is worth its set-up if at least this many passes can follow.
_FEWEST_PASSES = 6


class Delays:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._kernel: _core.MeanDelays | None = None
        self._depth = 1 if task.line.n > 1 else 0
        self._cooled = 0.0
        self.spent = 0.0

    def next_work(self, allowance: float) -> float:
        """The next step's work; infinite if none is worth it. `allowance` is all that can still come."""
        line, kernel, depth = self._task.line, _core.MeanDelays, self._depth
        if depth not in _COOLING:
            return inf
        if self._kernel:
            return kernel.pass_work(line, depth)
        fits = kernel.bytes(line, depth) <= bound_memory(self._task.budget)
        work = kernel.setup_work(line, depth)
        return work if fits and work + _FEWEST_PASSES * kernel.pass_work(line, depth) <= allowance else inf

    def advance(self, allowance: float) -> None:
        task, work = self._task, self.next_work(inf)
        self.spent += work
        if self._kernel is None:
            self._kernel = _core.MeanDelays(task.line, self._depth, task.best.makespan, task.budget)
            return
        hot, cold, passes = _COOLING[self._depth]
        task.best.raise_bound(self._kernel.run_pass(hot * (cold / hot) ** self._cooled))
        # Short of work, it cools faster.
        self._cooled += max(1 / passes, (1 - self._cooled) * work / max(allowance, work))
        if self._cooled >= 1:
            self._depth, self._kernel, self._cooled = self._depth + 1, None, 0.0
