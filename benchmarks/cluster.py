"""One proof on Dask workers, and what its piece times promise for larger clusters."""

import heapq
import itertools
import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from math import inf

from common import Settings, heading, main, row
from distributed import Client

from blockshop import Instance, _core, generate, solve
from blockshop.runtime.cluster import connect
from blockshop.solvers.auto.bounds.pricing import PricedTails
from blockshop.solvers.auto.engine import Shared
from blockshop.solvers.auto.plan import share_out
from blockshop.solvers.auto.pool import ThreadPool
from blockshop.solvers.auto.proof.layered import LayeredProof
from blockshop.solvers.auto.proof.tables import Piece, Table, prefix_memory
from blockshop.solvers.auto.remote import cut_for
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

#: For each thread. It is the same however many share the machine, as it would be on separate hosts.
MEMORY = 2_500_000_000
#: A projection times about this many pieces of a round, evenly spaced, and lets them stand for all.
SAMPLE = 24


def _instance(settings: Settings, jobs: int = 26) -> Instance:
    return generate(14, 5, seed=1) if settings.quick else generate(jobs, 10, seed=1)


def _against_one(instance: Instance, clusters: Sequence[tuple[int, int]]) -> None:
    heading("workers", "threads each", "seconds", "speed-up", "nodes", "makespan")
    first = 0.0
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    for count, threads in clusters:
        with (
            connect("local", count)
            if threads == 1
            else Client(
                n_workers=count, threads_per_worker=threads, processes=False, memory_limit=0, **loopback
            )
        ) as client:
            memory = count * threads * MEMORY
            result = solve(instance, cluster=client, threads=1, memory_limit=memory, time_limit=None)
        assert result.status == "optimal"
        first = first or result.seconds
        row(count, threads, result.seconds, first / result.seconds, f"{result.nodes:,}", result.makespan)


def workers(settings: Settings) -> None:
    """A proof of 26 x 10 on one worker, on two, and on one with two threads."""
    _against_one(_instance(settings), [(1, 1), (2, 1), (1, 2)])


def longer(settings: Settings) -> None:
    """A proof of 28 x 10, whose table is limited by the memory, on one worker and on two."""
    _against_one(_instance(settings, 28), [(1, 1)] if settings.quick else [(1, 1), (2, 1)])


class _Projected(ThreadPool):
    """Stands in for a cluster. It times tables and pieces here, and adds up how long workers would take."""

    table_memory = int(0.8 * MEMORY)

    def __init__(self, task: Task, count: int) -> None:
        super().__init__(task, Executor())
        self.workers, self.task = count, task
        self.seconds: Counter[str] = Counter()
        self._built: tuple[Table, _core.Prover] | None = None

    def cut(self, work: float) -> tuple[int, int]:
        return cut_for(self.workers, work)

    def search(self, pieces: Sequence[Piece], target: int, table: Table, _: Callable[..., None]) -> float:
        began, task = time.process_time(), self.task
        if self._built is None or self._built[0] != table:
            self._built = None
            self._built = table, table.build(task, _core.Classes.find(task.line))
            self.seconds["tables"] += time.process_time() - began
        sample, seconds, work = pieces[:: max(1, len(pieces) // SAMPLE)], [], 0.0
        for piece in sample:
            before = time.process_time()
            work += self._built[1].search(piece, target, prefix_memory(task.budget))
            seconds.append(time.process_time() - before)
        free = [0.0] * self.workers
        for taken in itertools.islice(itertools.cycle(seconds), len(pieces)):
            heapq.heapreplace(free, free[0] + taken)
        busy = sum(free) / self.workers
        self.seconds.update(pieces=busy, waiting=max(free) - busy, client=began - time.process_time())
        return work * len(pieces) / len(sample)


def projection(settings: Settings) -> None:
    """The proof of 26 x 10 from its optimal order, planned for each cluster, in the seconds of one core."""
    instance, parts, first = _instance(settings), ("client", "tables", "pieces", "waiting"), 0.0
    start = solve(instance, work_limit=0.1 if settings.quick else 3).schedule
    heading("workers", *parts, "projected s", "speed-up")
    for count in filter(lambda count: re.search(settings.only, str(count)), (1, 2, 16, 256)):
        task = Task(instance, Options(), _core.Budget(inf, _Projected.table_memory, 1))
        task.start_from(start)
        shared = Shared(task, pool := _Projected(task, count))
        shared.engines += [PricedTails(shared), LayeredProof(shared)]
        began = time.process_time()
        share_out(shared)
        pool.seconds["client"] += time.process_time() - began
        total = pool.seconds.total()
        first = first or total
        row(count, *(float(pool.seconds[part]) for part in parts), total, first / total)


if __name__ == "__main__":
    main(__doc__, [workers, longer, projection])
