"""The names on the bars of the Gantt chart, or their positions and a key to them."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from blockshop.model.arrays import Times
from blockshop.model.inside import in_unit, timetable_of
from blockshop.reports.closed_time import between, overlaps
from blockshop.reports.figures import as_typed
from blockshop.reports.report import Report
from blockshop.reports.style import INK, LOOKS
from blockshop.reports.text import shorten

_LABEL_POINTS = 8
_POINTS_PER_CHARACTER = 0.64 * _LABEL_POINTS


def _fit(label: str, wide: float, high: float) -> tuple[str, int] | None:
    """The text and its rotation on a bar of this size in points: wrapped at spaces, or upright."""
    room = int((wide - 2) / _POINTS_PER_CHARACTER)
    lines = textwrap.wrap(label, max(1, room), break_long_words=False, break_on_hyphens=False) or [label]
    if max(map(len, lines)) <= room and len(lines) <= max(1, high / (1.3 * _LABEL_POINTS)):
        return "\n".join(lines), 0
    return (label, 90) if wide >= _LABEL_POINTS - 1 and len(label) * _POINTS_PER_CHARACTER <= high else None


def _widest_parts(report: Report) -> tuple[Times, Times]:
    """Each operation's longest stretch of processing without a pause, as `[place][machine]`."""
    table = timetable_of(report.schedule)
    start, end = table.start.copy(), table.end.copy()
    for k, closed in enumerate(report.closed):
        parts, places = overlaps(table.start[:, k], table.end[:, k], between(closed, report.span))
        for at in np.argsort(parts[:, 1] - parts[:, 0]):
            start[places[at], k], end[places[at], k] = parts[at]
    return in_unit(report.instance, start), in_unit(report.instance, end)


def label_bars(ax: Axes, report: Report) -> bool:
    """Names where most fit their bars, else positions in the order. Returns True for positions."""
    start, end = _widest_parts(report)
    points = 72 / ax.figure.dpi
    widths = (end - start) / ax.get_xlim()[1] * ax.bbox.width * points
    high = 0.8 * LOOKS["processing"].height * ax.bbox.height * points / (ax.get_ylim()[0] + 0.4)
    names = {at: _fit(report.jobs[at[0]], wide, high) for at, wide in np.ndenumerate(widths) if wide > 0}
    long_names = max(map(len, report.jobs)) > len(str(len(report.jobs))) + 1
    numbered = long_names and sum(map(bool, names.values())) < 0.6 * len(names)
    for (place, machine), label in names.items():
        wide = widths[place, machine]
        if numbered:
            label = _fit(str(place + 1), wide, high)
        elif label is None and (room := int(wide / _POINTS_PER_CHARACTER) - 1) >= 4:
            label = f"{report.jobs[place][: room - 1].rstrip()}…", 0
        if label:
            middle = (start[place, machine] + end[place, machine]) / 2
            text = ax.text(middle, machine, label[0], rotation=label[1], clip_on=True, **as_typed())
            text.set(ha="center", va="center", color="white", fontsize=_LABEL_POINTS, in_layout=False)
    if numbered:
        ax.set_xlabel(f"{ax.get_xlabel()}\nBars are numbered by position in the order".strip())
    return numbered


def add_order_key(ax: Axes, report: Report) -> None:
    """Makes the figure taller, for a list of the job at each position."""
    figure: Any = ax.figure
    width, height = figure.get_size_inches()
    entries = [f"{place}  {shorten(job, 60)}" for place, job in enumerate(report.jobs, 1)]
    column_width = max(map(len, entries)) * _POINTS_PER_CHARACTER / 72 + 0.2
    rows = math.ceil(len(entries) / max(1, int((width - 0.6) / column_width)))
    extra = 0.19 * rows + 0.2
    figure.set_size_inches(width, height + extra)
    figure.get_layout_engine().set(rect=(0, extra / (height + extra), 1, height / (height + extra)))
    for at, entry in enumerate(entries):
        x, y = 0.4 + at // rows * column_width, extra - 0.22 - at % rows * 0.19
        figure.text(x / width, y / (height + extra), entry, color=INK, fontsize=_LABEL_POINTS, **as_typed())
