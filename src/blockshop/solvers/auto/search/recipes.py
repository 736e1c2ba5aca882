"""What an episode of the heuristic search does, by the kind of line. `until` is a share of its work."""

import os
from math import log
from typing import NamedTuple

from blockshop.solvers.task import Task


def T(k, v):
    return float(os.environ.get(k, v))


#: Orders melt and freeze at much the same heat on every line, though not at the same temperature.
_MELTING, _FREEZING = 0.04, 0.005
#: The same for the annealer of costs, whose heat is per move and not per job.
_COSTS_MELTING, _COSTS_FREEZING = T("HOT", 0.03), T("COLD", 0.001)
#: A line counts as small up to the first number of jobs, and as large from the second.
_SMALL, _LARGE = 50, 400


class Build(NamedTuple):
    """A beam search over the whole order."""

    until: float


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
    population: int = 6
    first_guess: float = 1
    most_scale: float = 1


def recipe_for(task: Task) -> list[Build | Rebuild | Anneal]:
    large = min(1.0, max(0.0, log(task.line.n / _SMALL) / log(_LARGE / _SMALL)))
    if not task.line.plain:
        return _for_costs(task, large)
    # The longer the order, the more a beam gains over annealing, which would only melt what it has built.
    building = 0.1 + 0.5 * large
    return [
        Build(building),
        Rebuild(building + 0.15),
        Anneal(0.85, _MELTING * (1 - 0.8 * large), _FREEZING * (1 - 0.6 * large)),
        Rebuild(0.985),
        Anneal(1, _FREEZING / 2, _FREEZING / 20, steered=False),
    ]


def _for_costs(task: Task, large: float) -> list[Build | Rebuild | Anneal]:
    def anneal(until: float, hot: float, cold: float, steered: bool = True) -> Anneal:
        return Anneal(until, hot, cold, steered, T("POW", 1.5), int(T("POP", 6)), 200, 1e3 * task.line.n)

    hot, cold = _COSTS_MELTING, _COSTS_FREEZING
    phases: list[Build | Rebuild | Anneal] = []
    if task.options.objective.name == "makespan":
        phases = [Build(0.1)]
    elif task.options.objective.name == "flow-time" and not task.problem.by_makespan:
        phases, hot = [Build(T("BB", 0.5) + T("BL", 0.4) * large)], hot * T("FH", 0.2)
    return [*phases, anneal(0.97, hot, cold), anneal(1, cold / 2, cold / 20, steered=False)]
