"""The two-ended search: its pruning against enumeration, and its engine's limits, checkpoints and order."""

import json
import math
import random

import pytest
from support import enumerate_best, random_line, task_for

import blockshop
from blockshop import _core
from blockshop.solvers import auto
from blockshop.solvers.auto.proof.two_ended import TwoEndedProof


def kernel_for(task, twins=None):
    twins = _core.Classes.find(task.line).members if twins is None else twins
    return _core.TwoEnded.make(task.line, twins, task.best, task.budget)


def unlimited(name):
    return blockshop.read(f"taillard:{name}").replace(buffers="inf")


def test_no_pruning_loses_the_known_optimum():
    for seed in range(300):
        instance = random_line(seed, jobs=(1, 7 if seed % 4 == 0 else 6), features=seed % 3 > 0)
        optimum, order = enumerate_best(instance)
        task = task_for(instance)
        task.best.expect(task.line_order(order))
        kernel = kernel_for(task)
        kernel.begin(optimum + 1 if seed % 2 else task.best.value, [])
        kernel.search(math.inf)
        assert kernel.finished and task.best.value == optimum, seed


def test_the_test_mode_fails_for_false_twins():
    task = task_for(blockshop.Instance([[5, 1], [1, 5], [3, 3]]))
    task.best.expect([1, 2, 0])
    kernel = kernel_for(task, [[0, 1, 2]])
    with pytest.raises(RuntimeError, match="would lose the known optimum"):
        kernel.begin(task.best.value, [])
        kernel.search(math.inf)


@pytest.mark.parametrize("seed", range(20))
def test_streams_and_saved_stacks_cover_all_orders(seed):
    """Past enumeration, the paper's search is the witness. Twins must go in the order of their numbers."""
    instance = random_line(seed, jobs=(9, 10), machines=(3, 5), features=True)
    witness = blockshop.solve(instance, method="bnb", dominance=True, time_limit=None)
    task, stacks, rng = task_for(instance), [], random.Random(seed)
    classes = _core.Classes.find(task.line).members
    in_turn = {job: turns for twins in classes for turns in [iter(twins)] for job in twins}
    task.best.expect([next(in_turn[job]) for job in task.line_order(witness.schedule._order)])
    while True:
        kernel = kernel_for(task)
        kernel.begin(task.best.value, stacks)
        kernel.search(rng.choice((1e-4, 1e-2)))
        if not (stacks := kernel.open_stacks()):
            break
    assert task.finish().makespan == witness.makespan


def test_stacks_of_another_line_are_refused():
    kernel = kernel_for(task_for(blockshop.generate(5, 3)))
    for stack in ([[5]], [[~5]], [[1], [~1]], [[], [1]], [[0], [1], [2], [3], [4]]):
        with pytest.raises(ValueError, match="not stacks of this line"):
            kernel.begin(1, [stack])


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("ta005", 1235), ("ta031", 2724), ("ta041", 2991), ("ta061", 5493), ("ta099", 10438)],
)
def test_published_optima_are_proved_with_one_order_on_any_threads(name, optimum):
    one, three = (blockshop.solve(unlimited(name), work_limit=1, threads=count) for count in (1, 3))
    assert (one.status, one.makespan) == ("optimal", optimum)
    assert one.sequence == three.sequence


@pytest.mark.parametrize("setups", [None, (1, 99)])
def test_a_balanced_blocking_line_pays_next_to_nothing(monkeypatch, setups):
    seen = []
    monkeypatch.setattr(
        auto, "share_out", lambda shared, run=auto.share_out: seen.append(shared) or run(shared)
    )
    blockshop.solve(blockshop.generate(40, 8, seed=1, setups=setups), work_limit=0.2)
    (engine,) = (engine for engine in seen[0].engines if isinstance(engine, TwoEndedProof))
    assert engine.spent < 0.01 * seen[0].spent


def test_a_round_goes_on_from_a_checkpoint(tmp_path):
    instance, path, stacks = unlimited("ta041"), tmp_path / "solve.json", []
    for run in range(1, 40):
        result = blockshop.solve(instance, work_limit=0.02 + 0.008 * run, checkpoint=path)
        stacks += json.loads(path.read_text())["ends"]["stacks"]
        assert result.lower_bound <= 2991
        if result.status == "optimal":
            break
    assert stacks and (result.status, result.makespan) == ("optimal", 2991)


def test_a_cancelled_search_keeps_its_stacks():
    task = task_for(unlimited("ta021"))
    kernel = kernel_for(task)
    kernel.begin(2297, [])
    kernel.search(5e-3)
    before = kernel.open_stacks()
    task.budget.cancel()
    with pytest.raises(_core.Stopped):
        kernel.search(math.inf)
    assert len(before) > 1 and kernel.open_stacks() == before
