"""Whole studies, with real worker processes."""

import json
import os
import random
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest
from cluster_support import alive, client, extra_worker, impatient, kill_busy_worker, wait_until  # noqa: F401
from support import optimum

from blockshop import InputError, evaluate, generate
from blockshop.runtime.cluster import connect
from blockshop.study import run
from blockshop.study.store import FILE_NAME, Settings
from blockshop.study.trial import Trial

# ruff: noqa: F811

COMMAND = [sys.executable, "-c", "from blockshop.cli import main; main()", "study"]
#: The paper's search ends on none of these, so each run lasts until its limit.
ENDLESS = [generate(40, 5, seed=seed) for seed in range(4)]
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def saved(folder):
    path = folder / FILE_NAME
    return [json.loads(line) for line in path.read_bytes().split(b"\n")[1:-1]] if path.exists() else []


def test_a_study_runs_resumes_and_grows(tmp_path, capfd):
    lines = [generate(6, 3, seed=seed) for seed in range(2)]
    lines.append(generate(5, 2, processing=(1, 10**8)).replace(name="=too long for a MILP"))
    steps = []
    first = run(lines, "bnb:tn1+dominance,milp", output=tmp_path, progress=lambda *step: steps.append(step))
    assert steps == [(done, 6) for done in range(7)]
    for at, row in enumerate(first.rows[:5]):
        line = lines[at // 2]
        assert row.status == "optimal"
        assert row.makespan == evaluate(line, row.sequence).makespan == optimum(line)
    assert first.rows[5].status == "refused" and "auto" in first.rows[5].message
    assert {"effort.tex", "quality.csv", "summary.md", "solved.png"} <= {path.name for path in first.files}
    assert "'=too long" in (tmp_path / "runs.csv").read_text()

    second = run(lines, ["milp", "bnb:dominance+tn1", "auto"], output=tmp_path)
    assert set(first.rows) < set(second.rows) and len(saved(tmp_path)) == 9
    assert capfd.readouterr() == ("", "")


def test_the_command_gives_the_papers_tables_and_states_the_subset(tmp_path):
    flags = ["--preset", "paper", "--per-class", "1", "--max-jobs", "10", "--time-limit", "0.05"]
    done = subprocess.run([*COMMAND, *flags, "-o", tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "") and "36 of 36 runs saved" in done.stdout
    for name, count in (("table1.md", "6 of 540"), ("table2.csv", "6 of 540"), ("table3.tex", "4 of 80")):
        stated = f"{count} (the first 1 of each class, at most 10 jobs). Time limit: 0.05 s"
        assert stated in (tmp_path / name).read_text()


@pytest.mark.parametrize(
    "bad", [{"workers": 0}, {"time_limit": -1}, {"per_class": 0}, {"memory_limit": "x"}, {"instances": ()}]
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, bad):
    with pytest.raises(InputError):
        run(**{"instances": "taillard:ta001", **bad}, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_memory_limit_is_shared_out():
    assert Trial("", ENDLESS[0], "auto", Settings(1, 3000, 1, 0)).memory(3) == 1000


def test_an_interrupted_solve_is_no_result():
    def interrupt(_):
        if not calls:
            calls.append(True)
            raise KeyboardInterrupt

    calls = []
    assert Trial("", ENDLESS[0], "bnb", Settings(60, None, 1, 0)).run(10**8, interrupt).status == "failed"


def test_without_the_flag_there_is_no_dask_and_no_port(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import sys, psutil, blockshop.cli.app, blockshop.study\n"
        "def look(*_):\n"
        "    for process in (psutil.Process(), *psutil.Process().children()):\n"
        "        try: assert not process.net_connections('inet')\n"
        "        except psutil.Error: pass\n"
        "blockshop.solve(blockshop.generate(5, 2))\n"
        "print(blockshop.study.run('taillard:ta001-ta003', 'neh', output='out', workers=1, progress=look))\n"
        "assert not {'dask', 'distributed'} & set(sys.modules)\n"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "") and "3 of 3 runs" in done.stdout


@posix_only
def test_after_kill_9_at_twenty_random_moments_every_row_is_there_once(tmp_path):
    rng = random.Random(0)
    # 120 runs of 20 ms each outlast all the kills.
    command = [*COMMAND, "taillard:ta031-ta060", "--method", "bnb:tn1,bnb:tn2,bnb:tn3,bnb:tn4"]
    command += ["--time-limit", "0.02", "--workers", "1", "-o", tmp_path]
    workers, before = [], []
    for kill in range(20):
        with subprocess.Popen(command) as process:
            if kill % 2:
                wait_until(lambda count=len(before): len(saved(tmp_path)) > count)  # noqa: B008
            time.sleep(rng.uniform(0, 0.05 if kill % 2 else 0.5))
            workers += psutil.Process(process.pid).children(recursive=True)
            process.kill()
        after = saved(tmp_path)
        assert after[: len(before)] == before
        before = after
    assert workers and 10 <= len(before) < 120
    wait_until(lambda: not alive(workers))
    subprocess.run(command, check=True, capture_output=True)
    keys = [(row["instance"], row["method"]) for row in saved(tmp_path)]
    assert len(keys) == len(set(keys)) == 120


@posix_only
@pytest.mark.parametrize(("ending", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_an_ended_study_keeps_finished_runs_and_leaves_no_worker(tmp_path, ending, status):
    command = [*COMMAND, "taillard:ta031", "--method", "neh,bnb", "--time-limit", "inf", "-o", tmp_path]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--workers", "1"], start_new_session=True, **pipes) as process:
        wait_until(lambda: saved(tmp_path))
        time.sleep(0.2)
        workers = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, getattr(signal, ending))
        assert process.communicate(timeout=60)[1] == b""
    assert workers and process.returncode == status
    assert [row["method"] for row in saved(tmp_path)] == ["neh"]
    wait_until(lambda: not alive(workers))


def test_a_killed_local_worker_loses_no_result(tmp_path):
    others, killed = set(psutil.Process().children()), []

    def kill_once(done, _):
        if done == 1:
            killed.extend(set(psutil.Process().children()) - others)
            killed[0].kill()

    study = run(ENDLESS[:3], "bnb", output=tmp_path, time_limit=0.2, workers=1, progress=kill_once)
    assert len(killed) == 1 and [row.status for row in study.rows] == ["time_limit"] * 3


@posix_only
def test_a_frozen_local_worker_loses_no_result(tmp_path, monkeypatch):
    others, stopped = set(psutil.Process().children()), []

    def freeze_once(done, _):
        if done == 1:
            stopped.extend(set(psutil.Process().children()) - others)
            stopped[0].suspend()

    monkeypatch.setattr("blockshop.study.local_pool._OVERDUE_SECONDS", 3)
    study = run(ENDLESS[:3], "bnb", output=tmp_path, time_limit=0.1, workers=1, progress=freeze_once)
    assert [row.status for row in study.rows] == ["time_limit"] * 3 and stopped and not alive(stopped)


def test_a_run_whose_workers_keep_dying_fails_and_is_not_saved(tmp_path, monkeypatch):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    monkeypatch.setattr(
        "blockshop.study.local_pool.spawn", lambda *_: subprocess.Popen([sys.executable, "-c", ""], **pipes)
    )
    (row,) = run(ENDLESS[0], "neh", output=tmp_path).rows
    assert (row.status, saved(tmp_path)) == ("failed", [])


def test_a_killed_dask_worker_loses_no_result(tmp_path, client):
    killed = []
    killer = threading.Thread(target=lambda: killed.append(kill_busy_worker(client)))
    killer.start()
    study = run(ENDLESS, "bnb", output=tmp_path, time_limit=0.3, cluster=client.scheduler.address)
    killer.join()
    assert killed and [row.status for row in study.rows] == ["time_limit"] * 4
    assert sorted(row["instance"] for row in saved(tmp_path)) == [line.name for line in ENDLESS]


def test_ctrl_c_frees_the_users_cluster(tmp_path, client):
    def busy():
        return any(client.run(lambda dask_worker: dask_worker.state.executing_count).values())

    def interrupt(done, _):
        if done:
            wait_until(busy)
            raise KeyboardInterrupt

    lines = [generate(4, 2), ENDLESS[0]]
    wait_until(lambda: len(client.nthreads()) == 2)
    study = run(lines, "bnb", output=tmp_path, time_limit=None, cluster=client, progress=interrupt)
    assert study.interrupted and len(saved(tmp_path)) == 1
    wait_until(lambda: not busy(), 20)


def test_a_study_whose_workers_have_all_died_ends_with_a_message(tmp_path, impatient):
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=0, **loopback) as own,
        extra_worker(own.scheduler_address, tmp_path) as worker,
    ):
        options = {"cluster": own.scheduler_address, "progress": lambda done, _: done and worker.kill()}
        with pytest.raises(InputError, match=r"no Dask worker has been left for 3 s\. The finished runs are"):
            run(ENDLESS, "bnb", output=tmp_path, time_limit=0.1, **options)
    assert len(saved(tmp_path)) == 1


def test_a_scheduler_that_goes_away_ends_the_study_with_a_message(tmp_path):
    with connect("local", 1) as own:

        def close(done, _):
            if done == 1:
                own.cluster.close()

        address = own.scheduler.address
        with pytest.raises(InputError, match="the scheduler is gone"):
            run(ENDLESS, "bnb", output=tmp_path, time_limit=0.2, cluster=address, progress=close)
    assert len(saved(tmp_path)) == 1
