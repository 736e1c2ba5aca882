"""The one table of what an instance can say about a line and its jobs.

Copies, parts, equality, fingerprints and format versions follow from it. Methods and formats name the details
that they understand, so they decline a new one until they are taught it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np


class Role(Enum):
    TIMES = auto()  # It decides when an order's operations take place, or whether the order is allowed.
    COSTS = auto()  # It decides only what the finishes are worth.
    FRAME = auto()  # Names, the unit and the like: two instances differ if it does, but their values do not.
    SHOWN = auto()  # Only the outputs show it.


class Shape(Enum):
    """How it depends on the jobs, for `Instance.take`."""

    FIXED = auto()
    BY_JOB = auto()  # An entry for each job.
    COLUMNS = auto()  # A mapping to an entry for each job.
    JOB_NAMES = auto()  # Some jobs' names, or a mapping from them.
    BY_FAMILY = auto()  # It speaks of families, which are the jobs themselves if there are none.


def _is_given(value: Any) -> bool:
    return value is not None and value not in ("", (), {})


def _is_set(value: Any) -> bool:
    return value is not None


def _has_nonzero(values: Any) -> bool:
    return bool(np.any(values))


def _has_entry(values: Any) -> bool:
    return values is not None and any(value is not None for value in values)


@dataclass(frozen=True)
class Detail:
    name: str
    words: str  # As a message names it.
    role: Role
    shape: Shape = Shape.FIXED
    since: int = 1  # The first version of the file formats that holds it.
    in_use: Callable[[Any], bool] = _is_given
    #: The attribute that shows it, if it is no argument of `Instance` itself.
    part_of: str | None = None
    #: Whether it has many spellings, so that it is compared by the tables that `Ticks` has under its name.
    resolved: bool = False
    #: Whether it is a large table, which is looked at in `Ticks`, under its name, so that no copy is made.
    large: bool = False

    def value(self, instance: object) -> Any:
        return getattr(instance, self.part_of or self.name)

    def used(self, instance: object) -> bool:
        return self.in_use(self.held(instance))

    def held(self, instance: Any) -> Any:
        """Its value; or for a large table, its ticks."""
        return getattr(instance._ticks, self.name) if self.large else self.value(instance)


DETAILS = (
    Detail("processing", "processing times", Role.TIMES, Shape.BY_JOB, in_use=_is_set, large=True),
    Detail("setups", "changeovers", Role.TIMES, Shape.BY_FAMILY, in_use=_is_set, large=True),
    Detail("jobs", "job names", Role.FRAME, Shape.BY_JOB),
    Detail("machines", "machine names", Role.FRAME),
    Detail("families", "families", Role.TIMES, Shape.BY_JOB),
    Detail("family_names", "family names", Role.FRAME),
    Detail("first_setups", "first setups", Role.TIMES, Shape.BY_FAMILY, in_use=_is_set),
    Detail("buffers", "buffers", Role.TIMES, in_use=_has_nonzero),
    Detail("release", "release times", Role.TIMES, Shape.BY_JOB, in_use=_has_nonzero),
    Detail("due", "due dates", Role.COSTS, Shape.BY_JOB),
    Detail("available", "machines that are still busy", Role.TIMES, in_use=_has_nonzero),
    Detail("initial", "initial products", Role.TIMES, Shape.BY_FAMILY, in_use=_has_entry),
    Detail("pinned", "pinned jobs", Role.TIMES, Shape.JOB_NAMES),
    Detail("start", "a start date", Role.FRAME),
    Detail("unit", "a unit", Role.FRAME),
    Detail("name", "a title", Role.SHOWN),
    Detail("notes", "notes", Role.SHOWN),
    Detail("weights", "weights", Role.COSTS, Shape.BY_JOB, since=2),
    Detail("objective", "an objective", Role.FRAME, since=2),
    Detail("shifts", "shifts", Role.TIMES, since=2),
    Detail("closed", "closures", Role.TIMES, since=2),
    Detail("unbroken", "unbroken machines", Role.TIMES, since=2),
    Detail("forbidden", "forbidden changeovers", Role.TIMES, Shape.BY_FAMILY, since=2),
    Detail("warnings", "warnings", Role.SHOWN, since=2),
    Detail(
        "blanks", "jobs that skip machines", Role.TIMES, since=3, in_use=np.ma.is_masked, part_of="processing"
    ),
    Detail("stages", "parallel machines", Role.TIMES, since=3),
    Detail("lines", "several lines", Role.TIMES, since=3),
    Detail("assigned", "jobs fixed to a line or machine", Role.TIMES, Shape.JOB_NAMES, since=3),
    Detail("links", "links between machines", Role.TIMES, Shape.BY_FAMILY, since=3, resolved=True),
    Detail("products", "products", Role.SHOWN, Shape.BY_JOB),
    Detail("quantities", "quantities", Role.SHOWN, Shape.BY_JOB),
    Detail("job_notes", "notes on jobs", Role.SHOWN, Shape.COLUMNS),
    Detail("due_days", "due dates without a time", Role.SHOWN, Shape.JOB_NAMES),
    Detail("underway", "work under way", Role.TIMES, since=3, part_of="_underway"),
)
#: The rules of a line in series that never closes. Code that is written for such a line takes no others.
ON_PLAIN_LINE = frozenset(
    {
        *("processing", "setups", "families", "first_setups", "buffers", "release", "due", "weights"),
        *("available", "initial", "pinned", "unbroken", "forbidden"),
    }
)
#: The details that are arguments and attributes of `Instance`.
ARGUMENTS = tuple(detail for detail in DETAILS if detail.part_of is None)


def details_of(instance: object) -> frozenset[str]:
    return frozenset(detail.name for detail in DETAILS if detail.used(instance))


def rules_of(instance: object) -> frozenset[str]:
    """The details in use that a method must understand."""
    rules = (detail for detail in DETAILS if detail.role in (Role.TIMES, Role.COSTS))
    return frozenset(detail.name for detail in rules if detail.used(instance))


def in_words(names: frozenset[str]) -> str:
    *others, last = (detail.words for detail in DETAILS if detail.name in names)
    return f"{', '.join(others)} or {last}" if others else last


def version_of(instance: object) -> int:
    """The oldest format version that holds the plan, so that older programs can read it."""
    return max(detail.since for detail in DETAILS if detail.role != Role.SHOWN and detail.used(instance))


def comparable(value: Any) -> Any:
    """A detail's value in a form that hashes, and whose `repr` is the same for equal values."""
    if isinstance(value, Mapping):
        return tuple((key, comparable(value[key])) for key in sorted(value))
    return tuple(map(comparable, value)) if isinstance(value, tuple) else value
