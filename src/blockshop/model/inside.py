"""The package's door to what `Instance` and `Schedule` keep from their users: ticks and job indices."""

import hashlib
from dataclasses import replace

from blockshop.model.arrays import Ints, Times
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.objective import Costs, Objective
from blockshop.model.schedule import Schedule
from blockshop.model.ticks import Ticks
from blockshop.model.timetable import Timetable
from blockshop.model.units import Scale


def ticks_of(instance: Instance) -> Ticks:
    return instance._ticks


def costs_of(instance: Instance) -> Costs:
    return instance._costs


def timetable_of(schedule: Schedule) -> Timetable:
    return schedule._ticks


def indices_of(schedule: Schedule) -> tuple[int, ...]:
    """The order, as indices into the instance's jobs."""
    return schedule._order


def value_in_ticks(schedule: Schedule, name: str) -> int:
    """An objective's value as a whole number, for exact comparisons between schedules of one instance."""
    return schedule._value(name)


def in_unit(instance: Instance, ticks: Ints) -> Times:
    return instance._values(ticks)


def shown(instance: Instance, time: float) -> str:
    return instance._show(time)


def objective_for(instance: Instance, asked: object = None) -> Objective:
    """The objective that is asked for, else the instance's, else the makespan. Refused if it cannot apply."""
    objective = Objective.parse((instance.objective or "makespan") if asked is None else asked)
    if objective.reads_due_dates and instance.due is None:
        raise InputError(f"objective: {objective.name} needs due dates, and no job has one")
    return objective


def fingerprint_of(instance: Instance, objective: Objective | None = None) -> str:
    """A digest of all that decides an order's value. Files store it, so it must not change."""
    if objective is None or objective.name == "makespan":
        return instance._fingerprint
    costs = instance._costs
    due = (costs.due_scale.tick, costs.due) if objective.reads_due_dates else ()
    weights = (costs.weight_scale.tick, costs.weights) if objective.reads_weights else ()
    return hashlib.sha256(f"{instance._fingerprint} {objective} {due} {weights}".encode()).hexdigest()


def set_scale(instance: Instance, scale: Scale) -> None:
    """Gives a freshly made instance another spelling of its tick, such as one that is marked as rounded."""
    vars(instance)["_ticks"] = replace(instance._ticks, scale=scale)
    vars(instance).pop("_costs", None)
