"""The two-ended search as an engine, for lines with a bottleneck.

It runs in rounds of rising targets. A round below the optimum raises the bound. The first one above it finds
the order, and soon, since so tight a target leaves few ways to go wrong.
"""

import threading
from dataclasses import asdict, dataclass
from math import log
from typing import Any

from blockshop import _core
from blockshop.solvers.auto.engine import Engine, Shared, Step

#: It is tried once the bound is within so many jobs' time of the best order.
_TRIED_WITHIN = 6
#: Its stacks grow with the square of the jobs.
_MOST_JOBS = 1000
#: A step is a quarter of the work so far, within these limits. A checkpoint waits for one step.
_LEAST_STEP, _MOST_STEP = 4e-4, 0.04
#: Rounds are meant to grow by this factor. One that grows by `_PATIENCE` is given up for a lower target.
_GROWTH, _PATIENCE = 4, 16
#: Rounds of less work say nothing about their growth.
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


@dataclass
class Rounds:
    """The rounds so far, and from them the next target."""

    #: What the rounds themselves have shown.
    bound: int
    stride: int
    last_work: float = _SLIGHT_WORK
    #: Of the round under way.
    target: int | None = None
    work: float = 0.0

    def begin(self, goal: int) -> int:
        """A round just short of the goal would cost nearly as much as the last one."""
        self.target, self.work = goal if goal - self.bound < 2 * self.stride else self.bound + self.stride, 0
        return self.target

    def finish(self, bound: int) -> None:
        work = max(self.work, _SLIGHT_WORK)
        growth = max(work / self.last_work, _GROWTH**0.5)
        self.stride = max(1, round((bound - self.bound) * log(_GROWTH) / log(growth)))
        self.bound, self.target, self.last_work = bound, None, work

    def give_up_if_stuck(self, goal: int) -> None:
        assert self.target is not None
        stride = min(self.target, goal) - self.bound
        if stride > 1 and self.work > _PATIENCE * self.last_work:
            self.target, self.stride, self.last_work = None, max(1, stride // 3), 2 * self.last_work


class TwoEndedProof(Engine):
    saved_as = "ends"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._kernel: _core.TwoEnded | None = None
        self._rounds: Rounds | None = None
        #: What is left of the round under way, while there is no kernel to hold it.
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
            kernel = self._kernel or self._make_kernel(rounds)
            until = self.spent + min(self._step_work, self.task.options.work_limit - self.shared.spent)
            while not self.shared.near_enough:
                self._search(kernel, rounds, max(until - self.spent, _SLIGHT_WORK))
                if self.spent >= until:
                    break

    def state(self) -> Any:
        with self._lock:
            if self._rounds is None:
                return None
            return {"rounds": asdict(self._rounds), "stacks": self._open_stacks(), "spent": self.spent}

    def resume(self, state: Any) -> None:
        self._rounds, self._stacks = Rounds(**state["rounds"]), state["stacks"]
        self.spent = state["spent"]
        self.shared.spent += self.spent

    def close(self) -> None:
        with self._lock:
            self._stacks, self._kernel = self._open_stacks(), None

    def _open_stacks(self) -> list[list[list[int]]]:
        if self._rounds is None or self._rounds.target is None:
            return []
        return self._kernel.open_stacks() if self._kernel else self._stacks

    def _first_rounds(self) -> Rounds:
        """They start from the load, and not from a better bound, so as to show what this search can do."""
        load = min(_core.load_bound(self.task.line, self.task.budget), self.task.best.bound)
        return Rounds(load, max(1, int(_FIRST_STRIDE * self.shared.job_time)))

    def _make_kernel(self, rounds: Rounds) -> _core.TwoEnded:
        task, classes = self.task, self.shared.classes
        kernel = _core.TwoEnded.make(task.line, classes.members if classes else [], task.best, task.budget)
        self.spent += _core.TwoEnded.setup_work(task.line)
        if rounds.target is not None:
            kernel.begin(rounds.target, self._stacks)
        self._kernel = kernel
        return kernel

    def _search(self, kernel: _core.TwoEnded, rounds: Rounds, work: float) -> None:
        best, goal = self.task.best, self.shared.goal
        if rounds.target is None:
            kernel.begin(rounds.begin(goal), [])
            self.spent += _SLIGHT_WORK / 10
        assert rounds.target is not None
        done = kernel.search(work)
        rounds.work, self.spent = rounds.work + done, self.spent + done
        if kernel.finished:
            best.raise_bound(bound := min(rounds.target, best.value))
            rounds.finish(bound)
        else:
            rounds.give_up_if_stuck(self.shared.goal)

    def _jobs_behind(self, bound: int) -> float:
        return (self.shared.goal - bound) / self.shared.job_time

    @property
    def _credit(self) -> float:
        assert self._rounds is not None
        bound = self._rounds.bound
        behind = (
            self._jobs_behind(bound) + _LEAD_COUNTS * (self.task.best.bound - bound) / self.shared.job_time
        )
        far = max(1, (self.shared.goal - bound) / (_NEAR_STRIDES * self._rounds.stride))
        return float(_MOST_CREDIT * _FALL_PER_JOB ** max(0, behind) / far**_STRIDES_POWER)

    @property
    def _step_work(self) -> float:
        return min(max(self.spent / 4, _LEAST_STEP), _MOST_STEP)
