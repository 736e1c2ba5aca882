"""The schedule of an order. It is built here apart from the compiled kernels, and so checks them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, Times, frozen
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.line_details import indices


class Operation(NamedTuple):
    """One job on one machine. It is blocked there from `end` to `departure`."""

    job: str
    machine: str
    setup_start: float
    setup_end: float
    start: float
    end: float
    departure: float


class Timetable(NamedTuple):
    """Ticks as `[place in the order][machine]`. Private to the package."""

    setup_start: Ints
    setup_end: Ints
    start: Ints
    end: Ints
    departure: Ints


@dataclass(frozen=True, repr=False)
class Schedule:
    """The earliest times for an order. Iterate for its operations, or index it by `[job, machine]`.

    The arrays `setup_start`, `setup_end`, `start`, `end` and `departure` are `[place in the order][machine]`.
    """

    instance: Instance
    _order: tuple[int, ...]

    @cached_property
    def _ticks(self) -> Timetable:
        return timetable(self.instance, self._order)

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


def timetable(instance: Instance, order: Sequence[int]) -> Timetable:
    """The earliest times for these jobs, which may be a prefix of an order."""
    ticks, m = instance._ticks, instance.num_machines
    jobs = np.array(order, np.int64)
    family, processing, release = ticks.family[jobs], ticks.processing[jobs], ticks.release[jobs]
    setup = np.zeros_like(processing)
    setup[:1] = ticks.first[family[:1]]
    if ticks.setups is not None:
        setup[1:] = ticks.setups[family[:-1], family[1:]]
    through = processing.cumsum(axis=1)

    places = np.array([min(size, len(jobs)) for size in instance.buffers], np.int64)
    blocks = (places == 0).astype(np.int64)
    limited = np.flatnonzero((places > 0) & (places < len(jobs)))
    ready, departure = np.zeros_like(processing), np.zeros_like(processing)
    free = ticks.available
    for place in range(len(jobs)):
        ready[place] = now = free + setup[place]
        earliest = now + processing[place]
        np.maximum(earliest[:-1], now[1:] * blocks, out=earliest[:-1])
        if len(limited):
            # A buffer of b places has room once the job b places ahead has moved on to the next machine.
            k = limited[places[limited] <= place]
            ahead = place - places[k]
            earliest[k] = np.maximum(earliest[k], np.maximum(ready[ahead, k + 1], departure[ahead, k]))
        # E[k] = max(E[k-1] + P[k], earliest[k]) is a running maximum once the sums of P are taken out.
        earliest -= through[place]
        earliest[0] = max(earliest[0], release[place])
        departure[place] = free = np.maximum.accumulate(earliest) + through[place]
    start = np.maximum(ready, np.column_stack([release, departure[:, : m - 1]]))
    return Timetable(*map(frozen, (ready - setup, ready, start, start + processing, departure)))


def evaluate(instance: Instance, sequence: Sequence[Any]) -> Schedule:
    """The schedule of the jobs in this order, given by name. Pinned jobs must come first."""
    return Schedule(instance, order_of(instance, sequence, "sequence"))


def order_of(instance: Instance, sequence: Sequence[Any], name: str) -> tuple[int, ...]:
    """Job names as indices, refused unless they are a whole order that keeps the pinned jobs in front."""
    order = tuple(indices(sequence, instance.jobs, name, "job", distinct=True))
    if len(order) < instance.num_jobs:
        missing = [instance.jobs[job] for job in sorted(set(range(instance.num_jobs)) - set(order))]
        raise InputError(f"{name}: every job must appear once, but these are missing: {brief(missing)}")
    if order[: len(instance.pinned)] != instance._ticks.pinned:
        raise InputError(f"{name}: it must begin with the pinned jobs, {brief(instance.pinned)}")
    return order
