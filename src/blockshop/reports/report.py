"""What every output draws on: a schedule, what is known of its quality, and how to show its times."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.inside import indices_of, objective_for, shown, ticks_of, timetable_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.reports import analysis, closed_time
from blockshop.reports.always_late import always_late
from blockshop.reports.measure import Measure
from blockshop.reports.text import length, visible


@dataclass(frozen=True)
class Report:
    """`result` is None for an order that was only evaluated."""

    schedule: Schedule
    result: Result | None
    objective: Objective

    @classmethod
    def of(cls, source: object, objective: str | None = None) -> "Report":
        """A schedule is judged by `objective`, else by its instance's. A result has its own."""
        if isinstance(source, Result):
            return cls(source.schedule, source, Objective.parse(source.objective))
        if isinstance(source, Schedule):
            return cls(source, None, objective_for(source.instance, objective))
        raise InputError(f"expected what solve or evaluate returns, found {type(source).__name__}")

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.instance, self.objective)

    @property
    def score(self) -> float:
        """The schedule's value by the first objective."""
        return self.measure.of(self.schedule)

    def amount(self, value: float) -> str:
        return self.measure.amount(value)

    @property
    def rounding(self) -> float | None:
        """As for a result: it covers due dates and weights where the objective reads them."""
        return Result("feasible", self.schedule, 0, 0, 0, "", str(self.objective)).rounding

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def title(self) -> str:
        return visible(self.instance.name) or "Schedule"

    @cached_property
    def jobs(self) -> list[str]:
        """The names to show, in the schedule's order."""
        return [visible(job) for job in self.schedule.sequence]

    @cached_property
    def machines(self) -> list[str]:
        return [visible(machine) for machine in self.instance.machines]

    @cached_property
    def families(self) -> list[str] | None:
        """Each job's family, in the schedule's order."""
        known = self.instance.families
        return None if known is None else [known[job] for job in indices_of(self.schedule)]

    @cached_property
    def due(self) -> list[float | None] | None:
        """Each job's due date, in the schedule's order."""
        known = self.instance.due
        return None if known is None else [known[job] for job in indices_of(self.schedule)]

    @cached_property
    def path(self) -> list[analysis.Step]:
        return analysis.critical_path(self.schedule)

    @cached_property
    def split(self) -> dict[str, Ints]:
        return analysis.time_split(self.schedule)

    @cached_property
    def closed(self) -> list[Ints]:
        return closed_time.closed_periods(self.schedule)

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
        jobs = {changeover.job for changeover in self.schedule.forbidden}
        return [place for place, job in enumerate(self.schedule.sequence) if job in jobs]

    @cached_property
    def typed(self) -> Schedule:
        typed = analysis.typed_schedule(self.instance)
        return self.schedule if indices_of(typed) == indices_of(self.schedule) else typed

    @property
    def span(self) -> int:
        """The makespan in ticks."""
        return int(timetable_of(self.schedule).departure[-1, -1])

    @cached_property
    def has_clock(self) -> bool:
        """Whether the plan has a start, and ends within the calendar."""
        try:
            return self.instance.clock(self.schedule.makespan) is not None
        except InputError:
            return False

    def value(self, ticks: int) -> float:
        return ticks_of(self.instance).scale.value(ticks)

    def difference(self, larger: float, smaller: float) -> float:
        """The difference of two times, without the noise of float arithmetic."""
        return round(larger - smaller, ticks_of(self.instance).scale.digits)

    def number(self, time: float) -> str:
        return shown(self.instance, time)

    def length(self, time: float) -> str:
        """A length of time with its unit, where the input has one. In a long plan all read alike."""
        return length(time, self.instance.unit, beside=self.schedule.makespan)

    def date(self, time: float) -> datetime | None:
        """The wall clock at this time; None without a start or outside the calendar."""
        try:
            date = self.instance.clock(time) if self.has_clock else None
        except InputError:
            return None
        return date and date.replace(tzinfo=None)

    def moment(self, time: float) -> str:
        """A point in time: on the clock if the plan has a start, else counted from 0."""
        date = self.date(time)
        if date is None:
            return self.number(time)
        return f"{date:%a} {date.day} {date:%b %Y %H:%M}" + (f":{date:%S}" if date.second else "")
