"""Solves on a real Dask scheduler with worker processes on loopback."""

import json
import threading

import pytest
from cluster_support import client, kill_busy_worker  # noqa: F401
from distributed import Client

from blockshop import _core, generate, solve
from blockshop.runtime import cluster
from blockshop.solvers.auto import remote
from blockshop.solvers.auto.proof import layered
from blockshop.solvers.auto.proof.tables import Table, Tables
from blockshop.solvers.auto.search.episodes import HeuristicSearch
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

# ruff: noqa: F811


@pytest.fixture
def sent(monkeypatch):
    """Sends even small rounds to the cluster, and lists the functions that went there."""
    names, gather = [], remote.Remote._gather

    def listing(self, function, jobs):
        names.append(function.__name__)
        return gather(self, function, jobs)

    monkeypatch.setattr(layered, "_REMOTE_FROM", 0.02)
    monkeypatch.setattr(remote, "_PREFIXES_AT_THE_CUT", 2000)
    monkeypatch.setattr(remote.Remote, "_gather", listing)
    return names


def test_workers_find_and_prove_the_optimum(client, sent, monkeypatch):
    instance = generate(19, 8, seed=5)
    expected = solve(instance).makespan
    # With no heuristic and no dive to speak of, the better orders must come from the workers' pieces.
    monkeypatch.setattr(HeuristicSearch, "next_step", lambda self: None)
    monkeypatch.setattr(layered, "_DIVE_WIDTH", 0)
    result = solve(instance, cluster=client, time_limit=None)
    assert (result.status, result.makespan) == ("optimal", expected) and "search" in sent


def test_the_threads_of_a_worker_share_one_table(sent, monkeypatch):
    instance, built, build = generate(17, 8, seed=5), [], Table.build
    expected = solve(instance).makespan

    def listing(table, task, classes):
        built.append((task.budget.threads, table.tracked))
        return build(table, task, classes)

    monkeypatch.setattr(Table, "build", listing)
    monkeypatch.setattr(layered, "_REMOTE_FROM", 0)
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, threads_per_worker=3, processes=False, set_as_default=False, **loopback) as own:
        result = solve(instance, cluster=own, threads=1, time_limit=None)
    on_the_worker = [tracked for threads, tracked in built if threads == 3]
    assert (result.status, result.makespan) == ("optimal", expected)
    assert on_the_worker and len(on_the_worker) == len(set(on_the_worker))


def test_tardiness_and_its_tie_break_are_proved_under_a_calendar_on_one_local_cluster(sent, monkeypatch):
    shifts = [{"days": ["Mon", "Tue", "Wed", "Thu", "Fri"], "from": "06:00", "to": "14:00"}]
    line = generate(13, 5, seed=2).replace(start="2026-03-02T06:00", unit="minutes", shifts=shifts)
    line = line.replace(due=[300, 1500, 1800, None, None] * 2 + [None] * 3, objective="tardiness,makespan")
    expected, stages, started, spawn = solve(line, time_limit=None), set(), [], cluster.spawn
    assert expected.value > 0 and expected.makespan > solve(line, objective="makespan").makespan

    def search(self, *arguments, original=remote.Remote.search):
        stages.add(self._task.options.settled)
        return original(self, *arguments)

    monkeypatch.setattr(HeuristicSearch, "next_step", lambda self: None)
    monkeypatch.setattr(layered, "_DIVE_WIDTH", 0)
    monkeypatch.setattr(layered, "_REMOTE_FROM", 0)
    monkeypatch.setattr(remote, "_PREFIXES_AT_THE_CUT", 50)
    monkeypatch.setattr(remote.Remote, "search", search)
    monkeypatch.setattr(cluster, "spawn", lambda *words: started.append(words) or spawn(*words))
    result = solve(line, cluster="local", threads=2, time_limit=None)
    assert (result.status, result.value, result.makespan) == ("optimal", expected.value, expected.makespan)
    assert stages == {None, expected.value} and "search" in sent and len(started) == 2


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_small_round_takes_about_as_much_work_in_pieces_as_whole(seed):
    instance, memory = generate(18, 10, seed=seed), 200_000_000
    optimum = solve(instance, time_limit=None).makespan
    task = Task(instance, Options(), _core.Budget(1e9, 2 * memory, 1))
    prover = Tables(task).make(_core.Classes.find(task.line), 12, task.mean_times().tolist())
    whole = prover.search([], optimum, memory)
    pieces = prover.split(optimum, memory, *remote.cut_for(1, whole))
    assert len(pieces) > 1
    assert sum(prover.search(piece, optimum, memory) for piece in pieces) < 2 * whole


def test_a_killed_worker_changes_no_optimum(client, sent):
    killed = []

    def kill_during_a_piece(_):
        if "search" in sent and not killed:
            killed.append(kill_busy_worker(client))

    instance = generate(20, 10, seed=3)
    result = solve(
        instance, cluster=client, memory_limit="120MB", time_limit=None, progress=kill_during_a_piece
    )
    assert killed and (result.status, result.makespan) == ("optimal", 2779)


def test_a_piece_that_never_finished_is_not_proved(client, sent, monkeypatch, tmp_path):
    gather, stuck = remote.Remote._gather, threading.Event()

    def withhold_one(self, function, jobs):
        for at, result in gather(self, function, jobs):
            if at > 0 or function.__name__ != "search":
                yield at, result
        if function.__name__ == "search":
            stuck.set()
            self._task.budget.cancel()
            self._task.budget.check()

    instance, path = generate(20, 10, seed=3), tmp_path / "state"
    with monkeypatch.context() as patch:
        patch.setattr(remote.Remote, "_gather", withhold_one)
        result = solve(instance, cluster=client, checkpoint=path, time_limit=None)
    unfinished = json.loads(path.read_text())["proof"]["unfinished"]
    assert stuck.is_set() and result.status == "interrupted"
    assert len(unfinished["pieces"]) == 1 and result.lower_bound < unfinished["target"]
    assert solve(instance, checkpoint=path, time_limit=None).lower_bound == 2779


def test_a_large_search_runs_on_the_workers(client, sent):
    instance = generate(80, 8, seed=1)
    result = solve(instance, cluster=client.scheduler.address, work_limit=3, time_limit=None)
    assert "call" in sent and result.lower_bound < result.makespan < solve(instance, method="pf-neh").makespan
