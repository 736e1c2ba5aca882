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


def check_dominance(one):
    """A prefix whose best completion beats the best plan is dominated only by those that do as well."""
    best, by_jobs, pairs = one.incumbent(), {}, 0
    for value, order, routes in sorted(one.plans):
        for cut in {len(order) // 2, len(order) - 1} - {0}:
            steps = (order[:cut], *map(routes.__getitem__, order[:cut]))
            if len(own := by_jobs.setdefault(frozenset(order[:cut]), {})) < 40:
                own.setdefault(steps, (value, (order[:cut], routes)))
    proof = Proof(JobSets.find(one.plant), best, budget())
    for own in by_jobs.values():
        values, prefixes = zip(*own.values(), strict=True)
        for better, worse in proof.dominating(prefixes):
            assert values[better] <= values[worse] or values[worse] >= best.value
            pairs += better != worse
    return pairs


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
    # Few cases have a full buffer that jobs leave out of turn.
    for seed in range(120) if name == "makespan" else SEEDS:
        check_bounds_of_prefixes(case(seed, "line", name), with_tails=True)


@each_objective
@each_shape
def test_the_search_ends_at_the_optimum(shape, name):
    for one in cases(shape, name):
        check_search(one, with_tails=False)
        if shape == "line":
            check_search(one, with_tails=True)


@each_objective
@each_shape
def test_a_prefix_dominates_only_those_that_end_no_better(shape, name):
    assert sum(map(check_dominance, cases(shape, name)))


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
