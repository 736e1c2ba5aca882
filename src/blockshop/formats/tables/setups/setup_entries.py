"""The entries of a changeover table, whatever its layout: long, a column per machine, or matrices."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import (
    START_WORDS,
    is_not_time,
    split_unit,
)
from blockshop.formats.tables.measures import measure
from blockshop.formats.tables.old_machines import ALL, Machines
from blockshop.formats.tables.setups import direction
from blockshop.formats.tables.setups.marks import forbidding, names_forbidden
from blockshop.formats.tables.sheet import Cell, Sheet, loose, quoted, text_of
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
    is_barred: bool = False  # Whether the pair stands in a list of forbidden changeovers, without a time.


def _is_entry(cell: Cell) -> bool:
    return is_time(cell) or forbidding(cell) is not None


def _long(
    table: Table, pair: tuple[int, int], machines: Machines, default: int, findings: Findings
) -> Iterator[Entry]:
    sheet, (before, after) = table.sheet, pair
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
        if at not in (before, after, by_row) and any(map(_is_entry, table.cells(at)))
    ]
    is_barred = not rest and names_forbidden(sheet.name or Path(sheet.source).stem)
    if by_row is None and any(machines.heading(table.headings[at]) is not None for at in rest):
        for at in rest:
            machine = machines.heading(heading := table.headings[at])
            if machine is None and not is_not_time(heading):
                machine = machines.named(heading or "?", sheet, table.header or 0, at)
            if machine is not None:
                targets[at] = machine
    elif is_barred:
        targets[after] = default
    else:
        times = [at for at in rest if not is_not_time(table.headings[at])]
        times = (
            table.having("setup", "time")
            or [at for at in times if measure(table.headings[at]).is_timed]
            or times
        )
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
    units = {at: split_unit(table.headings[at])[1] or measure(table.headings[at]).unit for at in targets}
    for row in table.rows:
        cells = sheet.rows[row]
        own = default if by_row is None else machines.named(text_of(cells[by_row]), sheet, row, by_row)
        for at, machine in targets.items():
            if len(targets) == 1 and cells[at] == "" and fold(text_of(cells[before])) in START_WORDS:
                findings.problem(sheet.where(row, at), "the time is blank; write 0 for none")
            if own is not None:
                names = text_of(cells[before]), text_of(cells[after])
                yield Entry(
                    machine if by_row is None else own,
                    *names,
                    sheet,
                    row,
                    at,
                    units[at],
                    (row, before),
                    (row, after),
                    is_barred,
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
    unit = split_unit(table.headings[side])[1]
    machine: int | None = default
    top, title, body = header, None, set(table.rows)
    for row in range(max(0, header - 1), table.rows[-1] + 1):
        cells = list(map(text_of, sheet.rows[row]))
        name, times = cells[side], [cells[at] for at in columns]
        is_known = loose(name) in labels or fold(name) in START_WORDS or name == "*"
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
                after = text_of(sheet.rows[top][at])
                yield Entry(machine, name, after, sheet, row, at, unit, (row, side), (top, at))


def _unlabelled(sheet: Sheet, jobs: Sequence[str], machines: int, findings: Findings) -> Iterator[Entry]:
    findings.note(
        "The changeover table has no names: its rows and columns were taken in the order of the jobs."
    )
    n = len(jobs)
    for row in range(len(sheet.rows)):
        machine = row // n if len(sheet.rows) == n * machines else ALL
        for at in range(n):
            yield Entry(machine, jobs[row % n], jobs[at], sheet, row, at, None, (row, at), (row, at))


def _turned(found: list[Entry], rows: str | None, findings: Findings) -> list[Entry]:
    """The entries of matrices whose `rows` are "from" or "to". If that is unsure and it matters, it asks."""
    if rows == "to":
        return [
            one._replace(before=one.after, after=one.before, before_at=one.after_at, after_at=one.before_at)
            for one in found
        ]
    if rows is None:
        cells = {one[:3]: one.sheet.rows[one.row][one.column] for one in found}
        if any(
            cells.get((machine, after, before)) != cell for (machine, before, after), cell in cells.items()
        ):
            findings.ask(
                found[0].sheet.title,
                "it is unclear whether the rows are the product before or the product after",
                Choice("Take them as before", {"setups_rows": "from"}),
                Choice("Take them as after", {"setups_rows": "to"}),
            )
    return found


def _located(sheet: Sheet, findings: Findings) -> Table:
    # Titles are not noted as left out here: they may name a machine.
    table = locate(sheet, Findings())
    if table.header is None and filled(sheet.rows[0]) == sheet.width and not is_time(sheet.rows[0][0]):
        first_column = {text_of(row[0]) for row in sheet.rows[1:]}
        if first_column.issuperset(map(text_of, sheet.rows[0][1:])):  # Numbered families under any corner.
            table = locate(sheet, findings, sheet.row_numbers[0])
    if table.header is None or sheet.width < 2:
        cause = "a changeover table needs the headings from, to and time, or names along its top and side"
        raise findings.fatal(sheet.title, cause)
    return table


def entries(
    sheet: Sheet, jobs: Sequence[str], machines: Machines, rows: str | None, findings: Findings
) -> list[Entry]:
    """`rows` is what the option says of a matrix's rows."""
    n, m = len(jobs), len(machines.names)
    if (
        sheet.width == n
        and len(sheet.rows) in (n, n * m)
        and all(map(_is_entry, sheet.rows[0]))
        and any(map(is_time, sheet.rows[0]))
    ):
        return _turned(list(_unlabelled(sheet, jobs, m, findings)), rows or "from", findings)
    bare, signs = direction.without_axis_labels(sheet)
    table = locate(sheet, Findings())
    if (pair := direction.pair_columns(table, findings)) is None:
        table = _located(bare, findings)
    if not table.rows:
        findings.note(f"No changeovers: {sheet.title} has only headings.")
        return []
    named = machines.within(sheet.name, sheet.title) if sheet.name else None
    default = ALL if named is None else named
    if pair:
        return list(_long(table, pair, machines, default, findings))
    if table.having("time") and len(table.having("from", "to")) == 1:
        raise findings.fatal(sheet.title, "a list of changeovers needs both a column from and a column to")
    rows = rows or direction.of_rows(table, _key_columns(table, machines)[1], signs)
    return _turned(list(_matrices(table, machines, default, findings)), rows, findings)
