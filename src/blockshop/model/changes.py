"""How a plan differs from the one before it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Slot:
    """A job in one plan. Times are in the new plan's unit and count from its start; `position` from 1."""

    position: int
    route: tuple[str, ...]
    start: float
    finish: float
    late: bool


@dataclass(frozen=True)
class Changes:
    """Jobs by name. The old jobs that are not in `moved` keep their routes, and their order on each machine.

    `newly_late` are the old jobs that were on time and no longer are. `before` and `after` have every job of
    the previous plan and of this one.
    """

    moved: tuple[str, ...]
    added: tuple[str, ...]
    removed: tuple[str, ...]
    newly_late: tuple[str, ...]
    before: Mapping[str, Slot] = field(repr=False)
    after: Mapping[str, Slot] = field(repr=False)
    #: The limit that the plan was made under. Its verdict and bound then hold for plans within it.
    max_moves: int | None = None
    #: The time up to which the previous plan was taken as done.
    now: float | None = None

    def by_job(self) -> dict[str, list[str]]:
        """What happened to each job that changed, in the new order, with those that are gone at the end."""
        kinds = {"moved": self.moved, "new": self.added, "gone": self.removed, "newly late": self.newly_late}
        found: dict[str, list[str]] = {job: [] for job in (*self.after, *self.removed)}
        for kind, jobs in kinds.items():
            for job in jobs:
                found[job].append(kind)
        return {job: what for job, what in found.items() if what}

    def as_json(self) -> dict[str, Any]:
        def slot(plan: Mapping[str, Slot], job: str) -> dict[str, Any] | None:
            return asdict(plan[job]) | {"route": list(plan[job].route)} if job in plan else None

        return {
            **{key: list(getattr(self, key)) for key in ("moved", "added", "removed", "newly_late")},
            "max_moves": self.max_moves,
            "now": self.now,
            "jobs": {
                job: {"before": slot(self.before, job), "after": slot(self.after, job)}
                for job in self.by_job()
            },
        }
