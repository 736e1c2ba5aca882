"""The Gantt chart in Matplotlib, which is imported only when a chart is drawn."""

import warnings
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
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    from blockshop.reports.chart_drawing import add_order_key, draw, figure_size

    # Text is kept as text in SVG and PDF, where it can be searched.
    settings = rc_context({"svg.fonttype": "none", "pdf.fonttype": 42, "text.usetex": False})
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figure_size(report), layout=ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.12))
        ax = figure.add_subplot()
        if draw(ax, report):
            add_order_key(ax, report)
        figure.savefig(path, format=suffix[1:], dpi=150, facecolor="white")
