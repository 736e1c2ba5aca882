"""The default method: a quick order and bound, then a proof where one is in reach, and else a long search."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any, TypeVar

from blockshop import _core
from blockshop.model.inside import ticks_of
from blockshop.model.objective import Objective
from blockshop.model.result import Status
from blockshop.model.schedule import Schedule, within_horizon
from blockshop.solvers.auto.checkpoint import Checkpoint, saving
from blockshop.solvers.auto.engine import Shared
from blockshop.solvers.auto.late.conflict import conflict
from blockshop.solvers.auto.plan import engines_for, share_out
from blockshop.solvers.auto.pool import Pool, ThreadPool
from blockshop.solvers.auto.search.starts import starting_orders
from blockshop.solvers.options import Options
from blockshop.solvers.stages import affordable_places, true_buffers
from blockshop.solvers.task import AnyTask, Task, task_for
from blockshop.solvers.tolerance import Tolerance, suggestion

if TYPE_CHECKING:
    from blockshop.solvers.auto.remote import Cluster

T = TypeVar("T", bound=AnyTask)

#: The most of the limits that a first objective gets. The rest is for the makespan of its ties; and with a
#: tolerance, those are far more.
_FIRST_OBJECTIVE_SHARE, _WITH_TOLERANCE = 0.8, 0.5
#: This share of a tie-break goes to finding out what so much tolerance would gain.
_TRIAL_SHARE, _TRIAL_TOLERANCE = 0.05, Tolerance(Fraction(5, 100), relative=True)
#: The work spent on fitting a plan into the years that its calendars cover, before it is refused.
_WORK_TO_FIT = 0.5


def run(task: AnyTask) -> Status:
    _fit_calendars(task)
    with saving(task) as checkpoint, _connected(task) as cluster:
        minimise = partial(_minimise, cluster=cluster)
        if not task.options.objective.then_makespan:
            return minimise(task, checkpoint)[0]
        share = _WITH_TOLERANCE if task.options.tolerance else _FIRST_OBJECTIVE_SHARE
        status, spent = minimise(_part(task, share), checkpoint)
        if task.budget.cancelled or (task.best.proved and not task.allowed):
            return status
        proved = task.proves(task.finish())
        ties = task.break_ties()
        work = max(0.0, task.options.work_limit - spent)
        if not proved and status == "feasible" and work == inf:  # The gap is as small as was asked.
            work = spent * (1 - share)
        if not proved and status == "memory_limit" and min(work, task.budget.remaining) == inf:
            return status
        options = replace(ties.options, work_limit=work, search_only=task.options.search_only or not proved)
        trial = _TRIAL_SHARE if task.first_value and not task.options.tolerance else 0
        ended, more = minimise(
            _part(ties.within(task.budget, options), 1 - trial), checkpoint if proved else None
        )
        if trial and task.allowed and not task.budget.cancelled:
            _try_tolerance(task, min(work, spent + more) * trial)
        return ended if proved else status


def _try_tolerance(task: AnyTask, work: float) -> None:
    """Adds a remark if a little of the first objective buys a much shorter plan."""
    trial = task.ties(_TRIAL_TOLERANCE)
    _minimise(
        trial.within(task.budget, replace(trial.options, work_limit=work, search_only=True)), None, None
    )
    if trial.best.value < task.latest.best.value:
        task.latest.start_from(rival := trial.finish())
        task.remarks += filter(None, [suggestion(task.finish(), rival, task.options.objective)])


def _fit_calendars(task: AnyTask) -> None:
    """Refuses a plan that runs past the calendars at once, and not after the whole search."""
    horizon = ticks_of(task.instance).horizon
    if (
        horizon is None
        or task.problem.figures(task.score(task.held().plan))[2] <= horizon
        or task.options.deadline is not None
    ):
        return
    options = Options(seed=task.options.seed, work_limit=_WORK_TO_FIT, objective=Objective())
    shortest = task_for(task.instance, options, task.budget)
    if _minimise(shortest, None, None)[0] != "time_limit":
        task.start_from(within_horizon(shortest.finish()))


def _connected(task: AnyTask) -> AbstractContextManager["Cluster | None"]:
    if task.options.cluster is None:
        return nullcontext()
    if not isinstance(task, Task):
        task.remarks.append(
            "A plant with links or routes is solved on this machine: the cluster was not used."
        )
        return nullcontext()
    from blockshop.solvers.auto.remote import connected

    return connected(task)


def _part(task: T, share: float) -> T:
    options = replace(task.options, work_limit=task.options.work_limit * share)
    return task.within(task.budget.part(share), options)


def _minimise(
    task: AnyTask, checkpoint: Checkpoint | None, cluster: "Cluster | None"
) -> tuple[Status, float]:
    """The status, and the work that it took."""
    if task.faithful or not isinstance(task, Task):
        return _run_engines(task, checkpoint, cluster)
    # Buffers too large to model place by place. Taken as unlimited they give the bound. Cut down to what is
    # affordable, they give orders that can only do better on the real line.
    half = _part(task, 0.5)
    status, spent = _run_engines(half, checkpoint, cluster)
    as_claimed = task.value_of(task.schedule(task.best.order)) == task.problem.to_ticks(task.best.value)
    if task.budget.cancelled or (status == "feasible" and as_claimed):
        return status, spent
    most = affordable_places(task.instance)
    buffers = [size if size == inf else min(size, most) for size in true_buffers(task.instance)]
    tight = Task(task.instance, half.options, task.budget, buffers)
    tight.best.offer(task.best.order)
    try:
        status, more = _run_engines(tight, None, cluster)
    finally:
        task.rivals.append(tight.best.order)
    return status, spent + more


def late_conflict(schedule: Schedule, job: str, budget: _core.Budget) -> tuple[str, ...] | None:
    """A few orders, this late one among them, that cannot all be on time. None if none are found."""
    return conflict(schedule, job, budget, minimise_part)


def minimise_part(task: AnyTask) -> float:
    """For an engine that solves a few jobs, or a relaxation. Gives the work that it took."""
    return _run_engines(task, None, None, whole=False)[1]


def _run_engines(
    task: Any, checkpoint: Checkpoint | None, cluster: "Cluster | None", whole: bool = True
) -> tuple[Status, float]:
    with ExitStack() as stack:
        pool: Pool = ThreadPool(
            task, stack.enter_context(ThreadPoolExecutor(task.budget.threads, "blockshop"))
        )
        if cluster is not None:
            pool = stack.enter_context(cluster.pool(task, pool))
        shared = Shared(task, pool, minimise_part if whole else None)
        shared.engines += engines_for(shared)
        if checkpoint is not None:
            checkpoint.follow(shared)
        for order in starting_orders(task):
            task.best.offer(order)
        return share_out(shared), shared.spent
