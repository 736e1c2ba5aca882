"""How the values of an objective read. Each figure has one name, in every output and on the board."""

from dataclasses import dataclass
from functools import cached_property

from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Progress, Result
from blockshop.model.schedule import Schedule
from blockshop.reports import text

_NOUNS = {"late-jobs": "number of late jobs", "max-lateness": "maximum lateness"}
_MEANINGS = {
    "makespan": "until the last job is done",
    "tardiness": "the delays of all jobs, added up",
    "late-jobs": "of those with a due date",
    "max-lateness": "the worst delay of any job",
    "flow-time": "from release to finish, added up",
    "setup-time": "changeovers on all machines",
}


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

    @property
    def meaning(self) -> str:
        """The label in plain words, to stand under the figure."""
        return _MEANINGS[self.objective.name]

    def of(self, schedule: Schedule) -> float:
        return schedule.values[self.objective.name]

    def number(self, value: float) -> str:
        """A value in the input's unit, as on an axis."""
        return text.number(value, self.instance.unit if self.objective.is_time else None)

    def bare(self, value: float) -> str:
        """A value with its unit, to go with `noun`."""
        return text.length(value, self.instance.unit if self.objective.is_time else None)

    def amount(self, value: float) -> str:
        """A value that says by itself whether it is weighted."""
        return self.bare(value) + " (weighted)" * self.weighted

    def figure(self, schedule: Schedule) -> str:
        """The schedule's value. Late jobs are counted, as their weights may add up to any number."""
        if self.objective.is_time or not self.weighted:
            return self.amount(self.of(schedule))
        late = sum(time > 0 for time in schedule.lateness.values())
        return f"{text.count(late, 'job')} (weighted: {self.bare(self.of(schedule))})"

    def says_nothing(self, known: Result | Progress) -> bool:
        """Whether the bound is only the 0 that any such sum is above."""
        return known.lower_bound == 0 < known.value and self.objective.name != "max-lateness"

    def bound(self, known: Result | Progress) -> str:
        """The bound and its gap, in a few words."""
        if self.says_nothing(known):
            return "no lower bound above 0 is known"
        gap = "" if known.gap is None else f", gap {text.gap_percent(known.gap)}"
        return f"lower bound {self.bare(known.lower_bound)}{gap}"

    def difference(self, larger: float, smaller: float) -> float:
        """The difference of two values, without the noise of float arithmetic."""
        scale = costs_of(self.instance).scale(self.objective, ticks_of(self.instance).scale)
        return round(larger - smaller, scale.digits)
