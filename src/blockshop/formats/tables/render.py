"""An instance as rows of cells, and rows as the bytes of a workbook or a CSV file."""

import csv
import io
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from math import inf

import numpy as np

from blockshop.formats.formulas import guarded
from blockshop.formats.tables.calendars.render import closed_rows, date_cell, shifts_rows
from blockshop.formats.tables.headings import START_WORDS, role
from blockshop.formats.tables.sheet import Cell, loose, text_of
from blockshop.formats.versions import version_of
from blockshop.model.errors import InputError
from blockshop.model.inside import shown
from blockshop.model.instance import Instance
from blockshop.model.units import CLOCK

Rows = list[list[Cell]]
#: Within what a sheet holds, and what can be read back.
_MAX_SETUP_ROWS, _MAX_SETUP_CELLS = 1_000_000, 4_000_000
#: The headings of columns whose cells stay text, whatever is typed into them.
_NAMES = ("Job", "Order", "Product", "Family")


def jobs_rows(instance: Instance, alone: bool = False) -> Rows:
    """The jobs table. If it stands `alone`, without a settings sheet, it shows the unit itself."""
    is_clock = alone and instance.unit == CLOCK
    unit = f" ({instance.unit})" if alone and instance.unit and not is_clock else ""

    def times(values: list[float | None]) -> list[Cell]:
        return ["" if time is None else shown(instance, time) if is_clock else time for time in values]

    columns: list[list[Cell]] = [["Job", *instance.jobs]]
    if instance.families:
        columns.append(["Family", *instance.families])
    if instance.release.any():
        columns.append([f"Release{unit}", *times(instance.release.tolist())])
    if instance.due:
        columns.append([f"Due{unit}", *times(list(instance.due))])
    if instance.weights:
        columns.append(["Lateness weight", *instance.weights])
    if instance.pinned:
        position: dict[str, Cell] = {job: at for at, job in enumerate(instance.pinned, 1)}
        columns.append(["Pinned", *(position.get(job, "") for job in instance.jobs)])
    for machine, column in zip(instance.machines, instance.processing.T.tolist(), strict=True):
        columns.append([machine + unit, *times(column)])
    return [list(row) for row in zip(*columns, strict=True)]


def forbidden_on(instance: Instance) -> dict[tuple[str, str], set[str]]:
    """The machines on which each changeover is forbidden."""
    found: dict[tuple[str, str], set[str]] = {}
    for before, after, *machine in instance.forbidden:
        found.setdefault((before, after), set()).update(machine or instance.machines)
    return found


def _setup_rows(instance: Instance) -> Iterator[list[Cell]]:
    names, setups, first = instance.family_names or instance.jobs, instance.setups, instance.first_setups
    forbidden = forbidden_on(instance)
    if forbidden and setups is None:
        setups = np.broadcast_to(0, (instance.num_machines, len(names), len(names)))
    taken = set(map(loose, names))
    start = next((word for word in START_WORDS if word not in taken), "(start)")
    shared = all(tables is None or (tables == tables[0]).all() for tables in (setups, first))
    shared = shared and all(len(machines) == instance.num_machines for machines in forbidden.values())
    count = 1 if shared else instance.num_machines
    # A machine named like a heading cannot head a column.
    stacked = not shared and any(map(role, instance.machines))
    size = len(names) ** 2 if setups is not None else 0
    if size * (count if stacked else 1) > _MAX_SETUP_ROWS or size * (count + 2) > _MAX_SETUP_CELLS:
        raise InputError(
            f"setups of {len(names):,} x {len(names):,} are too many for a workbook; write .json"
        )
    blocks = [] if first is None else [(start, first[:count].T)]
    if setups is not None:
        blocks += [(name, setups[:count, at].T) for at, name in enumerate(names)]
    yield (
        ["Machine", "From", "To", "Time"]
        if stacked
        else ["From", "To", *(["Time"] if shared else instance.machines)]
    )
    for before, block in blocks:
        for after, times in zip(names, block.tolist(), strict=True):
            if machines := forbidden.get((before, after)):
                # A forbidden changeover keeps its time, for an order that breaks the rule.
                mark = "forbidden" if before == after else "X"  # An X may only cross out the diagonal.
                times = [
                    f"{mark} {time or ''}".strip() if machine in machines else time
                    for machine, time in zip(instance.machines, times, strict=False)
                ]
            if stacked:
                yield from (
                    [machine, before, after, time]
                    for machine, time in zip(instance.machines, times, strict=True)
                )
            else:
                yield [before, after, *times]


def machines_rows(instance: Instance) -> Rows:
    buffers: list[Cell] = ["unlimited" if size == inf else size for size in instance.buffers]
    products = [name or "" for name in instance.initial]
    rows = zip(instance.machines, [*buffers, ""], instance.available.tolist(), products, strict=True)
    table: Rows = [["Machine", "Buffer after", "Available from", "Initial product"], *map(list, rows)]
    if instance.unbroken:
        table[0].append("Unbroken")
        for row in table[1:]:
            row.append("yes" if row[0] in instance.unbroken else "no")
    return table


def sheets_of(instance: Instance) -> dict[str, Rows]:
    settings: Rows = [
        ["Setting", "Value"],
        ["Name", instance.name],
        ["Start", date_cell(instance.start) if instance.start else ""],
        ["Unit", instance.unit or ""],
    ]
    if instance.objective:
        settings.append(["Objective", instance.objective])
    if instance.rounding:
        settings.append(["Rounded to", instance.rounding])
    sheets = {"Jobs": jobs_rows(instance)}
    if instance.setups is not None or instance.first_setups is not None or instance.forbidden:
        sheets["Setups"] = list(_setup_rows(instance))
    sheets["Machines"] = machines_rows(instance)
    if instance.shifts:
        sheets["Shifts"] = shifts_rows(instance)
    if instance.closed:
        sheets["Closed"] = closed_rows(instance)
    return sheets | {"Settings": [*settings, ["Format version", version_of(instance)]]}


def workbook_bytes(sheets: Mapping[str, Rows], tips: Mapping[str, str] | None = None) -> bytes:
    """`tips` show when a cell with that text is selected."""
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # The same plan gives the same bytes.
        heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E79"})
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        as_typed = book.add_format({"num_format": "@"})  # Or the spreadsheet turns an order 007 into 7.
        prose = book.add_format({"text_wrap": True, "valign": "top"})
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            page.freeze_panes(1, 0)
            for at, top in enumerate(rows[0]):
                longest = max(len(text_of(row[at])) for row in rows[:200])
                style = prose if name == "Help" else as_typed if top in _NAMES else None
                page.set_column(at, at, min(max(longest + 3, 11), 100), style)
            for number, row in enumerate(rows):
                for at, cell in enumerate(row):
                    if isinstance(cell, date):
                        page.write_datetime(number, at, cell, dated if isinstance(cell, datetime) else day)
                    elif not isinstance(cell, str):
                        page.write_number(number, at, cell)
                    elif cell:
                        page.write_string(number, at, cell, None if number else heading)
                        if tips and not number and cell in tips:
                            page.data_validation(
                                0, at, 0, at, {"validate": "any", "input_message": tips[cell]}
                            )
    return output.getvalue()


def csv_bytes(rows: Rows) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(
        [guarded(cell) if isinstance(cell, str) else text_of(cell) for cell in row] for row in rows
    )
    text = output.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8.
