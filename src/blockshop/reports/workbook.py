"""The workbook: a summary, the order, the whole schedule, and a work list for each machine."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter

from blockshop.model.inside import in_unit, timetable_of
from blockshop.model.units import CLOCK
from blockshop.reports import wording
from blockshop.reports.report import Report
from blockshop.reports.style import INK
from blockshop.reports.text import visible

#: A column's heading, its kind ("text", "count", "length" or "moment"), and its cells.
Column = tuple[str, str, Sequence[Any]]
_EVENTS = {
    "Setup start": "setup_start",
    "Setup end": "setup_end",
    "Start": "start",
    "End": "end",
    "Departure": "departure",
}


def write(report: Report, path: Path, suffix: str) -> None:
    # Rows stream through scratch files, so memory does not grow with the schedule. That keeps a file open
    # for each sheet, and macOS allows a process only 256.
    streamed = report.instance.num_machines <= 150
    with TemporaryDirectory() as scratch, path.open("wb") as file:
        book = _Book(xlsxwriter.Workbook(file, {"constant_memory": streamed, "tmpdir": scratch}), report)
        book.summary()
        book.table("Order", _order(report))
        operations = _operations(report)
        book.table("Schedule", operations)
        book.table("Machine time", _machine_time(report))
        m = report.instance.num_machines
        for at, machine in enumerate(report.machines):
            work = [(head, kind, cells[at::m]) for head, kind, cells in operations if head != "Machine"]
            book.table(machine, work)
        try:
            book.file.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # The OSError inside it, such as a full disk.


def _jobs(report: Report) -> list[Column]:
    jobs = report.schedule.sequence
    columns: list[Column] = [("Position", "count", range(1, len(jobs) + 1)), ("Job", "text", jobs)]
    return [*columns, ("Family", "text", report.families)] if report.families else columns


def _order(report: Report) -> list[Column]:
    schedule, columns = report.schedule, _jobs(report)
    columns.append(("Start", "moment", schedule.start[:, 0].tolist()))
    columns.append(("Finish", "moment", schedule.departure[:, -1].tolist()))
    if report.due:
        columns.append(("Due", "moment", report.due))
        columns.append(("Lateness", "length", list(map(schedule.lateness.get, schedule.sequence))))
    return columns


def _operations(report: Report) -> list[Column]:
    instance, table = report.instance, timetable_of(report.schedule)
    columns: list[Column] = [
        (head, kind, [cell for cell in cells for _ in instance.machines])
        for head, kind, cells in _jobs(report)
    ]
    columns.append(("Machine", "text", instance.machines * instance.num_jobs))
    for head, event in _EVENTS.items():
        columns.append((head, "moment", in_unit(instance, getattr(table, event)).ravel().tolist()))
    columns.append(("Blocked for", "length", in_unit(instance, table.departure - table.end).ravel().tolist()))
    return columns


def _machine_time(report: Report) -> list[Column]:
    values = partial(in_unit, report.instance)
    return [
        ("Machine", "text", report.instance.machines),
        *((state.capitalize(), "length", values(ticks).tolist()) for state, ticks in report.split.items()),
    ]


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and copy it into the file unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text, style)


class _Book:
    def __init__(self, file: Any, report: Report) -> None:
        self.file, self.report = file, report
        self.taken = {"history"}  # Excel keeps this name for itself.
        self.heading = {"bold": True, "font_color": "white", "bg_color": INK}
        self.date = file.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self.duration = file.add_format({"num_format": "[h]:mm:ss"})

    def sheet(self, wanted: str) -> Any:
        """A new sheet, under the nearest name that Excel allows."""
        stem = re.sub(r"[\[\]:*?/\\]", "_", wanted).encode("utf-16-le")[:52].decode("utf-16-le", "ignore")
        name = stem = stem.strip("' ") or "Machine"
        copy = 1
        while name.lower() in self.taken:
            copy += 1
            name = f"{stem[:24]} ({copy})"
        self.taken.add(name.lower())
        sheet = self.file.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&L&A&RPage &P of &N")
        return sheet

    def summary(self) -> None:
        report, result, sheet = self.report, self.report.result, self.sheet("Summary")
        label = self.file.add_format({"bold": True, "valign": "top"})
        body = self.file.add_format({"text_wrap": True, "valign": "top", "align": "left"})
        sheet.set_column(0, 0, 14)
        sheet.set_column(1, 1, 110)
        figures = {"Makespan": report.schedule.makespan} | (
            {"Lower bound": result.lower_bound} if result else {}
        )
        rows: Iterable[tuple[str, str | float]] = [
            ("Plan", report.title),
            ("Line", wording.line(report.instance)),
            *((name, report.number(time) if self.clocked else time) for name, time in figures.items()),
            ("Unit", report.instance.unit or "as in the input"),
            *wording.findings(report).items(),
            *(("Input", visible(note)) for note in report.instance.notes),
        ]
        for row, (name, content) in enumerate(rows):
            sheet.write_string(row, 0, name, label)
            if isinstance(content, str):
                _write_text(sheet, row, 1, content, body)
            else:
                sheet.write_number(row, 1, content, body)

    @property
    def clocked(self) -> bool:
        return self.report.instance.unit == CLOCK

    def table(self, name: str, columns: list[Column]) -> None:
        sheet, rows = self.sheet(name), len(columns[0][2])
        for at, (head, kind, cells) in enumerate(columns):
            width = 20 if kind == "moment" and self.report.has_clock else 14
            sheet.set_column(
                at, at, min(60, max(width, *(len(c) + 2 for c in cells))) if kind == "text" else width
            )
            sheet.write_string(0, at, head, self.file.add_format({**self.heading, "align": "left"}))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, rows, len(columns) - 1)
        for row in range(rows):
            for at, (_, kind, cells) in enumerate(columns):
                if cells[row] is not None:
                    self.cell(sheet, row + 1, at, kind, cells[row])

    def cell(self, sheet: Any, row: int, column: int, kind: str, value: Any) -> None:
        date = self.report.date(value) if kind == "moment" else None
        if kind == "text":
            _write_text(sheet, row, column, value)
        elif date and date >= datetime(1900, 3, 1):
            sheet.write_datetime(row, column, date, self.date)
        elif date:  # Excel has no earlier dates,
            sheet.write_string(row, column, str(date))
        elif kind == "count" or not self.clocked:
            sheet.write_number(row, column, value)
        elif value < 0:  # and no negative durations.
            sheet.write_string(row, column, self.report.number(value))
        else:
            sheet.write_number(row, column, value / 86_400, self.duration)
