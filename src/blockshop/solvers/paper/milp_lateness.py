"""The objectives that read finishing times, in the one form that the MILP takes: time past a due date."""

from dataclasses import dataclass

from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.units import Scale


@dataclass(frozen=True)
class Lateness:
    """Due dates moved into `0..horizon`, so that a far one brings no large number into the model."""

    scale: Scale  # The tick of `due` and `horizon`.
    finer: int  # How many of those make one tick of the line.
    horizon: int  # No job of any order finishes later, so a job that is due then is never late.
    due: list[int]
    offset: int  # What the move took off the value of every order, in the objective's tick.


def lateness_of(instance: Instance, objective: Objective) -> Lateness | None:
    """None for the makespan and the setup time."""
    ticks, costs = ticks_of(instance), costs_of(instance)
    if objective.name == "flow-time":
        return Lateness(ticks.scale, 1, ticks.longest_work, ticks.release.tolist(), 0)
    if not objective.reads_due_dates:
        return None
    scale, finer = costs.due_scale, int(ticks.scale.tick / costs.due_scale.tick)
    dates = {job: date for job, date in enumerate(costs.due) if date is not None}
    if objective.name == "max-lateness":
        offset = -min(dates.values())
        dates = {job: date + offset for job, date in dates.items()}
    elif objective.name == "tardiness":
        offset = sum(costs.weights[job] * -date for job, date in dates.items() if date < 0)
        dates = {job: max(date, 0) for job, date in dates.items()}
    else:
        offset = sum(costs.weights[job] for job, date in dates.items() if date < 0)
        dates = {job: date // finer for job, date in dates.items() if date >= 0}
        scale, finer = ticks.scale, 1  # Whether a job is late is settled in the line's own tick.
    horizon = ticks.longest_work * finer
    due = [min(dates.get(job, horizon), horizon) for job in range(instance.num_jobs)]
    return Lateness(scale, finer, horizon, due, offset)
