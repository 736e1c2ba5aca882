"""Every objective, calendars and forbidden changeovers through `solve`, against enumeration."""

import csv
import json
import signal

import pytest
from plans import OBJECTIVES, best_of, case, random_plan
from support import ROOT

import blockshop
from blockshop import InputError, Instance, evaluate, generate, solve
from blockshop.solvers.auto.proof import layered

PLANS = ROOT / "tests" / "data" / "plans"


def dated(jobs, machines, seed=1, tightness=0.7, **more):
    """A random line whose due dates are spread over the first part of its work."""
    line = generate(jobs, machines, seed=seed, **more)
    span = evaluate(line, line.jobs).makespan * tightness
    due = [int(span * (job * 7 % jobs + 1) / jobs) for job in range(jobs)]
    return line.replace(due=due, weights=[1 + job % 4 for job in range(jobs)])


@pytest.mark.parametrize("name", OBJECTIVES)
def test_each_objective_agrees_with_enumeration(name):
    infeasible = past_32_bits = 0
    for seed in range(160):
        instance, orders = case(seed)
        best = best_of(orders, name)
        alone, with_ties = (solve(instance, objective=text) for text in (name, f"{name},makespan"))
        if best is None:
            infeasible += 1
            assert (alone.status, with_ties.status, alone.gap) == ("infeasible", "infeasible", None), seed
            assert alone.schedule.forbidden
            continue
        assert (alone.status, alone.value, alone.lower_bound, alone.gap) == (
            "optimal",
            best[0],
            best[0],
            0,
        ), seed
        assert (with_ties.status, with_ties.value, with_ties.makespan) == ("optimal", *best[:2]), seed
        assert not alone.schedule.forbidden and not with_ties.schedule.forbidden
        past_32_bits += best[0] > 2**32
    assert infeasible > 3 and (past_32_bits or name not in ("flow-time", "tardiness"))


@pytest.mark.parametrize("row", list(csv.DictReader((PLANS / "expected.csv").read_text().splitlines())))
def test_the_sample_plans(row):
    instance = Instance(**json.loads((PLANS / row["file"]).read_text()))
    result = solve(instance, objective=f"{row['objective']},makespan")
    expected = ("optimal", int(row["value"]), int(row["least_makespan_at_that_value"]))
    assert (result.status, result.value, result.makespan) == expected


@pytest.mark.parametrize("name", OBJECTIVES)
def test_rounds_and_small_tables_agree_with_the_full_table(name, monkeypatch):
    instances = [Instance(**random_plan(seed, jobs=(8, 10))) for seed in range(12)]
    full = [solve(instance, objective=f"{name},makespan") for instance in instances]
    monkeypatch.setattr(layered, "_FIRST_TABLE", 0)
    for seed, (instance, known) in enumerate(zip(instances, full, strict=True)):
        result = solve(instance, objective=known.objective, memory_limit="4MB", seed=1)
        assert result.status == known.status and result.status in ("optimal", "infeasible"), seed
        assert result.status == "infeasible" or (result.value, result.makespan) == (
            known.value,
            known.makespan,
        )


def test_the_flag_wins_over_the_instances_objective():
    instance = dated(6, 3).replace(objective="Late jobs, makespan")
    assert (solve(instance).objective, solve(instance, objective="makespan").objective) == (
        "late-jobs,makespan",
        "makespan",
    )
    assert solve(instance.replace(objective=None)).objective == "makespan"


def test_twins_that_differ_only_in_due_date_are_not_merged():
    result = solve(Instance([[5, 5]] * 3, due=[20, 15, 10]), objective="tardiness")
    assert (result.status, result.value, result.sequence) == ("optimal", 0, ("3", "2", "1"))


def test_an_open_gap_is_none_where_the_value_is_not_positive():
    result = solve(
        dated(60, 5, tightness=1).replace(due=[10**5] * 60), objective="max-lateness", work_limit=0.02
    )
    assert result.lower_bound < result.value < 0 and result.gap is None


@pytest.mark.parametrize("objective", ["flow-time", "tardiness,makespan"])
def test_a_proof_gives_one_order_on_any_threads(objective):
    results = [
        solve(dated(14, 5), objective=objective, threads=threads, time_limit=None) for threads in (1, 3)
    ]
    assert {(result.status, result.sequence) for result in results} == {("optimal", results[0].sequence)}


@pytest.mark.parametrize("name", OBJECTIVES[1:])
def test_a_work_limit_repeats_and_beats_earliest_due_date_first(name):
    instance = dated(70, 4)
    first, second = (
        solve(instance, objective=f"{name},makespan", work_limit=0.1, threads=threads, time_limit=None)
        for threads in (1, 3)
    )
    by_date = evaluate(instance, sorted(instance.jobs, key=lambda job: instance.due[int(job) - 1]))
    assert (first.status, first.sequence) == ("feasible", second.sequence)
    assert first.lower_bound <= first.value < by_date.values[name]


def test_it_stops_at_a_gap():
    result = solve(dated(40, 3), objective="flow-time,makespan", gap=0.6, time_limit=None)
    assert result.status == "feasible" and 0 < result.gap <= 0.6


def test_progress_shows_the_objective_and_ctrl_c_keeps_the_best():
    seen = []

    def watch(now):
        seen.append(now)
        signal.raise_signal(signal.SIGINT)

    result = solve(dated(80, 6), objective="tardiness,makespan", time_limit=None, progress=watch)
    assert result.status == "interrupted" and result.makespan_bound is None
    assert (seen[-1].value, seen[-1].makespan, seen[-1].sequence) == (
        result.value,
        result.makespan,
        result.sequence,
    )


def test_a_proved_value_with_an_open_tie_break_is_not_optimal():
    result = solve(dated(60, 6, tightness=50), objective="tardiness,makespan", work_limit=0.1)
    assert (result.status, result.value, result.gap) == ("feasible", 0, 0)
    assert 0 < result.makespan_bound < result.makespan


def test_a_checkpoint_keeps_both_stages_and_its_objective(tmp_path):
    instance, path = dated(13, 4), tmp_path / "state"
    first, second = (solve(instance, objective="late-jobs,makespan", checkpoint=path) for _ in range(2))
    assert (second.status, second.sequence, second.nodes) == ("optimal", first.sequence, 0) and first.nodes
    with pytest.raises(InputError, match="another objective"):
        solve(instance, objective="tardiness", checkpoint=path)
    with pytest.raises(InputError, match="another instance"):
        solve(instance.replace(weights=None), objective="late-jobs,makespan", checkpoint=path)


def test_buffers_too_large_to_model_still_give_a_true_value():
    instance = dated(60, 20, setups=None).replace(buffers=30)
    result = solve(instance, objective="tardiness,makespan", work_limit=0.1)
    assert result.lower_bound <= result.value == evaluate(instance, result.sequence).values["tardiness"]


@pytest.mark.parametrize("method", ["auto", "bnb", "neh"])
def test_no_method_passes_a_forbidden_changeover_for_good(method):
    line = generate(7, 3, seed=2)
    free = solve(line).sequence
    result = solve(line.replace(forbidden=[free[2:4]]), method=method)
    assert not result.schedule.forbidden and result.sequence != free
    closed = line.replace(forbidden=[(a, b) for a in line.jobs for b in ("1", "2")])
    result = solve(closed, method=method)
    assert result.status == "infeasible"
    assert len(result.schedule.forbidden) >= 1 and result.gap is None


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_a_long_line_finds_its_way_round_forbidden_changeovers(objective):
    line = dated(80, 4)
    forbidden = [(a, b) for a in line.jobs for b in line.jobs if (int(a) * 3 + int(b) * 5) % 4 < 2]
    result = solve(line.replace(forbidden=forbidden), objective=objective, work_limit=0.2)
    assert not result.schedule.forbidden and result.value < evaluate(line, line.jobs).values[objective]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objective": "tardyness"}, "did you mean 'tardiness'"),
        ({"objective": "tardiness"}, "needs due dates"),
        ({"objective": "makespan,flow-time"}, "only the makespan can break ties"),
        ({"objective": "flow-time", "method": "bnb"}, "auto and milp have flow-time"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(options, message):
    with pytest.raises(InputError, match=message):
        solve(generate(300, 5), **options)


def test_only_auto_knows_calendars():
    instance = Instance(**json.loads((PLANS / "one-calendar.json").read_text()))
    with pytest.raises(InputError, match="the method auto does"):
        solve(instance, method="neh")


def test_the_flow_time_of_a_published_instance():
    result = solve(blockshop.read("taillard:ta003"), objective="flow-time", time_limit=None)
    assert (result.status, result.value) == ("optimal", 14297)


WEEK = {
    "start": "2027-01-04 06:00",
    "unit": "minutes",
    "shifts": [{"days": "Mon-Fri", "from": "6:00", "to": "14:00"}],
}


def test_thirds_of_an_hour_make_no_job_late():
    result = solve(Instance([[2 / 3]] * 3, due=[2] * 3, unit="hours", objective="late-jobs"))
    assert (result.status, result.value, result.rounding) == ("optimal", 0, None)


def test_a_far_due_date_or_a_heavy_weight_does_not_coarsen_the_others():
    result = solve(Instance([[10], [10], [1]], due=[9.6, 10, 1e15], weights=[5, 1, 1]), objective="late-jobs")
    assert (result.status, result.value, result.rounding) == ("optimal", 5, None)
    result = solve(Instance([[1]] * 3, due=[1, 2, 2], weights=[1e15, 0.4, 0.1]), objective="late-jobs")
    assert (result.value, result.sequence) == (0.1, ("1", "2", "3"))


@pytest.mark.parametrize("unit", ["minutes", "seconds"])
def test_rounded_times_leave_room_for_weights_under_a_calendar(unit):
    instance = Instance([[100 / 7], [20]], weights=[1 / 3, 900], **WEEK | {"unit": unit})
    assert solve(instance, objective="flow-time").sequence == ("2", "1")


def test_due_dates_too_fine_for_the_plan_are_refused():
    with pytest.raises(InputError, match="too many decimals"):
        solve(Instance([[0], [0]], due=[1e-25, 0]), objective="tardiness")
    result = solve(Instance([[1e-20], [2e-20]], due=[1e-20, 5]), objective="tardiness")
    assert result.sequence == ("1", "2") and result.rounding


def test_it_stops_at_a_gap_under_a_calendar():
    result = solve(generate(60, 8).replace(**WEEK), gap=0.5, time_limit=None)
    assert result.status == "feasible" and 0 < result.gap <= 0.5


def test_an_order_with_a_forbidden_changeover_is_never_called_feasible():
    line = Instance(
        [[job + 1, 80 - job] for job in range(80)],
        families=["a", "b"] * 40,
        forbidden=[("a", "b"), ("b", "a")],
    )
    result = solve(line, objective="flow-time", work_limit=0.02)
    assert result.status == "time_limit" and result.schedule.forbidden


def test_no_work_at_all_still_gives_a_bound():
    for objective in ("makespan", "flow-time,makespan"):
        assert solve(generate(12, 4), objective=objective, work_limit=0).lower_bound > 0
