"""Lines that are tours: their costs, the cuts, and branch and cut, each against enumeration."""

import itertools
import math
import random

import numpy as np
import pytest
from plans import random_plan

import blockshop
from blockshop import Instance, _core
from blockshop.model.inside import value_in_ticks
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.auto.tours.branching import BranchAndCut
from blockshop.solvers.auto.tours.cuts import subtours
from blockshop.solvers.auto.tours.tour import tour_of
from blockshop.solvers.options import Options
from blockshop.solvers.task import task_for

NO_WAIT = [{"longest_wait": 0}]


def rigid_links(rng, plan):
    links = []
    for k in range(len(plan["buffers"])):
        time = rng.choice((0, 0, 3))
        rule = rng.choice(({}, {}, {"held_until": "end"}, {"held_until": "departure"}, {"together": True}))
        waits = {} if "together" in rule else {"transport": time, "longest_wait": time}
        links.append({"after": f"M{k + 1}", **rule, **waits})
    return {"links": links, "buffers": [0 if len(link) != 3 else rng.choice((0, 2)) for link in links]}


def test_a_tour_is_as_long_as_its_order():
    kinds = set()
    for seed in range(400):
        rng, plan = random.Random(seed), random_plan(seed, (2, 5))
        plan |= rigid_links(rng, plan) if seed % 2 else {}
        name = "setup-time" if seed % 5 == 0 else "makespan"
        try:
            instance = Instance(**plan)
        except blockshop.InputError:
            continue
        task = task_for(instance, Options(objective=Objective(name)), _core.Budget(math.inf, 1 << 30, 1))
        if (tour := tour_of(task)) is None:
            continue
        kinds.add((type(task), name, min(instance.num_machines, 3)))
        nodes = np.repeat(np.arange(len(tour.visits)), tour.visits)[1:].tolist()
        rng.shuffle(nodes)
        schedule = Schedule(instance, (*task.problem.front, *(task.jobs[job] for job in tour.order(nodes))))
        length = tour.cost[[0, *nodes], [*nodes, 0]].sum()
        if length == math.inf:
            assert schedule.forbidden, seed
        else:
            assert task.pins_forbidden or not schedule.forbidden, seed
            assert task.problem.to_ticks(int(length)) == value_in_ticks(schedule, name), seed
    assert len(kinds) == 10


def test_a_set_is_found_just_when_some_set_is_left_too_seldom():
    for seed in range(200):
        rng, n = random.Random(seed), 7
        flow = np.zeros((n, n))
        for share in rng.choice(((1,), (0.5, 0.5), (0.5, 0.25, 0.25))):
            flow[range(n), rng.sample(range(n), n)] += share
        sets = [[*nodes] for size in range(1, n) for nodes in itertools.combinations(range(n), size)]
        light = [nodes for nodes in sets if flow[nodes].sum() - flow[np.ix_(nodes, nodes)].sum() < 1]
        found = subtours(n, *np.nonzero(flow), flow[flow > 0])
        assert bool(found) == bool(light) and all(sorted(nodes) in light for nodes in found), seed


def test_branch_and_cut_never_passes_the_shortest_tour_and_ends_at_it():
    for seed in range(150):
        rng = random.Random(seed)
        visits = [1, *(rng.choice((1, 1, 1, 2)) for _ in range(rng.randint(2, 6)))]
        visits = np.array(visits[: int(np.searchsorted(np.cumsum(visits), 8, "right"))])
        top, barred, n = rng.choice((1, 3, 99, 10**9)), rng.choice((0, 0.3, 0.6)), len(visits)
        cost = np.array(
            [math.inf if rng.random() < barred else rng.randint(0, top) for _ in range(n * n)], float
        )
        cost = cost.reshape(n, n) + (
            cost.reshape(n, n).T if seed % 2 else 0
        )  # Symmetry makes the flows split.
        cost[(np.flatnonzero(visits == 1),) * 2] = math.inf
        walks = np.array(
            [[0, *one, 0] for one in set(itertools.permutations(np.repeat(range(n), visits)[1:]))]
        )
        shortest, found = cost[walks[:, :-1], walks[:, 1:]].sum(axis=1).min(), []
        search = BranchAndCut(cost, visits, found.append, lambda: None)
        while not search.finished:
            search.advance(math.inf)
            assert search.bound <= shortest, seed
        assert search.bound == shortest, seed
        assert min((cost[[0, *one], [*one, 0]].sum() for one in found), default=math.inf) == shortest, seed


@pytest.mark.parametrize(("name", "optimum"), [("ta001", 1486), ("ta051", 6129)])
def test_no_wait_lines_are_proved_at_their_published_optima(name, optimum):
    result = blockshop.solve(blockshop.read(f"taillard:{name}").replace(links=NO_WAIT))
    assert (result.status, result.makespan) == ("optimal", optimum)


@pytest.mark.parametrize(("machines", "objective"), [(1, "makespan"), (2, "makespan"), (4, "setup-time")])
def test_a_tour_agrees_with_the_layered_search(machines, objective, monkeypatch):
    line = blockshop.generate(17, machines, seed=4)
    by_tour = blockshop.solve(line, objective=objective)
    monkeypatch.setattr("blockshop.solvers.auto.tours.engine._FEWEST_JOBS", 99)
    by_layers = blockshop.solve(line, objective=objective)
    assert (
        (by_tour.status, by_tour.value)
        == (by_layers.status, by_layers.value)
        == ("optimal", by_tour.lower_bound)
    )


def test_many_orders_of_few_products_are_a_small_tour():
    setups = [[0, 5, 90], [90, 0, 5], [5, 90, 0]]
    line = Instance([[1 + job % 7] for job in range(3000)], setups, families=[job % 3 for job in range(3000)])
    result = blockshop.solve(line, objective="setup-time")
    assert (result.status, result.value) == ("optimal", 10)


def test_a_tour_that_is_stopped_keeps_a_valid_bound():
    def interrupt(progress):
        if progress.lower_bound:
            raise KeyboardInterrupt

    result = blockshop.solve(blockshop.read("taillard:ta111").replace(links=NO_WAIT), progress=interrupt)
    assert result.status == "interrupted"
    assert 45_000 < result.lower_bound <= 46_121 <= result.makespan
