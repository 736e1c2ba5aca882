"""Which jobs a table of tails tracks first, and the prices of the others."""

import pytest
from support import task_for

from blockshop import Instance, _core
from blockshop.solvers.auto.proof.ranking import by_importance, loose_prices

#: The first and the last machine are busy. Jobs 0 and 1 load them unevenly, and the twins 4 and 5 alike.
TIMES = [[90, 1, 10], [20, 2, 70], [50, 3, 60], [65, 4, 85], [30, 5, 30], [30, 5, 30]]


def ranked(**details):
    task = task_for(Instance(TIMES, **details))
    return by_importance(task, _core.Classes.find(task.line).members, [0.0] * len(TIMES))


def test_with_buffers_twins_wait_for_the_jobs_that_load_the_bottlenecks_unevenly():
    members, turns = ranked(buffers=2)
    assert members == [[0], [1], [3], [2], [4, 5]] and turns == [4]


def test_without_buffers_twins_go_first():
    members, turns = ranked()
    assert members[-1] == [4, 5] and not any(turns)


def test_a_family_of_one_job_is_tracked_sooner():
    members, _ = ranked(buffers=2, setups=[[0, 9], [9, 0]], families=[0, 0, 1, 0, 0, 0])
    assert members.index([2]) < members.index([3])


def test_buffer_places_do_not_dilute_a_price():
    task = task_for(Instance([[11, 11], [50, 50], [30, 30], [20, 20]], buffers=2))
    assert loose_prices(task, [11, 50, 30, 20], 1) == pytest.approx([11, 50, 30, 20])
