"""Text tables, with whatever separates their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from blockshop.formats.formulas import unguarded
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.sheet import Sheet
from blockshop.model.errors import Doubt, InputError, Place


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    if separator == "  ":
        return (re.split(r"\s{2,}", line.strip()) for line in text.split("\n"))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(text: str) -> str:
    """The separator that lays bare the most numbers. Of equals the rarer wins, as 1,5 may be one number."""

    def score(separator: str) -> tuple[int, int]:
        rows = [[cell.strip() for cell in row] for row in islice(_rows(text[:100_000], separator), 60)]
        rows = [row[: len(row) - (row[-1] == "")] if separator == " " else row for row in rows if any(row)]
        split = [row for row in rows if len(row) > 1]
        widths = Counter(map(len, split))
        if not split or (
            separator[0] == " " and max(widths.values()) < max(len(rows) - 2, len(rows) / 2 + 0.1)
        ):
            return 0, 0
        return sum(is_time(cell) for row in split for cell in row), len(split)

    best = max(("\t", ";", "|", ","), key=score)
    spaces = max(("  ", " "), key=lambda separator: score(separator)[1:] + score(separator)[:1])
    if score("  ")[1] >= score(" ")[1] > 0:
        spaces = "  "
    return spaces if score(spaces)[0] > score(best)[0] and score(spaces)[1] >= score(best)[1] else best


def _unguarded(cell: str) -> str:
    return cell[2:-1] if cell.startswith('="') and re.fullmatch(r'="\w+"', cell) else unguarded(cell)


def parse(text: str, source: str, separator: str | None) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    rows: list[list[str]] = []
    try:
        try:
            rows.extend(_rows(text, separator, strict=True))
        except csv.Error as error:
            if "expected after" not in str(error) or text.count('"') % 2:
                raise
            rows = list(_rows(text, separator))  # Spaces after a closing quote do no harm.
    except csv.Error:
        cause = "a quotation mark is never closed, or a cell is too long"
        raise InputError.of(Doubt(cause, Place(row=len(rows) + 1))) from None
    if "'" in text or '="' in text:
        rows = [list(map(_unguarded, row)) for row in rows]
    for row in rows:
        # A comment is cut at its commas like any other line.
        if (
            row
            and row[0].startswith("# ")
            and not any(is_time(cell.strip()) for cell in row[1:])
            and row[0][2:].count(" ")
        ):
            row.clear()
    sheet = Sheet.of(source, "", rows)
    sheet.point_is_decimal = separator == ","
    return sheet
