"""A schedule's times: from ticks to the unit, onto the clock, and into words."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.inside import in_unit, operations_of, ticks_of, underway_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.timetable import Timetable
from blockshop.reports import text


@dataclass(frozen=True)
class Timeline:
    schedule: Schedule

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def operations(self) -> Timetable:
        return operations_of(self.schedule)

    @cached_property
    def span(self) -> int:
        """The makespan in ticks."""
        return int(self.operations.finish.max())

    @property
    def now(self) -> float | None:
        """The moment from which a plan under way was made again."""
        underway = underway_of(self.instance)
        return underway.now if underway else None

    @cached_property
    def has_clock(self) -> bool:
        """Whether the plan has a start, and ends within the calendar."""
        try:
            return self.instance.clock(self.schedule.makespan) is not None
        except InputError:
            return False

    @cached_property
    def spans_years(self) -> bool:
        return len({date.year for date in map(self.date, (0, self.schedule.makespan)) if date}) > 1

    def value(self, ticks: int) -> float:
        return ticks_of(self.instance).scale.value(ticks)

    def times(self, ticks: Ints) -> list[float]:
        times: list[float] = in_unit(self.instance, ticks).tolist()
        return times

    def difference(self, larger: float, smaller: float) -> float:
        """The difference of two times, without the noise of float arithmetic."""
        return round(larger - smaller, ticks_of(self.instance).scale.digits)

    def number(self, time: float) -> str:
        return text.number(time, self.instance.unit)

    def length(self, time: float) -> str:
        return text.length(time, self.instance.unit)

    def date(self, time: float) -> dt.datetime | None:
        """The wall clock at this time; None without a start or outside the calendar."""
        try:
            date = self.instance.clock(time) if self.has_clock else None
        except InputError:
            return None
        return date and date.replace(tzinfo=None)

    def moment(self, time: float | dt.date, year: bool = True) -> str:
        """A day, or a point in time: on the clock if the plan has a start, else counted from 0.

        Without `year`, the year is given only if it is not that of the whole plan.
        """
        if isinstance(time, dt.date):
            date = time
        elif on_the_clock := self.date(time):
            date = on_the_clock
        else:
            return self.number(time)
        year = year or self.spans_years or date.year != getattr(self.instance.start, "year", None)
        return text.clock(date, year) if isinstance(date, dt.datetime) else text.day(date, year)
