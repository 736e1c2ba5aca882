"""What runs on a Dask worker for a solve: pieces of a proof, and calls of the heuristic search."""

import pickle
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

import distributed

from blockshop import _core
from blockshop.model.instance import Instance
from blockshop.solvers.auto.proof.tables import Table, prefix_memory
from blockshop.solvers.auto.search.pool import Kernels, Outcome
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

#: A thread's table is given back once it has gone unused for this long.
_KEEP_SECONDS = 20
_WATCH_SECONDS = 0.2

dask: Any = distributed


@dataclass(frozen=True)
class Assignment:
    name: str  # Also the name of the Dask variable that holds the best order.
    instance: Instance
    options: Options
    buffers: Sequence[float]
    memory: int


class Report(NamedTuple):
    """No order in the piece is below the target or the value of `order`, whichever is lower."""

    order: list[int]
    work: float
    nodes: int


class _Bench:
    """What one worker thread keeps from task to task: above all the table, which is dear to build."""

    def __init__(self, assignment: Assignment) -> None:
        self.name = assignment.name
        budget = _core.Budget(inf, assignment.memory, 1)
        self.task = Task(assignment.instance, assignment.options, budget, assignment.buffers)
        self.kernels = Kernels(self.task)
        self.prover: _core.Prover | None = None
        self.table: Table | None = None
        self.idle_since = inf


_benches: dict[int, _Bench] = {}


@contextmanager
def _bench(assignment: Assignment, share_orders: bool) -> Iterator[_Bench]:
    thread = threading.get_ident()
    bench = _benches.pop(thread, None)
    if bench is None or bench.name != assignment.name or bench.task.budget.cancelled:
        bench = _Bench(assignment)
    host = dask.get_worker()
    state = host.state.tasks[host.get_current_task()]
    shared = dask.Variable(assignment.name, client=dask.get_client()) if share_orders else None
    done, best = threading.Event(), bench.task.best

    def exchange() -> None:
        # Two workers may overwrite each other's news. That only delays it: each report carries its order too.
        with suppress(Exception):
            if shared is not None:
                order = shared.get(timeout=2)
                if not best.offer(order, also_equal=True):
                    shared.set(best.order)

    def watch() -> None:
        while not done.wait(_WATCH_SECONDS):
            if state.state == "cancelled":  # Dask cannot stop a running task, but it can be asked.
                bench.task.budget.cancel()
            exchange()

    exchange()
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield bench
    finally:
        done.set()
    bench.idle_since = time.monotonic()
    _benches[thread] = bench
    timer = threading.Timer(_KEEP_SECONDS, _forget_if_idle, (thread,))
    timer.daemon = True
    timer.start()


def _forget_if_idle(thread: int) -> None:
    bench = _benches.get(thread)
    if bench is not None and time.monotonic() - bench.idle_since >= _KEEP_SECONDS - 1:
        _benches.pop(thread, None)


def call(assignment: Assignment, arguments: bytes) -> Outcome | None:
    with suppress(_core.Stopped), _bench(assignment, share_orders=False) as bench:
        return bench.kernels.call(*pickle.loads(arguments))
    return None  # Only a task that nobody waits for is stopped.


def search(assignment: Assignment, arguments: bytes) -> Report | None:
    piece, target, table = pickle.loads(arguments)
    with suppress(_core.Stopped), _bench(assignment, share_orders=True) as bench:
        task, before = bench.task, bench.task.best.nodes
        if bench.prover is None or bench.table != table:
            bench.prover, bench.table = None, table
            classes = _core.Classes.find(task.line)
            assert classes is not None
            bench.prover = table.build(task, classes)
        work = bench.prover.search(piece, target, prefix_memory(task.budget))
        assert work is not None  # It had no limit of work.
        return Report(task.best.order, work, task.best.nodes - before)
    return None
