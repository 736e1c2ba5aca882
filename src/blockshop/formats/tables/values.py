"""Cells as numbers and times, in the plan's unit. That unit may be known only once every cell is read."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.options import Options
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Broken, Cell, DoubtfulZero, Sheet, text_of
from blockshop.model.arrays import Times
from blockshop.model.errors import Place
from blockshop.model.limits import MAX_HORIZON
from blockshop.model.units import CLOCK, SECONDS_IN, show_time

_T = TypeVar("_T")
UNIT_CHOICES = tuple(Choice(f"Count in {unit}", {"unit": unit}) for unit in SECONDS_IN if unit != CLOCK)
_CLOCKS = (
    Choice("Take minutes and seconds", {"clock": "mm:ss"}),
    Choice("Take hours and minutes", {"clock": "h:mm"}),
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PIECES = re.compile(r" ?(?:pcs|pieces|units|ea|stk|stück)\.?$", re.IGNORECASE)


def _texts(sheet: Sheet) -> Iterator[str]:
    return map(cells.tidy, {cell for row in sheet.rows for cell in row if isinstance(cell, str)})


def _proved(sheet: Sheet, proof: Callable[[str], str | None]) -> str | None:
    """What the sheet's cells prove of its decimal mark or its dates, if they agree."""
    found = set(map(proof, _texts(sheet))) - {None}
    return found.pop() if len(found) == 1 else None


def _stopwatch(text: str) -> str | None:
    return "seconds" if re.fullmatch(r"[1-9]:\d\d:\d\d", text) else None  # It shows hours only from one on.


def _has_thousands(sheet: Sheet, column: int) -> bool:
    """Whether 1,200 has thousands, because its column has whole hundreds and no decimals."""
    texts = {text_of(row[column]) for row in sheet.rows}
    small = {text for text in texts if cells.is_time(text) and not _THOUSANDS.fullmatch(text)}
    return all(map(str.isdecimal, small)) and max(map(len, small), default=0) == 3


def whole(times: Any) -> Times:
    """As integers, if they all are."""
    array: Times = np.asarray(times, float)
    return array.astype(np.int64) if (array % 1 == 0).all() and array.max(initial=0) <= MAX_HORIZON else array


class Values:
    """`time` and `count` raise a ValueError that says what is wrong, which `read` reports with its place."""

    def __init__(
        self, options: Options, findings: Findings, unit: str | None = None, start: datetime | None = None
    ) -> None:
        self.options, self.findings, self.unit, self.start = options, findings, unit, start
        self.rate_units: set[str | None] = set()  # Those of times per unit; None for a rate.
        self.bare: Place | None = None  # The first number without a unit, other than 0.
        self._units: dict[str, Place] = {}  # The units that cells or columns have, and where first.
        self._here: Callable[[], Place] = Place
        self._proved, self._has_thousands = cache(_proved), cache(_has_thousands)

    @property
    def has_units(self) -> bool:
        return bool(self._units)

    def read(
        self, sheet: Sheet, row: int, column: int, heading: str, parse: Callable[[Cell], _T]
    ) -> _T | None:
        self._here = partial(sheet.place, row, column, heading)
        try:
            return parse(sheet.rows[row][column])
        except ValueError as error:
            self.refuse(sheet, row, column, heading, error)
            return None

    def column(
        self, sheet: Sheet, rows: Iterable[int], column: int, heading: str, parse: Callable[[Cell], _T]
    ) -> list[_T | None]:
        known: dict[tuple[type, Cell], _T | None] = {}
        found = []
        for row in rows:
            cell = sheet.rows[row][column]
            if (value := known.get(key := (type(cell), cell))) is None:
                value = known[key] = self.read(sheet, row, column, heading, parse)
            found.append(value)
        return found

    def refuse(self, sheet: Sheet, row: int, column: int, heading: str, error: ValueError) -> None:
        """Reports a cell that could not be read: as a question, if an option settles it."""
        cell = sheet.rows[row][column]
        cause = cell.cause if isinstance(cell, Broken) else str(error)
        choices = error.choices if isinstance(error, cells.AmbiguousError) else ()
        subject = f"{text_of(cell)!r:.40}" if cell != "" else "the blank cell"
        self.findings.problem(sheet.place(row, column, heading), f"{subject} {cause}", *choices, kind=cause)

    def number(self, sheet: Sheet, text: str) -> float | None:
        if self.options.mark:
            return cells.number(text, self.options.mark, strict=True)
        try:
            return cells.number(text, None)
        except cells.AmbiguousError:
            point = "." if sheet.point_is_decimal and "." in text else None
            return cells.number(text, self._proved(sheet, cells.decimal_mark) or point)

    def moment(self, sheet: Sheet, cell: Cell) -> datetime | None:
        return cells.moment(cell, self.options.dates or self._proved(sheet, cells.date_order))

    def count(self, sheet: Sheet, column: int, cell: Cell) -> float:
        """A quantity, rate or weight."""
        amount = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None
        if isinstance(cell, str):
            text = _PIECES.sub("", cells.tidy(cell))
            if _THOUSANDS.fullmatch(text) and not self.options.mark and self._has_thousands(sheet, column):
                text = re.sub("[.,]", "", text)
            amount = self.number(sheet, text)
        if amount is None or not 0 <= amount <= MAX_HORIZON:
            raise ValueError("is not a number" if amount is None else "is negative or too large")
        return amount

    def _minutes_first(self, sheet: Sheet, cell: Cell, unit: str | None) -> bool:
        """Whether a cell such as 3:20 is minutes and seconds. Its column's unit outranks the option."""
        if unit in ("mm:ss", "h:mm", "hours"):
            return unit == "mm:ss"
        if self.options.clock or not cells.clock_seconds(cell):
            return self.options.clock == "mm:ss"
        if unit in ("minutes", "seconds"):
            raise cells.AmbiguousError("could be minutes and seconds or hours and minutes", *_CLOCKS)
        if isinstance(cell, str):
            told = "Times such as 1:30 were read as hours and minutes"
            self.findings.note(told)
            if self._proved(sheet, _stopwatch):
                self.findings.warn(f"{told}, though others have seconds", *_CLOCKS)
        return False

    def _amount(self, sheet: Sheet, cell: Cell, unit: str | None) -> tuple[float, str | None]:
        """A cell's amount and the unit of it."""
        cell = cells.tidy(cell) if isinstance(cell, str) else cell
        amount = self.number(sheet, cell) if isinstance(cell, str) else cell
        if isinstance(amount, int | float) and not isinstance(amount, bool):
            return amount, unit if unit in SECONDS_IN else None
        minutes_first = cells.has_two_parts(cell) and self._minutes_first(sheet, cell, unit)
        if (seconds := cells.clock_seconds(cell, minutes_first)) is not None:
            return seconds, CLOCK
        parts = [(self.number(sheet, text), own) for text, own in cells.with_units(str(cell))]
        known = [(number, own) for number, own in parts if number is not None]
        if not known or len(known) < len(parts):
            raise ValueError("is not a time such as 12.5 or 0:12:30")
        return known[0] if len(known) == 1 else (sum(size * SECONDS_IN[own] for size, own in known), CLOCK)

    def time(self, sheet: Sheet, unit: str | None, cell: Cell, signed: bool = False) -> float:
        """`unit` is that of the cell's column."""
        amount, own = self._amount(sheet, cell, unit)
        if not abs(amount) <= MAX_HORIZON:
            raise ValueError(f"passes the limit of {MAX_HORIZON:,}")
        if amount < 0 and not signed:
            raise ValueError("is negative")
        if isinstance(cell, DoubtfulZero):
            doubt = "this formula has the saved value 0, which may be a placeholder"
            self.findings.warn(f"{doubt}; if so, recalculate the workbook and save it", place=self._here())
        if own and own not in self._units:
            self._units[own] = self._here()
        elif not own and amount and self.bare is None:
            self.bare = self._here()
        return amount if own in (None, self.unit) else self.of_seconds(amount * SECONDS_IN[own or ""])

    def of_seconds(self, seconds: float) -> float:
        return seconds / SECONDS_IN[self.unit or "seconds"]

    def spelt(self, time: float) -> str:
        return show_time(round(time, 6), self.unit) + ("" if self.unit in (None, CLOCK) else f" {self.unit}")

    def in_one_unit(self, read: Callable[[], _T], likely: str) -> _T:
        """What `read` gives in the plan's unit. If that is open, the cells decide, and may be read again."""
        if self.unit:
            return read()
        self.unit = likely
        found = read()
        self.unit = self._settled_unit()
        return read() if self.unit and SECONDS_IN[self.unit] != SECONDS_IN[likely] else found

    def _settled_unit(self) -> str | None:
        """The finest unit that is named. Rates count only alone, and say little about bare numbers."""
        if self._units:
            unit = CLOCK if CLOCK in self._units else min(self._units, key=SECONDS_IN.__getitem__)
            is_clear, other = unit != CLOCK and len(self._units) == 1, f"{self._units[unit]} has one"
        elif self.rate_units:
            unit = (next(iter(self.rate_units)) if len(self.rate_units) == 1 else None) or "minutes"
            is_clear, other = self.rate_units == {"minutes"}, "the rates have one"
        else:
            return None
        if self.bare and is_clear:
            self.findings.note(f"Numbers without a unit were taken as {unit}, like the rest.")
        elif self.bare:
            self.findings.problem(self.bare, f"this number has no unit, while {other}", *UNIT_CHOICES)
        return unit
