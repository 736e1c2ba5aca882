"""Solving, and moving, pinning and routing jobs. A job comes as its index in the instance."""

from contextlib import suppress

from blockshop.board import edits
from blockshop.board.routing import forks, rivals
from blockshop.board.search import Search
from blockshop.board.session import Session
from blockshop.model.errors import InputError
from blockshop.reports.text import visible

Number = int | float


def job_name(session: Session, job: int) -> str:
    if not 0 <= job < len(jobs := session.plan.instance.jobs):
        raise InputError("There is no such job.")
    return jobs[job]


def goal(session: Session, goal: str) -> None:
    session.edit("choice of goal", session.plan.with_goal(goal))


def solve(session: Session, seconds: Number) -> None:
    session.start(seconds, "solve", Search.solve)


def tradeoff(session: Session, objective: str, seconds: Number) -> None:
    session.start(seconds, "tradeoff", lambda search: search.trade_off(objective))


def pick(session: Session, point: int) -> None:
    found = session.plan.tradeoff
    if found is None or not 0 <= point < len(found.points):
        raise InputError("That point is no longer on the plot.")
    session.edit("choice of point", session.plan.with_schedule(found.points[point].schedule))


def move(session: Session, job: int, place: int, held: bool = False) -> None:
    """The moves of a key that is `held` are one step."""
    name = job_name(session, job)
    if (moved := edits.with_move(session.plan, name, place)).order != session.plan.order:
        session.edit(f"move of {visible(name)}", moved, goes_on=held)


def pin(session: Session, count: int) -> str | None:
    plan = session.plan
    if (pinned := edits.with_pins(plan, count)).instance.pinned != plan.instance.pinned:
        session.edit("pinning", pinned)
    return "The jobs that have started stay pinned." if count < len(plan.started) else None


def fix(session: Session, job: int, on: str, fixed: bool = True) -> None:
    """Fixes a job on a line or a machine, or frees it from that. Its route stays as far as it can."""
    plan, name = session.plan, job_name(session, job)
    if not plan.routes:
        raise InputError("Every job of this plan has only one way to go.")
    route, replaced = plan.routes[name], rivals(plan.line, on)
    before = [one for one in plan.fixed.get(name, ()) if one not in replaced]
    if not fixed:
        return session.edit("freeing", edits.with_fixed(plan, name, before, route))
    for fork in forks(plan.schedule, name):
        if on in fork.options and not fork.of_lines:
            route = tuple(on if machine == fork.taken else machine for machine in route)
    names = [on]
    for earlier in before:
        with suppress(InputError):  # What it was fixed on before may rule out the new place.
            plan.line.replace(assigned={name: [earlier, *names]})
            names.append(earlier)
    return session.edit("change of route", edits.with_fixed(plan, name, names, route))


def sidestep(session: Session, job: int, by: int) -> None:
    """To the next or the previous line; without lines, machine of the first stage that has a choice."""
    found = forks(session.plan.schedule, name := job_name(session, job))
    if not found:
        raise InputError(f"{visible(name)} has only one way to go.")
    options = found[0].options
    fix(session, job, options[(options.index(found[0].taken) + by) % len(options)])
