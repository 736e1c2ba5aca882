"""How the values of an objective read."""

from dataclasses import dataclass
from functools import cached_property

from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.model.units import show_time
from blockshop.reports import text

_NOUNS = {"late-jobs": "number of late jobs", "max-lateness": "maximum lateness"}


@dataclass(frozen=True)
class Measure:
    instance: Instance
    objective: Objective

    @property
    def is_makespan(self) -> bool:
        return self.objective.name == "makespan"

    @cached_property
    def weighted(self) -> bool:
        return self.objective.reads_weights and any(weight != 1 for weight in self.instance.weights or ())

    @property
    def label(self) -> str:
        """For a heading: `Late jobs`."""
        return self.objective.name.replace("-", " ").capitalize()

    @property
    def noun(self) -> str:
        """For a sentence: `weighted number of late jobs`."""
        return "weighted " * self.weighted + _NOUNS.get(self.objective.name, self.label.lower())

    def of(self, schedule: Schedule) -> float:
        return schedule.values[self.objective.name]

    def number(self, value: float) -> str:
        return show_time(value, self.instance.unit if self.objective.is_time else None)

    def bare(self, value: float, beside: float = 0) -> str:
        """A value with its unit, to go with `noun`. A weighted sum is not broken into days."""
        unit = self.instance.unit if self.objective.is_time else None
        return text.in_units(value, unit) if self.weighted else text.length(value, unit, beside)

    def amount(self, value: float) -> str:
        """A value that says by itself whether it is weighted."""
        return self.bare(value) + " (weighted)" * self.weighted

    def difference(self, larger: float, smaller: float) -> float:
        """The difference of two values, without the noise of float arithmetic."""
        scale = costs_of(self.instance).scale(self.objective, ticks_of(self.instance).scale)
        return round(larger - smaller, scale.digits)
