"""The mean-delays bound, one step at a time: over pairs of jobs, and then over triples."""

from blockshop import _core
from blockshop.solvers.auto.engine import Engine, Shared, Step

#: At each depth: the first heat, the last, and the passes in which it falls from one to the other.
_COOLING = {1: (0.05, 0.002, 20), 2: (0.06, 0.0008, 100)}
#: A depth is worth its set-up if at least this many passes can follow.
_FEWEST_PASSES = 6


class MeanDelays(Engine):
    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._line = self.task.problem.relaxed
        self._kernel: _core.MeanDelays | None = None
        self._depth, self._cooled = 1, 0.0

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.task.minimises_makespan and shared.task.line.n > 1

    def next_step(self) -> Step | None:
        line, kernel, depth = self._line, _core.MeanDelays, self._depth
        if depth not in _COOLING:
            return None
        if self._kernel:
            return Step(kernel.pass_work(line, depth))
        work = kernel.setup_work(line, depth)
        affordable = work + _FEWEST_PASSES * kernel.pass_work(line, depth) <= self.shared.bounds_allowance
        return Step(work) if affordable and kernel.bytes(line, depth) <= self.shared.bounds_memory else None

    def advance(self) -> None:
        task, line = self.task, self._line
        if self._kernel is None:
            self.spent += _core.MeanDelays.setup_work(line, self._depth)
            self._kernel = _core.MeanDelays(line, self._depth, task.relaxed_makespan, task.budget)
            return
        self.spent += (work := _core.MeanDelays.pass_work(line, self._depth))
        hot, cold, passes = _COOLING[self._depth]
        task.raise_relaxed(self._kernel.run_pass(hot * (cold / hot) ** self._cooled))
        # Short of work, it cools faster.
        self._cooled += max(1 / passes, (1 - self._cooled) * work / max(self.shared.bounds_allowance, work))
        if self._cooled >= 1:
            self._depth, self._kernel, self._cooled = self._depth + 1, None, 0.0

    def close(self) -> None:
        self._kernel = None
