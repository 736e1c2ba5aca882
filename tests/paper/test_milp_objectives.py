"""Both models agree with enumeration on every objective, with and without forbidden changeovers."""

from functools import cache
from itertools import cycle, permutations

import highspy
import pytest
from plans import Simulation, best_of, random_plan
from support import optimum

import blockshop
from blockshop import InputError, Instance
from blockshop.model.inside import ticks_of, value_in_ticks
from blockshop.model.objective import NAMES, Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.names import MODELS
from blockshop.solvers.paper.milp_model import Model, write_model

every_model = pytest.mark.parametrize("model", MODELS)
every_objective = pytest.mark.parametrize("name", NAMES)


@cache
def cases():
    """Small plans with every detail, and the allowed orders of each with their values."""
    found = []
    for seed in range(80):
        plan = random_plan(seed, jobs=(1, 4), calendars=False)
        if seed % 4 == 0:
            plan["due"][-1] = 10**7 if seed % 8 else -(10**4)
            plan["weights"] = [weight / 2 for weight in plan.get("weights", [1] * len(plan["due"]))]
        if ticks_of(line := Instance(**plan)).longest_work < 20_000 and max(line.weights or [1]) < 10:
            orders = {order: values for order, values in Simulation(plan).orders() if not values["forbidden"]}
            found.append((seed, line, orders))
    return found


def solved(highs):
    """The optimum, or None if there is no solution."""
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


def test_the_cases_hold_all_kinds():
    found = cases()
    assert sum(not allowed for _, _, allowed in found) >= 2
    assert sum(bool(line.forbidden and allowed) for _, line, allowed in found) >= 3
    assert sum(line.num_jobs == 4 and line.weights is not None for _, line, _ in found) >= 2


@every_model
@every_objective
def test_the_value_and_the_tie_break(model, name):
    for seed, line, orders in cases():
        built = Model(line, model, Objective(name))
        highs = built.highs()
        if not orders:
            assert solved(highs) is None, seed
            continue
        best, last = (Schedule(line, order) for order in (best_of(orders, name)[2], max(orders)))
        value = value_in_ticks(best, name)
        assert solved(highs) + built.offset == pytest.approx(value, abs=0.4), seed
        built.break_ties(highs, value)
        assert solved(highs) == pytest.approx(value_in_ticks(best, "makespan"), abs=0.4), seed
        # The warm start is a solution: fixed to it, the model gives that order's value.
        highs, point = built.highs(), built.point(max(orders))
        highs.changeColsBounds(len(point), list(range(len(point))), point, point)
        assert solved(highs) + built.offset == value_in_ticks(last, name), seed


@pytest.mark.parametrize(("name", "model"), list(zip(NAMES, cycle(MODELS))))
def test_a_solve_proves_the_value_and_the_tie_break(model, name):
    """Each solve starts a process or two, so it takes one plan on which the first order is not the best."""
    for seed, line, orders in cases():
        first = orders.get(tuple(range(line.num_jobs)))
        if first and len(orders) > 5 and first[name] > best_of(orders, name)[0]:
            result = blockshop.solve(line, method="milp", model=model, objective=f"{name},makespan")
            assert (result.value, result.makespan) == best_of(orders, name)[:2], seed
            assert (result.status, result.lower_bound) == ("optimal", result.value), seed
            return
    pytest.fail("no plan is of that kind")


def test_the_makespan_breaks_ties_only_if_asked():
    line = blockshop.generate(5, 3, seed=1).replace(due=[10**6] * 5)
    alone, tied = (
        blockshop.solve(line, method="milp", model="flow", incumbent="mm", objective=objective)
        for objective in ("tardiness", "tardiness,makespan")
    )
    assert (alone.status, alone.value, tied.status, tied.value) == ("optimal", 0, "optimal", 0)
    assert alone.makespan > tied.makespan == tied.makespan_bound == optimum(line)


@pytest.mark.parametrize("method", ["milp", "bnb", "neh"])
def test_forbidden_changeovers(method):
    line = blockshop.generate(4, 3, seed=1)
    best = blockshop.solve(line).sequence
    detour = line.replace(forbidden=[best[:2], ("1", "2")])
    schedules = [blockshop.evaluate(detour, order) for order in permutations(line.jobs)]
    least = min(schedule.makespan for schedule in schedules if not schedule.forbidden)
    result = blockshop.solve(detour, method=method)
    assert not result.schedule.forbidden and result.lower_bound <= least <= result.makespan
    assert blockshop.solve(detour.replace(pinned=["1", "2"]), method=method).status == "infeasible"
    if method != "neh":
        assert result.status == "optimal"
        two_must_be_last = line.replace(forbidden=[(a, b) for a in "12" for b in line.jobs])
        assert blockshop.solve(two_must_be_last, method=method).status == "infeasible"


def test_weights_that_would_hide_a_step_are_refused_naming_auto():
    line = blockshop.generate(4, 3).replace(due=[100] * 4, weights=[1, 2, 3, 5000])
    with pytest.raises(InputError, match=r"tolerances.*auto"):
        blockshop.solve(line, method="milp", objective="tardiness")


@every_objective
@pytest.mark.parametrize(("model", "file"), [("tnzbs1", "a.lp"), ("flow", "a.mps")])
def test_a_written_model_has_the_value_in_the_inputs_unit(tmp_path, model, file, name):
    for seed, line, orders in cases()[:15]:
        assert write_model(line, tmp_path / file, model, objective=name) == []
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(tmp_path / file))
        best = min((values[name] for values in orders.values()), default=None)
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
