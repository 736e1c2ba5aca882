"""An instance and an objective in the kernels' terms, and the way back from their values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from blockshop import _core
from blockshop.model.errors import InputError
from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.solvers.goal import UNLIMITED, Changeovers, Charges
from blockshop.solvers.options import Options
from blockshop.solvers.start import Start, settled_jobs


class Problem:
    """What a line and a plant have in common. Jobs are numbered by their place in `jobs`."""

    def __init__(self, instance: Instance, options: Options, buffers: Sequence[float] | None = None) -> None:
        objective, costs, ticks = options.objective, costs_of(instance), ticks_of(instance)
        #: The kernels' ticks in one of the instance's. Due dates may need finer ones.
        self._fineness = int(ticks.scale.tick / costs.due_scale.tick) if objective.reads_due_dates else 1
        if max(1, ticks.longest_work, ticks.horizon or 0) * self._fineness > UNLIMITED // 8:
            raise InputError("due: the due dates have too many decimals for a plan this long; round them")
        ticks = ticks.finer(costs.due_scale if objective.reads_due_dates else ticks.scale)
        self.ticks = ticks = ticks if buffers is None else replace(ticks, buffers=(*buffers, np.inf))
        # A kernel needs a job, so a plan that is settled throughout keeps its last one free.
        self.front = settled_jobs(ticks)[: instance.num_jobs - 1]
        rest = set(range(instance.num_jobs)) - set(ticks.pinned)
        #: The jobs after `front`, those that are pinned first.
        self.jobs = [*ticks.pinned[len(self.front) :], *sorted(rest)]
        self.start = Start.after(ticks, self.front)
        self.charges = Charges.of(objective, ticks, costs)
        self.counts_setups = objective.name == "setup-time"
        #: Whether the value is the makespan: as the objective, or among orders of the settled cost.
        self.by_makespan = objective.name == "makespan" or options.settled is not None
        #: The cost of `front`.
        table = self.start.table
        self.base = (
            table.setup_time if self.counts_setups else self.charges.cost(list(self.front), table.finish)
        )
        self._offset = self.charges.offset
        self._settled = None if options.settled is None else options.settled - self._offset
        self._tolerated = min(self._settled or 0, UNLIMITED) if options.tolerance else 0
        self._deadline = None if options.deadline is None else options.deadline * self._fineness
        #: A value above that of every order that keeps the rules.
        self.ceiling = 1 + (self.charges.latest if self.by_makespan else self._most_cost())

    def _most_cost(self) -> int:
        if not self.counts_setups:
            jobs = len(self.charges.due)
            return self.charges.cost(range(jobs), np.full(jobs, self.charges.latest))
        between = 0 if self.ticks.setups is None else int(self.ticks.setups.max(axis=(0, 1)).sum())
        return self.base + int(self.start.first.max(axis=0).sum()) + len(self.jobs) * between

    def _objective(self, tolls: Changeovers, forbidden: Changeovers) -> _core.Objective:
        charges = self.charges
        due, weight = (table[self.jobs] if len(table) else table for table in (charges.due, charges.weight))
        most_cost = UNLIMITED if self._settled is None else min(self._settled, UNLIMITED)
        return _core.Objective(
            due=due,
            weight=weight,
            counts_jobs=charges.counts_jobs,
            greatest=charges.greatest,
            base=self.base,
            first_tolls=tolls.first,
            tolls=tolls.between,
            not_first=forbidden.first,
            forbidden=forbidden.between,
            by_makespan=self.by_makespan,
            most_cost=0 if self.by_makespan and self._settled is None else most_cost,
            deadline=UNLIMITED if self._deadline is None else self._deadline,
            ceiling=self.ceiling,
            latest=charges.latest,
            tolerated=self._tolerated,
        )

    def figures(self, score: tuple[int, int, int, int]) -> tuple[bool, int, int]:
        """Whether there is a forbidden changeover; and the cost and the makespan, each in its ticks."""
        faults, _, cost, makespan = score
        return faults > 0, cost + self.charges.offset, makespan // self._fineness

    def to_ticks(self, value: int) -> int:
        """A value or a bound of the kernels as one of the objective, or of the makespan, in its ticks."""
        return -(-value // self._fineness) if self.by_makespan else value + self._offset

    def from_ticks(self, ticks: int) -> int:
        """The highest of the kernels' values that comes to no more than this."""
        return ticks * self._fineness if self.by_makespan else ticks - self._offset
