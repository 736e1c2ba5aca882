"""What the page may ask for. A request's JSON holds the arguments of one of these functions."""

from collections.abc import Callable, Mapping
from inspect import signature
from math import inf
from typing import Any

from blockshop.board.changes import Buffer, Change, Downtime, ExtraShift, period_of
from blockshop.board.inputs import File, Inputs
from blockshop.board.search import Search
from blockshop.board.session import Session
from blockshop.formats.doubts import Question
from blockshop.formats.template import template_bytes
from blockshop.model.errors import InputError

Number = int | float


def template(session: Session) -> None:
    upload = session.store("template.xlsx", template_bytes())
    session.open(Inputs((File(upload, "jobs"),)))


def role(session: Session, file: int, role: str) -> None:
    session.open(session.step.inputs.with_role(file, role))


def answer(session: Session, choice: int) -> None:
    problem = session.step.problem
    if not isinstance(problem, Question) or not 0 <= choice < len(problem.choices):
        raise InputError("That question is no longer open.")
    session.open(session.step.inputs.answering(problem.choices[choice].options))


def option(session: Session, option: str, value: str) -> None:
    session.open(session.step.inputs.with_option(option, value))


def goal(session: Session, goal: str) -> None:
    session.edit("choice of goal", session.plan.with_goal(goal))


def solve(session: Session, seconds: Number) -> None:
    session.start(seconds, Search.solve)


def tradeoff(session: Session, objective: str, seconds: Number) -> None:
    session.start(seconds, lambda search: search.trade_off(objective))


def pick(session: Session, point: int) -> None:
    found = session.plan.tradeoff
    if found is None or not 0 <= point < len(found.points):
        raise InputError("That point is no longer on the plot.")
    session.edit("choice of point", session.plan.with_order(found.points[point].sequence))


def move(session: Session, job: int, place: int) -> None:
    if (moved := session.plan.with_move(job, place)).order != session.plan.order:
        session.edit("move", moved)


def pin(session: Session, count: int) -> None:
    session.edit("pinning", session.plan.with_pins(count))


def clock(session: Session, start: str, unit: str) -> None:
    session.edit("start date", session.plan.with_clock(start, unit))


def buffer(session: Session, after: str, places: int | None) -> None:
    """No number of places is an unlimited buffer. It replaces an earlier change to the same buffer."""
    plan, change = session.plan, Buffer(after, inf if places is None else places)
    others = [one for one in plan.changes if not (isinstance(one, Buffer) and one.after == after)]
    restores = (after, change.places) in zip(plan.original.machines, plan.original.buffers, strict=False)
    if restores and len(others) == len(plan.changes):
        raise InputError(f"The line has that already: {change}.")
    session.edit("change to the line", plan.with_changes(others if restores else [*others, change]))


def downtime(session: Session, machine: str | None, begins: str, hours: Number) -> None:
    _add(session, Downtime(period_of(begins, hours, machine)))


def shift(session: Session, machine: str | None, begins: str, hours: Number) -> None:
    _add(session, ExtraShift(period_of(begins, hours, machine)))


def revert(session: Session, change: int) -> None:
    others = [one for at, one in enumerate(session.plan.changes) if at != change]
    session.edit("removal of a change", session.plan.with_changes(others))


def _add(session: Session, change: Change) -> None:
    session.edit("change to the line", session.plan.with_changes([*session.plan.changes, change]))


_ALL: tuple[Callable[..., None], ...] = (
    *(template, role, answer, option, goal, solve, tradeoff, pick, move, pin),
    *(clock, buffer, downtime, shift, revert, Session.stop, Session.undo, Session.redo),
)
ACTIONS = {action.__name__: action for action in _ALL}


def fits(name: str, arguments: Mapping[str, Any]) -> bool:
    """Whether there is such an action, and these are its arguments, each of its type."""
    if name not in ACTIONS:
        return False
    wanted = list(signature(ACTIONS[name]).parameters.values())[1:]
    return len(arguments) == len(wanted) and all(
        one.name in arguments and isinstance(arguments[one.name], one.annotation) for one in wanted
    )
