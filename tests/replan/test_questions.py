import math

import pytest
from replan.nearby_cases import line_with_previous, plant_with_previous

from blockshop import InputError, Instance, evaluate, promise, solve, why
from blockshop.replan.why import causes_of, explain


def _limits(line, job, previous):
    finish = {one.job: one.departure for one in previous}
    dates = zip(line.jobs, line.due, strict=True)
    return {other: max(due, finish[other]) for other, due in dates if due is not None and other != job}


def test_a_promise_agrees_with_enumeration_on_plants():
    compared = 0
    for seed in range(30):
        line, previous, plans = plant_with_previous(seed)
        job = next((job for job in line.jobs if job not in previous.sequence), line.jobs[-1])
        limits, allowed = (
            _limits(line, job, previous),
            [one["finish"] for one in plans if not one["forbidden"]],
        )
        kept = [one[job] for one in allowed if all(one[other] <= limits[other] for other in limits)]
        found = promise(line, job, previous=previous, threads=1, time_limit=60)
        if not kept:
            assert found.remarks, seed
            continue
        assert (found.finish, found.proved, found.remarks) == (min(kept), True, ()), seed
        assert found.soonest == min(one[job] for one in allowed), seed
        assert bool(found.then_late) == (found.soonest < found.finish), seed
        compared += 1
    assert compared > 12


def test_without_a_previous_plan_it_is_the_one_without_the_job():
    paid = 0
    for seed in (1, 2):
        line, _, every = line_with_previous(seed)
        line = line.replace(objective="flow-time")
        limits = _limits(line, "6", solve(line.take(line.jobs[:5]), threads=1).schedule)
        plans = [dict(zip(one.sequence, one.departure[:, -1], strict=True)) for _, one in every]
        found = promise(line, 6, threads=1, time_limit=60)
        assert found.finish == min(
            one["6"] for one in plans if all(one[job] <= limits[job] for job in limits)
        )
        assert found.proved and found.schedule == evaluate(line, found.sequence)
        paid += bool(found.then_late)
    assert paid


def test_a_promise_for_the_only_job_and_for_an_unknown_one():
    line = Instance([[2, 3]], due=[1], objective="tardiness")
    assert (promise(line, "1").finish, why(line, "1").finish) == (5, 5)
    for ask in (promise, why):
        with pytest.raises(InputError, match="'2'"):
            ask(line, "2")


def test_a_promise_after_a_breakdown_holds_the_others_to_what_is_left():
    line = Instance([[10], [10], [5]], jobs=list("ABC"), due=[10, 20, None])
    found = promise(line.replace(available=[7]), "C", previous=evaluate(line.take(["A", "B"]), ["A", "B"]))
    assert (found.finish, found.soonest, found.then_late) == (32, 12, {"A": 22, "B": 32})
    assert found.proved and "previous order" in found.remarks[0]


def test_the_causes_add_up_to_the_finish():
    for seed in range(18):
        line, previous, _ = plant_with_previous(seed)
        later = solve(
            line.replace(pinned=()), previous=previous, now=previous.makespan / 2, max_moves=0
        ).schedule
        for schedule in (previous, later):
            for job, finish in {one.job: one.departure for one in schedule}.items():
                causes = causes_of(schedule, job)
                assert math.isclose(sum(causes.values()), finish) and min(causes.values()) >= 0, seed


SHOP = Instance(
    [[2, 5], [1, 1], [3, 1]],
    [[0, 1], [1, 0]],
    jobs=list("ABC"),
    families=["x", "x", "y"],
    release=[1, 0, 0],
    due=[None, 12, 12],
    links=[{"transport": 1}],
    shifts=[{"days": "Mon-Fri", "from": "06:00", "to": "16:00"}],
    start="2027-01-04 06:00",
    unit="hours",
)


def test_each_cause_and_each_remedy():
    found = why(SHOP, "C", previous=evaluate(SHOP, SHOP.jobs))
    causes = {"release": 1, "own_work": 4, "jobs_ahead": 6, "changeovers": 1, "closed": 14, "transport": 2}
    assert (found.finish, found.causes) == (28, causes)
    by_kind = {remedy.kind: remedy for remedy in found.remedies}
    assert (by_kind["first"].finish, by_kind["first"].newly_late) == (5, ("B",))
    assert (by_kind["shift"].finish, str(by_kind["shift"].shift.begins)) == (14, "2027-01-04 16:00:00")
    assert (by_kind["buffer"].machine, by_kind["buffer"].places, by_kind["buffer"].saves) == ("M1", 1, 2)
    assert [remedy.kind for remedy in found.remedies] == ["first", "shift", "buffer"]


def test_a_machine_that_is_down_is_not_taken_for_work():
    line = Instance([[10], [10]])
    found = why(line.replace(available=[25]), "2", previous=evaluate(line, line.jobs), now=5)
    assert {cause: time for cause, time in found.causes.items() if time} == {
        "own_work": 10,
        "jobs_ahead": 10,
        "unavailable": 20,
    }


def test_another_line_is_a_remedy():
    plant = Instance([[5], [5]], lines=2)
    found = explain(evaluate(plant, ["1", "2"], {"1": "1", "2": "1"}), "2")
    (route,) = (remedy for remedy in found.remedies if remedy.kind == "route")
    assert (route.finish, route.saves, route.schedule.lines) == (5, 5, {"1": ("1",), "2": ("2",)})
    assert found.ahead == {"1": 5}


def test_the_orders_that_collide_are_named():
    line = Instance([[5], [5], [5], [1]], jobs=list("ABCD"), due=[50, 8, 9, 3], objective="tardiness")
    assert set(why(line, "C").conflict) == {"B", "C"}
    assert why(line, "A").conflict is None
