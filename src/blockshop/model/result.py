"""What a solve reports, while it runs and when it ends."""

from dataclasses import dataclass, field
from math import isnan, nan
from typing import Literal

from blockshop.model.changes import Changes
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.overtaking import could_overtake
from blockshop.model.schedule import Schedule, brief
from blockshop.model.units import ROUNDED_DECIMALS, show_time

Status = Literal["optimal", "feasible", "time_limit", "memory_limit", "interrupted", "infeasible"]


def _gap(value: float, lower_bound: float) -> float | None:
    return 0.0 if value == lower_bound else (value - lower_bound) / value if value > 0 else None


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, in the input's unit. `lower_bound` and `gap` belong to `value`."""

    makespan: float
    lower_bound: float
    nodes: int
    seconds: float
    objective: str = "makespan"
    value: float = nan  # That of the first objective; the makespan if none is given.
    sequence: tuple[str, ...] = field(default=(), repr=False)
    allowed: bool = True  # False while the best order has a forbidden changeover.
    #: Each job's machines, where the jobs have a choice.
    routes: dict[str, tuple[str, ...]] | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if isnan(self.value):
            object.__setattr__(self, "value", self.makespan)

    @property
    def gap(self) -> float | None:
        return _gap(self.value, self.lower_bound) if self.allowed else None


@dataclass(frozen=True, repr=False)
class Result:
    """The best schedule found, and a bound that no schedule can beat. `optimal` means that they meet.

    `value`, `lower_bound` and `gap` belong to the first objective. Once that is proved, and the makespan
    breaks ties, `makespan_bound` is a makespan that no order of that value can beat.

    If `keeps_order` is set, overtaking could do better: the status and the bounds then hold for the plans in
    which jobs keep their order on shared machines. `tolerated` is what the first objective has given up to
    the tie-break. `changes` compares the schedule with a previous one.
    """

    status: Status
    schedule: Schedule
    lower_bound: float
    nodes: int
    seconds: float
    method: str
    objective: str = "makespan"
    makespan_bound: float | None = None
    remarks: tuple[str, ...] = ()
    tolerated: float = 0
    changes: Changes | None = None

    @property
    def keeps_order(self) -> bool:
        return could_overtake(self.instance._ticks)

    @property
    def routes(self) -> dict[str, tuple[str, ...]]:
        return self.schedule.routes

    @property
    def lines(self) -> dict[str, tuple[str, ...]] | None:
        return self.schedule.lines

    @property
    def value(self) -> float:
        return self.values[Objective.parse(self.objective).name]

    @property
    def values(self) -> dict[str, float]:
        return self.schedule.values

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def sequence(self) -> tuple[str, ...]:
        return self.schedule.sequence

    @property
    def gap(self) -> float | None:
        """`(value - lower_bound) / value`: the most that a better order could save, as a fraction.

        None if the gap is open and the value is not positive, or if the order has a forbidden changeover.
        """
        return None if self.schedule.forbidden else _gap(self.value, self.lower_bound)

    @property
    def rounding(self) -> float | None:
        """The resolution that the input was rounded to, and that a proof holds for; None if it is exact."""
        objective, costs = Objective.parse(self.objective), self.instance._costs
        due = objective.reads_due_dates and costs.due_scale.rounded
        weights = objective.reads_weights and costs.weight_scale.rounded
        return self.instance.rounding or (10.0**-ROUNDED_DECIMALS if due or weights else None)

    def __repr__(self) -> str:
        objective = Objective.parse(self.objective)
        show = self.instance._show if objective.is_time else show_time
        parts = [self.status, *([f"{objective.name}={show(self.value)}"] * (objective.name != "makespan"))]
        parts += [f"makespan={self.instance._show(self.makespan)}", f"lower_bound={show(self.lower_bound)}"]
        parts += ["gap=None" if self.gap is None else f"gap={self.gap:.2%}", f"seconds={self.seconds:.3f}"]
        parts += [f"times rounded to {self.rounding:g}"] if self.rounding else []
        parts += [f"forbidden={len(self.schedule.forbidden)}"] if self.schedule.forbidden else []
        return f"Result({', '.join(parts)}, sequence={brief(self.sequence)})"
