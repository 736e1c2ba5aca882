"""How closed time cuts through a schedule. All in ticks; a set of periods is rows of a begin and an end."""

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.inside import operations_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.timetable import Timetable


def closed_periods(schedule: Schedule) -> list[Ints]:
    """For each machine, when it is closed between 0 and the makespan."""
    end = int(operations_of(schedule).finish.max())
    calendars = ticks_of(schedule.instance).calendars or [None] * schedule.instance.num_machines
    return [
        np.array(calendar.closed_periods(end) if calendar else [], np.int64).reshape(-1, 2)
        for calendar in calendars
    ]


def open_time(instance: Instance, machine: Ints, begin: Ints, end: Ints) -> Ints:
    """How long each of these machines is open from its `begin` to its `end`."""
    lengths: Ints = end - begin
    for k, calendar in enumerate(ticks_of(instance).calendars):
        if calendar:
            own = machine == k
            lengths[own] = calendar.working_time(end[own]) - calendar.working_time(begin[own])
    return lengths


def overlaps(begin: Ints, end: Ints, periods: Ints) -> tuple[Ints, Ints]:
    """The parts of the spans that lie in the periods, and the index of each part's span."""
    first = np.searchsorted(periods[:, 1], begin, "right")
    counts = (np.searchsorted(periods[:, 0], end, "left") - first) * (end > begin)
    span = np.repeat(np.arange(len(begin)), counts)
    period = first[span] + np.arange(len(span)) - (counts.cumsum() - counts)[span]
    return periods[period].clip(begin[span, np.newaxis], end[span, np.newaxis]), span


def between(periods: Ints, until: int) -> Ints:
    """The rest of the time from 0 to `until`."""
    rest = np.concatenate([[0], periods.ravel(), [until]]).reshape(-1, 2)
    kept: Ints = rest[rest[:, 1] > rest[:, 0]]
    return kept


def standstills(table: Timetable, on_machine: list[Ints], closed: list[Ints]) -> Ints:
    """The periods in which some machine is closed and none works. A chart loses nothing by folding them."""
    shut = np.concatenate(closed)
    if not len(shut):
        return shut
    work = np.concatenate(
        [
            overlaps(begin[own], end[own], between(periods, int(table.finish.max())))[0]
            for own, periods in zip(on_machine, closed, strict=True)
            for begin, end in ((table.setup_start, table.setup_end), (table.start, table.end))
        ]
    )
    times = np.unique(np.concatenate([shut, work]))
    still = _covered(times, shut) & ~_covered(times, work)
    edges: Ints = times[np.diff(still, prepend=False)]
    return edges.reshape(-1, 2)


def _covered(times: Ints, periods: Ints) -> np.ndarray:
    """Whether each time lies in some period. These may overlap."""
    begun, ended = (np.searchsorted(np.sort(edge), times, "right") for edge in periods.T)
    covered: np.ndarray = begun > ended
    return covered
