"""The trade-off as a plot: the objective over the makespan, with proved points filled."""

from io import BytesIO
from pathlib import Path
from typing import IO

from matplotlib.ticker import FuncFormatter, MaxNLocator

from blockshop.reports import tradeoff_table, verdict
from blockshop.reports.figures import add_legend, add_title, saved_axes, tidy
from blockshop.reports.style import GRID, INK, LOOKS, MUTED
from blockshop.reports.text import shorten
from blockshop.whatif.tradeoff import Tradeoff

#: Past this many points their numbers would overlap.
_NUMBERED_POINTS = 30


def write(tradeoff: Tradeoff, target: Path | IO[bytes], suffix: str, titled: bool = True) -> None:
    report, points = tradeoff_table.report_of(tradeoff), tradeoff.points
    measure, unit, colour = report.measure, report.instance.unit, LOOKS["processing"].fill
    with saved_axes(target, suffix, (9, 5.5 if titled else 4.5)) as ax:
        tidy(ax)
        ax.grid(axis="y", color=GRID, linewidth=0.7)
        ax.step(
            *zip(*((point.makespan, point.value) for point in points), strict=True),
            where="post",
            color=MUTED,
            linewidth=0.8,
        )
        handles = []
        for proved, label in ((True, "Proved: no order beats it"), (False, "Not proved")):
            if marked := [(point.makespan, point.value) for point in points if point.proved == proved]:
                fill = colour if proved else "white"
                handles += ax.plot(
                    *zip(*marked, strict=True), "o", color=colour, markerfacecolor=fill, label=label
                )
        for number, point in enumerate(points if len(points) <= _NUMBERED_POINTS else (), 1):
            ax.annotate(
                str(number),
                (point.makespan, point.value),
                (5, 5),
                textcoords="offset points",
                color=INK,
                fontsize=9,
            )
        ax.margins(0.06, 0.1)
        for axis, name, shown, values in (
            (ax.xaxis, "makespan", report.number, [point.makespan for point in points]),
            (ax.yaxis, measure.noun, measure.number, [point.value for point in points]),
        ):
            is_time = axis is ax.xaxis or report.objective.is_time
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
            add_title(ax, f"{shorten(report.title, 40)}: {words}{rounded}", verdict.alerts(report))


def as_svg(tradeoff: Tradeoff) -> str:
    """The plot alone, for a page that says the rest."""
    file = BytesIO()
    write(tradeoff, file, ".svg", titled=False)
    return file.getvalue().decode()
