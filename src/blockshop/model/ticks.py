"""An instance in whole ticks and indices, as the solvers see it. Private to the package."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from blockshop.model.arrays import Ints, Times, frozen
from blockshop.model.calendar import HORIZON_SECONDS, AllHours, Calendar, Hours, open_in
from blockshop.model.layout import Layout
from blockshop.model.links import Links
from blockshop.model.underway import Underway, with_times
from blockshop.model.units import Scale, choose_scale

#: Under calendars an order may take until the horizon, and weights multiply that. So ticks leave this factor.
_ROOM_FOR_WEIGHTS = 10_000


@dataclass(frozen=True, eq=False)
class Ticks:
    scale: Scale
    processing: Ints  # [job][machine]; 0 where the job has no time
    family: Ints  # [job]: its row and column in `setups`
    setups: Ints | None  # [from][to][machine]
    first: Ints  # [family][machine]: the first job's setup, from the machine's initial product if it has one
    release: Ints  # [job]
    available: Ints  # [machine]
    pinned: tuple[int, ...]
    layout: Layout
    buffers: tuple[float, ...]  # [machine]: the places after it
    initial: tuple[int | None, ...]  # [machine]: a family
    links: Links | None = None
    #: Pairs of families that may not follow each other, each with the machines for which that holds.
    forbidden: Mapping[tuple[int, int], frozenset[int]] = field(default_factory=dict)
    #: For each machine, None if it is always open. Empty if all are.
    calendars: tuple[Calendar | None, ...] = ()
    unbroken: frozenset[int] = frozenset()
    horizon: int | None = None  # Where the calendars end.
    underway: Underway[int, int] | None = None
    #: Under calendars a start is put off to a multiple of this, so that a finer tick changes no schedule.
    grain: int = 1
    #: The details in use that bear on times or costs.
    rules: frozenset[str] = frozenset()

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
            links=self.links and self.links.finer(factor),
            calendars=tuple(calendar and calendar.finer(factor) for calendar in self.calendars),
            horizon=self.horizon and self.horizon * factor,
            underway=self.underway and with_times(self.underway, lambda time: time * factor),
            grain=self.grain * factor,
        )

    @property
    def longest_work(self) -> int:
        """No order takes more open time than this."""
        between = 0 if self.setups is None else int(self.setups.max())
        between += 0 if self.links is None else int(self.links.transport.sum(axis=1).max())
        waits = int(self.release.max()) + int(self.available.max()) + int(self.first.max())
        if self.underway:
            waits += self.underway.now + sum(begun.left for begun in self.underway.operations)
        return int(self.processing.sum()) + between * len(self.family) + waits

    def changeover(self, last: int | None, family: int, k: int) -> tuple[int, bool]:
        """The setup of machine k, and whether it is forbidden. `last` is None before its first job."""
        if last is None:
            length, last = self.first.item(family, k), self.initial[k]
        else:
            length = 0 if self.setups is None else self.setups.item(last, family, k)
        return length, last is not None and k in self.forbidden.get((last, family), ())

    def changeovers_from(self, last: int | None, k: int) -> tuple[Ints, Ints]:
        """As `changeover`, for every family."""
        lengths, barred = np.zeros((2, len(self.first)), np.int64)
        if last is None:
            lengths[:] = self.first[:, k]
        elif self.setups is not None:
            lengths[:] = self.setups[last, :, k]
        source = self.initial[k] if last is None else last
        barred[[to for (one, to), machines in self.forbidden.items() if one == source and k in machines]] = 1
        return lengths, barred

    @property
    def forbidden_first(self) -> frozenset[int]:
        """On a line in series, the families that some machine's initial product forbids."""
        pairs = self.forbidden.items()
        return frozenset(
            to for (source, to), machines in pairs if any(self.initial[k] == source for k in machines)
        )

    @cached_property
    def _hours(self) -> dict[tuple[int, ...], Hours]:
        return {}

    def hours(self, machines: tuple[int, ...]) -> Hours:
        """When all of these machines are open."""
        if machines not in self._hours:
            own = [calendar for k in machines if self.calendars and (calendar := self.calendars[k])]
            self._hours[machines] = open_in(own, len(own)) if own[1:] else own[0] if own else AllHours()
        return self._hours[machines]


def scale_for(given: dict[str, Times | None], unit_seconds: int | None, has_calendar: bool) -> Scale:
    """The coarsest tick for these times. Given the length of their unit, it may cut that into seconds."""
    present = {key: values for key, values in given.items() if values is not None}
    n = len(present["processing"])
    horizon = float(present["processing"].sum(dtype=np.float64))
    repeats = {"setups": n, "links": present["processing"].size}
    horizon += sum(float(values.max()) * repeats.get(key, 1) for key, values in present.items())
    if unit_seconds:
        calendar = max(HORIZON_SECONDS, HORIZON_SECONDS / unit_seconds * _ROOM_FOR_WEIGHTS)
        horizon = horizon * unit_seconds + calendar * has_calendar
    return choose_scale(list(present.values()), horizon, unit_seconds)


def setup_tables(
    given: dict[str, Times | None], scale: Scale, rows: int, by_job: bool, initial: Sequence[int | None]
) -> tuple[Ints | None, Ints]:
    """`Ticks.setups` and `Ticks.first`."""
    m = len(initial)
    setups = None if given["setups"] is None else whole(given["setups"], scale, rows, rows, m)
    first = np.zeros((rows, m), np.int64)
    if given["first"] is not None:
        first[:] = whole(given["first"], scale, rows, m)
    elif setups is not None and by_job:
        first[:] = setups.diagonal().T
    for machine, product in enumerate(initial):
        if product is not None:
            first[:, machine] = 0 if setups is None else setups[product, :, machine]
            if by_job:
                first[product, machine] = 0  # The diagonal is a setup from cold, which this machine has had.
    return setups, frozen(first)


def whole(times: Any, scale: Scale, *shape: int) -> Ints:
    return frozen(np.array(np.broadcast_to(scale.ticks(times), shape), np.int64, order="C"))


def with_calendars(ticks: Ticks, edges: Sequence[Ints], unit_seconds: int) -> Ticks:
    """Adds each machine's times of opening and closing, given in seconds, in a tick that holds them too."""
    always = [len(own) == 2 and own[1] - own[0] == HORIZON_SECONDS for own in edges]
    if all(always):
        return ticks
    inner = np.concatenate(edges) % HORIZON_SECONDS
    scale = ticks.scale.dividing(Fraction(int(np.gcd.reduce(inner)), unit_seconds))
    if ticks.links and ticks.links.has_waits:
        # Work that is put off can end one tick into the next shift, so the tick is at most one unit.
        scale = scale.dividing(Fraction(1))
    ticks = replace(ticks.finer(scale), grain=1)
    per_second = 1 / (ticks.scale.tick * unit_seconds)
    horizon = ceil(HORIZON_SECONDS * per_second)

    def calendar(seconds: Ints) -> Calendar:
        whole = seconds // per_second.denominator * per_second.numerator
        return Calendar.until(np.where(seconds == HORIZON_SECONDS, horizon, whole), horizon)

    calendars = tuple(None if is_open else calendar(own) for own, is_open in zip(edges, always, strict=True))
    return replace(ticks, calendars=calendars, horizon=horizon)
