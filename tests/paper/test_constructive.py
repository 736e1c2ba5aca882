"""The compiled heuristics against their definitions, written out plainly, and against the published table."""

import runpy
from argparse import Namespace
from fractions import Fraction

import numpy as np
import pytest
from support import DATA, ROOT, needs_data, optimum, oracle, random_line

import blockshop
from blockshop import _core
from blockshop._core import paper
from blockshop.model.timetable import timetable
from blockshop.solvers.names import HEURISTICS
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task


def compiled(instance, name):
    task = Task(instance, Options(), _core.Budget(60, 1 << 28, 1))
    return list(task.schedule(paper.construct(task.line, paper.Heuristic[name], task.budget))._order)


def by_total(instance, sign):
    free = [job for job in range(instance.num_jobs) if job not in instance._ticks.pinned]
    return sorted(free, key=lambda job: sign * instance.processing[job].sum())


def insert_each(instance, order, jobs):
    makespan = oracle(instance)
    for job in jobs:
        places = range(len(instance.pinned), len(order) + 1)
        order = min(([*order[:place], job, *order[place:]] for place in places), key=makespan)
    return order


def grow(instance, order, score, held_back=()):
    while rest := [job for job in range(instance.num_jobs) if job not in (*order, *held_back)]:
        order = [*order, rest[0] if len(rest) == 1 else min(rest, key=lambda job: score(order, job, rest))]
    return [*order, *held_back]


def weights(instance, placed):
    n, m = instance.num_jobs, instance.num_machines
    return np.array([m / (k + Fraction(placed * (m - k), n - 2)) for k in range(1, m + 1)])


def lost(instance, order, job):
    left = timetable(instance._ticks, [*order, job]).grid("departure")
    return left[-1] - (left[-2] if order else 0) - instance._ticks.processing[job]


def pf(instance, first):
    return grow(instance, [first], lambda order, job, _: lost(instance, order, job).sum())


def test_neh_on_any_line():
    for seed in range(300):
        instance = random_line(seed, jobs=(1, 10), features=True)
        expected = insert_each(instance, list(instance._ticks.pinned), by_total(instance, -1))
        assert compiled(instance, "neh") == expected, seed


@pytest.mark.parametrize("jobs", [3, 9, 28])
def test_pf_wpf_and_pf_neh(jobs):
    instance = blockshop.generate(jobs, 4, seed=jobs)
    firsts, kept = by_total(instance, 1), jobs - min(25, jobs - 1)
    fitted = [pf(instance, first) for first in firsts[:5]]
    assert compiled(instance, "pf") == fitted[0]
    improved = [insert_each(instance, order[:kept], order[kept:]) for order in fitted]
    assert compiled(instance, "pf_neh") == min(improved, key=oracle(instance))
    assert compiled(instance, "wpf") == grow(
        instance, firsts[:1], lambda order, job, _: weights(instance, len(order)) @ lost(instance, order, job)
    )


@pytest.mark.parametrize("seed", range(5))
def test_pw(seed):
    instance = blockshop.generate(9, 4, seed=seed)

    def score(order, job, rest):
        others = [other for other in rest if other != job]
        work, left = (
            instance.processing[others].mean(axis=0),
            timetable(instance._ticks, [*order, job]).grid("departure")[-1],
        )
        ready = [*(left + instance.setups[:, job, others].mean(axis=1)), 0]
        weight, time, chi = weights(instance, len(order)), 0, 0
        for k in range(instance.num_machines):
            time = max(max(time, ready[k]) + work[k], ready[k + 1])
            chi += weight[k] * (time - left[k] - work[k])
        return (len(others) - 1) * (weight @ lost(instance, order, job)) + chi, chi

    assert compiled(instance, "pw") == grow(instance, [], score)


@pytest.mark.parametrize("seed", range(5))
def test_mm(seed):
    instance = blockshop.generate(9, 4, seed=seed)
    work, setups = instance.processing, instance.setups

    def score(order, job, _):
        setup = setups[:, order[-1], job]
        return 6 * abs((setup + work[job])[:-1] - (work[order[-1]] + setup)[1:]).sum() + 4 * sum(
            setup + work[job]
        )

    first = min(range(9), key=lambda job: setups[0, job, job] + work[job, 0])
    last = min(sorted(set(range(9)) - {first}), key=lambda job: work[job, -1])
    assert compiled(instance, "mm") == grow(instance, [first], score, [last])


def test_any_line_gets_a_schedule_and_a_valid_bound():
    for seed in range(150):
        instance = random_line(seed, jobs=(1, 6), features=True)
        best = optimum(instance)
        for method in HEURISTICS:
            result = blockshop.solve(instance, method=method)
            assert result.lower_bound <= best <= result.makespan, (seed, method)
            assert result.status == ("optimal" if result.lower_bound == result.makespan else "feasible")


@needs_data
@pytest.mark.parametrize("method", ["neh", "pf", "wpf", "pw", "pf-neh"])
def test_close_to_pan_and_wangs_table(method, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    compare = runpy.run_path(str(ROOT / "benchmarks/paper_heuristics.py"))["compare"]
    table = compare(Namespace(data=DATA, quick=False), method)
    for size in ("100x10", "average"):
        ours, published = table[size]
        assert abs(ours - published) <= 0.75, size
