"""The default method, through `solve`."""

import csv
import math
import pickle
import signal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DATA, needs_data, optimum, random_line

import blockshop
from blockshop import InputError, Instance, generate, solve
from blockshop.runtime import machine
from blockshop.solvers.auto.bounds.delays import MeanDelays
from blockshop.solvers.auto.proof import layered


def test_all_features_together_agree_with_enumeration():
    for seed in range(1000, 1250):
        instance = random_line(seed, jobs=(1, 7), features=True)
        result = solve(instance)
        assert (result.status, result.makespan, result.gap) == ("optimal", optimum(instance), 0), seed
        assert blockshop.evaluate(instance, result.sequence).makespan == result.makespan


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_any_times_agree_with_enumeration(data):
    n, m = data.draw(st.integers(1, 5)), data.draw(st.integers(1, 3))

    def times(*shape):
        size = math.prod(shape)
        return np.reshape(data.draw(st.lists(st.integers(0, 10**9), min_size=size, max_size=size)), shape)

    instance = Instance(times(n, m), times(m, n, n))
    assert solve(instance).makespan == optimum(instance)


def test_rounds_and_growing_tables_agree_with_the_papers_search(monkeypatch):
    monkeypatch.setattr(layered, "_FIRST_TABLE", 0)
    for seed in range(40):
        instance = random_line(seed, jobs=(9, 11), machines=(2, 5), features=True)
        result = solve(instance, memory_limit="4MB")
        assert (result.status, result.makespan) == (
            "optimal",
            solve(instance, method="bnb", dominance=True).makespan,
        ), seed


@pytest.mark.parametrize(("name", "makespan"), [("ta001", 1374), ("ta011", 1698), ("ta022", 2234)])
def test_published_optima(name, makespan):
    result = solve(blockshop.read(f"taillard:{name}"), time_limit=None)
    assert (result.status, result.makespan) == ("optimal", makespan)


@needs_data
@pytest.mark.parametrize(("name", "makespan"), [("SDST10_ta001", 1464), ("SDST125_ta011", 3001)])
def test_optima_with_setups(name, makespan):
    assert solve(blockshop.read(DATA / "ruiz" / f"{name}.txt"), time_limit=None).makespan == makespan


@needs_data
def test_published_orders_evaluate_to_their_makespans():
    rows = list(csv.DictReader((DATA / "taillard_blocking_sequences_shao2019.csv").read_text().splitlines()))
    assert len(rows) == 47
    for row in rows:
        schedule = blockshop.evaluate(
            blockshop.read(f"taillard:{row['instance']}"), row["sequence_1based"].split()
        )
        assert schedule.makespan == int(row["published_makespan"])


@pytest.mark.parametrize(
    "instance",
    [
        generate(18, 6, seed=3),
        generate(17, 3, processing=(1, 4), setups=None),
        generate(70, 2, setups=None).replace(buffers="inf"),
    ],
    ids=["setups", "ties", "met by the bound"],
)
def test_a_proof_gives_one_order_on_any_threads(instance):
    results = [solve(instance, threads=threads, seed=5, time_limit=None) for threads in (1, 2, 5)]
    assert {(result.status, result.sequence) for result in results} == {("optimal", results[0].sequence)}


def test_a_work_limit_gives_one_result_on_any_threads():
    instance = generate(60, 6, seed=1)
    results = [solve(instance, work_limit=0.25, threads=threads, time_limit=None) for threads in (1, 3)]
    assert len({(result.status, result.sequence, result.lower_bound) for result in results}) == 1
    assert results[0].status == "feasible"
    assert results[0].makespan < solve(instance, method="pf-neh").makespan
    others = (solve(instance, work_limit=0.25, seed=seed, time_limit=None) for seed in range(1, 8))
    assert any(other.sequence != results[0].sequence for other in others)


def test_it_stops_at_a_gap():
    result = solve(generate(60, 5, seed=2), gap=0.15, time_limit=None)
    assert result.status == "feasible" and 0 < result.gap <= 0.15


def test_it_is_no_worse_than_its_starting_order():
    instance = generate(40, 5, seed=4)
    good = solve(instance, work_limit=0.1)
    result = solve(instance, initial_order=good.sequence, time_limit=0)
    assert (result.status, result.makespan) == ("time_limit", good.makespan)


def test_little_memory_still_proves():
    instance = generate(18, 8, seed=1)
    result = solve(instance, memory_limit="2MB", time_limit=None)
    assert (result.status, result.makespan) == ("optimal", solve(instance).makespan)


@pytest.mark.parametrize("memory", ["1kB", "300kB"])
def test_too_little_memory_has_its_own_status(memory):
    result = solve(blockshop.read("taillard:ta011"), memory_limit=memory, time_limit=0.3)
    assert result.status == "memory_limit" and 0 < result.lower_bound <= 1698 <= result.makespan


def test_a_bound_that_runs_out_of_memory_only_drops_out(monkeypatch):
    tried = []

    def refuse(engine):
        tried.append(engine)
        raise MemoryError

    monkeypatch.setattr(MeanDelays, "advance", refuse)
    assert solve(generate(80, 5), work_limit=0.2).status == "feasible" and len(tried) == 1


def test_the_time_limit_has_its_own_status_and_progress_never_goes_back():
    seen = []
    result = solve(blockshop.read("taillard:ta111"), time_limit=0.5, progress=seen.append)
    assert result.status == "time_limit" and 0 < result.lower_bound < result.makespan
    assert [step.makespan for step in seen] == sorted((step.makespan for step in seen), reverse=True)
    assert [step.lower_bound for step in seen] == sorted(step.lower_bound for step in seen)
    assert (seen[-1].makespan, seen[-1].gap) == (result.makespan, result.gap)


@pytest.mark.parametrize("jobs", [30, 200])
def test_ctrl_c_returns_the_best_so_far(jobs):
    result = solve(generate(jobs, 15), time_limit=None, progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert result.status == "interrupted" and result.lower_bound < result.makespan
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_failing_callback_ends_the_solve():
    with pytest.raises(ZeroDivisionError):
        solve(generate(100, 10), time_limit=None, progress=lambda _: 1 / 0)


def test_identical_jobs_do_not_multiply_the_search():
    products = generate(4, 5, seed=1)
    family = [job % 4 for job in range(40)]
    result = solve(Instance(products.processing[family], products.setups, families=family), work_limit=5)
    assert result.status == "optimal"


def test_buffers_too_large_to_model_still_give_a_true_schedule():
    instance = generate(60, 20, setups=None).replace(buffers=30)
    result = solve(instance, work_limit=0.2)
    assert result.lower_bound <= result.makespan < blockshop.evaluate(instance, instance.jobs).makespan
    # The first machine runs far ahead of the last, so here the buffers do fill.
    instance = Instance([[1, 1, 50]] * 400 + [[50, 1, 1]] * 400, buffers=170)
    result = solve(instance, work_limit=0.2)
    assert result.lower_bound <= result.makespan <= blockshop.evaluate(instance, instance.jobs).makespan


def test_a_result_pickles_and_prints():
    result = solve(Instance([[1, 5], [1, 1], [5, 1]], jobs=list("ABC")))
    assert pickle.loads(pickle.dumps(result)) == result
    assert repr(result).startswith("Result(optimal, makespan=8, lower_bound=8, gap=0.00%")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "nehh"}, "did you mean 'neh'"),
        ({"time_limit": -1}, "negative"),
        ({"time_limit": math.nan}, "not a number"),
        ({"memory_limit": "lots"}, "not a size"),
        ({"threads": 0}, "from 1"),
        ({"seed": -1}, "from 0"),
        ({"gap": 5}, "0.05 stops at 5 %"),
        ({"method": "neh", "checkpoint": "x"}, "the method auto does"),
        ({"initial_order": ["1"]}, "missing"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(Instance([[1], [2]]), **options)


def test_a_containers_limits_count(tmp_path, monkeypatch):
    (tmp_path / "own").write_text("0::/outer/inner\n")
    (tmp_path / "outer" / "inner").mkdir(parents=True)
    (tmp_path / "outer" / "inner" / "memory.max").write_text("max\n")
    (tmp_path / "outer" / "memory.max").write_text("123456789\n")
    (tmp_path / "outer" / "cpu.max").write_text("150000 100000\n")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    assert (machine.usable_memory.__wrapped__(), machine._quota_cores.__wrapped__()) == (123456789, (2,))


def test_unlimited_buffers_are_proved_though_most_prefixes_tie():
    result = solve(blockshop.read("taillard:ta004", buffers="inf"), work_limit=30, time_limit=None)
    assert (result.status, result.makespan) == ("optimal", 1293)
