"""pandas and Polars frames, known by their methods so that neither is imported."""

from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from blockshop.formats.tables.sheet import Cell, Sheet


def is_frame(source: object) -> bool:
    kind = type(source)
    return hasattr(kind, "columns") and any(
        hasattr(kind, name) for name in ("iloc", "get_columns", "collect")
    )


def _cell(value: Any) -> Cell:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | date | time | timedelta):
        return value
    if isinstance(value, Real | Decimal):
        return "" if value != value else float(value)
    return " ".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _cells(series: Any) -> list[Cell]:
    if str(series.dtype).lower() in ("float32", "float16"):
        # The decimal that was meant, not its binary neighbour.
        return [_cell(float(text)) for text in np.asarray(series.to_numpy(), np.float32).astype(str)]
    return list(map(_cell, series.to_list()))


def parse(frame: Any, source: str) -> Sheet:
    """Rows are numbered as in the frame's CSV: the headings are row 1."""
    if hasattr(type(frame), "iloc"):
        headings = list(frame.columns)
        columns = [_cells(frame.iloc[:, at]) for at in range(len(headings))]
        unnamed = headings == list(range(len(headings)))
        index = frame.index
        # Unnamed whole numbers are only positions, unless they label a matrix's columns too.
        if any(index.names) or index.dtype.kind not in "iu" or (not unnamed and set(headings) <= set(index)):
            columns[:0] = [_cells(index.get_level_values(level)) for level in range(index.nlevels)]
            headings[:0] = index.names
            unnamed = False
    else:
        frame = frame.collect() if hasattr(type(frame), "collect") else frame
        headings, columns = list(frame.columns), list(map(_cells, frame.get_columns()))
        unnamed = headings == [f"column_{at}" for at in range(len(headings))]
    rows = [[] if unnamed else list(map(_cell, headings)), *map(list, zip(*columns, strict=True))]
    sheet = Sheet.of(source, "", rows)
    sheet.header, sheet.point_is_decimal = 0 if unnamed else 1, True
    return sheet
