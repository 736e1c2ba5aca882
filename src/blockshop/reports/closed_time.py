"""How closed time cuts through a schedule. All in ticks; a set of periods is rows of a begin and an end."""

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.inside import operations_of, ticks_of
from blockshop.model.schedule import Schedule
from blockshop.model.timetable import Timetable


def closed_periods(schedule: Schedule) -> list[Ints]:
    """For each machine, when it is closed between 0 and the makespan.

    While machines run a job together, each is closed whenever one of them is.
    """
    table, calendars = operations_of(schedule), ticks_of(schedule.instance).calendars
    end = int(table.finish.max())
    own = [
        np.array(calendar.closed_periods(end) if calendar else [], np.int64).reshape(-1, 2)
        for calendar in calendars or [None] * schedule.instance.num_machines
    ]
    steps: dict[tuple[int, ...], list[int]] = {}
    for at in np.unique(table.step_first[table.step_first < table.step_last]) if calendars else ():
        steps.setdefault(tuple(table.machine[at : table.step_last[at] + 1].tolist()), []).append(at)
    closed = list(own)
    for machines, firsts in steps.items():
        stops = [overlaps(table.start[firsts], table.end[firsts], own[k])[0] for k in machines]
        for k in machines:
            closed[k] = _outside_work(np.concatenate([closed[k], *stops]), own[k][:0])
    return closed


def time_within(periods: Ints, begin: Ints, end: Ints) -> Ints:
    """How much of each span lies in the periods."""
    parts, span = overlaps(begin, end, periods)
    lengths = np.zeros_like(begin)
    np.add.at(lengths, span, parts[:, 1] - parts[:, 0])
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
    return _outside_work(shut, work)


def _outside_work(shut: Ints, work: Ints) -> Ints:
    """The time that lies in some period of `shut` and in none of `work`, as periods that are apart."""
    times = np.unique(np.concatenate([shut, work]))
    still = _covered(times, shut) & ~_covered(times, work)
    edges: Ints = times[np.diff(still, prepend=False)]
    return edges.reshape(-1, 2)


def _covered(times: Ints, periods: Ints) -> np.ndarray:
    """Whether each time lies in some period. These may overlap."""
    begun, ended = (np.searchsorted(np.sort(edge), times, "right") for edge in periods.T)
    covered: np.ndarray = begun > ended
    return covered
