"""The late core, against enumeration."""

import itertools
import math
import random

import pytest
from plans import best_of, case
from plants import order_and_routes, plant_case
from support import ROOT

import blockshop
from blockshop import Instance, _core, evaluate
from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.objective import Objective
from blockshop.solvers.auto import late_conflict, minimise_part
from blockshop.solvers.auto.late import shortcuts
from blockshop.solvers.auto.late.cores import Cores

NAMES = ("tardiness", "late-jobs", "max-lateness")


def budget():
    return _core.Budget(math.inf, 1 << 30, 1)


@pytest.mark.parametrize("most_steps", [0, 10**8])
def test_taking_jobs_out_delays_no_other(most_steps, monkeypatch):
    monkeypatch.setattr(shortcuts, "_MOST_STEPS", most_steps)
    for seed in range(150):
        instance, _, plans = plant_case(seed)
        rng, relaxed = random.Random(seed), shortcuts.with_shortcuts(instance)
        order, routes = order_and_routes(rng.choice(plans))
        whole, kept = evaluate(instance, order, routes), rng.sample(order, rng.randint(1, len(order)))
        part = evaluate(relaxed.take(kept), sorted(kept, key=order.index), {job: routes[job] for job in kept})
        assert not part.forbidden, seed
        assert all(one.departure <= whole[one.job, one.machine].departure for one in part), seed


def test_a_changeover_may_go_by_way_of_a_job_that_is_left_out():
    line = Instance([[1], [1], [1]], [[0, 0, 50], [50, 0, 0], [50, 50, 0]], due=[1, None, 3])
    assert Cores(line, Objective("tardiness"), budget(), minimise_part).solve([0, 2], [], 1).bound == 0


@pytest.mark.parametrize("plant", [False, True])
def test_the_bounds_of_separate_cores_add_up_to_no_more_than_the_optimum(plant):
    met = 0
    for seed in range(60):
        rng, name = random.Random(seed), NAMES[seed % 3]
        if plant:
            instance, factory, plans = plant_case(seed)
            orders = dict(enumerate(map(factory.worth, plans)))
        else:
            instance, orders = case(seed)
        if (best := best_of(orders, name)) is None:
            continue
        dated = [job for job, date in enumerate(instance.due) if date is not None]
        rng.shuffle(dated)
        cut, cores = rng.randint(0, len(dated)), Cores(instance, Objective(name), budget(), minimise_part)
        bounds = [cores.solve(jobs, [], 1).bound for jobs in (dated[:cut], dated[cut:]) if jobs]
        scale = costs_of(instance).scale(Objective(name), ticks_of(instance).scale)
        bound = scale.value((max if name == "max-lateness" else sum)(bounds))
        assert bound <= best[0], seed
        met += 0 < bound == best[0]
    assert met >= 10


def test_a_week_of_a_plant_is_proved_by_a_few_of_its_orders():
    result = blockshop.solve(
        blockshop.read(ROOT / "benchmarks/plants/due-100x5b.json"), objective="tardiness"
    )
    assert (result.status, result.value) == ("optimal", 106)


def test_collisions_far_apart_are_each_found():
    starts = [100 * (job // 2) if job < 6 else 0 for job in range(30)]
    due = [start + 12 if job < 6 else 10_000 + job for job, start in enumerate(starts)]
    line = Instance([[10 + job // 6, 1] for job in range(30)], release=starts, due=due, buffers=0)
    result = blockshop.solve(line, objective="tardiness", work_limit=3)
    assert (result.status, result.value) == ("optimal", 27)


def test_a_conflict_cannot_be_on_time_and_has_no_job_to_spare():
    def can_be_on_time(line, jobs):
        part = line.take(jobs)
        return any(evaluate(part, order).values["tardiness"] == 0 for order in itertools.permutations(jobs))

    found = 0
    for seed in range(12):
        rng = random.Random(seed)
        times = [[rng.randint(1, 9) for _ in range(2)] for _ in range(5)]
        line = Instance(times, due=[rng.randint(14, 24) for _ in times])
        schedule = blockshop.solve(line, objective="late-jobs").schedule
        for job, by in schedule.lateness.items():
            jobs = late_conflict(schedule, job, budget())
            assert (jobs is None) == (by <= 0), seed
            if jobs:
                found += 1
                assert job in jobs and not can_be_on_time(line, jobs), seed
                rests = [[one for one in jobs if one != out] for out in jobs]
                assert all(can_be_on_time(line, rest) for rest in rests if rest), seed
    assert found >= 10
