"""What an order is judged by: the objectives, and the due dates and weights that they read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from blockshop.model.arrays import is_list
from blockshop.model.errors import InputError, suggestion
from blockshop.model.ticks import Ticks
from blockshop.model.timetable import Timetable
from blockshop.model.units import Scale, whole_numbers

NAMES = ("makespan", "flow-time", "tardiness", "late-jobs", "max-lateness", "setup-time")
#: Weights such as a third are exact: this is the least multiple of 1 to 12.
_WEIGHT_PARTS = 27_720
_WHOLE = Scale(0, 1, rounded=False)


@dataclass(frozen=True)
class Objective:
    name: str = "makespan"
    then_makespan: bool = False  # Whether the makespan breaks ties.

    @staticmethod
    def parse(text: Any) -> "Objective":
        """From `NAME` or `NAME,makespan`."""
        parts = text if is_list(text) else str(text).split(",")
        name, *rest = ["-".join(str(part).lower().replace("_", " ").split()) for part in parts] or [""]
        if name not in NAMES:
            raise InputError(
                f"objective: {name!r:.40} is not one of {', '.join(NAMES)}{suggestion(name, NAMES)}"
            )
        if rest not in ([], ["makespan"]):
            raise InputError(f"objective: only the makespan can break ties, as in {name},makespan")
        return Objective(name, bool(rest) and name != "makespan")

    def __str__(self) -> str:
        return self.name + ",makespan" * self.then_makespan

    @property
    def reads_due_dates(self) -> bool:
        return self.name in ("tardiness", "late-jobs", "max-lateness")

    @property
    def reads_weights(self) -> bool:
        return self.name in ("flow-time", "tardiness", "late-jobs")

    @property
    def is_time(self) -> bool:
        """Whether its value is in the unit of the times, weighted or not; else it counts jobs."""
        return self.name != "late-jobs"


@dataclass(frozen=True)
class Costs:
    """Due dates and weights as whole numbers. Due dates may need a finer tick than the line's times do."""

    due_scale: Scale
    due: list[int | None]
    weight_scale: Scale
    weights: list[int]

    @staticmethod
    def of(
        ticks: Ticks,
        due: Sequence[float | None] | None,
        weights: Sequence[float] | None,
        unit_seconds: int | None,
    ) -> "Costs":
        n = len(ticks.family)
        own, dates = whole_numbers(np.array([date or 0 for date in due or [0] * n]), unit_seconds)
        due_scale = ticks.scale.dividing(own.tick, own.rounded) if any(dates) else ticks.scale
        factor = int(own.tick / due_scale.tick)
        dated = [None if due is None or due[job] is None else date * factor for job, date in enumerate(dates)]
        return Costs(due_scale, dated, *whole_numbers(np.array(weights or [1] * n), _WEIGHT_PARTS))

    def scale(self, objective: Objective, times: Scale) -> Scale:
        """The tick in which the objective's value is whole."""
        times = self.due_scale if objective.reads_due_dates else times
        weights = self.weight_scale if objective.reads_weights else _WHOLE
        return (times if objective.is_time else _WHOLE).times(weights)

    def value(self, name: str, table: Timetable) -> int:
        """An objective's value, in its tick."""
        ticks, order = table.ticks, table.job[table.first[:-1]].tolist()
        finish: list[int] = table.finish.tolist()
        weights = [self.weights[job] for job in order]
        if name == "makespan":
            return max(finish)
        if name == "flow-time":
            release = ticks.release[order].tolist()
            return sum(w * (end - begin) for w, begin, end in zip(weights, release, finish, strict=True))
        if name == "setup-time":
            return table.setup_time
        factor = int(ticks.scale.tick / self.due_scale.tick)
        lateness: list[tuple[int, int]] = [
            (weight, end * factor - date)
            for job, weight, end in zip(order, weights, finish, strict=True)
            if (date := self.due[job]) is not None
        ]
        if name == "max-lateness":
            return max(late for _, late in lateness)
        return sum(weight * (late if name == "tardiness" else 1) for weight, late in lateness if late > 0)
