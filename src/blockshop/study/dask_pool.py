"""Runs on a Dask cluster. Dask places them, and repeats those of a worker that dies."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from blockshop.model.errors import InputError
from blockshop.runtime.cluster import connect
from blockshop.study.store import Row
from blockshop.study.trial import Trial

#: Runs submitted for each worker thread: enough to keep it busy, without all instances on the scheduler.
_AHEAD = 8


def run_all(trials: Sequence[Trial], cluster: Any, workers: int, save: Callable[[Row], None]) -> None:
    """Calls `save` on this thread with each row as it arrives."""
    with connect(cluster, min(workers, len(trials))) as client:
        import distributed

        dask: Any = distributed
        waiting = deque(trials)
        running: dict[Any, Trial] = {}
        arrivals = dask.as_completed(loop=client.loop)
        try:
            while waiting or running:
                hosts: Counter[str] = Counter()
                for address, threads in (client.nthreads() if waiting else {}).items():
                    hosts[address.rpartition(":")[0]] += threads
                # Local workers that are being replaced still count.
                neighbours = max((workers if cluster == "local" else 1, *hosts.values()))
                while waiting and len(running) < _AHEAD * max(1, hosts.total()):
                    future = client.submit(_run, waiting[0], neighbours, pure=False, priority=len(waiting))
                    running[future] = waiting.popleft()
                    arrivals.add(future)
                for future in arrivals.next_batch():
                    trial = running.pop(future)
                    try:
                        row = future.result()
                    except dask.KilledWorker:
                        row = trial.failure("its Dask workers died again and again")
                    except (ImportError, AttributeError) as error:
                        row = trial.failure(f"a Dask worker lacks this version of blockshop: {error}")
                    save(row)
        except (CancelledError, OSError, dask.client.ClosedClientError):
            raise InputError(
                "cluster: the scheduler is gone. The finished runs are saved; run the study again to resume"
            ) from None
        finally:
            for future in running:
                with suppress(Exception):
                    future.release()


def _run(trial: Trial, neighbours: int) -> Row:
    import distributed

    dask: Any = distributed
    worker = dask.get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_unwanted(_: object) -> None:
        # Dask cannot stop a running task, and a study that has ended must not keep the cluster busy.
        if task.state == "cancelled":
            raise KeyboardInterrupt

    memory = trial.memory(neighbours)
    if limit := worker.memory_manager.memory_limit:
        memory = min(memory, int(0.6 * limit / worker.state.nthreads))  # Dask pauses a worker at 80 %.
    try:
        return trial.run(memory, stop_if_unwanted)
    except KeyboardInterrupt:
        return trial.failure("the run was cancelled")
