"""Planning again from a previous plan, and the questions about one job."""

from dataclasses import replace
from typing import Any

from blockshop.board import edits
from blockshop.board.actions import line
from blockshop.board.actions.jobs import Number, job_name
from blockshop.board.again import Again
from blockshop.board.changes import Buffer, ExtraShift
from blockshop.board.inputs import Upload
from blockshop.board.session import Session
from blockshop.model.errors import InputError
from blockshop.replan.answers import Promise, Why
from blockshop.solvers.tolerance import Tolerance

#: A planner waits for these answers, so they get less time than a solve.
_WHY_SECONDS, _PROMISE_SECONDS = 2, 5


def keep(session: Session) -> None:
    """Takes the plan on show as the previous one."""
    _change(session, "choice of previous plan", source=session.plan.schedule, progress=None)


def use_file(session: Session, upload: Upload, role: str) -> None:
    if role == "previous":
        return _change(session, "choice of previous plan", source=upload, progress=None)
    if session.plan.again.source is None:
        raise InputError("Progress corrects a previous plan. First give that, under “Plan again”.")
    return _change(session, "progress", progress=upload)


def forget(session: Session, what: str) -> None:
    if what == "progress":
        _change(session, "removal of the progress", progress=None)
    else:
        plan = session.plan
        session.edit(
            "removal of the previous plan", edits.with_again(plan, Again(tolerance=plan.again.tolerance))
        )


def terms(session: Session, now: str, max_moves: int | None, tolerance: str) -> None:
    """Blank text is none."""
    if (now or max_moves is not None) and session.plan.again.source is None:
        raise InputError("First give the previous plan.")
    if max_moves is not None and max_moves < 0:
        raise InputError("The most moves cannot be below 0.")
    Tolerance.parse(tolerance.strip() or None)
    _change(session, "terms", now=now or None, max_moves=max_moves, tolerance=tolerance.strip() or None)


def moves(session: Session, seconds: Number) -> None:
    """Finds what each further move saves."""
    if session.plan.again.previous is None:
        raise InputError("First give the previous plan.")
    session.start(seconds, "tradeoff", lambda search: search.trade_off(None))


def why(session: Session, job: int) -> None:
    name = job_name(session, job)
    session.start(_WHY_SECONDS, "why", lambda search: search.why(name))


def promise(session: Session, job: int, seconds: Number = _PROMISE_SECONDS) -> None:
    name = job_name(session, job)
    session.start(seconds, "promise", lambda search: search.promise(name))


def remedy(session: Session, job: int, remedy: int) -> None:
    answer = session.plan.answer(Why, job_name(session, job))
    if answer is None or not 0 <= remedy < len(answer.remedies):
        raise InputError("The plan has changed since that remedy was found.")
    chosen = answer.remedies[remedy]
    if chosen.shift:
        line.add(session, ExtraShift(chosen.shift))
    elif chosen.machine and chosen.places is not None:
        line.set_anew(session, Buffer.on(session.plan.line, chosen.machine, chosen.places))
    else:
        session.edit("remedy", session.plan.with_schedule(chosen.schedule))


def take(session: Session, job: int, regardless: bool) -> None:
    """Shows the plan of a promise: the one that breaks no other date, or the soonest `regardless`."""
    if (answer := session.plan.answer(Promise, job_name(session, job))) is None:
        raise InputError("The plan has changed since that date was found.")
    schedule = answer.soonest_schedule if regardless else answer.schedule
    session.edit("promise", session.plan.with_schedule(schedule))


def _change(session: Session, name: str, **terms: Any) -> None:
    plan = session.plan
    if (again := replace(plan.again, **terms)) != plan.again:
        session.edit(name, edits.with_again(plan, again))
