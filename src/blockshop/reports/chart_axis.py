"""The chart's time axis. It always counts in the input's unit; only its ticks follow the clock."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator

from blockshop.model.units import CLOCK, SECONDS_IN
from blockshop.reports.report import Report
from blockshop.reports.style import CLOCK_STEPS

#: Room for a label with its year.
_INCHES_APART = 1.2


class _ClockTicks(Locator):
    """Ticks on round minutes, hours or days. Time 0 is `offset` seconds after midnight."""

    def __init__(self, ax: Axes, seconds_per_unit: int, offset: float) -> None:
        self.ax, self.scale, self.offset = ax, seconds_per_unit, offset

    def __call__(self) -> Sequence[float]:
        return self.tick_values(*sorted(self.ax.get_xlim()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = (time * self.scale + self.offset for time in (vmin, vmax))
        least = (high - low) / max(10, self.ax.bbox.width / self.ax.figure.dpi / _INCHES_APART)
        step = next((step for step in CLOCK_STEPS if step >= least), math.ceil(least / 86_400) * 86_400)
        marks = range(math.ceil(low / step), math.floor(high / step) + 1)
        return [(mark * step - self.offset) / self.scale for mark in marks]


def label_time(ax: Axes, report: Report) -> None:
    unit, start = report.instance.unit, report.date(0)
    years = {date.year for date in (start, report.date(report.schedule.makespan)) if date}

    def on_the_clock(time: float, _: int) -> str:
        date = report.date(time)
        if date is None:
            return ""
        clock = f"{date:%H:%M:%S}".removesuffix(":00")
        earlier = [report.date(tick) for tick in ax.get_xticks() if tick < time]
        before = earlier[-1] if earlier else None
        if before and before.date() == date.date():
            return clock
        needs_year = len(years | {date.year}) > 1 and not (before and before.year == date.year)
        return f"{clock}\n{date:%a} {date.day} {date:%b}" + f" {date.year}" * needs_year

    if start and unit:
        midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
        ax.xaxis.set_major_locator(_ClockTicks(ax, SECONDS_IN[unit], (start - midnight).total_seconds()))
        ax.xaxis.set_major_formatter(FuncFormatter(on_the_clock))
        return
    if unit == CLOCK:
        ax.xaxis.set_major_locator(_ClockTicks(ax, 1, 0))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: report.number(time)))
    else:
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: f"{time:,.12g}"))
    ax.set_xlabel(f"Time ({unit})" if unit else "Time")
