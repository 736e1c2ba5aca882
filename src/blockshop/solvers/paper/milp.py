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
from blockshop.model.inside import costs_of, indices_of, ticks_of
from blockshop.model.result import Status
from blockshop.solvers.paper import milp_worker
from blockshop.solvers.paper.constructive import construct
from blockshop.solvers.paper.milp_lateness import lateness_of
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
    if task.pins_forbidden:
        return "feasible"  # No order is allowed, which the result shows without a solver.
    _optimise(task)
    if task.options.objective.then_makespan and task.proves(task.finish()):
        _optimise(task.break_ties())
    return "feasible"


def _refuse_unfit(task: Task) -> None:
    instead = "the method auto takes this instance"
    needed = _CHILD_BYTES + _BYTES_PER_ENTRY * entries(task.instance, task.options.model)
    if needed > task.budget.memory:
        raise InputError(
            f"the MILP needs about {needed / 1e6:,.0f} MB, more than the memory limit leaves; {instead}"
        )
    if not task.faithful:
        raise InputError(f"the method milp cannot take this many buffer places; {instead}")
    if (span := _span(task)) > _MOST_TICKS:
        raise InputError(
            f"the plan's {task.options.objective.name} is counted in up to {span:,} steps, and past "
            f"{_MOST_TICKS:,} the tolerances of a MILP solver cannot carry a proof; {instead}"
        )


def _span(task: Task) -> int:
    """The largest number, in ticks, that an error in one variable is multiplied by."""
    instance, objective = task.instance, task.options.objective
    ticks, lateness = ticks_of(instance), lateness_of(instance, objective)
    if lateness:
        weight = max(1, *costs_of(instance).weights) if objective.reads_weights else 1
        return lateness.horizon * weight if objective.is_time else max(lateness.horizon, weight)
    if objective.name != "makespan" or not task.allowed:
        return ticks.longest_work
    setup = 0 if ticks.setups is None else int(ticks.setups.max())
    return max(task.best.value, setup, int(ticks.first.max()))


def _optimise(task: Task) -> None:
    """Runs HiGHS to its end, unless the budget stops it."""
    task.budget.check()
    if task.best.proved:
        return
    options, budget, order = task.options, task.budget, indices_of(task.schedule(task.best.order))
    request = milp_worker.Request(
        task.instance, options.model, options.objective, order, budget.threads, options.seed, options.settled
    )
    with _child(request) as (pid, messages):
        while True:
            budget.check()
            if _resident_bytes(pid) > budget.memory:
                raise MemoryError
            try:
                kind, value = messages.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            _receive(task, kind, value)
            if kind == "end":
                return


def _receive(task: Task, kind: str, value: Any) -> None:
    if kind == "order":
        task.best.offer(task.line_order(value))
    elif kind == "nodes":
        task.best.count(value)
    elif kind == "bound":
        task.best.raise_bound(task.problem.from_ticks(value))
    elif value == "kInfeasible" and not task.allowed:
        task.best.raise_bound(task.problem.ceiling)
    elif value == "kMemoryLimit":
        raise MemoryError
    elif value != "kOptimal":
        raise _failure(value)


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
