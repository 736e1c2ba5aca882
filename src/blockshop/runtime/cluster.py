"""A Dask client for `--cluster`: workers on this machine, or the user's own. Dask is imported on use."""

import asyncio
import logging
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from math import inf
from tempfile import TemporaryDirectory
from typing import Any

from blockshop import _core
from blockshop.model.errors import InputError
from blockshop.runtime.deadlines import Check, in_background, wait_for, wait_until
from blockshop.runtime.machine import usable_cores
from blockshop.runtime.roster import Roster

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 4
_FIRST_WORKER_SECONDS = 10
_START_SECONDS = 120
#: Closing takes milliseconds where all is well. Past this, it goes on in the background.
_CLOSE_SECONDS = 1


@contextmanager
def connect(cluster: Any, workers: int | None = None, budget: _core.Budget | None = None) -> Iterator[Any]:
    """Yields a `distributed.Client`, and ends all that it started.

    Args:
        cluster: "local", a scheduler's address, or a `Client`, which is left open.
        workers: How many single-thread processes "local" starts; one per usable core by default.
        budget: Once it expires, starting ends with `Stopped`.
    """
    budget = budget or _core.Budget(inf, 0, 1)
    try:
        import distributed
    except ImportError:
        raise InputError(
            'cluster: Dask is not installed; in the blockshop folder, run pip install ".[cluster]"'
        ) from None

    if isinstance(cluster, distributed.Client):
        if cluster.asynchronous or cluster.status != "running":
            raise InputError("cluster: the Client must be open, and not asynchronous")
        yield cluster
    elif not isinstance(cluster, str):
        raise InputError(f"cluster: expected 'local', an address or a distributed.Client, not {cluster!r}")
    elif cluster.strip().lower() == "local":
        if workers is not None and workers < 1:
            raise InputError(f"cluster: the number of workers must be at least 1, not {workers}")
        with _quiet(), _local(distributed, workers or usable_cores(), budget.check) as client:
            yield client
    else:
        with _quiet(), _remote(distributed, cluster.strip(), budget) as client:
            yield client


def spawn(module: str, function: str, *args: str) -> "subprocess.Popen[bytes]":
    """Calls a function in a new interpreter, which must exit when its standard input closes.

    That pipe closes however this process dies, so no orphan is left. A session of its own keeps Ctrl-C from
    the child. Unlike `multiprocessing`, this does not run the user's script again, so that needs no guard.
    """
    path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import sys, {module} as m; m.{function}(*sys.argv[1:])", *args],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


@contextmanager
def _quiet() -> Iterator[None]:
    logger = logging.getLogger("distributed")
    handlers, propagate = logger.handlers, logger.propagate
    logger.handlers, logger.propagate = [logging.NullHandler()], False
    try:
        yield
    finally:
        logger.handlers, logger.propagate = handlers, propagate


@contextmanager
def _opened(make: Callable[[], Any], check: Check, seconds: float | None = None) -> Iterator[Any]:
    """A client or a cluster. It is closed in the end, even if it came too late to be used."""
    opening = in_background(make)
    try:
        yield wait_for(opening, check, seconds)
    finally:
        with suppress(Exception):
            wait_for(in_background(lambda: opening.result().close()), seconds=_CLOSE_SECONDS)


@contextmanager
def _local(distributed: Any, count: int, check: Check) -> Iterator[Any]:
    import dask.config

    def scheduler() -> Any:
        # Dask always opens an HTTP port, by default on every interface. Here it is loopback, with no pages.
        with dask.config.set({"distributed.scheduler.http.routes": []}):
            return distributed.LocalCluster(
                n_workers=0,
                host=_LOOPBACK,
                protocol="tcp",
                silence_logs=False,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
            )

    with ExitStack() as stack:
        scratch = stack.enter_context(TemporaryDirectory(prefix="blockshop-", ignore_cleanup_errors=True))
        try:
            cluster = stack.enter_context(_opened(scheduler, check, _START_SECONDS))
            client = stack.enter_context(
                _opened(partial(distributed.Client, cluster, set_as_default=False), check)
            )
        except TimeoutError as error:
            raise InputError(f"cluster: the local scheduler did not start ({error})") from None
        for _ in range(count):
            stack.enter_context(_kept_worker(cluster.scheduler_address, scratch))
        if not wait_until(lambda: cluster.scheduler.workers, check, _START_SECONDS):
            raise InputError(f"cluster: the local workers did not start within {_START_SECONDS} s")
        wait_until(lambda: len(cluster.scheduler.workers) >= count, check)  # One that hangs is done without.
        yield client


@contextmanager
def _kept_worker(address: str, scratch: str) -> Iterator[None]:
    """One worker process, replaced if it dies, and killed at the end even in the middle of a task."""
    done = threading.Event()

    def keep() -> None:
        while not done.is_set():
            with spawn(__name__, "_work", address, scratch) as process:
                while not done.wait(0.2) and process.poll() is None:
                    pass
                process.kill()

    keeper = threading.Thread(target=keep, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        done.set()
        keeper.join()


def _work(address: str, scratch: str) -> None:
    """The body of a local worker process."""

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    os.dup2(2, 1)  # Nobody reads the pipe, so a task that printed would fill it and block.
    import dask.config
    import distributed
    import numpy  # noqa: F401  # On Windows, loading it hangs while another thread reads standard input.

    threading.Thread(target=end_with_parent, daemon=True).start()

    async def serve() -> None:
        # No memory limit: a solve keeps to its own, and Dask would pause the worker for the search's table.
        options = {"nthreads": 1, "memory_limit": 0, "local_directory": scratch, "dashboard": False}
        worker: Any = distributed.Worker
        async with worker(address, host=_LOOPBACK, dashboard_address=f"{_LOOPBACK}:0", **options) as running:
            await running.finished()

    dask.config.set({"distributed.worker.http.routes": [], "distributed.worker.profile.enabled": False})
    asyncio.run(serve())


@contextmanager
def _remote(distributed: Any, address: str, budget: _core.Budget) -> Iterator[Any]:
    scheme, _, place = address.rpartition("://")
    host, _, port = place.rpartition(":")
    if scheme not in ("", "tcp", "tls") or not host or not port.isdecimal() or not 0 < int(port) < 2**16:
        raise InputError(f"cluster: {address!r} is neither 'local' nor an address such as tcp://HOST:8786")

    async def greet() -> None:
        arguments = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, connection_args=arguments, timeout=_CONNECT_SECONDS) as peer:
            if (await asyncio.wait_for(peer.identity(), _CONNECT_SECONDS))["type"] != "Scheduler":
                raise OSError("a worker answers there")

    def unless_cancelled() -> None:
        # A wrong address is an error under any time limit, so only Ctrl-C cuts the greeting short.
        if budget.cancelled:
            budget.check()

    with ExitStack() as stack:
        try:
            # A Client would try for half a minute, and would take a worker for a scheduler.
            wait_for(in_background(lambda: asyncio.run(greet())), unless_cancelled)
            with warnings.catch_warnings():
                # Another Python is refused in one line by the roster, so Dask's table of it is not needed.
                warnings.filterwarnings("ignore", r"(?s)Mismatched versions.*\| python ")
                make = partial(distributed.Client, address, set_as_default=False)
                client = stack.enter_context(_opened(make, budget.check))
        except _core.Stopped:
            raise
        except Exception as error:  # Dask reports a peer that is no scheduler with errors of many types.
            cause = str(error.__cause__ or error).rpartition(">: ")[2] or f"no answer in {_CONNECT_SECONDS} s"
            raise InputError(f"cluster: cannot reach a Dask scheduler at {address} ({cause})") from None
        has_workers = partial(Roster(client, budget.check).ask, client.nthreads)
        if not wait_until(has_workers, budget.check, _FIRST_WORKER_SECONDS):
            raise InputError(f"cluster: {address} has no workers; start some with: dask worker {address}")
        yield client
