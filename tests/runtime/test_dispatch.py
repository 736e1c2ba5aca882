"""Which workers get jobs, on a real cluster whose workers die, freeze, join late or have other versions."""

import os
import sys

import pytest
from cluster_support import client, extra_worker, frozen, impatient, wait_until  # noqa: F401

from blockshop import InputError, __version__
from blockshop.runtime import dispatch
from blockshop.runtime.cluster import connect
from blockshop.runtime.dispatch import spread
from blockshop.runtime.roster import Roster, Seat

# ruff: noqa: F811

PYTHON = "{}.{}".format(*sys.version_info)
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")
#: Makes a worker's answer to the question for its versions that of another Python.
ANSWER = "from distributed import Worker\nfor w in Worker._instances: w.handlers['versions'] = "
ANOTHER_PYTHON = (ANSWER + "lambda: {'host': {'python': '3.99.0'}}", ANSWER + "w.versions")
ANOTHER_BLOCKSHOP = (
    "import blockshop; blockshop.__version__ = '0.0.1'",
    f"import blockshop; blockshop.__version__ = {__version__!r}",
)
NO_BLOCKSHOP = (
    "import sys; sys.kept, sys.modules['blockshop'] = sys.modules['blockshop'], None",
    "import sys; sys.modules['blockshop'] = sys.kept",
)


def opened(client, seats=2):
    roster = Roster(client)
    roster.open()
    wait_until(lambda: roster.refresh() or len(roster.seats()) == seats)
    return roster


def places(roster, count=4):
    """The workers that ran so many jobs. The greater of each job and its seat is the seat."""
    return {seat.address for _, seat in spread(roster, max, [("",)] * count)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (ANOTHER_PYTHON, f"runs Python 3.99; use Python {PYTHON} on every host"),
        (ANOTHER_BLOCKSHOP, f"has blockshop 0.0.1; install blockshop {__version__} on every host"),
        (NO_BLOCKSHOP, f"has no blockshop; install blockshop {__version__} on every host"),
    ],
)
def test_a_worker_with_other_versions_is_refused_in_one_line(client, monkeypatch, change, message):
    address, run, sent_code = min(client.nthreads()), client.run, []
    monkeypatch.setattr(
        client, "run", lambda code, workers: sent_code.extend(workers) or run(code, workers=workers)
    )
    monkeypatch.setattr("blockshop.runtime.roster._STRAGGLER_SECONDS", 30)
    run(exec, change[0], workers=[address])
    try:
        with pytest.raises(InputError) as caught:
            Roster(client).open()
    finally:
        run(exec, change[1], workers=[address])
    assert str(caught.value) == f"cluster: the worker {address} {message}"
    assert (address in sent_code) == (change is not ANOTHER_PYTHON)


def test_a_scheduler_with_another_python_is_sent_no_code(client, monkeypatch):
    handlers, sent_code = client.cluster.scheduler.handlers, []
    monkeypatch.setitem(handlers, "versions", lambda: {"host": {"python": "3.99.1.final.0"}})
    for name in ("run_function", "broadcast"):
        monkeypatch.setitem(handlers, name, lambda **message: sent_code.append(message))
    with pytest.raises(InputError, match=f"^cluster: the scheduler runs Python 3.99; use Python {PYTHON} on"):
        Roster(client).open()
    assert not sent_code


def test_dasks_table_of_versions_is_left_out_only_for_another_python(client, monkeypatch, recwarn):
    packages = next(iter(client.cluster.scheduler.workers.values())).versions["packages"]
    for package, tables in (("python", 0), ("numpy", 1)):
        with monkeypatch.context() as patch:
            patch.setitem(packages, package, "3.99")
            with connect(client.scheduler.address):
                assert sum("Mismatched versions" in str(one.message) for one in recwarn) == tables


def test_a_late_worker_is_checked_and_keeps_to_the_hosts_memory(client, tmp_path):
    sharing, fixed, checking = opened(client), opened(client), opened(client)
    early = set(client.nthreads())
    assert fixed.fix_share(1000) == 500
    with extra_worker(client.scheduler.address, tmp_path):
        (late,) = wait_until(lambda: set(client.nthreads()) - early)
        wait_until(lambda: sharing.refresh() or fixed.refresh() or (sharing.has(late) and fixed.has(late)))
        assert [seat.neighbours for seat in sharing.seats()] == [3, 3, 3]
        assert (places(sharing), places(fixed)) == ({*early, late}, early)

        client.run(exec, ANOTHER_BLOCKSHOP[0], workers=[late])
        with pytest.warns(UserWarning, match=f"left out: the worker {late} has blockshop 0.0.1") as heard:
            wait_until(lambda: checking.refresh() or len(heard))
        assert places(checking) == early
    wait_until(lambda: set(client.nthreads()) == early)


def test_a_job_with_a_large_share_of_its_host_keeps_newcomers_waiting():
    seats = [Seat(f"tcp://{host}:{port}", 0, 3, 1e9) for host in "ab" for port in (1, 2, 3)]
    assert dispatch._free(seats, [seats[0]._replace(neighbours=1)]) == seats[3:]
    assert dispatch._free(seats, [seats[0]._replace(neighbours=2), seats[3]]) == [seats[1], *seats[4:]]


@posix_only
def test_a_frozen_workers_job_goes_to_the_other_and_it_is_taken_back_when_it_wakes(client, impatient):
    roster, ((asleep, pid), (awake, _)) = opened(client), client.run(os.getpid).items()
    with frozen(pid), pytest.warns(UserWarning, match=f"{asleep} is silent"):
        assert places(roster) == {awake}
        assert places(opened(client, seats=1)) == {awake}
    wait_until(lambda: roster.refresh() or roster.has(asleep))
    assert places(roster) == {asleep, awake}


def test_a_job_that_is_lost_again_and_again_is_given_up_and_an_error_is_passed_on(client):
    roster = opened(client)
    assert list(spread(roster, dict.get, [{}])) == [(0, None)]
    with pytest.raises(TypeError):
        list(spread(roster, divmod, [1]))
