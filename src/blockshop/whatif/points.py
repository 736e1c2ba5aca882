"""What a trade-off gives."""

from dataclasses import dataclass, field
from typing import Literal

from blockshop.model.changes import Changes
from blockshop.model.schedule import Schedule


@dataclass(frozen=True)
class Point:
    """`proved` means that no order is as good in both figures and better in one."""

    value: float
    makespan: float
    sequence: tuple[str, ...]
    proved: bool
    schedule: Schedule = field(repr=False)
    #: In a trade-off across moves: how many old jobs it moves, and all that changes.
    moves: int | None = None
    changes: Changes | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Tradeoff:
    """`points` go by rising makespan and falling value. `complete`: it is proved that there is no other.

    If no order was found without a forbidden changeover, the one point is the best that was.
    `across` "moves", they go by rising moves, and no plan with as few moves beats a proved one.
    """

    objective: str
    points: tuple[Point, ...]
    complete: bool
    interrupted: bool
    seconds: float
    across: Literal["makespan", "moves"] = "makespan"
