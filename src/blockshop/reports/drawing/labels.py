"""The names on the bars of the Gantt chart, or their positions and a key to them."""

import math
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from blockshop.reports.closed_time import between, overlaps
from blockshop.reports.drawing.fonts import as_typed
from blockshop.reports.drawing.scene import Scene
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


def _widest_parts(scene: Scene) -> Iterator[tuple[int, float, float, float]]:
    """For each bar its job's place, its y, and its longest stretch in view without a pause."""
    report, table = scene.report, scene.report.operations
    for k, own in scene.operations.items():
        parts, rows = overlaps(table.start[own], table.end[own], between(report.closed[k], report.span))
        times, places = scene.times(parts), table.place[own[rows]]
        widest = {int(places[at]): times[at] for at in np.argsort(times[:, 1] - times[:, 0])}
        yield from ((place, scene.y[k], begin, end) for place, (begin, end) in widest.items() if end > begin)


def label_bars(ax: Axes, scene: Scene) -> bool:
    """Names where most fit their bars, else positions in the order. Returns True for positions."""
    jobs, bars, points = scene.report.jobs, list(_widest_parts(scene)), 72 / ax.figure.dpi
    widths = [
        float(np.ptp(ax.transData.transform([(begin, y), (end, y)])[:, 0])) * points
        for _, y, begin, end in bars
    ]
    high = 0.85 * LOOKS["processing"].height * ax.bbox.height * points / scene.height
    names = [_fit(jobs[place], wide, high) for (place, *_), wide in zip(bars, widths, strict=True)]
    long_names = max(map(len, jobs)) > len(str(len(jobs))) + 1
    numbered = long_names and sum(map(bool, names)) < 0.6 * len(names)
    for (place, y, begin, end), wide, label in zip(bars, widths, names, strict=True):
        if numbered:
            label = _fit(str(place + 1), wide, high)
        elif label is None and (room := int(wide / _POINTS_PER_CHARACTER) - 1) >= 5:
            label = shorten(jobs[place], room), 0
        if label:
            text = ax.text((begin + end) / 2, y, label[0], rotation=label[1], clip_on=True, **as_typed())
            text.set(ha="center", va="center", color="white", fontsize=_LABEL_POINTS, in_layout=False)
    if numbered:
        ax.set_xlabel(
            "; ".join(filter(None, [ax.get_xlabel(), "Bars are numbered by position in the order"]))
        )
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
