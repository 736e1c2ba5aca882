"""The Gantt chart in Matplotlib, which is imported only when a chart is drawn."""

from pathlib import Path
from typing import TYPE_CHECKING

from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.reports.report import Report

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_gantt(result: Result | Schedule, ax: "Axes | None" = None) -> "Axes":
    """Draws the Gantt chart on `ax`, or on a new pyplot figure. The x axis is in the input's unit."""
    from blockshop.reports.chart_drawing import draw, figure_size

    report = Report.of(result)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=figure_size(report), layout="constrained")
    draw(ax, report)
    return ax


def write(report: Report, path: Path, suffix: str) -> None:
    from blockshop.reports.chart_drawing import draw, figure_size
    from blockshop.reports.chart_labels import add_order_key
    from blockshop.reports.figures import saved_axes

    with saved_axes(path, suffix, figure_size(report)) as ax:
        if draw(ax, report):
            add_order_key(ax, report)
