"""What Calamine, which reads the workbooks, loses of a sheet: errors, formulas, and exact times."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache

from blockshop.formats.tables.sheet import MAX_CELLS, Cell, DoubtfulZero, HoursMinutes, Unsaved, letters
from blockshop.model.errors import InputError

#: A row and a column, from 0.
Place = tuple[int, int]
UNSAVED = Unsaved("#formula with no saved value")
_PLACEHOLDER = Unsaved("#formula with a placeholder 0")
DAY_ZERO, DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
#: Fewer days are a duration, and more are a date: no plan is from before 1927.
LONGEST_DAYS = 10_000
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|standard|(?<=s)\]?[.,]0+|;.*')


def check_extent(name: str, rows: int, columns: int) -> None:
    """The reader fills the whole rectangle, so one stray cell far away would take gigabytes."""
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"sheet {name!r} reaches row {rows:,} and column {letters(columns - 1)}, past the limit of "
            f"{MAX_CELLS:,} cells; delete any stray cell far from the table"
        )


@lru_cache(maxsize=256)
def shown_by(number_format: str) -> str:
    """The parts of a date or time that a format shows, as letters of ydhms, with [ if they count on."""
    code = _LITERAL.sub("", number_format.lower())
    parts = "".join(part for part in "ydhms[" if part in code)
    return "" if re.search("[0#?@]", code) or parts == "m" else parts


@dataclass
class Amends:
    """The cells of one sheet that replace what Calamine gives."""

    cells: dict[Place, Cell] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    #: Whether each formula's saved value is 0.
    formulas: dict[Place, bool] = field(default_factory=dict)
    _durations: dict[Place, tuple[timedelta, str]] = field(default_factory=dict)

    def add_days(self, place: Place, days: float, shown: str, day_zero: datetime) -> None:
        """A number that is shown as a date or a time. The workbook counts its dates from `day_zero`."""
        has_time = not set(shown).isdisjoint("hs[")
        if not abs(days) < (datetime.max - day_zero).days:
            return
        span = timedelta(seconds=round(days * _DAY.total_seconds(), 3))
        if has_time and (days < LONGEST_DAYS or "[" in shown):
            self._durations[place] = span, shown
        elif days >= LONGEST_DAYS:
            when = day_zero + span
            self.cells[place] = when if has_time or span % _DAY else when.date()

    def finished(self) -> dict[Place, Cell]:
        """All the cells. A typed 3:20 is shown as h:mm, as 25:30:00 from a day on, or as 03:20:00."""
        spans = [span for span, _ in self._durations.values() if span]
        all_hours = all(span >= _HOUR and not span.seconds % 60 for span in spans)
        for place, (span, shown) in self._durations.items():
            typed = "h" in shown and not span.seconds % 60 and ("s" not in shown or span >= _DAY or all_hours)
            self.cells[place] = HoursMinutes(seconds=span.total_seconds()) if typed else span
        return self.cells


def mark_placeholders(sheets: Iterable[Amends], calculated: bool | None) -> None:
    """A program that writes formulas cannot calculate them, and may save 0 for each.

    `calculated` tells whether a spreadsheet has calculated the workbook; None if the file does not say.
    """
    sheets = list(sheets)
    all_zero = all(zero for sheet in sheets for zero in sheet.formulas.values())
    for sheet in [] if calculated else sheets:
        columns: dict[int, list[Place]] = defaultdict(list)
        for place in sheet.formulas:
            columns[place[1]].append(place)
        for places in columns.values():
            if all_zero or (len(places) > 1 and all(sheet.formulas[place] for place in places)):
                cell: Cell = _PLACEHOLDER if all_zero and calculated is False else DoubtfulZero()
                sheet.cells.update(dict.fromkeys(places, cell))
