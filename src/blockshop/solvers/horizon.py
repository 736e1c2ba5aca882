"""How late any order can end. Costs must fit 64 bits up to there."""

import numpy as np

from blockshop.model.calendar import open_in
from blockshop.model.ticks import Ticks


def latest_end(ticks: Ticks, wanted: int) -> int:
    """A time after which no order ends, unless it leaves the calendars. `wanted` or earlier, if possible."""
    if ticks.horizon is None:
        return ticks.longest_work
    if ticks.horizon <= wanted:
        return ticks.horizon
    return min(ticks.horizon, _in_common_hours(ticks, ticks.horizon), _one_at_a_time(ticks, ticks.horizon))


def _last_arrival(ticks: Ticks) -> int:
    return int(max(ticks.release.max(), ticks.available.max(), ticks.underway.now if ticks.underway else 0))


def _longest_setups(ticks: Ticks) -> np.ndarray:
    """By machine."""
    longest: np.ndarray = ticks.first.max(axis=0)
    return longest if ticks.setups is None else np.maximum(longest, ticks.setups.max(axis=(0, 1)))


def _in_common_hours(ticks: Ticks, horizon: int) -> int:
    """While every machine is open, the first unfinished job moves on, unless it needs a longer stretch."""
    calendars = [calendar for calendar in ticks.calendars if calendar]
    common, arrival = open_in(calendars, len(calendars)), _last_arrival(ticks)
    transport = int(ticks.links.transport.sum(axis=1).max()) if ticks.links else 0
    left = sum(begun.left for begun in ticks.underway.operations) if ticks.underway else 0
    extra = int(_longest_setups(ticks).max()) + transport
    if not ticks.unbroken and not (ticks.links and ticks.links.has_waits):
        work = int(ticks.processing.sum()) + len(ticks.family) * extra + left
        return max(arrival, int(common.wall_time(int(common.working_time(arrival)) + work)))
    # Any job fits into one stretch of this length.
    longest = max(1, int(ticks.processing.sum(axis=1).max()) + extra + left)
    fitting = (
        (np.minimum(common.closes, horizon) - np.maximum(common.opens, arrival)).clip(0) // longest
    ).cumsum()
    last = int(np.searchsorted(fitting, len(ticks.family)))
    return int(common.closes[last]) if last < len(fitting) else horizon


def _one_at_a_time(ticks: Ticks, horizon: int) -> int:
    """As if each job had the longest times, passed every machine, and began when the one before had left."""
    if ticks.underway or (ticks.links and (ticks.links.has_waits or ticks.links.together.any())):
        return horizon
    setups, lengths = _longest_setups(ticks).tolist(), ticks.processing.max(axis=0).tolist()
    transport = ticks.links.transport.max(axis=0).tolist() if ticks.links else [0] * len(lengths)
    machines, time = np.argsort(ticks.layout.stage).tolist(), _last_arrival(ticks)
    for _ in ticks.family:
        for k in machines:
            hours = ticks.hours((k,))
            time = (
                hours.work(hours.work(time, setups[k])[1], lengths[k], k in ticks.unbroken)[1] + transport[k]
            )
        if time > horizon:
            break
    return time
