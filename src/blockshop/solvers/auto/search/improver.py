"""The heuristic search. An episode builds orders by beam search, anneals, and rebuilds windows of the best.

An episode is a generator that pauses after each batch of calls, so that the plan can stop it or work on the
bound in between. With a fixed effort and number of streams, all that it finds depends on the seed alone.
"""

import random
import time
from collections.abc import Generator, Iterator, Sequence
from copy import copy
from itertools import cycle
from math import exp, log

import numpy as np

from blockshop import _core
from blockshop.solvers.auto.pool import Call, Found, Outcome, Pool, width_for, work_of
from blockshop.solvers.auto.search.effort import Effort
from blockshop.solvers.auto.search.recipes import Anneal, Build, Grow, Rebuild, recipe_for
from blockshop.solvers.task import Task

#: An order is grown from about this many jobs, by this factor at a time.
_FEWEST_TO_GROW_FROM, _GROWTH = 14, 1.6
#: At each pause the temperature is corrected for this much of the error in the heat, within these factors.
_GAIN, _LEAST_ERROR, _MOST_ERROR = 0.6, 1 / 50, 6
#: A cooling has about this many pauses, and no fewer than the second figure.
_PAUSES, _FEWEST_PAUSES = 60, 6
#: The work in one call of a walk. The most is how long a new best order may go unreported.
_SHORTEST_WALK, _LONGEST_WALK = 2e-4, 0.25
#: In an episode of up to this work, only two walks cool together.
_SMALL_EPISODE = 0.02
#: The work of growing one order, over the square of its jobs. What goes first is settled early and is hard to
#: undo, so more work is better spent on more tries.
_GROWING_WORK = 4e-5
#: Smaller windows are the annealer's business, and larger ones seldom improve.
_SMALLEST_WINDOW, _LARGEST_WINDOW = 20, 160
#: A rebuild tries at least this many windows, and one for every so many jobs.
_FEWEST_WINDOWS, _JOBS_PER_WINDOW = 80, 8
#: A beam wider than this to the power of its jobs would hold nearly every prefix that is worth having.
_USEFUL_BRANCHING = 1.8
#: The share of the free memory that the beams may take together.
_BEAM_MEMORY = 0.8


class Improver:
    def __init__(self, task: Task, pool: Pool) -> None:
        self._task, self._pool, self._line = task, pool, task.line
        #: The best that this search has found itself. Other finds stay out, as they would make it vary.
        self.best = Found(task.best.score, task.best.order)
        #: A value at which walks may stop.
        self.enough = 0
        self.spent = self.seconds = 0.0
        self._random = random.Random(task.options.seed)
        self._scale = 0.0  # The temperature that would give a heat of 1.

    def fork(self) -> "Improver":
        """A search that goes on from here, and leaves this one as it is."""
        other = copy(self)
        other.spent, self._random = 0.0, copy(self._random)  # Each now draws from its own.
        return other

    @property
    def value(self) -> int:
        return self._line.value(self.best.score)

    def episode(self, effort: Effort, streams: int) -> Iterator[None]:
        for phase in recipe_for(self._task, self.best.order):
            match phase:
                case Build():
                    yield from self._build(effort, phase, streams)
                case Rebuild(until):
                    yield from self._rebuild(effort, until, streams)
                case Anneal():
                    yield from self._anneal(effort, phase, streams, self.best)
                case Grow():
                    yield from self._grow(effort, phase, streams)

    def _run(self, effort: Effort, calls: Sequence[Call]) -> list[Outcome]:
        began, work = time.perf_counter(), sum(work_of(self._line, call) for call in calls)
        outcomes = self._pool.run(calls)
        seconds = time.perf_counter() - began
        effort.spend(work, seconds)
        self.spent, self.seconds = self.spent + work, self.seconds + seconds
        for outcome in outcomes:
            self._keep(outcome.best)
        return outcomes

    def _keep(self, found: Found) -> None:
        if found.score < self.best.score and len(found.order) == self._line.n:
            self.best = found
            self._task.best.offer(found.order)

    def _width(self, jobs: int, wanted: float, streams: int) -> int:
        """As much of that width as is of use, and fits in a stream's share of the memory."""
        line = self._line
        fixed = _core.Beam.bytes(line, jobs, 0)
        room = (_BEAM_MEMORY * self._pool.memory / streams - fixed) / (
            _core.Beam.bytes(line, jobs, 1) - fixed
        )
        return max(1, int(min(wanted, room, _USEFUL_BRANCHING ** min(jobs, 40))))

    def _build(self, effort: Effort, phase: Build, streams: int) -> Iterator[None]:
        n = self._line.n
        width = self._width(n, width_for(self._line, n, phase.until * effort.total / streams), streams)
        # A backward beam sees no release times and no flow time. Streams that go one way differ in width.
        ways = 2 if self._task.minimises_makespan and not self._task.problem.stages.release.any() else 1
        widths = [max(1, width - at // ways * (1 + width // 50)) for at in range(streams)]
        windows = [(0, n - phase.kept, False), (phase.kept, n, True)]
        calls = [("beam", (self.best, *windows[at % ways], widths[at])) for at in range(streams)]
        self._run(effort, calls)
        yield

    def _rebuild(self, effort: Effort, until: float, streams: int) -> Iterator[None]:
        """Fills windows of the order anew, and takes all the improvements that fit together."""
        n, line, draw = self._line.n, self._line, self._random
        work = max(
            self._pool.grain,
            (until - effort.progress) * effort.total / streams / max(_FEWEST_WINDOWS, n / _JOBS_PER_WINDOW),
        )
        current = self.best
        while (
            n > _SMALLEST_WINDOW and (left := (until - effort.progress) * effort.total / streams) > work / 2
        ):
            size = round(exp(draw.uniform(log(_SMALLEST_WINDOW), log(min(0.7 * n + 6, _LARGEST_WINDOW)))))
            while size > _SMALLEST_WINDOW and _core.Beam.setup_work(line, size) > work / 3:
                size = size * 3 // 4
            width = self._width(size, min(work, left) / _core.Beam.work(line, size, 1), streams)
            # Windows are drawn past both ends and pushed back in, since a beam does worst near its end.
            first = draw.randrange(n)
            middles = [(first + at * n // streams) % n for at in range(streams)]
            lows = [min(max(0, middle - size // 2), n - size) for middle in middles]
            calls = [("beam", (current, low, low + size, draw.random() < 0.5, width)) for low in lows]
            outcomes = self._run(effort, calls)
            base, used = current, list[int]()
            for found, low in sorted(zip((outcome.last for outcome in outcomes), lows, strict=True)):
                if found.score <= base.score and all(abs(low - other) >= size for other in used):
                    order = current.order[:low] + found.order[low : low + size] + current.order[low + size :]
                    if (score := line.score(order)) <= current.score:
                        current = Found(score, order)
                        used.append(low)
            self._keep(current)
            yield

    def _grow(self, effort: Effort, phase: Grow, streams: int) -> Iterator[None]:
        """Anneals the jobs that are due first, and then more and more of them.

        In a whole order, a change at the front makes later jobs late, though they could give way. That hides
        the best beginning.
        """
        charges, stages, n = self._task.problem.charges, self._task.problem.stages, self._line.n
        due = np.where(charges.weight > 0, charges.due, charges.due.max() + 1)[self._task.jobs]
        jobs = np.lexsort((stages.family, due)).tolist()
        sizes = [n]
        while (size := int(sizes[0] / _GROWTH)) >= _FEWEST_TO_GROW_FROM:
            sizes.insert(0, size)
        work = (phase.cooling.until - effort.progress) * effort.total
        coolings = len(sizes) * max(1, round(work / (_GROWING_WORK * n**2)))
        ends = np.linspace(effort.progress, phase.cooling.until, coolings + 1)[1:].tolist()
        order: list[int] = []
        for until, size in zip(ends, cycle(sizes), strict=False):
            order = jobs[:size] if size == sizes[0] else order + jobs[len(order) : size]
            start, cooling = Found(self._line.score(order), order), phase.cooling._replace(until=until)
            order = (yield from self._anneal(effort, cooling, streams, start)).order

    def _anneal(
        self, effort: Effort, phase: Anneal, streams: int, best: Found
    ) -> Generator[None, None, Found]:
        """Cools a small population from an order. At each pause its best member replaces its worst.

        It follows a schedule of heat, and steers the temperature to match.
        """
        begin, line, grain = effort.progress, self._line, self._pool.grain
        per_job = min(self.best.makespan, self._task.problem.ceiling) / (line.n + line.m)
        self._scale = self._scale or phase.first_scale * per_job
        enough = self.enough if len(best.order) == line.n else -1
        members = [best] * max(streams, phase.population if effort.total > _SMALL_EPISODE else 2)
        whole = (phase.until - begin) * effort.total / len(members)
        work = max(whole / _PAUSES, min(grain, whole / _FEWEST_PAUSES), _SHORTEST_WALK)
        work = min(work, max(_LONGEST_WALK, grain))
        while (left := (phase.until - effort.progress) * effort.total / len(members)) > 0:
            cooled = (effort.progress - begin) / (phase.until - begin)
            heat = phase.hot * (phase.cold / phase.hot) ** cooled
            temperature = self._scale * heat ** (1 / phase.power)
            step = min(work, left + _SHORTEST_WALK / 2)
            calls = [
                ("walk", (member, temperature, step, enough, self._random.getrandbits(63)))
                for member in members
            ]
            outcomes = self._run(effort, calls)
            if phase.steered:
                seen = sum(outcome.heat for outcome in outcomes) / len(members)
                error = min(max(heat / (seen + 1e-9), _LEAST_ERROR), _MOST_ERROR)
                self._scale = min(self._scale * error ** (_GAIN / phase.power), per_job * phase.most_scale)
            best = min(best, *(outcome.best for outcome in outcomes))
            members = sorted(outcome.last for outcome in outcomes)
            members[-1] = members[0]
            yield
        return best
