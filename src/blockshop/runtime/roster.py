"""The workers of a Dask cluster that may be given work: those that answer, and have our versions."""

import sys
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from math import inf
from typing import Any, NamedTuple

from blockshop._version import __version__
from blockshop.model.errors import InputError
from blockshop.runtime.deadlines import Answer, Check, Deadline, in_background, never, wait_for, wait_until

#: Workers report twice a second at most, so the scheduler has no news more often.
_REFRESH_SECONDS = 0.25
#: At the start, how long the other workers are waited for once one is ready. They can still join later.
_STRAGGLER_SECONDS = 1.0
#: Dask pauses a worker at 80 % of its memory limit, and the interpreter needs some.
_SHARE_OF_DASK_LIMIT = 0.6


class ClusterLostError(InputError):
    """The scheduler, or every worker, is gone or silent."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"cluster: {cause}")
        self.cause = cause


class Seat(NamedTuple):
    """One thread of one worker."""

    address: str
    thread: int
    neighbours: int  # The seats that share its host's memory, itself included.
    memory: float  # The most that its worker's Dask limit leaves it.
    threads: int = 1  # The seats that its worker has.

    @property
    def host(self) -> str:
        return _host(self.address)


@dataclass
class _Worker:
    details: dict[str, Any]
    objection: Future[str | None]
    silence: Deadline = field(default_factory=Deadline)
    silent: bool = False
    reported: bool = False

    @property
    def ready(self) -> bool:
        return not self.silent and self.objection.done() and not self.objection.exception() and not self.unfit

    @property
    def unfit(self) -> str | None:
        return self.objection.result() if self.objection.done() and not self.objection.exception() else None

    @property
    def memory(self) -> float:
        limit: float = self.details["memory_limit"] or inf
        return _SHARE_OF_DASK_LIMIT * limit / int(self.details["nthreads"])


class Roster:
    """Follows the workers as they come and go. `check` may end any of its waits."""

    def __init__(self, client: Any, check: Check = never) -> None:
        self.client, self.check = client, check
        self._workers: dict[str, _Worker] = {}
        self._refreshed = -inf
        self._most_neighbours, self._least_memory = sys.maxsize, 0
        self._vacancy = Deadline()

    def open(self) -> None:
        """Waits until work can start. A scheduler or a worker with other versions is refused."""
        if objection := self.ask(lambda: _objection(self.client, None)):
            raise InputError(f"cluster: {objection}")

        def settled(how_many: Callable[[list[bool]], bool]) -> bool:
            self._look()
            for worker in self._workers.values():
                if worker.unfit:
                    raise InputError(f"cluster: {worker.unfit}")
            return how_many([worker.ready for worker in self._workers.values()])

        if not wait_until(partial(settled, any), self.check):
            raise ClusterLostError(f"no Dask worker has answered for {self._vacancy.seconds:g} s")
        wait_until(partial(settled, all), self.check, _STRAGGLER_SECONDS)

    def ask(self, call: Callable[[], Answer]) -> Answer:
        """Makes a call that needs the scheduler's answer."""
        try:
            self._check()
            return wait_for(in_background(call), self._check)
        except TimeoutError as error:
            raise ClusterLostError(f"the scheduler is silent ({error})") from None
        except (OSError, CancelledError):
            raise ClusterLostError("the scheduler is gone") from None

    def fix_share(self, memory: int) -> int:
        """Each seat's part of `memory` for a host. Later workers are seated only where as much is left."""
        seats = self.seats()
        self._most_neighbours = max((seat.neighbours for seat in seats), default=1)
        self._least_memory = int(min([memory / self._most_neighbours, *(seat.memory for seat in seats)]))
        return self._least_memory

    def seats(self) -> list[Seat]:
        """Where work may go now. On a full host, the workers that came first keep their seats."""
        hosts: dict[str, list[tuple[str, int, float]]] = defaultdict(list)
        for address, worker in self._workers.items():
            if worker.ready and worker.memory >= self._least_memory:
                threads = range(worker.details["nthreads"])
                hosts[_host(address)] += [(address, thread, worker.memory) for thread in threads]
        seated = [threads[: self._most_neighbours] for threads in hosts.values()]
        own = Counter(address for threads in seated for address, _, _ in threads)
        return [
            Seat(address, thread, len(threads), memory, own[address])
            for threads in seated
            for address, thread, memory in threads
        ]

    def has(self, address: str) -> bool:
        return address in self._workers and self._workers[address].ready

    def refresh(self) -> None:
        """To be called all the time while work is out. Raises once there is nobody left to wait for."""
        self._check()
        if not self._look():
            return
        for worker in self._workers.values():
            if worker.unfit and not worker.reported:
                worker.reported = True
                warnings.warn(f"a Dask worker is left out: {worker.unfit}", stacklevel=1)
        if self.seats():
            self._vacancy = Deadline()
        elif self._vacancy.passed():
            raise ClusterLostError(f"no Dask worker has been left for {self._vacancy.seconds:g} s")

    def _check(self) -> None:
        self.check()
        if self.client.status != "running":
            raise ClusterLostError("the scheduler is gone")

    def _look(self) -> bool:
        """Gets the scheduler's list of workers, unless that was done a moment ago."""
        if time.monotonic() < self._refreshed + _REFRESH_SECONDS:
            return False
        # Not `scheduler_info`, which answers from its cache when the scheduler does not.
        listed = self.ask(lambda: self.client.sync(self.client.scheduler.identity, n_workers=-1))["workers"]
        self._refreshed = time.monotonic()
        # A worker that is restarted on its old port has a new folder.
        self._workers = {
            address: worker
            for address, worker in self._workers.items()
            if address in listed and listed[address]["local_directory"] == worker.details["local_directory"]
        }
        for address, details in listed.items():
            worker = self._workers.get(address)
            if worker is None or (worker.objection.done() and worker.objection.exception()):
                objection = in_background(partial(_objection, self.client, address))
                self._workers[address] = _Worker(details, objection)
            elif details["status"] == "running" and details["last_seen"] != worker.details["last_seen"]:
                worker.details, worker.silence, worker.silent = details, Deadline(), False
            elif not worker.silent and worker.silence.passed():
                worker.silent = True
                message = f"the Dask worker {address} is silent or paused; its work goes to the others"
                warnings.warn(message, stacklevel=1)
        return True


def _host(address: str) -> str:
    return address.rpartition(":")[0]


def _objection(client: Any, address: str | None) -> str | None:
    """Why this worker, or with no address the scheduler, cannot take our tasks. Both unpickle them."""

    # A local function travels by value, so that it also runs where blockshop is missing.
    def installed() -> str | None:
        try:
            return str(import_module("blockshop").__version__)
        except ImportError:
            return None

    place = f"the worker {address}" if address else "the scheduler"
    # But it travels as bytecode, which crashes another Python. So that is compared first, with plain data.
    ours, theirs = "{}.{}".format(*sys.version_info), _python_of(client, address)
    if theirs != ours:
        return f"{place} runs Python {theirs}; use Python {ours} on every host"
    version = (
        client.run(installed, workers=[address])[address] if address else client.run_on_scheduler(installed)
    )
    if version != __version__:
        has = "no blockshop" if version is None else f"blockshop {version}"
        return f"{place} has {has}; install blockshop {__version__} on every host"
    return None


def _python_of(client: Any, address: str | None) -> str:
    """Such as "3.11". `Client.get_versions` would wait for all workers, and so for a silent one."""
    if address:
        versions = client.sync(client.scheduler.broadcast, msg={"op": "versions"}, workers=[address])[address]
    else:
        versions = client.sync(client.scheduler.versions)
    return ".".join(versions["host"]["python"].split(".")[:2])
