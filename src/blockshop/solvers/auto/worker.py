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
from blockshop.runtime.deadlines import PATIENCE_SECONDS
from blockshop.runtime.dispatch import unwanted
from blockshop.runtime.roster import Seat
from blockshop.solvers.auto.pool import Call, Kernels, Outcome
from blockshop.solvers.auto.proof.tables import Piece, Table, prefix_memory
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

#: A worker's table is given back once it has gone unused for this long.
_KEEP_SECONDS = 20
_WATCH_SECONDS = 0.2

dask: Any = distributed


@dataclass(frozen=True)
class Assignment:
    instance: Instance
    options: Options
    buffers: Sequence[float]
    memory: int  # For each thread.


class Report(NamedTuple):
    """No order in the piece is below the target or the value of `order`, whichever is lower."""

    order: list[int]
    work: float
    nodes: int


class _Bench:
    """What a worker keeps from task to task, for all its threads: above all the table, which is dear."""

    def __init__(self, name: str, assignment: Assignment, threads: int) -> None:
        self.name = name
        budget = _core.Budget(inf, assignment.memory * threads, threads)
        self.task = Task(assignment.instance, assignment.options, budget, assignment.buffers)
        self.kernels = Kernels(self.task)
        self.prover: _core.Prover | None = None
        self.table: Table | None = None
        #: A piece may be sent while one that was cancelled has yet to notice.
        self.searching = threading.Lock()
        self.idle_since = inf


#: By the worker's address, since one process may hold several.
_benches: dict[str, _Bench] = {}
_benches_lock = threading.Lock()


def variables(name: str, client: Any) -> tuple[Any, Any]:
    """The Dask variables of the solve with this name: its pickled `Assignment`, and its best order."""
    return dask.Variable(f"{name}-assignment", client), dask.Variable(f"{name}-order", client)


def _read(variable: Any) -> Any:
    # The first timeout is the scheduler's, for a variable that is gone because its solve has ended.
    return variable.get(timeout=_WATCH_SECONDS, callback_timeout=PATIENCE_SECONDS)


@contextmanager
def _bench(name: str, seat: Seat, share_orders: bool) -> Iterator[_Bench]:
    assignment, shared = variables(name, dask.get_client())
    with _benches_lock:
        bench = _benches.get(seat.address)
        if bench is None or bench.name != name or bench.task.budget.cancelled:
            bench = _benches[seat.address] = _Bench(name, pickle.loads(_read(assignment)), seat.threads)
        bench.idle_since = inf
    cancelled = unwanted()
    done, best = threading.Event(), bench.task.best

    def exchange() -> None:
        # Two workers may overwrite each other's news. That only delays it: each report carries its order too.
        with suppress(Exception):
            if share_orders and not best.offer(_read(shared), also_equal=True):
                shared.set(best.order, callback_timeout=PATIENCE_SECONDS)

    def watch() -> None:
        while not done.wait(_WATCH_SECONDS):
            if cancelled():
                bench.task.budget.cancel()
            exchange()

    exchange()
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield bench
    finally:
        done.set()
        bench.idle_since = time.monotonic()
        timer = threading.Timer(_KEEP_SECONDS, _forget_if_idle, (seat.address,))
        timer.daemon = True
        timer.start()
        if bench.task.budget.cancelled:
            _forget_if_idle(seat.address)


def _forget_if_idle(address: str) -> None:
    with _benches_lock:
        bench = _benches.get(address)
        if bench and (
            bench.task.budget.cancelled or time.monotonic() - bench.idle_since >= _KEEP_SECONDS - 1
        ):
            del _benches[address]


def call(name: str, job: Call, seat: Seat) -> Outcome | None:
    with suppress(_core.Stopped), _bench(name, seat, share_orders=False) as bench:
        return bench.kernels.call(job)
    return None  # Only a task that nobody waits for is stopped.


def search(name: str, job: tuple[Piece, int, Table], seat: Seat) -> Report | None:
    piece, target, table = job
    with suppress(_core.Stopped), _bench(name, seat, share_orders=True) as bench, bench.searching:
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
