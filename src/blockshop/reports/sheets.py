"""Writes tables and findings as the sheets of a workbook."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter

from blockshop.model.units import CLOCK
from blockshop.reports import rules, wording
from blockshop.reports.lists import Column
from blockshop.reports.report import Report
from blockshop.reports.style import FORBIDDEN, INK
from blockshop.reports.text import is_endless, shorten, visible


@contextmanager
def new_book(path: Path, report: Report) -> Iterator["Book"]:
    # Rows stream through scratch files, so memory does not grow with the schedule. That keeps a file open
    # for each sheet, and macOS allows a process only 256.
    streamed = report.instance.num_machines <= 150
    # The archive is made in memory, as one that a full disk left open would complain when Python exits.
    file = BytesIO()
    with TemporaryDirectory() as scratch:
        book = Book(xlsxwriter.Workbook(file, {"constant_memory": streamed, "tmpdir": scratch}), report)
        yield book
        try:
            book.file.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # The OSError inside it, such as a full disk.
    path.write_bytes(file.getvalue())


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and copy it into the file unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text, style)


class Book:
    def __init__(self, file: Any, report: Report) -> None:
        self.file, self.report = file, report
        self.taken = {"history"}  # Excel keeps this name for itself.
        self.heading = {"bold": True, "font_color": "white", "bg_color": INK}
        self.date = file.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self.day = file.add_format({"num_format": "yyyy-mm-dd"})
        self.share = file.add_format({"num_format": "0%"})
        self.fraction = file.add_format({"num_format": "0.000"})
        self.duration = file.add_format({"num_format": "[h]:mm:ss"})

    def sheet(self, wanted: str, title: str = "") -> Any:
        """A new sheet, under the nearest name that Excel allows. In print it has the title at its top."""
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
        sheet.set_header(f"&L{shorten(title, 100).replace('&', '&&') or '&A'}&RPage &P of &N")
        return sheet

    def summary(self, findings: Iterable[tuple[str, str | float]]) -> None:
        """The first sheet: what the plan is, the findings by topic, and how the input was read."""
        report, sheet = self.report, self.sheet("Summary")
        label = self.file.add_format({"bold": True, "valign": "top"})
        plain = {"text_wrap": True, "valign": "top", "align": "left"}
        body, alert = map(self.file.add_format, (plain, {**plain, "bold": True, "font_color": FORBIDDEN}))
        cut = self.file.add_format({**plain, "num_format": "0.000"})
        sheet.set_column(0, 0, 20)
        sheet.set_column(1, 1, 110)
        rows = [
            ("Plan", report.title),
            ("Line", wording.line(report.instance)),
            *findings,
            *rules.rules(report.instance, report.date(report.schedule.makespan)),
            *(("Input", visible(note)) for note in report.instance.notes),
        ]
        for row, (name, content) in enumerate(rows):
            sheet.write_string(row, 0, name, label)
            if isinstance(content, str):
                _write_text(
                    sheet, row, 1, content, alert if name in ("Forbidden", "Warning", "Note") else body
                )
            else:
                sheet.write_number(row, 1, content, cut if is_endless(content) else body)

    @property
    def clocked(self) -> bool:
        return self.report.instance.unit == CLOCK

    def table(self, name: str, columns: list[Column], title: str = "") -> None:
        sheet, rows = self.sheet(name, title), len(columns[0].cells)
        for at, (head, kind, cells) in enumerate(columns):
            width = 20 if kind == "moment" and self.report.has_clock else 14
            texts = [head, *filter(None, cells)] if kind == "text" else [head]
            sheet.set_column(at, at, min(60, max(width, *(len(text) + 2 for text in texts))))
            _write_text(sheet, 0, at, head, self.file.add_format({**self.heading, "align": "left"}))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, rows, len(columns) - 1)
        for row in range(rows):
            for at, (_, kind, cells) in enumerate(columns):
                if cells[row] is not None:
                    self.cell(sheet, row + 1, at, kind, cells[row])

    def cell(self, sheet: Any, row: int, column: int, kind: str, value: Any) -> None:
        if kind == "moment" and not isinstance(value, date):
            value = self.report.date(value) or value
        if kind == "text":
            _write_text(sheet, row, column, value)
        elif isinstance(value, date) and value.toordinal() >= date(1900, 3, 1).toordinal():
            sheet.write_datetime(row, column, value, self.date if isinstance(value, datetime) else self.day)
        elif isinstance(value, date):  # Excel has no earlier dates,
            sheet.write_string(row, column, str(value))
        elif kind == "share":
            sheet.write_number(row, column, value, self.share)
        elif kind == "count" or not self.clocked:
            sheet.write_number(row, column, value, self.fraction if is_endless(value) else None)
        elif value < 0:  # and no negative durations.
            sheet.write_string(row, column, self.report.number(value))
        else:
            sheet.write_number(row, column, value / 86_400, self.duration)
