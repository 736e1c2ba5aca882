"""The bounds of a line, run on a relaxation of a plant."""

from functools import cached_property
from typing import Any

from blockshop.solvers.auto.bounds.delays import MeanDelays
from blockshop.solvers.auto.bounds.families import FamilyTour, RingTails
from blockshop.solvers.auto.bounds.load import MachineLoad
from blockshop.solvers.auto.bounds.one_machine import OneMachine
from blockshop.solvers.auto.bounds.pricing import PricedTails
from blockshop.solvers.auto.engine import Engine, PlantEngine, Shared, Step
from blockshop.solvers.auto.subsets.relaxations import Relaxation, relaxation_of

_BOUNDS: tuple[type[Engine], ...] = (MachineLoad, FamilyTour, OneMachine, MeanDelays, RingTails, PricedTails)
#: So much work goes ahead even of a proof, which the time limit may cut short; but only after so much
#: heuristic search, by when a small plant is proved.
_FIRST_WORK, _FIRST_SEARCH = 0.01, 0.03


class RelaxedLine(PlantEngine):
    """Each of its steps is one of those bounds'."""

    _inner: Shared | None = None
    _begun = False

    def next_step(self) -> Step | None:
        turn = self._next_turn()
        if self._begun and turn is None:
            return None
        work = turn[1] if turn else 0
        return Step(work, after=_FIRST_SEARCH if self.spent + work < _FIRST_WORK else None)

    def advance(self) -> None:
        self._begun = True
        if (relaxation := self._relaxation) is None:
            return
        line = relaxation.line
        if self._inner is None:
            self._inner = inner = Shared(line, self.shared.pool)
            inner.engines += [kind(inner) for kind in _BOUNDS if kind.takes(inner)]
        elif turn := self._next_turn():
            # Line after line. The bounds aim their steps at the best order.
            order, routes = self.task.best.plan
            line.best.offer(sorted(order, key=lambda job: routes[job][0]))
            self._take(turn[0])
            # The ceiling, which stands for a broken rule, is not the same in both.
            ticks = line.problem.to_ticks(min(line.best.bound, line.problem.ceiling - 1))
            self.task.best.raise_bound(relaxation.bound(ticks))

    def close(self) -> None:
        for engine in self._inner.engines if self._inner else ():
            engine.close()

    @cached_property
    def _relaxation(self) -> Relaxation | None:
        return relaxation_of(self.task)

    def _next_turn(self) -> tuple[Engine[Any], float] | None:
        outer, inner = self.shared, self._inner
        if inner is None or inner.task.best.proved:
            return None
        inner.spent, inner.bounds_spent = outer.spent, outer.bounds_spent
        inner.speed, inner.closing = outer.speed, outer.closing
        for engine in inner.engines:
            step = None if engine.short_of_memory else engine.next_step()
            if step and step.work <= outer.bounds_allowance:
                return engine, step.work
        return None

    def _take(self, engine: Engine[Any]) -> None:
        before = engine.spent
        try:
            engine.advance()
        except MemoryError:
            engine.close()
            engine.short_of_memory = True
        self.spent += engine.spent - before
