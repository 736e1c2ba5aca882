import signal
import subprocess
import sys
import threading
import time
from math import inf

import pytest

from blockshop import _core
from blockshop.runtime import deadlines
from blockshop.runtime.interrupts import cancel_on_ctrl_c, supervise

#: A solve whose method is deaf to its budget, with Ctrl-C pressed at every report.
DEAF = """
import signal, threading, blockshop, blockshop.solvers.auto as auto
auto.run = lambda task: threading.Event().wait()
press = lambda _: signal.raise_signal(signal.SIGINT)
result = blockshop.solve(blockshop.generate(8, 3), time_limit=None, progress=press)
print(result.status, len(result.sequence))
"""


def test_a_second_ctrl_c_ends_a_deaf_solve_and_its_process_with_the_best_schedule():
    done = subprocess.run([sys.executable, "-c", DEAF], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, "interrupted 8\n", "")


@pytest.mark.parametrize("how", ["one Ctrl-C", "a callback that raises again and again"])
def test_anything_less_waits_for_the_method_to_wind_up(how):
    budget, wound_up, reports = _core.Budget(inf, 0, 1), threading.Event(), []

    def report():
        reports.append(budget.cancelled)
        if len(reports) == 7:
            wound_up.set()
        if how != "one Ctrl-C":
            raise KeyboardInterrupt
        if len(reports) == 1:
            signal.raise_signal(signal.SIGINT)

    with cancel_on_ctrl_c(budget):
        assert supervise(lambda: wound_up.wait(30), budget, report) is True
    assert reports[:2] == [False, True]


def test_time_in_which_this_process_was_suspended_is_not_held_against_a_peer(monkeypatch):
    deadline, now = deadlines.Deadline(5), time.monotonic()
    with monkeypatch.context() as patch:
        clock = iter(now + 3600 + second for second in range(5))
        patch.setattr(deadlines, "time", type("Clock", (), {"monotonic": clock.__next__}))
        assert [deadline.passed() for _ in range(5)] == [False] * 4 + [True]
