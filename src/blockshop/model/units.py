"""Integer time: the tick in which an instance is measured, and the way back to the input's unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, gcd, log10

import numpy as np

from blockshop.model.arrays import Ints, Times
from blockshop.model.errors import InputError, suggestion
from blockshop.model.limits import MAX_HORIZON

#: Times in this unit are held in seconds and shown as hours, minutes and seconds.
CLOCK = "h:mm:ss"
SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, CLOCK: 1}
_SPELLINGS = {
    **dict.fromkeys(("s", "sec", "secs", "second"), "seconds"),
    **dict.fromkeys(("m", "min", "mins", "minute"), "minutes"),
    **dict.fromkeys(("h", "hr", "hrs", "hour"), "hours"),
    **dict.fromkeys(("d", "day"), "days"),
}
_EXACT_DECIMALS = 9
ROUNDED_DECIMALS = 6


def unit_name(spelling: object) -> str:
    word = str(spelling).strip().lower()
    word = _SPELLINGS.get(word, word)
    if word not in SECONDS_IN:
        known = ", ".join(SECONDS_IN)
        raise InputError(f"unit: {spelling!r} is not one of {known}{suggestion(word, SECONDS_IN)}")
    return word


@dataclass(frozen=True)
class Scale:
    """One tick is `step / (10**decimals * parts)` of the input's unit."""

    decimals: int
    step: int
    rounded: bool
    parts: int = 1  # For times that no decimal holds, such as 20 minutes in hours.

    @property
    def tick(self) -> Fraction:
        return Fraction(self.step, self._per_unit)

    @property
    def digits(self) -> int:
        """The decimals that are worth keeping of a time."""
        return self.decimals if self.parts == 1 else max(self.decimals, _EXACT_DECIMALS)

    @property
    def _per_unit(self) -> int:
        return int(10**self.decimals) * self.parts

    def ticks(self, values: Times) -> Ints:
        whole = _scaled(values * self.parts if self.parts > 1 else values, self.decimals)
        return whole // self.step if self.step > 1 else whole

    def value(self, ticks: int) -> float:
        """Ticks in the input's unit: an int if all the input's times are whole."""
        whole = int(ticks) * self.step
        return whole / self._per_unit if self._per_unit > 1 else whole

    def values(self, ticks: Ints) -> Times:
        whole = ticks * self.step
        return whole / float(self._per_unit) if self._per_unit > 1 else whole

    def dividing(self, length: Fraction, rounded: bool = False) -> "Scale":
        """The coarsest scale whose tick divides both this one and `length`."""
        other = length * 10**self.decimals
        step = Fraction(
            gcd(self.step * other.denominator, other.numerator * self.parts), self.parts * other.denominator
        )
        return Scale(self.decimals, step.numerator, self.rounded or rounded, step.denominator)

    def times(self, other: "Scale") -> "Scale":
        """The scale of a product."""
        rounded = self.rounded or other.rounded
        return Scale(
            self.decimals + other.decimals, self.step * other.step, rounded, self.parts * other.parts
        )


def _scaled(values: Times, decimals: int) -> Ints:
    if values.dtype.kind == "i":
        return values * 10**decimals if decimals and values.any() else values
    whole: Ints = np.rint(values * 10.0**decimals).astype(np.int64)
    return whole


def _exact(values: Times, decimals: int) -> bool:
    """Whether the values have at most this many decimals, but for the noise of float arithmetic."""
    if values.dtype.kind == "i":
        return True
    scaled = values * 10.0**decimals
    return bool(
        (np.abs(scaled - np.rint(scaled)) <= np.minimum(scaled * 2e-15, 1e-2 if decimals else 1e-6)).all()
    )


def choose_scale(arrays: Sequence[Times], horizon: float, parts: int | None = None) -> Scale:
    """The coarsest tick that holds all times exactly, or else the resolution to round them at.

    Whole numbers of `parts` of the unit, such as its seconds, are exact too.
    """
    if horizon > MAX_HORIZON:
        raise InputError(f"the times add up to {horizon:.3g}, past the limit of {MAX_HORIZON:,}")
    fine = _finest_needed(arrays, floor(log10(MAX_HORIZON / horizon)) if horizon > 1e-200 else 200, parts)
    step = 0
    for values in arrays:
        if step != 1:
            step = gcd(step, int(np.gcd.reduce(fine.ticks(values), axis=None)))
    return replace(fine, step=step or 1)


def whole_numbers(values: Times, parts: int | None) -> tuple[Scale, list[int]]:
    """As `choose_scale`, in integers of any size, so that one far value does not coarsen the others."""
    fine = _finest_needed([np.abs(values)], 200, parts)
    per_unit = int(1 / fine.tick)
    whole = (
        [round(Fraction(value) * per_unit) for value in values.tolist()]
        if per_unit > 1
        else values.round().astype(np.int64).tolist()
    )
    step = gcd(*whole) or 1
    return replace(fine, step=step), [number // step for number in whole]


def _finest_needed(arrays: Sequence[Times], room: int, parts: int | None) -> Scale:
    """A scale with a step of 1, and at most `room` decimals."""
    largest = max(float(values.max()) for values in arrays)
    # Times that are all tiny get as many significant digits as times near 1.
    extra = max(0, -floor(log10(largest)) - 1) if largest > 0 else 0
    decimals, rounded = 0, False
    for values in arrays:
        while not rounded and not _exact(values, decimals):
            decimals += 1
            rounded = decimals > min(room, _EXACT_DECIMALS + extra)
    if not rounded:
        return Scale(decimals, 1, rounded=False)
    if parts and 1 <= largest * parts < MAX_HORIZON and all(_exact(values * parts, 0) for values in arrays):
        return Scale(0, 1, rounded=False, parts=parts)
    return Scale(min(room, ROUNDED_DECIMALS + extra), 1, rounded=True)


def show_time(value: float, unit: str | None = None) -> str:
    """A time as a person reads it: `127.75`, or `1:28:30` where the input was written so."""
    if unit != CLOCK:
        return np.format_float_positional(value, trim="-") if isinstance(value, float) else str(value)
    minutes, seconds = divmod(round(abs(value), 6), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{seconds:09.6f}".rstrip("0").rstrip(".")
    return f"{'-' if value < 0 else ''}{hours}:{minutes:02}:{tail}"
