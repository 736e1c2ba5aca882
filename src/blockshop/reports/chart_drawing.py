"""Draws the bars, marks and legend of the Gantt chart."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from blockshop.model.arrays import Times
from blockshop.model.inside import in_unit
from blockshop.reports import verdict
from blockshop.reports.analysis import spans
from blockshop.reports.chart_axis import label_time
from blockshop.reports.chart_labels import label_bars
from blockshop.reports.closed_time import overlaps
from blockshop.reports.figures import add_legend, add_title, as_typed, tidy
from blockshop.reports.report import Report
from blockshop.reports.style import CLOSED, FORBIDDEN, GRID, IDLE, INK, LATE, LOOKS, MUTED, SECOND_SHADE
from blockshop.reports.text import shorten

#: Past this many jobs a bar is a few pixels wide, and outlines, hatching and labels would only blur it.
_DETAILED_JOBS = 120
#: The height of a late job's lane, in machine rows.
_LANE = 0.11
_BAR = LOOKS["processing"].height


def figure_size(report: Report) -> tuple[float, float]:
    n, rows = report.instance.num_jobs, report.instance.num_machines + _lanes_height(report)
    alerts = 0.2 * len(verdict.alerts(report))
    widest = 24 if any(map(len, report.closed)) else 18  # Closed time takes room from the bars.
    return min(widest, max(12, 6 + 0.35 * n)), 1.9 + alerts + min(0.7 * rows, 3 + 0.25 * rows, 40)


def _lanes_height(report: Report) -> float:
    return max((_LANE * (job.lane + 1.5) for job in report.late), default=0)


def draw(ax: Axes, report: Report) -> bool:
    """Returns whether the bars carry positions in the order, as the names did not fit."""
    m, detailed = report.instance.num_machines, report.instance.num_jobs <= _DETAILED_JOBS
    makespan = report.schedule.makespan
    ax.set(xlim=(0, makespan * 1.005 or 1), ylim=(m - 0.4 + _lanes_height(report), -0.55))
    ax.set_yticks(range(m), [shorten(name, 28) for name in report.machines], color=INK, **as_typed())
    tidy(ax)
    label_time(ax, report)
    ax.xaxis.label.set_color(MUTED)
    figures = "; ".join(f"{label.lower()} {words}" for label, words in verdict.headline(report))
    add_title(ax, f"{shorten(report.title, 40)}: {figures}", verdict.alerts(report))

    ax.barh(range(m), makespan, _BAR, color=IDLE, zorder=0.2)
    handles = [
        *_bars(ax, report, detailed),
        Patch(facecolor=IDLE, edgecolor=GRID, label="Idle"),
        *_closed_time(ax, report),
        _critical_path(ax, report),
        *_late_jobs(ax, report, detailed),
        *_forbidden_changeovers(ax, report),
    ]
    add_legend(ax, handles)
    return detailed and label_bars(ax, report)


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


def _closed_time(ax: Axes, report: Report) -> list[Any]:
    """Shades closed time over the bars. A dashed line runs through it where a job waits on the machine."""
    if not any(map(len, report.closed)):
        return []
    dashes: dict[str, Any] = {"linestyle": (0, (1.5, 1)), "linewidth": 2}
    for machine, closed in enumerate(report.closed):
        begin, end = in_unit(report.instance, closed).T
        shade = PathPatch(_rectangles(begin, end, machine, 1), facecolor=CLOSED, linewidth=0, gid="closed")
        ax.add_artist(shade).set_in_layout(False)
        for state, (starts, ends) in spans(report.schedule).items():
            pauses = in_unit(report.instance, overlaps(starts[:, machine], ends[:, machine], closed)[0])
            colour = LOOKS[state].line if LOOKS[state].hatch else LOOKS[state].fill
            ax.hlines([machine] * len(pauses), *pauses.T, color=colour, gid=f"paused {state}", **dashes)
    paused = Line2D([], [], color=LOOKS["processing"].fill, label="Paused", **dashes)
    return [Patch(facecolor=CLOSED, label="Closed"), paused]


def _late_jobs(ax: Axes, report: Report, detailed: bool) -> list[Line2D]:
    """A late job is outlined on the last machine, and a line leads back from its finish to its due date."""
    if not report.late:
        return []
    last = report.instance.num_machines - 1
    places, due, finish, lanes = map(np.array, zip(*report.late, strict=True))
    y = last + 0.55 + _LANE * (lanes + 0.5)
    corners = [due, y, finish, y]
    if detailed:
        outlines = _rectangles(report.schedule.start[places, last], finish, last, _BAR + 0.04)
        outline = PathPatch(outlines, fill=False, edgecolor=LATE, linewidth=1.3, zorder=2)
        ax.add_artist(outline).set_in_layout(False)
        corners += [finish, np.full_like(y, last + _BAR / 2)]
    lines = list(np.column_stack(corners).reshape(len(y), -1, 2))
    ax.add_collection(LineCollection(lines, color=LATE, linewidth=0.7), autolim=False)
    mark: dict[str, Any] = {"color": LATE, "marker": "D", "markersize": 4}
    ax.plot(due, y, linestyle="none", gid="due", **mark)
    return [Line2D([], [], linewidth=0.7, label="Late, from its due date", **mark)]


def _forbidden_changeovers(ax: Axes, report: Report) -> list[Line2D]:
    if not report.forbidden:
        return []
    x = report.schedule.setup_end[report.forbidden]
    y = np.broadcast_to(np.arange(x.shape[1]) - _BAR / 2, x.shape)
    mark: dict[str, Any] = {
        "color": FORBIDDEN,
        "markeredgecolor": "white",
        "markersize": 11,
        "clip_on": False,
    }
    return ax.plot(x.ravel(), y.ravel(), "X", label="Forbidden changeover", zorder=4, **mark)


def _critical_path(ax: Axes, report: Report) -> Line2D:
    """A rule under each step. Hairlines join the steps where there is room for them."""
    below = _BAR / 2 + 0.07
    x = np.array([(report.value(step.start), report.value(step.end), np.nan) for step in report.path])
    y = np.array([(step.machine + below,) * 3 for step in report.path])
    if report.path and report.instance.num_jobs <= _DETAILED_JOBS / 3:
        ax.plot(x[:, :2].ravel(), y[:, :2].ravel(), color=INK, linewidth=0.6, zorder=0.9)
    (rule,) = ax.plot(
        x.ravel(), y.ravel(), color=INK, linewidth=2, solid_capstyle="butt", label="Critical path"
    )
    return rule
