"""The general step of the kernels, and the heuristic search on plants."""

import math
import random

import numpy as np
import pytest
from plants import order_and_routes, plant_case, random_plant

from blockshop import InputError, Instance, _core, evaluate, generate, solve
from blockshop.model.objective import Objective
from blockshop.solvers.options import Options
from blockshop.solvers.solve import solve_with
from blockshop.solvers.task import PlantTask

OBJECTIVES = ["makespan", "flow-time", "tardiness", "late-jobs", "max-lateness", "setup-time"]


def task_of(instance, name="makespan"):
    return PlantTask(instance, Options(objective=Objective(name)), _core.Budget(math.inf, 1 << 30, 1))


def larger_plants(count, **kinds):
    for seed in range(count):
        try:
            yield seed, Instance(**random_plant(seed, jobs=(5, 25), **kinds))
        except InputError:
            continue


def walk_from(task, plan, temperature, work=5e-4, seed=0, **stretch):
    annealer = _core.plant.Annealer.make(task.plant, task.plant.score(*plan)[3], task.budget)
    return annealer.walk(*plan, temperature, work, -1, seed, **stretch)


def plain_lines(seed):
    """Separate lines without links. Some are unlike, or have setups, buffers, releases or a calendar."""
    draw = random.Random(seed)
    n, m, copies = draw.randint(2, 40), draw.randint(1, 5), draw.randint(2, 4)
    top = draw.choice((3, 99, 10**5))
    line = generate(n, m, seed=seed, processing=(0, top), setups=(0, draw.choice((0, top))))
    line = line.replace(buffers=[draw.choice((0, 0, 2, math.inf)) for _ in range(m - 1)])
    if draw.random() < 0.3:
        line = line.replace(release=[draw.randint(0, 3 * top) for _ in range(n)])
    if top == 99 and draw.random() < 0.4:
        shifts = [{"days": "Mon-Fri", "from": "06:00", "to": "14:00"}]
        line = line.replace(start="2027-01-04 00:00", unit="minutes", shifts=shifts)
    plant = line.replace(lines=copies)
    if draw.random() < 0.5:
        times = np.array(plant.processing.tolist(), object)
        times[:, 0] += 1
        times[::3, 0] = None
        plant = plant.replace(processing=times.tolist())
    return plant


def test_the_step_agrees_with_a_separate_simulation():
    for seed in range(25):
        instance, factory, plans = plant_case(seed)
        task = task_of(instance)
        for operations in plans[:: len(plans) // 8 + 1]:
            plan = task.plan_of(evaluate(instance, *order_and_routes(operations)))
            assert task.plant.score(*plan)[3] == factory.worth(operations)["makespan"], seed


def test_heads_and_tails_join_at_the_makespan_or_below_it():
    exact = 0
    for seed, instance in larger_plants(60):
        task = task_of(instance)
        plan = walk_from(task, task.best.plan, 1e6, 1e-4).last
        joins = {task.plant.joined_at(*plan, cut) for cut in range(task.plant.n + 1)}
        assert max(joins) == task.plant.score(*plan)[3], seed
        assert len(joins) == 1 or not task.plant.mirrors, seed
        exact += task.plant.mirrors
    assert exact > 10


def test_the_quickest_route_is_found_among_millions():
    """Each of 12 stages has four machines, one of which is faster."""
    stages = [[f"M{stage}.{at}" for at in range(4)] for stage in range(12)]
    times = [[1 if at == stage % 4 else 5 for stage in range(12) for at in range(4)]]
    task = task_of(Instance(times, machines=[name for stage in stages for name in stage], stages=stages))
    assert task.plant.quickest_routes([0]) == [[4 * stage + stage % 4 for stage in range(12)]]


def test_the_incumbent_refuses_what_is_no_plan():
    task = task_of(generate(3, 2).replace(lines=2, pinned=["1"]))
    order, routes = task.best.plan
    for plan, cause in [
        ((order[:2], routes), "permutation"),
        ((order[::-1], routes), "pinned"),
        ((order, [[0]] * 3), "route"),
    ]:
        with pytest.raises(RuntimeError, match=cause):
            task.best.offer(*plan)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_walk_knows_its_exact_score_and_keeps_the_rules(name):
    moved = 0
    for seed, instance in larger_plants(30):
        task = task_of(instance, name)
        before = task.best.score
        walk = walk_from(task, task.best.plan, before[3] / 50, seed=seed)
        assert (task.plant.score(*walk.last), task.plant.score(*walk.best)) == (
            walk.last_score,
            walk.best_score,
        ), seed
        task.best.offer(*walk.last)  # It would refuse a lost job, a moved pin or a false route.
        assert walk.last_score[0] <= before[0], seed
        moved += walk.best_score < before
    assert moved > 10


@pytest.mark.parametrize("name", OBJECTIVES[1:3])
def test_the_forecast_lets_through_most_moves_that_lower_the_cost(name):
    """After a walk at temperature 0, moving one job should seldom make a plan both cheaper and no longer."""
    checked = missed = 0
    for seed, instance in larger_plants(30, calendars=False):
        task = task_of(instance, name)
        walk, first = walk_from(task, task.best.plan, 0, 6e-3, seed), task.plant.pinned
        (order, routes), now, places = walk.last, walk.last_score, range(first, task.plant.n)
        rests = [(order[:at] + order[at + 1 :], order[at]) for at in places]
        scores = [
            task.plant.score([*rest[:to], job, *rest[to:]], routes) for rest, job in rests for to in places
        ]
        checked += 1
        missed += any(score[:3] < now[:3] and score[3] <= now[3] for score in scores)
    assert checked > 20 and missed <= checked / 4


def test_a_walk_on_a_stretch_leaves_the_front_alone():
    line = generate(30, 3).replace(links=[{"longest_wait": 30}], due=[0] * 30)
    task = task_of(line, "tardiness")
    order, routes = task.best.plan
    after = walk_from(task, (order[:20], routes), 100, fixed=8, pressure=1).last[0]
    assert after[:8] == order[:8] and after[8:] != order[8:20] and sorted(after) == order[:20]


def test_plain_lines_trade_jobs_and_stay_within_their_routes():
    shorter = 0
    for seed in range(40):
        task = task_of(plain_lines(seed))
        before = task.best.score
        assert _core.plant.has_plain_lines(task.plant), seed
        walk = walk_from(task, task.best.plan, before[3] / 1000, 1e-3, seed)
        task.best.offer(*walk.last)
        assert walk.best_score <= min(before, walk.last_score), seed
        shorter += walk.best_score < before
    assert shorter > 25


@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_search_alone_finds_the_optimum_of_small_plants(name):
    for seed in range(25):
        instance, factory, plans = plant_case(seed)
        values = [worth[name] for worth in map(factory.worth, plans) if not worth["forbidden"]]
        options = Options(objective=Objective(name), work_limit=4e-3, search_only=True)
        if values:
            assert solve_with(instance, options, math.inf, None, 1, None, None).value == min(values), seed


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_a_work_limit_repeats_on_any_number_of_threads(objective):
    plant = generate(70, 3).replace(lines=3, due=[25 * job for job in range(70)])
    one, two = (
        solve(plant, objective=objective, work_limit=0.05, time_limit=None, threads=threads)
        for threads in (1, 2)
    )
    assert (one.sequence, one.routes) == (two.sequence, two.routes)
