"""Cuts a plan's time into the stretches that are printed as a chart each, with closed time folded away."""

import math
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from blockshop.model.inside import in_unit
from blockshop.model.units import SECONDS_IN
from blockshop.reports import analysis
from blockshop.reports.report import Report
from blockshop.reports.text import day

#: On the clock a strip lasts one of these many hours: from a year down to an hour.
_HOURS = (364 * 24, 91 * 24, 28 * 24, 7 * 24, 24, 12, 6, 3, 1)
#: Half of the bars should be wide enough for a name, which counts as this many letters at least and at most.
_LETTERS, _LETTER_WIDTH = (3, 7), 5.5
#: Strips of fewer jobs than this are not cut further, however short the bars.
_FEWEST_JOBS = 20
_MOST_STRIPS = 80
#: A fold keeps this share of a strip's working time, enough to see it.
_SLIVER = 0.012


class Fold:
    """Positions along an axis on which each standstill shrinks to a sliver. `period` is a strip's length."""

    def __init__(self, report: Report, period: float) -> None:
        still, end = in_unit(report.instance, report.standstills), report.schedule.makespan or 1
        lengths = still[:, 1] - still[:, 0]
        working = end - lengths.sum()
        # The more folds a strip has, the thinner they are.
        sliver = working * min(_SLIVER * period / end, 0.12 / max(1, len(still))) or math.inf
        # The outer times carry the scale on past the plan's ends.
        self._times = np.concatenate([[-end], still.ravel(), [3 * end + period]])
        steps = np.diff(self._times).astype(float)
        steps[1::2] = np.minimum(lengths, sliver)
        self._positions = np.concatenate([[0], steps.cumsum()]) - end

    def length(self, begin: float, end: float) -> float:
        return float(np.diff(np.interp([begin, end], self._times, self._positions))[0])

    def apply(self, ax: Axes, begin: float, span: float) -> None:
        """Folds the x axis, and shows `span` of it from the time `begin`."""
        times, positions = self._times, self._positions
        ways = (lambda x: np.interp(x, times, positions), lambda x: np.interp(x, positions, times))
        ax.set_xscale("function", functions=ways)
        ax.set_xlim(begin, float(ways[1](ways[0](begin) + (span * 1.003 or 1))))


class Strip(NamedTuple):
    """`span` is the length of its axis, which is that of the longest strip, so that all have one scale."""

    title: str
    begin: float
    end: float
    fold: Fold
    span: float


def whole(report: Report) -> Strip:
    end = report.schedule.makespan
    fold = Fold(report, end)
    return Strip("The whole plan", 0, end, fold, fold.length(0, end))


def cut(report: Report, width: float, until: float) -> list[Strip]:
    """The longest strips in which bars can be read at this width in points; none if the whole plan can."""
    work = in_unit(report.instance, analysis.worked(report.schedule, "processing"))
    if not (until and work.any()):
        return []
    letters = np.clip(np.median(list(map(len, report.jobs))), *_LETTERS)
    readable = np.median(work[work > 0]) * width / (letters * _LETTER_WIDTH)
    found, span = [], whole(report).span
    for period, edges in _candidates(report, until):
        parts = [times for times in pairwise(edges) if _has_work(report, *times)] if span > readable else []
        if not 0 < len(parts) <= _MOST_STRIPS:
            break
        fold = Fold(report, period)
        span = max(fold.length(*times) for times in parts)
        found = [Strip(_title(report, *times), *times, fold, span) for times in parts]
        if sum(finish <= until for finish in report.finishes) < _FEWEST_JOBS * len(parts):
            break
    return found


def _has_work(report: Report, begin: float, end: float) -> bool:
    table, still = report.operations, in_unit(report.instance, report.standstills)
    begins, ends = (in_unit(report.instance, edge) for edge in (table.setup_start, table.end))
    stands_still = ((still[:, 0] <= begin) & (end <= still[:, 1])).any()
    return bool(((begins < end) & (begin < ends)).any() and not stands_still)


def _candidates(report: Report, end: float) -> Iterator[tuple[float, list[float]]]:
    """Ways to cut the plan, by falling period, each with its edges. Weeks begin on Monday."""
    start, unit = report.date(0), report.instance.unit
    if start and unit:
        monday = start.replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(start.weekday())
        offset = (start - monday).total_seconds() / SECONDS_IN[unit]
        periods = [hours * 3600 / SECONDS_IN[unit] for hours in _HOURS]
    else:
        power = 10.0 ** math.floor(math.log10(end))
        offset, periods = 0, [power * size for size in (5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01)]
    for period in periods:
        if 1 < end / period <= 10 * _MOST_STRIPS:
            marks = range(math.floor(offset / period) + 1, math.ceil((end + offset) / period))
            yield period, [0, *(float(f"{mark * period - offset:.15g}") for mark in marks), end]


def _title(report: Report, begin: float, end: float) -> str:
    first, after = report.date(begin), report.date(end)
    if not (first and after):
        return f"From {report.moment(begin)} to {report.moment(end)}"
    last = after - timedelta(microseconds=1)
    return day(first) if first.date() == last.date() else f"{day(first)} to {day(last)}"
