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
    from blockshop.reports.drawing.gantt import draw_whole, figure_size

    report = Report.of(result)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=figure_size(report), layout="constrained")
    draw_whole(ax, report)
    return ax


def write(report: Report, path: Path, suffix: str) -> None:
    from blockshop.reports.drawing import figures, gantt, labels, printing

    if suffix == ".pdf":
        printing.write(report, path)
        return
    with figures.saved_axes(path, suffix, gantt.figure_size(report)) as ax:
        if gantt.draw_whole(ax, report):
            labels.add_order_key(ax, report)
