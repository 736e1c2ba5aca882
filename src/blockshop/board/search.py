"""A solve, a trade-off or a question about a job, in a thread so that the page can watch and stop it."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from blockshop.board.comparing import best_before
from blockshop.board.messages import explained
from blockshop.board.plan import Plan
from blockshop.model.errors import InputError
from blockshop.model.result import Progress, Result
from blockshop.replan.answers import Promise, Why
from blockshop.replan.promise import promise
from blockshop.replan.solve import solve
from blockshop.replan.why import explain
from blockshop.whatif.tradeoff import tradeoff

Stage = Literal["solve", "compare", "tradeoff", "why", "promise"]
_SETTLED = ("optimal", "infeasible")
#: A search with less than this share of the other's time would make the change look better than it is.
_FAIR_SHARE = 0.5


class Search:
    """Only its own thread writes `plan`, `stage`, `progress` and `failure`."""

    def __init__(self, plan: Plan, seconds: float, stage: Stage, work: Callable[["Search"], None]) -> None:
        if not seconds > 0:
            raise InputError("The time limit must be above 0.")
        self.plan, self.seconds = plan, seconds
        self.progress: Progress | None = None
        self.failure: str | None = None
        self._shown = plan
        self._begin(stage)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(work,), name="search", daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def best_so_far(self) -> tuple[Plan, Progress | None]:
        """The plan to show, with the progress that its order comes from while it is being solved."""
        if self.stage != "solve" or (progress := self.progress) is None:
            return self.plan, None
        routes = (self._shown.routes and progress.routes) or {}
        if (progress.sequence, routes) != (self._shown.order, self._shown.routes):
            self._shown = self._shown.with_order(progress.sequence, routes)
        return self._shown, progress

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def solve(self) -> None:
        """Solves the plan, and then the unchanged line if need be, so that before and after are alike."""
        after = self._result(self.plan)
        self.plan = self.plan.with_result(after)
        if self._stopping.is_set() or (before := best_before(self.plan)) is None:
            return
        known = before.result
        if known is None or (known.status not in _SETTLED and known.seconds < _FAIR_SHARE * after.seconds):
            self._begin("compare")
            self.plan = replace(self.plan, solved=before.with_result(self._result(before)).solved)

    def trade_off(self, objective: str | None) -> None:
        """Against the makespan; or without an objective, the plan's goal against the moves."""
        plan, again = self.plan, self.plan.again
        across_moves: dict[str, Any] = (
            {} if objective else {"previous": again.previous, "max_moves": again.max_moves}
        )
        found = tradeoff(plan.instance, objective=objective, **across_moves, **self._from(plan))
        allowed = tuple(point for point in found.points if not point.schedule.forbidden)
        self.plan = replace(self.plan, tradeoff=replace(found, points=allowed))

    def why(self, job: str) -> None:
        self._keep(explain(self.plan.schedule, job, seconds=self.seconds, progress=self._report))

    def promise(self, job: str) -> None:
        """No other job may end later than both its due date and its finish on show."""
        plan = self.plan
        self._keep(
            promise(
                plan.instance, job, previous=plan.schedule, time_limit=self.seconds, progress=self._report
            )
        )

    def _keep(self, answer: Why | Promise) -> None:
        self.plan = replace(self.plan, answers=(answer, *self.plan.answers))

    def _from(self, plan: Plan) -> dict[str, Any]:
        """The arguments of a search that starts from this plan."""
        start = {"initial_order": plan.order, "initial_routes": plan.routes or None}
        return {**start, "time_limit": self.seconds, "progress": self._report}

    def _begin(self, stage: Stage) -> None:
        self.stage, self._began = stage, time.monotonic()

    def _result(self, plan: Plan) -> Result:
        again = plan.again
        terms: dict[str, Any] = {
            "previous": again.previous,
            "max_moves": again.max_moves,
            "tolerance": again.tolerance,
        }
        return solve(plan.instance, **terms, **self._from(plan))

    def _report(self, progress: Progress) -> None:
        if self.stage == "solve":
            self.progress = progress
        if self._stopping.is_set():
            raise KeyboardInterrupt

    def _run(self, work: Callable[["Search"], None]) -> None:
        try:
            work(self)
        except Exception as error:  # Whatever went wrong, the planner's work and the server stay.
            self.failure = f"The search failed: {explained(error)}"
