"""The heuristic search. An episode builds orders by beam search, anneals, and rebuilds windows of the best.

An episode is a generator that pauses after each batch of calls, so that the plan can stop it or work on the
bound in between. With a fixed effort and number of streams, all that it finds depends on the seed alone.
"""

import random
import time
from collections.abc import Iterator, Sequence
from copy import copy
from math import exp, log

from blockshop import _core
from blockshop.model.inside import ticks_of
from blockshop.solvers.auto.crew import Call, Crew, Found, Outcome, width_for, work_of
from blockshop.solvers.auto.effort import Effort
from blockshop.solvers.task import Task

#: Annealing follows a schedule of heat, the rate of uphill moves, and steers the temperature to match. The
#: heats at which orders melt and freeze are much the same on every line; the temperatures are not.
_MELTING, _FREEZING = 0.04, 0.005
#: Heat grows as about this power of the temperature.
_HEAT_POWER = 6
#: The most work in one call of a walk, which is how long a new best order may go unreported.
_LONGEST_WALK = 0.25
_POPULATION = 6
_SMALLEST_WINDOW, _LARGEST_WINDOW = 20, 160


class Improver:
    def __init__(self, task: Task, crew: Crew) -> None:
        self._task, self._crew, self._line = task, crew, task.line
        #: The best that this search has found itself. Other finds stay out, as they would make it vary.
        self.best = Found(task.best.makespan, task.best.order)
        #: A makespan at which walks may stop.
        self.enough = 0
        self.spent = self.seconds = 0.0
        self._random = random.Random(task.options.seed)
        self._scale = 0.0  # The temperature that would give a heat of 1.

    def fork(self) -> "Improver":
        """A search that goes on from here, and leaves this one as it is."""
        other = copy(self)
        other._random, other.spent = copy(self._random), 0.0
        return other

    def episode(self, effort: Effort, streams: int) -> Iterator[None]:
        n = self._line.n
        large = min(1.0, max(0.0, log(n / 50) / log(8)))  # 0 up to 50 jobs, and 1 from 400.
        # The longer the order, the more a beam gains over annealing, which would only melt what it has built.
        building = 0.1 + 0.5 * large
        rebuilding = building + 0.15
        yield from self._build(effort, building, streams)
        yield from self._rebuild(effort, rebuilding, streams)
        yield from self._anneal(
            effort, 0.85, streams, _MELTING * (1 - 0.8 * large), _FREEZING * (1 - 0.6 * large)
        )
        yield from self._rebuild(effort, 0.985, streams)
        yield from self._anneal(effort, 1, streams, _FREEZING / 2, _FREEZING / 20)

    def _run(self, effort: Effort, calls: Sequence[Call]) -> list[Outcome]:
        began, work = time.perf_counter(), sum(work_of(self._line, call) for call in calls)
        outcomes = self._crew.run(calls)
        seconds = time.perf_counter() - began
        effort.spend(work, seconds)
        self.spent, self.seconds = self.spent + work, self.seconds + seconds
        for outcome in outcomes:
            self._keep(outcome.best)
        return outcomes

    def _keep(self, found: Found) -> None:
        if found.makespan < self.best.makespan:
            self.best = found
            self._task.best.offer(found.order)

    def _width(self, jobs: int, wanted: float, streams: int) -> int:
        """As much of that width as is of use, and fits in a stream's share of the memory."""
        line = self._line
        fixed = _core.Beam.bytes(line, jobs, 0)
        room = (0.8 * self._crew.memory / streams - fixed) / (_core.Beam.bytes(line, jobs, 1) - fixed)
        return max(1, int(min(wanted, room, 1.8 ** min(jobs, 40))))

    def _build(self, effort: Effort, share: float, streams: int) -> Iterator[None]:
        n = self._line.n
        width = self._width(n, width_for(self._line, n, share * effort.total / streams), streams)
        # A backward beam cannot see release times. Streams that go one way differ in their width.
        ways = 1 if ticks_of(self._task.instance).release.any() else 2
        widths = [max(1, width - at // ways * (1 + width // 50)) for at in range(streams)]
        calls = [("beam", (self.best, 0, n, at % ways == 1, widths[at])) for at in range(streams)]
        self._run(effort, calls)
        yield

    def _rebuild(self, effort: Effort, until: float, streams: int) -> Iterator[None]:
        """Fills windows of the order anew, and takes all the improvements that fit together."""
        n, line, draw = self._line.n, self._line, self._random
        work = max(self._crew.grain, (until - effort.progress) * effort.total / streams / max(80, n / 8))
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
                if found.makespan <= base.makespan and all(abs(low - other) >= size for other in used):
                    order = current.order[:low] + found.order[low : low + size] + current.order[low + size :]
                    if (makespan := line.departures(order)[-1]) <= current.makespan:
                        current = Found(makespan, order)
                        used.append(low)
            self._keep(current)
            yield

    def _anneal(self, effort: Effort, until: float, streams: int, hot: float, cold: float) -> Iterator[None]:
        """Cools a small population from the best order. At each pause its best member replaces its worst."""
        begin, line = effort.progress, self._line
        per_job = self.best.makespan / (line.n + line.m)
        self._scale = self._scale or 0.06 * per_job
        members = [self.best] * max(streams, _POPULATION if effort.total > 0.02 else 2)
        whole = (until - begin) * effort.total / len(members)
        work = min(
            max(whole / 60, min(self._crew.grain, whole / 6), 2e-4), max(_LONGEST_WALK, self._crew.grain)
        )
        while (left := (until - effort.progress) * effort.total / len(members)) > 0:
            cooled = (effort.progress - begin) / (until - begin)
            heat = hot * (cold / hot) ** cooled
            temperature = self._scale * heat ** (1 / _HEAT_POWER)
            step = min(work, left + 1e-4)
            calls = [
                ("walk", (member, temperature, step, self.enough, self._random.getrandbits(63)))
                for member in members
            ]
            outcomes = self._run(effort, calls)
            seen = sum(outcome.heat for outcome in outcomes) / len(members)
            if hot > _FREEZING:  # Colder walks take too few uphill moves to steer by.
                correction = min(max(heat / (seen + 1e-9), 1 / 50), 6) ** (0.6 / _HEAT_POWER)
                self._scale = min(self._scale * correction, per_job)
            members = sorted(outcome.last for outcome in outcomes)
            members[-1] = members[0]
            yield
