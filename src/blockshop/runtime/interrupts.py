"""Runs a method in a thread, so that the caller's stays free for progress and for Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from blockshop import _core

_PROGRESS_SECONDS = 0.1

Answer = TypeVar("Answer")


@contextmanager
def cancel_on_ctrl_c(budget: _core.Budget) -> Iterator[None]:
    """Turns Ctrl-C into a cancelled budget, unless the program has a handler of its own."""
    on_main = threading.current_thread() is threading.main_thread()
    ours = on_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, lambda *_: budget.cancel())
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def supervise(work: Callable[[], Answer], budget: _core.Budget, report: Callable[[], None]) -> Answer:
    """Calls `report` while `work` runs. A KeyboardInterrupt, from `report` too, cancels the budget."""
    with ThreadPoolExecutor(1, "blockshop") as pool:
        running = pool.submit(work)
        while not running.done():
            try:
                if wait([running], _PROGRESS_SECONDS).not_done:
                    report()
            except KeyboardInterrupt:
                budget.cancel()
            except BaseException:
                budget.cancel()
                raise
        return running.result()
