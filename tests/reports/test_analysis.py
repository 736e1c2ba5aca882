from itertools import pairwise

import pytest
from reports.samples import abc
from support import oracle, random_line

from blockshop import Instance, Schedule, evaluate
from blockshop.reports.analysis import critical_path, time_split, typed_schedule


@pytest.mark.parametrize("seed", range(150))
def test_critical_path_is_an_unbroken_chain_of_real_work_that_sums_to_the_makespan(seed):
    instance = random_line(seed, jobs=(1, 9), features=True)
    schedule, ticks = typed_schedule(instance), instance._ticks
    path, order = critical_path(schedule), schedule._order
    assert sum(step.end - step.start for step in path) == oracle(instance)(order)
    assert all(one.end == following.start for one, following in pairwise(path))
    for step in path:
        job, before = order[step.place], order[step.place - 1]
        if step.kind == "setup":
            table = ticks.setups[ticks.family[before]] if step.place else ticks.first
            expected = table[ticks.family[job], step.machine]
        else:
            expected = {
                "processing": ticks.processing[job, step.machine],
                "release": ticks.release[job],
                "available": ticks.available[step.machine],
            }[step.kind]
        assert step.end - step.start == expected


@pytest.mark.parametrize("seed", range(60))
def test_a_delay_to_any_step_delays_the_plan_by_as_much(seed):
    instance = random_line(seed, features=True)
    schedule = typed_schedule(instance)
    for step in critical_path(schedule):
        if step.kind == "processing":
            longer = instance.processing.copy()
            longer[schedule._order[step.place], step.machine] += 1
            assert (
                Schedule(instance.replace(processing=longer), schedule._order).makespan
                == schedule.makespan + 1
            )


def test_path_goes_back_up_the_line_where_a_job_is_blocked():
    steps = [(step.place, step.machine, step.start, step.end) for step in critical_path(abc())]
    assert steps == [(0, 0, 0, 1), (0, 1, 1, 6), (2, 0, 6, 11), (2, 1, 11, 12)]


def test_time_split_of_a_known_schedule():
    split = {state: ticks.tolist() for state, ticks in time_split(abc()).items()}
    assert split == {"setup": [0, 0], "processing": [7, 7], "blocked": [4, 0], "idle": [1, 5]}
    setup_ahead = evaluate(Instance([[4, 1]], first_setups=[[0], [3]]), ["1"])
    assert [ticks[1] for ticks in time_split(setup_ahead).values()] == [3, 1, 0, 1]


def test_typed_order_has_the_pinned_jobs_first():
    assert typed_schedule(Instance([[1]] * 4, pinned=["3", "2"])).sequence == ("3", "2", "1", "4")
