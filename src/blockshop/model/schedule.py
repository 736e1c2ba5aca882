"""The schedule of an order, and its value by each objective."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from blockshop.model.arrays import Times
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.limits import MAX_CALENDAR_YEARS
from blockshop.model.line_details import indices
from blockshop.model.objective import NAMES, Objective
from blockshop.model.timetable import Timetable, timetable


class Operation(NamedTuple):
    """One job on one machine. It is blocked there from `end` to `departure`."""

    job: str
    machine: str
    setup_start: float
    setup_end: float
    start: float
    end: float
    departure: float


class Forbidden(NamedTuple):
    """A forbidden changeover to `job`, from the job `after`, or from an initial product if that is None."""

    after: str | None
    job: str


@dataclass(frozen=True, repr=False)
class Schedule:
    """The earliest times for an order. Iterate for its operations, or index it by `[job, machine]`.

    The arrays `setup_start`, `setup_end`, `start`, `end` and `departure` are `[place in the order][machine]`.
    """

    instance: Instance
    _order: tuple[int, ...]

    @cached_property
    def _ticks(self) -> Timetable:
        return timetable(self.instance._ticks, self.instance.buffers, self._order)

    def _value(self, name: str) -> int:
        finish = self._ticks.departure[:, -1].tolist()
        return self.instance._costs.value(name, self.instance._ticks, self._order, finish)

    @cached_property
    def _all_values(self) -> dict[str, float]:
        line = self.instance
        return {
            name: line._costs.scale(Objective(name), line._ticks.scale).value(self._value(name))
            for name in NAMES
            if line.due is not None or not Objective(name).reads_due_dates
        }

    @property
    def values(self) -> dict[str, float]:
        """The value of each objective, by name. Those that read due dates are left out if there are none."""
        return dict(self._all_values)

    @property
    def forbidden(self) -> tuple[Forbidden, ...]:
        """The forbidden changeovers in this order. A plant can run it only if there are none."""
        ticks, names = self.instance._ticks, self.sequence
        family = ticks.family[list(self._order)].tolist()
        found = [Forbidden(None, names[0])] if family[0] in ticks.forbidden_first else []
        pairs = enumerate(pairwise(family))
        return (
            *found,
            *(Forbidden(names[at], names[at + 1]) for at, pair in pairs if pair in ticks.forbidden),
        )

    @property
    def sequence(self) -> tuple[str, ...]:
        return tuple(self.instance.jobs[job] for job in self._order)

    @property
    def makespan(self) -> float:
        return self.instance._ticks.scale.value(self._ticks.departure[-1, -1])

    @property
    def setup_start(self) -> Times:
        return self.instance._values(self._ticks.setup_start)

    @property
    def setup_end(self) -> Times:
        return self.instance._values(self._ticks.setup_end)

    @property
    def start(self) -> Times:
        return self.instance._values(self._ticks.start)

    @property
    def end(self) -> Times:
        return self.instance._values(self._ticks.end)

    @property
    def departure(self) -> Times:
        return self.instance._values(self._ticks.departure)

    @property
    def lateness(self) -> dict[str, float]:
        """Finish less due date, for each job that has one; negative if it is early."""
        due, finish = self.instance.due, self.departure[:, -1].tolist()
        return {
            self.instance.jobs[job]: round(time - date, 9)
            for job, time in zip(self._order, finish, strict=True)
            if due is not None and (date := due[job]) is not None
        }

    def __len__(self) -> int:
        return len(self._order) * self.instance.num_machines

    def __iter__(self) -> Iterator[Operation]:
        values = self.instance._ticks.scale.values
        for place, job in enumerate(self.sequence):
            columns = [values(column[place]).tolist() for column in self._ticks]
            for machine, *row in zip(self.instance.machines, *columns, strict=True):
                yield Operation(job, machine, *row)

    def __getitem__(self, key: tuple[str, str]) -> Operation:
        job, machine = key
        try:
            at = self._order.index(self.instance.jobs.index(job)), self.instance.machines.index(machine)
        except ValueError:
            raise KeyError(key) from None
        return Operation(
            job, machine, *(self.instance._ticks.scale.value(column[at]) for column in self._ticks)
        )

    def __repr__(self) -> str:
        return f"Schedule(makespan={self.instance._show(self.makespan)}, sequence={brief(self.sequence)})"


def brief(sequence: Sequence[str]) -> str:
    shown = [*map(repr, sequence[:20]), *([f"... {len(sequence) - 20} more"] if len(sequence) > 20 else [])]
    return f"[{', '.join(shown)}]"


def evaluate(instance: Instance, sequence: Sequence[Any]) -> Schedule:
    """The schedule of the jobs in this order, given by name. Pinned jobs must come first."""
    return within_horizon(Schedule(instance, order_of(instance, sequence, "sequence")))


def within_horizon(schedule: Schedule) -> Schedule:
    """The schedule, unless it runs past the end of the calendars."""
    horizon = schedule.instance._ticks.horizon
    if horizon is not None and schedule._ticks.departure[-1, -1] > horizon:
        place, machine = np.argwhere(schedule._ticks.end > horizon)[0]
        raise InputError(
            f"job {schedule.sequence[place]!r} does not finish on {schedule.instance.machines[machine]!r} "
            f"within the {MAX_CALENDAR_YEARS} years that a calendar covers, in this order"
        )
    return schedule


def order_of(instance: Instance, sequence: Sequence[Any], name: str) -> tuple[int, ...]:
    """Job names as indices, refused unless they are a whole order that keeps the pinned jobs in front."""
    order = tuple(indices(sequence, instance.jobs, name, "job", distinct=True))
    if len(order) < instance.num_jobs:
        missing = [instance.jobs[job] for job in sorted(set(range(instance.num_jobs)) - set(order))]
        raise InputError(f"{name}: every job must appear once, but these are missing: {brief(missing)}")
    if order[: len(instance.pinned)] != instance._ticks.pinned:
        raise InputError(f"{name}: it must begin with the pinned jobs, {brief(instance.pinned)}")
    return order
