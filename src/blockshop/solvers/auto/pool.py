"""The heuristic kernels as calls that depend on their arguments alone, and the threads that make them."""

import threading
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

import numpy as np

from blockshop import _core
from blockshop.solvers.task import Task


class Found(NamedTuple):
    score: tuple[int, int, int, int]  # As `_core.Line.score`. Lower is better.
    order: list[int]

    @property
    def makespan(self) -> int:
        return self.score[-1]


#: The name of a method of `Kernels`, and its arguments.
Call = tuple[str, tuple[Any, ...]]


class Outcome(NamedTuple):
    """Where a call ended, the best that it saw, and for a walk how readily it went uphill."""

    last: Found
    best: Found
    heat: float = 0.0


#: From this width on, a beam is worth a few narrow ones first, to average its prices over their orders.
_PILOTS_FROM = 400
_PILOTS = 4
#: A beam gets this much work on top of its estimates, since a narrower one would save no time to speak of.
_SLIGHT_WORK = 0.02


def work_of(line: _core.Line, call: Call) -> float:
    name, arguments = call
    if name == "walk":
        return float(arguments[2])
    jobs, width = int(arguments[2] - arguments[1]), int(arguments[4])
    estimates = 1 + _PILOTS * (width >= _PILOTS_FROM)
    return _core.Beam.work(line, jobs, width) + estimates * _core.Beam.setup_work(line, jobs)


def width_for(line: _core.Line, jobs: int, work: float) -> float:
    """The widest beam that this work pays for. On a long line, estimating the prices is much of it."""
    each, estimate = _core.Beam.work(line, jobs, 1), _core.Beam.setup_work(line, jobs)
    if work <= _SLIGHT_WORK:
        return work / each
    piloted = (work - (1 + _PILOTS) * estimate) / each
    return max(piloted, min(max(work - estimate, _SLIGHT_WORK) / each, _PILOTS_FROM - 1))


class Kernels:
    """Threads may share one object."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._annealer: _core.Annealer | None = None
        self._lock = threading.Lock()

    def call(self, call: Call) -> Outcome:
        outcome: Outcome = getattr(self, call[0])(*call[1])
        return outcome

    def walk(self, start: Found, temperature: float, work: float, enough: int, seed: int) -> Outcome:
        with self._lock:
            if self._annealer is None or not self._annealer.suits(start.makespan):
                self._annealer = None  # The old one's memory goes first.
                self._annealer = _core.Annealer.make(self._task.line, start.makespan, self._task.budget)
            annealer = self._annealer
        walk = annealer.walk(start.order, temperature, work, enough, seed)
        return Outcome(Found(walk.last_score, walk.last), Found(walk.best_score, walk.best), walk.heat)

    def beam(self, start: Found, low: int, high: int, backwards: bool, width: int) -> Outcome:
        """Fills the places `[low, high)` anew."""
        task, line, budget = self._task, self._task.problem.relaxed, self._task.budget
        found = best = start
        total = np.zeros(2 * line.n)
        pilots = range(3, 3 + _PILOTS) if width >= _PILOTS_FROM else ()
        # If a limit ends this call, the walks need far less memory, and the other calls' results still count.
        with suppress(MemoryError, _core.Stopped):
            for count, narrow in enumerate((*pilots, width), 1):
                beam = _core.Beam(line, found.order, low, high, backwards, budget)
                if not task.minimises_makespan:
                    beam.seek_flow_time(task.problem.charges.weight[task.jobs].tolist())
                total += beam.estimate_prices()
                order = beam.search(narrow, (total / count).tolist())
                del beam
                found = Found(task.line.score(order), order)
                best = min(best, found)
        return Outcome(found, best)


class Pool(Protocol):
    """Makes calls side by side, and returns their results in the order of the calls."""

    #: How many calls run at once, and the least work that is worth a call.
    size: int
    grain: float

    @property
    def memory(self) -> int:
        """What all the calls that run at once may use together."""

    def run(self, calls: Sequence[Call]) -> list[Outcome]: ...


class ThreadPool:
    grain = 0.002  # Below this, handing a call to a thread costs a tenth of its work.

    def __init__(self, task: Task, executor: Executor) -> None:
        self._kernels, self._executor, self._budget = Kernels(task), executor, task.budget
        self.size = task.budget.threads

    @property
    def memory(self) -> int:
        return self._budget.free_memory

    def run(self, calls: Sequence[Call]) -> list[Outcome]:
        return list((self._executor.map if self.size > 1 else map)(self._kernels.call, calls))
