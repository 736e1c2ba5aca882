"""What the engines of `auto` have in common, and what they know of each other.

Work is counted by the kernels, in units of roughly a second of one core. Choices go by work and not by the
clock, so that they repeat.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, inf, log2
from typing import Any, ClassVar, Generic, NamedTuple

from typing_extensions import TypeVar

from blockshop import _core
from blockshop.solvers.auto.pool import Pool
from blockshop.solvers.goal import UNLIMITED
from blockshop.solvers.task import AnyTask, PlantTask, Task
from blockshop.solvers.understanding import LINE, PLANT

T = TypeVar("T", bound=AnyTask, default=Task)
#: Solves a task of its own, such as a part of the plan, and gives the work that it took.
Minimise = Callable[[AnyTask], float]

#: The bounds' share of the work. They rise fast at first and then hardly at all, while orders keep improving.
BOUNDS_SHARE = 0.09
#: The search runs beside a bound, whose table may take a third of the free memory and no more than this.
_MOST_BOUND_BYTES = 600e6
#: The exact search goes one layer deeper for each job, however few products they are.
_MOST_JOBS_TO_PROVE = 1000


class Step(NamedTuple):
    """What an engine would do next."""

    work: float
    #: How much work the heuristic search should have done by then. None asks for the bounds' share.
    after: float | None = None


class Engine(ABC, Generic[T]):
    """Improves the task's order or bound, a step at a time."""

    #: The kind of task that it works on, and the details of a line that it knows. It is offered no others.
    form: ClassVar[type[AnyTask]] = Task
    understands: ClassVar[frozenset[str]] = LINE
    #: The key under which a checkpoint keeps its `state`, if it has any.
    saved_as: ClassVar[str | None] = None
    #: Whether it does so well on the tasks that it takes that no other bound or proof need run.
    suffices: ClassVar[bool] = False
    #: Whether the solve reports it if this engine runs out of memory. The others only drop out.
    essential: ClassVar[bool] = False

    def __init__(self, shared: "Shared[T]") -> None:
        self.shared, self.task = shared, shared.task
        self.spent = 0.0
        #: Set once it has had to give up for want of memory.
        self.short_of_memory = False

    @staticmethod
    def takes(shared: "Shared[T]") -> bool:
        return True

    @abstractmethod
    def next_step(self) -> Step | None:
        """None if it has nothing to do now."""

    @abstractmethod
    def advance(self) -> None:
        """Takes that step, and adds its work to `spent`. A MemoryError retires the engine."""

    def expects_proof(self) -> bool:
        """Whether it expects to close the gap. The solve then builds on that, and leaves the bounds out."""
        return False

    def state(self) -> Any:
        """What a checkpoint keeps, as JSON. Another thread may ask."""
        return None

    def resume(self, state: Any) -> None:
        """Goes on from a `state`."""

    def close(self) -> None:
        """Gives its memory back."""


class PlantEngine(Engine[PlantTask]):
    """Works with the general step."""

    form = PlantTask
    understands = PLANT


@dataclass
class Shared(Generic[T]):
    """The state of one task's solve that is not any one engine's."""

    task: T
    pool: Pool
    #: None within such a solve.
    minimise: Minimise | None = None
    engines: list[Engine[Any]] = field(default_factory=list)
    #: The work of all steps so far, and of those that were taken from the bounds' share.
    spent: float = 0.0
    bounds_spent: float = 0.0
    #: Work per second with every core busy.
    speed: float = 1.0
    #: True from when the search has planned for all the time that is left. Only then may the clock steer.
    closing: bool = False
    #: What each job adds to the makespan wherever it goes, as far as that is known.
    prices: Sequence[float] | None = None
    #: The best bound from merged tails. Others can lie far above a proof's rounds, and mislead their plan.
    tails_bound: int = 0

    @cached_property
    def classes(self) -> _core.Classes | None:
        """The classes of identical jobs; None if they are too many for an exact search."""
        task = self.task
        return (
            _core.Classes.find(task.line)
            if isinstance(task, Task) and task.line.n <= _MOST_JOBS_TO_PROVE
            else None
        )

    @cached_property
    def bits(self) -> float:
        """The sets of jobs number 2 to this power."""
        return inf if self.classes is None else sum(log2(len(jobs) + 1) for jobs in self.classes.members)

    @property
    def job_time(self) -> float:
        """About what one job adds to the best order's value."""
        return max(1, self.task.best.value) / (len(self.task.jobs) + self.task.instance.num_machines)

    @property
    def proving(self) -> bool:
        return not self.closing and any(engine.expects_proof() for engine in self.engines)

    @property
    def short_of_memory(self) -> bool:
        return any(engine.short_of_memory and engine.essential for engine in self.engines)

    @property
    def enough(self) -> int:
        """The value at which the gap is as small as was asked."""
        task, problem = self.task, self.task.problem
        ticks = min(floor(task.bound / (1 - Fraction(task.options.gap))), UNLIMITED // 2)
        return min(max(task.best.bound, problem.from_ticks(ticks)), problem.ceiling - 1)

    @property
    def goal(self) -> int:
        """The bound at which the gap is as small as was asked."""
        task, value = self.task, self.task.best.value
        if not (task.options.gap and task.allowed):
            return value
        ticks = ceil(task.problem.to_ticks(value) * (1 - Fraction(task.options.gap)))
        return min(value, task.problem.from_ticks(ticks - 1) + 1)

    @property
    def near_enough(self) -> bool:
        return self.task.best.proved or self.task.best.value <= self.enough

    @property
    def work_left(self) -> float:
        """Under a work limit the clock has no say, so that the result can be repeated."""
        limit = self.task.options.work_limit
        return limit - self.spent if limit < inf else self.task.budget.remaining * self.speed

    @property
    def bounds_allowance(self) -> float:
        """All the work that the bounds can still expect; infinite until the search is closing."""
        return BOUNDS_SHARE * (self.spent + self.work_left) - self.bounds_spent if self.closing else inf

    @property
    def bounds_memory(self) -> float:
        return min(_MOST_BOUND_BYTES, self.task.budget.free_memory / 3)
