"""Changing the line."""

from dataclasses import replace
from math import inf

from blockshop.board import edits
from blockshop.board.actions.jobs import Number
from blockshop.board.changes import Buffer, Change, Downtime, ExtraShift, Link, MachineCopy
from blockshop.board.changes.hours import period_of
from blockshop.board.messages import explained
from blockshop.board.session import Session
from blockshop.model.errors import InputError


def clock(session: Session, start: str, unit: str) -> None:
    session.edit("start date", edits.with_clock(session.plan, start, unit))


def buffer(session: Session, after: str, places: int | None) -> None:
    """No number of places is an unlimited buffer."""
    set_anew(session, Buffer.on(session.plan.line, after, inf if places is None else places))


def link(session: Session, after: str, kind: str, value: Number | str | None) -> None:
    """No value takes the link away."""
    set_anew(session, Link.on(session.plan.line, after, kind, value))


def copy(session: Session, machine: str) -> None:
    add(session, MachineCopy.on(session.plan.line, machine))


def downtime(session: Session, machine: str | None, begins: str, hours: Number) -> None:
    add(session, Downtime(period_of(begins, hours, machine)))


def shift(session: Session, machine: str | None, begins: str, hours: Number) -> None:
    add(session, ExtraShift(period_of(begins, hours, machine)))


def revert(session: Session, change: int) -> None:
    plan = session.plan
    if not 0 <= change < len(plan.changes):
        raise InputError("That change is no longer on the list.")
    try:
        without = edits.with_changes(plan, [one for at, one in enumerate(plan.changes) if at != change])
    except InputError as error:
        raise InputError(f"A later change needs this one, so remove that first. {explained(error)}") from None
    session.edit("removal of a change", without)


def add(session: Session, change: Change) -> None:
    if change in (plan := session.plan).changes:
        raise InputError(f"That is on the list already: {change.words(plan.line)}.")
    session.edit("change to the line", edits.with_changes(plan, [*plan.changes, change]))


def set_anew(session: Session, change: Buffer | Link) -> None:
    """It replaces an earlier change to the same thing. If it restores the file's value, both go."""
    plan = session.plan
    if change.is_idle:
        raise InputError(f"The line has that already: {change.words(plan.line)}.")
    others = []
    for one in plan.changes:
        if isinstance(one, Buffer | Link) and one.subject == change.subject:
            change = replace(change, was=one.was)  # type: ignore[arg-type]
        else:
            others.append(one)
    session.edit(
        "change to the line", edits.with_changes(plan, others if change.is_idle else [*others, change])
    )
