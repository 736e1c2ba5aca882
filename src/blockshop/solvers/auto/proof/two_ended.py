"""The two-ended search as an engine, for lines with a bottleneck.

It runs in rounds of rising targets. A round below the optimum raises the bound. The first one above it finds
the order, and soon, since so tight a target leaves few ways to go wrong.
"""

import threading
from typing import Any

from blockshop import _core
from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.auto.proof.rounds import Rounds

#: It is tried once the bound is within so many jobs' time of the best order.
_TRIED_WITHIN = 6
#: Its stacks grow with the square of the jobs.
_MOST_JOBS = 1000
#: A step is a quarter of the work so far, within these limits. A checkpoint waits for one step.
_LEAST_STEP, _MOST_STEP = 4e-4, 0.04
#: The least work that the kernel is handed. Beginning a round takes about a tenth of it.
_SLIGHT_WORK = 1e-4
#: The first stride, in jobs' time.
_FIRST_STRIDE = 1 / 16

#: Its work for each unit of the heuristic search's, while its credit lasts. After that the pace falls.
_FULL_PACE = 5
#: The credit is this much work with no gap left, and falls by this factor for each job's time between its own
#: bound and the goal. So a search that closes in earns more, and one on a balanced line next to nothing.
_MOST_CREDIT, _FALL_PER_JOB = 30.0, 0.01
#: While another bound is ahead of its own, the lead counts this many times over.
_LEAD_COUNTS = 4
#: If the goal is more than so many strides away, the credit falls with this power of their number.
_NEAR_STRIDES, _STRIDES_POWER = 10, 4
#: This part of the credit, up to this much work, goes before all else. Most of its proofs take no more.
_AT_ONCE, _MOST_AT_ONCE = 0.1, 0.05


class TwoEndedProof(Engine):
    saved_as = "ends"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._kernel: _core.TwoEnded | None = None
        self._rounds: Rounds | None = None
        #: The round under way: its target, its work so far, and what is left of it while there is no kernel.
        self._target: int | None = None
        self._work = 0.0
        self._stacks: list[list[list[int]]] = []
        self._lock = threading.Lock()

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.task.line.plain and shared.task.line.n <= _MOST_JOBS

    def expects_proof(self) -> bool:
        return self._kernel is not None and self.spent < self._credit

    def next_step(self) -> Step | None:
        shared, line, work = self.shared, self.task.line, self._step_work
        if self._kernel is None:
            if _core.TwoEnded.bytes(line, self.task.best.value) > shared.bounds_memory:
                return None
            work += _core.TwoEnded.setup_work(line)
        if self._rounds is None:
            return Step(work, after=0) if self._jobs_behind(shared.tails_bound) <= _TRIED_WITHIN else None
        if self.spent < min(_AT_ONCE * self._credit, _MOST_AT_ONCE):
            return Step(work, after=0)
        pace = _FULL_PACE * min(1, self._credit / max(self.spent, _SLIGHT_WORK))
        due = pace > 0 and self.spent / pace <= self.task.options.work_limit
        return Step(work, after=self.spent / pace) if due else None

    def advance(self) -> None:
        with self._lock:
            rounds = self._rounds = self._rounds or self._first_rounds()
            kernel = self._kernel or self._make_kernel()
            until = self.spent + min(self._step_work, self.task.options.work_limit - self.shared.spent)
            while not self.shared.near_enough:
                self._search(kernel, rounds, max(until - self.spent, _SLIGHT_WORK))
                if self.spent >= until:
                    break

    def state(self) -> Any:
        with self._lock:
            if self._rounds is None:
                return None
            past = {"bound": self._rounds.target, "stride": self._rounds.step, "last_work": self._rounds.work}
            rounds = {**past, "target": self._target, "work": self._work}
            return {"rounds": rounds, "stacks": self._open_stacks(), "spent": self.spent}

    def resume(self, state: Any) -> None:
        saved = state["rounds"]
        self._rounds = Rounds(
            target=saved["bound"],
            stride=saved["stride"],
            work=saved["last_work"],
            measured=True,
            spent=state["spent"],
        )
        self._target, self._work, self._stacks = saved["target"], saved["work"], state["stacks"]
        self.spent = state["spent"]
        self.shared.spent += self.spent

    def close(self) -> None:
        with self._lock:
            self._stacks, self._kernel = self._open_stacks(), None

    def _open_stacks(self) -> list[list[list[int]]]:
        if self._target is None:
            return []
        return self._kernel.open_stacks() if self._kernel else self._stacks

    def _first_rounds(self) -> Rounds:
        """They start from the load, and not from a better bound, so as to show what this search can do."""
        load = min(_core.load_bound(self.task.line, self.task.budget), self.task.best.bound)
        return Rounds(target=load, stride=max(1, int(_FIRST_STRIDE * self.shared.job_time)))

    def _make_kernel(self) -> _core.TwoEnded:
        task, classes = self.task, self.shared.classes
        kernel = _core.TwoEnded.make(task.line, classes.members if classes else [], task.best, task.budget)
        self.spent += _core.TwoEnded.setup_work(task.line)
        if self._target is not None:
            kernel.begin(self._target, self._stacks)
        self._kernel = kernel
        return kernel

    def _search(self, kernel: _core.TwoEnded, rounds: Rounds, work: float) -> None:
        best, goal = self.task.best, self.shared.goal
        if self._target is None:
            self._target, self._work = rounds.next_target(rounds.target, goal), 0.0
            kernel.begin(self._target, [])
            self.spent += _SLIGHT_WORK / 10
        done = kernel.search(work)
        self._work, self.spent = self._work + done, self.spent + done
        target = min(self._target, best.value)
        if kernel.finished:
            best.raise_bound(target)
            rounds.record(target, self._work)
            self._target = None
        elif target > rounds.target + 1 and self._work > rounds.patience(target):
            rounds.retreat(target, self._work)
            self._target = None

    def _jobs_behind(self, bound: int) -> float:
        return (self.shared.goal - bound) / self.shared.job_time

    @property
    def _credit(self) -> float:
        assert self._rounds is not None
        bound = self._rounds.target
        behind = (
            self._jobs_behind(bound) + _LEAD_COUNTS * (self.task.best.bound - bound) / self.shared.job_time
        )
        far = max(1, (self.shared.goal - bound) / (_NEAR_STRIDES * self._rounds.step))
        return float(_MOST_CREDIT * _FALL_PER_JOB ** max(0, behind) / far**_STRIDES_POWER)

    @property
    def _step_work(self) -> float:
        return min(max(self.spent / 4, _LEAST_STEP), _MOST_STEP)
