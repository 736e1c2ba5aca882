import json
import random

import numpy as np
import pytest
from support import ROOT, enumerate_best, random_line

import blockshop
from blockshop import InputError, Instance, _core
from blockshop._core import paper
from blockshop.solvers.names import BOUNDS
from blockshop.solvers.options import Options
from blockshop.solvers.paper import bounds as paper_bounds
from blockshop.solvers.task import Task

WORKED = Instance(**json.loads((ROOT / "tests/data/inputs/worked.json").read_text()))


def random_order(instance, seed):
    pinned = list(instance._ticks.pinned)
    free = [job for job in range(instance.num_jobs) if job not in pinned]
    return pinned + random.Random(seed).sample(free, len(free))


def names(instance, jobs):
    return [instance.jobs[job] for job in jobs]


def test_the_worked_example():
    found = blockshop.bounds(WORKED, ["3"])
    assert {name: bound.value for name, bound in found.items()} == {
        "tn1": 607,
        "tn2": 611,
        "tn3": 610,
        "tn4": 565,
    }
    assert enumerate_best(WORKED, [2])[0] == 756
    assert blockshop.bounds(WORKED, WORKED.jobs)["tn2"].per_machine == (563, 636, 723, 787, 877)


@pytest.mark.parametrize("features", [False, True])
def test_no_bound_exceeds_the_best_completion(features):
    for seed in range(200):
        instance = random_line(seed, jobs=(1, 6), features=features)
        order = random_order(instance, seed)
        for length in range(len(instance.pinned), len(order) + 1):
            best = instance._ticks.scale.value(enumerate_best(instance, order[:length])[0])
            found = blockshop.bounds(instance, names(instance, order[:length]))
            tn1, tn2, tn3, tn4 = (found[name].value for name in BOUNDS)
            assert tn4 <= tn1 <= tn2 <= best and tn3 <= tn2, (seed, length)
            assert all(bound.value == max(bound.per_machine) for bound in found.values())
        assert tn3 == tn4 == best


@pytest.mark.parametrize("features", [False, True])
def test_ubo_and_lbb_hold_in_every_schedule(features):
    met = 0
    for seed in range(200):
        instance = random_line(seed, jobs=(2, 8), features=features)
        ubo, lbb = blockshop.ubo(instance), blockshop.lbb(instance)
        for turn in range(5):
            order = random_order(instance, turn)
            schedule = blockshop.evaluate(instance, names(instance, order))
            idle, blocked = (schedule.start - schedule.setup_end)[1:], (schedule.departure - schedule.end)[1:]
            most, least = ubo[:, order[:-1], order[1:]].T, lbb[:, order[:-1], order[1:]].T
            assert (idle <= most).all() and (blocked >= least).all(), seed
            met += ((idle == most) & (most > 0)).any() and ((blocked == least) & (least > 0)).any()
    assert met > 20


def test_ubo_and_lbb_by_hand_in_the_inputs_unit():
    instance = Instance([[1, 5.5], [2, 0.25]], [[[0, 1], [2, 0]], [[0, 0.5], [1, 0]]])
    assert blockshop.ubo(instance).tolist() == [[[0, 0], [0, 0]], [[0, 0], [1.75, 0]]]
    assert blockshop.lbb(instance).tolist() == [[[0, 3], [0, 0]], [[0, 0], [0, 0]]]
    assert not blockshop.lbb(instance.replace(buffers=1)).any()


@pytest.mark.parametrize("features", [False, True])
@pytest.mark.parametrize("memory", [1 << 30, 40_000])
def test_the_compiled_bounds_equal_the_python_ones(features, memory):
    for seed in range(100):
        instance = random_line(seed, jobs=(1, 12), machines=(1, 19), features=features)
        task = Task(instance, Options(), _core.Budget(60, memory, 1))
        order = random_order(instance, seed)
        for length in range(len(instance.pinned) + 1, len(order) + 1):
            expected = blockshop.bounds(instance, names(instance, order[:length]))
            for name in BOUNDS:
                prefix = task.line_order(order[:length])
                ticks = paper.machine_bounds(task.line, paper.Bound[name], prefix, task.budget)
                found = tuple(map(instance._ticks.scale.value, ticks))
                assert found == expected[name].per_machine, (seed, length, name)


def test_slicing_changes_nothing(monkeypatch):
    instance = random_line(3, jobs=(30, 30), machines=(4, 4))
    whole = blockshop.bounds(instance, [4]), blockshop.lbb(instance).tolist()
    monkeypatch.setattr(paper_bounds, "_SLICE", 500)
    assert (blockshop.bounds(instance, [4]), blockshop.lbb(instance).tolist()) == whole


def test_pinned_jobs_are_part_of_every_prefix():
    pinned = WORKED.replace(pinned=["3", "1"])
    assert blockshop.bounds(pinned) == blockshop.bounds(pinned, ["3"]) == blockshop.bounds(WORKED, ["3", "1"])
    with pytest.raises(InputError, match="must begin with the pinned jobs"):
        blockshop.bounds(pinned, ["1"])


@pytest.mark.parametrize(
    ("prefix", "cause"), [(["9"], "no job is named"), ([1, 1], "twice"), ("12", "a list")]
)
def test_a_bad_prefix_is_refused(prefix, cause):
    with pytest.raises(InputError, match=cause):
        blockshop.bounds(WORKED, prefix)


def test_a_table_too_large_to_hold_is_refused():
    with pytest.raises(InputError, match="passes the limit"):
        blockshop.ubo(Instance(np.ones((5000, 20), int)))
