"""The trade-off as a plot: the objective over the makespan or the moves, with proved points filled."""

from io import BytesIO
from pathlib import Path

from matplotlib.ticker import FuncFormatter, MaxNLocator

from blockshop.reports import text, tradeoff_table, verdict
from blockshop.reports.drawing.figures import A4, add_legend, add_title, saved_axes, tidy
from blockshop.reports.style import GRID, INK, LOOKS, MUTED
from blockshop.whatif.tradeoff import Tradeoff

#: Past this many points their numbers would overlap.
_NUMBERED_POINTS = 30


def write(tradeoff: Tradeoff, target: Path | BytesIO, suffix: str, titled: bool = True) -> None:
    report, points = tradeoff_table.report_of(tradeoff), tradeoff.points
    measure, unit, colour = report.measure, report.instance.unit, LOOKS["processing"].fill
    by_moves = tradeoff.across == "moves"
    spots = [(point.moves or 0 if by_moves else point.makespan, point.value) for point in points]
    across, up = zip(*spots, strict=True)
    with saved_axes(target, suffix, A4 if suffix == ".pdf" else (9, 5.5 if titled else 4.5)) as ax:
        tidy(ax)
        ax.grid(axis="y", color=GRID, linewidth=0.7)
        ax.step(across, up, where="post", color=MUTED, linewidth=0.8)
        handles = []
        for proved, label in ((True, "Proved: no order beats it"), (False, "Not proved")):
            if marked := [spot for spot, point in zip(spots, points, strict=True) if point.proved == proved]:
                fill = colour if proved else "white"
                handles += ax.plot(
                    *zip(*marked, strict=True), "o", color=colour, markerfacecolor=fill, label=label
                )
        for number, spot in enumerate(spots if len(points) <= _NUMBERED_POINTS else (), 1):
            ax.annotate(str(number), spot, (5, 5), textcoords="offset points", color=INK, fontsize=9)
        ax.margins(0.06, 0.1)
        for axis, name, shown, values in (
            (ax.xaxis, tradeoff.across, text.number if by_moves else report.number, across),
            (ax.yaxis, measure.noun, measure.number, up),
        ):
            is_time = not by_moves if axis is ax.xaxis else report.objective.is_time
            axis.set_label_text(name.capitalize() + (f" ({unit})" if unit and is_time else ""), color=MUTED)
            whole = all(value % 1 == 0 for value in values)
            axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
            axis.set_major_formatter(
                FuncFormatter(lambda tick, _, shown=shown: shown(float(f"{tick + 0:.12g}")))
            )
        add_legend(ax, handles)
        if titled:
            words = next(iter(tradeoff_table.findings(tradeoff).values()))
            rounded = " (Times rounded.)" * bool(report.rounding)
            add_title(ax, f"{text.shorten(report.title, 40)}: {words}{rounded}", verdict.alerts(report), 1)


def as_svg(tradeoff: Tradeoff) -> str:
    """The plot alone, for a page that says the rest."""
    file = BytesIO()
    write(tradeoff, file, ".svg", titled=False)
    return file.getvalue().decode()
