"""How well the limits hold, and what the largest lines cost."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from common import Settings, heading, in_child, main, row

from blockshop import generate, read, solve, write

COMMAND = [sys.executable, "-m", "blockshop"]


def _cases(settings: Settings) -> list[tuple[str, Any, float]]:
    sizes = [(30, 10, 3, {}), (500, 20, 0.5, {}), (500, 20, 0.5, {"setups": None}), (1000, 50, 0.5, {})]
    sizes += [(5000, 20, 1, {"families": 30}), (10_000, 200, 1, {"setups": None})]
    chosen = [(40, 5, 0.1, {})] if settings.quick else sizes
    return [
        (f"{n} x {m} {more or ''}", generate(n, m, seed=1, **more), seconds) for n, m, seconds, more in chosen
    ]


def stopping(settings: Settings) -> None:
    """Seconds past the time limit, and from Ctrl-C to the result."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background jobs ignore it.
    heading("instance", "limit", "past it", "after Ctrl-C", "gap")
    for label, instance, seconds in _cases(settings):
        began = time.perf_counter()
        result = solve(instance, time_limit=seconds)
        late, began = time.perf_counter() - began - seconds, time.perf_counter()
        threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGINT)).start()
        assert solve(instance, time_limit=None).status == "interrupted"
        row(label, str(seconds), late, time.perf_counter() - began - seconds, f"{result.gap:.0%}")


def gaps(settings: Settings) -> None:
    """The certified gap on the same lines after five seconds."""
    heading("instance", "makespan", "bound", "gap")
    for label, instance, seconds in _cases(settings):
        result = solve(instance, time_limit=seconds if settings.quick else 5 * settings.scale)
        row(label, result.makespan, result.lower_bound, f"{result.gap:.1%}")


def large(settings: Settings) -> None:
    """Short limits on large lines, against the constructive heuristics."""
    heading("instance", "limit", "auto", "rival", "its makespan", "peak MB")
    cases = [("read('taillard:ta111')", 1, "pf-neh"), ("generate(500, 20, seed=1)", 1, "pf-neh")]
    cases += [
        ("generate(5000, 20, seed=1, setups=None)", 9.5, "pf"),
        ("read('taillard:ta081')", 0.1, "pf-neh"),
    ]
    for source, seconds, rival in cases[-1:] if settings.quick else cases:
        ours, theirs = in_child(
            f"line = {source}", [f"solve(line, time_limit={seconds})", f"solve(line, method={rival!r})"]
        )
        row(source, str(seconds), ours["makespan"], rival, theirs["makespan"], round(ours["peak"]))


def command(settings: Settings) -> None:
    """The whole command: its help, and a workbook of 5,000 jobs in 30 families on 20 machines."""
    heading("command", "seconds", "peak MB", "status")
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.xlsx")
        write(generate(50 if settings.quick else 5000, 20, seed=1, families=30), plan)
        assert read(plan).family_names is not None
        for arguments in (
            ["--help"],
            ["solve", str(plan), "--json", "--time-limit", "0.1" if settings.quick else "10"],
        ):
            began = time.perf_counter()
            with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE) as child:
                assert child.stdout is not None
                printed = child.stdout.read()
                usage = os.wait4(child.pid, 0)[2]
            status = json.loads(printed)["status"] if "--json" in arguments else ""
            row(arguments[0], time.perf_counter() - began, round(usage.ru_maxrss * 1024e-6), status)


if __name__ == "__main__":
    # `command` goes first: on Linux a child's peak memory starts from its parent's, which the others raise.
    main(__doc__, [command, large, stopping, gaps])
