import random

import pytest
from plans import OBJECTIVES
from replan.nearby_cases import fewest_moves, line_with_previous, plant_with_previous, random_line

from blockshop import InputError, Instance, evaluate, generate, solve, tradeoff
from blockshop.replan import search
from blockshop.replan.moves import moved_jobs
from blockshop.replan.previous import previous_of


def _moves(previous, schedule):
    return fewest_moves(previous.sequence, previous.routes, schedule.sequence, schedule.routes)


@pytest.mark.parametrize("most", [0, 1, 2])
def test_plants_agree_with_enumeration(most):
    compared = 0
    for seed in range(30):
        instance, previous, plans = plant_with_previous(seed)
        name = OBJECTIVES[seed % len(OBJECTIVES)]
        options = {"previous": previous, "max_moves": most, "objective": f"{name},makespan", "threads": 1}
        if not (within := [plan for plan in plans if plan["moves"] <= most]):
            with pytest.raises(InputError, match="too few"):
                solve(instance, **options)
            continue
        result = solve(instance, **options)
        if not (allowed := [(plan[name], plan["makespan"]) for plan in within if not plan["forbidden"]]):
            assert result.status == "infeasible", seed
            continue
        assert (result.status, result.value, result.makespan) == ("optimal", *min(allowed)), seed
        assert _moves(previous, result.schedule) == len(result.changes.moved) <= most, seed
        compared += 1
    assert compared > 12


@pytest.mark.parametrize("proof_alone", [False, True])
def test_a_line_agrees_with_enumeration(proof_alone, monkeypatch):
    if proof_alone:
        monkeypatch.setattr(search.Search, "_shift", lambda *arguments, **keywords: None)
    for seed, name in ((1, "makespan"), (2, "tardiness")):
        line, previous, plans = line_with_previous(seed)
        least = [min(one.values[name] for moves, one in plans if moves <= most) for most in range(6)]
        for most in range(3):
            result = solve(line, previous=previous, max_moves=most, objective=name, threads=1)
            assert (result.status, result.value, result.lower_bound) == ("optimal", least[most], least[most])
            assert len(result.changes.moved) == least.index(least[most])
        free = solve(line, previous=previous, objective=name, threads=1)
        assert (free.value, len(free.changes.moved)) == (least[-1], least.index(least[-1]))
        found = tradeoff(line, previous=previous, objective=name, threads=1)
        assert [(point.moves, point.value) for point in found.points] == sorted(
            {(least.index(value), value) for value in least}
        )
        assert found.complete and found.across == "moves"


def test_the_search_alone_finds_the_best_single_move(monkeypatch):
    """The shortcuts in trying a job in every place lose nothing."""
    for seed in range(8):
        line, name = random_line(seed, 14), ("tardiness", "makespan", "flow-time", "max-lateness")[seed % 4]
        options = {
            "previous": evaluate(line, line.jobs),
            "max_moves": 1,
            "objective": name,
            "work_limit": 0.02,
        }
        proved = solve(line, **options)
        with monkeypatch.context() as patch:
            patch.setattr(search.Search, "_prove", lambda *arguments: True)
            patch.setattr(search.Search, "_shed", lambda *arguments: None)
            assert (proved.status, proved.value) == ("optimal", solve(line, **options).value), seed


def test_two_jobs_that_gain_only_together_are_both_moved():
    line = generate(60, 3, seed=2, setups=None)
    line = line.replace(release=[0, 2500, 2500, *[0] * 57])
    result = solve(line, previous=evaluate(line, line.jobs), max_moves=2, work_limit=0.3, threads=1)
    assert set(result.changes.moved) == {"2", "3"}


def test_moved_is_as_short_as_it_can_be_on_lines():
    for seed in range(40):
        rng = random.Random(seed)
        line = Instance([[1, 1]] * 7, lines=rng.choice((None, 2)))
        plans = [
            evaluate(
                line, rng.sample(line.jobs, 7), {job: rng.choice("1112") for job in line.jobs if line.lines}
            )
            for _ in range(2)
        ]
        assert len(moved_jobs(previous_of(plans[0]), plans[1].sequence, plans[1].routes)) == _moves(*plans)


def test_the_jobs_that_are_not_moved_keep_their_order_where_routes_cross():
    line = Instance([[1] * 4] * 12, stages=[["M1", "M2"], ["M3", "M4"]])
    for seed in range(30):
        rng = random.Random(seed)
        routes = {job: [rng.choice(stage) for stage in line.stages] for job in line.jobs}
        old, new = (evaluate(line, rng.sample(line.jobs, 12), routes) for _ in range(2))
        moved = moved_jobs(previous_of(old), new.sequence, new.routes)
        for machine in line.machines:
            before, after = (
                [one.job for one in plan if one.machine == machine and one.job not in moved]
                for plan in (old, new)
            )
            assert before == after
        assert len(moved) < 12


def test_rows_in_another_order_move_nothing():
    line = random_line(1, 12).replace(due=[200] * 12, objective="tardiness")
    first = solve(line)
    again = solve(line.take(line.jobs[::-1]), previous=first)
    assert (again.sequence, again.status, again.changes.by_job()) == (first.sequence, "optimal", {})


def test_what_changed():
    line = Instance([[4], [4], [4], [4]], jobs=list("ABCD"), due=[4, 8, 12, 4], weights=[1, 1, 1, 9])
    previous = evaluate(line.take(["A", "B", "C"]), ["A", "B", "C"])
    changes = solve(line.take(["A", "B", "D"]), previous=previous, objective="late-jobs").changes
    assert (changes.added, changes.removed, changes.newly_late) == (("D",), ("C",), ("A",))
    assert changes.moved in (("A",), ("B",))
    assert (changes.before["A"].finish, changes.after["A"].finish) == (4, 12)


def test_a_tolerance_within_a_limit():
    line, previous, plans = line_with_previous(2)
    near = [one for moves, one in plans if moves <= 2]
    least = min(one.values["tardiness"] for one in near)
    shortest = min(one.makespan for one in near if one.values["tardiness"] <= least + 30)
    result = solve(line, previous=previous, max_moves=2, objective="tardiness", tolerance=30)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", shortest, least)
    assert 0 < result.tolerated == result.value - least


def test_a_large_plan_keeps_the_limit_and_claims_no_proof():
    line = generate(60, 4, seed=1)
    previous, seen = evaluate(line, line.jobs), []
    result = solve(line, previous=previous, max_moves=4, work_limit=0.1, progress=seen.append)
    assert result.lower_bound < result.makespan < previous.makespan and result.status != "optimal"
    assert len(result.changes.moved) == 4
    assert all(len(moved_jobs(previous_of(previous), one.sequence, previous.routes)) <= 4 for one in seen)


def test_a_stop_returns_a_plan_within_the_limit():
    def stop(progress):
        raise KeyboardInterrupt

    line = generate(60, 4, seed=1)
    result = solve(line, previous=evaluate(line, line.jobs), max_moves=2, progress=stop)
    assert result.status == "interrupted" and len(result.changes.moved) <= 2
