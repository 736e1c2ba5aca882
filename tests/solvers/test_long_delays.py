"""The mean-delays bound over four jobs in a row."""

import pytest
from support import enumerate_best, random_line, task_for

import blockshop
from blockshop import _core


def bounds(task):
    """Over three jobs, and over four."""
    delays = _core.MeanDelays(task.line, 2, task.best.value, task.budget)
    three = max(delays.run_pass(0.06 * 0.9**at) for at in range(40))
    delays.deepen()
    return three, max(delays.run_pass(0.06 * 0.9**at) for at in range(40))


def test_they_never_pass_the_known_optimum():
    tight = 0
    for seed in range(250):
        instance = random_line(seed, jobs=(3, 6), machines=(1, 7), features=seed % 3 > 0)
        if (task := task_for(instance)).line.n >= 3:
            optimum, order = enumerate_best(instance)
            task.best.expect(task.line_order(order))
            task.best.raise_bound(bound := bounds(task)[1])
            tight += bound == optimum
    assert tight > 10


@pytest.mark.parametrize("setups", [None, (1, 99)])
def test_they_lie_between_the_shorter_ones_and_the_optimum_on_any_threads(setups):
    for seed in range(4):
        instance = blockshop.generate(15, 5 + seed, seed=seed, setups=setups)
        result, (three, four) = blockshop.solve(instance), bounds(task_for(instance, 1))
        assert result.status == "optimal" and three < four <= result.makespan
        assert bounds(task_for(instance, 3)) == (three, four)
