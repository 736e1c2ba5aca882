"""Runs in worker processes on this machine, over pipes, with no port and no Dask.

`concurrent.futures` cannot serve here: its workers outlive a killed parent, one dead worker breaks the whole
pool, and it runs the user's script again in each worker.
"""

import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue
from subprocess import Popen

from blockshop.runtime.cluster import spawn
from blockshop.runtime.deadlines import Deadline
from blockshop.study.store import Row
from blockshop.study.trial import Trial

_ATTEMPTS = 3
#: A process that is this far past a run's time limit hangs. Starting it and sending the instance take less.
_OVERDUE_SECONDS = 60.0


def run_all(trials: Sequence[Trial], workers: int, save: Callable[[Row], None]) -> None:
    """Calls `save` on this thread with each row as it arrives. However it ends, the workers end too."""
    waiting = deque(trials)
    arrived: SimpleQueue[Row] = SimpleQueue()
    pool = [_Worker(waiting, arrived, workers) for _ in range(min(workers, len(trials)))]
    try:
        for worker in pool:
            worker.start()
        left = len(trials)
        while left:
            with suppress(Empty):  # On Windows, Ctrl-C cannot break a wait that has no timeout.
                save(arrived.get(timeout=0.2))
                left -= 1
            for worker in pool:
                worker.kill_if_overdue()
    finally:
        waiting.clear()
        for worker in pool:
            worker.stop()


class _Worker(threading.Thread):
    """Feeds one process, and replaces it if it dies or hangs."""

    def __init__(self, waiting: deque[Trial], arrived: SimpleQueue[Row], neighbours: int) -> None:
        super().__init__(daemon=True)
        self._waiting, self._arrived, self._neighbours = waiting, arrived, neighbours
        self._process: Popen[bytes] | None = None
        self._stopping = False
        self._due = Deadline(inf)

    def run(self) -> None:
        with suppress(IndexError):
            while True:
                self._arrived.put(self._attempt(self._waiting.popleft()))
        self._discard()

    def stop(self) -> None:
        self._stopping = True
        while self.is_alive():
            if process := self._process:
                process.kill()
            self.join(0.02)

    def kill_if_overdue(self) -> None:
        if (process := self._process) and self._due.passed():
            process.kill()

    def _attempt(self, trial: Trial) -> Row:
        for _ in range(_ATTEMPTS):
            if self._stopping:
                break
            limit = trial.settings.time_limit
            self._due = Deadline(inf if limit is None else limit + _OVERDUE_SECONDS)
            try:
                process = self._process = self._process or spawn(__name__, "_serve")
                assert process.stdin and process.stdout
                pickle.dump((trial, trial.memory(self._neighbours)), process.stdin)
                process.stdin.flush()
                row: Row = pickle.load(process.stdout)
            except (OSError, EOFError, MemoryError, pickle.PickleError):
                self._discard()
            else:
                return row
        return trial.failure(f"its worker process died or hung {_ATTEMPTS} times")

    def _discard(self) -> None:
        if process := self._process:
            with suppress(OSError), process:
                process.kill()
            process.wait()
        self._process = None


def _serve() -> None:
    """The body of a worker process."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a solver prints stays out of the answers.
    orders: SimpleQueue[tuple[Trial, int]] = SimpleQueue()

    def listen() -> None:
        try:
            with os.fdopen(0, "rb") as pipe:
                while True:
                    orders.put(pickle.load(pipe))
        finally:
            os._exit(0)  # The study is gone, perhaps in the middle of a run.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        trial, memory = orders.get()
        pickle.dump(trial.run(memory), answers)
        answers.flush()
