"""Solves and studies whose Dask scheduler or workers stay connected and say nothing."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from cluster_support import alive, extra_worker, frozen, impatient, wait_until  # noqa: F401
from distributed import Client

from blockshop import InputError, evaluate, generate, read, solve
from blockshop.runtime import cluster, deadlines
from blockshop.study import run

# ruff: noqa: F811

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")

#: No proof ends on this line, and its search goes to the workers.
LINE = read("taillard:ta081")
SCHEDULER = """
import sys, distributed
with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A client, and the process ids of its scheduler and of its one worker."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", SCHEDULER], text=True, **pipes) as scheduler:
        address = scheduler.stdout.readline().strip()
        with (
            extra_worker(address, tmp_path_factory.mktemp("dask")) as worker,
            Client(address, set_as_default=False) as client,
        ):
            client.wait_for_workers(1, timeout=120)
            yield client, {"scheduler": scheduler.pid, "worker": worker.pid}


@pytest.fixture
def freeze(own):
    """A progress callback that freezes a peer once the worker has work, and thaws it after the test."""
    client, pids = own
    wait_until(lambda: not any(client.processing().values()))
    with ExitStack() as thaw:

        def when_busy(peer):
            def progress(*_):
                if not when_busy.done and any(client.processing().values()):
                    thaw.enter_context(frozen(pids[peer]))
                    when_busy.done = True

            return progress

        when_busy.done = False
        yield when_busy


def is_searched(result):
    return 0 < result.lower_bound < result.makespan < evaluate(LINE, LINE.jobs).makespan


@pytest.mark.parametrize("peer", ["worker", "scheduler"])
def test_the_time_limit_holds(own, freeze, peer, monkeypatch):
    monkeypatch.setattr(deadlines, "PATIENCE_SECONDS", 600)
    result = solve(LINE, cluster=own[0], time_limit=4, progress=freeze(peer))
    assert freeze.done and result.status == "time_limit" and is_searched(result)


@pytest.mark.parametrize(
    ("peer", "cause"), [("worker", "no Dask worker"), ("scheduler", "scheduler is silent")]
)
def test_with_no_time_limit_the_solve_ends_with_what_it_has(own, freeze, impatient, peer, cause):
    with pytest.warns(UserWarning) as heard:
        # In two stages, of which the first has only a part of the budget.
        options = {"objective": "flow-time,makespan", "time_limit": None}
        result = solve(LINE, cluster=own[0], progress=freeze(peer), **options)
    assert result.status == "interrupted" and sum(cause in str(one.message) for one in heard) == 1
    assert result.value < evaluate(LINE, LINE.jobs).values["flow-time"]


@pytest.mark.parametrize("peer", ["worker", "scheduler"])
def test_a_cluster_that_is_silent_from_the_start_is_done_without(own, peer):
    with frozen(own[1][peer]), pytest.warns(UserWarning, match="not ready within half of the time limit"):
        result = solve(LINE, cluster=own[0], time_limit=1)
    assert result.status == "time_limit" and is_searched(result)


def test_one_ctrl_c_prints_the_best_schedule_and_ends_the_command(own):
    client, pids = own
    wait_until(lambda: not any(client.processing().values()))
    command = [sys.executable, "-m", "blockshop", "solve", "taillard:ta081", "--json", "--time-limit=inf"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--cluster", client.scheduler.address], **pipes) as process:
        try:
            wait_until(lambda: any(client.processing().values()))
            with frozen(pids["scheduler"]):
                process.send_signal(signal.SIGINT)
                out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    found = json.loads(out)
    assert (process.returncode, err, found["status"]) == (130, b"", "interrupted")
    assert evaluate(LINE, found["sequence"]).makespan == found["makespan"]


def test_a_study_ends_with_a_message_and_keeps_its_runs(own, impatient, tmp_path):
    lines = [generate(5, 2, seed=seed) for seed in range(3)]
    with ExitStack() as thaw, pytest.raises(InputError, match=r"scheduler is silent .* resume"):
        freeze = lambda done, _: done and thaw.enter_context(frozen(own[1]["scheduler"]))  # noqa: E731
        run(lines, "neh", output=tmp_path, cluster=own[0], progress=freeze)
    assert len((tmp_path / "results.jsonl").read_text().splitlines()) == 2


@pytest.mark.parametrize("ending", ["time_limit", "interrupted"])
@pytest.mark.filterwarnings("ignore:the cluster was not ready")
def test_local_workers_that_freeze_as_they_start_are_killed(monkeypatch, ending):
    workers, spawn = [], cluster.spawn

    def spawn_frozen(*arguments):
        process = spawn(*arguments)
        workers.append(psutil.Process(process.pid))
        workers[-1].suspend()
        return process

    def press(_):
        if workers and ending == "interrupted":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(cluster, "spawn", spawn_frozen)
    result = solve(LINE, cluster="local", time_limit=2 if ending == "time_limit" else None, progress=press)
    assert result.status == ending and workers and not alive(workers)
