"""What a solve reports, while it runs and when it ends."""

from dataclasses import dataclass
from typing import Literal

from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule, brief

Status = Literal["optimal", "feasible", "time_limit", "memory_limit", "interrupted"]


def _gap(makespan: float, lower_bound: float) -> float:
    return (makespan - lower_bound) / makespan if makespan else 0.0


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, in the input's unit."""

    makespan: float
    lower_bound: float
    nodes: int
    seconds: float

    @property
    def gap(self) -> float:
        return _gap(self.makespan, self.lower_bound)


@dataclass(frozen=True, repr=False)
class Result:
    """The best schedule found, and a bound that no schedule can beat. `optimal` means that they meet."""

    status: Status
    schedule: Schedule
    lower_bound: float
    nodes: int
    seconds: float
    method: str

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
    def gap(self) -> float:
        """`(makespan - lower_bound) / makespan`: the most that a better order could save, as a fraction."""
        return _gap(self.makespan, self.lower_bound)

    @property
    def rounding(self) -> float | None:
        """The resolution that the times were rounded to, and that a proof holds for; None if exact."""
        return self.instance.rounding

    def __repr__(self) -> str:
        show = self.instance._show
        rounded = f", times rounded to {self.rounding:g}" if self.rounding else ""
        return (
            f"Result({self.status}, makespan={show(self.makespan)}, lower_bound={show(self.lower_bound)}, "
            f"gap={self.gap:.2%}, seconds={self.seconds:.3f}{rounded}, sequence={brief(self.sequence)})"
        )
