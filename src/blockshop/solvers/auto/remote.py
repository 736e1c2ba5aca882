"""A solve's side of a Dask cluster: it sends out pieces of a proof and calls of the search."""

import pickle
import secrets
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import distributed

from blockshop import _core
from blockshop.runtime.cluster import connect
from blockshop.solvers.auto import worker
from blockshop.solvers.auto.proof.tables import Piece, Table
from blockshop.solvers.auto.search.pool import Call, Outcome, Pool, work_of
from blockshop.solvers.task import Task

#: Pieces are uneven, so each worker gets several. But prefixes in different pieces cannot dominate each
#: other, so more pieces mean more work in all.
_PIECES_EACH, _FEWEST_PIECES = 4, 12
#: Each worker searches again down to the layer that is cut, so that layer is kept to about a second's work.
_PREFIXES_AT_THE_CUT = 2_000_000
#: Dask repeats a task whose worker dies, up to a point. Past it, the task is sent anew this many times.
_RESENDS = 3
_POLL_SECONDS = 0.01

dask: Any = distributed


def cut_for(workers: int) -> tuple[int, int]:
    """The prefixes in the layer that is cut into pieces, and the number of pieces."""
    return _PREFIXES_AT_THE_CUT, max(_FEWEST_PIECES, _PIECES_EACH * workers)


@contextmanager
def connected(task: Task, local: Pool) -> Iterator["Remote"]:
    with connect(task.options.cluster, task.budget.threads) as client:
        remote = Remote(task, client, local)
        try:
            yield remote
        finally:
            remote.close()


class Remote:
    """A `Pool` whose larger calls run on the cluster, and which also searches pieces there."""

    grain = 0.25

    def __init__(self, task: Task, client: Any, local: Pool) -> None:
        self._task, self._client, self._local = task, client, local
        self._name = f"blockshop-{secrets.token_hex(8)}"
        self._shared = dask.Variable(self._name, client=client)
        self._shared.set(task.best.order)
        threads = client.nthreads()
        self.size = max(1, sum(threads.values()))
        # The limit holds for each host, so the threads of one host share it. This process keeps a little.
        hosts = [address.rpartition(":")[0] for address, count in threads.items() for _ in range(count)]
        self.memory_each = int(0.8 * task.budget.memory / max(map(hosts.count, hosts), default=1))
        for details in client.scheduler_info(n_workers=-1)["workers"].values():
            if details["memory_limit"]:  # Dask pauses a worker at 80 % of its own limit.
                self.memory_each = min(
                    self.memory_each, int(0.6 * details["memory_limit"] / details["nthreads"])
                )
        options = replace(task.options, cluster=None, checkpoint=None)
        order = worker.Assignment(self._name, task.instance, options, task.buffers, self.memory_each)
        # A task, unlike scattered data, can be made again when the worker that holds it dies.
        self._assignment = client.submit(pickle.loads, pickle.dumps(order), key=self._name)

    @property
    def memory(self) -> int:
        return self.memory_each * self.size

    def close(self) -> None:
        with suppress(Exception):  # The scheduler may be gone, and then there is nothing to tidy.
            self._shared.delete()
            self._assignment.release()

    def run(self, calls: Sequence[Call]) -> list[Outcome]:
        if sum(work_of(self._task.line, call) for call in calls) < self.grain:
            return self._local.run(calls)
        outcomes = dict(self._gather([(worker.call, call) for call in calls]))
        return [outcomes[at] for at in range(len(calls))]

    def cut(self) -> tuple[int, int]:
        return cut_for(self.size)

    def search(
        self,
        pieces: Sequence[Piece],
        target: int,
        table: Table,
        leave: Callable[[Sequence[Piece]], None],
    ) -> float:
        """Searches the pieces and returns the work. `leave` hears which are still open as each one ends."""
        best, still_open, work = self._task.best, dict(enumerate(pieces)), 0.0
        with suppress(Exception):  # A scheduler that is gone shows when the pieces are sent.
            self._shared.set(best.order)
        for at, report in self._gather([(worker.search, piece, target, table) for piece in pieces]):
            # The piece was searched against the worker's best order, so that must come in first.
            best.offer(report.order)
            best.count(report.nodes)
            work += report.work
            del still_open[at]
            leave(list(still_open.values()))
        return work

    def _gather(self, jobs: Sequence[tuple[Any, ...]]) -> Iterator[tuple[int, Any]]:
        """The index and result of each job as it ends. Any other way out of here is an exception."""
        running: dict[Any, tuple[int, int]] = {}

        def send(at: int, resends: int) -> None:
            function, *arguments = jobs[at]
            # As bytes, so that Dask does not look for tasks and keys among the arguments.
            future = self._client.submit(function, self._assignment, pickle.dumps(arguments), pure=False)
            running[future] = at, resends

        try:
            for at in range(len(jobs)):
                send(at, 0)
            while running:
                self._task.budget.check()
                time.sleep(_POLL_SECONDS)
                for future in [future for future in running if future.done()]:
                    at, resends = running.pop(future)
                    try:
                        result = future.result()
                    except dask.KilledWorker:
                        if resends == _RESENDS:
                            raise MemoryError from None  # What kills worker after worker is a lack of memory.
                        send(at, resends + 1)
                    else:
                        if result is None:  # The worker took the task for a cancelled one.
                            send(at, resends)
                        else:
                            yield at, result
        except (CancelledError, OSError, dask.client.ClosedClientError):
            # The best order and bound are here, so the solve ends with them as it would on Ctrl-C.
            warnings.warn("the Dask scheduler is gone; the solve ends with what it has", stacklevel=1)
            self._task.budget.cancel()
            raise _core.Stopped from None
        finally:
            for future in running:
                with suppress(Exception):
                    future.release()
