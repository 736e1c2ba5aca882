"""Waits that end. Dask waits for ever on a peer that is connected and silent, as a frozen host is.

So a call that needs a peer's answer is made in a thread that can be left behind, and the caller waits here.
"""

import threading
import time
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from typing import TypeVar

#: A peer that says nothing for this long is given up. Dask's workers report every 0.5 to 5 s.
PATIENCE_SECONDS = 20.0
#: How often a wait looks up. On Windows, Ctrl-C too acts only then.
_GLANCE_SECONDS = 0.02
#: A longer gap between two looks at a deadline means that this process was suspended, not that a peer was.
_LONGEST_GAP_SECONDS = 2.0

Answer = TypeVar("Answer")
#: Called during a wait, which it may end with an exception; `Budget.check` is one.
Check = Callable[[], object]


def never() -> None:
    """The check that ends no wait."""


class Deadline:
    """So many seconds from now, `PATIENCE_SECONDS` by default, of time in which it is being looked at."""

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = self._left = PATIENCE_SECONDS if seconds is None else seconds
        self._looked = time.monotonic()

    def passed(self) -> bool:
        before, self._looked = self._looked, time.monotonic()
        self._left -= min(self._looked - before, _LONGEST_GAP_SECONDS)
        return self._left < 0


def in_background(call: Callable[[], Answer]) -> Future[Answer]:
    """Starts a call in a thread that, unlike an executor's, does not keep the process from exiting."""
    outcome: Future[Answer] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="blockshop", daemon=True).start()
    return outcome


def wait_for(pending: Future[Answer], check: Check = never, seconds: float | None = None) -> Answer:
    """The outcome of a call in the background, or a `TimeoutError`."""
    deadline = Deadline(seconds)
    while futures.wait([pending], _GLANCE_SECONDS).not_done:
        check()
        if deadline.passed():
            raise TimeoutError(f"no answer in {deadline.seconds:g} s")
    return pending.result()


def wait_until(condition: Callable[[], object], check: Check = never, seconds: float | None = None) -> bool:
    """Whether the condition came true in time."""
    deadline = Deadline(seconds)
    while not condition():
        check()
        if deadline.passed():
            return False
        time.sleep(_GLANCE_SECONDS)
    return True
