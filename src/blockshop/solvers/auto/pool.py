"""The heuristic kernels as calls that depend on their arguments alone, and the threads that make them."""

import threading
from bisect import bisect
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from math import sqrt
from typing import Any, NamedTuple, Protocol

from blockshop import _core
from blockshop.solvers.task import AnyTask, PlantTask, Task


class Found(NamedTuple):
    score: tuple[int, int, int, int]  # As `_core.Line.score`. Lower is better.
    order: list[int]
    routes: list[list[int]] | None = None  # By job, in a plant.

    @property
    def plan(self) -> tuple[Any, ...]:
        """As the kernels take it."""
        return (self.order,) if self.routes is None else (self.order, self.routes)

    @property
    def makespan(self) -> int:
        return self.score[-1]


#: The name of a method of `Kernels`, and its arguments.
Call = tuple[str, tuple[Any, ...]]


class Outcome(NamedTuple):
    """Where a call ended, the best that it saw, and for a walk its heat and its last energy."""

    last: Found
    best: Found
    heat: float = 0.0
    energy: float = 0.0


#: From this width on, a beam is worth some narrow ones first, to average its guide over their orders.
_PILOTS_FROM = 400
#: The fewest pilots. Their number grows with the root of the width, up to the second figure.
_FEWEST_PILOTS, _MOST_PILOTS = 4, 12
#: A pilot has this share of the width, within these limits. The orders of wider ones make a better guide.
_PILOT_SHARE, _NARROWEST_PILOT, _WIDEST_PILOT = 1 / 150, 3, 100
#: A beam gets this much work on top of its estimates, since a narrower one would save no time to speak of.
_SLIGHT_WORK = 0.02


def _pilots(width: int) -> range:
    """Their widths, which differ so that their orders do."""
    if width < _PILOTS_FROM:
        return range(0)
    first = int(min(max(_PILOT_SHARE * width, _NARROWEST_PILOT), _WIDEST_PILOT))
    return range(first, first + min(int(_FEWEST_PILOTS * sqrt(width / _PILOTS_FROM)), _MOST_PILOTS))


def _beam_work(line: _core.Line, jobs: int, width: int) -> float:
    """On a long line, estimating the guide is much of it."""
    widths = (*_pilots(width), width)
    return _core.Beam.work(line, jobs, sum(widths)) + len(widths) * _core.Beam.setup_work(line, jobs)


def work_of(line: _core.Line, call: Call) -> float:
    name, arguments = call
    if name == "walk":
        return float(arguments[2])
    return _beam_work(line, int(arguments[2] - arguments[1]), int(arguments[4]))


def width_for(line: _core.Line, jobs: int, work: float) -> float:
    """The widest beam that this work pays for."""
    each = _core.Beam.work(line, jobs, 1)
    if work <= _SLIGHT_WORK:
        return work / each
    paid = bisect(range(1, int(work / each)), work, key=partial(_beam_work, line, jobs))
    return max(paid, min(_SLIGHT_WORK / each, _PILOTS_FROM - 1))


class Kernels:
    """Threads may share one object."""

    def __init__(self, task: AnyTask) -> None:
        self._task = task
        self._annealer: Any = None
        self._lock = threading.Lock()

    def call(self, call: Call) -> Outcome:
        outcome: Outcome = getattr(self, call[0])(*call[1])
        return outcome

    def walk(self, start: Found, *how: float) -> Outcome:
        """`how` is the rest of the annealer's arguments."""
        task = self._task
        with self._lock:
            if self._annealer is None or not self._annealer.suits(start.makespan):
                self._annealer = None  # The old one's memory goes first.
                if isinstance(task, PlantTask):
                    self._annealer = _core.plant.Annealer.make(task.plant, start.makespan, task.budget)
                elif isinstance(task, Task):
                    self._annealer = _core.Annealer.make(task.line, start.makespan, task.budget)
            annealer = self._annealer
        walk = annealer.walk(*start.plan, *how)
        last, best = ((walk.last,), (walk.best,)) if start.routes is None else (walk.last, walk.best)
        return Outcome(Found(walk.last_score, *last), Found(walk.best_score, *best), walk.heat, walk.energy)

    def beam(self, start: Found, low: int, high: int, backwards: bool, width: int) -> Outcome:
        """Fills the places `[low, high)` anew."""
        task = self._task
        assert isinstance(task, Task)
        line, budget = task.problem.relaxed, task.budget
        found = best = start
        # If a limit ends this call, the walks need far less memory, and the other calls' results still count.
        with suppress(MemoryError, _core.Stopped):
            beam = _core.Beam(line, start.order, low, high, backwards, budget)
            if not task.minimises_makespan:
                beam.seek_flow_time(task.problem.charges.weight[task.jobs].tolist())
            for each in (*_pilots(width), width):
                beam.study(found.order)
                order = beam.search(each)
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

    def __init__(self, task: AnyTask, executor: Executor) -> None:
        self._kernels, self._executor, self._budget = Kernels(task), executor, task.budget
        self.size = task.budget.threads

    @property
    def memory(self) -> int:
        return self._budget.free_memory

    def run(self, calls: Sequence[Call]) -> list[Outcome]:
        return list((self._executor.map if self.size > 1 else map)(self._kernels.call, calls))
