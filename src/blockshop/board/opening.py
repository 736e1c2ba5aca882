"""From the files to a plan: the reading, the changes that a saved plan lists, and what outlasts a reading."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from blockshop.board import edits, saving
from blockshop.board.again import Again
from blockshop.board.inputs import ROLES, Inputs
from blockshop.board.messages import explained, worded
from blockshop.board.plan import Plan
from blockshop.formats.inspecting import Inspection, inspect
from blockshop.model.errors import Doubt, InputError
from blockshop.reports.text import visible


@dataclass(frozen=True)
class Reading:
    """How the files were read. There is a plan unless there are `problems`."""

    inspection: Inspection | None = None
    problems: tuple[Doubt, ...] = ()
    #: What the board itself did with the files.
    said: tuple[str, ...] = ()

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """The problems. Without any, the warnings that an answer would settle, and a missing start."""
        if self.problems or self.inspection is None:
            return self.problems
        warnings = (doubt for doubt in self.inspection.warnings if doubt.choices or doubt.wants)
        return *warnings, *(note for note in self.inspection.notes if "start" in note.wants)

    def in_own_words(self, remarks: Iterable[str]) -> list[str]:
        """An instance's notes or warnings, which are worded for the command. The `doubts` are shown apart."""
        made_from = (*self.inspection.warnings, *self.inspection.notes) if self.inspection else ()
        doubts = {visible(doubt.remark()): doubt for doubt in made_from}
        left = [remark for remark in map(visible, remarks) if doubts.get(remark) not in self.doubts]
        return [worded(doubts[remark]) if remark in doubts else remark for remark in left]

    def saying(self, *sentences: str) -> "Reading":
        return replace(self, said=(*self.said, *sentences))


def inspected(inputs: Inputs) -> Reading:
    try:
        inspection = inspect(**inputs.arguments())
    except InputError as error:
        return Reading(problems=error.doubts)
    return Reading(inspection, inspection.problems)


def opened(inputs: Inputs) -> tuple[Plan | None, Reading]:
    reading = inspected(inputs) if inputs.files else Reading()
    if reading.inspection is None or (instance := reading.inspection.instance) is None:
        return None, reading
    try:
        plan = Plan.of(instance, inputs.having("jobs")[0].source)
    except InputError as error:
        return None, replace(reading, problems=error.doubts)
    if not saving.is_saved_plan(plan.source):
        return plan, reading
    for file in inputs.files:
        if file.role in ("setups", "shifts", "closed"):
            reading = reading.saying(
                f"{file.name} overrides the saved plan's own {ROLES[file.role].lower()}."
            )
    try:
        return _as_saved(plan, is_alone=len(inputs.files) == 1), reading
    except InputError as error:
        return plan, reading.saying(f"The saved changes cannot be listed. {explained(error)}")


def _as_saved(plan: Plan, is_alone: bool) -> Plan:
    """With its changes listed, and its routes. The changes also hold on top of tables added since."""
    changes, routes = saving.record_of(plan.source)
    workbook = None if is_alone else inspect(plan.source).instance
    changes = saving.still_held(changes, (workbook or plan.original).replace(assigned=None))[1]
    original = saving.still_held(changes, plan.original.replace(assigned=None))[0]
    unchanged = Plan.of(original, plan.source)
    return replace(unchanged, fixed=plan.fixed).rebuilt(tuple(changes), unchanged.again, routes=routes)


def following(plan: Plan, last: Plan) -> tuple[Plan, list[str]]:
    """A newly read plan with the goal and the terms of the last one, and words on what did not fit."""
    dropped = []
    if last.has_own_goal:
        try:
            plan = plan.with_goal(last.goal)
        except InputError:
            dropped.append("Your goal needs due dates, and these jobs have none.")
    try:
        plan = plan if last.again == Again() else edits.with_again(plan, last.again)
    except InputError as error:
        dropped.append(f"The previous plan no longer counts. {explained(error)}")
    return plan, dropped
