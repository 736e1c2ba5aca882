"""Each bound, pruning rule and move of the compiled kernels, against enumeration and exact evaluation."""

import itertools
import os
import random
import subprocess
import sys
from functools import cache

import pytest
from support import enumerate_best, random_line, task_for

import blockshop
from blockshop import _core
from blockshop.solvers.auto import pool

ROOMY = 1 << 24


@cache
def case(seed):
    machines = (17, 36) if seed % 25 == 0 else (1, 5)  # Rows of two and of more vectors.
    instance = random_line(
        seed, jobs=(1, 5 if seed % 25 == 0 else 7), machines=machines, features=seed % 3 > 0
    )
    return instance, *enumerate_best(instance)


def prover_for(task, rng, tracked=None):
    classes = _core.Classes.find(task.line)
    classes = classes.renumbered(classes.members, sorted(rng.choices(range(5), k=rng.randrange(3))))
    prices = [rng.uniform(0, task.best.value / task.line.n) for _ in task.jobs]
    tracked = rng.randint(0, classes.count) if tracked is None else min(tracked, classes.count)
    return _core.Prover.make(task.line, classes, tracked, prices, task.best, task.budget, rng.random() < 0.5)


def test_no_bound_passes_the_optimum():
    tight = 0
    for seed in range(300):
        instance, optimum, _ = case(seed)
        task = task_for(instance, threads=1)
        bounds = [_core.load_bound(task.line, task.budget), prover_for(task, random.Random(seed)).root_bound]
        for depth in (1, 2, 3):
            tails = _core.PricedTails(task.line, depth, [0.0] * task.line.n, task.best.value, task.budget)
            bounds += [tails.run_pass() for _ in range(15)]
        assert max(bounds) <= optimum, seed
        tight += max(bounds) == optimum
    assert tight > 150


def mean_delays(task, depth, passes=40):
    delays = _core.MeanDelays(task.line, depth, task.best.value, task.budget)
    return [delays.run_pass(0.1 * 0.88**at) for at in range(passes)]


@pytest.mark.parametrize("depth", [1, 2])
def test_mean_delays_never_pass_the_optimum(depth):
    tight = 0
    for seed in range(300):
        instance, optimum, _ = case(seed)
        if (task := task_for(instance)).line.n > 1:
            bound = max(mean_delays(task, depth))
            assert bound <= optimum, seed
            tight += bound == optimum
    assert tight > 30


@pytest.mark.parametrize("buffers", [0, 1, "inf"])
@pytest.mark.parametrize("setups", [None, (1, 99)])
def test_mean_delays_stay_below_proved_optima(buffers, setups):
    for seed in range(6):
        instance = blockshop.generate(13, 2 + seed, seed=seed, setups=setups).replace(buffers=buffers)
        result, task = blockshop.solve(instance), task_for(instance)
        assert result.status == "optimal"
        for depth in (1, 2):
            assert 0.7 * result.makespan < max(mean_delays(task, depth)) <= result.makespan


def test_mean_delays_let_the_last_jobs_wait_for_each_other_far_down_the_line():
    """Each job holds the last machine for 100, which a path that stays near its own stage does not see."""
    task = task_for(blockshop.Instance([[1] * 9 + [100]] * 2))
    assert task.best.value == 209 and max(mean_delays(task, 2)) > 150


def test_mean_delays_do_not_depend_on_the_threads():
    instance = blockshop.generate(150, 4, seed=1)
    assert mean_delays(task_for(instance, 1), 2, 5) == mean_delays(task_for(instance, 3), 2, 5)


@pytest.mark.parametrize("work", [0.3, 0.6, 1, 5])
def test_a_beam_stays_within_its_work_with_its_pilots(work):
    line = task_for(blockshop.generate(500, 20)).line
    width = int(pool.width_for(line, 500, work))
    assert work / 2 < pool.work_of(line, ("beam", (None, 0, 500, False, width))) <= work


def test_a_little_work_gives_a_long_line_a_useful_bound():
    assert blockshop.solve(blockshop.generate(300, 10, seed=1), work_limit=0.3).gap < 0.2


def test_no_table_or_dominance_loses_the_known_optimum():
    for seed in range(300):
        instance, optimum, order = case(seed)
        task = task_for(instance)
        task.best.expect(task.line_order(order))
        prover_for(task, random.Random(seed)).search([], optimum + 1, ROOMY)
        assert task.best.value == optimum, seed


@pytest.mark.parametrize("threads", [1, 3])
def test_a_table_has_the_same_summaries_whether_or_not_it_keeps_its_rows(threads):
    """They are large enough for several blocks and slabs, and for rows that are written over many times."""
    for seed in range(24):
        rng = random.Random(seed)
        products = blockshop.generate(17, rng.randint(2, 9), seed=seed)
        family = [*range(17), *rng.choices(range(3), k=seed % 4)]
        release = [rng.randrange(400) * (seed % 3 == 0) * (job > 2) for job in family]
        instance = blockshop.Instance(
            products.processing[family], products.setups, families=family, release=release, buffers=seed % 2
        )
        task = task_for(instance, threads)
        classes = _core.Classes.find(task.line)
        classes = classes.renumbered(classes.members, [rng.randrange(12)])
        table = (task.line, classes, rng.randint(3, 10), [rng.uniform(50, 150) for _ in family])
        with_rows, without = (
            _core.Prover.make(*table, task.best, task.budget, rows) for rows in (True, False)
        )
        assert with_rows.root_bound == without.root_bound, seed


def test_a_table_without_rows_needs_a_fraction_of_the_memory():
    task = task_for(blockshop.generate(20, 5))
    table = (task.line, _core.Classes.find(task.line), 10)
    forecast = _core.Prover.table_bytes(*table, task.best.value, False)
    assert forecast < _core.Prover.table_bytes(*table, task.best.value, True) / 5
    prover = _core.Prover.make(*table, [0.0] * 20, task.best, task.budget, False)
    assert prover.root_bound > 0
    assert forecast * 0.9 < task.budget.peak_memory < forecast * 1.02
    assert task.budget.memory - task.budget.free_memory < forecast / 2


def test_the_test_mode_fails_when_pruning_is_wrong():
    task = task_for(blockshop.Instance([[5, 1], [1, 5], [3, 3]]))
    task.best.expect([1, 2, 0])
    with pytest.raises(RuntimeError, match="would lose the known optimum"):
        task.best.raise_bound(task.line.departures([1, 2, 0])[-1] + 1)
    # Classes from another line claim that all jobs are alike, so the search drops every order but one.
    twins = _core.Classes.find(task_for(blockshop.Instance([[1, 1]] * 3)).line)
    prover = _core.Prover.make(task.line, twins, 1, [0.0] * 3, task.best, task.budget)
    with pytest.raises(RuntimeError, match="pruning would lose the known optimum"):
        prover.search([], task.best.value, ROOMY)


def test_twins_are_found_in_a_table_by_job_and_only_if_the_setups_agree():
    setups = [[0, 2, 7], [2, 0, 7], [4, 4, 0]]
    members = _core.Classes.find(task_for(blockshop.Instance([[1]] * 3, setups)).line).members
    assert sorted(members) == [[0, 1], [2]]
    setups[0][1] = 3
    assert _core.Classes.find(task_for(blockshop.Instance([[1]] * 3, setups)).line).count == 3


@pytest.mark.parametrize("seed", range(40))
def test_parts_and_pieces_cover_all_orders(seed):
    """Past enumeration, the paper's search is the witness: it shares no bound or rule with this one."""
    instance = random_line(seed, jobs=(9, 10), machines=(2, 4), features=True)
    witness = blockshop.solve(instance, method="bnb", dominance=True, time_limit=None)
    rng = random.Random(seed)
    for pieces in (1, 5):
        task = task_for(instance)
        task.best.expect(task.line_order(witness.schedule._order))
        prover, memory = prover_for(task, rng), 2500 * (task.line.m + 8)
        for piece in prover.split(task.best.value, memory, 30, pieces) if pieces > 1 else [[]]:
            prover.search(piece, task.best.value, memory)
        assert task.finish().makespan == witness.makespan


def test_a_wide_dive_improves_every_order_that_is_not_optimal():
    improved = 0
    for seed in range(100):
        instance, optimum, _ = case(seed)
        task = task_for(instance)
        prover = prover_for(task, random.Random(seed), tracked=7)
        before = task.best.value
        prover.dive(5000, ROOMY)
        assert (task.best.value < before) == (optimum < before), seed
        improved += task.best.value < before
    assert improved > 50


def test_a_walk_knows_its_exact_makespan():
    moved = 0
    for seed in range(120):
        task = task_for(
            random_line(seed, jobs=(2, 150 if seed % 10 == 0 else 40), machines=(1, 12), features=seed % 2)
        )
        line, start = task.line, task.best.order
        annealer = _core.Annealer.make(line, task.best.value, task.budget)
        walk = annealer.walk(start, 0.05 * task.best.value / line.n, 1e-3, 0, seed)
        assert sorted(walk.last) == sorted(walk.best) == start
        assert [line.departures(order)[-1] for order in (walk.last, walk.best)] == [
            walk.last_score[-1],
            walk.best_score[-1],
        ]
        moved += walk.best_score[-1] < task.best.value
    assert moved > 80


def test_the_scans_miss_no_shift_that_shortens_the_order():
    """At temperature 0 a walk must leave every order that moving one job would shorten."""
    checked = 0
    for seed in range(300):
        instance, *_ = case(seed)
        task = task_for(instance)
        line, order = task.line, task.best.order
        if instance.setups is None and instance.first_setups is not None:
            continue  # There the scans see first setups only roughly.
        rests = [(order[:at] + order[at + 1 :], job) for at, job in enumerate(order)]
        shifted = [[*rest[:to], job, *rest[to:]] for rest, job in rests for to in range(line.n)]
        if min(line.departures(other)[-1] for other in shifted) < task.best.value:
            walk = _core.Annealer.make(line, task.best.value, task.budget).walk(order, 0, 1e-3, 0, seed)
            assert walk.best_score[-1] < task.best.value, seed
            checked += 1
    assert checked > 100


def test_a_beam_changes_only_its_window():
    for seed in range(120):
        rng = random.Random(seed)
        task = task_for(random_line(seed, jobs=(1, 90), features=True))
        order = rng.sample(range(task.line.n), task.line.n)
        low = rng.randrange(len(order))
        high = rng.randint(low + 1, len(order))
        beam = _core.Beam(task.line, order, low, high, seed % 2 == 0, task.budget)
        beam.study(order)
        made = beam.search(rng.choice((1, 7, 200)))
        assert (made[:low], sorted(made[low:high]), made[high:]) == (
            order[:low],
            sorted(order[low:high]),
            order[high:],
        )


def test_the_width_changes_at_the_edge_of_16_bits():
    for total in (52_420, 52_428, 52_429, 63_549, 63_550, 65_534, 65_535, 65_536, 2**28 - 1, 2**28):
        times = [[total // 3, 1, 2], [3, total // 3, 1], [2, 5, total - 2 * (total // 3) - 11], [1, 1, 1]]
        instance = blockshop.Instance(times)
        task = task_for(instance)
        prover_for(task, random.Random(total)).search([], task.best.value, ROOMY)
        assert task.best.value == enumerate_best(instance)[0] == blockshop.solve(instance).makespan


#: A small proof, and a beam. A walk draws its moves by the lane, so longer searches differ between the paths.
ALIKE_ON_ALL_PATHS = """
from blockshop import _core, generate, solve
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

print(solve(generate(16, 5, seed=1)).sequence)
task = Task(generate(70, 5, seed=1), Options(), _core.Budget(60, 10**9, 1))
beam = _core.Beam(task.line, task.best.order, 0, 70, False, task.budget)
beam.study(task.best.order)
print(beam.search(500))
print(_core.PATH)
"""


@pytest.mark.parametrize("path", [path for path in _core.PATHS if path != _core.PATH])
def test_every_other_vector_path(path):
    environment = {**os.environ, "BLOCKSHOP_SIMD": path}
    others = ("test_cost_kernels.py", "test_two_ended.py", "../paper/test_bnb.py")
    files = [__file__, *(os.path.join(os.path.dirname(__file__), name) for name in others)]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "-k",
        "not other_vector_path",
        *files,
    ]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    printed = subprocess.check_output([sys.executable, "-c", ALIKE_ON_ALL_PATHS], env=environment, text=True)
    here = subprocess.check_output([sys.executable, "-c", ALIKE_ON_ALL_PATHS], text=True)
    assert printed.splitlines() == [*here.splitlines()[:2], path]


def test_a_wide_beam_finishes_each_family_before_a_dear_changeover():
    rng = random.Random(1)
    setups = [[2 if a == b else rng.randint(100, 400) for b in range(6)] for a in range(6)]
    family = [job % 6 for job in range(120)]
    task = task_for(
        blockshop.Instance(blockshop.generate(120, 5, processing=(5, 60)).processing, setups, families=family)
    )
    start = sorted(range(120), key=family.__getitem__)
    beam = _core.Beam(task.line, start, 0, 120, False, task.budget)
    beam.study(start)
    order = beam.search(300)
    assert sum(family[a] != family[b] for a, b in itertools.pairwise(order)) == 5


def test_a_search_gives_up_at_its_limit_of_work():
    task = task_for(blockshop.generate(14, 8))
    prover = prover_for(task, random.Random(0), tracked=0)
    assert prover.search([], task.best.value, ROOMY, 1e-4) is None and prover.open_pieces() == []
