"""A few orders that cannot all be on time, even with the plant to themselves."""

from contextlib import suppress

from blockshop import _core
from blockshop.model.inside import costs_of, indices_of
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.auto.engine import Minimise
from blockshop.solvers.auto.late.cores import Core, Cores

#: A longer list explains nothing.
_MOST_JOBS = 12
#: The next job is chosen among so many, by the nearness of their due dates.
_CANDIDATES = 30
#: The work for each set of jobs.
_WORK = 0.3


def conflict(
    schedule: Schedule, job: str, budget: _core.Budget, minimise: Minimise
) -> tuple[str, ...] | None:
    """Such orders, with this late one among them and none to spare. None if none are found in the time.

    It is sought first among the jobs that the schedule has on time, since those have no conflict without it.
    """
    instance, lateness = schedule.instance, schedule.lateness
    if lateness.get(job, 0) <= 0:
        return None
    due, late = costs_of(instance).due, instance.jobs.index(job)
    dates = {other: date for other, date in enumerate(due) if date is not None}
    others = sorted(
        dates.keys() - {late},
        key=lambda other: max(dates[other] - dates[late], (dates[late] - dates[other]) // 2),
    )
    on_time = [other for other in others if lateness[instance.jobs[other]] <= 0]
    with suppress(_core.Stopped, MemoryError):
        cores = Cores(instance, Objective("max-lateness"), budget, minimise)
        for candidates in (on_time, others) if on_time != others else (others,):
            if core := _grown(cores, late, candidates, indices_of(schedule)):
                return tuple(instance.jobs[one] for one in indices_of(schedule) if one in core.jobs)
    return None


def _grown(cores: Cores, late: int, candidates: list[int], near: tuple[int, ...]) -> Core | None:
    core, left = cores.solve([late], near, _WORK), list(candidates)
    while left and core.bound <= 0 and len(core.jobs) < _MOST_JOBS:
        job, order = cores.hardest(core, left[:_CANDIDATES])
        left.remove(job)
        larger = cores.solve(core.jobs | {job}, order, _WORK)
        # A set that is late without the job says nothing about it.
        if larger.bound <= 0 or cores.solve(larger.jobs - {late}, larger.order, _WORK).value <= 0:
            core = larger
    return cores.thinned(core, 1, _WORK, kept=[late]) if core.bound > 0 else None
