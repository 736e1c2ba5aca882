from itertools import permutations

from plants import order_and_routes, plant_case
from reports.samples import random_plant

from blockshop import Instance, evaluate
from blockshop.reports.analysis import typed_schedule
from blockshop.reports.report import Report


def named(schedule):
    return {schedule.sequence[place] for place in Report.of(schedule).always_late}


def test_no_order_has_a_named_job_on_time_and_few_such_jobs_are_missed():
    claimed = true = 0
    for seed in range(120):
        line = random_plant(seed)
        rest = [job for job in line.jobs if job not in line.pinned]
        lateness = [evaluate(line, [*line.pinned, *tail]).lateness for tail in permutations(rest)]
        hopeless = {job for job in line.jobs if all(late[job] > 0 for late in lateness)}
        found = named(typed_schedule(line))
        assert found <= hopeless, seed
        claimed, true = claimed + len(found), true + len(hopeless)
    assert claimed > 0.9 * true > 50


def test_no_plan_with_links_and_routes_has_a_named_job_on_time():
    claimed = true = 0
    for seed in range(60):
        plant, _, plans = plant_case(seed)
        finishes = [{row["job"]: row["departure"] for row in plan} for plan in plans]
        earliest = [min(finish[job] for finish in finishes) for job in range(plant.num_jobs)]
        for plan in (plans[0], plans[-1]):
            assert not named(evaluate(plant.replace(due=earliest), *order_and_routes(plan))), seed
        hopeless = plant.replace(due=[time - 1 for time in earliest])
        claimed, true = claimed + len(named(typed_schedule(hopeless))), true + plant.num_jobs
    assert claimed > 0.6 * true


def test_a_job_that_is_late_first_may_be_on_time_second():
    line = Instance([[1], [1]], [[50, 0], [0, 0]], jobs=["A", "B"], due=[2, None])
    assert named(evaluate(line, ["A", "B"])) == set()
    assert named(evaluate(line.replace(due=[1.5, None]), ["A", "B"])) == {"A"}


def test_pinned_jobs_come_first():
    line = Instance([[5], [1]], jobs=["A", "B"], due=[None, 3])
    assert named(evaluate(line, ["A", "B"])) == set()
    assert named(evaluate(line.replace(pinned=["A"]), ["A", "B"])) == {"B"}
