"""Runs a method in a thread, so that the caller's stays free for progress and for Ctrl-C.

The first Ctrl-C cancels the budget, and the method winds up. The second stops waiting for it to do so.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from blockshop import _core
from blockshop.runtime.deadlines import Answer, in_background

_PROGRESS_SECONDS = 0.1
#: A launcher that passes Ctrl-C on makes two of one. A sound method still ends in order within this time.
_GRACE_SECONDS = 0.3


@dataclass
class _CtrlC:
    budget: _core.Budget
    presses: int = 0

    def __call__(self, *_: object) -> None:
        self.presses += 1
        self.budget.cancel()


def _handler() -> object:
    """What Ctrl-C calls, if it reaches this thread."""
    return signal.getsignal(signal.SIGINT) if threading.current_thread() is threading.main_thread() else None


@contextmanager
def cancel_on_ctrl_c(budget: _core.Budget) -> Iterator[None]:
    """Turns Ctrl-C into a cancelled budget, unless the program has a handler of its own."""
    ours = _handler() is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, _CtrlC(budget))
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def supervise(work: Callable[[], Answer], budget: _core.Budget, report: Callable[[], None]) -> Answer | None:
    """Calls `report` while `work` runs. A KeyboardInterrupt, from `report` too, cancels the budget.

    Returns None if a second Ctrl-C left `work` behind. The budget is then cancelled.
    """
    handler = _handler()
    ctrl_c = handler if isinstance(handler, _CtrlC) else _CtrlC(budget)
    running, fault = in_background(work), None
    while not running.done() and ctrl_c.presses < 2:
        try:
            if wait([running], _PROGRESS_SECONDS).not_done and fault is None:
                fault = _fault_of(report, budget)
        except KeyboardInterrupt:  # From the program's own handler.
            ctrl_c()
    if not running.done():
        budget.cancel()
        with suppress(KeyboardInterrupt):
            wait([running], _GRACE_SECONDS)
    if fault is not None:
        raise fault
    return running.result() if running.done() else None


def _fault_of(report: Callable[[], None], budget: _core.Budget) -> BaseException | None:
    """Any exception from `report` ends the work. All but a KeyboardInterrupt are raised once it has ended."""
    try:
        report()
    except BaseException as error:
        budget.cancel()
        return None if isinstance(error, KeyboardInterrupt) else error
    return None
