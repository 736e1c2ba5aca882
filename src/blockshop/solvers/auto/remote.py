"""A solve's side of a Dask cluster: it sends out pieces of a proof and calls of the search."""

import pickle
import secrets
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from blockshop import _core
from blockshop.runtime.cluster import connect
from blockshop.runtime.dispatch import spread
from blockshop.runtime.roster import ClusterLostError, Roster, Seat
from blockshop.solvers.auto import worker
from blockshop.solvers.auto.pool import Call, Outcome, Pool, work_of
from blockshop.solvers.auto.proof.tables import Piece, Table
from blockshop.solvers.task import Task

#: Pieces are uneven, so each worker gets several. But prefixes in different pieces cannot dominate each
#: other, so more pieces mean more work in all.
_PIECES_EACH, _FEWEST_PIECES = 4, 12
#: Each worker searches again down to the layer that is cut, so that layer is kept to about a second's work.
_PREFIXES_AT_THE_CUT = 2_000_000
#: With fewer prefixes than this in each, pieces are too uneven.
_FEWEST_PREFIXES_EACH = 16
#: A cluster that takes more of the time limit than this to get ready is done without.
_SHARE_FOR_STARTING = 0.5
#: Of a host's memory limit. This process keeps the rest.
_SHARE_FOR_WORKERS = 0.8


def cut_for(workers: int, work: float) -> tuple[int, int]:
    """The prefixes in the layer at which a round of this much work is cut, and the number of pieces.

    A small round is cut early. Otherwise most of its work would be the way down to the cut, which every piece
    repeats. Rounds would then seem not to grow, and the last would be begun on far too small a table.
    """
    pieces = max(_FEWEST_PIECES, _PIECES_EACH * workers)
    prefixes = max(_FEWEST_PREFIXES_EACH * pieces, _PREFIXES_AT_THE_CUT * work / pieces)
    return int(min(prefixes, _PREFIXES_AT_THE_CUT)), pieces


@contextmanager
def connected(task: Task) -> Iterator["Cluster | None"]:
    """Yields None if the cluster is not ready in time, so that the solve still gets its schedule here."""
    starting, cluster = task.budget.part(_SHARE_FOR_STARTING), None
    with ExitStack() as stack:
        try:
            client = stack.enter_context(connect(task.options.cluster, task.budget.threads, starting))
            roster = Roster(client, starting.check)
            roster.open()
            memory_each = roster.fix_share(int(_SHARE_FOR_WORKERS * task.budget.memory))
            cluster = Cluster(roster, memory_each, task.budget)
        except _core.Stopped:
            stack.close()
            if not task.budget.cancelled:
                message = "the cluster was not ready within half of the time limit; solving without it"
                warnings.warn(message, stacklevel=1)
        yield cluster


@dataclass(frozen=True)
class Cluster:
    """What the stages of one solve have in common."""

    roster: Roster
    memory_each: int
    budget: _core.Budget  # The whole solve's. A stage may have only a part of it.

    def pool(self, task: Task, local: Pool) -> "closing[Remote]":
        self.roster.check = task.budget.check
        return closing(Remote(task, self, local))


class Remote:
    """A `Pool` whose larger calls run on the cluster, and which also searches pieces there."""

    grain = 0.25

    def __init__(self, task: Task, cluster: Cluster, local: Pool) -> None:
        self._task, self._cluster, self._local = task, cluster, local
        seats = cluster.roster.seats()
        self.size, self.workers = max(1, len(seats)), max(1, len({seat.address for seat in seats}))
        self.table_memory = cluster.memory_each * min((seat.threads for seat in seats), default=1)
        self._name = f"blockshop-{secrets.token_hex(8)}"
        # The scheduler keeps both, so that no worker depends on another.
        self._assignment, self._order = worker.variables(self._name, cluster.roster.client)
        self._assigned = False

    @property
    def memory(self) -> int:
        return self._cluster.memory_each * self.size

    def close(self) -> None:
        with suppress(Exception):  # The scheduler may be gone, and then there is nothing to tidy.
            if self._assigned:
                self._assignment.delete()
                self._order.delete()

    def run(self, calls: Sequence[Call]) -> list[Outcome]:
        if sum(work_of(self._task.line, call) for call in calls) < self.grain:
            return self._local.run(calls)
        outcomes = dict(self._gather(worker.call, calls))
        return [outcomes[at] for at in range(len(calls))]

    def cut(self, work: float) -> tuple[int, int]:
        return cut_for(self.workers, work)

    def search(
        self,
        pieces: Sequence[Piece],
        target: int,
        table: Table,
        leave: Callable[[Sequence[Piece]], None],
    ) -> float:
        """Searches the pieces and returns the work. `leave` hears which are still open as each one ends."""
        best, still_open, work = self._task.best, dict(enumerate(pieces)), 0.0
        for at, report in self._gather(worker.search, [(piece, target, table) for piece in pieces]):
            # The piece was searched against the worker's best order, so that must come in first.
            best.offer(report.order)
            best.count(report.nodes)
            work += report.work
            del still_open[at]
            leave(list(still_open.values()))
        return work

    def _publish(self) -> None:
        task = self._task
        if not self._assigned:
            self._assigned = True
            options = replace(task.options, cluster=None, checkpoint=None)
            assignment = worker.Assignment(task.instance, options, task.buffers, self._cluster.memory_each)
            self._assignment.set(pickle.dumps(assignment))
        self._order.set(task.best.order)

    def _gather(
        self, function: Callable[[str, Any, Seat], Any], jobs: Sequence[Any]
    ) -> Iterator[tuple[int, Any]]:
        """The index and result of each job as it ends. Any other way out of here is an exception."""
        roster = self._cluster.roster
        try:
            roster.ask(self._publish)
            sent = spread(
                roster, partial(function, self._name), jobs, whole_workers=function is worker.search
            )
            with closing(sent) as results:
                for at, result in results:
                    if result is None:
                        raise MemoryError  # What kills worker after worker is a lack of memory.
                    yield at, result
        except ClusterLostError as error:
            # The best order and bound are here, so the solve ends with them as it would on Ctrl-C.
            warnings.warn(f"{error}; the solve ends with what it has", stacklevel=1)
            self._cluster.budget.cancel()
            raise _core.Stopped from None
