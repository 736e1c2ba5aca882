"""The exact searches and the bounds for plants, each against every order on every choice of routes."""

import pytest
from kernel_plants import OBJECTIVES, SHAPES, budget, case

from blockshop._core.subsets import JobSets, LinesProof, Proof, capacity_bound

SEEDS = range(30)
ANY_WIDTH = 10**9
each_objective = pytest.mark.parametrize("name", OBJECTIVES)
each_shape = pytest.mark.parametrize("shape", SHAPES)


def cases(shape, name):
    return (case(seed, shape, name) for seed in SEEDS)


def check_bounds_of_prefixes(one, with_tails):
    """No prefix gets a bound above its best completion, or is ruled out if that beats the best plan."""
    for best in (one.incumbent(), one.incumbent(one.runner_up)):
        proof = Proof(JobSets.find(one.plant), best, budget())
        if with_tails:
            proof.build_tails()
        seen = set()
        for value, order, routes in sorted(plan for plan in one.plans if plan[0] < best.value)[:15]:
            for cut in range(len(order) + 1):
                if (prefix := tuple((job, routes[job]) for job in order[:cut])) not in seen:
                    seen.add(prefix)
                    bound = proof.bound_after(order[:cut], routes)
                    assert bound is not None and bound <= value


def check_search(one, with_tails):
    for best in (one.incumbent(), one.incumbent(one.runner_up)):
        proof = Proof(JobSets.find(one.plant), best, budget())
        if with_tails:
            proof.build_tails()
        proof.search(ANY_WIDTH)
        assert proof.complete and best.value == best.bound == one.least


def check_beams(one):
    best = one.incumbent()
    proof = Proof(JobSets.find(one.plant), best, budget())
    for width in (1, 2, 5):
        proof.search(width)
        assert best.bound <= one.least and proof.complete == best.proved


def check_splits(one):
    for best in (one.incumbent(), one.incumbent(one.runner_up)):
        proof, work = LinesProof(JobSets.find(one.plant), best, budget()), 1e-7
        while not proof.complete:
            proof.search(work := 3 * work)
            assert best.bound <= one.least
        assert best.value == best.bound == one.least


def check_timeless(one):
    sets = JobSets.find(one.plant, timeless=True)
    for kind, limit in ((Proof, ANY_WIDTH), (LinesProof, 1e9)):
        best = one.incumbent()
        kind(sets, best, budget()).search(limit)
        assert best.bound <= one.least
        assert best.proved or any(value == one.ceiling for value, _, _ in one.plans)


@each_objective
@each_shape
def test_the_capacity_bound_holds(shape, name):
    pairs = [(capacity_bound(one.plant, budget()), one.least) for one in cases(shape, name)]
    assert all(bound <= least for bound, least in pairs)
    assert any(0 < bound == least for bound, least in pairs)


@each_objective
@each_shape
def test_the_capacity_bounds_every_prefix(shape, name):
    for one in cases(shape, name):
        check_bounds_of_prefixes(one, with_tails=False)


@each_objective
def test_the_tails_bound_every_prefix(name):
    for one in cases("line", name):
        check_bounds_of_prefixes(one, with_tails=True)


@each_objective
@each_shape
def test_the_search_ends_at_the_optimum(shape, name):
    for one in cases(shape, name):
        check_search(one, with_tails=False)
        if shape == "line":
            check_search(one, with_tails=True)


@each_objective
@each_shape
def test_a_beam_bounds_what_it_drops(shape, name):
    for one in cases(shape, name):
        check_beams(one)


@each_objective
@each_shape
def test_splits_end_at_the_optimum_however_often_they_are_stopped(shape, name):
    for one in cases(shape, name):
        check_splits(one)


@each_shape
def test_setups_are_bounded_without_their_times(shape):
    for one in cases(shape, "setup-time"):
        if one.sums_setups:
            check_timeless(one)
