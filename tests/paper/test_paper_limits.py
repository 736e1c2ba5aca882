"""A stop at any moment leaves a whole schedule and a valid bound."""

import signal
import threading

import pytest

import blockshop
from blockshop import _core
from blockshop.solvers.names import HEURISTICS
from blockshop.solvers.options import Options
from blockshop.solvers.paper import milp
from blockshop.solvers.paper.milp_model import write_model
from blockshop.solvers.task import Task

EXACT = [{"method": "bnb"}, {"method": "bnb", "dominance": True}, {"method": "milp"}]


@pytest.mark.parametrize("options", EXACT, ids=str)
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_limit(options, seconds):
    result = blockshop.solve(blockshop.generate(30, 10, seed=1), time_limit=seconds, **options)
    assert result.status == "time_limit" and 0 < result.lower_bound < result.makespan


@pytest.mark.parametrize("options", EXACT, ids=str)
def test_ctrl_c(options):
    def press(progress):
        if progress.seconds > 0.3 and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    pressed, instance = [], blockshop.generate(30, 10, seed=1)
    result = blockshop.solve(instance, progress=press, **options)
    assert result.status == "interrupted"
    assert result.makespan <= blockshop.solve(instance, method="neh").makespan
    for thread in threading.enumerate():
        if thread.name == "blockshop-highs":  # It ends when the child has been reaped.
            thread.join(10)
            assert not thread.is_alive()


def test_the_bound_of_a_stopped_search_is_below_the_optimum():
    stopped = 0
    for seed in range(4):
        instance = blockshop.generate(12, 4, seed=seed)
        best = blockshop.solve(instance, method="bnb", dominance=True)
        for seconds in (0.002, 0.01, 0.03):
            result = blockshop.solve(instance, method="bnb", time_limit=seconds)
            assert result.lower_bound <= best.value <= result.makespan
            stopped += result.status == "time_limit"
    assert stopped


def test_a_search_out_of_memory_keeps_its_first_order():
    instance = blockshop.generate(200, 10, seed=1)
    result = blockshop.solve(instance, method="bnb", memory_limit="300kB")
    assert result.status == "memory_limit"
    assert result.makespan == blockshop.solve(instance, method="neh").makespan


def test_a_solver_that_outgrows_the_memory_limit_is_stopped(monkeypatch):
    monkeypatch.setattr(milp, "_CHILD_BYTES", 0)
    if not milp._resident_bytes(milp.os.getpid()):
        pytest.skip("this system does not report a process's memory")
    assert (
        blockshop.solve(blockshop.generate(12, 3), method="milp", memory_limit="10MB").status
        == "memory_limit"
    )


def test_a_long_line_is_searched_within_the_budget():
    task = Task(blockshop.generate(500, 20, seed=1), Options("bnb"), _core.Budget(0.5, 30_000_000, 1))
    with pytest.raises(_core.Stopped):
        _core.paper.search(task.line, _core.paper.Bound.tn2, True, task.best, task.budget)
    assert 0 < task.budget.peak_memory <= 30_000_000


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_heuristic_cut_short_gives_a_whole_order(method):
    instance = blockshop.generate(50, 5, seed=1)
    result = blockshop.solve(instance, method=method, time_limit=0)
    assert result.status == "time_limit" and sorted(result.sequence) == sorted(instance.jobs)


@pytest.mark.parametrize("detail", [{"lines": 2}, {"links": [{"longest_wait": 0}]}])
def test_the_formulas_and_the_model_file_refuse_what_they_do_not_know(detail, tmp_path):
    line = blockshop.generate(4, 3).replace(**detail)
    for use in (
        blockshop.bounds,
        blockshop.lbb,
        blockshop.ubo,
        lambda line: write_model(line, tmp_path / "m.lp"),
    ):
        with pytest.raises(blockshop.InputError, match=r"knows no (parallel machines|links)"):
            use(line)
