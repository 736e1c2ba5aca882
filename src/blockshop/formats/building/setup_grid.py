"""The entries of changeover tables as arrays by machine, from and to."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from blockshop.formats.building.setup_entries import Entry
from blockshop.formats.doubts import Choice
from blockshop.formats.tables import marks
from blockshop.formats.tables.machine_names import ALL
from blockshop.formats.tables.sheet import Cell, loose
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import BLANKS, START_WORDS
from blockshop.formats.text import fold
from blockshop.model.errors import InputError, Place
from blockshop.model.limits import check_size

#: The row of the first setups, which is the last, and the row or column of a default.
START, _ANY = -1, -2
At = tuple[int, int, int]


def _cell(entry: Entry) -> Cell:
    return "forbidden" if entry.is_barred else entry.sheet.rows[entry.row][entry.column]


class Grid:
    """While it is filled, the last machine stands for all. In the end there is one table, or one each."""

    def __init__(
        self, found: list[Entry], used: Sequence[str], machines: int, by_job: bool, values: Values
    ) -> None:
        self._values, self._known = values, dict[object, float | None]()  # A matrix repeats its times.
        rows = self._name_rows(found, used, by_job)
        size = len(self.names)
        try:
            check_size(1, machines, size)
        except InputError as error:
            raise values.findings.fatal(found[0].sheet.place(), str(error)) from None
        self.per_machine = sorted({entry.machine for entry in found} - {ALL})
        shape = ((machines if self.per_machine else 0) + 1, size + 1, size)
        self.times, self.given, self.barred = (np.zeros(shape, kind) for kind in (float, bool, bool))
        self.blank: dict[At, Entry] = {}
        self._sheets = list(dict.fromkeys(entry.sheet.name for entry in found))
        self._clashes: list[tuple[int, int, Entry]] = []
        self._unsure = np.zeros(size, bool)
        placed = [(entry, (entry.machine, rows[entry.before], rows[entry.after])) for entry in found]
        self.defaults = [(entry, at) for entry, at in placed if _ANY in at[1:] and _cell(entry) not in BLANKS]
        listed = [(entry, at) for entry, at in placed if _ANY not in at[1:]]
        for entry, at in self._without_crossed_out(listed, by_job):
            self._enter(entry, at)
        self._fill_defaults()
        has_times = self.given[:, :START].any()
        self._settle_machines()
        self.only_first = all(at[1] == START for _, at in placed)
        self.missing = ~(self.given | self.barred)[:, :START] & self.has_table[:, None, None]
        self.missing &= ~np.eye(size, dtype=bool) & (
            not self.only_first and (has_times or not self.barred.any())
        )

    def _name_rows(self, found: list[Entry], used: Sequence[str], by_job: bool) -> dict[str, int]:
        afters = dict.fromkeys(entry.after for entry in found)
        listed = [name for name in set(used) if name in afters]
        # Case tells names apart only where both tables use it to.
        exact = len(set(map(loose, listed))) < len(listed) or (
            by_job and len(set(map(loose, used))) < len(set(used))
        )
        self.key: Callable[[str], str] = str if exact else loose
        self._spelling = {self.key(name): name for name in [*reversed(used), *listed]}
        self._index: dict[str, int] = {}
        self.names: list[str] = []
        self.first_seen: dict[int, Place] = {}
        rows: dict[str, int] = {}
        # A standing table may have a family "Other", which is known by its own diagonal or by being used.
        own = (
            {entry.after for entry in found if entry.after == entry.before != "*"}
            if 1 < len(afters) ** 2 <= len(found)
            else set()
        )
        for is_before in (False, True):
            for entry in found:
                name, at = (entry.before, entry.before_at) if is_before else (entry.after, entry.after_at)
                if name in rows:
                    continue
                is_free = self.key(name) not in self._spelling and name not in own
                if is_free and marks.is_any(name):
                    rows[name] = _ANY
                elif is_free and is_before and fold(name) in START_WORDS:
                    rows[name] = START
                else:
                    rows[name] = self._add(name, entry.sheet.place(*at))
        if _ANY in rows.values() or all(marks.forbidding(_cell(entry)) == "" for entry in found):
            for name in filter(None, used):
                self._add(name, found[0].sheet.place())
        return rows

    def _add(self, name: str, place: Place) -> int:
        if (key := self.key(name)) not in self._index:
            self._index[key] = len(self.names)
            self.first_seen[len(self.names)] = place
            self.names.append(self._spelling.get(key, name))
        return self._index[key]

    def _without_crossed_out(self, listed: list[tuple[Entry, At]], by_job: bool) -> list[tuple[Entry, At]]:
        """Crosses all along the diagonal or the start row forbid nothing. Nor can a job follow itself."""
        diagonal = [(entry, at) for entry, at in listed if at[1] == at[2]]
        start = [(entry, at) for entry, at in listed if at[1] == START]
        void = {at for entry, at in diagonal if by_job and marks.forbidding(_cell(entry)) is not None}
        for line in (diagonal, start):
            is_whole = {at[2] for _, at in line} == set(range(len(self.names)))
            if is_whole and all(_cell(entry) in BLANKS or marks.is_cross(_cell(entry)) for entry, _ in line):
                void |= {at for _, at in line}
                self._unsure[
                    [at[2] for entry, at in line if line is diagonal and _cell(entry) not in BLANKS]
                ] = True
        return [(entry, at) for entry, at in listed if at not in void]

    def _read(self, entry: Entry, is_first: bool) -> tuple[float | None, bool]:
        """An entry's time, if it has one, and whether it is forbidden."""
        sheet, row, column, values = entry.sheet, entry.row, entry.column, self._values
        cell = _cell(entry)
        if known := self._known.get(key := (type(cell), cell, entry.unit, sheet)):
            return known, False
        rest = marks.forbidding(cell)
        if is_first and rest is not None:
            cause = f"the row of first setups forbids nothing, so {entry.after!r} may go first"
            advice = "To forbid that, give the machine's initial product, and mark its row"
            values.findings.warn(f"{cause}. {advice}", place=sheet.place(row, column))
        if rest == "":
            return (0, False) if is_first else (None, True)
        time = values.read(sheet, row, column, "", lambda cell: values.time(sheet, entry.unit, rest or cell))
        self._known[key] = time if rest is None else None
        return time or 0, rest is not None and not is_first

    def _enter(self, entry: Entry, at: At) -> None:
        if _cell(entry) == "" or (_cell(entry) in BLANKS and at[1] in (START, at[2])):
            self.blank[at] = entry
            return
        time, is_barred = self._read(entry, at[1] == START)
        self.barred[at] |= is_barred
        if time is None:
            return
        if self.given[at] and self.times[at] != time:
            cause = f"the changeover from {entry.before!r} to {entry.after!r} is given twice, and differs"
            choices = [Choice(f"Read only {name!r}", {"setups_sheet": [name]}) for name in self._sheets]
            place, findings = entry.sheet.place(entry.row, entry.column), self._values.findings
            findings.problem(place, cause, *choices * (len(choices) > 1), kind="twice")
        self.times[at], self.given[at] = time, True

    def _fill_defaults(self) -> None:
        """A pair that is not listed takes its row's or column's default, or else the general one."""
        size = len(self.names)
        for sides in (1, 2) if self.defaults else ():
            settled = self.given | self.barred
            for entry, (machine, before, after) in self.defaults:
                if (before, after).count(_ANY) != sides:
                    continue
                time, is_barred = self._read(entry, before == START)
                rows, columns = (np.arange(size) if at == _ANY else np.array([at]) for at in (before, after))
                at = (machine, rows[:, None], columns)
                within = (rows[:, None] == columns) & ~settled[at]
                self._unsure[columns[within.any(axis=0)]] |= bool(time)
                is_open = ~settled[at] & ~within
                differs = (self.times[at] != (time or 0)) | (self.barred[at] != is_barred)
                for row, column in np.argwhere(is_open & self.given[at] & differs).tolist():
                    self._clashes.append((rows[row], columns[column], entry))
                self.times[at] = np.where(is_open, time or 0, self.times[at])
                self.given[at] |= is_open
                self.barred[at] |= is_open & is_barred

    def _settle_machines(self) -> None:
        """A machine's own entries replace those for all. What is forbidden for all stays so."""
        self.has_table = np.ones(1, bool)
        if self.per_machine:
            self.has_table = (self.given[:ALL] | self.barred[:ALL]).any(axis=(1, 2)) | self.given[ALL].any()
            self.times = np.where(self.given[:ALL], self.times[:ALL], self.times[ALL])
            self.given, self.barred = self.given[:ALL] | self.given[ALL], self.barred[:ALL] | self.barred[ALL]

    def report_clashes(self, needed: Any) -> None:
        for before, after, entry in self._clashes:
            if before == START or needed[before, after]:
                pair = f"from {'start' if before == START else self.names[before]!r} to {self.names[after]!r}"
                cause = f"two defaults cover the changeover {pair}; give it a row of its own"
                self._values.findings.problem(entry.sheet.place(entry.row, entry.column), cause)

    def unsure_within(self, row: int) -> bool:
        """Whether the table could be taken to give a changeover within this family, though it gives none."""
        return bool(self._unsure[row] and not self.given[:, row, row].any())

    def find(self, name: str) -> int | None:
        return self._index.get(self.key(name))
