import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time

import pytest
from support import ROOT

from blockshop import InputError, generate, solve
from blockshop.solvers.auto import checkpoint

#: A proof that has to go in parts, and takes a few seconds, at this memory.
HARD = {"jobs": 20, "machines": 10, "seed": 3}
OPTIMUM, MEMORY = 2779, "12MB"
SAMPLE = ROOT / "tests" / "data" / "checkpoint-v1.json"


def saved(path):
    return json.loads(path.read_text())


def test_a_finished_proof_is_not_searched_again(tmp_path):
    instance, path = generate(15, 5), tmp_path / "state"
    first, second = solve(instance, checkpoint=path), solve(instance, checkpoint=path)
    assert (second.status, second.sequence, second.nodes) == ("optimal", first.sequence, 0)
    assert first.nodes > 0 and os.listdir(tmp_path) == ["state"]


def test_a_large_solve_resumes_from_its_order_and_bound(tmp_path):
    instance = generate(80, 5).replace(pinned=["7"])
    first = solve(instance, checkpoint=tmp_path / "state", work_limit=0.1)
    second = solve(instance, checkpoint=tmp_path / "state", time_limit=0)
    assert (second.sequence, second.lower_bound) == (first.sequence, first.lower_bound)


@pytest.mark.parametrize("memory", [MEMORY, "1GB"])
def test_version_1_resumes_in_the_middle_of_a_round(tmp_path, memory):
    path = shutil.copy(SAMPLE, tmp_path / "state")
    assert saved(path)["version"] == 1 and len(saved(path)["proof"]["unfinished"]["pieces"]) > 1
    result = solve(generate(**HARD), checkpoint=path, memory_limit=memory, time_limit=None)
    assert (result.status, result.makespan) == ("optimal", OPTIMUM)


def test_the_open_pieces_hold_all_that_was_not_searched():
    """A search that is stopped again and again must still come upon the optimum, whichever part holds it."""
    from support import task_for

    from blockshop import _core

    instance = generate(15, 8, seed=2)
    best = solve(instance).makespan
    task = task_for(instance)
    classes, pieces, stops, seconds = _core.Classes.find(task.line), [[]], 0, 0.002
    while pieces:
        budget = _core.Budget(seconds, 1 << 26, 1)
        prover, seconds = None, seconds * 1.1
        try:
            prover = _core.Prover.make(task.line, classes, 0, task.mean_times().tolist(), task.best, budget)
            prover.search(pieces[0], best + 1, 100_000)
            pieces = pieces[1:]
        except _core.Stopped:
            stops += 1
            pieces = pieces if prover is None else prover.open_pieces() + pieces[1:]
    assert stops > 0 and task.best.value == best


def test_twenty_kills_change_no_optimum(tmp_path):
    path = tmp_path / "state"
    # Each child forks from one warm interpreter, and is killed at a random moment of its solve.
    script = f"""
import os, sys, blockshop
from blockshop.solvers.auto import checkpoint
checkpoint._SAVE_SECONDS = 0.002
instance, solve = blockshop.generate(**{HARD}), blockshop.solve
for _ in sys.stdin:
    if (child := os.fork()) == 0:
        solve(instance, checkpoint={str(path)!r}, memory_limit={MEMORY!r}, time_limit=None)
        os._exit(0)
    print(child, flush=True)
    sys.stdin.readline()
    print(os.waitpid(child, 0)[1], flush=True)
"""
    rng, bounds, killed = random.Random(0), [], 0
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as parent:

        def ask():
            print(file=parent.stdin, flush=True)
            return int(parent.stdout.readline())

        for _ in range(20):
            child = ask()
            time.sleep(rng.uniform(0, 0.25))
            os.kill(child, signal.SIGKILL)
            status = ask()
            assert status in (0, signal.SIGKILL)
            killed += status != 0
            bounds += [saved(path)["bound"]] if path.exists() else []
    assert killed >= 5 and bounds == sorted(bounds) and bounds[-1] <= OPTIMUM
    result = solve(generate(**HARD), checkpoint=path, time_limit=None)
    assert (result.status, result.makespan) == ("optimal", OPTIMUM)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: '{"processing": [[1]]}', "no blockshop checkpoint"),
        (lambda text: text.replace('"bound": 2', '"bound": 3'), "checksum"),
        (
            lambda text: text.replace('"version": 1', f'"version": {checkpoint._VERSION + 1}'),
            "newer blockshop",
        ),
    ],
)
def test_a_spoilt_file_is_refused_and_kept(tmp_path, spoil, message):
    path, text = tmp_path / "state", spoil(SAMPLE.read_text())
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        solve(generate(**HARD), checkpoint=path)
    assert path.read_text() == text


def test_another_instance_is_refused(tmp_path):
    path = shutil.copy(SAMPLE, tmp_path / "state")
    with pytest.raises(InputError, match="another instance"):
        solve(generate(**HARD).replace(buffers=1), checkpoint=path)
    with pytest.raises(InputError, match="does not exist"):
        solve(generate(**HARD), checkpoint=tmp_path / "nowhere" / "state")
