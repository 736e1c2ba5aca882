"""The line and its jobs."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from blockshop.model import line_details as details
from blockshop.model.arrays import Ints, Times, depth, frozen, is_list, times
from blockshop.model.calendar import open_seconds
from blockshop.model.errors import InputError
from blockshop.model.limits import check_size
from blockshop.model.objective import Costs, Objective
from blockshop.model.shifts import Period, Shift, closures_of, shifts_of
from blockshop.model.ticks import Ticks, check_calendars, scale_for, to_ticks, with_calendars
from blockshop.model.units import SECONDS_IN, show_time, unit_name

_ARGUMENTS = (
    *("processing", "setups", "jobs", "machines", "families", "family_names", "first_setups", "buffers"),
    *("release", "due", "available", "initial", "pinned", "start", "unit", "name", "notes"),
    *("weights", "objective", "shifts", "closed", "unbroken", "forbidden", "warnings"),
)


class Instance:
    """A flow line and the jobs to order on it. Immutable; `replace` makes a changed copy.

    Args:
        processing: Times as `[job][machine]`.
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
            third entry, only that machine's initial product counts against the first job.
        warnings: Doubts about how the input was read. Every output shows them beside the verdict.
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
    _ticks: Ticks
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
    ) -> None:
        if not is_list(processing) or (len(processing) and not is_list(processing[0])):
            raise InputError("processing: expected a list of rows, one per job, each with a time per machine")
        n, m = len(processing), len(processing[0]) if len(processing) else 0
        check_size(n, m)
        if start is not None and unit is None:
            raise InputError("start: a start date needs the unit of the times (--unit), such as minutes")
        if family_names is not None and families is None:
            raise InputError("family_names: given without families, which says each job's family")

        jobs = details.names(range(1, n + 1) if jobs is None else jobs, "jobs", n, "job")
        machines = [f"M{k + 1}" for k in range(m)] if machines is None else machines
        machines = details.names(machines, "machines", m, "machine")
        kind, rows, family = "job", jobs, list(range(n))
        if families is not None:
            side = len(setups[0] if depth(setups) == 3 else setups) if depth(setups) >= 2 else 0
            kind, (rows, family) = "family", details.families_of(families, family_names, n, side)
        forbidden = details.forbidden_changeovers(forbidden, rows, kind, machines)
        check_size(n, m, len(rows) if setups is not None or forbidden else 0)
        initial = details.one_each(initial, "initial", m, "machine") if is_list(initial) else [initial] * m
        known = [
            None if item is None else details.indices([item], rows, "initial", kind)[0] for item in initial
        ]

        given = {
            "processing": times(processing, "processing", (n, m), ("job", "machine")),
            "setups": _per_machine(setups, "setups", m, (len(rows),) * 2, (f"from-{kind}", f"to-{kind}")),
            "first": _per_machine(first_setups, "first_setups", m, (len(rows),), (kind,)),
            "release": times([0] * n if release is None else release, "release", (n,), ("job",)),
            "available": times([0] * m if available is None else available, "available", (m,), ("machine",)),
        }
        pins = tuple(details.indices(pinned, jobs, "pinned", "job", distinct=True))
        start = None if start is None else details.start_time(start)
        unit = None if unit is None else unit_name(unit)
        shifts, closed = shifts_of(shifts, machines, start), closures_of(closed, machines, start)
        # A third of an hour must not make a job late. Other plans keep the tick that their stored files have.
        has_calendar = bool(shifts or closed)
        to_the_second = has_calendar or objective is not None or weights is not None
        seconds = SECONDS_IN[unit] if unit and to_the_second else None
        scale = scale_for(given, seconds, has_calendar)
        ticks = to_ticks(given, scale, np.array(family, np.int64), len(rows), kind == "job", known, pins)
        first = None if given["first"] is None else scale.values(scale.ticks(given["first"]))
        if start and seconds and has_calendar:
            ticks = with_calendars(ticks, open_seconds(machines, shifts, closed, start), seconds)
        whole = frozenset(
            details.indices(() if unbroken is None else unbroken, machines, "unbroken", "machine")
        )
        pairs, firsts = details.forbidden_rows(forbidden, rows, dict(zip(machines, known, strict=True)))
        ticks = replace(ticks, unbroken=whole, forbidden=pairs, forbidden_first=firsts)
        check_calendars(ticks, jobs, machines, unit)
        vars(self).update(
            jobs=jobs,
            machines=machines,
            families=None if families is None else tuple(rows[at] for at in family),
            family_names=None if families is None else rows,
            buffers=details.buffer_sizes(buffers, m),
            due=_due_dates(due, n),
            initial=tuple(None if at is None else rows[at] for at in known),
            pinned=tuple(jobs[at] for at in pins),
            start=start,
            unit=unit,
            name=str(name),
            notes=tuple(notes),
            weights=None if weights is None else tuple(times(weights, "weights", (n,), ("job",)).tolist()),
            objective=None if objective is None else str(Objective.parse(objective)),
            shifts=shifts,
            closed=closed,
            unbroken=tuple(machines[at] for at in sorted(whole)),
            forbidden=forbidden,
            warnings=tuple(warnings),
            _ticks=ticks,
            _first_setups=None if first is None else np.broadcast_to(first, (len(rows), m)),
        )

    @property
    def num_jobs(self) -> int:
        return len(self.jobs)

    @property
    def num_machines(self) -> int:
        return len(self.machines)

    @property
    def processing(self) -> Times:
        """`[job][machine]`, in the input's unit."""
        return self._values(self._ticks.processing)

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
        kept = {key: getattr(self, key) for key in _ARGUMENTS if key not in changes}
        copy = Instance(**kept, **changes)
        if self.rounding and not copy.rounding and "processing" in kept:
            # The kept times are already rounded, and the copy must still say so.
            old, new = self._ticks.scale, copy._ticks.scale
            shift = max(0, old.decimals - new.decimals)
            scale = replace(new, decimals=new.decimals + shift, step=new.step * 10**shift, rounded=True)
            vars(copy)["_ticks"] = replace(copy._ticks, scale=scale)
        return copy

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
        """A digest of all that decides an order's makespan. Checkpoints store it, so it must not change."""
        ticks = self._ticks
        digest = hashlib.sha256(f"{ticks.scale.tick} {self.buffers} {ticks.pinned}".encode())
        for array in (
            ticks.processing,
            ticks.family,
            ticks.setups,
            ticks.first,
            ticks.release,
            ticks.available,
        ):
            digest.update(b"none" if array is None else str(array.shape).encode())
            digest.update(b"" if array is None else np.ascontiguousarray(array, "<i8").data)
        if ticks.forbidden or ticks.forbidden_first:
            digest.update(f"{sorted(ticks.forbidden)} {sorted(ticks.forbidden_first)}".encode())
        for machine, calendar in enumerate(ticks.calendars):
            if calendar is not None:
                digest.update(f"{machine} {machine in ticks.unbroken}".encode())
                digest.update(np.concatenate([calendar.opens, calendar.closes]).astype("<i8").data)
        return digest.hexdigest()

    def _identity(self) -> tuple[object, ...]:
        labels = (self.jobs, self.machines, self.families, self.family_names, self.initial)
        rules = (self.weights, self.objective, self.shifts, self.closed, self.unbroken, self.forbidden)
        return (self._fingerprint, *labels, *rules, self.due, self.start, self.unit)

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
        parts = [repr(self.name)] if self.name else []
        parts.append(f"{self.num_jobs} jobs x {self.num_machines} machines")
        if self._ticks.setups is None:
            parts.append("no changeovers")
        else:
            parts.append(
                f"setups for {len(self.family_names)} families" if self.family_names else "setups by job"
            )
        parts.append(f"buffers {','.join(map(str, self.buffers))}" if any(self.buffers) else "no buffers")
        return f"Instance({', '.join(parts)})"


def _per_machine(
    value: Any, name: str, m: int, shape: tuple[int, ...], axes: tuple[str, ...]
) -> Times | None:
    """A table given per machine or once for all, with the machine as its last axis (of length 1 if once)."""
    if value is None:
        return None
    if depth(value) == len(shape):
        return times(value, name, shape, axes)[..., np.newaxis]
    return np.moveaxis(times(value, name, (m, *shape), ("machine", *axes)), 0, -1)


def _due_dates(due: Any, n: int) -> tuple[float | None, ...] | None:
    if due is None:
        return None
    given = details.one_each(due, "due", n, "job")
    values = times(
        [0 if item is None else item for item in given], "due", (n,), ("job",), signed=True
    ).tolist()
    dates = tuple(None if item is None else value for item, value in zip(given, values, strict=True))
    return dates if any(item is not None for item in dates) else None
