"""The machines sheet and the settings sheet."""

from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any

from blockshop.formats.doubts import Findings
from blockshop.formats.tables import cells
from blockshop.formats.tables.headings import NO_WORDS, UNITS, YES_WORDS, role, vocabulary, words_of
from blockshop.formats.tables.measures import measure
from blockshop.formats.tables.old_machines import Machines
from blockshop.formats.tables.sheet import Cell, Sheet, quoted, text_of
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.unmodelled import topic
from blockshop.formats.tables.values import Values
from blockshop.formats.text import fold
from blockshop.formats.versions import check_version
from blockshop.model.errors import InputError, suggestion
from blockshop.model.line_details import buffer_sizes
from blockshop.model.objective import Objective
from blockshop.model.units import unit_name

_SETTINGS = {
    word: key
    for key, words in {
        "start": "start startdate starttime planstart beginn debut inicio",
        "unit": "unit units timeunit einheit zeiteinheit unite unidad unidade",
        "name": "name title planname titel",
        "buffers": "buffers buffer puffer",
        "objective": "objective goal minimise minimize ziel objectif objetivo",
        "unbroken": "unbroken",
        "pinned": "pinned",
        "initial": "initial initialproduct",
        "rounded_to": "roundedto",
        "version": "version formatversion",
    }.items()
    for word in words.split()
}
_PARALLEL = vocabulary("count parallel number quantity qty units efficiency oee anzahl")


def is_settings(sheet: Sheet) -> bool:
    keys = [_SETTINGS.get(fold(text_of(row[0]))) for row in sheet.rows[:20]]
    across = [_SETTINGS.get(fold(text_of(cell))) for row in sheet.rows[:1] for cell in row]
    return len(sheet.rows) < 20 and (
        bool({"start", "unit", "version", "objective"} & set(keys)) or (bool(across) and all(across))
    )


def _start(sheet: Sheet, cell: Cell, values: Values) -> datetime:
    if (when := values.moment(sheet, cell)) is None or when.year <= 1900:
        raise ValueError("is not a date and time such as 2027-01-04 06:00")
    return when


def read_settings(sheet: Sheet, values: Values) -> dict[str, Any]:
    if sheet.width > 1 and all(fold(text_of(cell)) in _SETTINGS for cell in sheet.rows[0]):
        sheet = sheet.transposed()
    found: dict[str, Any] = {}
    for row, (label, cell, *_) in enumerate(sheet.rows if sheet.width > 1 else ()):
        key = _SETTINGS.get(fold(text_of(label)))
        if key is None and cell != "" and role(text_of(cell)) != "time":
            if hint := suggestion(
                text_of(label), ("start", "unit", "buffers", "pinned", "initial", "objective")
            ):
                values.findings.problem(sheet.where(row, 0), f"unknown setting {text_of(label)!r:.40}{hint}")
            else:
                values.findings.note(f"Left out: the setting {text_of(label)!r:.40}.")
        if key is None or cell == "":
            continue
        try:
            if key == "version":
                check_version(text_of(cell))
            elif key == "start" and key in found and (seconds := cells.clock_seconds(cell)) is not None:
                found[key] = datetime.combine(found[key], time(*divmod(int(seconds) // 60, 60)))
            elif key in found:
                raise InputError(f"{key} is set twice")
            elif key == "start":
                found[key] = _start(sheet, cell, values)
            elif key == "unit":
                found[key] = UNITS.get(text_of(cell).lower()) or unit_name(cell)
            elif key == "objective":
                found[key] = str(Objective.parse(text_of(cell)))
            else:
                found[key] = cell if key == "rounded_to" else text_of(cell)
        except InputError as error:
            if key == "version":
                raise values.findings.fatal(sheet.where(row, 1), str(error)) from None
            values.findings.problem(sheet.where(row, 1), str(error))
        except ValueError as error:
            values.findings.problem(sheet.where(row, 1), f"{text_of(cell)!r:.40} {error}")
    return found


@dataclass
class Line:
    """What the machines sheet says, by the machine's place in the line."""

    buffers: dict[int, float] = field(default_factory=dict)
    available: dict[int, complex] = field(default_factory=dict)
    initial: dict[int, str] = field(default_factory=dict)
    initial_place: dict[int, str] = field(default_factory=dict)
    unbroken: list[str] = field(default_factory=list)


def _names(table: Table) -> int:
    return next(iter(table.having("machine", "id")), 0)


def machine_names(table: Table) -> list[str]:
    """In line order: that of a column of positions, or else of the rows."""
    names = table.texts(_names(table))
    for steps in map(table.texts, table.having("step")):
        if all(step.isdecimal() and len(step) < 10 for step in steps):
            return [name for _, name in sorted(zip(map(int, steps), names, strict=True))]
    return names


def _check_unused(table: Table, column: int, findings: Findings) -> None:
    heading = table.headings[column]
    if hint := suggestion(
        heading, ("Buffer after", "Buffer", "Available from", "Initial product", "Unbroken")
    ):
        findings.problem(table.place(column), f"unknown heading{hint}")
    findings.note(f"Left out of the sheet {table.sheet.name!r}: {table.label(column)}.")
    said = measure(heading)
    is_binding = (
        said.is_setup or said.is_speed or said.is_explicit or not _PARALLEL.isdisjoint(words_of(heading))
    )
    if (is_binding or topic(heading)) and any(
        cells.is_time(text) and text not in "01" for text in table.texts(column)
    ):
        findings.warn(
            f"{table.label(column)} on the sheet {table.sheet.name!r} was left out: each machine is one, "
            "and takes just the times that are given for the jobs."
        )


def read_line(table: Table, machines: Machines, values: Values) -> Line:
    sheet, findings, line = table.sheet, values.findings, Line()
    column = _names(table)
    rows: dict[int, int] = {}
    narrowed = values.options.machines is not None or values.options.ignore is not None
    for row, name in zip(table.rows, table.texts(column), strict=True):
        machine = machines.find(name)
        if machine is None and narrowed:
            findings.note(
                f"Left out: {name!r} on the sheet {sheet.name!r}, which is not a machine of this line."
            )
        elif machine is None:
            hint = suggestion(name, machines.names) or f"; the jobs have times for {quoted(machines.names)}"
            findings.problem(sheet.where(row, column), f"unknown machine {name!r:.60}{hint}")
        elif rows.setdefault(machine, row) != row:
            findings.problem(
                sheet.where(row, column),
                f"duplicate machine: {name!r} is also in {sheet.row_label(rows[machine])}",
            )
    roles = {
        "buffers": ("buffer",),
        "available": ("available", "release"),
        "initial": ("initial", "family", "product"),
        "unbroken": ("unbroken",),
    }
    at = {key: found[0] for key, wanted in roles.items() if (found := table.having(*wanted))}
    for other in sorted(set(range(sheet.width)) - {column, *at.values(), *table.having("step")}):
        _check_unused(table, other, findings)
    if "available" in at:
        times = values.instants(sheet, list(rows.values()), at["available"], table.headings[at["available"]])
        line.available = {machine: time for machine, time in zip(rows, times, strict=True) if time}
    for machine, row in rows.items():
        if "initial" in at and (product := text_of(sheet.rows[row][at["initial"]])) not in ("", "-"):
            line.initial[machine], line.initial_place[machine] = product, sheet.where(row, at["initial"])
        if "unbroken" in at and (mark := text_of(sheet.rows[row][at["unbroken"]]).lower()) not in NO_WORDS:
            line.unbroken.append(machines.names[machine])
            if mark not in (*YES_WORDS, "1", "unbroken"):
                findings.problem(sheet.where(row, at["unbroken"]), f"{mark!r:.40} is neither yes nor no")
        if "buffers" in at and (size := text_of(sheet.rows[row][at["buffers"]])).lower() not in (
            "",
            "-",
            "none",
            "no",
        ):
            try:
                (line.buffers[machine],) = buffer_sizes([size.removesuffix(".0").removesuffix(",0")], 2)
            except InputError:
                cause = f"{size!r:.40} is not a buffer size; give 0, a whole number of places, or unlimited"
                findings.problem(sheet.where(row, at["buffers"], table.headings[at["buffers"]]), cause)
    return line
