import pickle
import random

import pytest
from support import oracle, random_line

from blockshop import InputError, Instance, evaluate


def test_a_finished_job_blocks_its_machine():
    schedule = evaluate(Instance([[1, 5], [1, 1], [5, 1]], jobs=list("ABC")), ["A", "B", "C"])
    assert schedule.makespan == 12
    assert (schedule["B", "M1"].end, schedule["B", "M1"].departure) == (2, 6)


def test_a_setup_runs_ahead_of_its_job():
    assert evaluate(Instance([[4, 1]], [[[0]], [[3]]]), ["1"]).makespan == 5
    assert evaluate(Instance([[5]], [[[30]]], release=[100]), ["1"]).makespan == 105


def test_a_first_setup_is_charged_to_the_first_job_only():
    instance = Instance([[1], [1]], [[[0, 2], [2, 100]]], jobs=["A", "B"])
    assert evaluate(instance, ["A", "B"]).makespan == 4
    assert evaluate(instance, ["B", "A"]).makespan == 104


def test_a_running_machine_changes_over_from_its_product():
    line = {"families": ["a", "b"], "first_setups": [50, 50], "available": [10]}
    instance = Instance([[1], [1]], [[1, 2], [7, 3]], initial="b", **line)
    assert evaluate(instance, [1, 2]).makespan == 10 + 7 + 1 + 2 + 1


def test_decimals_add_exactly():
    assert evaluate(Instance([[1.5], [0.1], [0.2]]), [1, 2, 3]).makespan == 1.8


def test_lateness_covers_negative_and_missing_due_dates():
    instance = Instance([[1.5], [2], [3]], due=[-5, None, 10])
    assert evaluate(instance, [1, 2, 3]).lateness == {"1": 6.5, "3": -3.5}


def test_buffers_equal_machines_without_work():
    for seed in range(400):
        instance = random_line(seed, jobs=(1, 9), features=True).replace(pinned=())
        order = random.Random(seed).sample(range(instance.num_jobs), instance.num_jobs)
        schedule = evaluate(instance, [instance.jobs[job] for job in order])
        assert schedule.makespan == instance._ticks.scale.value(oracle(instance)(order)), seed
        assert all(o.setup_start <= o.setup_end <= o.start <= o.end <= o.departure for o in schedule)


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        (["A", "B"], "missing: .'C'"),
        (["A", "B", "B"], "'B' appears twice, in places 2 and 3"),
        (["A", "B", "c"], "place 3: no job is named 'c' .did you mean 'C'"),
        (["B", "A", "C"], "must begin with the pinned jobs"),
        ("ABC", "expected a list"),
    ],
)
def test_an_order_must_be_a_permutation(sequence, message):
    with pytest.raises(InputError, match=message):
        evaluate(Instance([[1], [2], [3]], jobs=list("ABC"), pinned=["A"]), sequence)


def test_a_schedule_pickles():
    schedule = evaluate(Instance([[1, 2], [3, 4]]), [2, 1])
    assert list(pickle.loads(pickle.dumps(schedule))) == list(schedule)
