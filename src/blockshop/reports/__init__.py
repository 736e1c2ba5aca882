"""Schedules for people: the page, the chart, the workbook, CSV and JSON."""

from blockshop.reports.chart import plot_gantt
from blockshop.reports.outputs import save

__all__ = ["plot_gantt", "save"]
