"""What an episode of the heuristic search does, by the kind of problem. `until` is a share of its work."""

from math import log
from typing import NamedTuple

import numpy as np

from blockshop import _core
from blockshop.solvers.auto.search.runner import Runner
from blockshop.solvers.task import AnyTask, PlantTask, Task

#: Orders melt and freeze at much the same heat on every line, though not at the same temperature.
_MELTING, _FREEZING = 0.04, 0.005
#: The same for the order of families, and how often it is melted: where it freezes is much a matter of luck.
_FAMILIES_MELTING, _FAMILIES_FREEZING, _REHEATS = 1.0, 0.02, 8
#: The same for the annealer of costs, whose heat is per move and not per job.
_COSTS_MELTING, _COSTS_FREEZING = 0.025, 0.002
#: The same for the moves between separate lines. The heat at which they freeze falls with the square of the
#: jobs on a line, but not below a floor, which is lower with buffers.
_LINES_MELTING, _LINES_FREEZING = 0.045, 0.5
_BLOCKING_FLOOR, _BUFFERED_FLOOR = 0.0025, 0.0005
#: The same for a stretch, as temperatures in a job's time on a machine; and its pressure in a tight plan.
_STRETCH_MELTING, _STRETCH_FREEZING, _PRESSURE = 1.6, 0.05, 1.5
#: While no more than this share of the jobs is late, their due dates tell which come first.
_FEW_LATE = 0.25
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
    """Coolings of one stretch after another. The unit of temperature is a job's time on a machine."""

    until: float
    hot: float
    cold: float
    #: In a tight plan, a tick at the end of a stretch costs as much as the delay of so many jobs.
    pressure: float = 0
    whole: bool = False  # Whether the one stretch is the whole order, cooled once.


Phase = Build | Rebuild | Anneal | Sweep


def recipe_for(runner: Runner) -> list[Phase]:
    task = runner.task
    large = min(1.0, max(0.0, log(runner.facts.n / _SMALL) / log(_LARGE / _SMALL)))
    if isinstance(task, Task) and task.line.plain:
        return _for_a_plain_line(task, large)
    if isinstance(task, PlantTask) and _core.plant.has_plain_lines(task.plant):
        per_line = runner.facts.n / runner.facts.abreast
        arrays = task.problem.arrays
        floor = (
            _BUFFERED_FLOOR if arrays.buffers[arrays.stage < arrays.stage.max()].any() else _BLOCKING_FLOOR
        )
        cold = min(max(_LINES_FREEZING / per_line**2, floor), _LINES_MELTING / 3)
        return [
            Anneal(0.97, _LINES_MELTING, cold, population=4, first_scale=0.08),
            Anneal(1, cold / 2, cold / 2000, steered=False, population=2),
        ]
    return _for_costs(runner, large)


def _ways(task: Task) -> int:
    """A backward beam sees no release times and no flow time."""
    return 2 if task.minimises_makespan and not task.problem.stages.release.any() else 1


def _for_a_plain_line(task: Task, large: float) -> list[Phase]:
    in_families = task.line.in_families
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
        return Anneal(until, hot, cold, steered, power=1.5, first_scale=12, most_scale=1000 * facts.n)

    objective, hot, cold = task.options.objective, _COSTS_MELTING, _COSTS_FREEZING
    phases: list[Phase] = []
    ties = task.problem.by_makespan
    if isinstance(task, Task) and objective.name == "makespan":
        phases = [Build(0.1, _ways(task))]
    elif isinstance(task, Task) and objective.name == "flow-time" and not ties:
        # The beam is far ahead from 100 jobs on, and its order must not be melted.
        phases, hot = [Build(0.55 + 0.2 * large, _ways(task))], hot / 5
    elif objective.reads_due_dates and (facts.has_calendars or not ties):
        few_late = sum(map(bool, facts.late_weights(runner.best))) <= _FEW_LATE * facts.n
        if few_late or isinstance(task, PlantTask):
            return _for_due_dates(task, few_late)
    return [*phases, anneal(0.98, hot, cold), anneal(1, cold / 2, cold / 20, steered=False)]


def _for_due_dates(task: AnyTask, few_late: bool) -> list[Phase]:
    # Late jobs and the greatest lateness change by far less in a move than the tardiness does.
    mildness = 1 if task.options.objective.name == "tardiness" else 1 / 3
    # On a line whose machines differ in their hours, a stretch would pay dearly to end before a closure.
    stages = task.problem.stages if isinstance(task, Task) else None
    uneven = stages is not None and stages.calendars and not stages.shared_calendar()
    pressure = 0 if uneven or task.problem.by_makespan else _PRESSURE * mildness
    sweeps = Sweep(0.88 if few_late else 0.6, _STRETCH_MELTING * mildness, _STRETCH_FREEZING, pressure)
    # Where many jobs are late, some must give way by more than a stretch.
    far = [] if few_late else [Sweep(0.88, 2 * _STRETCH_MELTING, 4 * _STRETCH_FREEZING, whole=True)]
    return [sweeps, *far, Sweep(1, 4 * _STRETCH_FREEZING, _STRETCH_FREEZING / 5, whole=True)]
