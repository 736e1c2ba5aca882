"""Orders that take no search, so that even a solve with no time has a sensible one."""

from collections.abc import Iterator

import numpy as np

from blockshop.solvers.task import Task

#: The windows of due dates in which families are kept together, as shares of the whole range.
_WINDOWS = (1 / 3, 1 / 10, 1 / 30)


def starting_orders(task: Task) -> Iterator[list[int]]:
    stages, charges = task.problem.stages, task.problem.charges
    yield np.lexsort((stages.family, stages.release)).tolist()
    if not len(charges.due):
        return
    weight = charges.weight[task.jobs]
    due = np.where(weight > 0, charges.due[task.jobs], charges.due.max() + 1)
    smiths_ratio = (task.mean_times() + 1e-9) / (weight + 1e-9)
    yield np.lexsort((smiths_ratio, stages.release)).tolist()
    yield np.lexsort((smiths_ratio, due)).tolist()
    for share in _WINDOWS:
        window = (due - due.min()) // max(1, share * np.ptp(due))
        yield np.lexsort((smiths_ratio, stages.family, window)).tolist()
