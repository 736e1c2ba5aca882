"""The objective in the kernels' terms: a charge on each late job, a toll on each changeover, and rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.objective import Costs, Objective
from blockshop.model.ticks import Ticks
from blockshop.solvers.horizon import latest_end
from blockshop.solvers.start import Start

#: Above every time and cost that a kernel is handed, and far enough below 2**63 for sums of a few.
UNLIMITED = 2**60 - 1
_MOST_COST = 2**59
_NONE = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Charges:
    """A job that leaves the line at C costs `weight * max(0, C - due)`, or its weight if it counts as late.

    Arrays are by job of the instance, and empty if no job is charged. No cost is negative: an objective's
    value is the cost plus `offset`.
    """

    due: Ints
    weight: Ints
    offset: int = 0
    counts_jobs: bool = False
    greatest: bool = False
    latest: int = 0  # No order ends later, unless it leaves the calendars.

    @staticmethod
    def of(objective: Objective, ticks: Ticks, costs: Costs) -> "Charges":
        name = objective.name
        if name in ("makespan", "setup-time"):
            return Charges(_NONE, _NONE, latest=latest_end(ticks, UNLIMITED))
        dates = ticks.release.tolist() if name == "flow-time" else costs.due
        weights = costs.weights if objective.reads_weights else [1] * len(dates)
        weights = [0 if date is None else weight for date, weight in zip(dates, weights, strict=True)]
        each_tick = {"max-lateness": 1, "late-jobs": 0}.get(name, sum(weights))
        latest = latest_end(ticks, _MOST_COST // max(1, each_tick))
        if max(each_tick * latest, sum(weights)) > _MOST_COST:
            raise InputError(
                f"objective: the {name} could pass {_MOST_COST:.1e} steps of {float(ticks.scale.tick):g}; "
                "round the weights, times or due dates"
            )
        due, offset = [date or 0 for date in dates], 0
        if name == "max-lateness":
            # Measured from the earliest due date, the greatest lateness is never negative.
            offset = -min(date for date in dates if date is not None)
            due = [date + offset for date in due]
        elif name == "tardiness":
            offset = sum(-weight * date for date, weight in zip(due, weights, strict=True) if date < 0)
        earliest = -1 if name == "late-jobs" else 0
        within = np.array([min(max(date, earliest), latest) for date in due], np.int64)
        return Charges(
            within, np.array(weights, np.int64), offset, name == "late-jobs", name == "max-lateness", latest
        )

    def cost(self, jobs: Sequence[int], finish: Ints) -> int:
        """Of these jobs, if they leave the line at these times."""
        if not len(self.due) or not len(jobs):
            return 0
        late = np.maximum(0, finish - self.due[jobs])
        each = self.weight[jobs] * (late > 0 if self.counts_jobs else late)
        return int(each.max() if self.greatest else each.sum())


class Changeovers(NamedTuple):
    """A number for each job if it comes first, and for each pair of families. Either may be empty."""

    first: Ints = _NONE
    between: Ints = _NONE


def forbidden_on_line(ticks: Ticks, jobs: Sequence[int], start: Start) -> Changeovers:
    if not ticks.forbidden:
        return Changeovers()
    between = np.zeros((len(ticks.first),) * 2, np.int64)
    between[tuple(np.array(list(ticks.forbidden)).T)] = 1
    return Changeovers(start.barred.max(axis=1)[ticks.family[jobs]], between)


def tolls_on_line(ticks: Ticks, jobs: Sequence[int], start: Start) -> Changeovers:
    """The setups on all machines together."""
    between = _NONE if ticks.setups is None else ticks.setups.sum(axis=2)
    return Changeovers(start.first.sum(axis=1)[ticks.family[jobs]], between)
