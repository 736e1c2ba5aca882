import math

import pytest
from plants import Factory, plant_case
from reports.samples import abc, cooled_and_held
from support import optimum, random_line

from blockshop import InputError, Instance, Result, buffer_worth, evaluate, generate
from blockshop.reports.buffer_table import as_dict, as_text
from blockshop.whatif import buffer_worth as module


@pytest.mark.parametrize("seed", range(25))
def test_agrees_with_enumeration(seed):
    instance = random_line(seed, jobs=(1, 5), features=True)
    worth = buffer_worth(instance, threads=1)
    assert worth.base.makespan == optimum(instance)
    assert [extra.machine for extra in worth.extra] == list(instance.machines[:-1])
    for at, extra in enumerate(worth.extra):
        sizes = [size + (k == at) for k, size in enumerate(instance.buffers)]
        assert extra.proved
        assert extra.saving == optimum(instance) - optimum(instance.replace(buffers=sizes))


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_enumeration_of_orders_and_routes(seed):
    plant, factory, _ = plant_case(seed, calendars=False)

    def least(buffers):
        other = Factory(factory.plan | {"buffers": buffers})
        return min((worth["forbidden"], worth["makespan"]) for worth in map(other.worth, other.plans()))

    worth = buffer_worth(plant, threads=1, objective="makespan")
    forbidden, base = least(plant.buffers)
    for extra in () if forbidden else worth.extra:
        sizes = [
            size + (name == extra.machine) for name, size in zip(plant.machines, plant.buffers, strict=False)
        ]
        assert (extra.saving, extra.proved) == (base - least(sizes)[1], True)
    assert bool(worth.base.schedule.forbidden) == forbidden


def test_no_place_is_tried_where_a_link_or_the_last_stage_excludes_it():
    worth = buffer_worth(cooled_and_held().instance, threads=1)
    assert ([extra.machine for extra in worth.extra], worth.no_place) == (["M1"], ("M2",))
    assert "No place   after M2" in as_text(worth, 100)
    worth = buffer_worth(abc(lines=2).instance, threads=1)
    assert [extra.machine for extra in worth.extra] == ["M1 (line 1)", "M1 (line 2)"]


def test_a_place_that_would_let_jobs_overtake_says_so():
    fed = Instance([[1, 2, 2]] * 3, stages=[["M1"], ["M2", "M3"]])
    worth = buffer_worth(fed, threads=1)
    assert not worth.base.keeps_order
    assert "Overtaking might save more" in as_text(worth, 100)


def test_figures_that_no_decimal_holds_are_shown_short():
    line = Instance([[18065 + 5 / 6, 1]], unit="minutes", objective="flow-time")
    assert "12 d 13 h 6 min 50 s" in (text := as_text(buffer_worth(line, threads=1), 100))
    assert "333" not in text


def scripted(monkeypatch, *answers):
    """Replaces the solver by one that gives these orders, bounds and statuses. Returns the calls made."""
    calls = []

    def solve(instance, **options):
        order, bound, status = answers[len(calls)]
        calls.append(options)
        return Result(status, evaluate(instance, list(order)), bound, 0, 0.0, "auto")

    monkeypatch.setattr(module, "solve", solve)
    return calls


def test_a_better_order_is_not_credited_to_the_buffer(monkeypatch):
    calls = scripted(monkeypatch, ("ABC", 5, "time_limit"), ("BAC", 7, "time_limit"))
    worth = buffer_worth(abc().instance, time_limit=9)
    (extra,) = worth.extra
    assert (worth.base.makespan, worth.base.lower_bound) == (8, 7)
    assert (extra.saving, extra.at_least, extra.at_most, extra.proved) == (0, 0, 1, False)
    assert "not proved: 0 to 1" in as_text(worth, 100)
    assert calls[1]["initial_order"] == ("A", "B", "C")
    assert calls[0]["time_limit"] <= 6


def test_ctrl_c_keeps_what_is_known(monkeypatch):
    scripted(monkeypatch, ("123", 1, "time_limit"), ("123", 1, "interrupted"))
    worth = buffer_worth(generate(3, 4))
    assert (worth.interrupted, len(worth.extra), worth.skipped) == (True, 1, ("M2", "M3"))
    assert "after Ctrl-C: M2, M3" in as_text(worth, 100)


def test_an_unlimited_buffer_is_worth_nothing_even_without_a_proof(monkeypatch):
    scripted(monkeypatch, ("ABC", 1, "time_limit"))
    (extra,) = as_dict(buffer_worth(abc(buffers=math.inf).instance))["extra"]
    assert (extra["places"], extra["saving"], extra["proved"]) == ("inf", 0, True)


def test_no_time_still_gives_the_line_as_it_is():
    worth = buffer_worth(generate(30, 3), time_limit=0)
    assert (len(worth.base.sequence), worth.skipped) == (30, ("M1", "M2"))


def test_one_machine_and_bad_arguments():
    assert "one machine" in as_text(buffer_worth(Instance([[1], [2]])), 100)
    with pytest.raises(InputError, match="negative"):
        buffer_worth(abc().instance, time_limit=-1)
    with pytest.raises(InputError, match="takes an Instance"):
        buffer_worth("plan.xlsx")
