"""The entries of a changeover table, whatever its layout: long, a column per machine, or matrices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import ALL_WORDS, corner_roles, is_not_time, role, split_unit, words_of
from blockshop.formats.tables.sheet import Findings, Sheet, loose, quoted, text_of
from blockshop.formats.tables.table import Table, filled, locate
from blockshop.formats.text import fold
from blockshop.model.errors import suggestion

#: The machine of an entry that holds for all machines.
ALL = -1


class Entry(NamedTuple):
    machine: int
    before: str
    after: str
    sheet: Sheet
    row: int
    column: int
    unit: str | None
    before_at: tuple[int, int]
    after_at: tuple[int, int]


class Machines:
    """Finds machines by name."""

    def __init__(self, names: Sequence[str], findings: Findings) -> None:
        self.names, self._findings = names, findings
        self._index = {loose(name): at for at, name in enumerate(names)} | {
            name: at for at, name in enumerate(names)
        }

    def find(self, name: str) -> int | None:
        return self._index.get(
            name, self._index.get(loose(name), self._index.get(loose(split_unit(name)[0])))
        )

    def within(self, title: str) -> int | None:
        """The machine in a title such as "Setups Mixer"."""
        if (found := self.find(title)) is not None:
            return found
        rest = [
            word
            for word in words_of(title)
            if role(word) not in ("setup", "time", "from", "to") and word not in ("for", "on")
        ]
        spellings = ("".join(rest), "".join(word for word in rest if role(word) != "machine"))
        return next(
            (at for at, name in enumerate(self.names) if fold(name) and fold(name) in spellings), None
        )

    def named(self, name: str, sheet: Sheet, row: int, column: int) -> int | None:
        """The machine in a cell, or ALL. An unknown one is reported."""
        if (found := self.find(name)) is not None:
            return found
        if name in ("", "*") or fold(name) in ALL_WORDS:
            return ALL
        hint = suggestion(name, self.names) or f"; the machines are {quoted(self.names)}"
        self._findings.problem(sheet.where(row, column), f"unknown machine {name!r:.60}{hint}")
        return None


def _long(table: Table, machines: Machines, default: int, findings: Findings) -> Iterator[Entry]:
    sheet, before, after = table.sheet, table.having("from")[0], table.having("to")[0]
    by_row = next(iter(table.having("machine")), None)
    targets: dict[int, int] = {}
    rest = [
        at
        for at in range(sheet.width)
        if at not in (before, after, by_row) and any(map(is_time, table.cells(at)))
    ]
    if by_row is None and any(machines.find(table.headings[at]) is not None for at in rest):
        for at in rest:
            if machines.find(table.headings[at]) is not None or not is_not_time(table.headings[at]):
                if (
                    machine := machines.named(table.headings[at] or "?", sheet, table.header or 0, at)
                ) is not None:
                    targets[at] = machine
    else:
        times = table.having("setup", "time") or [at for at in rest if not is_not_time(table.headings[at])]
        if len(times) != 1:
            raise findings.fatal(
                sheet.title,
                f"beside from and to, expected one column headed time, or one per machine: {quoted(machines.names)}",
            )
        targets[times[0]] = default
    if unused := [
        table.label(at) for at in range(sheet.width) if at not in (before, after, by_row, *targets)
    ]:
        findings.note(f"Left out of the changeover table: {', '.join(unused)}.")
    units = {
        at: split_unit(table.headings[at])[1] or split_unit(f"time ({table.headings[at]})")[1]
        for at in targets
    }
    for row in table.rows:
        cells = sheet.rows[row]
        own = default if by_row is None else machines.named(text_of(cells[by_row]), sheet, row, by_row)
        for at, machine in targets.items():
            if own is not None:
                pair = text_of(cells[before]), text_of(cells[after])
                yield Entry(
                    machine if by_row is None else own,
                    *pair,
                    sheet,
                    row,
                    at,
                    units[at],
                    (row, before),
                    (row, after),
                )


def _matrices(table: Table, machines: Machines, default: int, findings: Findings) -> Iterator[Entry]:
    """One matrix, or one per machine: under its name as a title or in the corner, or beside a machine column."""
    sheet, top = table.sheet, table.header or 0
    by_row = table.roles[0] == "machine" or (
        sheet.width > 2
        and table.roles[1] in ("from", "family", "job", None)
        and machines.find(table.texts(0)[0]) is not None
        and not any(map(is_time, table.cells(1)))
    )
    owner = 0 if by_row else 1 if table.roles[1] == "machine" else None
    side, first = int(by_row), 1 if owner is None else 2
    flipped = corner_roles(table.headings[side])[:1] == ["to"] and corner_roles(table.headings[side])[1:] == [
        "from"
    ]
    labels = {loose(heading) for heading in table.headings[first:]}
    machine: int | None = default
    title: int | None = None
    seen_rows = False
    for row in range(max(0, top - 1), table.rows[-1] + 1):
        cells = [text_of(cell) for cell in sheet.rows[row]]
        if filled(sheet.rows[row]) == 1 and (row < top or loose(cells[side]) not in labels) and row != top:
            title = machines.within("".join(cells))
            if title is None and row > top:
                findings.problem(
                    sheet.where(row, 0),
                    f"{''.join(cells)!r:.60} is neither a machine's name nor a row of times",
                )
            continue
        if row < top:
            continue
        is_headings = {loose(cell) for cell in cells[first:]} == labels and (
            not any(map(is_time, cells[first:]))
            or title is not None
            or loose(cells[side]) not in labels
            and role(cells[side]) != "initial"
            and fold(cells[side]) != "start"
        )
        if row == top or is_headings:
            top, corner = row, machines.within(cells[side]) if cells[side] else None
            machine = corner if corner is not None else title if title is not None else default
            if machine == ALL and seen_rows and owner is None:
                machine = (
                    machines.named(cells[side] or "?", sheet, row, side)
                    if corner_roles(cells[side])[:1] != ["from"]
                    else ALL
                )
            title = None
            continue
        if title is not None:
            machine, title = title, None
        if owner is not None and cells[owner]:
            machine = machines.named(cells[owner], sheet, row, owner)
        seen_rows, unit = True, split_unit(text_of(sheet.rows[top][side]))[1]
        for at in range(first, sheet.width if machine is not None else 0):
            heading = text_of(sheet.rows[top][at])
            if machine is not None and (heading or is_time(sheet.rows[row][at])):
                if flipped:
                    yield Entry(machine, heading, cells[side], sheet, row, at, unit, (top, at), (row, side))
                else:
                    yield Entry(machine, cells[side], heading, sheet, row, at, unit, (row, side), (top, at))


def _unlabelled(sheet: Sheet, jobs: Sequence[str], machines: int, findings: Findings) -> Iterator[Entry]:
    findings.note(
        "The changeover table has no names: its rows and columns were taken in the order of the jobs."
    )
    n = len(jobs)
    for row in range(len(sheet.rows)):
        machine = row // n if len(sheet.rows) == n * machines else ALL
        for at in range(n):
            yield Entry(machine, jobs[row % n], jobs[at], sheet, row, at, None, (row, at), (row, at))


def entries(sheet: Sheet, jobs: Sequence[str], machines: Machines, findings: Findings) -> Iterator[Entry]:
    n, m = len(jobs), len(machines.names)
    if sheet.width == n and len(sheet.rows) in (n, n * m) and all(map(is_time, sheet.rows[0])):
        return _unlabelled(sheet, jobs, m, findings)
    # Titles are not noted as left out here: they may name a machine.
    table = locate(sheet, Findings())
    if table.header is None and filled(sheet.rows[0]) == sheet.width and not is_time(sheet.rows[0][0]):
        first_column = {text_of(row[0]) for row in sheet.rows[1:]}
        if first_column.issuperset(map(text_of, sheet.rows[0][1:])):  # Numbered families under any corner.
            table = locate(sheet, findings, sheet.row_numbers[0])
    if table.header is None or sheet.width < 2:
        raise findings.fatal(
            sheet.title,
            "a changeover table needs the headings from, to and time, or names along its top and side",
        )
    if not table.rows:
        return iter(())
    named = machines.within(sheet.name) if sheet.name else None
    default = ALL if named is None else named
    sides = set(map(loose, table.texts(table.having("from")[0]))) if table.having("from") else set()
    # "A" is "to" in French, and also a likely name for a family.
    if sides and any(
        loose(table.headings[at]) not in sides or table.having("time", "setup") for at in table.having("to")
    ):
        return _long(table, machines, default, findings)
    return _matrices(table, machines, default, findings)
