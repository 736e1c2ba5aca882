"""The line and its jobs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from blockshop.model import parts
from blockshop.model.arrays import Flags, Ints, Times, frozen
from blockshop.model.building import attributes, is_count
from blockshop.model.details import ARGUMENTS, Role, comparable, rules_of
from blockshop.model.errors import Doubt, InputError
from blockshop.model.fingerprint import fingerprint
from blockshop.model.line_details import indices
from blockshop.model.links import Link
from blockshop.model.objective import Costs
from blockshop.model.shifts import Period, Shift
from blockshop.model.ticks import Ticks
from blockshop.model.underway import Underway
from blockshop.model.units import SECONDS_IN, Scale, show_time


class Instance:
    """A flow line, or a plant of several, and the jobs to order. Immutable; `replace` makes a copy.

    Args:
        processing: Times as `[job][machine]`; None where the job cannot run.
        setups: Changeovers as `[machine][from][to]`, or one `[from][to]` table for all machines. Rows are
            jobs, and the diagonal is the first job's setup; with `families`, rows are families, and the
            diagonal is the changeover within a family.
        jobs: Job names; "1".."n" by default.
        machines: Machine names in line order; "M1".."Mm" by default.
        families: Each job's family: a name, or an index into the setup tables.
        family_names: The families in the order of the setup tables; by default in order of appearance.
        first_setups: The first job's setup as `[machine][to]` or `[to]`. It replaces a job table's diagonal.
        buffers: Places after each machine but the last: one size for all or one each; `inf` is unlimited.
        release: The earliest start of each job.
        due: Each job's due date, or None.
        available: The time from which each machine is free.
        initial: The family (or job) that each machine is set up for, or None; one name serves for all.
        pinned: Jobs that go first, in this order.
        start: The date and time of time 0. Needs `unit`.
        unit: "seconds", "minutes", "hours", "days", or "h:mm:ss" (seconds, shown as a clock).
        name: A title for reports.
        notes: How the input was read, for the summary.
        weights: What each job counts in flow time, tardiness and late jobs; 1 by default.
        objective: What `solve` minimises unless it is told otherwise, such as "tardiness,makespan".
        shifts: Working hours, each as `{"days": "Mon-Fri", "from": "06:00", "to": "14:00"}`, with "machines"
            if it is not for all. An extra shift has a date as its "days". Needs `start`.
        closed: Closures, each as `{"from": "2027-01-05 10:00", "to": "2027-01-05 14:00"}`, and "machines".
        unbroken: The machines that start a job only if they can finish it before closing.
        forbidden: Changeovers that may not happen, as `[from, to]` families (or jobs). With a machine as a
            third entry, only on that machine.
        warnings: Doubts about how the input was read. Every output shows them beside the verdict.
        stages: Lists of machines, in order. A job takes one machine of each stage at which it has a time.
        lines: Each line's name and machines; a job stays within one. A number makes copies of the line.
        assigned: For some jobs, the line or the machines that they must take.
        links: Rows with any of "transport", "longest_wait", "held_until" ("end" or "departure") and
            "together", for the machines in "after" and the "families"; by default all. A later row replaces
            the keys that it gives.
        products: Each job's product, for the outputs.
        quantities: Each job's quantity, for the outputs.
        job_notes: Further columns of text for the outputs, as `{heading: [text for each job]}`.
        due_days: The jobs whose due date is shown as a day, without a time.
    """

    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    families: tuple[str, ...] | None
    family_names: tuple[str, ...] | None
    buffers: tuple[float, ...]
    due: tuple[float | None, ...] | None
    initial: tuple[str | None, ...]
    pinned: tuple[str, ...]
    start: datetime | None
    unit: str | None
    name: str
    notes: tuple[str, ...]
    weights: tuple[float, ...] | None
    objective: str | None
    shifts: tuple[Shift | Period, ...]
    closed: tuple[Period, ...]
    unbroken: tuple[str, ...]
    forbidden: tuple[tuple[str, ...], ...]
    warnings: tuple[str, ...]
    stages: tuple[tuple[str, ...], ...] | None
    lines: dict[str, tuple[str, ...]] | None
    assigned: dict[str, tuple[str, ...]]
    links: tuple[Link, ...]
    products: tuple[str | None, ...] | None
    quantities: tuple[float | None, ...] | None
    job_notes: dict[str, tuple[str, ...]]
    due_days: tuple[str, ...]
    _underway: Underway[str, float] | None
    _ticks: Ticks
    _has_time: Flags
    #: Columns of dates that the reader left out, to be named if due dates turn out to be needed.
    _unused_dates: tuple[Doubt, ...] = ()
    _first_setups: Times | None

    def __init__(
        self,
        processing: Any,
        setups: Any = None,
        *,
        jobs: Any = None,
        machines: Any = None,
        families: Any = None,
        family_names: Any = None,
        first_setups: Any = None,
        buffers: Any = 0,
        release: Any = None,
        due: Any = None,
        available: Any = None,
        initial: Any = None,
        pinned: Any = (),
        start: datetime | str | None = None,
        unit: str | None = None,
        name: str = "",
        notes: Sequence[str] = (),
        weights: Any = None,
        objective: str | None = None,
        shifts: Any = (),
        closed: Any = (),
        unbroken: Any = (),
        forbidden: Any = (),
        warnings: Sequence[str] = (),
        stages: Any = None,
        lines: Any = None,
        assigned: Any = None,
        links: Any = (),
        products: Any = None,
        quantities: Any = None,
        job_notes: Any = None,
        due_days: Any = (),
    ) -> None:
        given = locals()
        self._build({detail.name: given[detail.name] for detail in ARGUMENTS})

    def _build(self, given: parts.Arguments, underway: Underway[str, float] | None = None) -> "Instance":
        if not is_count(given["lines"]):
            vars(self).update(attributes(given, underway))
            vars(self)["_ticks"] = replace(self._ticks, rules=rules_of(self))
            return self
        single = object.__new__(Instance)._build(given | {"lines": None, "assigned": None})
        copies = parts.copies(single._arguments(), int(given["lines"]))
        self._build(copies | {"assigned": given["assigned"]}, underway)
        return self._rounded_as(single)

    @property
    def num_jobs(self) -> int:
        return len(self.jobs)

    @property
    def num_machines(self) -> int:
        return len(self.machines)

    @property
    def processing(self) -> Times:
        """`[job][machine]`, in the input's unit. If a job cannot run somewhere, it is a masked array."""
        times = self._values(self._ticks.processing)
        return times if self._has_time.all() else np.ma.array(times, mask=~self._has_time)

    @cached_property
    def setups(self) -> Times | None:
        """`[machine][from][to]` over jobs, or over `family_names`; None if the line has no changeovers."""
        return None if self._ticks.setups is None else self._values(self._ticks.setups).transpose(2, 0, 1)

    @property
    def first_setups(self) -> Times | None:
        """`[machine][to]`, if given apart from `setups`."""
        return None if self._first_setups is None else self._first_setups.T

    @property
    def release(self) -> Times:
        return self._values(self._ticks.release)

    @property
    def available(self) -> Times:
        return self._values(self._ticks.available)

    @property
    def rounding(self) -> float | None:
        """The resolution that the times were rounded to; None if they are held exactly."""
        scale = self._ticks.scale
        return 1 / 10**scale.decimals if scale.rounded else None

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some arguments changed, as in `instance.replace(buffers=1)`."""
        for key in changes.keys() - {detail.name for detail in ARGUMENTS}:
            raise TypeError(f"replace() got an unexpected keyword argument {key!r}")
        if self.lines and is_count(changes.get("lines")):
            raise InputError(f"lines: the plant already has the lines {', '.join(self.lines)}")
        copy = self._copy(self._arguments() | changes, self._underway)
        return copy if "processing" in changes else copy._rounded_as(self)

    def take(self, jobs: Sequence[Any]) -> "Instance":
        """The same plant with only these jobs, given by name."""
        chosen = indices(jobs, self.jobs, "jobs", "job", distinct=True)
        underway, names = self._underway, {self.jobs[job] for job in chosen}
        if underway:
            underway = underway._replace(
                operations=tuple(one for one in underway.operations if one.job in names)
            )
        return self._copy(parts.of_jobs(self._arguments(), chosen), underway)._rounded_as(self)

    def _arguments(self) -> parts.Arguments:
        return {detail.name: getattr(self, detail.name) for detail in ARGUMENTS}

    def _copy(self, given: parts.Arguments, underway: Underway[str, float] | None) -> "Instance":
        copy = object.__new__(Instance)._build(given, underway)
        vars(copy)["_unused_dates"] = self._unused_dates
        return copy

    def _rounded_as(self, source: "Instance") -> "Instance":
        """Makes a fresh copy say that its times are rounded, if they were when it took them over."""
        if source.rounding and not self.rounding:
            old, new = source._ticks.scale, self._ticks.scale
            shift = max(0, old.decimals - new.decimals)
            self._set_scale(
                replace(new, decimals=new.decimals + shift, step=new.step * 10**shift, rounded=True)
            )
        return self

    def _set_scale(self, scale: Scale) -> None:
        vars(self)["_ticks"] = replace(self._ticks, scale=scale)
        vars(self).pop("_costs", None)

    def clock(self, time: float) -> datetime | None:
        """The date and time at which `time` falls; None if the plan has no start."""
        if self.start is None or self.unit is None:
            return None
        try:
            return self.start + timedelta(seconds=round(float(time) * SECONDS_IN[self.unit], 3))
        except OverflowError:
            raise InputError(
                f"start: {time} {self.unit} after {self.start} is outside the calendar"
            ) from None

    def _values(self, ticks: Ints) -> Times:
        return frozen(self._ticks.scale.values(ticks))

    def _show(self, time: float) -> str:
        return show_time(time, self.unit)

    @cached_property
    def _costs(self) -> Costs:
        return Costs.of(self._ticks, self.due, self.weights, SECONDS_IN.get(self.unit or ""))

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self, self._ticks)

    def _identity(self) -> tuple[object, ...]:
        """Tables of times count through the fingerprint."""
        compared = (detail for detail in ARGUMENTS if detail.role != Role.SHOWN and not detail.resolved)
        values = {detail.name: detail.held(self) for detail in compared}
        listed = {name: value for name, value in values.items() if not isinstance(value, np.ndarray | None)}
        return self._fingerprint, comparable(listed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"an Instance is immutable; use instance.replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("an Instance is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "setups"}

    def __repr__(self) -> str:
        words = [repr(self.name)] if self.name else []
        words.append(f"{self.num_jobs} jobs x {self.num_machines} machines")
        words += [f"{len(self.lines)} lines"] if self.lines else []
        if self._ticks.setups is None:
            words.append("no changeovers")
        else:
            words.append(
                f"setups for {len(self.family_names)} families" if self.family_names else "setups by job"
            )
        words.append(f"buffers {','.join(map(str, self.buffers))}" if any(self.buffers) else "no buffers")
        return f"Instance({', '.join(words)})"
