"""What a column's cells look like, whatever its heading says."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise
from math import isclose

from blockshop.formats.building.dates import compact_date
from blockshop.formats.guessing.topics import has
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Broken, Cell, text_of
from blockshop.formats.tables.words import BLANKS
from blockshop.model.units import SECONDS_IN

# Job numbers mostly stand first, so less is enough to doubt the first column.
_OUT_OF_SCALE, _FIRST_OUT_OF_SCALE = 30, 4
#: In fewer rows, any pattern may be chance.
_FEWEST_ROWS = 3
_MOST_LINES = 9  # The parts of an order are often numbered 10, 20, 30.
#: A spreadsheet's numbers for the first days of 2020 and 2050.
_FIRST_DAY, _LAST_DAY = 43_831, 54_789


def share_of(table: Table, column: int, test: Callable[[Cell], object] = cells.is_time) -> float:
    sample = table.sample(column)
    sample = [cell for cell in sample if not isinstance(cell, Broken) and cell not in BLANKS] or sample
    return sum(map(bool, map(test, sample))) / len(sample) if sample else 0


def date_in(cell: Cell) -> datetime | None:
    """Of two readings, the later."""
    found = [compact_date(cell)]
    for order in () if cells.is_time(cell) else ("dmy", "mdy"):
        with suppress(ValueError):
            found.append(cells.moment(cell, order))
    return max((when.replace(tzinfo=None) for when in found if when), default=None)


def are_dates(table: Table, column: int) -> bool:
    return 2 * sum(map(bool, map(date_in, sample := table.sample(column)[:20]))) > len(sample)


def are_per_cents(table: Table, column: int) -> bool:
    shares = sizes(table, column) if has(table.headings[column], "share") else []
    if shares and 0 < min(shares) < 1 >= max(shares):  # A workbook holds 85% as 0.85.
        return True
    if "%" in table.headings[column]:
        return share_of(table, column, lambda cell: text_of(cell)[:1].isdecimal()) > 0
    return share_of(table, column, lambda cell: re.fullmatch(r"[\d.,]+ ?%", text_of(cell))) > 0.5


def may_be_lines(table: Table, column: int) -> bool:
    """Small numbers may name lines, unless they count the parts of orders."""
    if table.is_long and is_key(table, column):
        return False
    numbers = sizes(table, column)
    is_counting = table.map.role == "jobs" and not is_key(table, table.first("name") or 0)
    return not numbers or (
        not is_counting and (max(numbers) <= _MOST_LINES or "line" not in table.headings[column].lower())
    )


def is_key(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return all(texts) and len(set(texts)) == len(texts)


def _whole_numbers(table: Table, column: int) -> list[int]:
    texts = table.texts(column)
    return list(map(int, texts)) if all(text.isdecimal() and len(text) < 30 for text in texts) else []


def sizes(table: Table, column: int) -> list[float]:
    texts = (text_of(cell).rstrip("% ") for cell in table.sample(column))
    return [float(text.replace(",", ".")) for text in texts if re.fullmatch(r"\d+([.,]\d+)?", text)]


def longest(table: Table, column: int) -> float:
    """The largest time, in seconds if it has a unit. A bare number counts as minutes."""
    return max(sizes(table, column), default=0) * SECONDS_IN.get(table.columns[column].unit.time or "", 60)


def counts_up(table: Table, column: int) -> bool:
    numbers = _whole_numbers(table, column)
    steps = {b - a for a, b in pairwise(numbers)}
    return (len(numbers) > 2 and steps == {1}) or (len(numbers) > 5 and min(steps) > 0)


def is_ranking(table: Table, column: int) -> bool:
    sample = table.sample(column)
    numbers = _whole_numbers(table, column) if len(set(sample)) == len(sample) else []
    return len(numbers) > 4 and sorted(numbers) == list(range(1, len(numbers) + 1))


def is_out_of_scale(table: Table, column: int, others: Sequence[int]) -> bool:
    """Whether a column dwarfs all the others, as order numbers and quantities do."""
    numbers = _whole_numbers(table, column) if min(sizes(table, column), default=0) >= 100 else []
    largest = max((size for at in others if numbers for size in sizes(table, at)), default=0)
    return (
        len(numbers) >= _FEWEST_ROWS
        and min(numbers) > (_OUT_OF_SCALE if column else _FIRST_OUT_OF_SCALE) * largest > 0
    )


def are_day_numbers(table: Table, column: int) -> bool:
    """Whether the cells could be the dates of one plan, which have lost their format."""
    texts = {text_of(cell) for cell in table.sample(column)}
    if all(
        compact_date(f"20{text}") or compact_date(f"{text[-4:]}{text[-6:-4]}{text[:-6]:0>2}")
        for text in texts
    ):
        return bool(texts) and not all(map(compact_date, texts))  # Such as 270104 and 04012027.
    days = set(sizes(table, column))
    return len(days) > 1 and min(days) >= _FIRST_DAY and max(days) <= min(min(days) + 366, _LAST_DAY)


def is_flag(table: Table, column: int, others: Sequence[int]) -> bool:
    """Whether it has only 0 and 1, where no other column is that small."""
    is_binary = len(table.rows) > _FEWEST_ROWS and set(map(text_of, table.sample(column))) == {"0", "1"}
    return is_binary and any(max(sizes(table, at), default=0) > 2 for at in others)


def is_sum(table: Table, column: int, others: Sequence[int]) -> bool:
    own, rest = sizes(table, column), [sizes(table, at) for at in others]
    if len(own) < _FEWEST_ROWS or len(rest) < 2 or any(len(other) != len(own) for other in rest):
        return False
    return any(own) and all(isclose(total, sum(row)) for total, *row in zip(own, *rest, strict=True))
