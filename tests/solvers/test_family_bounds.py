"""The bounds for families, against enumeration and against proved optima."""

import itertools
import random

import numpy as np
import pytest
from support import enumerate_best, random_line, task_for

import blockshop
from blockshop import _core


def ring_bounds(task, passes=25):
    ring, bounds = _core.RingTails(task.line, task.best.value, task.budget), []
    for depth in range(1, min(3, task.line.n) + 1):
        if depth > 1:
            ring.deepen()
        bounds.append(max(ring.run_pass(0.2 / depth**2 * 0.02 ** (at / passes)) for at in range(passes)))
    return bounds


def plant(seed, jobs, machines, families, **more):
    """A few products in a few order sizes, with changeovers that are short one way and long the other."""
    rng = np.random.default_rng(seed)
    family = np.arange(jobs) % families
    times = rng.integers(10, 30, (families, machines))[family] * rng.integers(1, 6, (jobs, 1))
    size = (machines, families, families)
    setups = np.triu(rng.integers(15, 30, size), 1) + np.tril(rng.integers(45, 90, size), -1)
    return blockshop.Instance(times, setups, families=family.tolist(), **more)


def test_no_bound_passes_the_known_optimum():
    tight = np.zeros(2)
    for seed in range(400):
        instance = random_line(seed, jobs=(1, 6), features=seed % 5 > 0)
        optimum, order = enumerate_best(instance)
        task = task_for(instance)
        task.best.expect(task.line_order(order))
        # Without memory, the tour is bounded as it is for many families.
        tours = [_core.family_tour_bound(task.line, _core.Budget(9, room, 1)) for room in (0, 1 << 30)]
        bounds = [max(tours), max(ring_bounds(task))]
        task.best.raise_bound(max(bounds))
        tight += np.equal(bounds, optimum)
    assert tight.min() > 80


@pytest.mark.parametrize("seed", range(30))
def test_the_tour_is_exact_on_one_machine_with_releases(seed):
    rng = random.Random(seed)
    # No detour is shorter than these changeovers.
    setups = [[0 if a == b else rng.randint(10, 20) for b in range(3)] for a in range(3)]
    family, release = [0, 0, 1, 1, 2, 2, rng.randrange(3)], [rng.randrange(0, 120, 20) for _ in range(7)]
    instance = blockshop.Instance(
        [[rng.randint(1, 25)] for _ in family], setups, families=family, release=release
    )
    task = task_for(instance)
    assert _core.family_tour_bound(task.line, task.budget) == enumerate_best(instance)[0]


def test_the_cheap_tour_joins_what_an_assignment_leaves_apart():
    """Forty families in five groups: the way through them has four long changeovers."""
    group = np.arange(40) // 8
    setups = np.where(group[:, None] == group, 1, 100) - np.eye(40, dtype=int)
    instance = blockshop.Instance([[2]] * 80, setups, families=list(range(40)) * 2)
    task = task_for(instance)
    assert _core.family_tour_bound(task.line, task.budget) == 80 * 2 + 35 + 4 * 100


def test_the_least_setup_time_of_a_family_plan_is_proved_at_once():
    instance = plant(1, 150, 4, 7)
    total = np.sum(instance.setups, axis=0)
    least = min(
        sum(total[a, b] for a, b in itertools.pairwise(way)) for way in itertools.permutations(range(7))
    )
    result = blockshop.solve(instance, objective="setup-time", work_limit=0.1)
    assert (result.status, result.value) == ("optimal", least)


@pytest.mark.parametrize("buffers", [0, 1])
def test_the_ring_comes_near_proved_optima(buffers):
    for seed in range(4):
        instance = plant(seed, 14, 4, 3, buffers=buffers)
        result = blockshop.solve(instance)
        assert result.status == "optimal"
        assert 0.85 * result.makespan < max(ring_bounds(task_for(instance), 100)) <= result.makespan


def test_the_ring_passes_the_tour_on_a_blocking_line_and_on_any_threads():
    one, three = (task_for(plant(2, 60, 5, 5), threads) for threads in (1, 3))
    bounds = ring_bounds(one, 60)
    assert bounds == ring_bounds(three, 60)
    assert bounds[-1] > 1.01 * _core.family_tour_bound(one.line, one.budget)


def test_a_long_line_of_families_gets_a_useful_bound_from_little_work():
    assert blockshop.solve(blockshop.generate(1500, 10, seed=1, families=30), work_limit=0.5).gap < 0.3
