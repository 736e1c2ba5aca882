"""Proofs and bounds for plants with links and routes, as a solve gives them."""

import itertools
import threading
import time
from contextlib import suppress

import numpy as np
import pytest
from kernel_plants import budget
from plans import OBJECTIVES
from plants import plant_case, random_plant

from blockshop import InputError, Instance, _core, evaluate, generate, read, solve
from blockshop._core.plant import Incumbent
from blockshop._core.subsets import JobSets, LinesProof, Proof, capacity_bound
from blockshop.model.inside import ticks_of
from blockshop.model.objective import Objective
from blockshop.solvers.auto.subsets.relaxations import relaxation_of, without_links
from blockshop.solvers.auto.subsets.setups import OneOfEach
from blockshop.solvers.options import Options
from blockshop.solvers.task import PlantTask

MIX = [
    {"after": ["M1"], "longest_wait": 40},
    {"after": ["M2"], "held_until": "end"},
    {"after": ["M3"], "transport": 25, "families": ["1", "2", "3"]},
]


def random_plants(count, **kind):
    """Those that are refused are passed over."""
    for seed in range(count):
        with suppress(InputError):
            yield Instance(**random_plant(seed, jobs=(2, 5), **kind))


def task_of(instance, name="makespan", **limits):
    return PlantTask(instance, Options(objective=Objective(name)), budget(**limits))


def proved_value(task, with_tails):
    best = Incumbent(task.plant)
    proof = Proof(JobSets.find(task.plant), best, task.budget)
    proof.search(50)
    if with_tails:
        proof.build_tails()
    proof.search(10**9)
    assert best.proved
    return best.value


@pytest.mark.parametrize("name", OBJECTIVES)
def test_small_plants_are_proved_at_the_least_value_of_a_separate_simulation(name):
    for seed in range(12):
        instance, factory, plans = plant_case(seed)
        allowed = [worth[name] for worth in map(factory.worth, plans) if not worth["forbidden"]]
        if allowed:
            result = solve(instance, objective=name, threads=1)
            assert result.status == "optimal" and result.value == pytest.approx(min(allowed))


def test_no_job_finishes_later_without_the_links():
    compared = 0
    for instance in random_plants(60, routes=False):
        if ticks_of(instance).links is not None:
            order = [*instance.pinned, *(job for job in instance.jobs if job not in instance.pinned)]
            real, relaxed = evaluate(instance, order), evaluate(without_links(instance), order)
            last = instance.machines[-1]
            assert all(relaxed[job, last].departure <= real[job, last].departure for job in order)
            compared += 1
    assert compared > 20


@pytest.mark.parametrize("seed", range(3))
def test_tails_over_many_blocks_leave_the_optimum_as_it_is(seed):
    line = generate(11, 5, setups=(0, 60), seed=seed).replace(links=MIX, buffers=[0, 0, 0, seed])
    task = task_of(line, threads=2)
    assert proved_value(task, with_tails=True) == proved_value(task, with_tails=False)


@pytest.mark.parametrize(("name", "lines"), [("makespan", 2), ("makespan", 4), ("flow-time", 3)])
def test_splits_and_prefixes_agree_beyond_enumeration(name, lines):
    task = task_of(generate(8, 3, setups=(0, 30), families=3, seed=lines).replace(lines=lines), name)
    LinesProof(JobSets.find(task.plant), task.best, task.budget).search(1e9)
    assert task.best.proved and task.best.value == proved_value(task, with_tails=False)


def test_taillard_s_first_instance_on_three_lines():
    result = solve(read("taillard:ta001").replace(lines=3))
    assert (result.status, result.makespan) == ("optimal", 583)


def test_identical_jobs_and_machines_do_not_multiply_the_search():
    def steps(processing):
        instance = Instance(processing, stages=[["M1", "M2", "M3"]])
        task = task_of(instance, "flow-time")
        Proof(JobSets.find(task.plant), task.best, task.budget).search(10**9)
        return task.best.nodes

    alike = np.repeat([[130] * 3, [50] * 3], 4, axis=0)
    assert 2 * steps(alike) < min(steps(alike + np.arange(3)), steps(alike + np.arange(8)[:, None]))


def test_threads_change_neither_the_plan_nor_the_work():
    def outcome(threads):
        task = task_of(
            generate(13, 5, setups=(1, 99), seed=2).replace(links=MIX), "flow-time", threads=threads
        )
        work = Proof(JobSets.find(task.plant), task.best, task.budget).search(700)
        return task.best.plan, task.best.bound, task.best.nodes, pytest.approx(work)

    assert outcome(1) == outcome(3)


def hard_task(**limits):
    return task_of(generate(20, 5, setups=(1, 99), seed=1).replace(links=MIX), "flow-time", **limits)


def test_a_search_keeps_the_memory_limit():
    task = hard_task(memory=2**21)
    with pytest.raises(MemoryError):
        Proof(JobSets.find(task.plant), task.best, task.budget).search(10**9)
    assert task.budget.free_memory == 2**21


def test_a_search_stops_when_it_is_cancelled():
    task = hard_task(memory=2**32)
    threading.Timer(0.02, task.budget.cancel).start()
    began = time.process_time()
    with pytest.raises(_core.Stopped):
        Proof(JobSets.find(task.plant), task.best, task.budget).search(10**9)
    assert time.process_time() - began < 1 and task.best.bound < task.best.value


def test_the_capacity_of_unlike_lines_is_near_a_plan_that_fills_them():
    """Three machines, of which one is twice as fast, take 400 jobs in a quarter of a slow one's time."""
    times = np.random.default_rng(1).integers(1, 50, (400, 1))
    plant = Instance(times * [2, 2, 1], stages=[["M1", "M2", "M3"]])
    task = task_of(plant)
    assert 0.99 * times.sum() / 2 < capacity_bound(task.plant, task.budget) <= task.best.value


def test_a_large_line_with_links_keeps_the_bounds_of_a_line():
    line = generate(40, 5, setups=(1, 99), seed=1).replace(links=[{"longest_wait": 150}])
    task, result = task_of(line), solve(line, work_limit=0.1, threads=1)
    assert 1.2 * capacity_bound(task.plant, task.budget) < result.lower_bound < result.makespan


def exact_task(instance, name):
    task = task_of(instance, name)
    Proof(JobSets.find(task.plant), task.best, task.budget).search(10**9)
    return task


def several_lines(line, seed):
    """Two or three copies of a line, some of them slower."""
    rng = np.random.default_rng(seed)
    plant = line.replace(lines=2 + seed % 2)
    return plant.replace(processing=plant.processing + rng.integers(0, 1 + seed % 3, plant.processing.shape))


def test_separate_lines_end_to_end_bound_their_makespan():
    tight = 0
    for seed, one in enumerate(random_plants(40, routes=False)):
        task = exact_task(several_lines(one, seed), "makespan")
        line, bound = relaxation_of(task)
        least = min(line.line.score(order)[3] for order in itertools.permutations(range(line.line.n)))
        assert bound(least) <= task.best.value
        tight += 2 * bound(least) > task.best.value
    assert tight


def test_lines_end_to_end_keep_the_unit_of_time():
    """One line takes 100 for all four jobs, in ticks of 20. The release gives the plant ticks of 1."""
    plant = Instance([[20, 20]] * 4, lines=2, release=[1, 0, 0, 0])
    line, bound = relaxation_of(task_of(plant))
    assert bound(line.best.value) == 50


def test_one_job_of_each_kind_bounds_the_setup_time():
    met = 0
    for instance in random_plants(100, calendars=False):
        task = exact_task(instance, "setup-time")
        if small := OneOfEach.of(task):
            Proof(JobSets.find(small.plant, timeless=True), small.best, task.budget).search(10**9)
            assert small.best.bound <= task.best.value
            met += 0 < small.best.bound == task.best.value
    assert met


def test_the_setup_time_of_many_orders_for_few_products_is_proved():
    """Each changeover takes 30 to 59, so no way round is shorter."""
    rng = np.random.default_rng(1)
    setups = rng.integers(30, 60, (3, 6, 6)) * (1 - np.eye(6, dtype=int))
    families = [f"P{job % 6}" for job in range(120)]
    plant = Instance(rng.integers(1, 99, (120, 3)), setups, families=families, lines=2)
    assert solve(plant, objective="setup-time", work_limit=0.5).status == "optimal"


def test_tails_keep_no_wait_after_a_machine_that_pauses():
    """Job 2 pauses on M2 from 2 to 12. It starts there long before its work would need, and so frees M1."""
    line = Instance(
        [[23, 1, 30], [1, 2, 12]],
        links=[{"after": ["M2"], "longest_wait": 0}],
        available=[0, 0, 13],
        start="2027-01-04 00:00",
        unit="hours",
        closed=[{"from": "2027-01-04 02:00", "to": "2027-01-04 12:00", "machines": ["M2"]}],
    )
    task = task_of(line)
    proof = Proof(JobSets.find(task.plant), task.best, task.budget)
    proof.build_tails()
    assert proof.bound_after([], []) == evaluate(line, ["2", "1"]).makespan == 55
