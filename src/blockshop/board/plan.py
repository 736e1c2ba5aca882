"""One state of the planner's work. Every step makes a new one, so that undo is a list of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

from blockshop.board.changes import Change
from blockshop.model.errors import InputError
from blockshop.model.inside import objective_for
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule, evaluate, within_horizon
from blockshop.reports.analysis import typed_schedule
from blockshop.whatif.tradeoff import Tradeoff


class Solved(NamedTuple):
    changes: tuple[Change, ...]
    result: Result


@dataclass(frozen=True)
class Plan:
    """The instance of `schedule` is the original with the changes, the pins and the goal."""

    original: Instance
    typed: Schedule  # The original, in the order of its file.
    schedule: Schedule
    changes: tuple[Change, ...] = ()
    solved: tuple[Solved, ...] = ()
    tradeoff: Tradeoff | None = None

    @classmethod
    def of(cls, instance: Instance) -> "Plan":
        typed = within_horizon(typed_schedule(instance))
        return cls(instance, typed, typed)

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @cached_property
    def order(self) -> tuple[str, ...]:
        return self.schedule.sequence

    @property
    def goal(self) -> str:
        return str(objective_for(self.instance))

    def results(self) -> Iterator[Result]:
        """What the solver found on this line, for any goal and pins, the latest first."""
        return (result for changes, result in reversed(self.solved) if changes == self.changes)

    @cached_property
    def result(self) -> Result | None:
        """The solver's best word on this very order. Of all changes, only more pins leave a bound true."""
        pinned = self.instance.pinned
        holding = [
            replace(result, schedule=self.schedule)
            for result in self.results()
            if (result.objective, result.sequence) == (self.goal, self.order)
            and result.instance.pinned == pinned[: len(result.instance.pinned)]
        ]
        return max(holding, key=lambda result: (result.status == "optimal", result.lower_bound), default=None)

    @cached_property
    def unchanged(self) -> "Plan":
        """The same pins and goal on the original line, in the solver's order if it has one for them."""
        plan, pinned = self.with_changes(()), self.instance.pinned
        fitting = (one.sequence for one in plan.results() if one.sequence[: len(pinned)] == pinned)
        return next((other for other in map(plan.with_order, fitting) if other.result), plan)

    def with_order(self, order: Sequence[str]) -> "Plan":
        return replace(self, schedule=evaluate(self.instance, order))

    def with_result(self, result: Result) -> "Plan":
        return replace(self, schedule=result.schedule, solved=(*self.solved, Solved(self.changes, result)))

    def with_goal(self, goal: str) -> "Plan":
        instance = self.instance.replace(objective=str(objective_for(self.instance, goal)))
        return replace(self, schedule=evaluate(instance, self.order))

    def with_pins(self, count: int) -> "Plan":
        if not 0 <= count <= len(self.order):
            raise InputError(f"The plan has {len(self.order):,} jobs.")
        return self._arranged(self.order, count)

    def with_move(self, job: int, place: int) -> "Plan":
        """Puts the instance's job with this index at a place from 0. Among pinned jobs it is pinned too."""
        if not (0 <= job < len(self.order) and 0 <= place < len(self.order)):
            raise InputError(f"Choose a position from 1 to {len(self.order):,}.")
        order, pins = list(self.order), len(self.instance.pinned)
        was = order.index(self.instance.jobs[job])
        order.insert(place, order.pop(was))
        return self._arranged(order, pins - (was < pins) + (place < pins))

    def with_changes(self, changes: Sequence[Change]) -> "Plan":
        kept = self.original.replace(pinned=self.instance.pinned, objective=self.instance.objective)
        instance = reduce(lambda line, change: change.apply(line), changes, kept)
        return replace(self, schedule=evaluate(instance, self.order), changes=tuple(changes), tradeoff=None)

    def with_clock(self, start: str, unit: str) -> "Plan":
        """Gives dates to a plan that has none. No time changes, so what was solved still holds."""
        if self.original.start is not None:
            raise InputError("The plan has a start already.")
        original = self.original.replace(start=start, unit=self.original.unit or unit)
        return replace(self, original=original).with_changes(self.changes)

    def _arranged(self, order: Sequence[str], pins: int) -> "Plan":
        if tuple(order[:pins]) == self.instance.pinned:
            return self.with_order(order)
        return replace(
            self, schedule=evaluate(self.instance.replace(pinned=order[:pins]), order), tradeoff=None
        )
