"""A solve with a false bound, large costs, a tolerance, or a plan that does not fit its calendars."""

import math
import random
from pathlib import Path

import pytest
from plans import best_of, case
from plants import plant_case

import blockshop
from blockshop import InputError, Instance
from blockshop.model.inside import ticks_of
from blockshop.solvers.auto.bounds.load import MachineLoad
from blockshop.solvers.horizon import latest_end
from blockshop.solvers.solve import CONTRADICTED, ContradictionWarning
from blockshop.solvers.stages import Stages

CENTS = Path(__file__).with_name("cents")
DATED = {"start": "2027-01-04 06:00", "unit": "hours"}


@pytest.mark.parametrize("excess", [-1, 10**6], ids=["an order beats it", "it passes the order"])
def test_a_false_bound_costs_the_proof_and_not_the_order(excess, monkeypatch):
    line = blockshop.generate(7, 3, seed=1)
    optimum = blockshop.solve(line).makespan

    def advance(self):
        self.task.best.raise_bound(self.task.best.value + excess)
        self._done = True

    monkeypatch.setattr(MachineLoad, "advance", advance)
    with pytest.warns(ContradictionWarning):
        result = blockshop.solve(line, work_limit=0.02)
    assert (result.status, result.makespan, result.lower_bound) == ("feasible", optimum, 0)
    assert result.remarks == (CONTRADICTED,)
    with pytest.raises(ContradictionWarning):  # As in every other test.
        blockshop.solve(line)


def test_weights_in_cents_are_checked_against_the_real_length_of_the_plan():
    tables = {name: CENTS / f"{name}.csv" for name in ("products", "shifts")}
    plan = blockshop.read(CENTS / "orders.csv", **tables, weights="Weight", start="2027-01-04 06:00")
    for instance in (plan, plan.replace(unbroken=["Mixer"]), plan.replace(links={"longest_wait": 30})):
        result = blockshop.solve(instance, objective="tardiness")
        assert (result.status, result.value) == ("optimal", 0)


def test_no_order_ends_after_the_latest_end():
    tighter = 0
    for seed in range(40):
        line, orders = case(seed, calendars=True)
        plant, factory, plans = plant_case(seed, calendars=True)
        for instance, values in ((line, orders.values()), (plant, map(factory.worth, plans))):
            ticks = ticks_of(instance)
            latest = latest_end(ticks, wanted=0)
            assert max(one["makespan"] for one in values) <= ticks.scale.value(latest), seed
            tighter += latest < (ticks.horizon or 0) / 10
    assert tighter > 60


def test_few_calendars_are_tried_as_the_clock(monkeypatch):
    closures = [
        {"from": f"2027-01-05 {k % 24:02}:{k // 24:02}", "to": "2027-01-06 06:00", "machines": f"M{k + 1}"}
        for k in range(100)
    ]
    line, tried, within = Instance([[1] * 100] * 3, closed=closures, **DATED), [], Stages._within
    monkeypatch.setattr(Stages, "_within", lambda self, clock: tried.append(clock) or within(self, clock))
    assert blockshop.solve(line).status == "optimal"
    assert 0 < len(tried) < 20


def test_a_plan_that_passes_its_calendars_is_refused_before_the_search():
    rng = random.Random(1)
    times = [[rng.randint(20, 24) for _ in range(4)] for _ in range(40)]
    line = Instance(times, [[9] * 40] * 40, shifts=[{"days": "Mon", "from": "06:00", "to": "07:00"}], **DATED)
    with pytest.raises(InputError, match="within the 20 years that a calendar covers"):
        blockshop.solve(line, time_limit=None, objective="flow-time")


def test_a_plan_that_fits_its_calendars_only_in_a_good_order_is_solved():
    setups = [[0, 400], [400, 0]]
    shifts = [{"days": "Mon", "from": "06:00", "to": "07:00"}]
    line = Instance([[1]] * 6, setups, families=[0, 1] * 3, shifts=shifts, **DATED)
    assert blockshop.solve(line, objective="flow-time").values["setup-time"] == 400


@pytest.mark.parametrize("tolerance", [0, 12, "25%"])
def test_a_tolerance_gives_the_least_makespan_within_it(tolerance):
    gave_up = 0
    for seed in range(40):
        name = ("tardiness", "flow-time", "late-jobs", "max-lateness", "setup-time")[seed % 5]
        if seed % 2:
            instance, factory, plans = plant_case(seed)
            orders = dict(enumerate(map(factory.worth, plans)))
        else:
            instance, orders = case(seed)
        if (best := best_of(orders, name)) is None:
            continue
        most = best[0] + (abs(best[0]) / 4 if tolerance == "25%" else tolerance)
        within = [one["makespan"] for one in orders.values() if not one["forbidden"] and one[name] <= most]
        result = blockshop.solve(instance, objective=name, tolerance=tolerance, time_limit=None)
        assert (result.makespan, result.makespan_bound, result.lower_bound) == (
            min(within),
            min(within),
            best[0],
        ), seed
        assert result.value <= most and math.isclose(result.tolerated, result.value - best[0]), seed
        assert (result.status == "optimal") == (result.value == best[0]), seed
        gave_up += result.tolerated > 0
    assert bool(gave_up) == bool(tolerance)


def test_a_tolerance_is_suggested_where_little_buys_much():
    line = Instance(
        [[10]] * 3, [[0, 1], [500, 0]], families=[0, 1, 0], due=[-5000, 21, None], weights=[1, 5, 1]
    )
    result = blockshop.solve(line, objective="tardiness,makespan")
    assert (result.makespan, len(result.remarks)) == (
        531,
        1,
    ) and "A tolerance of 1% allows it" in result.remarks[0]
    assert blockshop.solve(line, objective="tardiness", tolerance="1%").makespan == 31


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tolerance": "soon"}, "such as 60 or 5%"),
        ({"tolerance": -1}, "0 or more"),
        ({"tolerance": 5, "objective": "makespan"}, "other than the makespan"),
    ],
)
def test_a_tolerance_that_cannot_apply_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        blockshop.solve(Instance([[1]], objective="flow-time"), **options)
