"""A table for the terminal, and as CSV, Markdown and LaTeX. In each, a name stays text."""

import csv
import io
import re
import textwrap
from collections.abc import Iterable
from itertools import chain, groupby, repeat, zip_longest

from blockshop.formats.formulas import guarded
from blockshop.reports.text import visible
from blockshop.study.latex import latex_text
from blockshop.study.tables import Cell, Column, Table

#: In digits of small type: the text width of the class `article`, and the space between two columns.
_LATEX_WIDTH, _LATEX_GAP = 76, 3


def _lines(heading: str) -> list[str]:
    return textwrap.wrap(heading, 9, break_long_words=False)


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
    headings = [_lines(_heading(column)) for column in table.columns]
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
    """Plain LaTeX, which needs no package. A table that is too wide for a page is continued in others."""
    shown = _shown(table)
    captions = chain([f"{table.title}. {table.note}"], repeat(f"{table.title}, continued."))
    return "\n".join(
        _latex_table(caption, [table.columns[at] for at in part], [[row[at] for at in part] for row in shown])
        for caption, part in zip(captions, _page_wide(table.columns, shown), strict=False)
    )


def _page_wide(columns: list[Column], rows: list[list[str]]) -> list[list[int]]:
    """The columns' indices in parts. Each repeats those that name a row, and keeps a method's together."""
    titles = [column.title for column in columns]
    grouped = [at for at, column in enumerate(columns) if column.method]
    keys = list(range(grouped[0] if grouped else titles.index("method") + 1 if "method" in titles else 1))

    def width(part: list[int]) -> int:
        total = 0
        for method, group in groupby(part, lambda at: columns[at].method):
            cells = [[*_lines(titles[at]), *(row[at] for row in rows)] for at in group]
            total += max(len(method) + _LATEX_GAP, sum(max(map(len, texts)) + _LATEX_GAP for texts in cells))
        return total

    parts = [keys]
    for _, group in groupby(range(len(keys), len(columns)), lambda at: columns[at].method or at):
        block = list(group)
        if parts[-1] != keys and width(parts[-1] + block) > _LATEX_WIDTH:
            parts.append(keys)
        parts[-1] = parts[-1] + block
    return parts


def _latex_table(caption: str, columns: list[Column], rows: list[list[str]]) -> str:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    def heading(column: Column) -> str:
        lines = r"\\".join(map(latex_text, _lines(column.title)))
        return rf"\shortstack[{'r' if column.style else 'l'}]{{{lines}}}" if r"\\" in lines else lines

    groups = [
        rf"\multicolumn{{{len(list(group))}}}{{c}}{{{latex_text(method)}}}"
        for method, group in groupby(column.method for column in columns)
    ]
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering\small",
            rf"\caption{{{latex_text(caption)}}}",
            rf"\begin{{tabular}}{{{''.join('r' if column.style else 'l' for column in columns)}}}",
            r"\hline",
            *([line(groups)] if len(groups) > 1 else []),
            line(map(heading, columns)),
            r"\hline",
            *(line(map(latex_text, row)) for row in rows),
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )
