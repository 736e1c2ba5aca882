"""One proof on Dask workers, and what its piece times promise for larger clusters."""

import heapq
import time

from common import Settings, heading, main, row

from blockshop import Instance, _core, generate, solve
from blockshop.model.inside import indices_of
from blockshop.runtime.cluster import connect
from blockshop.solvers.auto import remote
from blockshop.solvers.auto.proof.ranking import by_importance
from blockshop.solvers.auto.proof.tables import Table, prefix_memory
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

#: For each worker. It is the same however many share the machine, as it would be on separate hosts.
MEMORY = 2_500_000_000


def _instance(settings: Settings) -> Instance:
    return generate(14, 5, seed=1) if settings.quick else generate(26, 10, seed=1)


def workers(settings: Settings) -> None:
    """The same proof on one and on two single-thread workers."""
    heading("workers", "seconds", "speed-up", "nodes", "makespan")
    first = 0.0
    for count in (1, 2):
        with connect("local", count) as client:
            result = solve(
                _instance(settings), cluster=client, threads=1, memory_limit=count * MEMORY, time_limit=None
            )
        assert result.status == "optimal"
        first = first or result.seconds
        row(count, result.seconds, first / result.seconds, f"{result.nodes:,}", result.makespan)


def projection(settings: Settings) -> None:
    """That proof's last round, cut for larger clusters. Its pieces are timed on one core."""
    instance = _instance(settings)
    task = Task(instance, Options(), _core.Budget(1e9, int(0.8 * MEMORY), 1))
    task.best.offer(indices_of(solve(instance, time_limit=0.2 if settings.quick else 3).schedule))
    classes = _core.Classes.find(task.line)
    assert classes is not None
    tails = _core.PricedTails(task.line, 2, task.mean_times().tolist(), task.best.value, task.budget)
    for _ in range(150):
        tails.run_pass()
    table = Table(by_importance(task, classes.members, tails.prices), classes.count, tails.prices)
    began = time.perf_counter()
    prover = table.build(task, classes)
    building, target = time.perf_counter() - began, task.best.value
    work = prover.search([], target, prefix_memory(task.budget))
    assert work is not None
    heading("workers", "pieces", "mean piece s", "longest", "table s", "projected s", "speed-up")
    first = 0.0
    for count in (1, 16, 256):
        pieces, seconds = prover.split(target, prefix_memory(task.budget), *remote.cut_for(count, work)), []
        for piece in pieces:
            began = time.perf_counter()
            prover.search(piece, target, prefix_memory(task.budget))
            seconds.append(time.perf_counter() - began)
        # Each worker builds the table, and then takes the next piece whenever it is free.
        free = [building] * count
        for taken in seconds:
            heapq.heapreplace(free, free[0] + taken)
        first = first or max(free)
        row(
            count,
            len(pieces),
            sum(seconds) / len(seconds),
            max(seconds),
            building,
            max(free),
            first / max(free),
        )


if __name__ == "__main__":
    main(__doc__, [workers, projection])
