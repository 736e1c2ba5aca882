"""The bounds of a line without links, for a line with links on which every job passes every machine."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.solvers.auto.bounds.delays import MeanDelays
from blockshop.solvers.auto.bounds.families import FamilyTour, RingTails
from blockshop.solvers.auto.bounds.load import MachineLoad
from blockshop.solvers.auto.bounds.one_machine import OneMachine
from blockshop.solvers.auto.bounds.pricing import PricedTails
from blockshop.solvers.auto.engine import Engine, PlantEngine, Shared, Step
from blockshop.solvers.task import PlantTask, Task

_BOUNDS: tuple[type[Engine], ...] = (MachineLoad, FamilyTour, OneMachine, MeanDelays, RingTails, PricedTails)
_NO_LINK = {"transport": 0, "longest_wait": None, "held_until": None, "together": False}


def without_links(instance: Instance) -> Instance:
    """A line in series on which no job of any order finishes later.

    A longest wait and a held machine only delay. A job on its way holds no machine, so a transport becomes an
    unlimited buffer. Of machines that run together, the first has the step's time and the others none.
    """
    ticks = ticks_of(instance)
    assert ticks.links is not None
    transport, together = ticks.links.transport[ticks.family], ticks.links.together[ticks.family] > 0
    processing = np.array(instance.processing)
    for k in reversed(range(instance.num_machines - 1)):
        joined = together[:, k]
        processing[joined, k] = processing[joined, k : k + 2].max(axis=1)
        processing[joined, k + 1] = 0
    buffers = [inf if transport[:, k].any() else size for k, size in enumerate(instance.buffers)]
    # The old rows stay, though they come to nothing, so that their times keep the tick as it is.
    return instance.replace(processing=processing, buffers=buffers, links=[*instance.links, _NO_LINK])


class RelaxedLine(PlantEngine):
    """Runs the line's bounds as its own steps."""

    understands = PlantEngine.understands - {"underway"}

    def __init__(self, shared: Shared[PlantTask]) -> None:
        super().__init__(shared)
        self._inner: Shared | None = None

    @staticmethod
    def takes(shared: Shared[PlantTask]) -> bool:
        ticks = ticks_of(shared.task.instance)
        return ticks.layout.in_series and ticks.links is not None

    def next_step(self) -> Step | None:
        if self._inner is None:
            return Step(0)
        engine = self._next_engine(self._inner)
        return engine and Step(engine[1].work)

    def advance(self) -> None:
        if self._inner is None:
            self._inner = self._relaxed()
        elif turn := self._next_engine(self._inner):
            self._take(self._inner.task, turn[0])

    def close(self) -> None:
        for engine in self._inner.engines if self._inner else ():
            engine.close()

    def _relaxed(self) -> Shared:
        task, line = self.task, without_links(self.task.instance)
        inner = Shared(Task(line, replace(task.options, gap=0.0), task.budget), self.shared.pool)
        if _scales(line) == _scales(task.instance) and inner.task.jobs == task.jobs:
            inner.engines += [kind(inner) for kind in _BOUNDS if kind.takes(inner)]
        return inner

    def _next_engine(self, inner: Shared) -> tuple[Engine[Any], Step] | None:
        outer = self.shared
        inner.spent, inner.bounds_spent = outer.spent, outer.bounds_spent
        inner.speed, inner.closing = outer.speed, outer.closing
        for engine in () if inner.task.best.proved else inner.engines:
            if (
                not engine.short_of_memory
                and (step := engine.next_step())
                and step.work <= outer.bounds_allowance
            ):
                return engine, step
        return None

    def _take(self, line: Task, engine: Engine[Any]) -> None:
        line.best.offer(self.task.best.order)
        before = engine.spent
        try:
            engine.advance()
        except MemoryError:
            engine.close()
            engine.short_of_memory = True
        self.spent += engine.spent - before
        # The ceiling, which stands for a broken rule, is not the same in both.
        bound = line.problem.to_ticks(min(line.best.bound, line.problem.ceiling - 1))
        self.task.best.raise_bound(self.task.problem.from_ticks(bound - 1) + 1)


def _scales(instance: Instance) -> tuple[object, ...]:
    return ticks_of(instance).scale, costs_of(instance).due_scale
