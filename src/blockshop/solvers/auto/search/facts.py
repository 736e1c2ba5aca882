"""What the search needs to know of a line or a plant, in the same terms for both."""

from typing import Any

import numpy as np

from blockshop.solvers.auto.pool import Found
from blockshop.solvers.task import AnyTask, PlantTask, Task


class Facts:
    """Arrays are by the kernels' jobs."""

    def __init__(self, task: AnyTask) -> None:
        self.n = len(task.jobs)
        #: The line or the plant in the kernels' form.
        self.kernel: Any
        if isinstance(task, PlantTask):
            arrays = task.problem.arrays
            able = arrays.processing >= 0
            self.kernel, self.family, self.release = task.plant, arrays.family, arrays.release
            self.times = arrays.processing.mean(axis=1, where=able)
            self.pinned, self.has_calendars = arrays.pinned, bool(task.problem.calendars)
            #: How many jobs can be at one stage at a time.
            self.abreast = int(np.bincount(arrays.stage).max())
        else:
            assert isinstance(task, Task)
            stages = task.problem.stages
            self.kernel, self.family, self.release = task.line, stages.family, stages.release
            self.times = stages.processing.sum(axis=1) / task.instance.num_machines
            self.pinned, self.has_calendars, self.abreast = 0, bool(stages.calendars), 1
        #: The mean time of a job on a machine.
        self.pace = max(1.0, float(self.times.mean()))
        charges = task.problem.charges
        self.weight = charges.weight[task.jobs] if len(charges.due) else np.zeros(self.n, np.int64)
        #: A job that is never charged is due after all the others.
        self.due = self.weight
        if len(charges.due):
            self.due = np.where(self.weight > 0, charges.due[task.jobs], charges.due.max() + 1)

    def sorted_by(self, *keys: np.ndarray) -> list[int]:
        """The pinned jobs, and then the others by these keys, the first foremost."""
        order: list[int] = np.lexsort((*reversed(keys), np.minimum(np.arange(self.n), self.pinned))).tolist()
        return order

    @property
    def smiths_ratio(self) -> np.ndarray:
        ratio: np.ndarray = (self.times + 1e-9) / (self.weight + 1e-9)
        return ratio

    def reordered(self, found: Found, order: list[int]) -> Found:
        """Another order, of all the jobs or of some, on the same routes."""
        return found._replace(order=order, score=self.kernel.score(order, *found.plan[1:]))

    def late_weights(self, found: Found) -> list[float]:
        """By place: the weight of each late job, as a multiple of the mean."""
        late = self.kernel.finishes(*found.plan) > self.due[found.order]
        mean = self.weight.sum() / max(1, np.count_nonzero(self.weight))
        weights: list[float] = (late * self.weight[found.order] / max(mean, 1)).tolist()
        return weights
