"""An instance in whole ticks and indices, as the solvers see it. Private to the package."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

import numpy as np

from blockshop.model.arrays import Ints, Times, frozen
from blockshop.model.calendar import HORIZON_SECONDS, Calendar
from blockshop.model.errors import InputError
from blockshop.model.limits import MAX_CALENDAR_YEARS
from blockshop.model.units import Scale, choose_scale

#: Under calendars an order may take until the horizon, and weights multiply that. So ticks leave this factor.
_ROOM_FOR_WEIGHTS = 10_000


@dataclass(frozen=True, eq=False)
class Ticks:
    scale: Scale
    processing: Ints  # [job][machine]
    family: Ints  # [job]: its row and column in `setups`
    setups: Ints | None  # [from][to][machine]
    first: Ints  # [family][machine]: the first job's setup, from the machine's initial product if it has one
    release: Ints  # [job]
    available: Ints  # [machine]
    pinned: tuple[int, ...]
    #: Pairs of families that may not follow each other, and the families that may not go first.
    forbidden: frozenset[tuple[int, int]] = frozenset()
    forbidden_first: frozenset[int] = frozenset()
    #: For each machine, None if it is always open. Empty if all are.
    calendars: tuple[Calendar | None, ...] = ()
    unbroken: frozenset[int] = frozenset()
    horizon: int | None = None  # Where the calendars end.

    def finer(self, scale: Scale) -> "Ticks":
        """The same times in a tick that divides this one."""
        factor = int(self.scale.tick / scale.tick)
        if factor == 1:
            return self
        return replace(
            self,
            scale=scale,
            processing=frozen(self.processing * factor),
            setups=None if self.setups is None else frozen(self.setups * factor),
            first=frozen(self.first * factor),
            release=frozen(self.release * factor),
            available=frozen(self.available * factor),
            calendars=tuple(calendar and calendar.finer(factor) for calendar in self.calendars),
            horizon=self.horizon and self.horizon * factor,
        )

    @property
    def longest_work(self) -> int:
        """No order takes more open time than this."""
        setups = 0 if self.setups is None else int(self.setups.max()) * len(self.family)
        waits = int(self.release.max()) + int(self.available.max()) + int(self.first.max())
        return int(self.processing.sum()) + setups + waits


def scale_for(given: dict[str, Times | None], unit_seconds: int | None, has_calendar: bool) -> Scale:
    """The coarsest tick for these times. Given the length of their unit, it may cut that into seconds."""
    present = {key: values for key, values in given.items() if values is not None}
    n = len(present["processing"])
    horizon = float(present["processing"].sum(dtype=np.float64))
    horizon += sum(float(values.max()) * (n if key == "setups" else 1) for key, values in present.items())
    if unit_seconds:
        calendar = max(HORIZON_SECONDS, HORIZON_SECONDS / unit_seconds * _ROOM_FOR_WEIGHTS)
        horizon = horizon * unit_seconds + calendar * has_calendar
    return choose_scale(list(present.values()), horizon, unit_seconds)


def to_ticks(
    given: dict[str, Times | None],
    scale: Scale,
    family: Ints,
    rows: int,
    by_job: bool,
    initial: list[int | None],
    pinned: tuple[int, ...],
) -> Ticks:
    present = {key: values for key, values in given.items() if values is not None}
    n, m = present["processing"].shape

    def whole(key: str, *shape: int) -> Ints:
        return frozen(np.array(np.broadcast_to(scale.ticks(present[key]), shape), np.int64, order="C"))

    setups = whole("setups", rows, rows, m) if "setups" in present else None
    first = np.zeros((rows, m), np.int64)
    if "first" in present:
        first[:] = whole("first", rows, m)
    elif setups is not None and by_job:
        first[:] = setups[family, family]
    for machine, product in enumerate(initial):
        if product is not None:
            first[:, machine] = 0 if setups is None else setups[product, :, machine]
            if by_job:
                first[product, machine] = 0  # The diagonal is a setup from cold, which this machine has had.
    arrays = (frozen(family), setups, frozen(first), whole("release", n), whole("available", m))
    return Ticks(scale, whole("processing", n, m), *arrays, pinned)


def with_calendars(ticks: Ticks, edges: Sequence[Ints], unit_seconds: int) -> Ticks:
    """Adds each machine's times of opening and closing, given in seconds, in a tick that holds them too."""
    always = [len(own) == 2 and own[1] - own[0] == HORIZON_SECONDS for own in edges]
    if all(always):
        return ticks
    inner = np.concatenate(edges) % HORIZON_SECONDS
    ticks = ticks.finer(ticks.scale.dividing(Fraction(int(np.gcd.reduce(inner)), unit_seconds)))
    per_second = 1 / (ticks.scale.tick * unit_seconds)
    horizon = ceil(HORIZON_SECONDS * per_second)

    def calendar(seconds: Ints) -> Calendar:
        whole = seconds // per_second.denominator * per_second.numerator
        return Calendar.until(np.where(seconds == HORIZON_SECONDS, horizon, whole), horizon)

    calendars = tuple(None if is_open else calendar(own) for own, is_open in zip(edges, always, strict=True))
    return replace(ticks, calendars=calendars, horizon=horizon)


def check_calendars(ticks: Ticks, jobs: Sequence[str], machines: Sequence[str], unit: str | None) -> None:
    """Refuses work that no order could fit into its machine's open time."""
    limit = f"the {MAX_CALENDAR_YEARS} years that a calendar covers"

    def shown(length: int) -> str:
        return f"{ticks.scale.value(length):g} {'seconds' if unit == 'h:mm:ss' else unit}"

    for k, calendar in enumerate(ticks.calendars):
        if calendar is None or ticks.horizon is None:
            continue
        begins = np.maximum(calendar.opens, ticks.available[k])
        periods = (np.minimum(calendar.closes, ticks.horizon) - begins).clip(0)
        work = ticks.processing[:, k]
        if not periods.any():
            raise InputError(f"machine {machines[k]!r} never opens in {limit}; check its shifts and closures")
        if k in ticks.unbroken and work.max() > periods.max():
            raise InputError(
                f"job {jobs[int(work.argmax())]!r} takes {shown(work.max())} on the unbroken machine "
                f"{machines[k]!r}, which is never open for more than {shown(periods.max())} in a row"
            )
        if work.sum() > periods.sum():
            raise InputError(
                f"machine {machines[k]!r} has {shown(work.sum())} of work, "
                f"but is open for only {shown(periods.sum())} in {limit}"
            )
