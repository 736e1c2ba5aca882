"""The cells of one row of shifts or closures, as machines and hours."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.table import CalendarTable, Role
from blockshop.formats.tables.calendars.words import Span
from blockshop.formats.tables.headings import ALL_WORDS, split_unit
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Cell, quoted, text_of
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import vocabulary
from blockshop.formats.text import fold
from blockshop.model.errors import suggestion
from blockshop.model.shifts import DAY
from blockshop.model.units import SECONDS_IN

_T = TypeVar("_T")
#: Some machines by name, or None for the whole line.
Named = tuple[str, ...] | None
_WHOLE_LINE = ALL_WORDS | vocabulary("line wholeline plant factory linie ligne línea allemaschinen")
#: Tried in turn, since a machine's name may hold any of the later ones.
_SEPARATORS = (r"\Z", r"\n", r"[,;\n]", r"[,;\n/&+|]|\s(?:and|und|et|y|e|en)\s", r"[,;\s]")


class CellError(Exception):
    def __init__(self, column: int, cause: str | ValueError) -> None:
        self.column, self.cause = column, cause if isinstance(cause, ValueError) else ValueError(cause)


@dataclass
class Row:
    table: CalendarTable
    index: int
    machines: Machines
    values: Values

    def __getitem__(self, column: int) -> Cell:
        return self.table.sheet.rows[self.index][column]

    def given(self, *roles: Role) -> list[int]:
        """The columns with these roles in which the row says something."""
        return [at for at in self.table.having(*roles) if self[at] not in ("", "-", "–", "—")]

    def column_for(self, *roles: Role) -> int:
        """The column to blame for what the row lacks."""
        return next(iter(self.given(*roles) or self.table.having(*roles)), 0)

    def warn(self, column: int, text: str) -> None:
        place = self.table.sheet.where(self.index, column, self.table.headings[column])
        self.values.findings.warn(f"{place}: {text}.")

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turns what is wrong with the row into a problem that names the cell."""
        try:
            try:
                yield
            except OverflowError:
                raise CellError(self.column_for(Role.DAYS, Role.TO), "leads outside the calendar") from None
        except CellError as error:
            heading = self.table.headings[error.column]
            self.values.refuse(self.table.sheet, self.index, error.column, heading, error.cause)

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
        """The machines that the row ticks or names, else the one in the sheet's name, else the whole line."""
        if columns := self.table.having(Role.ONE_MACHINE):
            if not (ticked := tuple(self.machine_over(at) for at in columns if self.is_ticked(at))):
                raise CellError(columns[0], "begins a row in which no machine is ticked")
            return ticked
        if self.table.having(Role.MACHINES):
            found = [self.read(column, self._listed) for column in self.given(Role.MACHINES)]
            return tuple(name for names in found for name in names or ()) if found and all(found) else None
        title = f" {self.table.sheet.name.replace('_', ' ')} "
        own = [name for name in self.machines.names if re.search(rf"(?i)\W{re.escape(name)}\W", title)]
        return (max(own, key=len),) if own else None

    def machine_over(self, column: int) -> str:
        return self.machines.names[self.machines.find(self.table.headings[column]) or 0]

    def _listed(self, cell: Cell) -> Named:
        text, known = text_of(cell), self.machines.names
        if self.machines.find(text) is None and (text == "*" or fold(text) in _WHOLE_LINE):
            return None
        for separator in _SEPARATORS:
            found = [self._find(part.strip()) for part in re.split(separator, text) if part.strip()]
            if found and None not in found:
                return tuple(known[at] for at in found if at is not None)
        unknown = next((part for part in re.split(r"\s*[,;\n]\s*", text) if self._find(part) is None), text)
        hint = suggestion(unknown, known) or f"; the machines are {quoted(known)}"
        raise ValueError(f"names an unknown machine{hint}")

    def _find(self, name: str) -> int | None:
        found = self.machines.find(name)
        return self.machines.find(f"M{name}") if found is None and name.isdecimal() else found

    def length(self, column: int) -> int:
        """The seconds in a cell such as 8:00 or "90 min", or in a number under a heading with a unit."""
        heading, text = self.table.headings[column], text_of(self[column])
        if re.fullmatch(r"[\d.,]+", text):
            in_hours = re.search("(?i)hour|hrs|stunden|heures|horas|uren", heading)
            if not (unit := split_unit(heading)[1] or (in_hours and "hours")):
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
        hours, lengths = self._pairs(Role.FROM, Role.TO, skip), []
        for column in self.given(Role.HOURS):
            if words.is_spans(self[column]) or not (hours or self.table.having(Role.ONE_DAY)):
                hours += self.read(column, words.spans)
            elif hours:
                lengths.append(column)
        net = self.less_breaks(hours)
        for column in lengths:
            if self.length(column) not in (sum(b - a for a, b in spans) for spans in (hours, net)):
                raise CellError(column, "is not the length of the row's hours; give breaks in a column Break")
        return net

    def less_breaks(self, hours: list[Span]) -> list[Span]:
        if not hours:
            return []
        breaks = self._pairs(Role.BREAK_FROM, Role.BREAK_TO)
        for column in self.given(Role.BREAK):
            if words.is_spans(self[column]):
                breaks += words.spans(self[column])
            elif not words.says_no(self[column]) and cells.clock_seconds(self[column]) != 0:
                raise CellError(column, "does not say when the break is; write hours such as 12:00-12:30")
        for begins, ends in ((a + day, b + day) for a, b in breaks for day in (-DAY, 0, DAY)):
            pieces = (piece for a, b in hours for piece in ((a, min(b, begins)), (max(a, ends), b)))
            hours = [(a, b) for a, b in pieces if a < b]
        if not hours:
            raise CellError(self.column_for(Role.BREAK, Role.BREAK_FROM), "leaves nothing of the shift")
        return hours

    def _pairs(self, first: Role, last: Role, skip: Sequence[int] = ()) -> list[Span]:
        """The hours in pairs of columns such as From and To, or From and a length."""
        firsts, lasts = ([at for at in self.table.having(side) if at not in skip] for side in (first, last))
        lengths = [at for at in self.given(Role.HOURS) if first == Role.FROM and not words.is_spans(self[at])]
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
