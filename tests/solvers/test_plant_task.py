"""A plant in the kernels' terms: each plan has there the value that a separate simulation gives it."""

import math
import random

import pytest
from plans import OBJECTIVES
from plants import order_and_routes, plant_case

from blockshop import Instance, _core, evaluate
from blockshop.model.inside import operations_of, value_in_ticks, with_underway
from blockshop.model.objective import Objective
from blockshop.model.underway import Begun, Underway
from blockshop.solvers.options import Options
from blockshop.solvers.task import PlantTask, Task, task_for


def budget():
    return _core.Budget(math.inf, 1 << 30, 1)


def agrees(kind, schedule, name):
    """Whether the kernels give a schedule its own value and makespan, and see its forbidden changeovers."""
    task = kind(schedule.instance, Options(objective=Objective(name)), budget())
    order = task.line_order(schedule._order)
    plan = task.plan_of(schedule) if isinstance(task, PlantTask) else (order,)
    faults, cost, makespan = task.problem.figures(task.score(plan))
    found = (faults or task.pins_forbidden, makespan if name == "makespan" else cost, makespan)
    return found == (bool(schedule.forbidden), *(value_in_ticks(schedule, one) for one in (name, "makespan")))


@pytest.mark.parametrize("kind", [task_for, PlantTask])
def test_the_kernels_value_a_plan_as_its_schedule_does(kind):
    for seed in range(200):
        instance, _, plans = plant_case(seed)
        rng = random.Random(seed)
        schedule = evaluate(instance, *order_and_routes(rng.choice(plans)))
        assert all(agrees(kind, schedule, name) for name in rng.sample(OBJECTIVES, 2)), seed


def as_of(schedule, now):
    """The instance with what has begun as facts, and the jobs up to the last started one pinned."""
    instance, table, operations = schedule.instance, operations_of(schedule), []
    for at, one in enumerate(schedule):
        if one.start < now or one.setup_start < min(now, one.setup_end):
            times = [
                time if time < now + (index in (1, 3, 4)) else None for index, time in enumerate(one[2:])
            ]
            times[2:] = times[2:] if one.start < now else [None] * 3
            step = table.machine[table.step_first[at] : table.step_last[at] + 1].tolist()
            hours = table.ticks.hours((int(table.machine[at]),) if times[1] is None else tuple(step))
            until, tick = one.setup_end if times[1] is None else one.end, table.ticks.scale.tick
            left = hours.working_time(int(until / tick)) - hours.working_time(int(now / tick))
            operations.append(Begun(*one[:2], *times, max(0, float(left * tick))))
    places = [schedule.sequence.index(one.job) + 1 for one in operations if one.start is not None]
    pinned = schedule.sequence[: max([*places, len(instance.pinned)])]
    fixed = instance.replace(pinned=pinned, assigned={job: schedule.routes[job] for job in pinned})
    return with_underway(fixed, Underway(now, tuple(operations)))


def test_work_under_way_leaves_the_plan_as_it_was_and_the_kernels_see_it():
    for seed in range(200):
        instance, _, plans = plant_case(seed)
        rng = random.Random(seed)
        before = evaluate(instance, *order_and_routes(rng.choice(plans)))
        now = rng.choice(
            [time for one in before for time in (*one[2:], one.start + instance._ticks.scale.value(1))]
        )
        later = as_of(before, now)
        again = evaluate(later, before.sequence, before.routes)
        assert [one[4:] for one in again] == [one[4:] for one in before], seed
        free = [job for job in later.jobs if job not in later.pinned]
        other = evaluate(later, [*later.pinned, *rng.sample(free, len(free))])
        for kind in (task_for, PlantTask) if free else ():
            assert all(agrees(kind, other, name) for name in rng.sample(OBJECTIVES, 2)), seed


@pytest.mark.parametrize(
    ("links", "kind"),
    [
        ([{"transport": 3}], Task),
        ([{"after": "M1", "together": True}], Task),
        ([{"transport": 3, "families": "1"}], PlantTask),
        ([{"longest_wait": 3}], PlantTask),
        ([{"held_until": "end"}], PlantTask),
    ],
)
def test_links_that_come_to_nothing_keep_the_kernels_of_a_line(links, kind):
    assert type(task_for(Instance([[1, 2, 3]] * 2, links=links), Options(), budget())) is kind
