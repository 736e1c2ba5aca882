"""What every output draws on: a schedule, what is known of its quality, and its jobs and machines."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.changes import Changes
from blockshop.model.errors import InputError
from blockshop.model.inside import indices_of, objective_for, ticks_of
from blockshop.model.objective import Objective
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.reports import analysis, closed_time, grouping, text
from blockshop.reports.always_late import always_late
from blockshop.reports.measure import Measure
from blockshop.reports.text import visible
from blockshop.reports.timeline import Timeline

Cell = TypeVar("Cell")


@dataclass(frozen=True)
class Report(Timeline):
    """`result` is None for an order that was only evaluated. Lists of jobs go by place in the order."""

    result: Result | None
    objective: Objective
    #: Since the previous plan, if there is one.
    changes: Changes | None = None

    @classmethod
    def of(cls, source: object, objective: str | None = None) -> "Report":
        """A schedule is judged by `objective`, else by its instance's. A result has its own."""
        if isinstance(source, Result):
            return cls(source.schedule, source, Objective.parse(source.objective), source.changes)
        if isinstance(source, Schedule):
            return cls(source, None, objective_for(source.instance, objective))
        raise InputError(f"expected what solve or evaluate returns, found {type(source).__name__}")

    @property
    def title(self) -> str:
        return visible(self.instance.name) or "Schedule"

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.instance, self.objective)

    @property
    def score(self) -> float:
        """The schedule's value by the first objective."""
        return self.measure.of(self.schedule)

    @property
    def rounding(self) -> float | None:
        """As for a result: it covers due dates and weights where the objective reads them."""
        return Result("feasible", self.schedule, 0, 0, 0, "", str(self.objective)).rounding

    @cached_property
    def typed(self) -> Schedule:
        typed = analysis.typed_schedule(self.instance)
        return self.schedule if typed == self.schedule else typed

    # The jobs

    def by_place(self, by_job: Sequence[Cell] | None) -> list[Cell] | None:
        return None if by_job is None else [by_job[job] for job in indices_of(self.schedule)]

    @cached_property
    def jobs(self) -> list[str]:
        """The names to show."""
        return [visible(job) for job in self.schedule.sequence]

    @cached_property
    def families(self) -> list[str] | None:
        return self.by_place(self.instance.families)

    @cached_property
    def details(self) -> list[tuple[str, list[Any]]]:
        """What the input says of the jobs besides their times, as typed, under its headings."""
        line = self.instance
        own = {"Product": line.products, "Quantity": line.quantities, "Family": line.families}
        columns: list[tuple[str, Any]] = [*own.items(), *line.job_notes.items()]
        return [(heading, cells) for heading, by_job in columns if (cells := self.by_place(by_job))]

    @cached_property
    def about(self) -> dict[str, list[str]]:
        """The details as text to show."""
        return {visible(heading): list(map(text.cell, cells)) for heading, cells in self.details}

    @cached_property
    def starts(self) -> list[float]:
        return self.times(self.operations.start[self.operations.first[:-1]])

    @cached_property
    def finishes(self) -> list[float]:
        return self.times(self.operations.finish)

    @cached_property
    def due(self) -> list[float | None] | None:
        return self.by_place(self.instance.due)

    def due_as_typed(self, place: int) -> float | dt.date | None:
        """The day, if only a day was typed: such a job is due at the midnight that ends it."""
        due = self.due[place] if self.due else None
        if due is None or self.instance.jobs[indices_of(self.schedule)[place]] not in self._due_days:
            return due
        date = self.date(due)
        return (date - dt.timedelta(days=1)).date() if date and date.time() == dt.time() else due

    @cached_property
    def _due_days(self) -> frozenset[str]:
        return frozenset(self.instance.due_days)

    def due_text(self, place: int) -> str:
        due = self.due_as_typed(place)
        return "" if due is None else self.moment(due)

    @cached_property
    def late(self) -> list[analysis.LateJob]:
        return analysis.late_jobs(self.schedule)

    @cached_property
    def always_late(self) -> list[int]:
        """The places of the jobs that are late in every order."""
        return always_late(self.schedule, [job.place for job in self.late]) if self.late else []

    @cached_property
    def forbidden(self) -> list[int]:
        """The places of the jobs that a forbidden changeover leads to."""
        return sorted(set(self.operations.place[self.operations.forbidden > 0].tolist()))

    @cached_property
    def routes(self) -> list[str] | None:
        """Each job's line and chosen machines, in words. None if all jobs pass all machines."""
        if not self.instance.lines and ticks_of(self.instance).layout.in_series:
            return None
        routes = self.schedule.routes.values()
        names = {route: grouping.route_name(self.instance, route) for route in set(routes)}
        return [names[route] for route in routes]

    def route_text(self, place: int) -> str:
        return visible(self.routes[place]) if self.routes else ""

    # The machines

    @cached_property
    def machines(self) -> list[str]:
        return [visible(machine) for machine in self.instance.machines]

    @cached_property
    def groups(self) -> list[tuple[str, list[int]]]:
        return [(visible(title), machines) for title, machines in grouping.groups(self.instance)]

    @cached_property
    def rows(self) -> list[int]:
        """The machines in the order in which they are shown."""
        return [k for _, machines in self.groups for k in machines]

    @cached_property
    def on_machine(self) -> list[Ints]:
        return analysis.on_machine(self.schedule)

    @cached_property
    def split(self) -> dict[str, Ints]:
        return analysis.time_split(self.schedule)

    @cached_property
    def closed(self) -> list[Ints]:
        return closed_time.closed_periods(self.schedule)

    @cached_property
    def standstills(self) -> Ints:
        return closed_time.standstills(self.operations, self.on_machine, self.closed)

    @cached_property
    def path(self) -> list[analysis.Step]:
        return analysis.critical_path(self.schedule)

    @cached_property
    def waits(self) -> dict[str, analysis.Stretches]:
        return analysis.waits(self.schedule)

    @cached_property
    def transports(self) -> analysis.Stretches:
        return analysis.transports(self.schedule)

    @cached_property
    def shades(self) -> Ints:
        """For each job 0 or 1, in turn among the jobs that end on one machine."""
        table, shades = self.operations, np.zeros(len(self.jobs), np.int64)
        for own in self.on_machine:
            ending = table.place[own[~table.goes_on[own]]]
            shades[ending] = np.arange(len(ending)) % 2
        return shades
