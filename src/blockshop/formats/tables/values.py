"""Cells as times, whose unit may be known only when every sheet has been read.

Until then a time is a complex number: its real part is a bare number, in the plan's unit, and its imaginary
part is seconds, from a cell that names its own unit (0:12:00, "12 min", a date). Arrays of them stay fast.
"""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.options import Options
from blockshop.formats.tables import cells
from blockshop.formats.tables.headings import clock_in, split_unit
from blockshop.formats.tables.sheet import Broken, Cell, DoubtfulZero, Sheet, text_of
from blockshop.model.arrays import Times
from blockshop.model.limits import MAX_HORIZON
from blockshop.model.units import CLOCK, SECONDS_IN

_CLOCKS = (Choice("Minutes and seconds", {"clock": "mm:ss"}), Choice("Hours and minutes", {"clock": "h:mm"}))
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PIECES = re.compile(r" ?(?:pcs|pieces|units|ea|stk|stück)\.?$", re.IGNORECASE)
_UNITS = tuple(Choice(unit.capitalize(), {"unit": unit}) for unit in ("seconds", "minutes", "hours", "days"))


class Values:
    def __init__(self, options: Options, findings: Findings) -> None:
        self.options, self.findings = options, findings
        self.unit: str | None = None
        self.start: datetime | None = None
        self.rate_units: set[str | None] = set()  # Those of times per unit; None for a rate.
        self._units: dict[str, str] = {}  # The units that cells or headings name, and where first.
        self._bare: str | None = None  # The place of the first bare number other than 0.
        self._marks: dict[Sheet, str | None] = {}
        self._grouped: dict[tuple[Sheet, int], bool] = {}
        self._orders: dict[Sheet, str | None] = {}
        self._clocked: set[Sheet] = set()  # The sheets that have a time such as 1:30.
        self._doubted: set[Sheet] = set()  # Those that have a formula whose 0 may be a placeholder.

    @staticmethod
    def _texts(sheet: Sheet) -> Iterator[str]:
        return map(cells.tidy, {cell for row in sheet.rows for cell in row if isinstance(cell, str)})

    def number(self, sheet: Sheet, text: str) -> float | None:
        if self.options.mark:
            return cells.number(text, self.options.mark, strict=True)
        try:
            return cells.number(text, None)
        except cells.AmbiguousError:
            if sheet not in self._marks:
                marks = set(map(cells.decimal_mark, self._texts(sheet))) - {None}
                self._marks[sheet] = marks.pop() if len(marks) == 1 else None
            return cells.number(
                text, self._marks[sheet] or ("." if sheet.point_is_decimal and "." in text else None)
            )

    def moment(self, sheet: Sheet, cell: Cell) -> datetime | None:
        if sheet not in self._orders:
            orders = set(map(cells.date_order, self._texts(sheet))) - {None}
            self._orders[sheet] = orders.pop() if len(orders) == 1 else None
        return cells.moment(cell, self.options.dates or self._orders[sheet])

    def refuse(self, sheet: Sheet, row: int, column: int, heading: str, error: ValueError) -> None:
        """Reports a cell that could not be read: as a question, if an option settles it."""
        cell = sheet.rows[row][column]
        cause = cell.cause if isinstance(cell, Broken) else error
        choices = error.choices if isinstance(error, cells.AmbiguousError) else ()
        subject = f"{text_of(cell)!r:.40}" if cell != "" else "the blank cell"
        self.findings.problem(sheet.where(row, column, heading), f"{subject} {cause}", *choices)

    def refuse_broken_names(self, sheet: Sheet, names: Iterable[str]) -> None:
        """Reports the broken cells that have become one of the names of jobs, machines or products."""
        suspects = {name for name in names if name.startswith(("#", "Err:"))}
        for row, cells_of_row in enumerate(sheet.rows if suspects else ()):
            for column, cell in enumerate(cells_of_row):
                if isinstance(cell, Broken) and cell in suspects:
                    self.refuse(sheet, row, column, "", ValueError())

    def _minutes_first(self, sheet: Sheet, cell: Cell, heading: str, unit: str | None) -> bool:
        """Whether a cell such as 3:20 is minutes and seconds. A heading that says so outranks the option."""
        if (said := clock_in(heading) or unit) in ("mm:ss", "h:mm", "hours"):
            return said == "mm:ss"
        if self.options.clock or not cells.clock_seconds(cell):
            return self.options.clock == "mm:ss"
        if unit in ("minutes", "seconds"):
            cause = "could be minutes and seconds or hours and minutes; say --clock mm:ss or --clock h:mm"
            raise cells.AmbiguousError(cause, *_CLOCKS)
        if isinstance(cell, str) and sheet not in self._clocked:
            self._clocked.add(sheet)
            # A stopwatch shows 45:10, and 1:02:30 only from an hour on.
            if any(re.fullmatch(r"[1-9]:\d\d:\d\d", text) for text in self._texts(sheet)):
                self.findings.warn(
                    f"Times such as {cell} were read as hours and minutes, though others have seconds; "
                    "--clock mm:ss or --clock h:mm settles it."
                )
            self.findings.note("Times such as 1:30 were read as hours and minutes.")
        return False

    def _amount(self, sheet: Sheet, cell: Cell, heading: str, unit: str | None) -> tuple[float, str | None]:
        """A cell's amount and the unit of it."""
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            amount: float | None = cell
        else:
            cell = cells.tidy(cell) if isinstance(cell, str) else cell
            amount = self.number(sheet, cell) if isinstance(cell, str) else None
        if amount is not None:
            return amount, unit if unit in SECONDS_IN else None
        minutes_first = cells.has_two_parts(cell) and self._minutes_first(sheet, cell, heading, unit)
        if (seconds := cells.clock_seconds(cell, minutes_first)) is not None:
            return seconds, CLOCK
        parts = [(self.number(sheet, text), own) for text, own in cells.with_units(str(cell))]
        known = [(amount, own) for amount, own in parts if amount is not None]
        if not known or len(known) < len(parts):
            raise ValueError("is not a time such as 12.5 or 0:12:30")
        return (
            known[0] if len(known) == 1 else (sum(amount * SECONDS_IN[own] for amount, own in known), CLOCK)
        )

    def time(
        self,
        sheet: Sheet,
        row: int,
        column: int,
        heading: str = "",
        unit: str | None = None,
        signed: bool = False,
    ) -> complex:
        """The time in a cell. A bad one is reported and counts as 0."""
        cell = sheet.rows[row][column]
        if cell == "":
            self.findings.problem(sheet.where(row, column, heading), "the time is blank; write 0 for none")
            return 0
        try:
            amount, own = self._amount(sheet, cell, heading, unit)
            if not abs(amount) <= MAX_HORIZON:
                raise ValueError(f"passes the limit of {MAX_HORIZON:,}")
            if amount < 0 and not signed:
                raise ValueError("is negative")
        except ValueError as error:
            self.refuse(sheet, row, column, heading, error)
            return 0
        if isinstance(cell, DoubtfulZero) and sheet not in self._doubted:
            self._doubted.add(sheet)
            self.findings.warn(
                f"{sheet.where(row, column, heading)}: this formula and others have the saved value 0, which "
                "may be a placeholder; if so, recalculate the workbook in a spreadsheet and save it."
            )
        if own:
            if own not in self._units:
                self._units[own] = sheet.where(row, column, heading)
            return amount * SECONDS_IN[own] * 1j
        if amount and self._bare is None:
            self._bare = sheet.where(row, column, heading)
        return amount

    def is_number(self, sheet: Sheet, row: int, column: int) -> bool:
        """Whether a cell is spelt as a bare number."""
        cell = sheet.rows[row][column]
        return cells.is_time(cell) and cells.clock_seconds(cell) is None and not cells.with_units(str(cell))

    def _is_grouped(self, sheet: Sheet, column: int, text: str) -> bool:
        """Whether 1,200 has thousands, because its column has whole hundreds and no decimals."""
        if self.options.mark or not _THOUSANDS.fullmatch(text):
            return False
        if (sheet, column) not in self._grouped:
            texts = {text_of(row[column]) for row in sheet.rows if cells.is_time(row[column])}
            small = {text for text in texts if not _THOUSANDS.fullmatch(text)}
            is_whole = all(text.isdecimal() and len(text) <= 3 for text in small)
            self._grouped[sheet, column] = is_whole and any(len(text) == 3 for text in small)
        return self._grouped[sheet, column]

    def count(self, sheet: Sheet, row: int, column: int, heading: str) -> float | None:
        """A quantity, rate or weight. A bad one is reported and is None."""
        cell = sheet.rows[row][column]
        try:
            amount = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None
            if isinstance(cell, str):
                text = _PIECES.sub("", cells.tidy(cell))
                amount = self.number(
                    sheet, re.sub("[.,]", "", text) if self._is_grouped(sheet, column, text) else text
                )
            if amount is None or not 0 <= amount <= MAX_HORIZON:
                raise ValueError("is not a number" if amount is None else "is negative or too large")
        except ValueError as error:
            self.refuse(sheet, row, column, heading, error)
            return None
        return amount

    def column(self, sheet: Sheet, rows: list[int], column: int, heading: str) -> list[complex]:
        unit = split_unit(heading)[1]
        known: dict[Cell, complex] = {}
        found = []
        for row in rows:
            cell = sheet.rows[row][column]
            # A 0 is never remembered: it may stand for a bad cell, and each of those is reported.
            if not (value := known.get(cell)) or isinstance(cell, bool | timedelta):
                value = known[cell] = self.time(sheet, row, column, heading, unit)
            found.append(value)
        return found

    def instants(
        self, sheet: Sheet, rows: list[int], column: int, heading: str, due: bool = False
    ) -> list[complex | None]:
        """Points in time, as times from the start or as dates; None where blank."""
        filled = [row for row in rows if sheet.rows[row][column] not in ("", "-")]
        found: dict[int, complex] = {}
        dates: dict[int, datetime] = {}
        for row in filled:
            cell = sheet.rows[row][column]
            if cells.is_time(cell):
                self._refuse_time_of_day(sheet, row, column, heading)
                found[row] = self.time(sheet, row, column, heading, split_unit(heading)[1], signed=due)
                continue
            try:
                if (when := self.moment(sheet, cell)) is None:
                    raise ValueError("is neither a time nor a date such as 2027-01-04 14:00")
                if self.start is None and not due:
                    raise ValueError("is a date, which needs the start of the plan (--start)")
                dates[row] = when
            except ValueError as error:
                if due and self.start is None and isinstance(error, cells.AmbiguousError):
                    dates[row] = datetime.min  # Without a start it is left out either way.
                else:
                    self.refuse(sheet, row, column, heading, error)
        if dates and self.start is None:
            self.findings.note(
                f"Left out: the dates under {heading!r}, which need the plan's start (--start)."
            )
        elif dates and self.start:
            days = self._due_days(sheet, dates, column, heading) if due else set()
            for row, when in dates.items():
                zones = when.tzinfo and self.start.tzinfo
                span = (
                    when - self.start
                    if zones
                    else when.replace(tzinfo=None) - self.start.replace(tzinfo=None)
                )
                seconds = (span + timedelta(days=row in days)).total_seconds()
                found[row] = (seconds if due else max(0, seconds)) * 1j
        return [found.get(row) for row in rows]

    def _due_days(self, sheet: Sheet, dates: dict[int, datetime], column: int, heading: str) -> set[int]:
        """The rows whose due date is a day, and so means that day's end."""
        midnights = {row: sheet.rows[row][column] for row, when in dates.items() if when.time() == time()}
        days = set(midnights)
        if len(days) < len(dates):  # Beside other times of day, 00:00 is one too.
            days = {row for row, cell in midnights.items() if ":" not in str(cell)}
            if shown := [row for row, cell in midnights.items() if isinstance(cell, datetime)]:
                place = sheet.where(shown[0], column, heading)
                self.findings.warn(f"{place}: due at 00:00, when that day begins; for its end, write 23:59.")
        if days:
            self.findings.note("A due date without a time of day means the end of that day.")
        return days

    def _refuse_time_of_day(self, sheet: Sheet, row: int, column: int, heading: str) -> None:
        seconds = cells.clock_seconds(sheet.rows[row][column])
        if seconds and self.start and 0 < self.start.hour * 3600 + self.start.minute * 60 <= seconds < 86400:
            cause = "could be a time of day or a time after the start; write the date with it, or a number"
            self.findings.problem(sheet.where(row, column, heading), f"'{sheet.rows[row][column]}' {cause}")

    def settle_rates(self) -> None:
        """Gives a unit to a plan whose only units are in its rates. These say little about bare numbers."""
        if self.unit or self._units or not self.rate_units:
            return
        self.unit = (next(iter(self.rate_units)) if len(self.rate_units) == 1 else None) or "minutes"
        if self._bare and self.rate_units != {"minutes"}:
            cause = "a bare number, while the rates have units; say what bare numbers are with --unit"
            self.findings.problem(self._bare, cause, *_UNITS)

    def settle_unit(self, bare_elsewhere: str | None = None) -> None:
        """Fixes the plan's unit, once all cells are read."""
        bare = self._bare or bare_elsewhere
        if self.unit or not self._units:
            return
        self.unit = CLOCK if CLOCK in self._units else min(self._units, key=SECONDS_IN.__getitem__)
        if bare and (self.unit == CLOCK or len(self._units) > 1):
            cause = (
                f"a bare number, while {self._units[self.unit]} has a unit; say what bare numbers are "
                "with --unit"
            )
            self.findings.problem(bare, cause, *_UNITS)
        elif bare:
            self.findings.note(f"Numbers without a unit were taken as {self.unit}, like the rest.")

    def resolve(self, times: Any) -> Times:
        """Times in the plan's unit."""
        array = np.asarray(times, complex)
        resolved: Times = array.real + array.imag / SECONDS_IN[self.unit or "seconds"]
        return (
            resolved.astype(np.int64)
            if (resolved % 1 == 0).all() and resolved.max() <= MAX_HORIZON
            else resolved
        )
