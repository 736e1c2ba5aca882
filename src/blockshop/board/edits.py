"""What the planner does to a plan by hand. Each gives a new plan, or says why it cannot."""

from collections.abc import Sequence
from dataclasses import replace

from blockshop.board.again import Again
from blockshop.board.changes import Change
from blockshop.board.plan import Plan
from blockshop.model.errors import InputError
from blockshop.model.objective import Objective


def with_pins(plan: Plan, count: int) -> Plan:
    if not 0 <= count <= len(plan.order):
        raise InputError(f"The plan has {len(plan.order):,} jobs.")
    return _arranged(plan, plan.order, count)


def with_move(plan: Plan, job: str, place: int) -> Plan:
    """Puts a job at a place from 0. Among pinned jobs it is pinned too."""
    if not 0 <= place < len(plan.order):
        raise InputError(f"Choose a position from 1 to {len(plan.order):,}.")
    _check_not_started(plan, job)
    order, place = [one for one in plan.order if one != job], max(place, len(plan.started))
    order.insert(place, job)
    was_pinned = job in plan.instance.pinned
    others, belongs = len(plan.instance.pinned) - was_pinned, was_pinned or job == plan.freed
    is_pinned = place < others + belongs
    return replace(
        _arranged(plan, order, others + is_pinned), freed=job if belongs and not is_pinned else None
    )


def with_fixed(plan: Plan, job: str, names: Sequence[str], route: Sequence[str]) -> Plan:
    """Fixes a job on these lines or machines. If they rule out `route`, it takes its quickest."""
    _check_not_started(plan, job)
    fixed = {name: tuple(own) for name, own in {**plan.fixed, job: names}.items() if own}
    return replace(plan, fixed=fixed).placed(plan.order, {**plan.routes, job: tuple(route)})


def with_changes(plan: Plan, changes: Sequence[Change]) -> Plan:
    changed = plan.rebuilt(tuple(changes), plan.again)
    if changed.line.num_machines > plan.line.num_machines and plan.again.previous is None:
        # A new machine gains nothing while no job goes there. So try each on its quickest route.
        changed = min(changed, changed.with_order(changed.order, {}), key=_cost)
    return replace(changed, before_changes=plan.before_changes if plan.changes else plan.schedule)


def without_changes(plan: Plan) -> Plan:
    """The same order, pins and goal on the original line. Routes that a copy of a machine changed go back."""
    before, has_copies = plan.before_changes, plan.line.machines != plan.original.machines
    routes = before.routes if before and has_copies and before.sequence == plan.order else None
    return plan.rebuilt((), plan.again, routes=routes)


def with_again(plan: Plan, again: Again) -> Plan:
    """A new previous plan is put on show, with the new jobs at its end."""
    changed = plan.rebuilt(plan.changes, again.fitted_to(plan.changed_line, plan.source))
    return changed if again.source is plan.again.source else changed.with_schedule(changed.as_previous)


def with_clock(plan: Plan, start: str, unit: str) -> Plan:
    """Gives dates to a plan that has none. No time changes, so what was solved still holds."""
    if plan.original.start is not None:
        raise InputError("The plan has a start already.")
    original = plan.original.replace(start=start, unit=plan.original.unit or unit)
    return replace(plan, original=original).rebuilt(plan.changes, plan.again)


def _check_not_started(plan: Plan, job: str) -> None:
    if job in plan.started:
        raise InputError(f"{job} has started, so it stays where it is.")


def _arranged(plan: Plan, order: Sequence[str], pins: int) -> Plan:
    if tuple(order[:pins]) == plan.instance.pinned:
        return plan.with_order(order)
    return replace(plan, pinned=tuple(order[len(plan.started) : pins])).placed(order, plan.routes)


def _cost(plan: Plan) -> tuple[float, ...]:
    schedule = plan.schedule
    return len(schedule.forbidden), schedule.values[Objective.parse(plan.goal).name], schedule.makespan
