"""Every bound that is steered by floats or held in coarse steps, against enumeration on awkward numbers."""

import itertools
import math
import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from plans import Simulation, best_of, random_plan

from blockshop import Instance, _core, solve
from blockshop.model.inside import value_in_ticks
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.auto.bounds.charges import least_late_jobs, least_tardiness
from blockshop.solvers.auto.bounds.one_machine import OneMachine
from blockshop.solvers.auto.engine import Shared
from blockshop.solvers.auto.proof.tables import Tables
from blockshop.solvers.options import Options
from blockshop.solvers.paper import milp_worker
from blockshop.solvers.task import Task

SEEDS = 150
CHARGED = ("flow-time", "tardiness", "late-jobs", "max-lateness")
#: The largest time and the largest weight of a plan. Neighbours of the large ones are one float or one step.
MAGNITUDES = ((5, 3), (5, 10**10), (3, 10**14), (2**24, 10**7), (10**9, 10**5), (10**14, 2))


def awkward(rng, most):
    return rng.choice((0, 0, 0, 1, 2, most // 2, most - 1, most, most))


@cache
def case(seed, magnitudes=MAGNITUDES):
    """A plan with every detail but calendars, most of whose numbers are 0 or nearly equal."""
    rng = random.Random(seed)
    time, weight = rng.choice(magnitudes)
    plan = random_plan(seed, jobs=(2, 5), calendars=False)

    def redrawn(table):
        return [redrawn(row) for row in table] if isinstance(table, list) else awkward(rng, time)

    for key in ("processing", "setups", "first_setups", "release", "available"):
        plan[key] = redrawn(plan[key]) if np.any(plan[key]) or key == "processing" else plan[key]
    plan["due"] = [date and sum(redrawn([0, 0, 0])) for date in plan["due"]]
    plan["weights"] = [awkward(rng, weight) or rng.randrange(2) for _ in plan["due"]]
    return Instance(**plan), dict(Simulation(plan).orders())


def tasks(name):
    """Each task, and its optimum as the kernels count it."""
    for seed in range(SEEDS):
        instance, orders = case(seed)
        if (best := best_of(orders, name)) is None:
            continue
        task = Task(instance, Options(objective=Objective(name)), _core.Budget(math.inf, 1 << 30, 1))
        task.best.expect(order := task.line_order(best[2]))
        yield seed, task, task.line.value(task.line.score(order))


@pytest.mark.parametrize("rule", [least_tardiness, least_late_jobs])
def test_the_rules_for_one_machine_never_pass_its_optimum(rule):
    tight = 0
    for seed in range(4 * SEEDS):
        rng = random.Random(seed)
        time, most = rng.choice((5, 10**9, 2**53)), rng.choice((3, 10**10, 2**58))
        start, n = rng.randint(-2, 2), rng.randint(1, 4)
        jobs = [
            (awkward(rng, time), awkward(rng, time) + awkward(rng, time), awkward(rng, most))
            for _ in range(n)
        ]
        costs = []
        for order in itertools.permutations(jobs):
            ends = itertools.accumulate(holds for holds, _, _ in order)
            late = [
                (max(0, start + end - due), weight) for end, (_, due, weight) in zip(ends, order, strict=True)
            ]
            costs.append(sum(weight * (by if rule is least_tardiness else by > 0) for by, weight in late))
        bound = rule(start, *np.array(jobs, np.int64).T)
        assert bound <= min(costs), seed
        tight += 0 < bound == min(costs)
    assert tight > SEEDS / 4


def test_smiths_rule_tells_apart_what_floats_cannot():
    """All are late, so the bound is the optimum. The second job goes first, and that saves 1."""
    holds, weight = [2**30 + 1, 2**30], [2**30 + 2, 2**30 + 1]
    assert weight[0] / holds[0] == weight[1] / holds[1] and Fraction(weight[0], holds[0]) < Fraction(
        weight[1], holds[1]
    )
    least = weight[1] * holds[1] + weight[0] * sum(holds)
    assert least_tardiness(0, np.array(holds), np.zeros(2, np.int64), np.array(weight)) == least


@pytest.mark.parametrize("name", CHARGED)
def test_no_machine_taken_alone_passes_the_optimum(name):
    tight = 0
    for seed, task, optimum in tasks(name):
        bound = max(OneMachine(Shared(task, None)).bounds())
        assert bound <= optimum, seed
        tight += 0 < bound == optimum
    assert tight > 10


@pytest.mark.parametrize("name", [*CHARGED, "makespan", "setup-time"])
def test_no_table_loses_the_optimum(name):
    for seed, task, optimum in tasks(name):
        rng, classes = random.Random(seed), _core.Classes.find(task.line)
        prices = [awkward(rng, task.relaxed_makespan + 1) for _ in task.jobs]
        prover = Tables(task).make(classes, rng.randint(0, classes.count), prices)
        assert prover.root_bound <= optimum, seed
        prover.search([], optimum + 1, 1 << 22)
        assert task.best.value == optimum, seed


def test_no_bound_on_the_makespan_passes_the_optimum():
    tight = 0
    for seed, task, optimum in tasks("makespan"):
        line, makespan, budget = task.line, task.best.value, task.budget
        bounds = [_core.load_bound(line, budget), _core.family_tour_bound(line, budget)]
        for depth in (1, 2, 3):
            tails = _core.PricedTails(line, depth, [0.0] * line.n, makespan, budget)
            bounds += [tails.run_pass() for _ in range(6)]
        cooled = [(_core.RingTails(line, makespan, budget), min(3, line.n) - 1)]
        if line.n > 1:
            cooled += [(_core.MeanDelays(line, 1, makespan, budget), 0)]
            cooled += [(_core.MeanDelays(line, 2, makespan, budget), line.n > 2)]
        for kernel, deeper in cooled:
            for depth in range(1 + deeper):
                if depth:
                    kernel.deepen()
                bounds += [kernel.run_pass(0.2 * 0.6**at) for at in range(20)]
        assert max(bounds) <= optimum, seed
        tight += max(bounds) == optimum
    assert tight > 30


@pytest.mark.parametrize("name", [*CHARGED, "makespan", "setup-time"])
def test_no_bound_from_highs_passes_the_optimum(name):
    """The numbers are about as large as the method takes."""
    checked = 0
    for seed in range(SEEDS // 15):
        instance, orders = case(seed, ((3, 5000), (300, 50), (10**4, 2)))
        if (best := best_of(orders, name)) is None:
            continue
        said = []
        start = max(orders, key=lambda order: orders[order][name])
        request = milp_worker.Request(instance, ("flow", "tnzbs1")[seed % 2], Objective(name), start, 0, 0)
        assert milp_worker.optimise(request, lambda *message, said=said: said.append(message)) == "kOptimal"
        optimum = value_in_ticks(Schedule(instance, best[2]), name)
        assert max(value for kind, value in said if kind == "bound") == optimum, seed
        checked += 1
    assert checked > 4


NO_SETUPS = [[0] * 4] * 4


@pytest.mark.parametrize(
    ("plan", "least"),
    [
        ({"processing": [[5], [0], [5]], "due": [0, 2, 5], "weights": [2, 1, 10**10]}, 20),
        (
            {
                "processing": [[10, 0], [0, 0], [0, 0], [3, 0]],
                "due": [10, 8, 9, None],
                "setups": [NO_SETUPS, [[0, 0, 3, 3], [6, 1, 6, 0], [3, 0, 0, 0], [0, 0, 3, 1]]],
            },
            0,
        ),
        (
            {
                "processing": [[0, 0], [5, 0], [1, 0], [0, 0]],
                "due": [None, 5, None, 4],
                "setups": [NO_SETUPS, [[0, 3, 3, 0], [1, 3, 1, 0], [1, 1, 1, 3], [0, 0, 3, 1]]],
            },
            0,
        ),
    ],
)
def test_jobs_without_work_give_no_false_proof(plan, least):
    result = solve(Instance(**plan), objective="tardiness")
    assert (result.status, result.value) == ("optimal", least)
