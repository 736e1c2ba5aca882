"""The options of a solve, checked once."""

import os
import re
from dataclasses import dataclass, field
from math import inf
from numbers import Integral, Real
from typing import Any

from blockshop.model.errors import InputError, suggestion
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.solvers.names import BOUNDS, HEURISTICS, METHODS, MODELS
from blockshop.solvers.tolerance import Tolerance
from blockshop.solvers.understanding import GENERAL_STEP, PAPER, require


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    seed: int = 0
    gap: float = 0.0
    work_limit: float = inf
    bound: str = "tn2"
    dominance: bool = False
    incumbent: str = "neh"
    model: str = "tnzbs1"
    checkpoint: str | os.PathLike[str] | None = None
    cluster: Any = None
    objective: Objective = field(default_factory=Objective)
    #: Only orders that end by this time count, in the instance's ticks.
    deadline: int | None = None
    #: Only orders of at most this value count, in the objective's ticks, and the makespan is minimised.
    settled: int | None = None
    tolerance: Tolerance | None = None
    search_only: bool = False  # No bound and no proof.

    def __post_init__(self) -> None:
        for name, known in (
            ("method", METHODS),
            ("bound", BOUNDS),
            ("incumbent", HEURISTICS),
            ("model", MODELS),
        ):
            value = getattr(self, name)
            if value not in known:
                raise InputError(
                    f"{name}: {value!r} is not one of {', '.join(known)}{suggestion(str(value), known)}"
                )
        if not 0 <= number(self.gap, "gap") < 1:
            raise InputError(f"gap: {self.gap} is not a fraction from 0 to below 1; 0.05 stops at 5 %")
        only_auto = {"checkpoint": self.checkpoint, "cluster": self.cluster, "gap": self.gap or None}
        only_auto["tolerance"] = self.tolerance
        only_auto["work limit"] = None if self.work_limit == inf else self.work_limit
        for name, value in only_auto.items():
            if value is not None and self.method != "auto":
                raise InputError(f"the method {self.method} takes no {name}; the method auto does")


def check_method(method: str, instance: Instance, objective: Objective) -> None:
    """Refuses at once what a method cannot do, and names one that can."""
    require(instance, GENERAL_STEP if method == "auto" else PAPER, f"the method {method}")
    if method not in ("auto", "milp") and objective.name != "makespan":
        raise InputError(f"the method {method} minimises only the makespan; auto and milp have {objective}")


def number(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{name}: {value!r} is not a number")
    return float(value)


def limit(value: object, name: str) -> float:
    """A limit of time or work; None is no limit."""
    amount = inf if value is None else number(value, name)
    if amount < 0:
        raise InputError(f"{name}: {value} is negative")
    return amount


def whole(value: object, name: str, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name}: {value!r} is not a whole number from {lowest} to {highest:,}")
    return int(value)


def memory_bytes(value: object) -> int:
    """Bytes from a number, or from text such as `4GB` (powers of 1000) or `512MiB` (powers of 1024)."""
    if isinstance(value, str):
        match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i?))?b?", value.strip().lower())
        if not match:
            raise InputError(f"memory limit: {value!r} is not a size such as 512MB or 4GB")
        value = float(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " ")
    size = number(value, "memory limit")
    if size < 1:
        raise InputError(f"memory limit: {size:g} is not a positive size, such as 512MB or 4GB")
    return int(min(size, 2**60))
