"""The lines of the summary that say how the tables were read."""

from collections.abc import Sequence

from blockshop.formats.building.line import Line
from blockshop.formats.mapping.data import MEANINGS
from blockshop.formats.mapping.table import Table, columns_of

_PLURALS = {
    "name": "job names",
    "family": "families",
    "release": "release times",
    "due": "due dates",
    "pinned": "pinned jobs",
    "weight": "lateness weights",
    "product": "products",
    "quantity": "quantities",
}


def _read_from(table: Table, at: int) -> str:
    column = table.columns[at]
    what = _PLURALS.get(column.meaning) or MEANINGS["jobs"][column.meaning].lower()
    whose = f" ({column.machine})" if column.machine else ""
    is_top = table.sheet.flipped and column.meaning == "name"
    return f"{what}{whose} from {'the headings' if is_top else table.label(at)}"


def summary(tables: Sequence[Table], line: Line, counts: bool) -> list[str]:
    """`tables` are that of the jobs and those of products. `counts` says that the quantities are used."""
    timed = next(table for table in tables if table.runs)
    is_long, sheet = timed.is_long, timed.sheet
    source = "" if is_long else f", from the {'rows' if sheet.flipped else 'columns'}"
    if timed.header is None:
        source += f" {', '.join(timed.columns[at].letter for at in timed.having('machine'))} (no headings)"
    if timed is not tables[0]:
        source += f"{' of' if source else ', from'} {sheet.short}"
    read, gone = ["jobs numbered from 1"] * (not tables[0].having("name")), []
    for table, at, column in columns_of(tables):
        is_key = table is not tables[0] and column.meaning == ("name" if table.having("name") else "product")
        if column.meaning == "ignore" or (column.meaning == "quantity" and not counts and table is tables[0]):
            gone.append(f"{table.label(at)} ({column.why or 'not a time'})")
        elif (
            not is_key
            and column.meaning not in ("machine", "time", "step", "unit", "note")
            and table.sample(at)
        ):
            read.append(_read_from(table, at))
    if notes := [table.label(at) for table, at, _ in columns_of(tables, "note")]:
        read.append(f"notes from {' and '.join(notes)}")
    lines = [
        f"Machines in line order{source}: {', '.join(' or '.join(stage) for stage in line.stages)}.",
        *(f"Line {name}: {', '.join(own)}." for name, own in line.lines.items()),
        f"Also read: {', '.join(read)}.",
        *[f"Left out: {', '.join(gone)}."] * bool(gone),
    ]
    if is_long:
        names, times = (", ".join(map(timed.label, timed.having(kind))) for kind in ("machine", "time"))
        lines.append(f"A row per job and machine: machines from {names}, times from {times}.")
    return lines
