"""The one entry to every method: limits, Ctrl-C, progress, and the check of what comes back."""

import os
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import Any

from blockshop import _core
from blockshop.model.errors import InputError
from blockshop.model.inside import objective_for, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.result import Progress, Result, Status
from blockshop.model.schedule import Schedule, order_of, routes_of
from blockshop.model.timetable import is_quick
from blockshop.runtime import machine
from blockshop.runtime.interrupts import cancel_on_ctrl_c, supervise
from blockshop.solvers.names import HEURISTICS
from blockshop.solvers.options import Options, check_method, limit, memory_bytes, whole
from blockshop.solvers.start import settled_jobs
from blockshop.solvers.task import PlantTask, Task, task_for
from blockshop.solvers.tolerance import Tolerance
from blockshop.solvers.verdict import progress_of, result_of, result_without_bound, result_without_choice

CONTRADICTED = (
    "A lower bound and an order contradicted each other, which is a fault in blockshop; please report it "
    "with this plan. The schedule is checked and can be run, but nothing is proved about it."
)
#: Nothing but a limit ends a search without bounds, so it gets this much work at most.
_WORK_WITHOUT_BOUNDS = 2.0


class ContradictionWarning(RuntimeWarning):
    """The tests turn it into an error."""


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
    initial_routes: Mapping[Any, Any] | None = None,
    tolerance: float | str | None = None,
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
        initial_routes: The machines or the line of jobs in `initial_order`, as `evaluate` takes them.
        tolerance: How much of the objective a shorter makespan may cost, as in 60 or "5%".
    """
    began = time.perf_counter()
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not {type(instance).__name__}; blockshop.read makes one")
    seed, work = whole(seed, "seed", 0, 2**63 - 1), limit(work_limit, "work limit")
    goal = objective_for(instance, objective)
    if (slack := Tolerance.parse(tolerance)) is not None:
        if goal.name == "makespan":
            raise InputError("tolerance: it needs an objective other than the makespan, such as tardiness")
        goal = replace(goal, then_makespan=True)
    options = Options(
        method,
        seed,
        gap,
        work,
        bound,
        bool(dominance),
        incumbent,
        model,
        checkpoint,
        cluster,
        goal,
        tolerance=slack,
    )
    check_method(method, instance, goal)
    start = None
    if initial_order is not None:
        order = order_of(instance, initial_order, "initial order")
        start = Schedule(instance, order, routes_of(instance, order, initial_routes, "initial routes"))
    elif initial_routes is not None:
        raise InputError("initial routes: they belong to an initial order, and none is given")
    seconds = limit(time_limit, "time limit") - (time.perf_counter() - began)
    result = solve_with(instance, options, seconds, memory_limit, threads, start, progress)
    return replace(result, seconds=time.perf_counter() - began)


def solve_with(
    instance: Instance,
    options: Options,
    seconds: float,
    memory_limit: int | str | None,
    threads: int | None,
    start: Schedule | None,
    progress: Callable[[Progress], object] | None,
) -> Result:
    """`solve` for the package's own use: options may hold a deadline, and the start is a schedule."""
    budget = budget_for(instance, seconds, memory_limit, threads)
    ticks = ticks_of(instance)
    if ticks.underway and len(settled_jobs(ticks)) == instance.num_jobs:
        return result_without_choice(Schedule(instance, ticks.pinned), options)
    with cancel_on_ctrl_c(budget):
        task = task_for(instance, options, budget)
        try:
            return _supervised(task, start, progress)
        except _core.Contradiction as error:
            return _without_bounds(task, progress, error)


def _supervised(
    task: Task | PlantTask, start: Schedule | None, progress: Callable[[Progress], object] | None
) -> Result:
    def report() -> None:
        if progress is not None:
            progress(progress_of(task))

    if start is not None:
        task.start_from(start)
    status = supervise(lambda: _run_method(task), task.budget, report) or "interrupted"
    try:
        report()
    except KeyboardInterrupt:
        task.budget.cancel()
    return result_of(task, status)


def _without_bounds(
    failed: Task | PlantTask, progress: Callable[[Progress], object] | None, error: Exception
) -> Result:
    """Some kernel is at fault. Orders can be checked and bounds cannot, so only the search goes on."""
    warnings.warn(f"{CONTRADICTED} ({error})", ContradictionWarning, stacklevel=1)
    work = min(failed.options.work_limit, _WORK_WITHOUT_BOUNDS)
    options = replace(
        failed.options, method="auto", checkpoint=None, cluster=None, work_limit=work, search_only=True
    )
    task, best = task_for(failed.instance, options, failed.budget), failed.latest.held().schedule
    with suppress(_core.Contradiction):  # If the kernels misjudge schedules too, their search is of no use.
        best = min(best, _supervised(task, best, progress).schedule, key=task.rank)
    status: Status = (
        "interrupted" if task.budget.cancelled else "time_limit" if best.forbidden else "feasible"
    )
    return result_without_bound(task, best, status, CONTRADICTED)


def budget_for(
    instance: Instance, seconds: float, memory_limit: int | str | None, threads: int | None
) -> _core.Budget:
    threads = machine.usable_cores() if threads is None else whole(threads, "threads", 1, 1024)
    return _core.Budget(seconds - _closing_seconds(instance), _search_memory(memory_limit), threads)


def _closing_seconds(instance: Instance) -> float:
    """The time kept back to build the returned schedule."""
    ticks = ticks_of(instance)
    operations = instance.num_jobs * (int(ticks.layout.stage.max()) + 1)
    return instance.num_jobs * 1e-5 + operations * (1e-7 if is_quick(ticks) else 6e-6)


def _search_memory(memory_limit: object) -> int:
    """The kernels' share of the limit. The rest is for the interpreter and for small working arrays."""
    usable = machine.usable_memory()
    total = usable // 2 if memory_limit is None else min(memory_bytes(memory_limit), usable * 9 // 10)
    return total - min(total // 8, 128 << 20)


def _run_method(task: Task | PlantTask) -> Status:
    method = task.options.method
    name = "auto" if method == "auto" else "paper.constructive" if method in HEURISTICS else f"paper.{method}"
    run: Callable[[Any], Status] = import_module(f"blockshop.solvers.{name}").run
    try:
        return run(task)
    except _core.Stopped:
        return "time_limit"
    except MemoryError:
        return "memory_limit"
