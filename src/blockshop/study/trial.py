"""One method on one instance, as a worker runs it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.inside import fingerprint_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Progress
from blockshop.runtime.machine import usable_memory
from blockshop.solvers.solve import solve
from blockshop.study.methods import arguments
from blockshop.study.store import FIGURES, Row, Settings


@dataclass(frozen=True)
class Trial:
    name: str
    instance: Instance
    method: str
    settings: Settings
    objective: Objective = field(default_factory=Objective)

    def memory(self, neighbours: int) -> int:
        """This run's share of the limit, when so many run at once on this host."""
        return max(1, (self.settings.memory_limit or usable_memory() // 2) // neighbours)

    def run(self, memory: int, progress: Callable[[Progress], object] | None = None) -> Row:
        try:
            _warm_up(self.method)
            result = solve(
                self.instance,
                **arguments(self.method),
                objective=str(self.objective),
                time_limit=self.settings.time_limit,
                memory_limit=memory,
                threads=self.settings.threads,
                seed=self.settings.seed,
                progress=progress,
            )
        except InputError as error:
            return self._row("refused", message=str(error))
        except Exception as error:  # One run's fault must not end the others.
            return self.failure(f"{type(error).__name__}: {error}")
        if result.status == "interrupted":
            return self.failure("the run was interrupted")
        figures = {name: getattr(result, name) for name in (*FIGURES, "sequence")}
        if not ticks_of(self.instance).layout.in_series:
            figures["routes"] = tuple(result.routes.values())
        return self._row(result.status, **figures, forbidden=len(result.schedule.forbidden))

    def failure(self, message: str) -> Row:
        return self._row("failed", message=message)

    def _row(self, status: str, **more: Any) -> Row:
        size = self.instance.num_jobs, self.instance.num_machines
        fingerprint = fingerprint_of(self.instance, self.objective)
        return Row(self.name, self.method, *size, fingerprint, status, objective=str(self.objective), **more)


@cache
def _warm_up(method: str) -> None:
    """Loads a method's libraries once in each worker, so that no run's time includes that."""
    with suppress(InputError):
        solve(Instance([[1, 5], [1, 1], [5, 1]]), **arguments(method), threads=1)
