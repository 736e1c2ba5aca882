"""The heuristic search as an engine: episodes of growing work, and a last one for all that is left.

The growing episodes repeat exactly. Only the last looks at the clock or at the number of threads.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from blockshop import _core
from blockshop.solvers.auto.engine import BOUNDS_SHARE, Engine, Shared, Step
from blockshop.solvers.auto.search import beams, walks
from blockshop.solvers.auto.search.effort import Effort, TimedEffort
from blockshop.solvers.auto.search.recipes import Anneal, Build, Rebuild, Sweep, recipe_for
from blockshop.solvers.auto.search.runner import Runner
from blockshop.solvers.task import AnyTask
from blockshop.solvers.understanding import GENERAL_STEP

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


class HeuristicSearch(Engine[AnyTask]):
    form = AnyTask
    understands = GENERAL_STEP
    essential = True

    def __init__(self, shared: Shared[AnyTask]) -> None:
        super().__init__(shared)
        self._next_work = min(_FIRST_WORK_PER_JOB * len(self.task.jobs) ** 1.5, _MOST_FIRST_WORK)
        self._repeatable: Runner | None = None
        self._last: Runner | None = None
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
        runner = self._last or self._repeatable
        assert runner is not None
        before = runner.spent
        try:
            next(self._episode)
        except StopIteration:
            self._episode, self._finished = None, self._finished + 1
        self.spent += runner.spent - before
        if self._last is None:
            # As far as the few streams of the episodes so far have shown it.
            cores = min(shared.pool.size, _streams(self._next_work))
            speed = (runner.spent + _PRIOR_SECONDS) / (runner.seconds * cores + _PRIOR_SECONDS)
            shared.speed = shared.pool.size * speed

    def close(self) -> None:
        """Swaps a proved order that depended on the clock for the one that the episodes reach first."""
        best, options, runner = self.task.best, self.task.options, self._repeatable
        ties_follow = options.objective.then_makespan and options.settled is None
        if not (runner and self._last and best.proved) or options.work_limit < inf or ties_follow:
            return
        if self._last.value > best.value:
            return  # An exact search found it, and the episodes might never.
        with suppress(_core.Stopped, MemoryError):
            while runner.value > best.value:
                for _ in self._growing_episode():
                    self.task.budget.check()
                    if runner.value <= best.value:
                        break
            best.replace(*runner.best.plan)

    def _growing_episode(self) -> Iterator[None]:
        self._repeatable = self._repeatable or Runner(self.task, self.shared.pool)
        self._repeatable.enough = self.shared.enough
        work = min(self._next_work, self.task.options.work_limit)
        self._next_work *= _GROWTH
        return _episode(self._repeatable, Effort(work), _streams(work))

    def _last_episode(self) -> Iterator[None]:
        shared, work = self.shared, self.shared.work_left
        assert self._repeatable is not None
        shared.closing, self._last = True, self._repeatable.fork()
        self._last.enough = shared.enough
        if self.task.options.work_limit < inf:
            return _episode(self._last, Effort(work * (1 - BOUNDS_SHARE)), _streams(work))
        return _episode(self._last, TimedEffort(self.task.budget, shared.speed), shared.pool.size)


def _episode(runner: Runner, effort: Effort, streams: int) -> Iterator[None]:
    """It pauses after each batch of calls, so that the plan can stop it or work on the bound in between.

    With a fixed effort and number of streams, all that it finds depends on the seed alone.
    """
    runner.effort, runner.streams = effort, streams
    for phase in recipe_for(runner):
        match phase:
            case Build():
                yield from beams.build(runner, phase)
            case Rebuild():
                yield from beams.rebuild(runner, phase)
            case Anneal():
                yield from walks.anneal(runner, phase)
            case Sweep():
                yield from walks.sweep(runner, phase)


def _streams(work: float) -> int:
    """How many calls a repeatable episode makes side by side. It must not depend on the threads at hand."""
    return 2 if work < 20 else 4 if work < 200 else 8 if work < 2000 else 16
