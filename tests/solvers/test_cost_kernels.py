"""Each bound, dominance rule and move filter for costs and calendars, against enumeration."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest
from plans import OBJECTIVES, best_of, case, random_plan

from blockshop import Instance, _core, generate
from blockshop.model.objective import Objective
from blockshop.solvers.auto.bounds.one_machine import OneMachine
from blockshop.solvers.auto.engine import Shared
from blockshop.solvers.auto.proof.tables import Tables
from blockshop.solvers.options import Options
from blockshop.solvers.stages import kernel_calendar
from blockshop.solvers.task import Task

ROOMY = 1 << 24


def task_of(instance, name, **options):
    options = replace(Options(), objective=Objective(name), **options)
    return Task(instance, options, _core.Budget(math.inf, 1 << 30, 2))


def tasks(name, seeds=160):
    """Tasks for the value and for its ties, each in the mode that is handed its optimal order."""
    for seed in range(seeds):
        instance, orders = case(seed)
        if (best := best_of(orders, name)) is None:
            continue
        first = task_of(instance, name)
        settled = first.value_of(first.schedule(first.line_order(best[2])))
        for task in [first, task_of(instance, name, settled=settled)][: 1 + (name != "makespan")]:
            task.best.expect(order := task.line_order(best[2]))
            yield seed, task, task.line.value(task.line.score(order))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_no_table_or_dominance_loses_the_known_optimum(name):
    tight = 0
    for seed, task, optimum in tasks(name):
        if task.line.plain:
            continue
        rng, problem, classes = random.Random(seed), task.problem, _core.Classes.find(task.line)
        rates = [rng.choice((0, 1, 4, 10**6)) for _ in task.jobs]
        prices = [rng.uniform(0, task.relaxed_makespan / task.line.n) for _ in task.jobs]
        clock = problem.clock and _core.Calendar(problem.clock.opens, problem.clock.closes, False)
        relaxed = _core.Relaxation(problem.relaxed, clock)
        table = (classes, rng.randint(0, classes.count), prices, task.best, task.budget)
        if task.line.only_makespan:
            prover = _core.Prover.make(task.line, *table, seed % 3 > 0, relaxed)
        else:
            prover = _core.CostPlan(task.line, relaxed, rates, task.best).make(*table)
        assert prover.root_bound <= optimum, seed
        tight += prover.root_bound == optimum
        if seed % 2:
            prover.dive(3, ROOMY)
        prover.search([], optimum + 1, ROOMY)
        assert task.best.value == optimum, seed
    assert tight > 5


@pytest.mark.parametrize("name", OBJECTIVES)
def test_no_bound_for_large_lines_passes_the_optimum(name):
    tight = 0
    for seed, task, optimum in tasks(name):
        bounds = [] if task.line.plain else list(OneMachine(Shared(task, None)).bounds())
        if task.minimises_makespan:
            relaxed, budget = task.problem.relaxed, task.budget
            tails = _core.PricedTails(relaxed, 2, [0.0] * relaxed.n, task.relaxed_makespan, budget)
            bounds += map(task.problem.from_relaxed, (_core.load_bound(relaxed, budget), tails.run_pass()))
        assert min(max(bounds), task.problem.ceiling) <= optimum, seed
        tight += max(bounds) == optimum
    assert tight > 40


@pytest.mark.parametrize("name", OBJECTIVES[1:5])
def test_the_filters_miss_no_move_that_lowers_the_cost(name):
    """At temperature 0 a walk must leave every order that moving one job would make cheaper and no longer."""
    checked = 0
    for seed in range(160):
        task = task_of(case(seed)[0], name)
        line, order, now = task.line, task.best.order, task.best.score
        rests = [(order[:at] + order[at + 1 :], job) for at, job in enumerate(order)]
        scores = [line.score([*rest[:to], job, *rest[to:]]) for rest, job in rests for to in range(line.n)]
        if not now[0] and any(score[:3] < now[:3] and score[3] <= now[3] for score in scores):
            walk = _core.Annealer.make(line, now[3], task.budget).walk(order, 0, 1e-3, -1, seed)
            assert walk.last != order, seed
            checked += 1
    assert checked > 10


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_walk_knows_its_exact_score(name):
    moved = 0
    for seed in range(40):
        task = task_of(Instance(**random_plan(seed, jobs=(2, 60))), name)
        line, start, makespan = task.line, task.best.order, task.best.score[3]
        walk = _core.Annealer.make(line, makespan, task.budget).walk(start, makespan / line.n, 1e-3, 0, seed)
        assert sorted(walk.last) == sorted(walk.best) == start
        assert (line.score(walk.last), line.score(walk.best)) == (walk.last_score, walk.best_score), seed
        moved += walk.best_score < task.best.score
    assert moved > 15


def test_a_walk_forgets_a_long_changeover_once_it_is_gone():
    """Tails that shrink by one constant must leave no trace of their old length."""
    line = generate(80, 1)
    task = task_of(line.replace(forbidden=list(pairwise(line.jobs))), "makespan")
    annealer = _core.Annealer.make(task.line, task.best.score[3], task.budget)
    for seed in range(20):
        walk = annealer.walk(task.best.order, task.best.score[3] / 80, 1e-3, 0, seed)
        assert (task.line.score(walk.last), task.line.score(walk.best)) == (walk.last_score, walk.best_score)


def test_both_tables_prove_the_same_makespan_under_calendars_by_machine():
    """Past enumeration, the search with costs is the witness: it has its own table, step and dominance."""
    compared = 0
    for seed in range(40):
        instance = Instance(**random_plan(seed, jobs=(9, 10), calendars=True) | {"forbidden": None})
        task, witness = task_of(instance, "makespan"), task_of(instance, "makespan")
        if task.line.plain:
            continue
        classes, n = _core.Classes.find(task.line), task.line.n
        relaxed = _core.Relaxation(task.problem.relaxed, kernel_calendar(task.problem.clock))
        plan = _core.CostPlan(witness.line, relaxed, [0] * n, witness.best)
        plan.make(classes, classes.count, [0.0] * n, witness.best, witness.budget).search(
            [], witness.best.value, ROOMY
        )
        task.best.expect(witness.best.order)
        Tables(task).make(classes, seed % (classes.count + 1), task.mean_times()).search(
            [], task.best.value, ROOMY
        )
        assert task.best.value == witness.best.value, seed
        compared += 1
    assert compared > 15
