"""The objective in the kernels' terms: a charge on each late job, a toll on each changeover, and rules."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blockshop import _core
from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.objective import Costs, Objective
from blockshop.model.ticks import Ticks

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

    @staticmethod
    def of(objective: Objective, ticks: Ticks, costs: Costs) -> "Charges":
        name, latest = objective.name, latest_end(ticks)
        if name in ("makespan", "setup-time"):
            return Charges(_NONE, _NONE)
        dates = ticks.release.tolist() if name == "flow-time" else costs.due
        weights = costs.weights if objective.reads_weights else [1] * len(dates)
        weights = [0 if date is None else weight for date, weight in zip(dates, weights, strict=True)]
        if (1 if name == "max-lateness" else sum(weights)) * (
            1 if name == "late-jobs" else latest
        ) > _MOST_COST:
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
            within, np.array(weights, np.int64), offset, name == "late-jobs", name == "max-lateness"
        )

    def cost(self, jobs: Sequence[int], finish: Ints) -> int:
        """Of these jobs, if they leave the line at these times."""
        if not len(self.due) or not len(jobs):
            return 0
        late = np.maximum(0, finish - self.due[jobs])
        each = self.weight[jobs] * (late > 0 if self.counts_jobs else late)
        return int(each.max() if self.greatest else each.sum())


def latest_end(ticks: Ticks) -> int:
    """No order ends later, unless it leaves the calendars."""
    if ticks.horizon is None:
        return ticks.longest_work
    return ticks.horizon


def forbidden_tables(ticks: Ticks, jobs: Sequence[int], before: int | None) -> tuple[Ints, Ints]:
    """Which jobs may not come first, after the job `before` if any; and which families may not meet."""
    if not ticks.forbidden:
        return _NONE, _NONE
    between = np.zeros((len(ticks.first),) * 2, np.int64)
    between[tuple(np.array(list(ticks.forbidden)).T)] = 1
    family = ticks.family[jobs]
    if before is None:
        return np.isin(family, list(ticks.forbidden_first)).astype(np.int64), between
    return between[ticks.family[before], family], between


def toll_tables(ticks: Ticks, jobs: Sequence[int], front: Sequence[int]) -> tuple[Ints, Ints, int]:
    """The setups on all machines: for each job if it follows `front`, between families, and in `front`."""
    family, pinned = ticks.family[jobs], ticks.family[list(front)]
    first = ticks.first.sum(axis=1)
    if ticks.setups is None:
        return first[family] * (not front), _NONE, int(first[pinned[:1]].sum())
    between = ticks.setups.sum(axis=2)
    paid = int(first[pinned[:1]].sum() + between[pinned[:-1], pinned[1:]].sum())
    return between[pinned[-1], family] if front else first[family], between, paid


def kernel_objective(
    objective: Objective,
    ticks: Ticks,
    charges: Charges,
    jobs: Sequence[int],
    front: Sequence[int],
    base: int,
    settled: int | None,
    deadline: int | None,
) -> tuple[_core.Objective, int]:
    """For the jobs after `front`, whose charges are `base`; and a value above that of every allowed order."""
    first_tolls, tolls, latest = _NONE, _NONE, latest_end(ticks)
    most = charges.cost(range(len(charges.due)), np.full(len(charges.due), latest))
    if objective.name == "setup-time":
        first_tolls, tolls, base = toll_tables(ticks, jobs, front)
        most = base + int(first_tolls.max()) + len(jobs) * int(tolls.max(initial=0))
    most_cost = 0 if objective.name == "makespan" else settled
    ceiling = 1 + (most if most_cost is None else latest)
    due, weight = (table[jobs] if len(table) else table for table in (charges.due, charges.weight))
    not_first, forbidden = forbidden_tables(ticks, jobs, front[-1] if front else None)
    return _core.Objective(
        due=due,
        weight=weight,
        counts_jobs=charges.counts_jobs,
        greatest=charges.greatest,
        base=base,
        first_tolls=first_tolls,
        tolls=tolls,
        not_first=not_first,
        forbidden=forbidden,
        by_makespan=most_cost is not None,
        most_cost=UNLIMITED if most_cost is None else most_cost,
        deadline=UNLIMITED if deadline is None else deadline,
        ceiling=ceiling,
        latest=latest,
    ), ceiling
