"""The one entry to every method: limits, Ctrl-C, progress, and the check of what comes back."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

from blockshop import _core
from blockshop.model.errors import InputError
from blockshop.model.inside import objective_for, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.result import Progress, Result, Status
from blockshop.model.schedule import order_of
from blockshop.runtime import machine
from blockshop.runtime.interrupts import cancel_on_ctrl_c, supervise
from blockshop.solvers.names import HEURISTICS
from blockshop.solvers.options import Options, check_method, limit, memory_bytes, whole
from blockshop.solvers.task import Task
from blockshop.solvers.verdict import progress_of, result_of


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    time_limit: float | None = 30.0,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    initial_order: Sequence[Any] | None = None,
    gap: float = 0.0,
    work_limit: float | None = None,
    bound: str = "tn2",
    dominance: bool = False,
    incumbent: str = "neh",
    model: str = "tnzbs1",
    checkpoint: str | os.PathLike[str] | None = None,
    cluster: Any = None,
    progress: Callable[[Progress], object] | None = None,
    objective: str | None = None,
) -> Result:
    """Finds the best order. A limit or Ctrl-C returns the best one so far.

    Args:
        instance: The line and its jobs.
        method: "auto", the paper's "bnb" or "milp", or one of "neh", "mm", "pf", "wpf", "pw", "pf-neh".
        time_limit: Seconds for all the work of the solve; None is no limit.
        memory_limit: Bytes, or text such as "4GB". By default half of the machine's or container's memory.
        threads: By default all usable cores.
        seed: Seeds the search.
        initial_order: Job names in an order to start from. The result is no worse.
        gap: Stop once `(value - lower_bound) / value` is at most this.
        work_limit: Stop after this much work, a unit being roughly a second of one core. Unless the time
            limit comes first, the result then depends on the seed alone.
        bound: The lower bound of "bnb": "tn1" to "tn4".
        dominance: Whether "bnb" drops dominated prefixes.
        incumbent: The heuristic that gives "bnb" and "milp" their first order.
        model: The model of "milp": "tnzbs1" or "flow".
        checkpoint: A file that the solve is saved to as it goes, and resumed from if it exists.
        cluster: "local", the address of a Dask scheduler, or a `distributed.Client`.
        progress: Called about ten times a second, on the calling thread.
        objective: "makespan", "flow-time", "tardiness", "late-jobs", "max-lateness" or "setup-time", and
            ",makespan" after it to break ties. By default the instance's own, or else the makespan.
    """
    began = time.perf_counter()
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not {type(instance).__name__}; blockshop.read makes one")
    seed, work = whole(seed, "seed", 0, 2**63 - 1), limit(work_limit, "work limit")
    goal = objective_for(instance, objective)
    options = Options(
        method, seed, gap, work, bound, bool(dominance), incumbent, model, checkpoint, cluster, goal
    )
    check_method(method, instance, goal)
    start = None if initial_order is None else order_of(instance, initial_order, "initial order")
    seconds = limit(time_limit, "time limit") - (time.perf_counter() - began)
    result = solve_with(instance, options, seconds, memory_limit, threads, start, progress)
    return replace(result, seconds=time.perf_counter() - began)


def solve_with(
    instance: Instance,
    options: Options,
    seconds: float,
    memory_limit: int | str | None,
    threads: int | None,
    start: Sequence[int] | None,
    progress: Callable[[Progress], object] | None,
) -> Result:
    """`solve` for the package's own use: options may hold a deadline, and orders are indices."""
    threads = machine.usable_cores() if threads is None else whole(threads, "threads", 1, 1024)
    budget = _core.Budget(seconds - _closing_seconds(instance), _search_memory(memory_limit), threads)

    def report() -> None:
        if progress is not None:
            progress(progress_of(task))

    with cancel_on_ctrl_c(budget):
        task = Task(instance, options, budget)
        if start is not None:
            task.start_from(start)
        status = supervise(lambda: _run_method(task), budget, report) or "interrupted"
        try:
            report()
        except KeyboardInterrupt:
            budget.cancel()
        return result_of(task, status)


def _closing_seconds(instance: Instance) -> float:
    """The time kept back to build the returned schedule."""
    per_operation = 3e-6 if ticks_of(instance).calendars else 1e-7
    return instance.num_jobs * (1e-5 + per_operation * instance.num_machines)


def _search_memory(memory_limit: object) -> int:
    """The kernels' share of the limit. The rest is for the interpreter and for small working arrays."""
    usable = machine.usable_memory()
    total = usable // 2 if memory_limit is None else min(memory_bytes(memory_limit), usable * 9 // 10)
    return total - min(total // 8, 128 << 20)


def _run_method(task: Task) -> Status:
    method = task.options.method
    name = "auto" if method == "auto" else "paper.constructive" if method in HEURISTICS else f"paper.{method}"
    run: Callable[[Task], Status] = import_module(f"blockshop.solvers.{name}").run
    try:
        return run(task)
    except _core.Stopped:
        return "time_limit"
    except MemoryError:
        return "memory_limit"
