import itertools

import pytest
from support import enumerate_best, optimum, random_line

import blockshop
from blockshop import _core
from blockshop.solvers.names import BOUNDS, HEURISTICS
from blockshop.solvers.options import Options
from blockshop.solvers.paper import bnb
from blockshop.solvers.task import Task


def plain_search(instance, bound):
    """The paper's search on the Python bounds: its makespan and its count of bounded children."""
    best, nodes = blockshop.solve(instance, method="neh").makespan, 0

    def visit(prefix):
        nonlocal best, nodes
        jobs = [job for job in range(1, instance.num_jobs + 1) if job not in prefix]
        nodes += len(jobs)
        for value, job in sorted(
            (blockshop.bounds(instance, [*prefix, job])[bound].value, job) for job in jobs
        ):
            if value < best and len(jobs) == 1:
                best = value
            elif value < best:
                visit([*prefix, job])

    visit([])
    return best, nodes


@pytest.mark.parametrize("bound", BOUNDS)
def test_it_visits_the_nodes_of_the_papers_search(bound):
    for seed in range(12):
        instance = random_line(seed, jobs=(3, 6))
        result = blockshop.solve(instance, method="bnb", bound=bound)
        assert (result.makespan, result.nodes) == plain_search(instance, bound), seed


def test_threads_and_memory_change_no_node():
    instance = blockshop.generate(10, 4, seed=1)
    runs = [{"threads": 1}, {"threads": 3}, {"memory_limit": "60kB"}]
    results = [blockshop.solve(instance, method="bnb", **limits) for limits in runs]
    assert {result.status for result in results} == {"optimal"}
    assert len({(result.sequence, result.nodes) for result in results}) == 1


def test_dominance_saves_nodes_even_in_little_memory():
    instance = blockshop.generate(10, 3, seed=2)
    plain = blockshop.solve(instance, method="bnb")
    for memory in (None, "60kB"):
        result = blockshop.solve(instance, method="bnb", dominance=True, memory_limit=memory)
        assert (result.status, result.makespan) == ("optimal", plain.makespan)
        assert result.nodes < plain.nodes


@pytest.mark.parametrize("incumbent", HEURISTICS)
def test_any_first_incumbent_leads_to_the_optimum(incumbent):
    instance = blockshop.generate(7, 4, seed=3)
    assert blockshop.solve(instance, method="bnb", incumbent=incumbent).makespan == optimum(instance)


def test_the_first_incumbent_changes_the_search():
    instance = blockshop.generate(10, 4, seed=3)
    assert len({blockshop.solve(instance, method="bnb", incumbent=name).nodes for name in HEURISTICS}) > 1


def run_expecting(instance, order, **options):
    task = Task(instance, Options("bnb", **options), _core.Budget(60, 1 << 28, 1))
    task.best.expect(task.line_order(order))
    bnb.run(task)
    return task.best.bound


def test_no_rule_discards_a_known_optimum():
    for seed in range(60):
        instance = random_line(seed, features=True)
        best, order = enumerate_best(instance)
        for bound, dominance in itertools.product(BOUNDS, (False, True)):
            assert run_expecting(instance, order, bound=bound, dominance=dominance) == best


@pytest.mark.parametrize("jobs", [20, 40, 70])
def test_lines_wider_than_a_vector_or_a_word(jobs):
    # A chain of free changeovers in a shuffled order; any other link costs more than the whole chain.
    chain = [(job * 11 + 5) % jobs for job in range(jobs)]
    setups = [[50] * jobs for _ in range(jobs)]
    for before, job in itertools.pairwise([chain[0], *chain]):
        setups[before][job] = 0
    instance = blockshop.Instance([[1, 1]] * jobs, setups)
    result = blockshop.solve(instance, method="bnb", dominance=True)
    assert (result.status, result.makespan) == ("optimal", jobs + 1) and result.nodes >= jobs
