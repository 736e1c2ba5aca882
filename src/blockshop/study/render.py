"""A table for the terminal, and as CSV, Markdown and LaTeX. In each, a name stays text."""

import csv
import io
import re
import textwrap
from itertools import groupby, zip_longest

from blockshop.formats.formulas import guarded
from blockshop.reports.text import visible
from blockshop.study.latex import latex_text
from blockshop.study.tables import Cell, Column, Table


def _heading(column: Column) -> str:
    return f"{column.method} {column.title}".strip()


def _shown(table: Table) -> list[list[str]]:
    """The rows as a reader sees them."""

    def text(cell: Cell, column: Column) -> str:
        if cell is None:
            return "-"
        return visible(cell) if isinstance(cell, str) else format(cell, column.style)

    return [[text(*pair) for pair in zip(row, table.columns, strict=True)] for row in table.rows]


def as_text(table: Table, width: int) -> str:
    """Headings take several lines, which keeps a summary within 80 columns."""
    headings = [textwrap.wrap(_heading(column), 9, break_long_words=False) for column in table.columns]
    rows = [*map(list, zip_longest(*headings, fillvalue="")), *_shown(table)]
    columns = [
        [(str.rjust if column.style else str.ljust)(cell, max(map(len, cells))) for cell in cells]
        for column, cells in zip(table.columns, zip(*rows, strict=True), strict=True)
    ]
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return "\n".join([textwrap.fill(f"{table.title}. {table.note}", width), "", *lines, ""])


def as_csv(table: Table) -> str:
    """The note is a last column, so that the file stays one rectangle and still states its conditions."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*map(_heading, table.columns), "conditions"])
    for at, row in enumerate(table.rows):
        cells = [guarded(visible(cell)) if isinstance(cell, str) else cell for cell in row]
        writer.writerow([*cells, "" if at else table.note])
    # Excel takes a file without the mark for the local code page.
    return ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue()


def as_markdown(table: Table) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", cell) for cell in cells) + " |"

    rule = "|" + "|".join("---:" if column.style else "---" for column in table.columns) + "|"
    lines = [line([_heading(column) for column in table.columns]), rule, *map(line, _shown(table))]
    return "\n".join([f"**{table.title}.** {table.note}", "", *lines, ""])


def as_latex(table: Table) -> str:
    """Plain LaTeX, which needs no package."""

    def line(cells: list[str]) -> str:
        return " & ".join(latex_text(cell) for cell in cells) + r" \\"

    groups = [
        rf"\multicolumn{{{len(list(columns))}}}{{c}}{{{latex_text(method)}}}"
        for method, columns in groupby(column.method for column in table.columns)
    ]
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering\small",
            rf"\caption{{{latex_text(f'{table.title}. {table.note}')}}}",
            rf"\begin{{tabular}}{{{''.join('r' if column.style else 'l' for column in table.columns)}}}",
            r"\hline",
            *([" & ".join(groups) + r" \\"] if len(groups) > 1 else []),
            line([column.title for column in table.columns]),
            r"\hline",
            *map(line, _shown(table)),
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )
