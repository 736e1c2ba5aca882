"""Bounds on the jobs' charges, and on the makespan under calendars, from one machine at a time.

Each machine is taken alone, with its own calendar. A job holds it for its processing and its shortest setup,
and then needs at least its remaining processing to leave the line. The mean of all machines is taken as one
more. It sees blocking, and that no job before it makes every setup short at once.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.calendar import Calendar
from blockshop.solvers.auto.bounds.charges import least_late_jobs, least_tardiness
from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.goal import UNLIMITED
from blockshop.solvers.stages import Stages

#: The busiest machines give the bound; the others would only cost time.
_MOST_MACHINES = 3
#: The mean machine looks at each pair of jobs on each machine, if those are no more than this: 0.1 s of work.
_MOST_DELAYS = 25_000_000


@dataclass(frozen=True)
class _Machine:
    """Times on it are working times: open time from 0."""

    start: int  # Before this it cannot begin the first job's setup.
    holds: Ints  # [job]
    run_out: Ints  # [job]
    calendar: Calendar | None

    def finishes(self, order: Ints) -> Ints:
        worked = self.start + self.holds[order].cumsum()
        return (self.calendar.wall_time(worked) if self.calendar else worked) + self.run_out[order]

    def latest(self, due: Ints) -> Ints:
        """The working time by which each job must be done here to be on time; negative if it cannot be."""
        left = due - self.run_out
        return np.where(left > 0, self.calendar.working_time(left.clip(0)), left) if self.calendar else left


class OneMachine(Engine):
    _done = False

    @staticmethod
    def takes(shared: Shared) -> bool:
        return not shared.task.line.plain

    def next_step(self) -> Step | None:
        return None if self._done else Step(0, after=0)

    def advance(self) -> None:
        self._done = True
        for bound in self.bounds():
            self.task.best.raise_bound(bound)
            if self.task.budget.expired:
                break

    def bounds(self) -> Iterator[int]:
        problem = self.task.problem
        stages, charges, jobs = problem.stages, problem.charges, problem.jobs
        earliest = stages.release + stages.processing.sum(axis=1)
        if problem.by_makespan:
            yield from (int(one.finishes(np.argsort(-one.run_out))[-1]) for one in _machines(stages))
            return
        if not len(charges.due):
            return
        due, weight, alone = charges.due[jobs], charges.weight[jobs], charges.cost(jobs, earliest)
        yield max(problem.base, alone) if charges.greatest else problem.base + alone
        for one in chain(_machines(stages), _mean_machine(stages, problem.clock)):
            if charges.greatest:
                order = np.lexsort((due - one.run_out, weight == 0))  # Jackson's rule.
                yield charges.cost(np.array(jobs)[order].tolist(), one.finishes(order))
            else:
                least = least_late_jobs if charges.counts_jobs else least_tardiness
                yield problem.base + least(one.start, one.holds, one.latest(due), weight)


def _machines(stages: Stages) -> Iterator[_Machine]:
    least = np.zeros((len(stages.family), stages.setups.shape[2]), np.int64)
    if stages.setups.size:
        # A family follows itself only if it has two jobs. The first job's setup is paid for in `start`.
        counts = np.bincount(stages.family, minlength=len(stages.setups))
        meets = (counts[:, np.newaxis] - np.eye(len(counts), dtype=np.int64) > 0)[..., np.newaxis]
        least = stages.setups.min(axis=0, where=meets, initial=int(stages.setups.max()))[stages.family]
    real = np.flatnonzero(stages.machine >= 0)
    through = stages.processing.cumsum(axis=1)
    machines = []
    for k, stage in enumerate(real):
        calendar = stages.calendars[stage] if stages.calendars else None
        work = stages.processing[:, stage]
        setup = least[:, k] if least.size else 0 * work
        begins = np.maximum(stages.first[:, stage], stages.release + through[:, stage] - work)
        start = int(((calendar.working_time(begins) if calendar else begins) - setup).min())
        machines.append(_Machine(start, work + setup, through[:, -1] - through[:, stage], calendar))
    machines.sort(key=lambda one: -int(one.finishes(np.arange(len(one.holds))).max()))
    yield from machines[:_MOST_MACHINES]


def _mean_machine(stages: Stages, clock: Calendar | None) -> Iterator[_Machine]:
    """Its time is the mean of a job's departures from the machines. Nothing if that is too dear to find."""
    real, n = np.flatnonzero(stages.machine >= 0), len(stages.family)
    m, stages = len(real), stages.in_working_time(clock)
    if n < 2 or n * n * m > _MOST_DELAYS:
        return
    longest = max(int(times.max(initial=0)) for times in (stages.first, stages.release, stages.setups))
    if m * (longest + int(stages.processing.sum())) > UNLIMITED:
        return  # Sums over the machines would pass 64 bits.
    work = stages.processing[:, real]
    blocked = np.flatnonzero((np.diff(real) == 1) & (stages.blocks[real[:-1]] > 0))
    # The next job leaves a machine after its own work there, and once the machine after it is ready.
    delays = np.empty((n, n), np.int64)
    for job in range(n):
        setups = stages.setups[stages.family[job], stages.family] if stages.setups.size else 0 * work
        each = setups + work
        each[:, blocked] = np.maximum(each[:, blocked], (setups + work[job])[:, blocked + 1])
        delays[job] = each.sum(axis=1) // m
    np.fill_diagonal(delays, delays.max())
    # What every delay into a job has in common, and then what every delay out of it has beyond that.
    into = delays.min(axis=0)
    np.fill_diagonal(delays, 2 * delays.max())
    out = (delays - into).min(axis=1)
    through = work.cumsum(axis=1)
    first = np.maximum(stages.first[:, real] + work, stages.release[:, np.newaxis] + through).sum(axis=1) // m
    # A job's own `out` comes only after its finish, so the most that it can be is taken off the start.
    start = int((first - into).min() - out.max())
    yield _Machine(start, into + out, (through[:, -1:] - through).sum(axis=1) // m, clock)
