"""Makes the calls of a heuristic search, counts their work, and keeps the best that they find."""

import random
import time
from collections.abc import Sequence
from copy import copy

from blockshop.solvers.auto.pool import Call, Found, Outcome, Pool, work_of
from blockshop.solvers.auto.search.effort import Effort
from blockshop.solvers.auto.search.facts import Facts
from blockshop.solvers.task import AnyTask


class Runner:
    def __init__(self, task: AnyTask, pool: Pool) -> None:
        self.task, self.pool, self.facts = task, pool, Facts(task)
        plan = task.held().plan
        #: The best that this search has found itself. Other finds stay out, as they would make it vary.
        self.best = Found(self.facts.kernel.score(*plan), *plan)
        #: A value at which walks may stop.
        self.enough = 0
        self.spent = self.seconds = 0.0
        self.random = random.Random(task.options.seed)
        #: The temperature that would give a heat of 1, as far as steering has found it.
        self.scale = 0.0
        #: The episode under way: what it may do, and how many calls it makes side by side.
        self.effort, self.streams = Effort(0), 1

    def fork(self) -> "Runner":
        """A search that goes on from here, and leaves this one as it is."""
        other = copy(self)
        other.spent, other.random = 0.0, copy(self.random)
        return other

    @property
    def value(self) -> int:
        value: int = self.facts.kernel.value(self.best.score)
        return value

    def work_until(self, share: float) -> float:
        """The work from now to that share of the episode."""
        return (share - self.effort.progress) * self.effort.total

    def run(self, calls: Sequence[Call]) -> list[Outcome]:
        began, work = time.perf_counter(), sum(work_of(self.facts.kernel, call) for call in calls)
        outcomes = self.pool.run(calls)
        seconds = time.perf_counter() - began
        self.effort.spend(work, seconds)
        self.spent, self.seconds = self.spent + work, self.seconds + seconds
        self.keep(min(outcome.best for outcome in outcomes))
        return outcomes

    def keep(self, found: Found) -> None:
        if found.score < self.best.score and len(found.order) == self.facts.n:
            self.best = found
            self.task.best.offer(*found.plan)
