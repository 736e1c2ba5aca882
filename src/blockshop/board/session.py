"""What the server remembers: the steps of one planner's work, and the one search that may be running."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from blockshop.board.inputs import Inputs, Upload
from blockshop.board.plan import Plan
from blockshop.board.search import Search
from blockshop.model.errors import InputError

#: Each step may hold an instance of its own, so their number is bounded.
UNDO_STEPS = 200


@dataclass(frozen=True)
class Step:
    """With files there is either a plan, or the problem that the reader has with them."""

    inputs: Inputs
    plan: Plan | None = None
    problem: InputError | None = None
    name: str = ""  # What led here, for the Undo button.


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
        self._uploads = count()
        self._saved: set[object] = set()

    @property
    def plan(self) -> Plan:
        if self.step.plan is None:
            raise InputError("Open a plan first.")
        return self.step.plan

    @property
    def unsaved(self) -> bool:
        """Whether the order, the pins or the changes are in no file."""
        plan = self.step.plan
        return plan is not None and not self._saved >= {_order(plan), _line(plan)}

    def mark_saved(self, plan: Plan, with_line: bool) -> None:
        self._saved |= {_order(plan), _line(plan)} if with_line else {_order(plan)}

    def store(self, name: str, content: bytes) -> Upload:
        copy = self.scratch / f"upload-{next(self._uploads)}"
        copy.write_bytes(content)
        return Upload(name, copy)

    def open(self, inputs: Inputs) -> None:
        try:
            plan = Plan.of(inputs.read())
        except InputError as problem:
            self._advance(Step(inputs, problem=problem, name="reading"))
        else:
            self.mark_saved(plan, with_line=True)
            self._advance(Step(inputs, plan, name="reading"))

    def edit(self, name: str, plan: Plan) -> None:
        self._advance(replace(self.step, plan=plan, name=name))

    def undo(self) -> None:
        if self.earlier:
            self.undone.append(self.step)
            self.step = self.earlier.pop()

    def redo(self) -> None:
        if self.undone:
            self.earlier.append(self.step)
            self.step = self.undone.pop()

    def start(self, seconds: float, work: Callable[[Search], None]) -> None:
        self.stop()
        self.search = Search(self.plan, seconds, work)

    def stop(self) -> None:
        """Ends the search, and keeps its best."""
        if self.search:
            self.search.stop()
        self.collect()

    def collect(self) -> None:
        """Takes the outcome of a search that has ended."""
        if self.search and not self.search.running:
            search, self.search = self.search, None
            self.failure = search.failure
            if search.plan is not self.plan:
                self.edit("search", search.plan)

    def _advance(self, step: Step) -> None:
        self.earlier.append(self.step)
        self.undone.clear()
        self.step = step


def _order(plan: Plan) -> object:
    return hash(plan.original), plan.order


def _line(plan: Plan) -> object:
    return hash(plan.original), plan.changes, plan.instance.pinned
