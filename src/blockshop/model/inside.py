"""The package's door to what `Instance` and `Schedule` keep from their users: ticks and job indices."""

import hashlib
from collections.abc import Mapping

from blockshop.model.arrays import Ints, Times
from blockshop.model.chain import Span, chain
from blockshop.model.errors import Doubt, InputError
from blockshop.model.instance import Instance
from blockshop.model.layout import Route
from blockshop.model.objective import Costs, Objective
from blockshop.model.parts import of_machines
from blockshop.model.schedule import Schedule
from blockshop.model.ticks import Ticks
from blockshop.model.timetable import Timetable
from blockshop.model.underway import Underway
from blockshop.model.units import Scale


def ticks_of(instance: Instance) -> Ticks:
    return instance._ticks


def costs_of(instance: Instance) -> Costs:
    return instance._costs


def operations_of(schedule: Schedule) -> Timetable:
    return schedule._ticks


def chain_of(schedule: Schedule, place: int | None = None) -> list[Span]:
    """What the finish of the job at this place waited for; by default that of the last to finish."""
    finish = schedule._ticks.finish
    return chain(schedule._ticks, len(finish) - 1 - int(finish[::-1].argmax()) if place is None else place)


def underway_of(instance: Instance) -> Underway[str, float] | None:
    return instance._underway


def with_underway(instance: Instance, underway: Underway[str, float] | None) -> Instance:
    underway = underway and underway._replace(products=tuple(dict(underway.products).items()))
    return instance._copy(instance._arguments(), underway)._rounded_as(instance)


def indices_of(schedule: Schedule) -> tuple[int, ...]:
    """The order, as indices into the instance's jobs."""
    return schedule._order


def with_machines(instance: Instance, sources: Mapping[str, str]) -> Instance:
    """The plan on these machines, each by its name and the machine that it is like."""
    return instance._copy(of_machines(instance._arguments(), sources), instance._underway)._rounded_as(
        instance
    )


def routes_by_place(schedule: Schedule) -> list[Route]:
    """Each job's machines, as indices. The times are worked out only if a route is left to them."""
    given = [route for route in schedule._routes or () if route]
    return given if len(given) == len(schedule._order) else schedule._ticks.routes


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
        raise InputError.of(
            Doubt(f"objective: {objective.name} needs due dates, and no job has one"), *instance._unused_dates
        )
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
    instance._set_scale(scale)


def set_unused_dates(instance: Instance, doubts: tuple[Doubt, ...]) -> None:
    """Tells a freshly read instance of the columns of dates that were left out."""
    vars(instance)["_unused_dates"] = doubts
