"""What an episode of the heuristic search does, by the kind of line. `until` is a share of its work."""

from math import log
from typing import NamedTuple

import numpy as np

from blockshop.solvers.task import Task

#: Orders melt and freeze at much the same heat on every line, though not at the same temperature.
_MELTING, _FREEZING = 0.04, 0.005
#: The same for the order of families, and how often it is melted: where it freezes is much a matter of luck.
_FAMILIES_MELTING, _FAMILIES_FREEZING, _REHEATS = 1.0, 0.02, 8
#: The same for the annealer of costs, whose heat is per move and not per job.
_COSTS_MELTING, _COSTS_FREEZING = 0.025, 0.002
#: A line counts as small up to the first number of jobs, and as large from the second.
_SMALL, _LARGE = 50, 400
#: A beam would use up the few jobs that end an order well, so it is handed this many. Not with families,
#: where that would settle which of them goes last.
_KEPT_END = 5
#: While no more than this share of the jobs is late, their due dates tell which come first.
_FEW_LATE = 0.25


class Build(NamedTuple):
    """A beam search over the whole order, but for so many jobs of the best one at the beam's far end."""

    until: float
    kept: int = 0


class Rebuild(NamedTuple):
    """Beam searches over windows of the best order."""

    until: float


class Anneal(NamedTuple):
    """A cooling, from one heat to another. Heat is the rate of uphill moves."""

    until: float
    hot: float
    cold: float
    steered: bool = True  # Very cold walks take too few uphill moves to steer by.
    power: float = 6  # Heat grows as about this power of the temperature.
    population: int = 6  # The walks that cool together.
    #: The temperature for a heat of 1, in jobs' times: a first guess, and the most that steering may make it.
    first_scale: float = 0.06
    most_scale: float = 1


class Grow(NamedTuple):
    """Coolings of ever more jobs, by their due dates."""

    cooling: Anneal


Phase = Build | Rebuild | Anneal | Grow


def recipe_for(task: Task, best: list[int]) -> list[Phase]:
    large = min(1.0, max(0.0, log(task.line.n / _SMALL) / log(_LARGE / _SMALL)))
    if not task.line.plain:
        return _for_costs(task, best, large)
    # The longer the order, the more a beam gains over annealing, which would only melt what it has built.
    building = 0.1 + 0.5 * large
    rebuilding = building + 0.15
    return [
        Build(building, _KEPT_END if task.line.n >= _SMALL and not task.problem.stages.in_families else 0),
        Rebuild(rebuilding),
        *_reheats(task, rebuilding, rebuilding + 0.5 * (1 - large)),
        Anneal(0.85, _MELTING * (1 - 0.8 * large), _FREEZING * (1 - 0.6 * large)),
        Rebuild(0.985),
        Anneal(1, _FREEZING / 2, _FREEZING / 20, steered=False),
    ]


def _reheats(task: Task, begin: float, end: float) -> list[Phase]:
    """Jobs melt within their families long before the order of the families does."""
    if not task.problem.stages.in_families:
        return []
    ends = np.linspace(begin, end, _REHEATS + 1)[1:].tolist()
    return [
        Anneal(until, _FAMILIES_MELTING, _FAMILIES_FREEZING, population=2, most_scale=3) for until in ends
    ]


def _for_costs(task: Task, best: list[int], large: float) -> list[Phase]:
    def anneal(until: float, hot: float, cold: float, steered: bool = True) -> Anneal:
        # A move's harm grows with the jobs that it delays, so the temperature may have to go far up.
        return Anneal(until, hot, cold, steered, power=1.5, first_scale=12, most_scale=1000 * task.line.n)

    objective, hot, cold = task.options.objective, _COSTS_MELTING, _COSTS_FREEZING
    phases: list[Phase] = []
    ties = task.problem.by_makespan
    if objective.name == "makespan":
        phases = [Build(0.1)]
    elif objective.name == "flow-time" and not ties:
        # The beam is far ahead from 100 jobs on, and its order must not be melted.
        phases, hot = [Build(0.55 + 0.2 * large)], hot / 5
    elif (
        objective.reads_due_dates
        and (task.problem.stages.calendars or not ties)
        and _share_late(task, best) <= _FEW_LATE
    ):
        phases = [Grow(anneal(0.7 - 0.3 * large, hot, 2 * cold)._replace(population=2))]
    return [*phases, anneal(0.98, hot, cold), anneal(1, cold / 2, cold / 20, steered=False)]


def _share_late(task: Task, order: list[int]) -> float:
    charges, jobs = task.problem.charges, np.array(task.jobs)[order]
    return float(((task.line.finishes(order) > charges.due[jobs]) & (charges.weight[jobs] > 0)).mean())
