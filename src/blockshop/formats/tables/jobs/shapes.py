"""What a column's cells look like, whatever its heading says."""

import re
from collections.abc import Sequence
from itertools import pairwise
from math import isclose

from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.sheet import Broken, text_of
from blockshop.formats.tables.table import Table

# Job numbers mostly stand first, so less is enough to doubt the first column.
_OUT_OF_SCALE, _FIRST_OUT_OF_SCALE = 30, 4
#: In fewer rows, any pattern may be chance.
_FEWEST_ROWS = 3
#: A spreadsheet's numbers for the first days of 2020 and 2050.
_FIRST_DAY, _LAST_DAY = 43_831, 54_789


def time_share(table: Table, column: int) -> float:
    cells = table.sample(column)
    cells = [cell for cell in cells if not isinstance(cell, Broken)] or cells
    return sum(map(is_time, cells)) / len(cells) if cells else 0


def is_key(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return all(texts) and len(set(texts)) == len(texts)


def _whole_numbers(table: Table, column: int) -> list[int]:
    texts = table.texts(column)
    return list(map(int, texts)) if all(text.isdecimal() and len(text) < 30 for text in texts) else []


def _sizes(table: Table, column: int) -> list[float]:
    texts = map(text_of, table.sample(column))
    return [float(text.replace(",", ".")) for text in texts if re.fullmatch(r"\d+([.,]\d+)?", text)]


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
    numbers = _whole_numbers(table, column) if min(_sizes(table, column), default=0) >= 100 else []
    if len(numbers) < _FEWEST_ROWS:
        return False
    largest = max((size for at in others for size in _sizes(table, at)), default=0)
    return min(numbers) > (_OUT_OF_SCALE if column else _FIRST_OUT_OF_SCALE) * largest > 0


def are_day_numbers(table: Table, column: int) -> bool:
    """Whether the cells could be the dates of one plan, which have lost their format."""
    days = set(_sizes(table, column))
    return len(days) > 1 and min(days) >= _FIRST_DAY and max(days) <= min(min(days) + 366, _LAST_DAY)


def is_flag(table: Table, column: int, others: Sequence[int]) -> bool:
    """Whether it has only 0 and 1, where no other column is that small."""
    return (
        len(table.rows) > _FEWEST_ROWS
        and set(map(text_of, table.sample(column))) == {"0", "1"}
        and any(max(_sizes(table, at), default=0) > 2 for at in others)
    )


def is_sum(table: Table, column: int, others: Sequence[int]) -> bool:
    own, rest = _sizes(table, column), [_sizes(table, at) for at in others]
    if len(own) < _FEWEST_ROWS or len(rest) < 2 or any(len(sizes) != len(own) for sizes in rest):
        return False
    return any(own) and all(isclose(total, sum(row)) for total, *row in zip(own, *rest, strict=True))
