"""What an episode of the heuristic search does, by the kind of problem. `until` is a share of its work."""

import os
from math import log
from typing import NamedTuple

import numpy as np

from blockshop import _core
from blockshop.solvers.auto.search.runner import Runner
from blockshop.solvers.task import PlantTask, Task


def E(k, v):
    return float(os.environ.get(k, v))


#: Orders melt and freeze at much the same heat on every line, though not at the same temperature.
_MELTING, _FREEZING = 0.04, 0.005
#: The same for the order of families, and how often it is melted: where it freezes is much a matter of luck.
_FAMILIES_MELTING, _FAMILIES_FREEZING, _REHEATS = 1.0, 0.02, 8
#: The same for the annealer of costs, whose heat is per move and not per job.
_COSTS_MELTING, _COSTS_FREEZING = 0.025, 0.002
#: The same for the moves between separate lines.
_LINES_MELTING, _LINES_FREEZING = E("LH", 0.05), E("LC", 0.002)
#: A line counts as small up to the first number of jobs, and as large from the second.
_SMALL, _LARGE = 50, 400
#: A beam would use up the few jobs that end an order well, so it is handed this many. Not with families,
#: where that would settle which of them goes last.
_KEPT_END = 5


class Build(NamedTuple):
    """A beam search over the whole order, but for so many jobs of the best one at the beam's far end."""

    until: float
    ways: int  # 2 if it builds backwards too.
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


class Sweep(NamedTuple):
    """Coolings of one stretch of the order after another."""

    cooling: Anneal


Phase = Build | Rebuild | Anneal | Sweep


def recipe_for(runner: Runner) -> list[Phase]:
    task = runner.task
    large = min(1.0, max(0.0, log(runner.facts.n / _SMALL) / log(_LARGE / _SMALL)))
    if isinstance(task, Task) and task.line.plain:
        return _for_a_plain_line(task, large)
    if isinstance(task, PlantTask) and _core.plant.has_plain_lines(task.plant):
        return [
            Anneal(0.97, _LINES_MELTING, _LINES_FREEZING, population=int(E("LP", 4)), first_scale=0.08),
            Anneal(1, _LINES_FREEZING / 2, _LINES_FREEZING / 2000, steered=False, population=2),
        ]
    return _for_costs(runner, large)


def _ways(task: Task) -> int:
    """A backward beam sees no release times and no flow time."""
    return 2 if task.minimises_makespan and not task.problem.stages.release.any() else 1


def _for_a_plain_line(task: Task, large: float) -> list[Phase]:
    in_families = task.problem.stages.in_families
    # The longer the order, the more a beam gains over annealing, which would only melt what it has built.
    building = 0.1 + 0.5 * large
    rebuilding = building + 0.15
    # Jobs melt within their families long before the order of the families does.
    reheats = np.linspace(rebuilding, rebuilding + 0.5 * (1 - large), _REHEATS + 1)[1:] if in_families else ()
    return [
        Build(building, _ways(task), _KEPT_END if task.line.n >= _SMALL and not in_families else 0),
        Rebuild(rebuilding),
        *(
            Anneal(float(end), _FAMILIES_MELTING, _FAMILIES_FREEZING, population=2, most_scale=3)
            for end in reheats
        ),
        Anneal(0.85, _MELTING * (1 - 0.8 * large), _FREEZING * (1 - 0.6 * large)),
        Rebuild(0.985),
        Anneal(1, _FREEZING / 2, _FREEZING / 20, steered=False),
    ]


def _for_costs(runner: Runner, large: float) -> list[Phase]:
    task, facts = runner.task, runner.facts

    def anneal(until: float, hot: float, cold: float, steered: bool = True) -> Anneal:
        # A move's harm grows with the jobs that it delays, so the temperature may have to go far up.
        return Anneal(
            until,
            hot,
            cold,
            steered,
            power=1.5,
            first_scale=12,
            most_scale=1000 * facts.n,
            population=int(E("POP", 6)),
        )

    objective, hot, cold = task.options.objective, _COSTS_MELTING, _COSTS_FREEZING
    phases: list[Phase] = []
    ties = task.problem.by_makespan
    if isinstance(task, Task) and objective.name == "makespan":
        phases = [Build(0.1, _ways(task))]
    elif isinstance(task, Task) and objective.name == "flow-time" and not ties:
        # The beam is far ahead from 100 jobs on, and its order must not be melted.
        phases, hot = [Build(0.55 + 0.2 * large, _ways(task))], hot / 5
    elif objective.reads_due_dates and (facts.has_calendars or not ties) and facts.n > 50:
        passes = int(E("PASSES", 1))
        phases = [
            Sweep(
                anneal(E("SW", 0.8) * (at + 1) / passes, E("SH", hot), E("SC", cold))._replace(
                    population=int(E("SPOP", 2))
                )
            )
            for at in range(passes)
        ]
        hot = E("FH", 0.006)
    return [*phases, anneal(0.98, hot, cold), anneal(1, cold / 2, cold / 20, steered=False)]
