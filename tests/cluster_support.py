"""A real Dask scheduler with worker processes on loopback, and ways to watch and kill processes."""

import os
import signal
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from blockshop.runtime import deadlines
from blockshop.runtime.cluster import connect, spawn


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


@pytest.fixture
def impatient(monkeypatch):
    """Peers are given up after three seconds of silence."""
    monkeypatch.setattr(deadlines, "PATIENCE_SECONDS", 3.0)


def busy_worker(client):
    """Waits until a worker of this client runs a task, and gives its process id."""

    def state(dask_worker):
        return os.getpid() if dask_worker.state.executing_count else None

    return wait_until(lambda: next(filter(None, client.run(state, on_error="ignore").values()), None))


def kill_busy_worker(client):
    psutil.Process(pid := busy_worker(client)).kill()
    return pid


@contextmanager
def frozen(pid):
    """The process stays connected and says nothing."""
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


@contextmanager
def extra_worker(address, folder):
    """One more worker process on loopback, which is not replaced."""
    with spawn("blockshop.runtime.cluster", "_work", address, str(folder)) as process:
        try:
            yield process
        finally:
            process.kill()


def alive(processes):
    """Those of the `psutil` processes that still run."""
    running = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                running.append(process)
    return running
