"""The jobs table: names, times and details of the jobs, in any layout."""

from collections.abc import Sequence
from dataclasses import dataclass

from blockshop.formats.doubts import Findings
from blockshop.formats.options import MACHINES_AS_ROWS
from blockshop.formats.tables import long_table
from blockshop.formats.tables.columns import Columns, classify
from blockshop.formats.tables.headings import (
    TOTAL_WORDS,
    corner_roles,
    is_job_like,
    is_machine_like,
    split_unit,
)
from blockshop.formats.tables.sheet import Sheet, loose, text_of
from blockshop.formats.tables.table import Table, locate
from blockshop.formats.tables.values import Values
from blockshop.formats.text import fold
from blockshop.model.errors import InputError
from blockshop.model.limits import check_size

_PLURALS = {"family": "families", "release": "release times", "due": "due dates", "pinned": "pinned jobs"}
_YES = {"x", "yes", "y", "true", "ja", "j", "oui", "si", "sí", "sim", "wahr", "✓", "✔", "pinned"}
_NO = {"", "0", "-", "no", "n", "false", "nein", "non", "não", "falsch"}


@dataclass
class Jobs:
    table: Table
    columns: Columns
    names: list[str]
    machines: list[str]
    times: list[list[complex]]  # [machine][job]
    release: list[complex | None] | None
    due: list[complex | None] | None
    pinned: list[str]

    def describe(self, findings: Findings) -> None:
        table, columns = self.table, self.columns
        kind = "rows" if table.sheet.flipped else "columns"
        named_by = "the headings" if table.sheet.flipped else table.label(columns.names or 0)
        parts = ["jobs numbered from 1" if columns.names is None else f"job names from {named_by}"]
        parts += [f"{_PLURALS[detail]} from {table.label(at)}" for detail, at in columns.details.items()]
        source = "" if table.sheet.parent else f", from the {kind}"
        if table.header is None:
            source += (
                " " + ", ".join(table.label(at).split()[1] for at in columns.machines) + " (no headings)"
            )
        lines = [
            f"Machines in line order{source}: {', '.join(self.machines)}.",
            f"Also read: {', '.join(parts)}.",
        ]
        if columns.left_out:
            gone = ", ".join(
                f"{table.label(at)} ({reason})" for at, reason in sorted(columns.left_out.items())
            )
            lines.append(f"Left out: {gone}.")
        findings.notes[:0] = lines


def _machines_are_rows(table: Table, known: Sequence[str]) -> bool:
    first = table.texts(0)
    if table.header is not None and corner_roles(table.headings[0])[:1] == ["machine"]:
        return not table.having("job")
    if table.roles[0] in ("job", "id", "product") or any(map(is_machine_like, table.headings)):
        return False
    if table.sheet.width > 2 and not table.headings[0] and all(map(is_job_like, table.headings[1:])):
        return True
    if known and {loose(name) for name in known} <= set(map(loose, first)):
        return True
    # P1 and T1 may as well be products and tasks.
    return bool(first) and all(is_machine_like(name) and name[0] not in "pPtT" for name in first)


def _distinct(
    table: Table, places: list[tuple[int, int]], names: list[str], kind: str, findings: Findings
) -> None:
    sheet = table.sheet
    seen: dict[str, tuple[int, int]] = {}
    for place, name in zip(places, names, strict=True):
        if not name:
            findings.problem(sheet.where(*place), f"the {kind} has no name")
        elif name in seen:
            other = sheet.row_label(seen[name][0]) if kind == "job" else sheet.column_label(seen[name][1])
            findings.problem(sheet.where(*place), f"duplicate {kind}: {name!r:.60} is also in {other}")
        else:
            seen[name] = place


def _pinned(table: Table, column: int, names: list[str], findings: Findings) -> list[str]:
    """Jobs with a position go first by position; marked jobs follow them in the table's order."""
    marks = [(at, text.lower()) for at, text in enumerate(table.texts(column)) if text.lower() not in _NO]
    if all(mark == "1" for _, mark in marks):
        return [names[at] for at, _ in marks]
    positions: dict[int, int] = {}
    for at, mark in marks:
        place = table.sheet.where(table.rows[at], column, table.headings[column])
        if (digits := mark.removesuffix(".0").removesuffix(",0")).isdecimal() and len(digits) < 10:
            if (first := positions.setdefault(int(digits), at)) != at:
                findings.problem(place, f"job {names[first]!r} is pinned to position {digits} too")
        elif mark not in _YES:
            findings.problem(place, f"{mark!r:.40} is not a position such as 1, 2, 3")
    return [names[at] for _, at in sorted(positions.items())] + [
        names[at] for at, mark in marks if mark in _YES
    ]


def _wide(table: Table, values: Values, known: Sequence[str]) -> tuple[Table, Columns]:
    options, findings = values.options, values.findings
    if options.layout == MACHINES_AS_ROWS or (options.layout is None and _machines_are_rows(table, known)):
        top = [] if table.header is None else [table.header]
        flipped = table.sheet.take(top + table.rows).transposed()
        named = (
            any(isinstance(cell, str) and cell[:1].isalpha() for cell in flipped.rows[0])
            or flipped.rows[0][0] == ""
        )
        table = Table(flipped, 0 if named else None, list(range(named, len(flipped.rows))))
        if named and top:
            table.roles[0] = "job"
    if (
        table.sheet.flipped
        and len(table.rows) > 1
        and any(fold(text_of(cell)) in TOTAL_WORDS for cell in table.sheet.rows[table.rows[-1]][:1])
    ):
        findings.note(f"Left out: the totals in {table.sheet.row_label(table.rows.pop())}.")
    if not table.rows:
        raise findings.fatal(table.sheet.title, "there are no jobs under the headings")
    return table, classify(table, options, known, findings)


def read_jobs(sheet: Sheet, values: Values, known: Sequence[str]) -> Jobs:
    """`known` are the machines that the machines sheet lists."""
    options, findings = values.options, values.findings
    table = locate(sheet, findings, options.header)
    if (table.having("from") and table.having("to")) or corner_roles(table.headings[0]) == ["from", "to"]:
        raise findings.fatal(
            sheet.title, "this is a changeover table; give the jobs table, and this one with --setups"
        )
    if keys := long_table.key_columns(table, options, findings):
        table, columns = long_table.widen(table, keys, options, known, findings)
    else:
        table, columns = _wide(table, values, known)
    sheet, rows, headings = table.sheet, table.rows, table.headings
    if not columns.machines:
        seen = ", ".join(map(table.label, range(min(sheet.width, 12))))
        raise findings.fatal(
            sheet.title, f"no column holds times (found {seen}); see --machines, --header and --delimiter"
        )
    try:
        check_size(len(rows), len(columns.machines))
    except InputError as error:
        raise findings.fatal(sheet.title, str(error)) from None

    names = [str(at + 1) for at in range(len(rows))]
    if columns.names is not None:
        names = table.texts(columns.names)
        _distinct(table, [(row, columns.names) for row in rows], names, "job", findings)
    machines = [
        headings[at] if headings[at] in known else split_unit(headings[at])[0] or f"M{number}"
        for number, at in enumerate(columns.machines, 1)
    ]
    _distinct(table, [(table.header or 0, at) for at in columns.machines], machines, "machine", findings)
    times = [values.column(sheet, rows, at, headings[at]) for at in columns.machines]
    release, due = (
        None
        if (at := columns.details.get(key)) is None
        else values.instants(sheet, rows, at, headings[at], key == "due")
        for key in ("release", "due")
    )
    pinned = _pinned(table, columns.details["pinned"], names, findings) if "pinned" in columns.details else []
    return Jobs(table, columns, names, machines, times, release, due, pinned)
