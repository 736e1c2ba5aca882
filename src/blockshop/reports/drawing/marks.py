"""The Gantt chart's marks: closed time, waits, transport, late jobs and the critical path."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from blockshop.model.arrays import Times
from blockshop.reports.analysis import spans
from blockshop.reports.closed_time import overlaps
from blockshop.reports.drawing.scene import LANE, Scene
from blockshop.reports.style import CLOSED, FORBIDDEN, INK, LATE, LOOKS, MUTED, PUT_OFF, TRANSPORT

_BAR = LOOKS["processing"].height
#: With more steps than this, the hairlines between those of the critical path would hide the bars.
_JOINED_STEPS = 120
_WAIT: dict[str, Any] = {"linestyle": (0, (1, 1.5)), "linewidth": 1.2, "marker": 5, "markersize": 5}
#: Each kind of line, as the legend shows it.
LINES: dict[str, dict[str, Any]] = {
    "paused": {"color": LOOKS["processing"].fill, "linestyle": (0, (1.5, 1)), "linewidth": 2},
    "transport": {"color": TRANSPORT, "linewidth": 1.2},
    "put-off": {"color": PUT_OFF, **_WAIT},
    "release": {"color": MUTED, **_WAIT},
    "late": {"color": LATE, "linewidth": 0.7, "marker": "D", "markersize": 4},
    "late-at": {"color": LATE, "linestyle": "none", "marker": "|"},
    "forbidden": {"color": FORBIDDEN, "linestyle": "none", "marker": "X", "markersize": 11, "mec": "white"},
    "critical": {"color": INK, "linewidth": 2, "solid_capstyle": "butt"},
}


def add_all(ax: Axes, scene: Scene) -> None:
    for add in (_closed_time, _waits, _transports, _critical_path, _late_jobs, _forbidden_changeovers):
        add(ax, scene)
    if (now := scene.report.now) is not None and scene.begin <= now <= scene.end:
        ax.axvline(now, color=INK, linewidth=1, linestyle="--", gid="now")
        ax.annotate("Now", (now, scene.top), (2, -1), textcoords="offset points", va="top", fontsize=8)


def add_rectangles(ax: Axes, start: Times, end: Times, y: Any, height: float, **style: Any) -> None:
    """One path for them all: far quicker to draw and to hatch than a patch for each."""
    middle = np.broadcast_to(y, start.shape)
    kept = (end > start) & ~np.isnan(middle)
    if not kept.any():
        return
    left, right = start[kept], end[kept]
    corners = np.empty((len(left), 4, 2))
    corners[:, :, 0] = np.column_stack([left, right, right, left])
    corners[:, :, 1] = middle[kept, np.newaxis] + np.array([-0.5, -0.5, 0.5, 0.5]) * height
    # add_patch would measure every corner for limits that are already set.
    ax.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), **style)).set_in_layout(False)


def _lines(ax: Axes, kind: str, begin: Times, end: Times, y: Any, to_y: Any = None, **style: Any) -> None:
    """A straight line for each stretch that has a length."""
    kept = end > begin
    heights = [np.broadcast_to(edge, kept.shape) for edge in (y, y if to_y is None else to_y)]
    gaps = np.full(kept.shape, np.nan)
    points = (np.column_stack([*edges, gaps])[kept].ravel() for edges in ((begin, end), heights))
    if kept.any():
        ax.plot(*points, **{**LINES[kind], "marker": "", "gid": kind, **style})


def _points(ax: Axes, kind: str, x: Any, y: Any, **style: Any) -> None:
    if len(x):
        ax.plot(x, y, **{**LINES[kind], "linestyle": "none", "gid": f"{kind} mark", **style})


def _closed_time(ax: Axes, scene: Scene) -> None:
    """Shades closed time over the bars. A dashed line runs through it where a job waits on the machine."""
    states = spans(scene.report.schedule)
    for k, own in scene.operations.items():
        closed = scene.report.closed[k]
        closes, opens = scene.times(closed).T
        add_rectangles(ax, closes, opens, scene.y[k], 1, facecolor=CLOSED, linewidth=0, gid="closed")
        for state, (starts, ends) in states.items():
            begin, end = scene.times(overlaps(starts[own], ends[own], closed)[0]).T
            colour = LOOKS[state].line if LOOKS[state].hatch else LOOKS[state].fill
            _lines(ax, "paused", begin, end, scene.y[k], color=colour, gid=f"paused {state}")


def _waits(ax: Axes, scene: Scene) -> None:
    for kind, (at, begin, end) in scene.report.waits.items():
        y, ended = scene.y[scene.report.operations.machine[at]], scene.shows(end) & scene.detailed
        _lines(ax, kind, scene.times(begin), scene.times(end), y)
        _points(ax, kind, scene.times(end[ended]), y[ended])


def _transports(ax: Axes, scene: Scene) -> None:
    """A line from where the job sets off to where it starts next. It is level along a wait in a buffer."""
    (at, begin, end), table = scene.report.transports, scene.report.operations
    source, target = scene.y[table.machine[at]], scene.y[table.machine[at + 1]]
    edge = np.sign(target - source) * _BAR / 2
    if scene.detailed:
        _lines(ax, "transport", scene.times(begin), scene.times(end), source + edge, target - edge)
        _lines(ax, "transport", scene.times(table.departure[at]), scene.times(begin), source + edge)


def _critical_path(ax: Axes, scene: Scene) -> None:
    """A rule under each step. Hairlines join the steps where there is room for them."""
    steps = [(step.start, step.end, step.machine) for step in scene.report.path]
    begin, end, machine = np.array(steps, np.int64).reshape(-1, 3).T
    x, y = scene.times(np.column_stack([begin, end])), scene.y[machine] + _BAR / 2 + 0.07
    seen = x[:, 1] > x[:, 0]
    _lines(ax, "critical", x[:, 0], x[:, 1], y)
    if seen.sum() <= _JOINED_STEPS:
        ax.plot(x[seen].ravel(), y[seen].repeat(2), color=INK, linewidth=0.6, zorder=0.9)


def _late_jobs(ax: Axes, scene: Scene) -> None:
    """A late job is outlined at its last step, and marked under the chart at its finish.

    A line leads back from there to its due date, if the lanes can keep all such lines apart.
    """
    if not scene.late:
        return
    table = scene.report.operations
    places, due, finish, lanes = map(np.array, zip(*scene.late, strict=True))
    last, ended = table.first[places + 1] - 1, finish <= scene.end
    if scene.detailed:
        edges = scene.times(table.start[last]), scene.times(table.departure[last])
        outline: dict[str, Any] = {"fill": False, "edgecolor": LATE, "linewidth": 1.3, "zorder": 2}
        add_rectangles(ax, *edges, scene.y[table.machine[last]], _BAR + 0.04, **outline)
    lined = lanes[0] is not None
    y = scene.lanes_top + LANE * ((lanes if lined else 0 * places) + 0.5)
    _points(ax, "late-at", finish[ended], y[ended], markersize=4 if lined else 7)
    if lined:
        _lines(ax, "late", due.clip(scene.begin), finish.clip(max=scene.end), y)
        _points(ax, "late", due[due >= scene.begin], y[due >= scene.begin])


def _forbidden_changeovers(ax: Axes, scene: Scene) -> None:
    table = scene.report.operations
    at = np.flatnonzero(table.forbidden * scene.shows(table.setup_end))
    y = scene.y[table.machine[at]] - _BAR / 2
    _points(ax, "forbidden", scene.times(table.setup_end[at]), y, clip_on=False, zorder=4)
