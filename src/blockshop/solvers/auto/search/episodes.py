"""The heuristic search as an engine: episodes of growing work, and a last one for all that is left.

The growing episodes repeat exactly. Only the last looks at the clock or at the number of threads.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from blockshop import _core
from blockshop.solvers.auto.engine import BOUNDS_SHARE, Engine, Shared, Step
from blockshop.solvers.auto.search.effort import Effort, TimedEffort
from blockshop.solvers.auto.search.improver import Improver

#: The first episode's work: about what finds the optimum of a small line, but never enough to notice.
_FIRST_WORK_PER_JOB, _MOST_FIRST_WORK = 4e-5, 0.02
#: Each episode has this many times the work of the one before, so all the earlier ones add only half.
_GROWTH = 3.0
#: The last episode begins when the next would take more than this share of what is left.
_LAST_FROM = 0.04
#: With no limit and no room for a proof, nothing else would end the solve. It ends at episodes of this work.
_HOPELESS_FROM = 10.0
#: The speed is first taken as a unit of work per second and core, with the weight of this much measurement.
_PRIOR_SECONDS = 0.02


class HeuristicSearch(Engine):
    essential = True

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._next_work = min(_FIRST_WORK_PER_JOB * self.task.line.n**1.5, _MOST_FIRST_WORK)
        self._repeatable: Improver | None = None
        self._last: Improver | None = None
        self._episode: Iterator[None] | None = None
        self._finished = 0
        shared.speed = shared.pool.size

    def next_step(self) -> Step | None:
        shared = self.shared
        if self._finished == 0 or (self._episode and shared.proving):
            return Step(self._next_work, after=0)
        if self._episode:
            return Step(shared.pool.grain, after=self.spent)
        stuck = shared.short_of_memory and shared.work_left == inf
        if self._last or (stuck and self._next_work > _HOPELESS_FROM):
            return None
        # The last episode begins with one long beam, which a short limit may not outlast: bounds go first.
        return Step(self._next_work, after=self.spent + self._next_work * shared.proving)

    def advance(self) -> None:
        shared = self.shared
        if self._episode is None:
            is_last = (
                self._finished and not shared.proving and self._next_work >= _LAST_FROM * shared.work_left
            )
            self._episode = self._last_episode() if is_last else self._growing_episode()
        improver = self._last or self._repeatable
        assert improver is not None
        before = improver.spent
        try:
            next(self._episode)
        except StopIteration:
            self._episode, self._finished = None, self._finished + 1
        self.spent += improver.spent - before
        if self._last is None:
            # As far as the few streams of the episodes so far have shown it.
            cores = min(shared.pool.size, _streams(self._next_work))
            speed = (improver.spent + _PRIOR_SECONDS) / (improver.seconds * cores + _PRIOR_SECONDS)
            shared.speed = shared.pool.size * speed

    def close(self) -> None:
        """Swaps a proved order that depended on the clock for the one that the episodes reach first."""
        best, options, improver = self.task.best, self.task.options, self._repeatable
        ties_follow = options.objective.then_makespan and options.settled is None
        if not (improver and self._last and best.proved) or options.work_limit < inf or ties_follow:
            return
        if self._last.value > best.value:
            return  # An exact search found it, and the episodes might never.
        with suppress(_core.Stopped, MemoryError):
            while improver.value > best.value:
                for _ in self._growing_episode():
                    self.task.budget.check()
                    if improver.value <= best.value:
                        break
            best.replace(improver.best.order)

    def _growing_episode(self) -> Iterator[None]:
        self._repeatable = self._repeatable or Improver(self.task, self.shared.pool)
        self._repeatable.enough = self.shared.enough
        work = min(self._next_work, self.task.options.work_limit)
        self._next_work *= _GROWTH
        return self._repeatable.episode(Effort(work), _streams(work))

    def _last_episode(self) -> Iterator[None]:
        shared, work = self.shared, self.shared.work_left
        assert self._repeatable is not None
        shared.closing, self._last = True, self._repeatable.fork()
        self._last.enough = shared.enough
        if self.task.options.work_limit < inf:
            return self._last.episode(Effort(work * (1 - BOUNDS_SHARE)), _streams(work))
        return self._last.episode(TimedEffort(self.task.budget, shared.speed), shared.pool.size)


def _streams(work: float) -> int:
    """How many calls a repeatable episode makes side by side. It must not depend on the threads at hand."""
    return 2 if work < 20 else 4 if work < 200 else 8 if work < 2000 else 16
