import pytest
from reports.samples import SHOWN, abc, hostile, result

from blockshop import Instance, evaluate
from blockshop.reports.report import Report
from blockshop.reports.terminal import summary
from blockshop.reports.text import gap_percent


def words(source):
    return summary(Report.of(source), 10_000)


@pytest.mark.parametrize("status", ["feasible", "time_limit", "memory_limit", "interrupted"])
def test_only_a_proof_is_called_optimal(status):
    text = words(result(abc(), 9, status))
    assert "optimal" not in text.lower()
    assert "No order takes less than 9, so a better one could save at most 3 (25.00%)" in text
    assert "Proved optimal" in words(result(abc()))


def test_an_evaluated_order_makes_no_claim():
    assert "optimal" not in words(abc()).lower()
    assert "No search was made" in words(abc())


@pytest.mark.parametrize(("gap", "shown"), [(0, "0%"), (1e-15, "0.01%"), (0.07, "7.00%"), (0.07001, "7.01%")])
def test_a_gap_is_rounded_up(gap, shown):
    assert gap_percent(gap) == shown


def test_saving_and_loss_against_the_typed_order():
    instance = abc(unit="min").instance
    assert "Saves 4 min (33.3%) against the order as typed" in words(evaluate(instance, list("BAC")))
    assert "Takes as long as" in words(evaluate(instance, list("CBA")))
    assert "Takes 4 more" in words(evaluate(Instance([[1, 5], [5, 1]]), ["2", "1"]))
    assert "This is the order as typed (pinned jobs first)" in words(abc(pinned=["A"]))


def test_a_proof_with_pins_or_rounding_says_what_it_holds_for():
    assert "No order that begins with the pinned jobs" in words(result(abc(pinned=["A"])))
    text = words(result(evaluate(Instance([[1 / 3]]), ["1"])))
    assert "proved optimal (times rounded)" in text
    assert "nearest 0.000001" in text


def test_due_dates_and_the_clock():
    text = words(abc(due=[6, None, -2], start="2027-01-04 23:55", unit="minutes"))
    assert "1 of 2 jobs with a due date is late, by up to 14 min (C)" in text
    assert "The objective is the makespan" in text
    assert "ends Tue 5 Jan 2027 00:07" in text


def test_a_plan_past_the_calendar_keeps_its_summary():
    assert "after the year 9999" in words(abc(start="9999-12-30", unit="days"))


def test_names_cannot_act_on_the_terminal():
    text = words(hostile())
    assert all(name in text for name in SHOWN)
    assert text.replace("\n", "").isprintable()
