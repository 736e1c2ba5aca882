"""The entries of a changeover table, whatever its layout: a list, or a matrix with or without names."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blockshop.formats.doubts import Findings
from blockshop.formats.mapping.data import LIST
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.machine_names import ALL, Machines
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.words import START_WORDS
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


def _named(table: Table, machines: Machines, findings: Findings) -> Iterator[Entry]:
    sheet, is_list, owner = table.sheet, table.map.layout == LIST, table.first("machine")
    before, after, is_barred = table.having("from")[0], table.first("to") or 0, table.map.role == "forbidden"
    times = [after] if is_barred else table.having("time")
    own = {at: machines.several(name, table.place(at)) for at in times if (name := table.columns[at].machine)}
    whose = machines.several(table.map.machine, sheet.place(table.header, before))
    for row in table.rows:
        # In a matrix, a blank cell goes on with the machine above it.
        if owner is not None and ((name := table.sheet.texts(owner)[row]) or is_list):
            whose = machines.several(name, sheet.place(row, owner))
        first = table.sheet.texts(before)[row]
        if is_list and len(times) == 1 and sheet.rows[row][times[0]] == "" and fold(first) in START_WORDS:
            findings.problem(sheet.place(row, times[0]), "the time is blank; write 0 for none")
        for at in times:
            top = (row, after) if is_list else (table.header or 0, at)
            second, unit = table.sheet.texts(top[1])[top[0]], table.columns[at].unit.time
            for machine in own.get(at, whose):
                yield Entry(machine, first, second, sheet, row, at, unit, (row, before), top, is_barred)


def _unnamed(table: Table, jobs: Sequence[str], machines: int, findings: Findings) -> Iterator[Entry]:
    sheet, n = table.sheet, len(jobs)
    if sheet.width != n or len(sheet.rows) not in (n, n * machines):
        cause = "a changeover table needs the headings from, to and time, or names along its top and side"
        raise findings.fatal(sheet.place(), cause)
    findings.note(
        "The changeover table has no names: its rows and columns were taken in the order of the jobs."
    )
    for row, at in ((row, at) for row in range(len(sheet.rows)) for at in range(n)):
        machine = row // n if len(sheet.rows) == n * machines else ALL
        yield Entry(machine, jobs[row % n], jobs[at], sheet, row, at, None, (row, at), (row, at))


def entries(table: Table, jobs: Sequence[str], machines: Machines, findings: Findings) -> list[Entry]:
    if not table.rows:
        findings.note(f"No changeovers: {table.sheet.place()} has only headings.")
        return []
    has_names = table.having("from")
    found = (
        _named(table, machines, findings)
        if has_names
        else _unnamed(table, jobs, len(machines.names), findings)
    )
    if table.map.direction != "to":
        return list(found)
    return [
        one._replace(before=one.after, after=one.before, before_at=one.after_at, after_at=one.before_at)
        for one in found
    ]
