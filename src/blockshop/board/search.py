"""A solve or a trade-off, run in a thread so that the page can watch it and stop it."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from blockshop.board.plan import Plan
from blockshop.model.errors import InputError
from blockshop.model.result import Progress, Result
from blockshop.solvers.solve import solve
from blockshop.whatif.tradeoff import tradeoff

Stage = Literal["solve", "compare", "tradeoff"]
_SETTLED = ("optimal", "infeasible")
#: A search with less than this share of the other's time would make the change look better than it is.
_FAIR_SHARE = 0.5


class Search:
    """Only its own thread writes `plan`, `stage`, `progress` and `failure`."""

    def __init__(self, plan: Plan, seconds: float, work: Callable[["Search"], None]) -> None:
        if not seconds > 0:
            raise InputError("The time limit must be above 0.")
        self.plan, self.seconds = plan, seconds
        self.progress: Progress | None = None
        self.failure: str | None = None
        self._shown = plan
        self._begin("solve")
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
        if progress.sequence != self._shown.order:
            self._shown = self._shown.with_order(progress.sequence)
        return self._shown, progress

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def solve(self) -> None:
        """Solves the plan, and then the unchanged line if need be, so that before and after are alike."""
        after = self._result(self.plan)
        self.plan = self.plan.with_result(after)
        if not self.plan.changes or self._stopping.is_set():
            return
        before = self.plan.unchanged
        known = before.result
        if known is None or (known.status not in _SETTLED and known.seconds < _FAIR_SHARE * after.seconds):
            self._begin("compare")
            self.plan = replace(self.plan, solved=before.with_result(self._result(before)).solved)

    def trade_off(self, objective: str) -> None:
        self._begin("tradeoff")
        found = tradeoff(
            self.plan.instance, objective=objective, time_limit=self.seconds, progress=self._report
        )
        allowed = tuple(point for point in found.points if not point.schedule.forbidden)
        self.plan = replace(self.plan, tradeoff=replace(found, points=allowed))

    def _begin(self, stage: Stage) -> None:
        self.stage, self._began = stage, time.monotonic()

    def _result(self, plan: Plan) -> Result:
        return solve(plan.instance, time_limit=self.seconds, initial_order=plan.order, progress=self._report)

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


def explained(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
