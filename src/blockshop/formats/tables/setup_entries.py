"""The entries of a changeover table, whatever its layout: long, a column per machine, or matrices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blockshop.formats.doubts import Findings
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import (
    START_WORDS,
    corner_roles,
    is_not_time,
    split_unit,
)
from blockshop.formats.tables.machine_names import ALL, Machines
from blockshop.formats.tables.sheet import Sheet, loose, quoted, text_of
from blockshop.formats.tables.table import Table, filled, locate
from blockshop.formats.text import fold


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


def _long(table: Table, machines: Machines, default: int, findings: Findings) -> Iterator[Entry]:
    sheet, before, after = table.sheet, table.having("from")[0], table.having("to")[0]
    listing = [
        at
        for at in range(sheet.width)
        if at not in (before, after)
        and not is_time(table.cells(at)[0])
        and machines.find(table.texts(at)[0]) is not None
    ]
    by_row = next(iter(table.having("machine") or listing), None)
    targets: dict[int, int] = {}
    rest = [
        at
        for at in range(sheet.width)
        if at not in (before, after, by_row) and any(map(is_time, table.cells(at)))
    ]
    if by_row is None and any(machines.find(table.headings[at]) is not None for at in rest):
        for at in rest:
            if machines.find(table.headings[at]) is None and is_not_time(table.headings[at]):
                continue
            if (
                machine := machines.named(table.headings[at] or "?", sheet, table.header or 0, at)
            ) is not None:
                targets[at] = machine
    else:
        times = table.having("setup", "time") or [at for at in rest if not is_not_time(table.headings[at])]
        if len(times) != 1:
            raise findings.fatal(
                sheet.title,
                "beside from and to, expected one column headed time, or one per machine: "
                f"{quoted(machines.names)}",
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
            if len(targets) == 1 and cells[at] == "" and fold(text_of(cells[before])) in START_WORDS:
                findings.problem(sheet.where(row, at), "the time is blank; write 0 for none")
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


def _key_columns(table: Table, machines: Machines) -> tuple[int | None, int]:
    """A matrix's column of machines, if it has one, and its column of names."""
    if table.sheet.width > 2:
        names_machines = machines.find(table.texts(0)[0]) is not None and not any(
            map(is_time, table.cells(1))
        )
        if table.roles[0] == "machine" or names_machines:
            return 0, 1
        if table.roles[1] == "machine":
            return 1, 0
    return None, 0


def _time_columns(table: Table, side: int, first: int, findings: Findings) -> list[int]:
    names = set(map(loose, table.texts(side)))
    columns = []
    for at in range(first, table.sheet.width):
        if loose(table.headings[at]) in names - {""} or any(map(is_time, table.cells(at))):
            columns.append(at)
        else:
            findings.note(f"Left out of the changeover table: {table.label(at)}.")
    return columns


def _matrices(table: Table, machines: Machines, default: int, findings: Findings) -> Iterator[Entry]:
    """One matrix, or one per machine, which is named in a title, in the corner or in a column."""
    sheet, header = table.sheet, table.header or 0
    owner, side = _key_columns(table, machines)
    columns = _time_columns(table, side, 1 if owner is None else 2, findings)
    labels = {loose(table.headings[at]) for at in columns}
    flipped = corner_roles(table.headings[side]) == ["to", "from"]
    unit = split_unit(table.headings[side])[1]
    machine: int | None = default
    top, title, body = header, None, set(table.rows)
    for row in range(max(0, header - 1), table.rows[-1] + 1):
        cells = list(map(text_of, sheet.rows[row]))
        name, times = cells[side], [cells[at] for at in columns]
        is_known = loose(name) in labels or fold(name) in START_WORDS
        if row < header or (filled(sheet.rows[row]) == 1 and not is_known):
            title = machines.within(text := " ".join(filter(None, cells)), sheet.where(row, 0))
            if title is None and row > header:
                findings.problem(sheet.where(row, 0), f"{text!r:.60} is no machine's name, and has no times")
        elif row == header or (set(map(loose, times)) == labels and not is_known):
            corner = machines.within(name, sheet.where(row, side)) if name else None
            top, machine = row, next(found for found in (corner, title, default) if found is not None)
            title = None
        elif row in body:
            if title is not None:
                machine, title = title, None
            if owner is not None and cells[owner]:  # A blank cell goes on with the machine above it.
                machine = machines.named(cells[owner], sheet, row, owner)
            if machine is None:
                continue
            for at in columns:
                ends = [(name, (row, side)), (text_of(sheet.rows[top][at]), (top, at))]
                (before, before_at), (after, after_at) = ends[:: -1 if flipped else 1]
                yield Entry(machine, before, after, sheet, row, at, unit, before_at, after_at)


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
        findings.note(f"No changeovers: {sheet.title} has only headings.")
        return iter(())
    if table.having("time") and len(table.having("from", "to")) == 1:
        raise findings.fatal(sheet.title, "a list of changeovers needs both a column from and a column to")
    named = machines.within(sheet.name, sheet.title) if sheet.name else None
    default = ALL if named is None else named
    if table.having("from") and table.having("to"):
        return _long(table, machines, default, findings)
    return _matrices(table, machines, default, findings)
