"""Shifts, closures, forbidden changeovers and the values of a schedule."""

import random
from datetime import datetime, timedelta, timezone

import pytest
from plans import Simulation, case

from blockshop import InputError, Instance, evaluate, solve

WEEKDAYS = {"days": "Mon-Fri", "from": "06:00", "to": "14:00"}
FRIDAY = {"start": "2027-01-08 13:00", "unit": "minutes", "shifts": [WEEKDAYS]}


def finish(instance):
    return instance.clock(solve(instance).makespan)


def test_schedules_agree_with_a_simulation():
    for seed in range(160):
        instance, orders = case(seed)
        for order in random.Random(seed).sample(sorted(orders), min(4, len(orders))):
            schedule = evaluate(instance, [job + 1 for job in order])
            assert schedule.values | {"forbidden": len(schedule.forbidden)} == orders[order], seed
        assert instance.replace() == instance


@pytest.mark.parametrize("seed", range(6))
def test_a_week_agrees_with_a_simulation_minute_by_minute(seed):
    rng, start = random.Random(seed), datetime(2027, 1, 8, 9, 17)
    plan = {
        "processing": [[rng.choice((0, 43, 283, 480)) for _ in range(3)] for _ in range(4)],
        "setups": [[[rng.choice((0, 17)) for _ in range(4)] for _ in range(4)] for _ in range(3)],
        **dict.fromkeys(("families", "first_setups")),
        **{"buffers": [0, 1], "release": [0, 0, 283, 1500], "due": [900] * 4, "available": [0, 0, 0]},
        **{"initial": [None] * 3, "pinned": [], "start": start, "unit": "minutes", "unbroken": ["M1"]},
        "shifts": [WEEKDAYS | {"days": ["Mon", "Tue", "Fri"], "machines": ["M1", "M3"]}],
        "closed": [{"from": start + timedelta(minutes=100), "to": start + timedelta(minutes=211)}],
    }
    instance, orders = Instance(**plan), dict(Simulation(plan).orders())
    for order, values in orders.items():
        assert evaluate(instance, [job + 1 for job in order]).values | {"forbidden": 0} == values
    assert solve(instance, objective="tardiness").value == min(
        values["tardiness"] for values in orders.values()
    )


def test_work_pauses_over_the_weekend_unless_it_must_be_unbroken():
    assert finish(Instance([[120]], **FRIDAY)) == datetime(2027, 1, 11, 7)
    assert finish(Instance([[120]], unbroken=["M1"], **FRIDAY)) == datetime(2027, 1, 11, 8)
    assert finish(Instance([[60]], unbroken=["M1"], **FRIDAY)) == datetime(2027, 1, 8, 14)


def test_thirds_of_an_hour_end_exactly_at_closing():
    instance = Instance([[2 / 3]] * 3, start="2027-01-08 12:00", unit="hours", shifts=[WEEKDAYS])
    assert (finish(instance), instance.rounding) == (datetime(2027, 1, 8, 14), None)


def test_an_extra_shift_adds_hours_and_takes_none_away():
    shifts = [WEEKDAYS | {"machines": ["M1"]}, {"days": "2027-01-09", "from": "22:00", "to": "02:00"}]
    assert finish(Instance([[240, 600]], **FRIDAY | {"shifts": shifts})) == datetime(2027, 1, 10, 11)


def test_a_date_closes_its_whole_day():
    closed = [{"from": "2027-01-11", "to": "2027-01-12"}, {"from": "2027-01-13"}]
    assert finish(Instance([[120]], closed=closed, **FRIDAY)) == datetime(2027, 1, 14, 7)


def test_times_are_those_of_the_wall_clock_at_the_start():
    zone = timezone(timedelta(hours=1))
    closed = [{"from": "2027-01-08T12:30Z", "to": "2027-01-08T13:00Z"}]
    instance = Instance([[60]], closed=closed, **FRIDAY | {"start": datetime(2027, 1, 8, 13, tzinfo=zone)})
    assert finish(instance) == datetime(2027, 1, 11, 6, 30, tzinfo=zone)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"closed": [{"from": "2027-01-01", "to": "9999-12-31", "machines": ["M2"]}]}, "'M2' never opens"),
        ({"unbroken": ["M2"]}, "job '1' takes 500 minutes on the unbroken machine 'M2'.*480 minutes"),
        ({"shifts": [{"days": "2027-01-09", "from": "6:00", "to": "8:00"}]}, "'M2' has 500 minutes of work"),
        ({"release": [2 * 10**7]}, "job '1' does not finish on 'M1' within the 20 years"),
        ({"start": None}, "needs the plan's start"),
        ({"shifts": [WEEKDAYS | {"days": "Mon-Fry"}]}, r"shifts\[0\], days"),
        ({"shifts": [WEEKDAYS | {"to": "25:00"}]}, r"shifts\[0\], to"),
        ({"shifts": [WEEKDAYS | {"machine": "M1"}]}, "did you mean 'machines'"),
        ({"closed": [{"from": "2027-01-09 10:00", "to": "2027-01-09 09:00"}]}, "not after its start"),
        ({"forbidden": [["1", "nut"]]}, "no job is named 'nut'"),
        ({"weights": [-1]}, "is negative"),
    ],
)
def test_a_plan_that_cannot_run_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        solve(Instance([[10, 500]], **FRIDAY | changes))


def test_a_changeover_that_one_machine_forbids_counts_from_its_own_initial_product():
    line = Instance([[1, 1]] * 2, families=["plain", "nut"], initial=["nut", "plain"])
    anywhere, on_one = (line.replace(forbidden=[("nut", "plain", *where)]) for where in ((), ("M2",)))
    assert evaluate(anywhere, ["1", "2"]).forbidden == ((None, "1"),)
    assert (evaluate(on_one, ["1", "2"]).forbidden, evaluate(on_one, ["2", "1"]).forbidden) == (
        (),
        (("2", "1"),),
    )


def test_families_by_index_work_with_their_names():
    setups = [[0, 5], [9, 0]]
    assert Instance([[1]] * 3, setups, families=[1, 0, 1], family_names=["a", "b"]).families == (
        "b",
        "a",
        "b",
    )
    assert Instance([[1]] * 2, setups, families=[0, 1], family_names=[1, 0]).families == ("0", "1")
    with pytest.raises(InputError, match=r"families\[1\]: 2 is no name"):
        Instance([[1]] * 2, setups, families=[0, 2], family_names=["a", "b"])
