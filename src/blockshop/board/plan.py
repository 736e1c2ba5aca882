"""One state of the planner's work. Every step makes a new one, so that undo is a list of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import NamedTuple, TypeVar

from blockshop.board.again import Again
from blockshop.board.changes import Change
from blockshop.board.inputs import Source
from blockshop.board.routing import Routes, arrangement, routes_of, still_open
from blockshop.model.changes import Changes
from blockshop.model.inside import objective_for, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule, evaluate
from blockshop.replan.answers import Promise, Why
from blockshop.replan.moves import changes_since
from blockshop.replan.previous import kept_routes
from blockshop.whatif.tradeoff import Tradeoff

_Answer = TypeVar("_Answer", Why, Promise)


class Solved(NamedTuple):
    changes: tuple[Change, ...]
    again: Again
    result: Result


@dataclass(frozen=True, eq=False)
class Plan:
    """Its instances are built on each other, from `original` to that of `schedule`, which has the pins, the
    fixed routes and the goal."""

    original: Instance
    typed: Schedule  # The original, in the order of its file.
    changed_line: Instance  # The original with the changes, but without pins and fixed routes.
    line: Instance  # That, as of now.
    schedule: Schedule
    source: Source = ""  # The file of the jobs.
    changes: tuple[Change, ...] = ()
    again: Again = field(default_factory=Again)
    #: The planner's own pins and fixed routes. The jobs that have started come on top of them.
    pinned: tuple[str, ...] = ()
    fixed: Routes = field(default_factory=dict)
    #: Whether the goal was chosen on the board, and so outlasts a reading.
    has_own_goal: bool = False
    #: The job that a move has just taken out of the pinned ones. Moved back, it is pinned again.
    freed: str | None = None
    #: What was on show before the first change to the line.
    before_changes: Schedule | None = None
    solved: tuple[Solved, ...] = ()
    tradeoff: Tradeoff | None = None
    #: Answers about single jobs, which hold for the schedule on show only.
    answers: tuple[Why | Promise, ...] = ()

    @classmethod
    def of(cls, instance: Instance, source: Source = "") -> "Plan":
        typed = evaluate(instance, list(dict.fromkeys((*instance.pinned, *instance.jobs))))
        line = (
            instance.replace(pinned=(), assigned=None) if instance.pinned or instance.assigned else instance
        )
        return cls(
            instance, typed, line, line, typed, source, pinned=instance.pinned, fixed=instance.assigned
        )

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @cached_property
    def order(self) -> tuple[str, ...]:
        return self.schedule.sequence

    @cached_property
    def routes(self) -> Routes:
        """Empty where no job has a choice."""
        return routes_of(self.schedule)

    @cached_property
    def arrangement(self) -> object:
        return arrangement(self.schedule)

    @property
    def started(self) -> tuple[str, ...]:
        return self.line.pinned

    @property
    def goal(self) -> str:
        return str(objective_for(self.instance))

    def shows(self, schedule: Schedule) -> bool:
        return arrangement(schedule) == self.arrangement

    def results(self) -> Iterator[Result]:
        """What the solver found on this line, for any goal, pins and fixed routes, the latest first."""
        return (one.result for one in reversed(self.solved) if one[:2] == (self.changes, self.again))

    @cached_property
    def result(self) -> Result | None:
        """The solver's best word on this very plan. Only more pins or fixed routes leave a bound true."""
        holding = [
            replace(result, schedule=self.schedule)
            for result in self.results()
            if result.objective == self.goal
            and self.shows(result.schedule)
            and _is_narrower(self.instance, result.instance)
        ]
        return max(holding, key=lambda result: (result.status == "optimal", result.lower_bound), default=None)

    @cached_property
    def as_previous(self) -> Schedule:
        """The jobs in the previous plan's order, as far as the pins allow."""
        previous = self.again.previous
        if previous is None:
            return self.schedule
        return self.placed(previous.sequence, kept_routes(previous, self.line)).schedule

    @cached_property
    def since_previous(self) -> Changes | None:
        previous = self.again.previous
        return None if previous is None else changes_since(previous, self.schedule)

    def answer(self, kind: type[_Answer], job: str) -> _Answer | None:
        return next((one for one in self.answers if isinstance(one, kind) and one.job == job), None)

    def with_order(self, order: Sequence[str], routes: Routes | None = None) -> "Plan":
        """Without `routes` each job keeps its own."""
        return self._showing(
            evaluate(self.instance, order, (self.routes if routes is None else routes) or None)
        )

    def with_schedule(self, schedule: Schedule) -> "Plan":
        return self.with_order(schedule.sequence, routes_of(schedule))

    def with_result(self, result: Result) -> "Plan":
        solved = (*self.solved, Solved(self.changes, self.again, result))
        return replace(self.with_schedule(result.schedule), solved=solved)

    def with_goal(self, goal: str) -> "Plan":
        instance = self.instance.replace(objective=str(objective_for(self.instance, goal)))
        return replace(self._showing(evaluate(instance, self.order, self.routes or None)), has_own_goal=True)

    def placed(self, order: Sequence[str], routes: Routes) -> "Plan":
        """After a change to the line, the pins or the fixed routes. Jobs that `order` lacks go last."""
        line, known = self.line, set(self.line.jobs)
        pinned = tuple(dict.fromkeys((*self.started, *self.pinned)))
        assigned = {**self.fixed, **line.assigned}
        instance = line.replace(pinned=pinned, assigned=assigned, objective=self.instance.objective)
        order = [job for job in dict.fromkeys((*pinned, *order, *line.jobs)) if job in known]
        kept = still_open(instance, routes)
        return replace(self._showing(evaluate(instance, order, kept or None)), tradeoff=None)

    def rebuilt(
        self,
        changes: tuple[Change, ...],
        again: Again,
        routes: Routes | None = None,
    ) -> "Plan":
        """The same order on the line with these changes and terms. Routes stay unless given."""
        bare = self.original.replace(pinned=(), assigned=None)
        changed = reduce(lambda line, change: change.apply(line), changes, bare)
        line = again.apply(changed)
        gone = set(self.line.machines) - set(line.machines)
        fixed = {job: names for job, names in self.fixed.items() if gone.isdisjoint(names)}
        plan = replace(self, changed_line=changed, line=line, changes=changes, again=again, fixed=fixed)
        return plan.placed(self.order, routes or self.schedule.routes)

    def _showing(self, schedule: Schedule) -> "Plan":
        return replace(self, schedule=schedule, freed=None, answers=())


def _is_narrower(instance: Instance, other: Instance) -> bool:
    """Whether `instance` has all the pins of `other`, and no route that it lacks."""
    able, other_able = (ticks_of(one).layout.able for one in (instance, other))
    return other.pinned == instance.pinned[: len(other.pinned)] and bool((able <= other_able).all())
