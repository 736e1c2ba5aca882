"""Rows of cells as the bytes of a workbook or a CSV file."""

import csv
import io
from collections.abc import Mapping
from datetime import date, datetime

from blockshop.formats.formulas import guarded
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.tables.workbooks.workbook import BOARD_SHEET

Rows = list[list[Cell]]
#: The headings of columns whose cells stay text, whatever is typed into them.
_NAMES = ("Job", "Order", "Product", "Family")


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
            if name == BOARD_SHEET:
                page.hide()
            for at, top in enumerate(rows[0]):
                longest = max(len(text_of(row[at])) for row in rows[:200] if at < len(row))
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
