"""The cells of one row of shifts or closures, as machines and hours."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from blockshop.formats.mapping.table import Table
from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.weekdays import Week
from blockshop.formats.tables.calendars.words import Span
from blockshop.formats.tables.machine_names import ALL, Machines
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import BLANKS, vocabulary
from blockshop.formats.text import fold
from blockshop.model.shifts import DAY
from blockshop.model.units import SECONDS_IN

_T = TypeVar("_T")
#: Some machines by name, or None for the whole line.
Named = tuple[str, ...] | None
_WHOLE_LINE = vocabulary("line wholeline plant factory linie ligne línea allemaschinen")
#: Besides commas and line breaks. They count only between known machines, whose names may hold them.
_SEPARATORS = (r"[,;/&+|]|\s(?:and|und|et|y|e|en)\s", r"[,;\s]")
#: Hours that end at 13:59 are this much shorter than their length says.
_LAST_MINUTE = 60


class CellError(Exception):
    def __init__(self, column: int, cause: str | ValueError) -> None:
        self.column, self.cause = column, cause if isinstance(cause, ValueError) else ValueError(cause)


@dataclass(eq=False)
class Row:
    table: Table
    index: int
    machines: Machines
    values: Values
    week: Week
    ticks: Sequence[int]  # The columns that hold nothing but yes and no.

    def __getitem__(self, column: int) -> Cell:
        return self.table.sheet.rows[self.index][column]

    @property
    def closes(self) -> bool:
        """Whether it stands among closures."""
        return self.table.map.role == "closed"

    def given(self, *meanings: str) -> list[int]:
        """The columns with these meanings in which the row says something."""
        return [at for at in self.table.having(*meanings) if self[at] not in BLANKS]

    def column_for(self, *meanings: str) -> int:
        """The column to blame for what the row lacks."""
        return next(iter(self.given(*meanings) or self.table.having(*meanings)), 0)

    def warn(self, column: int, text: str) -> None:
        self.values.findings.warn(text, place=self.table.where(self.index, column))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turns what is wrong with the row into a problem that names the cell."""
        try:
            yield
        except CellError as error:
            self.refuse(error.column, error.cause)
        except OverflowError:
            self.refuse(self.column_for("days", "to"), ValueError("leads outside the calendar"))

    def refuse(self, column: int, cause: ValueError) -> None:
        self.values.refuse(self.table.sheet, self.index, column, self.table.headings[column], cause)

    def read(self, column: int, spelling: Callable[[Cell], _T]) -> _T:
        try:
            return spelling(self[column])
        except ValueError as error:
            raise CellError(column, error) from None

    def is_ticked(self, column: int) -> bool:
        if not words.is_tick(self[column]):
            raise CellError(column, "is neither yes nor no; write x, or leave it blank")
        return not words.says_no(self[column])

    def named(self) -> Named:
        """The machines that the row ticks or names, else the table's own. Empty if none is of this plan."""
        if columns := self.table.having("on_machine"):
            ticked = [name for at in columns if self.is_ticked(at) for name in self.machines_over(at) or ()]
            elsewhere = (self[at] for at in self.given("ignore") if words.is_tick(self[at]))
            if not ticked and all(map(words.says_no, elsewhere)):
                raise CellError(columns[0], "begins a row in which no machine is ticked")
            return tuple(ticked)
        if given := self.given("machine"):
            found = [self._listed(text_of(self[column]), column) for column in given]
            return None if None in found else tuple(name for names in found for name in names or ())
        return self._listed(self.table.map.machine, 0) if self.table.map.machine else None

    def machines_over(self, column: int) -> Named:
        about = self.table.columns[column]
        return self._listed(about.machine or about.heading, column)

    def _listed(self, text: str, column: int) -> Named:
        known = self.machines
        if known.find(text) is None and fold(text) in _WHOLE_LINE:
            return None
        for separator in _SEPARATORS:
            parts = [part.strip() for part in re.split(separator, text) if part.strip()]
            if known.find(text) is None and all(known.find(part) is not None for part in parts):
                text = "\n".join(parts) or text
                break
        found = known.several(text, self.table.where(self.index, column))
        return None if ALL in found else tuple(known.names[at] for at in found)

    def length(self, column: int) -> int:
        """The seconds in a cell such as 8:00 or "90 min", or in a number in a column with a unit."""
        text = text_of(self[column])
        if re.fullmatch(r"[\d.,]+", text):
            if (unit := self.table.columns[column].unit.time) not in SECONDS_IN:
                raise CellError(column, "has no unit; write a length such as 8 h")
            text += f" {unit}"
        seconds = cells.clock_seconds(self[column])
        if parts := cells.with_units(text):
            number = partial(self.values.number, self.table.sheet)
            seconds = self.read(column, lambda _: sum((number(a) or 0) * SECONDS_IN[own] for a, own in parts))
        if seconds is None or seconds <= 0:
            raise CellError(column, "is neither hours such as 06:00-14:00 nor a length such as 8 h")
        return round(seconds)

    def hours(self, skip: Sequence[int] = ()) -> list[Span]:
        """The row's hours apart from any grid, less its breaks. `skip` are columns with dates."""
        hours, lengths = self._pairs("from", "to", skip), []
        for column in self.given("hours"):
            if words.is_spans(self[column]) or not (hours or self.table.having("on_day")):
                hours += self.read(column, words.spans)
            elif hours:
                lengths.append(column)
        net = self.less_breaks(hours)
        for column in lengths:
            if all(
                abs(self.length(column) - words.length_of(spans)) > _LAST_MINUTE for spans in (hours, net)
            ):
                raise CellError(column, "is not the length of the row's hours; give breaks in a column Break")
        return net

    def less_breaks(self, hours: list[Span]) -> list[Span]:
        if not hours:
            return []
        breaks = self._pairs("break_from", "break_to")
        for column in self.given("break"):
            if words.is_spans(self[column]):
                breaks += words.spans(self[column])
            elif not words.says_no(self[column]) and cells.clock_seconds(self[column]) != 0:
                raise CellError(column, "does not say when the break is; write hours such as 12:00-12:30")
        if not (
            hours := words.without(hours, ((a + day, b + day) for a, b in breaks for day in (-DAY, 0, DAY)))
        ):
            raise CellError(self.column_for("break", "break_from"), "leaves nothing of the shift")
        return hours

    def _pairs(self, first: str, last: str, skip: Sequence[int] = ()) -> list[Span]:
        """The hours in pairs of columns such as From and To, or From and a length."""
        firsts, lasts = ([at for at in self.table.having(side) if at not in skip] for side in (first, last))
        if len(lasts) > len(firsts):  # As where the last date is left open.
            lasts = [at for at in lasts if self[at] != ""]
        lengths = [at for at in self.given("hours") if first == "from" and not words.is_spans(self[at])]
        found: list[Span] = []
        for number, begins in enumerate(firsts):
            ends = [at for at in lasts[number : number + 1] if self._has_time(at)]
            if not ends and (not self._has_time(begins) or words.is_spans(self[begins])):
                found += words.spans(self[begins])
                continue
            opens = self.read(begins, words.time_of_day) % DAY
            if ends:
                found.append(self.read(ends[0], partial(words.span, self[begins])))
            elif lengths and self.length(lengths[0]) <= DAY:
                found.append((opens, opens + self.length(lengths[0])))
            else:
                raise CellError(begins, "has no end; give it in a column To")
        if loose_ends := list(filter(self._has_time, lasts[len(firsts) :])):
            raise CellError(loose_ends[0], "has no beginning; give it in a column From")
        return found

    def _has_time(self, column: int) -> bool:
        """A blank or "closed" is no time, but a 0 is midnight."""
        return not words.says_no(self[column]) or words.is_time_of_day(self[column])
