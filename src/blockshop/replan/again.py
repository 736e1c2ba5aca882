"""Planning again: a free solve gives the bound and a rival, and the search stays near the previous plan."""

import logging
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.inside import costs_of, objective_for, ticks_of, value_in_ticks
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Result, Status
from blockshop.model.schedule import brief, within_horizon
from blockshop.replan.floor import Watcher
from blockshop.replan.moves import changes_since
from blockshop.replan.nearby import Nearby, Plan, carried_over
from blockshop.replan.previous import Previous
from blockshop.replan.search import Search
from blockshop.runtime.interrupts import cancel_on_ctrl_c, supervise
from blockshop.solvers.options import limit, whole
from blockshop.solvers.solve import CONTRADICTED, ContradictionWarning, budget_for, solve
from blockshop.solvers.start import settled_jobs
from blockshop.solvers.tolerance import Tolerance

_LOG = logging.getLogger(__name__)
#: Shares of the time that is left: for placing the new jobs; for the free solve, without a limit on moves and
#: with one; and for the first objective, where a tolerance follows.
_NEW_JOBS_SHARE, _FREE_SHARE, _BOUND_SHARE, _FIRST_SHARE = 0.5, 0.8, 0.3, 0.5
#: Under a limit the free solve gets this much work for each move. It matters only where many may move.
_FREE_WORK_PER_MOVE = 0.25
#: Even past the time limit a search gets this long, or a new job would stay at the end of the plan.
_LEAST_SECONDS = 0.03


class Replanning:
    """One previous plan, clock and Ctrl-C for several searches. `options` are those of a plain solve."""

    def __init__(
        self, instance: Instance, previous: Previous, watcher: Watcher | None, options: Mapping[str, Any]
    ) -> None:
        self.instance, self.previous, self._watcher, self._options = instance, previous, watcher, options
        self._began, self._seconds = time.perf_counter(), limit(options.get("time_limit", 30), "time limit")
        self._work = limit(options.get("work_limit"), "work limit")
        self._seed = whole(options.get("seed", 0), "seed", 0, 2**63 - 1)
        self.objective = objective_for(instance, options.get("objective"))
        self.interrupted = self.out_of_time = False
        #: Whether the kernels have misjudged a plan, so that no proof of theirs counts.
        self.contradicted = False
        self._bound = least_value(instance, self.objective)
        self._has_choice = len(settled_jobs(ticks_of(instance))) < instance.num_jobs
        #: The previous plan as it would run now, with the new jobs at their best places.
        self.start = carried_over(instance, previous)
        self.start = self._searched(self.start, _NEW_JOBS_SHARE, lambda search, _: search.place_new_jobs())[0]

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._seconds - self.elapsed)

    def check_limit(self, max_moves: object) -> int:
        most, forced = whole(max_moves, "max moves", 0, 2**31 - 1), self.start.moved
        if len(forced) > most:
            raise InputError(
                f"max moves: {most} is too few, as the pins, the routes or the floor's progress already move "
                f"{brief([job for job in self.start.schedule.sequence if job in forced])}"
            )
        return min(most, self.instance.num_jobs)

    def free_solve(self, most: int | None) -> Result:
        """The best plan with any moves. The watcher sees it only if it may be the answer."""
        start, options = self.start.schedule, dict(self._options)
        if options.get("initial_order") is None:
            options |= {"initial_order": start.sequence, "initial_routes": start.routes}
        options["time_limit"] = self.left * (_FREE_SHARE if most is None else _BOUND_SHARE)
        if most is not None and options.get("method", "auto") == "auto":
            options["work_limit"] = min(self._work * _BOUND_SHARE, _FREE_WORK_PER_MOVE * max(1, most))
        result = solve(self.instance, **options, progress=self._watcher if most is None else self._at_start())
        self.interrupted |= result.status == "interrupted"
        self.contradicted |= CONTRADICTED in result.remarks
        self.objective, self._bound = Objective.parse(result.objective), result.lower_bound
        _LOG.debug("with any moves: %s", result)
        return result

    def _at_start(self) -> Watcher | None:
        """A watcher of the free solve that passes on only its bound."""
        if (watcher := self._watcher) is None or not self._has_choice:
            return watcher
        nearby = Nearby(self.instance, self.previous, self.objective)
        start = nearby.draft_of(self.start)
        return lambda free: watcher(nearby.progress(start, free.lower_bound, self.elapsed))

    def within(
        self, most: int, start: Plan, free: Result, share: float = 1, tolerated: int | None = None
    ) -> tuple[Plan, bool]:
        """The best plan of at most so many moves, and whether that is proved."""
        is_whole = all(job in self.previous.operations for job in self.instance.jobs)
        if not self._has_choice or (most == 0 and is_whole):
            return start, True

        def work(search: Search, nearby: Nearby) -> None:
            rival = nearby.draft_of(Plan.of(free.schedule, self.previous))
            search.within(most, rival)
            # The free solve's proof holds only for the values that it tolerated itself.
            is_same = tolerated == _tolerated(free, self._options.get("tolerance"))
            search.proved |= is_same and free.status == "optimal" and search.best.rank[:4] == rival.rank[:4]
            search.prove(most)

        return self._searched(start, share, work, tolerated)

    def fewest_moves(self, free: Result) -> Plan:
        """A plan that is as good as the free one, and moves a job only to gain something."""

        def work(search: Search, nearby: Nearby) -> None:
            search.fewest_moves(nearby.draft_of(Plan.of(free.schedule, self.previous)))

        tolerated = _tolerated(free, self._options.get("tolerance"))
        return self._searched(self.start, 1, work, tolerated)[0]

    def _searched(
        self,
        start: Plan,
        share: float,
        work: Callable[[Search, Nearby], None],
        tolerated: int | None = None,
    ) -> tuple[Plan, bool]:
        if not self._has_choice:
            return start, True
        nearby = Nearby(self.instance, self.previous, self.objective, tolerated)
        limits = self._options.get("memory_limit"), self._options.get("threads")
        seconds = 0 if self.interrupted else max(self.left * share, _LEAST_SECONDS)
        budget = budget_for(self.instance, seconds, *limits)
        search = Search(nearby, nearby.draft_of(start), budget, self._seed, self._work * share)

        def report() -> None:
            if self._watcher is not None:
                self._watcher(nearby.progress(search.best, self._bound, self.elapsed))

        with cancel_on_ctrl_c(budget):
            supervise(lambda: work(search, nearby), budget, report)
        self.interrupted |= budget.cancelled
        self.out_of_time = budget.expired
        plan = nearby.plan_of(best := search.best)
        figures = tuple(value_in_ticks(plan.schedule, name) for name in (self.objective.name, "makespan"))
        if figures != nearby.figures(best):
            self.contradicted = True
        return plan, search.proved and not self.contradicted


def plan_again(
    instance: Instance,
    previous: Previous,
    max_moves: int | None,
    watcher: Watcher | None,
    options: Mapping[str, Any],
) -> Result:
    run = Replanning(instance, previous, watcher, options)
    most = None if max_moves is None else run.check_limit(max_moves)
    free = run.free_solve(most)
    if most is None:
        plan = run.fewest_moves(free)
        result = replace(free, schedule=plan.schedule)
        first = min(_first_value(free), value_in_ticks(plan.schedule, run.objective.name))
    else:
        plan, result, first = _within_limit(run, most, free, options.get("tolerance"))
    if run.contradicted or (not plan.schedule.forbidden and _in_unit(free, first) < free.lower_bound):
        warnings.warn(CONTRADICTED, ContradictionWarning, stacklevel=1)
        result = replace(
            result,
            status="feasible",
            lower_bound=least_value(instance, run.objective),
            makespan_bound=None,
            remarks=(CONTRADICTED,),
        )
    return replace(
        result,
        status="interrupted" if run.interrupted and result.status != "optimal" else result.status,
        schedule=within_horizon(plan.schedule),
        seconds=run.elapsed,
        tolerated=_in_unit(free, max(0, value_in_ticks(plan.schedule, run.objective.name) - first)),
        changes=changes_since(previous, plan.schedule, max_moves, plan.moved),
    )


def _within_limit(run: Replanning, most: int, free: Result, tolerance: object) -> tuple[Plan, Result, int]:
    """The plan, its verdict, and the least value that was found before any was given up."""
    name, slack = run.objective.name, Tolerance.parse(tolerance)
    plan, proved = run.within(most, run.start, free, 1 if slack is None else _FIRST_SHARE)
    first, allowed = value_in_ticks(plan.schedule, name), not plan.schedule.forbidden
    bound = plan.schedule.values[name] if proved else min(free.lower_bound, plan.schedule.values[name])
    is_least = allowed and bound == plan.schedule.values[name]
    if slack is not None:
        plan, proved = run.within(most, plan, free, 1, slack.highest(first, run.instance, run.objective))
    status: Status = "time_limit" if run.out_of_time or not allowed else "feasible"
    if is_least and (proved or not run.objective.then_makespan):
        status = "optimal"
    elif not allowed and (proved or free.status == "infeasible"):
        status = "infeasible"
    shortest = plan.schedule.makespan if status == "optimal" and run.objective.then_makespan else None
    return plan, replace(free, status=status, lower_bound=bound, makespan_bound=shortest, remarks=()), first


def least_value(instance: Instance, objective: Objective) -> float:
    """The bound that holds before any is worked out."""
    dates = [date for date in instance.due or () if date is not None]
    return -max(0, *dates) if objective.name == "max-lateness" else 0


def _in_unit(result: Result, value: int) -> float:
    line = result.instance
    return costs_of(line).scale(Objective.parse(result.objective), ticks_of(line).scale).value(value)


def _first_value(free: Result) -> int:
    """The least value that the solve found, in ticks."""
    given_up = round(free.tolerated / _in_unit(free, 1))
    return value_in_ticks(free.schedule, Objective.parse(free.objective).name) - given_up


def _tolerated(free: Result, tolerance: object) -> int | None:
    """The highest value that the solve took as good enough, in ticks."""
    slack = Tolerance.parse(tolerance)
    if slack is None:
        return None
    return slack.highest(_first_value(free), free.instance, Objective.parse(free.objective))
