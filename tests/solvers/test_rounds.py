"""The plan of a proof, on made-up rounds whose work is known."""

from math import exp

import pytest

from blockshop.solvers.auto.proof.rounds import Forecast, Rounds


@pytest.mark.parametrize("slope", [0.02, 0.1, 0.5])
def test_all_rounds_cost_little_more_than_the_last(slope):
    rounds, goal = Rounds(target=0, stride=2), round(14 / slope)
    while rounds.target < goal:
        target = rounds.next_target(rounds.target, goal)
        rounds.record(target, 1e-5 * exp(slope * target))
    assert rounds.slope == pytest.approx(slope) and rounds.spent < 1.5 * rounds.work


def test_a_round_that_is_given_up_is_followed_by_a_lower_one():
    rounds = Rounds(target=100, slope=0.05, work=1, measured=True)
    rounds.retreat(130, 20)
    assert (rounds.next_target(100, 500), rounds.spent) == (110, 20)


def test_a_round_on_a_new_table_corrects_a_guess_that_was_too_low():
    forecast = Forecast(tracked=5, target=0, work=0.03, measured=True, slope=0.08)
    forecast.switch(10, lambda tracked: 2.0**tracked)
    forecast.record(40, forecast.work * exp(0.15 * 40))
    assert forecast.slope == pytest.approx(0.15)
