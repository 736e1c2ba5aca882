"""What a job's finish waited for, whether it must be late, and what would help."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from blockshop.model.inside import chain_of, objective_for, operations_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.line_details import indices
from blockshop.model.result import Progress
from blockshop.model.schedule import Schedule, within_horizon
from blockshop.replan.again import Replanning, least_value
from blockshop.replan.answers import Why
from blockshop.replan.floor import Watcher, standing
from blockshop.replan.previous import PreviousLike
from blockshop.replan.remedies import remedies
from blockshop.runtime.interrupts import cancel_on_ctrl_c, supervise
from blockshop.solvers.auto import late_conflict
from blockshop.solvers.options import limit
from blockshop.solvers.solve import budget_for, solve

#: Every answer has these causes. "unavailable" and "before_now" are added where they count.
_CAUSES = ("release", "own_work", "jobs_ahead", "changeovers", "closed", "transport")
_OF_SPAN = {"setup": "changeovers", "opening": "closed", "available": "unavailable", "now": "before_now"}
#: The share of the time for the plan. The rest is for the conflict.
_PLAN_SHARE = 0.6


def why(
    instance: Instance,
    job: Any,
    *,
    previous: PreviousLike | None = None,
    now: Any = None,
    progress: Any = None,
    objective: str | None = None,
    time_limit: float | None = 3.0,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Why:
    """Explains a job's finish in the previous plan, with any new jobs put in; or else in the best plan found.

    `time_limit` covers the searches, and the rest is as in `solve`.
    """
    began, seconds = time.perf_counter(), limit(time_limit, "time limit")
    instance, previous, watcher = standing(instance, previous, now, progress)
    indices([job], instance.jobs, "job", "job")
    options: dict[str, Any] = {"objective": objective, "time_limit": seconds * _PLAN_SHARE, "seed": seed}
    options |= {"memory_limit": memory_limit, "threads": threads}
    if previous is None:
        result = solve(instance, progress=watcher, **options)
        schedule, interrupted = result.schedule, result.status == "interrupted"
    else:
        run = Replanning(instance, previous, watcher, options)
        schedule, interrupted = within_horizon(run.start.schedule), run.interrupted
    left = 0 if interrupted else max(0.0, began + seconds - time.perf_counter())
    found = explain(schedule, job, objective, left, watcher, memory_limit, threads)
    return replace(found, interrupted=found.interrupted or interrupted)


def explain(
    schedule: Schedule,
    job: Any,
    objective: str | None = None,
    seconds: float = 1.0,
    progress: Watcher | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
) -> Why:
    """`why`, for a schedule that is at hand. `seconds` are for the search for a conflict."""
    line, table = schedule.instance, operations_of(schedule)
    number = indices([job], line.jobs, "job", "job")[0]
    job, scale = line.jobs[number], ticks_of(line).scale
    place = schedule.sequence.index(job)
    goal = objective_for(line, objective)
    budget, conflict = budget_for(line, seconds, memory_limit, threads), None

    def report() -> None:
        if progress is not None:
            figures = least_value(line, goal), 0, budget.elapsed, str(goal), schedule.values[goal.name]
            progress(Progress(schedule.makespan, *figures, schedule.sequence, routes=schedule.routes))

    if schedule.lateness.get(job, 0) > 0:
        with cancel_on_ctrl_c(budget):
            conflict = supervise(lambda: late_conflict(schedule, job, budget), budget, report)
    ahead: Counter[str] = Counter()
    for cause, at, ticks in _parts(schedule, place):
        if cause == "jobs_ahead" and ticks:
            ahead[line.jobs[table.job[at]]] += ticks
    return Why(
        job=job,
        finish=scale.value(table.finish[place]),
        due=None if line.due is None else line.due[number],
        causes=causes_of(schedule, job),
        ahead={other: scale.value(ticks) for other, ticks in ahead.most_common()},
        conflict=conflict,
        remedies=remedies(schedule, job),
        objective=str(goal),
        schedule=schedule,
        interrupted=budget.cancelled,
    )


def causes_of(schedule: Schedule, job: str) -> dict[str, float]:
    """The time up to the job's finish, by cause."""
    causes = Counter(dict.fromkeys(_CAUSES, 0))
    for cause, _, ticks in _parts(schedule, schedule.sequence.index(job)):
        causes[cause] += ticks
    scale = ticks_of(schedule.instance).scale
    return {cause: scale.value(ticks) for cause, ticks in causes.items() if ticks or cause in _CAUSES}


def _parts(schedule: Schedule, place: int) -> Iterator[tuple[str, int, int]]:
    """The chain as causes, each with its operation and its ticks. A pause in some work is closed time."""
    table, ticks = operations_of(schedule), ticks_of(schedule.instance)
    now = ticks.underway.now if ticks.underway else 0
    for cause, at, begins, ends in chain_of(schedule, place):
        if cause not in ("processing", "setup", "opening"):
            yield _OF_SPAN.get(cause, cause), at, ends - begins
            continue
        step = slice(at, at + 1) if cause == "setup" else slice(table.step_first[at], table.step_last[at] + 1)
        machines = table.machine[step]
        hours = ticks.hours(tuple(machines.tolist()))
        name = _OF_SPAN.get(cause, "own_work" if table.place[at] == place else "jobs_ahead")
        # What is under way at `now` stands still until its machine is available.
        down = np.clip([now, max(now, ticks.available[machines].max())], begins, ends)
        before, unavailable, after = np.diff([hours.working_time(time) for time in (begins, *down, ends)])
        yield "before_now" if cause == "opening" and now else name, at, int(before)
        yield "unavailable", at, int(unavailable)
        yield name, at, int(after)
        yield "closed", at, int(ends - begins - before - unavailable - after)
