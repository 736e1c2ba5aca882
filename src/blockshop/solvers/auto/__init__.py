"""The default method: a quick order and bound, then a proof where one is in reach, and else a long search."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from blockshop.model.result import Status
from blockshop.solvers.auto.checkpoint import Checkpoint, saving
from blockshop.solvers.auto.engine import Shared
from blockshop.solvers.auto.plan import ENGINES, share_out
from blockshop.solvers.auto.pool import Pool, ThreadPool
from blockshop.solvers.auto.search.episodes import HeuristicSearch
from blockshop.solvers.auto.search.starts import starting_orders
from blockshop.solvers.stages import affordable_places, true_buffers
from blockshop.solvers.task import Task

if TYPE_CHECKING:
    from blockshop.solvers.auto.remote import Cluster

#: The most of the limits that a first objective gets. The rest is for the makespan of its ties.
_FIRST_OBJECTIVE_SHARE = 0.8


def run(task: Task) -> Status:
    with saving(task) as checkpoint, _connected(task) as cluster:
        minimise = partial(_minimise, cluster=cluster)
        if not task.options.objective.then_makespan:
            return minimise(task, checkpoint)[0]
        status, spent = minimise(_part(task, _FIRST_OBJECTIVE_SHARE), checkpoint)
        if task.budget.cancelled or (task.best.proved and not task.allowed):
            return status
        proved = task.proves(task.finish())
        ties = task.break_ties()
        options = replace(ties.options, work_limit=max(0.0, task.options.work_limit - spent))
        if proved:
            return minimise(ties.within(task.budget, options), checkpoint)[0]
        if status == "feasible" and options.work_limit == inf:  # The gap is as small as was asked.
            options = replace(options, work_limit=spent * (1 - _FIRST_OBJECTIVE_SHARE))
        if status != "memory_limit" or min(options.work_limit, task.budget.remaining) < inf:
            minimise(ties.within(task.budget, options), None, search_only=True)
        return status


def _connected(task: Task) -> AbstractContextManager["Cluster | None"]:
    if task.options.cluster is None:
        return nullcontext()
    from blockshop.solvers.auto.remote import connected

    return connected(task)


def _part(task: Task, share: float) -> Task:
    options = replace(task.options, work_limit=task.options.work_limit * share)
    return task.within(task.budget.part(share), options)


def _minimise(
    task: Task, checkpoint: Checkpoint | None, cluster: "Cluster | None", search_only: bool = False
) -> tuple[Status, float]:
    """The status, and the work that it took."""
    if task.faithful:
        return _run_engines(task, checkpoint, cluster, search_only)
    # Buffers too large to model place by place. Taken as unlimited they give the bound. Cut down to what is
    # affordable, they give orders that can only do better on the real line.
    half = _part(task, 0.5)
    status, spent = _run_engines(half, checkpoint, cluster, search_only)
    as_claimed = task.value_of(task.schedule(task.best.order)) == task.problem.to_ticks(task.best.value)
    if task.budget.cancelled or (status == "feasible" and as_claimed):
        return status, spent
    most = affordable_places(task.instance)
    buffers = [size if size == inf else min(size, most) for size in true_buffers(task.instance)]
    tight = Task(task.instance, half.options, task.budget, buffers)
    tight.best.offer(task.best.order)
    try:
        status, more = _run_engines(tight, None, cluster, search_only)
    finally:
        task.rivals.append(tight.best.order)
    return status, spent + more


def _run_engines(
    task: Task, checkpoint: Checkpoint | None, cluster: "Cluster | None", search_only: bool
) -> tuple[Status, float]:
    with ExitStack() as stack:
        pool: Pool = ThreadPool(
            task, stack.enter_context(ThreadPoolExecutor(task.budget.threads, "blockshop"))
        )
        if cluster is not None:
            pool = stack.enter_context(cluster.pool(task, pool))
        shared = Shared(task, pool)
        kinds = [HeuristicSearch] if search_only else [kind for kind in ENGINES if kind.takes(shared)]
        shared.engines += [kind(shared) for kind in kinds]
        if checkpoint is not None:
            checkpoint.follow(shared)
        for order in starting_orders(task):
            task.best.offer(order)
        return share_out(shared), shared.spent
