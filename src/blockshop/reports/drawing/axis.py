"""The chart's time axis. It always counts in the input's unit; only its ticks follow the clock."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator

from blockshop.model.units import CLOCK, SECONDS_IN
from blockshop.reports.drawing.scene import Scene
from blockshop.reports.style import CLOCK_STEPS, MUTED
from blockshop.reports.text import day

#: Room for a label with its year.
_INCHES_APART = 1.2


class _Ticks(Locator):
    """Round times, and the ends of folds. On the clock, time 0 is `offset` seconds after midnight."""

    def __init__(self, ax: Axes, scene: Scene, seconds_per_unit: int, offset: float) -> None:
        self.ax, self.scene, self.scale, self.offset = ax, scene, seconds_per_unit, offset

    def __call__(self) -> Sequence[float]:
        return self.tick_values(*sorted(self.ax.get_xlim()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        report, fold = self.scene.report, self.ax.xaxis.get_transform()
        span = float(np.ptp(fold.transform([vmin, vmax])))
        apart = span / max(10, self.ax.bbox.width / self.ax.figure.dpi / _INCHES_APART)
        least = apart * self.scale
        step = next((step for step in CLOCK_STEPS if step >= least), math.ceil(least / 86_400) * 86_400)
        if self.ax.get_xscale() == "linear":
            return self._round(vmin, vmax, step)
        edges = [self.scene.begin, *self.scene.times(report.standstills).ravel().tolist(), self.scene.end]
        working = [(begin, end) for begin, end in zip(edges[::2], edges[1::2], strict=True) if end > begin]
        resumed = [begin for begin, _ in working]
        kept: dict[float, float] = {}
        for time in resumed + [time for period in working for time in self._round(*period, step)]:
            position = float(fold.transform([time])[0])
            if all(abs(position - other) > 0.8 * apart for other in kept.values()):
                kept[time] = position
        return sorted(kept)

    def _round(self, begin: float, end: float, step: int) -> list[float]:
        low, high = (time * self.scale + self.offset for time in (begin, end))
        marks = range(math.ceil(low / step), math.floor(high / step) + 1)
        return [(mark * step - self.offset) / self.scale for mark in marks]


def label_time(ax: Axes, scene: Scene) -> None:
    report = scene.report
    unit, start = report.instance.unit, report.date(0)
    ax.xaxis.label.set(color=MUTED, size=9)

    def on_the_clock(time: float, _: int) -> str:
        date = report.date(time)
        if date is None:
            return ""
        clock = f"{date:%H:%M:%S}".removesuffix(":00")
        earlier = [report.date(tick) for tick in ax.get_xticks() if tick < time]
        before = earlier[-1] if earlier else None
        if before and before.date() == date.date():
            return clock
        needs_year = report.spans_years and not (before and before.year == date.year)
        return f"{clock}\n{day(date, needs_year)}"

    if start and unit:
        midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
        ax.xaxis.set_major_locator(_Ticks(ax, scene, SECONDS_IN[unit], (start - midnight).total_seconds()))
        ax.xaxis.set_major_formatter(FuncFormatter(on_the_clock))
        return
    if unit == CLOCK:
        ax.xaxis.set_major_locator(_Ticks(ax, scene, 1, 0))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: report.number(time)))
    else:
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: f"{time:,.12g}"))
    ax.set_xlabel(f"Time ({unit})" if unit else "Time")
