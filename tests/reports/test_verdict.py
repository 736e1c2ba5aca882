"""What is claimed, and that every output says it."""

import json
from dataclasses import replace

import pytest
from reports.samples import abc, nut_to_plain, text_in, two_lines

from blockshop import Instance, Progress, Result, evaluate
from blockshop.reports.report import Report
from blockshop.reports.terminal import progress_line, summary
from blockshop.reports.text import length

EXTENSIONS = ("txt", "html", "svg", "xlsx", "csv", "json")


def words(source, objective=None):
    return summary(Report.of(source, objective), 10_000)


def solved(schedule, objective, status, bound, makespan_bound=None):
    return Result(status, schedule, bound, 7, 0.25, "auto", objective, makespan_bound)


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("status", ["infeasible", "time_limit", "optimal", None])
def test_every_output_names_forbidden_changeovers_and_warnings(extension, status, tmp_path):
    schedule = nut_to_plain(warnings=["Column Lag is left out"])
    text = text_in(extension, solved(schedule, "makespan", status, 12) if status else schedule, tmp_path)
    assert "Column Lag is left out" in text
    if extension == "json":
        assert json.loads(text)["forbidden"] == [{"after": "B", "job": "C"}]
        assert json.loads(text)["status"] == (status or "infeasible")
    else:
        assert "B (nut) to C (plain)" in text
        assert "optimal" not in text.lower()
        assert "Sav" not in text


def test_infeasible_is_said_only_when_proved():
    proved, stopped = (words(solved(nut_to_plain(), "makespan", s, 8)) for s in ("infeasible", "time_limit"))
    assert "It is proved that every order has a forbidden changeover" in proved
    assert "One may still exist" in stopped
    assert "every order" not in stopped


def test_a_forbidden_first_job_names_the_initial_product():
    assert "from the initial product nut to A (plain); B (nut) to C" in words(nut_to_plain(initial="nut"))


def test_a_typed_order_that_is_not_allowed_is_no_yardstick():
    text = words(evaluate(nut_to_plain().instance, list("ACB")))
    assert "Not compared with the order as typed, which has a forbidden changeover" in text


@pytest.mark.parametrize("extension", ["txt", "html", "svg", "xlsx", "json"])
def test_the_objective_comes_before_the_makespan(extension, tmp_path):
    text = text_in(extension, solved(abc(due=[9, 9, 9]), "tardiness", "optimal", 3), tmp_path).lower()
    assert 0 <= text.find("tardiness") < text.find("makespan")


def test_an_open_tie_break_is_not_optimal():
    text = words(solved(abc(due=[9, 9, 9]), "tardiness,makespan", "time_limit", 3, 10))
    assert "Tardiness  3, proved the least, tie-break open\nMakespan   12, not proved: lower bound 10" in text
    assert "may finish sooner, by at most 2." in text
    assert "optimal" not in text.lower()
    text = words(solved(abc(due=[9, 9, 9]), "tardiness,makespan", "optimal", 3, 12))
    assert "No order has a lower tardiness, and none with the same finishes sooner" in text


def test_a_value_that_is_not_positive_has_no_gap(tmp_path):
    found = solved(abc(due=[20] * 3, unit="minutes"), "max-lateness", "time_limit", -12)
    assert "Max lateness -8 min, lower bound -12 min\n" in words(found)
    assert "could save at most 4 min." in words(found)
    assert "gap" not in text_in("html", found, tmp_path)
    expected = {"objective": "max-lateness", "value": -8, "lower_bound": -12, "gap": None, "makespan": 12}
    assert expected.items() <= json.loads(text_in("json", found, tmp_path)).items()


@pytest.mark.parametrize("extension", ["txt", "html", "xlsx"])
def test_a_bound_of_zero_is_put_in_words(extension, tmp_path):
    text = text_in(extension, solved(abc(due=[9, 9, 9]), "tardiness", "time_limit", 0), tmp_path)
    assert "A tardiness of 0 is not ruled out." in text
    assert "gap" not in text


@pytest.mark.parametrize("extension", ["txt", "html", "svg", "pdf"])
def test_a_proof_with_pins_never_stands_without_them(extension, tmp_path):
    text = text_in(extension, solved(abc(pinned=["A"]), "makespan", "optimal", 12), tmp_path)
    assert text.count("proved optimal") == text.count("proved optimal with 1 job pinned") > 0


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_output_has_the_solvers_remarks(extension, tmp_path):
    found = replace(solved(abc(), "makespan", "feasible", 7), remarks=("A bound contradicted an order.",))
    assert "A bound contradicted an order." in text_in(extension, found, tmp_path)


def test_a_proof_says_where_overtaking_could_do_better(tmp_path):
    parting = Instance([[1, 2, 2, 1]] * 2, stages=[["M1"], ["M2", "M3"], ["M4"]])
    found = solved(evaluate(parting, ["1", "2"]), "makespan", "optimal", 5)
    assert "5, proved optimal without overtaking" in words(found)
    assert "No plan that keeps the jobs in order on shared machines finishes sooner" in words(found)
    assert "lower bound 4, gap 20.00% without overtaking" in words(
        replace(found, status="feasible", lower_bound=4)
    )
    assert json.loads(text_in("json", found, tmp_path))["keeps_order"]
    side_by_side = evaluate(Instance([[1, 2]] * 2, lines=2), ["1", "2"])
    assert "overtak" not in words(solved(side_by_side, "makespan", "optimal", 3))


def test_a_proof_names_the_routes_that_were_fixed():
    assert "with 1 route fixed" in words(solved(two_lines(assigned={"b": "B"}), "makespan", "optimal", 50))


def test_a_plan_that_used_the_tolerance_is_not_called_the_least():
    text = words(replace(solved(abc(due=[9, 9, 9]), "tardiness,makespan", "feasible", 1, 12), tolerated=2))
    assert "Makespan   12, proved the least within the tolerance" in text
    assert "Tardiness  3, 2 of it given up for a shorter plan" in text
    assert (
        "the least tardiness found is 1. No order has less than that, and none within the tolerance" in text
    )
    assert "optimal" not in text.lower()


def test_weighted_late_jobs_are_counted():
    assert "Late jobs  2 jobs (weighted: 103)," in words(
        abc(due=[1, 1, 20], weights=[100, 3, 1]), "late-jobs"
    )


def test_the_saving_goes_by_the_objective():
    line = Instance([[1, 5], [5, 1]], due=[None, 6], weights=[1, 3], unit="min")
    text = words(evaluate(line, ["2", "1"]), "tardiness")
    assert "Saves 3 min (100.0%) against the order as typed, whose weighted tardiness is 3 min" in text
    assert "and ends 4 min later" in text


def test_the_flag_is_named_only_where_it_would_help():
    flag = "--objective tardiness,makespan"
    assert flag in words(solved(abc(due=[9, 9, 9]), "makespan", "optimal", 12))
    assert flag not in words(solved(abc(due=[20] * 3), "makespan", "optimal", 12))
    assert flag not in words(solved(abc(due=[9, 9, 9]), "late-jobs", "optimal", 1))
    assert "Late in every order, even when it goes first: job A." in words(abc(due=[5, 2, 9]))


def test_the_progress_line():
    def line(**more):
        return progress_line(Progress(12, nodes=0, seconds=1, **more), abc().instance)

    assert line(lower_bound=9) == "best 12  bound 9  gap 25.00%  1.0 s"
    assert (
        line(lower_bound=-3, value=0, objective="max-lateness")
        == "max lateness 0  bound -3  makespan 12  1.0 s"
    )
    assert (
        line(lower_bound=0, value=7, objective="tardiness") == "tardiness 7  no bound yet  makespan 12  1.0 s"
    )
    assert line(lower_bound=12, allowed=False) == "no allowed order yet  1.0 s"


@pytest.mark.parametrize(
    ("time", "unit", "shown"),
    [
        (6017, "minutes", "4 d 4 h 17 min"),
        (-1440, "minutes", "-1 d"),
        (340, "minutes", "5 h 40 min"),
        (50.5, "hours", "2 d 2 h 30 min"),
        (3601, "seconds", "1 h 1 s"),
        (3601.5, "seconds", "1 h 1.5 s"),
        (400, "days", "400 d"),
        (5400, "h:mm:ss", "1 h 30 min"),
        (18065.833333333332, "minutes", "12 d 13 h 5 min 50 s"),
        (18065.833333333332, None, "18065.833"),
        (1e-12, None, "0.000000000001"),
        (0, "hours", "0 h"),
        (6017, None, "6017"),
    ],
)
def test_lengths_of_time(time, unit, shown):
    assert length(time, unit) == shown
