"""The MILP models on HiGHS.

HiGHS can go many seconds without looking at its clock, in presolve or in one LP, and has no memory limit.
So it runs in a child process, which is killed when the budget ends.
"""

import json
import mmap
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.inside import indices_of, ticks_of
from blockshop.model.objective import Objective
from blockshop.model.result import Status
from blockshop.solvers.paper import milp_worker
from blockshop.solvers.paper.constructive import construct
from blockshop.solvers.paper.milp_model import entries
from blockshop.solvers.task import Task

#: HiGHS takes a value within 1e-6 of a whole number as whole. Past this many ticks, that hides a tick.
_MOST_TICKS = 1_000_000
#: What the child holds before it starts to branch: itself, and the copies of the matrix.
_CHILD_BYTES, _BYTES_PER_ENTRY = 60_000_000, 150
_POLL_SECONDS = 0.01


def run(task: Task) -> Status:
    _refuse_unfit(task)
    construct(task, task.options.incumbent)
    task.budget.check()
    options, order = task.options, indices_of(task.schedule(task.best.order))
    request = milp_worker.Request(
        task.instance, options.model, Objective(), order, task.budget.threads, options.seed
    )
    with _child(request) as (pid, messages):
        while True:
            task.budget.check()
            if _resident_bytes(pid) > task.budget.memory:
                return "memory_limit"
            try:
                kind, value = messages.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if kind == "end":
                return _ending(value)
            _receive(task, kind, value)


def _refuse_unfit(task: Task) -> None:
    ticks, instead = ticks_of(task.instance), "the method auto takes this instance"
    needed = _CHILD_BYTES + _BYTES_PER_ENTRY * entries(task.instance, task.options.model)
    if needed > task.budget.memory:
        raise InputError(
            f"the MILP needs about {needed / 1e6:,.0f} MB, more than the memory limit leaves; {instead}"
        )
    if not task.faithful:
        raise InputError(f"the method milp cannot take this many buffer places; {instead}")
    setup = 0 if ticks.setups is None else int(ticks.setups.max())
    longest = max(task.best.value, setup, int(ticks.first.max()))
    if longest > _MOST_TICKS:
        raise InputError(
            f"the plan spans {longest:,} steps of {float(ticks.scale.tick):g}, and past {_MOST_TICKS:,} the "
            f"tolerances of a MILP solver cannot carry a proof; {instead}"
        )


def _receive(task: Task, kind: str, value: Any) -> None:
    best = task.best
    if kind == "order":
        best.offer(task.line_order(value))
    elif kind == "nodes":
        best.count(value)
    elif value > best.value:
        raise _failure("its bound passes an order that exists")
    else:
        best.raise_bound(value)


def _ending(status: str) -> Status:
    if status == "kMemoryLimit":
        return "memory_limit"
    if status != "kOptimal":
        raise _failure(status)
    return "feasible"


def _failure(cause: str) -> InputError:
    """Once HiGHS has failed, the bounds that it gave before are in doubt too. So there is no result."""
    return InputError(f"HiGHS failed on this instance ({cause}); the method auto takes it")


def _resident_bytes(pid: int) -> int:
    """The memory that a process holds; 0 where the system does not say."""
    try:
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * mmap.PAGESIZE
    except OSError:
        return 0


@contextmanager
def _child(request: milp_worker.Request) -> Iterator[tuple[int, SimpleQueue[tuple[str, Any]]]]:
    """A worker's process id and its messages. Not multiprocessing, which would rerun the user's script."""
    messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", milp_worker.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={
            **os.environ,
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "OPENBLAS_NUM_THREADS": "1",
        },
        # Out of the terminal's reach, so that Ctrl-C comes to the parent alone.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )

    def converse() -> None:
        assert process.stdin and process.stdout
        with suppress(OSError, ValueError), process:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            for line in process.stdout:
                messages.put(json.loads(line))
        # Reached unasked only if the child died. Signal 9 is how the system takes memory back.
        code = process.wait()
        messages.put(("end", "kMemoryLimit" if code == -9 else f"its process ended with status {code}"))

    talker = threading.Thread(target=converse, name="blockshop-highs", daemon=True)
    talker.start()
    try:
        yield process.pid, messages
    finally:
        process.kill()
        talker.join(0.1)  # Gigabytes take longer to give back, and the result need not wait for that.
