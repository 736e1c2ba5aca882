"""Weights, the objective, forbidden changeovers and calendars, as tables give them."""

from datetime import datetime

import pytest
from support import ROOT

from blockshop import evaluate, read, solve

PLANS = ROOT / "tests/data/plans"
FAMILIES = "job,family,Saw,Drill\nA,red,1,2\nB,blue,3,4\nC,red,5,6\n"
FRIDAY = {"start": "2027-01-08 13:00", "unit": "minutes"}
SHIFTS = [["Days", "From", "To"], ["Mon-Fri", "6:00", "14:00"]]


@pytest.mark.parametrize("heading", ["Lateness weight", "Penalty", "PENALTY (€/h)"])
def test_weights_come_from_a_column_that_says_so(file, heading):
    assert read(file(f"job,Saw,{heading}\nA,1,2.5\nB,2,\nC,3,0\n")).weights == (2.5, 1, 0)


@pytest.mark.parametrize("heading", ["Priority", "Weight"])
def test_an_ambiguous_column_needs_the_flag(file, heading):
    path = file(f"job,Saw,{heading}\nA,1,3\nB,2,1\n")
    assert read(path).weights is None and any(f"--weights {heading}" in note for note in read(path).notes)
    assert read(path, weights=heading).weights == (3, 1)


def test_weights_in_a_long_table(file, refusal):
    text = "job,machine,time,Rank\nA,S,1,3\nA,D,2,3\nB,S,3,1\nB,D,4,1\n"
    assert read(file(text), weights="Rank").weights == (3, 1)
    assert "something else here" in refusal(file(text.replace("2,3", "2,4")), weights="Rank")


def test_the_objective_is_a_setting(book, refusal):
    jobs = [["Job", "Saw", "Due"], ["A", 1, 2]]
    assert (
        read(book({"Jobs": jobs, "Settings": [["Objective", "Tardiness, makespan"]]})).objective
        == "tardiness,makespan"
    )
    assert "row 1, column B: objective" in refusal(book({"Jobs": jobs, "Settings": [["Objective", "tardy"]]}))


def test_the_pots_take_53():
    got = read(PLANS / "pots.csv", setups=PLANS / "pots-forbidden.csv")
    assert got.forbidden == (("Jug", "Cup"),) and solve(got, threads=1).makespan == 53


@pytest.mark.parametrize(
    ("text", "forbidden"),
    [
        *(
            (f",red,blue\nred,0,{mark}\nblue,2,0\n", [("red", "blue")])
            for mark in ("x", "Forbidden", "never", "inf")
        ),
        ("from,to,Saw,Drill\nred,blue,X,3\nblue,red,X,X\n", [("blue", "red"), ("red", "blue", "Saw")]),
        ("from,to,time\n*,*,4\nblue,*,never\n", [("blue", "red")]),
        (",red,blue\nred,X,1\nblue,2,X\n", []),
        (",red,blue\nred,never,1\nblue,2,0\n", [("red", "red")]),
        ("from,to,time\nred,blue,X\n", [("red", "blue")]),
    ],
)
def test_forbidden_changeovers(file, text, forbidden):
    assert sorted(read(file(FAMILIES), setups=file(text, "s.csv")).forbidden) == forbidden


def test_a_sheet_may_list_the_forbidden_pairs(book):
    sheets = {
        "Jobs": [row.split(",") for row in FAMILIES.split()],
        "Setups": [[None, "red", "blue"], ["red", 0, 1], ["blue", 2, 0]],
        "Forbidden": [["From", "To"], ["blue", "red"]],
    }
    assert read(book(sheets)).forbidden == (("blue", "red"),)


def test_by_job_the_diagonal_forbids_nothing_and_a_finished_job_still_does(file):
    jobs = file("job,Saw\nA,1\nB,2\n")
    setups = file(",A,B,Z\nA,never,3,1\nB,4,5,1\nZ,X,6,0\n", "s.csv")
    assert read(jobs, setups=setups).forbidden == ()
    running = read(jobs, setups=setups, initial="Z")
    assert evaluate(running, ["A", "B"]).forbidden and evaluate(running, ["B", "A"]).makespan == 13


def test_calendars_in_a_workbook(book):
    sheets = {
        "Jobs": [["Job", "Oven"], ["A", 120]],
        "Shifts": SHIFTS,
        "Settings": [["Start", datetime(2027, 1, 8, 13)], ["Unit", "minutes"]],
    }

    def end(**options):
        instance = read(book(sheets), **options)
        return f"{instance.clock(evaluate(instance, ['A']).makespan):%a %H:%M}"

    assert end() == "Mon 07:00" and end(unbroken="oven") == "Mon 08:00"
    sheets["Machines"] = [["Machine", "Unbroken"], ["Oven", "yes"]]
    assert end() == "Mon 08:00" and end(unbroken="none") == "Mon 07:00"
    sheets["Holidays"] = [["From", "To"], ["2027-01-11", "2027-01-12"]]
    assert end() == "Wed 08:00" and end(closed=[]) == end(ignore="Holidays") == "Mon 08:00"


@pytest.mark.parametrize(
    ("content", "name"),
    [("job,M1\nA,120\n", "a.csv"), ("1 1\n120\n", "a.txt"), ('{"processing": [[120]]}', "a.json")],
)
def test_calendars_beside_any_source(file, refusal, content, name):
    path, shifts = file(content, name), file("Days,From,To\nMon-Fri,6:00,14:00\n", "hours.csv")
    got = read(path, shifts=shifts, closed=file("Date\n2027-01-11\n", "off.csv"), unbroken="all", **FRIDAY)
    assert got.clock(evaluate(got, got.jobs).makespan) == datetime(2027, 1, 12, 8)
    assert "--start" in refusal(path, shifts=shifts)


def test_a_calendar_is_never_a_changeover_table(book):
    jobs = [["Job", "Oven"], ["A", 120]]
    got = read(book({"Jobs": jobs, "Sheet2": SHIFTS}))
    assert got.setups is None and "Shifts or Closed" in got.warnings[0]
    log = [["Date", "What"], ["2027-01-05", "oil"], ["soon", "belt"]]
    assert (
        "'Maintenance' was left out" in read(book({"Jobs": jobs, "Maintenance": log}), **FRIDAY).warnings[0]
    )
    assert read(book({"Night shift": jobs, "Closed": [["From", "To"]]})).jobs == ("A",)
