"""Objectives, forbidden changeovers and warnings, through the commands."""

import csv
import json
import os
import sys
import warnings

import openpyxl
import pytest

from blockshop.cli import console
from blockshop.cli.source import Source

#: By makespan and tardiness: A, B gives (7, 1), and B, A gives (11, 0).
TWO = {"processing": [[1, 5], [5, 1]], "jobs": ["A", "B"], "due": [None, 6]}


@pytest.fixture
def plan(folder):
    def write(**changes):
        (folder / "p.json").write_text(json.dumps(TWO | changes))

    write()
    return write


def test_the_flag_wins_over_the_file_and_the_file_over_the_default(cli, plan):
    def solved(flags=""):
        found = cli(f"solve p.json --json {flags}").json
        return found["objective"], found["value"], found["makespan"], found["status"]

    assert solved() == ("makespan", 7, 7, "optimal")
    assert "--objective tardiness,makespan" in cli("solve p.json").out
    plan(objective="tardiness,makespan")
    assert solved() == ("tardiness,makespan", 0, 11, "optimal")
    assert solved("--objective flow-time") == ("flow-time", 13, 7, "optimal")


def test_evaluate_gives_every_value(cli, plan):
    found = cli("evaluate p.json --json --objective late-jobs").json
    assert (found["objective"], found["value"]) == ("late-jobs", 1)
    expected = {"makespan": 7, "flow-time": 13, "tardiness": 1, "late-jobs": 1, "max-lateness": 1}
    assert found["values"] == expected | {"setup-time": 0}


@pytest.mark.parametrize("command", ["solve", "evaluate", "buffers", "tradeoff"])
def test_an_objective_that_cannot_apply_is_refused(cli, command):
    for objective, cause in (("tardyness", "tardiness"), ("tardiness", "needs due dates")):
        run = cli(f"{command} abc.json --objective {objective}")
        assert (run.status, run.out) == (2, "")
        assert cause in run.err


@pytest.mark.parametrize("command", ["solve", "evaluate", "buffers", "tradeoff"])
def test_a_forbidden_changeover_ends_in_status_3(cli, plan, command):
    plan(forbidden=[["A", "B"], ["B", "A"]])
    run = cli(f"{command} p.json")
    assert run.status == cli(f"{command} p.json --json").status == 3
    assert "from A to B" in run.out or "from B to A" in run.out
    assert "optimal" not in run.out.lower()
    plan(forbidden=[["B", "A"]])
    assert cli(f"{command} p.json").status == 0


@pytest.mark.parametrize("command", ["solve", "evaluate", "buffers", "tradeoff", "bounds"])
def test_warnings_stand_in_what_every_command_prints(cli, plan, command, monkeypatch):
    read = Source.read
    monkeypatch.setattr(Source, "read", lambda source: read(source).replace(warnings=["Lag is left out"]))
    assert "Warning    Lag is left out" in cli(f"{command} p.json").out
    assert cli(f"{command} p.json --json").json["warnings"] == ["Lag is left out"]


def test_buffers_by_an_objective(cli, plan):
    plan(processing=[[1, 5], [1, 1], [5, 1]], jobs=list("ABC"), due=[6, 7, 8], pinned=["A", "B"])
    found = cli("buffers p.json --objective tardiness --json").json
    assert (found["objective"], found["base"]["value"], found["extra"][0]["saving"]) == ("tardiness", 4, 4)
    last = cli("buffers p.json --objective tardiness").out.splitlines()[-1]
    assert last.split() == ["M1", "1", "0", "4", "100.0%", "proved"]
    assert cli("buffers p.json --objective tardiness,makespan").out.endswith("proved  8, 4 sooner\n")


def test_tradeoff_in_every_form(cli, plan, folder):
    run = cli("tradeoff p.json", *(f"-ot.{end}" for end in ("html", "svg", "png", "xlsx", "csv", "json")))
    answer = "Having every job on time costs 4 (57.1%) of makespan."
    assert run.status == 0
    assert answer in run.out
    assert answer in (folder / "t.html").read_text()
    assert "Proved: no order beats it" in (folder / "t.svg").read_text()
    points = cli("tradeoff p.json --json").json["points"]
    assert points == json.loads((folder / "t.json").read_text())["points"]
    figures = [[point[key] for key in ("value", "makespan", "sequence", "proved")] for point in points]
    assert figures == [[1, 7, ["A", "B"], True], [0, 11, ["B", "A"], True]]
    with (folder / "t.csv").open(newline="") as file:
        assert list(csv.reader(file))[1:] == [["1", "7", "true", "A, B"], ["0", "11", "true", "B, A"]]
    book = openpyxl.load_workbook(folder / "t.xlsx")
    assert list(book["Trade-off"].values)[1:] == [(1, 1, 7, "yes", 1), (2, 0, 11, "yes", 0)]
    assert list(book["Orders"].values)[1:] == [(1, "A", "B"), (2, "B", "A")]


def test_an_unproved_tradeoff_claims_nothing(cli, folder):
    run = cli("tradeoff taillard:ta051 --time-limit 0.2 -o t.svg")
    assert "among the orders found" in run.out
    assert "Proved: 0 of" in run.out
    assert "Proved" not in (folder / "t.svg").read_text()


@pytest.mark.filterwarnings("always")
def test_a_warning_of_the_library_is_one_plain_line(cli, monkeypatch):
    read = Source.read
    monkeypatch.setattr(Source, "read", lambda source: warnings.warn("stale", stacklevel=1) or read(source))
    assert cli("evaluate abc.json").err == "warning: stale\n"


def test_a_terminal_without_a_size_is_none(monkeypatch):
    """As `NUL` on Windows."""
    with open(os.devnull, "w") as nul:
        monkeypatch.setattr(nul, "isatty", lambda: True, raising=False)
        monkeypatch.setattr(nul, "write", pytest.fail, raising=False)
        with monkeypatch.context() as streams:
            streams.setenv("TERM", "xterm")
            streams.setattr(sys, "stderr", nul)
            streams.setattr(sys, "stdout", nul)
            with console.status_line() as show:
                show("best 12")
            assert console.width() == sys.maxsize
