"""What the server remembers: the steps of one planner's work, and the one search that may be running."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from blockshop.board.inputs import Inputs, Upload
from blockshop.board.opening import Reading, following, opened
from blockshop.board.plan import Plan
from blockshop.board.search import Search, Stage
from blockshop.model.errors import InputError

#: Each step may hold an instance of its own, so their number is bounded.
UNDO_STEPS = 200


@dataclass(frozen=True)
class Step:
    """With files there is either a plan, or the problem that the reader has with them."""

    inputs: Inputs
    plan: Plan | None = None
    reading: Reading = field(default_factory=Reading)
    name: str = ""  # What led here, for the Undo button.
    last: Plan | None = None  # While there is a problem, the plan from before it.


class Session:
    """Callers hold `lock`. The search's thread never takes it, so that it can be waited for."""

    def __init__(self, scratch: Path) -> None:
        self.lock = threading.Lock()
        self.scratch = scratch
        self.step = Step(Inputs())
        self.earlier: deque[Step] = deque(maxlen=UNDO_STEPS)
        self.undone: list[Step] = []
        self.search: Search | None = None
        self.failure: str | None = None
        #: Rises with each change to what the page shows, so that a tab can tell that it is behind.
        self.revision = 0
        self._uploads = count()
        self._saved: set[tuple[object, str | None]] = set()

    @property
    def plan(self) -> Plan:
        if self.step.plan is None:
            raise InputError("Open a plan first.")
        return self.step.plan

    @property
    def unsaved(self) -> bool:
        """Whether no file would open as the plan on show."""
        plan = self.step.plan
        return plan is not None and (_work(plan), plan.goal) not in self._saved

    @property
    def at_risk(self) -> bool:
        """Whether reading a file would lose work. The goal outlasts a reading."""
        plan = self.step.plan
        return plan is not None and _work(plan) not in {work for work, _ in self._saved}

    def mark_saved(self, plan: Plan) -> None:
        self._saved.add((_work(plan), plan.goal))

    def store(self, name: str, content: bytes) -> Upload:
        copy = self.scratch / f"upload-{next(self._uploads)}"
        copy.write_bytes(content)
        return Upload(name, copy)

    def open(self, inputs: Inputs, said: Sequence[str] = (), afresh: bool = False) -> None:
        """Reads the files. Unless `afresh`, the planner's goal and previous plan stay where they fit."""
        plan, reading = opened(inputs)
        last = None if afresh or self.step.inputs.is_fresh else self.step.plan or self.step.last
        dropped: list[str] = []
        if plan:
            self.mark_saved(plan)
        if plan and last:
            plan, dropped = following(plan, last)
            self._saved.add((_work(plan), None))
        for name in reading.inspection.unmatched if plan and reading.inspection else ():
            inputs = inputs.without_column(name)
            dropped.append(f"There is no column {name} any more, so your answer about it is dropped.")
        reading = replace(reading, said=(*said, *reading.said, *dropped))
        self._advance(Step(inputs, plan, reading, "reading", None if plan else last))

    def edit(self, name: str, plan: Plan, goes_on: bool = False) -> None:
        """An edit that `goes_on` from one of the same name is undone with it."""
        if goes_on and self.step.name == name and self.earlier:
            self.step = self.earlier.pop()
        self._advance(replace(self.step, plan=plan, name=name))

    def undo(self) -> None:
        if self.earlier:
            self.undone.append(self.step)
            self._go_to(self.earlier.pop())

    def redo(self) -> None:
        if self.undone:
            self.earlier.append(self.step)
            self._go_to(self.undone.pop())

    def start(self, seconds: float, stage: Stage, work: Callable[[Search], None]) -> None:
        self.stop()
        self.search = Search(self.plan, seconds, stage, work)
        self.revision += 1

    def stop(self) -> None:
        """Ends the search, and keeps its best."""
        if self.search:
            self.search.stop()
        self.collect()

    def collect(self) -> None:
        """Takes the outcome of a search that has ended. An answer to a question is no step to undo."""
        if self.search and not self.search.running:
            search, self.search = self.search, None
            self.failure = search.failure
            if search.plan is self.plan or search.stage in ("why", "promise"):
                self._go_to(replace(self.step, plan=search.plan))
            else:
                self.edit("search", search.plan)

    def _advance(self, step: Step) -> None:
        self.earlier.append(self.step)
        self.undone.clear()
        self._go_to(step)

    def _go_to(self, step: Step) -> None:
        self.step = step
        self.revision += 1


def _work(plan: Plan) -> object:
    """All that the changed plan holds, but for the goal."""
    return hash(plan.original), plan.changes, plan.pinned, frozenset(plan.fixed.items()), plan.arrangement
