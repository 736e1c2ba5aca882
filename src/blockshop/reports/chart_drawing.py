"""Draws the bars, labels, critical path and legend of the Gantt chart."""

import math
import textwrap
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from blockshop.model.arrays import Times
from blockshop.model.inside import in_unit
from blockshop.reports import wording
from blockshop.reports.analysis import spans
from blockshop.reports.chart_axis import label_time
from blockshop.reports.report import Report
from blockshop.reports.style import GRID, IDLE, INK, LOOKS, MUTED, SECOND_SHADE
from blockshop.reports.text import shorten

#: Past this many jobs a bar is a few pixels wide, and outlines, hatching and labels would only blur it.
_DETAILED_JOBS = 120
_LABEL_POINTS = 8
_POINTS_PER_CHARACTER = 0.64 * _LABEL_POINTS
_WIDE_SCRIPT_FONTS = (
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "PingFang SC",
    "Arial Unicode MS",
)


@cache
def _as_typed() -> dict[str, Any]:
    """Text settings under which a name is not TeX, and finds its glyphs if any installed font has them."""
    installed = set(font_manager.get_font_names())
    fonts = ["sans-serif", *(font for font in _WIDE_SCRIPT_FONTS if font in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def figure_size(report: Report) -> tuple[float, float]:
    n, m = report.instance.num_jobs, report.instance.num_machines
    return min(18, max(12, 6 + 0.35 * n)), 1.9 + min(0.7 * m, 3 + 0.25 * m, 40)


def draw(ax: Axes, report: Report) -> bool:
    """Returns whether the bars carry positions in the order, as the names did not fit."""
    m, detailed = report.instance.num_machines, report.instance.num_jobs <= _DETAILED_JOBS
    makespan = report.schedule.makespan
    ax.set(xlim=(0, makespan * 1.005 or 1), ylim=(m - 0.4, -0.55), axisbelow=True)
    ax.set_yticks(range(m), [shorten(name, 28) for name in report.machines], color=INK, **_as_typed())
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(MUTED)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", colors=MUTED, labelsize=9)
    ax.grid(axis="x", color=GRID, linewidth=0.7)
    label_time(ax, report)
    ax.xaxis.label.set_color(MUTED)
    title = f"{shorten(report.title, 40)}: makespan {report.length(makespan)}, {wording.standing(report)}"
    ax.set_title(title, loc="left", pad=28, color=INK, fontsize=12, fontweight="bold", **_as_typed())

    height = LOOKS["processing"].height
    ax.barh(range(m), makespan, height, color=IDLE, zorder=0.2)
    handles = [*_bars(ax, report, detailed), Patch(facecolor=IDLE, edgecolor=GRID, label="Idle")]
    handles.append(_critical_path(ax, report))
    ax.legend(
        handles=handles,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=len(handles),
        frameon=False,
        fontsize=9,
        borderaxespad=0.3,
        borderpad=0,
        handleheight=1.1,
    )
    return detailed and _label_bars(ax, report)


def _rectangles(start: Times, end: Times, row: int, height: float) -> Path:
    """One path for a whole row: far quicker to draw and to hatch than a patch for each bar."""
    left, right = start[end > start], end[end > start]
    corners = np.empty((len(left), 4, 2))
    corners[:, :, 0] = np.column_stack([left, right, right, left])
    corners[:, :, 1] = row + np.array([-0.5, -0.5, 0.5, 0.5]) * height
    return Path.make_compound_path_from_polys(corners)


def _bars(ax: Axes, report: Report, detailed: bool) -> list[Any]:
    """Draws every state but idle, and returns its legend entries."""
    handles: list[Any] = []
    for state, ticks in spans(report.schedule).items():
        look = LOOKS[state]
        start, end = (in_unit(report.instance, edge) for edge in ticks)
        style: dict[str, Any] = {
            "edgecolor": look.line,
            "linewidth": 0.6 * detailed,
            "snap": detailed and None,
        }
        style["hatch"] = look.hatch * 5 if detailed else None
        fills = [look.fill, SECOND_SHADE] if state == "processing" and detailed else [look.fill]
        for machine in range(report.instance.num_machines):
            for turn, fill in enumerate(fills):
                mine = slice(turn, None, len(fills)), machine
                path = _rectangles(start[mine], end[mine], machine, look.height)
                # add_patch would measure every corner for limits that are already set.
                bars = PathPatch(path, facecolor=fill, rasterized=start.size > 20_000, **style)
                ax.add_artist(bars).set_in_layout(False)
        # Without hatching, height is what tells the states apart in grey, so the legend shows it.
        strip = Line2D([], [], color=look.fill, linewidth=14 * look.height, solid_capstyle="butt")
        handles.append(Patch(facecolor=look.fill, **style) if detailed else strip)
        handles[-1].set_label(state.capitalize())
    return handles


def _critical_path(ax: Axes, report: Report) -> Line2D:
    """A rule under each step. Hairlines join the steps where there is room for them."""
    below = LOOKS["processing"].height / 2 + 0.07
    x = np.array([(report.value(step.start), report.value(step.end), np.nan) for step in report.path])
    y = np.array([(step.machine + below,) * 3 for step in report.path])
    if report.path and report.instance.num_jobs <= _DETAILED_JOBS / 3:
        ax.plot(x[:, :2].ravel(), y[:, :2].ravel(), color=INK, linewidth=0.6, zorder=0.9)
    (rule,) = ax.plot(
        x.ravel(), y.ravel(), color=INK, linewidth=2, solid_capstyle="butt", label="Critical path"
    )
    return rule


def _fit(label: str, wide: float, high: float) -> tuple[str, int] | None:
    """The text and its rotation on a bar of this size in points: wrapped at spaces, or upright."""
    room = int((wide - 2) / _POINTS_PER_CHARACTER)
    lines = textwrap.wrap(label, max(1, room), break_long_words=False, break_on_hyphens=False) or [label]
    if max(map(len, lines)) <= room and len(lines) <= max(1, high / (1.3 * _LABEL_POINTS)):
        return "\n".join(lines), 0
    return (label, 90) if room >= 2 and len(label) * _POINTS_PER_CHARACTER <= high else None


def _label_bars(ax: Axes, report: Report) -> bool:
    """Names where most fit their bars, else positions in the order. Returns True for positions."""
    start, end = report.schedule.start, report.schedule.end
    points = 72 / ax.figure.dpi
    widths = (end - start) / ax.get_xlim()[1] * ax.bbox.width * points
    high = 0.8 * LOOKS["processing"].height * ax.bbox.height * points / report.instance.num_machines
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
            text = ax.text(middle, machine, label[0], rotation=label[1], clip_on=True, **_as_typed())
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
        figure.text(x / width, y / (height + extra), entry, color=INK, fontsize=_LABEL_POINTS, **_as_typed())
