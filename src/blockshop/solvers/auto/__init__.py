"""The default method: a quick order and bound, then a proof where one is in reach, and else a long search."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from math import inf

import numpy as np

from blockshop import _core
from blockshop.model.inside import ticks_of, timetable_of
from blockshop.model.result import Status
from blockshop.solvers.auto import checkpoint
from blockshop.solvers.auto.crew import Crew, ThreadCrew
from blockshop.solvers.auto.plan import Plan
from blockshop.solvers.auto.proof import Proof
from blockshop.solvers.task import Task, affordable_places, true_buffers

#: The exact search goes one layer deeper for each job, however few products they are.
_MOST_JOBS_TO_PROVE = 1000


def run(task: Task) -> Status:
    if task.faithful:
        return _solve(task)
    # Buffers too large to model place by place. Taken as unlimited they give the bound. Cut down to what is
    # affordable, they give orders that can only do better on the real line.
    budget, options = task.budget, replace(task.options, work_limit=task.options.work_limit / 2)
    status: Status = "time_limit"
    with suppress(_core.Stopped):
        status = _solve(task.within(budget.part(0.5), options))
    found = task.schedule(task.best.order)
    if budget.cancelled or (
        status == "feasible" and timetable_of(found).departure[-1, -1] == task.best.makespan
    ):
        return status
    most = affordable_places(task.instance)
    buffers = [size if size == inf else min(size, most) for size in true_buffers(task.instance)]
    tight = Task(task.instance, replace(options, checkpoint=None), budget, buffers)
    tight.best.offer(task.best.order)
    try:
        return _solve(tight)
    finally:
        task.rivals.append(tight.best.order)


def _solve(task: Task) -> Status:
    line, options = task.line, task.options
    classes = _core.Classes.find(line) if line.n <= _MOST_JOBS_TO_PROVE else None
    with ExitStack() as stack:
        crew: Crew = ThreadCrew(
            task, stack.enter_context(ThreadPoolExecutor(task.budget.threads, "blockshop"))
        )
        remote = None
        if options.cluster is not None:
            from blockshop.solvers.auto.remote import connected

            crew = remote = stack.enter_context(connected(task, crew))
        proof = Proof(task, classes, remote) if classes else None
        if options.checkpoint is not None:
            checkpoint.resume(options.checkpoint, task, proof)
            stack.enter_context(checkpoint.saving(options.checkpoint, task, proof))
        task.best.raise_bound(load := _core.load_bound(line, task.budget))
        # Even with no time to search, jobs go by their release and stay with their family.
        ticks = ticks_of(task.instance)
        task.best.offer(np.lexsort((ticks.family[task.jobs], ticks.release[task.jobs])).tolist())
        return Plan(task, crew, classes, proof, load).run()
