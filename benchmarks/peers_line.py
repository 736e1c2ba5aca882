"""The line as the peers' models see it: plain lists, and what they all derive from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Line:
    """`processing[job][machine]`, and `setups[machine][from][to]` with the first setups on the diagonal.

    With due dates and weights the objective is the weighted tardiness, and else the makespan.
    """

    processing: list[list[int]]
    setups: list[list[list[int]]]
    due: list[int] | None = None
    weights: list[int] | None = None

    @property
    def n(self) -> int:
        return len(self.processing)

    @property
    def m(self) -> int:
        return len(self.setups)

    def step(self, left: list[int], before: int, job: int) -> list[int]:
        """The job's start on each machine and its end, given when the job before it left each machine."""
        ready = [time + setups[before][job] for time, setups in zip(left, self.setups, strict=True)]
        times = [ready[0]]
        for work, next_ready in zip(self.processing[job], [*ready[1:], 0], strict=True):
            times.append(max(times[-1] + work, next_ready))
        return times

    def times(self, order: list[int]) -> dict[int, list[int]]:
        found, left, before = {}, [0] * self.m, order[0]
        for job in order:
            found[job] = self.step(left, before, job)
            left, before = found[job][1:], job
        return found

    @cached_property
    def delays(self) -> np.ndarray:
        """`[machine][i][j]`: j leaves the machine at least this long after i did.

        Node n is the start as a row and the end as a column, so a tour's length bounds the makespan.
        """
        n, m = self.n, self.m
        work, setups = np.array(self.processing).T, np.array(self.setups)
        delays = np.zeros((m, n + 1, n + 1), np.int64)
        delays[:, :n, :n] = setups + work[:, None, :]
        delays[:-1, :n, :n] = np.maximum(delays[:-1, :n, :n], setups[1:] + work[1:, :, None])
        delays[:, n, :n] = np.array([self.step([0] * m, job, job)[1:] for job in range(n)]).T
        delays[:, :n, n] = work.sum(axis=0) - work.cumsum(axis=0)
        return delays

    def tardiness(self, order: list[int]) -> int:
        times = self.times(order)
        return sum(self.weights[job] * max(0, times[job][-1] - self.due[job]) for job in order)

    def warm_start(self) -> list[int]:
        """For every peer: the greedy order, or the order of the due dates if that is less tardy."""
        if self.due is None:
            return self._greedy()
        return min(self._greedy(), sorted(range(self.n), key=self.due.__getitem__), key=self.tardiness)

    def latest_ends(self, order: list[int]) -> list[int]:
        """For each job, a time by which it ends in any order that is no worse than this one."""
        if self.due is None:
            return [self.times(order)[order[-1]][-1]] * self.n
        one_by_one = int(np.sum(self.processing) + np.max(self.setups, axis=(0, 1)).sum())
        most = self.tardiness(order)
        return [
            min(one_by_one, due + most // weight) for due, weight in zip(self.due, self.weights, strict=True)
        ]

    def _greedy(self) -> list[int]:
        """Always the job that leaves the least time unused."""
        order, left, rest = [], [0] * self.m, list(range(self.n))
        while rest:
            after = {job: self.step(left, order[-1] if order else job, job)[1:] for job in rest}
            order.append(min((sum(after[job]) - sum(self.processing[job]), job) for job in rest)[1])
            left = after[order[-1]]
            rest.remove(order[-1])
        return order
