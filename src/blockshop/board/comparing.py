"""What the changes to the line are judged against."""

from contextlib import suppress
from functools import lru_cache

from blockshop.board import edits
from blockshop.board.plan import Plan
from blockshop.model.errors import InputError


@lru_cache(maxsize=1)  # A view asks twice, and so does every choice of a job.
def before(plan: Plan) -> Plan | None:
    """The same order on the original line. Two orders are compared only if both are the solver's."""
    unchanged = _unchanged(plan)
    return (unchanged and plan.result and _solvers_order(unchanged)) or unchanged


def best_before(plan: Plan) -> Plan | None:
    """The original line in the solver's order, if it has one for the same pins and goal."""
    unchanged = _unchanged(plan)
    return unchanged and (_solvers_order(unchanged) or unchanged)


def _unchanged(plan: Plan) -> Plan | None:
    try:
        return edits.without_changes(plan) if plan.changes else None
    except InputError:  # Such as when a job has started on a copy of a machine.
        return None


def _solvers_order(plan: Plan) -> Plan | None:
    for result in plan.results():
        with suppress(InputError):  # It may not keep today's pins.
            if (other := plan.with_schedule(result.schedule)).result:
                return other
    return None
