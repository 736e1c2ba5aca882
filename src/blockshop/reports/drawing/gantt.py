"""Draws the Gantt chart: its frame, its bars and its legend. `marks` adds the rest."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from blockshop.reports import lists, verdict
from blockshop.reports.analysis import spans
from blockshop.reports.drawing import marks
from blockshop.reports.drawing.axis import label_time
from blockshop.reports.drawing.figures import add_legend, add_title, tidy
from blockshop.reports.drawing.fonts import as_typed
from blockshop.reports.drawing.labels import label_bars
from blockshop.reports.drawing.scene import Scene
from blockshop.reports.legend import legend
from blockshop.reports.report import Report
from blockshop.reports.style import CLOSED, GRID, IDLE, INK, LOOKS, MUTED, SECOND_SHADE
from blockshop.reports.text import shorten

#: Past this many operations an SVG or a PDF holds the bars as a picture, which a viewer draws far sooner.
_VECTOR_BARS = 20_000


def figure_size(report: Report) -> tuple[float, float]:
    jobs, rows = max(map(len, report.on_machine)), Scene.whole(report).height
    alerts = 0.2 * len(verdict.alerts(report))
    widest = 24 if any(map(len, report.closed)) else 18  # Closed time takes room from the bars.
    return min(widest, max(12, 6 + 0.35 * jobs)), 1.9 + alerts + min(0.7 * rows, 3 + 0.25 * rows, 40)


def draw_whole(ax: Axes, report: Report) -> bool:
    """The whole plan with its title and legend. Returns as `draw` does."""
    scene = Scene.whole(report)
    ax.set_xlim(0, scene.end * 1.005 or 1)
    figures = "; ".join(f"{label.lower()} {words}" for label, words in verdict.headline(report))
    legend_rows = add_legend(ax, legend_entries(scene))
    add_title(ax, f"{shorten(report.title, 40)}: {figures}", verdict.alerts(report), legend_rows)
    return draw(ax, scene)


def draw(ax: Axes, scene: Scene) -> bool:
    """The x limits must be set. Returns whether the bars carry positions, as names did not fit."""
    _frame(ax, scene)
    _bars(ax, scene)
    marks.add_all(ax, scene)
    return scene.detailed and label_bars(ax, scene)


def _frame(ax: Axes, scene: Scene) -> None:
    report, y, loads = scene.report, scene.y, lists.loads(scene.report)
    ax.set_ylim(scene.bottom, scene.top)
    names = [shorten(report.machines[k], 28) for k in scene.machines]
    ax.set_yticks(y[list(scene.machines)], names, color=INK, **as_typed())
    tidy(ax)
    label_time(ax, scene)
    beside: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center", "fontsize": 8}
    for k, title in scene.titles.items():
        ax.text(
            0.003,
            y[k] - scene.title_rise,
            shorten(title, 80),
            color=INK,
            weight="bold",
            **beside,
            **as_typed(),
        )
    if (scene.begin, scene.end) == (0, report.schedule.makespan):
        ax.text(1.005, scene.top, "Load", color=MUTED, **beside)
        for k in scene.machines:
            ax.text(1.005, y[k], f"{loads[k]:.0%}", color=MUTED, **beside)
    width, height = scene.end - scene.begin, LOOKS["processing"].height
    ax.barh(y[list(scene.machines)], width, height, scene.begin, color=IDLE, zorder=0.2)


def _style(state: str, detailed: bool) -> dict[str, Any]:
    look = LOOKS[state]
    hatch = look.hatch * 5 if detailed else None
    return {"edgecolor": look.line, "linewidth": 0.6 * detailed, "snap": detailed and None, "hatch": hatch}


def _bars(ax: Axes, scene: Scene) -> None:
    """Draws every state but idle."""
    report = scene.report
    many = sum(map(len, scene.operations.values())) > _VECTOR_BARS
    for state, (begin, end) in spans(report.schedule).items():
        look, style = LOOKS[state], _style(state, scene.detailed)
        fills = [look.fill, SECOND_SHADE] if state == "processing" and scene.detailed else [look.fill]
        for k, own in scene.operations.items():
            for turn, fill in enumerate(fills):
                mine = own[report.shades[report.operations.place[own]] % len(fills) == turn]
                edges = scene.times(begin[mine]), scene.times(end[mine])
                marks.add_rectangles(
                    ax, *edges, scene.y[k], look.height, facecolor=fill, rasterized=many, **style
                )


def legend_entries(scene: Scene) -> list[Any]:
    def entry(key: str) -> Any:
        if key in marks.LINES:
            return Line2D([], [], **marks.LINES[key])
        if key not in LOOKS:
            return Patch(facecolor=IDLE, edgecolor=GRID) if key == "idle" else Patch(facecolor=CLOSED)
        if scene.detailed:
            return Patch(facecolor=LOOKS[key].fill, **_style(key, detailed=True))
        # Without hatching, height is what tells the states apart in grey, so the legend shows it.
        return Line2D([], [], color=LOOKS[key].fill, linewidth=14 * LOOKS[key].height, solid_capstyle="butt")

    entries = []
    for key, label in (legend(scene.report) | {"critical": "Critical path"}).items():
        entries.append(entry(key))
        entries[-1].set_label(label)
    return entries
