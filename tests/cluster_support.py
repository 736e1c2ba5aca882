"""A real Dask scheduler with worker processes on loopback, and ways to watch and kill processes."""

import os
import time
from contextlib import suppress

import psutil
import pytest

from blockshop.runtime.cluster import connect


@pytest.fixture(scope="module")
def client():
    """Two single-thread workers; a killed one is replaced. `client.scheduler.address` is the address.

    Use it with `from cluster_support import client  # noqa: F401`.
    """
    with connect("local", workers=2) as running:
        yield running


def wait_until(condition, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return value


def kill_busy_worker(client):
    """Waits until a worker of this client runs a task, and kills that process as `kill -9` does."""

    def state(dask_worker):
        return os.getpid() if dask_worker.state.executing_count else None

    pid = wait_until(lambda: next(filter(None, client.run(state, on_error="ignore").values()), None))
    psutil.Process(pid).kill()
    return pid


def alive(processes):
    """Those of the `psutil` processes that still run."""
    running = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                running.append(process)
    return running
