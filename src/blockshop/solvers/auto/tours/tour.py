"""The lines on which the time from one job to the next depends on that pair alone, as tours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blockshop.model.arrays import Flags, Ints, Times
from blockshop.model.links import Held
from blockshop.solvers.goal import forbidden_on_line, tolls_on_line
from blockshop.solvers.task import AnyTask, Task


@dataclass(frozen=True, eq=False)
class Rigid:
    """Jobs that keep their shape: each takes and leaves the machines at set times from its own moment."""

    takes: Ints  # [job][machine]
    leaves: Ints  # [job][machine]
    first: Ints  # [job]: that moment, if the job goes first
    setups: Ints  # [from family][to family][machine]; empty if there are none


class Tour:
    """Node 0 is the start and the end. Any other stands for like jobs, and has a visit for each."""

    def __init__(self, task: AnyTask, rigid: Rigid) -> None:
        problem, self._rigid = task.problem, rigid
        self._family = problem.ticks.family[task.jobs]
        self._forbidden = forbidden_on_line(problem.ticks, task.jobs, problem.start)
        tells_apart = bool(rigid.setups.size or self._forbidden.between.size)
        kinds = np.column_stack([self._family * tells_apart, rigid.first, rigid.takes, rigid.leaves])
        _, self._samples, self._kind = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        self.visits: Ints = np.append(1, np.bincount(self._kind.ravel()))

    @cached_property
    def cost(self) -> Times:
        """`[from][to]`, as floats; infinite where the one may not follow the other."""
        rigid, jobs = self._rigid, self._samples
        pairs = np.ix_(self._family[jobs], self._family[jobs])
        cost = np.full((len(self.visits),) * 2, -np.inf)
        for k in range(rigid.takes.shape[1]):
            apart = rigid.leaves[jobs, k, np.newaxis] - rigid.takes[jobs, k]
            np.maximum(
                cost[1:, 1:],
                apart + (rigid.setups[..., k][pairs] if rigid.setups.size else 0),
                out=cost[1:, 1:],
            )
        cost[0, 1:], cost[1:, 0] = rigid.first[jobs], rigid.leaves[jobs, -1]
        if self._forbidden.between.size:
            cost[0, 1:][self._forbidden.first[jobs] > 0] = np.inf
            cost[1:, 1:][self._forbidden.between[pairs] > 0] = np.inf
        once = np.flatnonzero(self.visits == 1)
        cost[once, once] = np.inf
        return cost

    def order(self, nodes: list[int]) -> list[int]:
        """The jobs of a walk through the nodes, from after the start to before the end."""
        order = np.empty(len(nodes), np.int64)
        order[np.argsort(nodes, kind="stable")] = np.argsort(self._kind.ravel(), kind="stable")
        jobs: list[int] = order.tolist()
        return jobs


def tour_of(task: AnyTask) -> Tour | None:
    """The tour whose length is the task's value, if there is one."""
    options = task.options
    if options.settled is not None or options.deadline is not None or not task.faithful:
        return None
    rigid = _short_line(task) if isinstance(task, Task) else _linked_line(task)
    return None if rigid is None else Tour(task, rigid)


def _short_line(task: Task) -> Rigid | None:
    """One machine, which is also how setup time is put; or two with no room between them."""
    stages = task.problem.stages
    if not task.line.plain or stages.blocks.tolist() not in ([0], [1, 0]):
        return None
    times, starts = stages.processing, np.maximum(stages.first[:, 0], stages.release)
    if stages.release.max() > starts.min():
        return None
    if times.shape[1] == 1:
        return Rigid(0 * times, times, starts, stages.setups)
    # A job's moment is that at which it moves to the second machine. It may have ended on the first earlier.
    moves = np.maximum(starts + times[:, 0], stages.first[:, 1])
    return Rigid(times * np.array([-1, 0]), times * np.array([0, 1]), moves, stages.setups)


def _linked_line(task: AnyTask) -> Rigid | None:
    """Setup time, on which links have no bearing; or the makespan where no job may wait."""
    problem, ticks, jobs = task.problem, task.problem.ticks, task.jobs
    if not (ticks.layout.in_series and ticks.links):
        return None
    if problem.counts_setups:
        first, between = tolls_on_line(ticks, jobs, problem.start)
        none = np.zeros((len(jobs), 1), np.int64)
        return Rigid(none, none, first + problem.base, between[..., np.newaxis])
    transport, longest_wait, held, together = (table[ticks.family[jobs]] for table in ticks.links)
    if (
        not problem.by_makespan
        or ticks.calendars
        or not ((longest_wait == transport) | (together > 0))[:, :-1].all()
    ):
        return None
    takes, leaves = _passage(ticks.processing[jobs], transport, held, together > 0)
    ready = problem.start.free + problem.start.first[ticks.family[jobs]]
    starts = np.maximum((ready - takes).max(axis=1), ticks.release[jobs])
    if ticks.release[jobs].max() > starts.min():
        return None
    return Rigid(takes, leaves, starts, np.zeros(0, np.int64) if ticks.setups is None else ticks.setups)


def _passage(times: Ints, transport: Ints, held: Ints, together: Flags) -> tuple[Ints, Ints]:
    """When each job takes and leaves each machine, if it starts at 0 and never waits."""
    takes, ends = np.zeros_like(times), times.copy()
    for k in range(1, times.shape[1]):
        takes[:, k] = np.where(together[:, k - 1], takes[:, k - 1], ends[:, k - 1] + transport[:, k - 1])
        ends[:, k] = np.maximum(ends[:, k - 1], takes[:, k] + times[:, k])
    leaves = ends.copy()
    for k in reversed(range(times.shape[1] - 1)):
        ends[:, k] = np.where(together[:, k], ends[:, k + 1], ends[:, k])
        with_next = together[:, k] | (held[:, k] == Held.DEPARTURE)
        leaves[:, k] = np.select(
            [with_next, held[:, k] == Held.END], [leaves[:, k + 1], ends[:, k + 1]], ends[:, k]
        )
    return takes, leaves
