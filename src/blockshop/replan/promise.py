"""The earliest finish of one job that costs no other its date.

It is a weighted tardiness: the job is due at once, and a tick of another's delay outweighs all that it can
gain. So the search and the proofs of `solve` serve, with links and routes.
"""

import time
from collections.abc import Mapping
from dataclasses import replace
from math import floor
from typing import Any

from blockshop.model.inside import (
    in_unit,
    indices_of,
    objective_for,
    operations_of,
    routes_by_place,
    ticks_of,
    value_in_ticks,
)
from blockshop.model.instance import Instance
from blockshop.model.line_details import indices
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.replan.again import Replanning, plan_again
from blockshop.replan.answers import Promise
from blockshop.replan.floor import Watcher, standing
from blockshop.replan.nearby import carried_over
from blockshop.replan.previous import Previous, PreviousLike, previous_of
from blockshop.solvers.options import limit
from blockshop.solvers.solve import solve

#: Shares of the time that is left: for the plan without the job, and for the promise. The rest is for the
#: soonest finish.
_WITHOUT_SHARE, _PROMISE_SHARE = 0.35, 0.75
#: Weights stay so small that no weighted sum of a few plans' lengths passes this.
_MOST_COST = 2**55
_DELAYED = (
    "No plan was found that keeps every date of the previous one, even before this job is moved up. So the "
    "other jobs are held to the finishes that the previous order gives them now."
)
_NO_PROMISE = "No order was found that keeps the other jobs' dates without a forbidden changeover."


def promise(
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
) -> Promise:
    """The earliest finish of a job such that no other ends after both its due date and its previous finish.

    A job without a due date may end at any time. Without `previous`, the plan is first solved without the
    job, for `objective`. `time_limit` covers all the solves, and the rest is as in `solve`.
    """
    instance, previous, watcher = standing(instance, previous, now, progress)
    objective_for(instance, objective)
    job = instance.jobs[indices([job], instance.jobs, "job", "job")[0]]
    solves = _Solves(
        instance, job, watcher, time_limit, memory_limit=memory_limit, threads=threads, seed=seed
    )
    before = solves.plan_before(previous, objective)

    unchanged = carried_over(instance, before).schedule
    as_it_runs = _finishes(unchanged)
    finishes = {
        other: (previous if previous and other in previous.operations else before).finish(other)
        for other in before.sequence
    }
    limits, remarks = _limits(instance, job, finishes), []
    later = _limits(instance, job, {other: max(time, as_it_runs[other]) for other, time in finishes.items()})
    found = solves.earliest(before, limits, True, _PROMISE_SHARE if later == limits else _WITHOUT_SHARE)
    if later != limits and _broken(found.schedule, limits):
        limits, remarks = later, [_DELAYED]
        found = solves.earliest(before, limits, True, _PROMISE_SHARE)
    soonest = solves.earliest(before, limits, False, 1)

    def rank(schedule: Schedule) -> tuple[int, bool, float]:
        return len(schedule.forbidden), bool(_broken(schedule, limits)), _finishes(schedule)[job]

    best = min(unchanged, found.schedule, soonest.schedule, key=rank)
    quickest = min(best, soonest.schedule, key=lambda one: rank(one)[::2])
    is_kept = not any(rank(best)[:2])
    return Promise(
        job=job,
        finish=_finishes(best)[job],
        proved=is_kept and found.status == "optimal" and rank(best) == rank(found.schedule),
        sequence=best.sequence,
        routes=best.routes,
        schedule=_on(instance, best),
        soonest=_finishes(quickest)[job],
        then_late=_broken(quickest, limits),
        soonest_schedule=_on(instance, quickest),
        remarks=(*remarks, *[_NO_PROMISE] * (not is_kept)),
        keeps_order=found.keeps_order,
        interrupted=solves.interrupted,
    )


def _on(instance: Instance, schedule: Schedule) -> Schedule:
    """The same plan, with the true due dates and weights."""
    return Schedule(instance, indices_of(schedule), tuple(routes_by_place(schedule)))


def _finishes(schedule: Schedule) -> dict[str, float]:
    finishes = in_unit(schedule.instance, operations_of(schedule).finish).tolist()
    return dict(zip(schedule.sequence, finishes, strict=True))


def _limits(instance: Instance, job: str, finishes: Mapping[str, float]) -> dict[str, float]:
    """When each other job must end at the latest, rounded down to a time at which a job can end."""
    scale = ticks_of(instance).scale
    return {
        other: scale.value(floor(round(max(due, finishes[other]) / scale.tick, 6)))
        for other, due in zip(instance.jobs, instance.due or (), strict=False)
        if due is not None and other != job
    }


def _broken(schedule: Schedule, limits: Mapping[str, float]) -> dict[str, float]:
    return {job: time for job, time in _finishes(schedule).items() if time > limits.get(job, time)}


class _Solves:
    """They share a time limit, and after Ctrl-C each returns at once."""

    def __init__(
        self, instance: Instance, job: str, watcher: Watcher | None, seconds: object, **options: Any
    ) -> None:
        self._instance, self._job, self._watcher, self._options = instance, job, watcher, options
        self._ends = time.perf_counter() + limit(seconds, "time limit")
        self.interrupted = False

    def _with_share(self, share: float, objective: str | None) -> dict[str, Any]:
        left = 0.0 if self.interrupted else max(0.0, self._ends - time.perf_counter())
        return {**self._options, "time_limit": left * share, "objective": objective}

    def plan_before(self, previous: Previous | None, objective: str | None) -> Previous:
        """The plan that the job is added to, or moved up in. Other new jobs have their best places in it."""
        line, job = self._instance, self._job
        is_in_plan = previous is not None and (job in previous.operations or job in line.pinned)
        if not is_in_plan:
            if line.num_jobs == 1:
                return Previous({}, frozenset(), {})
            line = line.take([other for other in line.jobs if other != job])
        if line.due is None and objective_for(self._instance, objective).reads_due_dates:
            objective = "makespan"
        options = self._with_share(_WITHOUT_SHARE, objective)
        if previous is not None:
            run = Replanning(line, previous, self._watcher, options)
            self.interrupted |= run.interrupted
            return previous_of(run.start.schedule)
        result = solve(line, progress=self._watcher, **options)
        self.interrupted |= result.status == "interrupted"
        return previous_of(result.schedule)

    def earliest(
        self, before: Previous, limits: Mapping[str, float], others_first: bool, share: float
    ) -> Result:
        """Minimises the others' time past their limits and then the job's finish, or the other way round."""
        line, job = self._instance, self._job
        ticks, length = ticks_of(line), 1 + value_in_ticks(carried_over(line, before).schedule, "makespan")
        room = _MOST_COST // (line.num_jobs * max(length, ticks.longest_work))
        heavy = max(2, min(length if others_first else length * line.num_jobs, room))
        trial = line.replace(
            due=[0 if name == job else limits.get(name) for name in line.jobs],
            weights=[heavy if (name != job) == others_first else 1 for name in line.jobs],
            due_days=(),
        )
        others = replace(
            before, operations={name: own for name, own in before.operations.items() if name != job}
        )
        result = plan_again(trial, others, None, self._watcher, self._with_share(share, "tardiness"))
        self.interrupted |= result.status == "interrupted"
        return result
