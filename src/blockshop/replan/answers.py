"""What `promise` and `why` give. Times are in the plan's unit."""

from dataclasses import dataclass, field
from typing import Literal

from blockshop.model.schedule import Schedule
from blockshop.model.shifts import Period

Routes = dict[str, tuple[str, ...]]


@dataclass(frozen=True)
class Promise:
    """The earliest `finish` of a job that breaks no other job's date, and the plan that gives it.

    `soonest` is its finish if the others do not count, and `then_late` has the finishes of those that would
    pay for that.
    """

    job: str
    finish: float
    proved: bool
    sequence: tuple[str, ...]
    routes: Routes = field(repr=False)
    schedule: Schedule = field(repr=False)
    soonest: float
    then_late: dict[str, float]
    soonest_schedule: Schedule = field(repr=False)
    remarks: tuple[str, ...] = ()
    #: Whether the proof holds only for plans in which jobs keep their order on shared machines.
    keeps_order: bool = False
    interrupted: bool = False


@dataclass(frozen=True)
class Remedy:
    """One change, and the plan that it gives with everything else left as it is.

    "first" and "route" change only `schedule.sequence` and `schedule.routes`. "shift" adds the extra `shift`
    to the line. "buffer" makes the buffer after `machine` one of `places` places.
    """

    kind: Literal["first", "route", "shift", "buffer"]
    finish: float
    #: How much sooner the job ends.
    saves: float
    #: The other jobs that it makes late.
    newly_late: tuple[str, ...]
    schedule: Schedule = field(repr=False)
    shift: Period | None = None
    machine: str | None = None
    places: int | None = None


@dataclass(frozen=True)
class Why:
    """What a job's `finish` in `schedule` waited for.

    `causes` add up to `finish`. `conflict` names a few jobs that cannot all be on time, even with the line to
    themselves. `remedies` are the best of each kind that was tried, by falling gain; some may save nothing.
    """

    job: str
    finish: float
    due: float | None
    causes: dict[str, float]
    #: The jobs whose work it waited for, each with its part of `causes["jobs_ahead"]`, the longest first.
    ahead: dict[str, float]
    conflict: tuple[str, ...] | None
    remedies: tuple[Remedy, ...]
    objective: str
    schedule: Schedule = field(repr=False)
    interrupted: bool = False
