import pickle
from datetime import datetime
from decimal import Decimal
from math import inf, nan

import numpy as np
import pytest
from support import random_line

from blockshop import InputError, Instance


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"processing": []}, "0 jobs"),
        ({"processing": [[]]}, "0 machines"),
        ({"processing": [1, 2]}, "list of rows"),
        ({"processing": [[1, 2], [3]]}, r"processing\[1\]: 1 entries, expected 2"),
        ({"processing": [[1, -2]]}, r"job 1, machine 2\): -2 is negative"),
        ({"processing": [[1, "2"]]}, "'2' is not a number"),
        ({"processing": [[True]]}, "True is not a number"),
        ({"processing": [[nan]]}, "not a finite number"),
        ({"processing": [[10**400]]}, "passes the limit"),
        ({"processing": [[2**52]] * 3}, "add up to"),
        ({"setups": [[[0, 1]]]}, r"setups\[0\]: 1 entries, expected 2"),
        ({"jobs": ["A", "A"]}, "'A' appears more than once"),
        ({"families": ["a", "nutt"], "family_names": ["a", "nut"]}, "did you mean 'nut'"),
        ({"buffers": -1}, "not a buffer size"),
        ({"buffers": 1.5}, "not a buffer size"),
        ({"buffers": [0, 0, 0]}, "3 sizes for 1 machines"),
        ({"pinned": ["9"]}, "no job is named '9'"),
        ({"start": "2027-01-04"}, "needs the unit"),
        ({"start": "soon", "unit": "h"}, "not a date"),
        ({"unit": "weeks"}, "not one of"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"processing": [[1], [2]], **arguments})


def test_decimals_are_exact_and_endless_fractions_are_rounded():
    exact = Instance([[Decimal("1.25"), 0.1 + 0.2]])
    assert (exact.rounding, exact.processing.tolist()) == (None, [[1.25, 0.3]])
    assert Instance(np.array([[0.1]], np.float32)).processing.tolist() == [[0.1]]
    rounded = Instance([[1 / 3]])
    assert (rounded.rounding, rounded.processing.tolist()) == (1e-6, [[0.333333]])
    assert rounded.replace(buffers=1).rounding == 1e-6


def test_it_is_immutable_and_apart_from_the_callers_array():
    source = np.array([[1, 2]])
    instance = Instance(source)
    source[0, 0] = 9
    assert instance.processing.tolist() == [[1, 2]]
    with pytest.raises(AttributeError):
        instance.name = "other"
    with pytest.raises(ValueError, match="read-only"):
        instance.processing[0, 0] = 5


def test_copies_are_equal():
    for seed in range(100):
        instance = random_line(seed, features=True)
        assert pickle.loads(pickle.dumps(instance)) == instance == instance.replace()
    assert Instance([[1, 2]]) != Instance([[1, 2]], buffers=1)


def test_buffers_and_clock_times():
    instance = Instance([[1, 2, 3, 4]], buffers="0, 1,inf", start="2027-01-04 06:00", unit="min")
    assert instance.buffers == (0, 1, inf)
    assert instance.clock(90.5) == datetime(2027, 1, 4, 7, 30, 30)


def test_numbered_families_index_the_table():
    instance = Instance([[1], [1]], [[0, 5], [7, 0]], families=[1, 0])
    assert instance._ticks.family.tolist() == [1, 0]
