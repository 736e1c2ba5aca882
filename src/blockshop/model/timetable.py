"""The times of an order. They are worked out here apart from the compiled kernels, and so check them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, frozen
from blockshop.model.ticks import Ticks


class Timetable(NamedTuple):
    """Ticks as `[place in the order][machine]`. Private to the package."""

    setup_start: Ints
    setup_end: Ints
    start: Ints
    end: Ints
    departure: Ints


def timetable(ticks: Ticks, buffers: Sequence[float], order: Sequence[int]) -> Timetable:
    """The earliest times for these jobs, which may be a prefix of an order."""
    m = len(ticks.available)
    jobs = np.array(order, np.int64)
    family, processing, release = ticks.family[jobs], ticks.processing[jobs], ticks.release[jobs]
    setup = np.zeros_like(processing)
    setup[:1] = ticks.first[family[:1]]
    if ticks.setups is not None:
        setup[1:] = ticks.setups[family[:-1], family[1:]]
    if ticks.calendars:
        return _under_calendars(ticks, buffers, processing.tolist(), setup.tolist(), release.tolist())

    through = processing.cumsum(axis=1)
    places = np.array([min(size, len(jobs)) for size in buffers], np.int64)
    blocks = (places == 0).astype(np.int64)
    limited = np.flatnonzero((places > 0) & (places < len(jobs)))
    ready, departure = np.zeros_like(processing), np.zeros_like(processing)
    free = ticks.available
    for place in range(len(jobs)):
        ready[place] = now = free + setup[place]
        earliest = now + processing[place]
        np.maximum(earliest[:-1], now[1:] * blocks, out=earliest[:-1])
        if len(limited):
            # A buffer of b places has room once the job b places ahead has moved on to the next machine.
            k = limited[places[limited] <= place]
            ahead = place - places[k]
            earliest[k] = np.maximum(earliest[k], np.maximum(ready[ahead, k + 1], departure[ahead, k]))
        # E[k] = max(E[k-1] + P[k], earliest[k]) is a running maximum once the sums of P are taken out.
        earliest -= through[place]
        earliest[0] = max(earliest[0], release[place])
        departure[place] = free = np.maximum.accumulate(earliest) + through[place]
    start = np.maximum(ready, np.column_stack([release, departure[:, : m - 1]]))
    return Timetable(*map(frozen, (ready - setup, ready, start, start + processing, departure)))


def _under_calendars(
    ticks: Ticks,
    buffers: Sequence[float],
    processing: list[list[int]],
    setups: list[list[int]],
    release: list[int],
) -> Timetable:
    works = [calendar.work if calendar else _at_all_hours for calendar in ticks.calendars]
    free: list[int] = ticks.available.tolist()
    events: list[tuple[int, int, int, int]] = []
    starts: list[list[int]] = []
    departures = []
    for place, time in enumerate(release):
        starts.append([])
        for k, work in enumerate(works):
            setup_start, ready = work(free[k], setups[place][k], False)
            start, time = work(max(time, ready), processing[place][k], k in ticks.unbroken)
            events.append((setup_start, ready, start, time))
            starts[place].append(start)
            free[k] = time
            # A job leaves a machine once the job that is a buffer's length ahead has begun on the next one.
            if k and buffers[k - 1] <= place:
                free[k - 1] = max(free[k - 1], starts[place - int(buffers[k - 1])][k])
        departures.append(free.copy())
    columns = np.array(events, np.int64).T.reshape(4, len(release), len(works))
    return Timetable(*map(frozen, (*columns, np.array(departures, np.int64).reshape(columns[0].shape))))


def _at_all_hours(time: int, length: int, unbroken: bool = False) -> tuple[int, int]:
    return time, time + length
