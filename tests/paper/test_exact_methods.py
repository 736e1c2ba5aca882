"""Every exact method reaches the enumerated optimum, and proves it."""

from functools import cache

import pytest
from support import optimum, random_line

import blockshop
from blockshop import InputError, Instance
from blockshop.solvers.names import BOUNDS, MODELS

METHODS = [
    {"method": "auto"},
    *({"method": "bnb", "bound": bound, "dominance": rule} for bound in BOUNDS for rule in (False, True)),
    *({"method": "milp", "model": model} for model in MODELS),
]
every_method = pytest.mark.parametrize("options", METHODS, ids=lambda item: "-".join(map(str, item.values())))


@cache
def case(seed, features, most_jobs):
    instance = random_line(seed, jobs=(1, most_jobs), features=features)
    return instance, optimum(instance)


@every_method
@pytest.mark.parametrize("features", [False, True])
def test_random_lines(options, features):
    milp = options["method"] == "milp"  # Each of its solves starts a process.
    wanted, proved = 6 if milp else 100, 0
    for seed in range(100):
        instance, best = case(seed, features, 5 if milp else 7)
        try:
            result = blockshop.solve(instance, **options)
        except InputError as refusal:
            assert milp and best > 100_000 and "auto" in str(refusal)
            continue
        assert (result.status, result.makespan, result.lower_bound) == ("optimal", best, best), seed
        proved += 1
        if proved == wanted:
            break
    assert proved == wanted


@every_method
def test_decimals_stay_exact(options):
    instance = Instance([[1.5, 0.1], [0.1, 0.2], [0.2, 0.7], [0.3, 0.05]], [[0.1, 0.2, 0.3, 0.05]] * 4)
    result = blockshop.solve(instance, **options)
    assert (result.status, result.makespan) == ("optimal", optimum(instance))
