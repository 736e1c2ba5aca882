"""Both models agree with enumeration on every objective, with and without forbidden changeovers."""

import random
from functools import cache
from itertools import permutations

import highspy
import pytest
from support import random_line

import blockshop
from blockshop import InputError, Instance
from blockshop.model.inside import indices_of, ticks_of, value_in_ticks
from blockshop.model.objective import NAMES, Objective
from blockshop.solvers.options import MODELS
from blockshop.solvers.paper.milp_model import Model, write_model

every_model = pytest.mark.parametrize("model", MODELS)
every_objective = pytest.mark.parametrize("name", NAMES)


@cache
def case(seed):
    """A line whose due dates may be missing, negative, far or finer than its times; its allowed orders."""
    rng, line = random.Random(seed), random_line(seed, jobs=(1, 4), machines=(1, 3), features=True)
    span = blockshop.solve(line, method="neh").makespan
    dates = [None, -3, 0, 10**7, *(rng.randint(0, 2 * span) / 2 for _ in range(8))]
    rows = line.family_names or line.jobs
    line = line.replace(
        due=[rng.choice(dates[1:]), *rng.choices(dates, k=line.num_jobs - 1)],
        weights=rng.choice([None, rng.choices([0, 0.5, 1, 2, 9], k=line.num_jobs)]),
        forbidden=[rng.choices(rows, k=2) for _ in range(rng.choice([0, 0, 2, 4]))],
    )
    rest = [job for job in line.jobs if job not in line.pinned]
    schedules = [blockshop.evaluate(line, (*line.pinned, *tail)) for tail in permutations(rest)]
    return line, [schedule for schedule in schedules if not schedule.forbidden]


def cases(count):
    return [(seed, *case(seed)) for seed in range(count) if ticks_of(case(seed)[0]).longest_work < 20_000]


def solved(highs):
    """The optimum, or None if there is no solution."""
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


def test_the_cases_hold_all_kinds():
    found = cases(80)
    assert sum(not allowed for _, _, allowed in found) >= 2
    assert sum(bool(line.forbidden and allowed) for _, line, allowed in found) >= 3
    assert sum(line.num_jobs == 4 and line.weights is not None for _, line, _ in found) >= 2


@every_model
@every_objective
def test_the_value_and_the_tie_break(model, name):
    for seed, line, allowed in cases(80):
        built = Model(line, model, Objective(name))
        highs = built.highs()
        if not allowed:
            assert solved(highs) is None, seed
            continue
        best = min(allowed, key=lambda schedule: (value_in_ticks(schedule, name), schedule.makespan))
        value = value_in_ticks(best, name)
        assert solved(highs) + built.offset == pytest.approx(value, abs=0.4), seed
        built.break_ties(highs, value)
        assert solved(highs) == pytest.approx(value_in_ticks(best, "makespan"), abs=0.4), seed
        # The warm start is a solution: fixed to it, the model gives that order's value.
        highs, point = built.highs(), built.point(indices_of(allowed[-1]))
        highs.changeColsBounds(len(point), list(range(len(point))), point, point)
        assert solved(highs) + built.offset == value_in_ticks(allowed[-1], name), seed


@every_objective
@pytest.mark.parametrize(("model", "file"), [("tnzbs1", "a.lp"), ("flow", "a.mps")])
def test_a_written_model_has_the_value_in_the_inputs_unit(tmp_path, model, file, name):
    for seed, line, allowed in cases(20):
        assert write_model(line, tmp_path / file, model, objective=name) == []
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(tmp_path / file))
        best = min((schedule.values[name] for schedule in allowed), default=None)
        assert solved(highs) == pytest.approx(best, abs=0.01), seed


def test_a_file_takes_the_instances_objective_and_says_that_it_holds_no_tie_break(tmp_path):
    line = Instance([[1, 2], [3, 1]], due=[2, 9], objective="tardiness,makespan")
    assert write_model(line, tmp_path / "a.lp") == ["the tie-break by makespan"]
    assert "L_2_1" in (tmp_path / "a.lp").read_text()
    with pytest.raises(InputError, match="needs due dates"):
        write_model(Instance([[1]]), tmp_path / "b.lp", objective="late-jobs")


@pytest.mark.parametrize(
    "call", [blockshop.bounds, blockshop.ubo, blockshop.lbb, lambda line: write_model(line, "a.lp")]
)
def test_calendars_are_refused_naming_auto(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shifts = [{"days": ["Mon"], "from": "06:00", "to": "14:00"}]
    with pytest.raises(InputError, match=r"shifts.*auto"):
        call(Instance([[1, 2], [3, 1]], shifts=shifts, start="2027-01-04 06:00", unit="hours"))
    assert not list(tmp_path.iterdir())
