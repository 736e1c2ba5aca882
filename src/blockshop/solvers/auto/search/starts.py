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
    keys: list[tuple[np.ndarray, ...]] = [(facts.family, facts.release)]
    if len(task.problem.charges.due):
        due, smiths_ratio = facts.due, (facts.times + 1e-9) / (facts.weight + 1e-9)
        keys += [(smiths_ratio, facts.release), (smiths_ratio, due)]
        windows = ((due - due.min()) // max(1, share * np.ptp(due)) for share in _WINDOWS)
        keys += [(smiths_ratio, facts.family, window) for window in windows]
    pins_first = np.minimum(np.arange(facts.n), facts.pinned)
    for key in keys:
        yield np.lexsort((*key, pins_first)).tolist()
