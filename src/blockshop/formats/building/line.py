"""What the table of machines says: stages and lines, buffers, and the state in which each machine starts."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from blockshop.formats.building.dates import instants
from blockshop.formats.building.listing import Label, Listing
from blockshop.formats.doubts import Findings
from blockshop.formats.mapping.data import Mapping
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.machine_names import ALL, Machines, names_in, stem
from blockshop.formats.tables.sheet import Cell, loose, quoted, text_of
from blockshop.formats.tables.values import Values, whole
from blockshop.formats.tables.words import ALL_WORDS, BLANKS, is_yes
from blockshop.formats.text import fold
from blockshop.model.errors import InputError, Place
from blockshop.model.line_details import buffer_sizes


def _buffer(cell: Cell) -> float:
    size = text_of(cell).removesuffix(".0").removesuffix(",0")
    try:
        return 0 if size.lower() in (*BLANKS, "none", "no") else buffer_sizes([size], 2)[0]
    except InputError:
        raise ValueError("is not a buffer size; give 0, a whole number of places, or unlimited") from None


class Line:
    """Machines are indices of the mapping's, and `rows` are theirs in the table of machines."""

    def __init__(self, table: Table | None, mapping: Mapping, findings: Findings) -> None:
        self.table, self._findings = table, findings
        self.machines = Machines(mapping.machines, findings, mapping.other_machines)
        self.rows: dict[int, int] = {}
        self._stage: dict[str, str] = {}  # By machine, the label of its stage.
        self.lines: dict[str, list[str]] = {}
        if table:
            self._read(table)
        labels = dict(self._stage)
        #: Whether a blank time means that the job does not run there.
        self.has_routes = bool(labels or len(self.lines) > 1 or mapping.alternatives or mapping.lines)
        for number, group in enumerate(mapping.alternatives):
            self._join(self._known(group, "alternatives"), f"\n{number}")
        self.lines = {name: self._known(own, "lines") for name, own in mapping.lines.items()} or self.lines
        self._complete_lines(is_listed=not mapping.lines)
        self.stages = self._in_order(labels)
        by_stem = {stem(own[0]): own for own in self.stages if own[1:] and len(set(map(stem, own))) == 1}
        by_label = {labels[own[0]]: own for own in self.stages if own[0] in labels}
        self.machines.groups = {name: own for name, own in (by_stem | self.lines | by_label).items() if name}

    def _read(self, table: Table) -> None:
        at, stage, line = table.first("machine") or 0, table.first("stage"), table.first("line")
        for row, name in zip(table.rows, table.texts(at), strict=True):
            machine = self.machines.named(name or "?", table.where(row, at))
            if machine is None or machine == ALL:
                continue
            name, first = self.machines.names[machine], self.rows.setdefault(machine, row)
            label = "" if stage is None else table.sheet.texts(stage)[row]
            usual = next((own for own in self._stage.values() if loose(own) == loose(label)), label)
            if label not in BLANKS and self._stage.setdefault(name, usual) != usual:
                cause = f"{name!r} is in two stages, {self._stage[name]!r} and {label!r}"
                self._findings.problem(table.where(row, stage or 0), cause)
            elif first != row and (
                line is None or table.sheet.texts(line)[first] == table.sheet.texts(line)[row]
            ):
                cause = f"duplicate machine: {name!r} is also in {table.sheet.row_label(first)}"
                self._findings.problem(table.sheet.place(row, at), cause)
            for own in names_in(table.sheet.texts(line)[row]) if line is not None else ():
                if own not in BLANKS:
                    usual = next((known for known in self.lines if loose(known) == loose(own)), own)
                    self.lines.setdefault(usual, []).append(name)

    def _known(self, names: Sequence[str], option: str) -> list[str]:
        found = (self.machines.named(name, Place(option)) for name in names)
        return [self.machines.names[at] for at in found if at is not None]

    def _join(self, names: Sequence[str], label: str) -> None:
        label = next((self._stage[name] for name in names if name in self._stage), label)
        self._stage |= dict.fromkeys([mate for name in names for mate in self.stage_of(name)], label)

    def stage_of(self, name: str) -> list[str]:
        label = self._stage.get(name)
        return [
            one for one in self.machines.names if one == name or (label and self._stage.get(one) == label)
        ]

    def _complete_lines(self, is_listed: bool) -> None:
        """A stage that names no line is shared. Without stages, like lines stand side by side."""
        names, table = self.machines.names, self.table
        shared = [
            name
            for key in [*self.lines]
            if key == "*" or fold(key) in ALL_WORDS
            for name in self.lines.pop(key)
        ]
        if len(self.lines) < 2 and not (table and table.map.exact):
            self.lines = {}
        placed = {*shared, *(name for own in self.lines.values() for name in own)}
        for name in (name for name in names if self.lines and name not in placed):
            if is_listed and table and placed.intersection(self.stage_of(name)):
                place = table.sheet.place(self.rows.get(names.index(name)), table.first("line"))
                self._findings.problem(place, f"{name!r} is in no line; name its lines, or write all")
            shared.append(name)
        self.lines = {
            key: [name for name in names if name in (*own, *shared)] for key, own in self.lines.items()
        }
        if self.lines and not self._stage:
            chains = list(self.lines.values())
            if len(set(map(len, chains))) > 1:
                cause = (
                    f"the lines {quoted(self.lines)} differ in length, so the machines need a column Stage"
                )
                self._findings.problem(table.sheet.place() if table else Place("lines"), cause)
            for number, side_by_side in enumerate(zip(*chains, strict=False)):
                self._join(side_by_side, f"\n{number}")

    def _in_order(self, labels: dict[str, str]) -> list[list[str]]:
        """As the machines come, but stages that are numbered go by their numbers."""
        stages = [
            list(own) for own in dict.fromkeys(tuple(self.stage_of(name)) for name in self.machines.names)
        ]
        places = [at for at, own in enumerate(stages) if own[0] in labels]
        numbers = {label: re.fullmatch(r"(\D*)(\d{1,9})", label) for label in labels.values()}
        if all(numbers.values()) and len({match[1] for match in numbers.values() if match}) == 1:
            rank = {label: int(match[2]) for label, match in numbers.items() if match}
        elif self.table and self.table.map.exact:
            rank = {label: at for at, label in enumerate(numbers)}
        else:
            return stages
        ranked = iter(sorted((stages[at] for at in places), key=lambda own: rank[labels[own[0]]]))
        return [next(ranked) if at in places else own for at, own in enumerate(stages)]

    def label(self, meaning: str) -> Label | None:
        """A column of the table, with a cell for each machine of `rows`."""
        if self.table is None or (at := self.table.first(meaning)) is None:
            return None
        return Label(Listing(self.table, [[row] for row in self.rows.values()]), at)

    def initial(self) -> dict[int, tuple[str, Place]]:
        """What each machine is set up for, and where that is written."""
        label = self.label("initial")
        pairs = enumerate(zip(self.rows, label.texts(), strict=True)) if label else ()
        return {k: (text, label.where(at)) for at, (k, text) in pairs if label and text not in BLANKS}

    def arguments(self, values: Values) -> dict[str, Any]:
        """Those of `Instance` that the table gives."""
        names = self.machines.names
        found: dict[str, Any] = {"machines": names, "stages": self.stages, "lines": self.lines or None}

        def each(cells: Sequence[Any]) -> list[Any]:
            given = dict(zip(self.rows, cells, strict=True))
            return [given.get(machine) or 0 for machine in range(len(names))]

        if label := self.label("buffer"):
            found["buffers"] = each(label.read(values, _buffer))
        if label := self.label("available"):
            found["available"] = whole(each(instants(label, None, values)[0]))
        if label := self.label("unbroken"):
            marks = each(label.read(values, partial(is_yes, also="unbroken")))
            found["unbroken"] = [name for name, mark in zip(names, marks, strict=True) if mark]
        return found
