"""The schedule of an order, and its value by each objective."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from blockshop.model.arrays import Times
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.layout import Route, assigned_of, layout_of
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


@dataclass(frozen=True, repr=False, eq=False)
class Schedule:
    """The earliest times for an order. Iterate for its operations, or index it by `[job, machine]`.

    The arrays `setup_start`, `setup_end`, `start`, `end` and `departure` are `[place in the order][machine]`.
    Where jobs do not pass every machine, they are masked arrays.
    """

    instance: Instance
    _order: tuple[int, ...]
    #: By place. A job without one takes the route on which it finishes first.
    _routes: tuple[Route | None, ...] | None = None

    @cached_property
    def _ticks(self) -> Timetable:
        return timetable(self.instance._ticks, self._order, self._routes)

    def _value(self, name: str) -> int:
        return self.instance._costs.value(name, self._ticks)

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
        table, jobs = self._ticks, self.instance.jobs
        found = (
            Forbidden(None if table.ahead[at] < 0 else jobs[table.job[table.ahead[at]]], jobs[table.job[at]])
            for at in np.flatnonzero(table.forbidden)
        )
        return tuple(dict.fromkeys(found))

    @property
    def sequence(self) -> tuple[str, ...]:
        return tuple(self.instance.jobs[job] for job in self._order)

    @property
    def routes(self) -> dict[str, tuple[str, ...]]:
        """Each job's machines, in the order in which it passes them."""
        machines = self.instance.machines
        routes = zip(self.sequence, self._ticks.routes, strict=True)
        return {job: tuple(machines[k] for k in route) for job, route in routes}

    @property
    def lines(self) -> dict[str, tuple[str, ...]] | None:
        """Each line's jobs in order; None without lines. A route that several lines have counts for one."""
        lines, assigned = self.instance.lines, self.instance.assigned
        if lines is None:
            return None
        jobs: dict[str, list[str]] = {name: [] for name in lines}
        for job, route in self.routes.items():
            names = [name for name in assigned.get(job, ()) if name in lines] or lines
            jobs[next(name for name in names if set(route).issubset(lines[name]))].append(job)
        return {name: tuple(own) for name, own in jobs.items()}

    @property
    def makespan(self) -> float:
        return self.instance._ticks.scale.value(self._ticks.finish.max())

    @property
    def setup_start(self) -> Times:
        return self.instance._values(self._ticks.grid("setup_start"))

    @property
    def setup_end(self) -> Times:
        return self.instance._values(self._ticks.grid("setup_end"))

    @property
    def start(self) -> Times:
        return self.instance._values(self._ticks.grid("start"))

    @property
    def end(self) -> Times:
        return self.instance._values(self._ticks.grid("end"))

    @property
    def departure(self) -> Times:
        return self.instance._values(self._ticks.grid("departure"))

    @property
    def lateness(self) -> dict[str, float]:
        """Finish less due date, for each job that has one; negative if it is early."""
        due, finish = self.instance.due, self.instance._values(self._ticks.finish).tolist()
        return {
            self.instance.jobs[job]: round(time - date, 9)
            for job, time in zip(self._order, finish, strict=True)
            if due is not None and (date := due[job]) is not None
        }

    def __len__(self) -> int:
        return len(self._ticks.job)

    def __iter__(self) -> Iterator[Operation]:
        first = self._ticks.first.tolist()
        for place in range(len(self._order)):
            yield from self._operations(slice(first[place], first[place + 1]))

    def __getitem__(self, key: tuple[str, str]) -> Operation:
        job, machine = key
        if job in self.instance.jobs:
            place = self._order.index(self.instance.jobs.index(job))
            for operation in self._operations(slice(*self._ticks.first[place : place + 2])):
                if operation.machine == machine:
                    return operation
        raise KeyError(key)

    def _operations(self, part: slice) -> Iterator[Operation]:
        table, line = self._ticks, self.instance
        times = [
            line._ticks.scale.values(getattr(table, name)[part]).tolist() for name in Operation._fields[2:]
        ]
        for job, machine, *row in zip(
            table.job[part].tolist(), table.machine[part].tolist(), *times, strict=True
        ):
            yield Operation(line.jobs[job], line.machines[machine], *row)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule) or (self.instance, self._order) != (other.instance, other._order):
            return False
        return self._routes == other._routes or np.array_equal(self._ticks.machine, other._ticks.machine)

    def __hash__(self) -> int:
        return hash((self.instance, self._order))

    def __repr__(self) -> str:
        return f"Schedule(makespan={self.instance._show(self.makespan)}, sequence={brief(self.sequence)})"


def brief(sequence: Sequence[str]) -> str:
    shown = [*map(repr, sequence[:20]), *([f"... {len(sequence) - 20} more"] if len(sequence) > 20 else [])]
    return f"[{', '.join(shown)}]"


def evaluate(
    instance: Instance, sequence: Sequence[Any], routes: Mapping[Any, Any] | None = None
) -> Schedule:
    """The schedule of the jobs in this order, given by name. Pinned jobs must come first.

    `routes` gives jobs their machines, or some of them, or a line. Within that, and for a job that is not
    named, the route is the one on which the job finishes first.
    """
    order = order_of(instance, sequence, "sequence")
    return within_horizon(Schedule(instance, order, routes_of(instance, order, routes, "routes")))


def within_horizon(schedule: Schedule) -> Schedule:
    """The schedule, unless it runs past the end of the calendars."""
    instance, table = schedule.instance, schedule._ticks
    if (horizon := instance._ticks.horizon) is not None and table.finish.max() > horizon:
        at = np.argmax(table.end > horizon)
        job, machine = instance.jobs[table.job[at]], instance.machines[table.machine[at]]
        raise InputError(
            f"job {job!r} does not finish on {machine!r} "
            f"within the {MAX_CALENDAR_YEARS} years that a calendar covers, in this order"
        )
    return schedule


def routes_of(
    instance: Instance, order: Sequence[int], routes: Mapping[Any, Any] | None, name: str
) -> tuple[Route, ...] | None:
    """The route of each place of the order, refused unless its job may take it."""
    if routes is None:
        return None
    ticks, jobs = instance._ticks, instance.jobs
    wanted = assigned_of(routes, jobs, (*instance.machines, *(instance.lines or ())), name)
    for job, names in wanted.items():
        if any(len(set(names).intersection(stage)) > 1 for stage in instance.stages or ()):
            raise InputError(f"{name}: job {job!r} is given two machines of one stage")
    plant = (jobs, instance.machines, instance.stages, instance.lines)
    layout = layout_of(instance._has_time, *plant, wanted)
    narrowed = replace(layout, able=layout.able & ticks.layout.able)
    for job, at in zip(wanted, indices(list(wanted), jobs, name, "job"), strict=True):
        if not any(len(steps) == len(layout.choices(at)[0]) for steps in narrowed.choices(at)):
            raise InputError(f"{name}: job {job!r} is fixed to {', '.join(instance.assigned[job])}")
    return tuple(timetable(replace(ticks, layout=narrowed), order).routes)


def order_of(instance: Instance, sequence: Sequence[Any], name: str) -> tuple[int, ...]:
    """Job names as indices, refused unless they are a whole order that keeps the pinned jobs in front."""
    order = tuple(indices(sequence, instance.jobs, name, "job", distinct=True))
    if len(order) < instance.num_jobs:
        missing = [instance.jobs[job] for job in sorted(set(range(instance.num_jobs)) - set(order))]
        raise InputError(f"{name}: every job must appear once, but these are missing: {brief(missing)}")
    if order[: len(instance.pinned)] != instance._ticks.pinned:
        raise InputError(f"{name}: it must begin with the pinned jobs, {brief(instance.pinned)}")
    return order
