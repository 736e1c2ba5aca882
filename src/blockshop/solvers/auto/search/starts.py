"""Orders that take no search, so that even a solve with no time has a sensible one."""

from collections.abc import Iterator

import numpy as np

from blockshop.solvers.auto.search.facts import Facts
from blockshop.solvers.task import AnyTask

#: The windows of due dates in which families are kept together, as shares of the whole range.
_WINDOWS = (1 / 3, 1 / 10, 1 / 30)


def starting_orders(task: AnyTask) -> Iterator[list[int]]:
    """In a plant, the incumbent gives each job the route on which it finishes first."""
    facts = Facts(task)
    yield facts.sorted_by(facts.release, facts.family)
    if not len(task.problem.charges.due):
        return
    due, smiths_ratio = facts.due, facts.smiths_ratio
    yield facts.sorted_by(facts.release, smiths_ratio)
    yield facts.sorted_by(due, smiths_ratio)
    for share in _WINDOWS:
        yield facts.sorted_by((due - due.min()) // max(1, share * np.ptp(due)), facts.family, smiths_ratio)
