import json
import re
from dataclasses import fields
from inspect import signature

import pytest
import typer
from support import ROOT, optimum

import blockshop
from blockshop.cli.app import app
from blockshop.cli.source import Source
from blockshop.reports import chart


def test_solve_prints_one_json_object_and_nothing_else(cli, folder):
    run = cli("solve abc.json --json -o a.json")
    assert run.status == 0
    assert {"status": "optimal", "makespan": 8, "lower_bound": 8, "gap": 0}.items() <= run.json.items()
    assert sorted(run.json["sequence"]) == ["A", "B", "C"]
    assert len(run.json["schedule"]) == 6
    assert json.loads((folder / "a.json").read_text()) == run.json


def test_the_planners_journey(cli, folder):
    assert cli("template new.xlsx").status == 0
    run = cli("solve new.xlsx --output new.html -o list.xlsx")
    assert (run.status, run.err) == (0, "")
    assert "proved optimal" in run.out
    assert all(note in run.out for note in blockshop.read("new.xlsx").notes)
    assert "Proved optimal" in (folder / "new.html").read_text()


def test_template_does_not_replace_a_plan_unless_forced(cli, folder):
    (plan := folder / "mine.xlsx").write_text("a week of work")
    assert cli("template mine.xlsx").status == 2
    assert plan.read_text() == "a week of work"
    assert cli("template mine.xlsx --force").status == 0
    assert plan.read_bytes().startswith(b"PK")


def test_every_argument_of_solve_reaches_it(cli, monkeypatch):
    solve, seen = blockshop.solve, {}
    monkeypatch.setattr(
        "blockshop.replan.solve.solve", lambda instance, **options: seen.update(options) or solve(instance)
    )
    given = {"method": "bnb", "time_limit": 2.5, "memory_limit": "1GB", "threads": 3, "seed": 4, "gap": 0.1}
    given |= {"work_limit": 5, "bound": "tn3", "incumbent": "pf", "model": "flow", "checkpoint": "c"}
    given |= {"cluster": "local", "objective": "flow-time", "tolerance": "5%", "max_moves": 2}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    assert cli("solve abc.json --dominance --initial-order C,B,A --initial-route C=M1", *flags).status == 0
    # The command applies --now to the instance itself, as it needs `progress` for its progress line.
    assert set(seen) == set(signature(solve).parameters) - {"instance", "now"}
    given |= {"dominance": True, "initial_order": ["C", "B", "A"], "initial_routes": {"C": ["M1"]}}
    assert given.items() <= seen.items()


def test_every_argument_of_read_is_a_flag():
    assert {field.name for field in fields(Source)} - {"file"} == set(
        signature(blockshop.read).parameters
    ) - {"source"}


def test_every_flag_is_in_the_reference():
    reference = set(re.findall(r"--[a-z-]+", (ROOT / "docs" / "commands.md").read_text()))
    commands = typer.main.get_command(app).commands
    flags = {
        o for name, c in commands.items() if name != "study" for p in c.params for o in p.opts if "--" in o
    }
    assert flags - reference == set()


def test_line_details_as_flags(cli):
    details = "--pin C --buffers 1 --release A=9 --available 2,0 --unit min --start 2027-01-04"
    run = cli(f"solve abc.json --json {details}")
    line = blockshop.read("abc.json").replace(pinned=["C"], buffers=1, release=[9, 0, 0], available=[2, 0])
    assert (run.json["makespan"], run.json["sequence"][0]) == (optimum(line), "C")
    assert (run.json["unit"], run.json["start"]) == ("minutes", "2027-01-04T00:00:00")


@pytest.mark.parametrize(
    ("more", "makespan"), [([], 12), (["--sequence", "B, A, C"], 8), (["--sequence=A C B"], 8)]
)
def test_evaluate(cli, more, makespan):
    found = cli("evaluate abc.json --json", *more).json
    assert (found["makespan"], found["status"], found["lower_bound"]) == (makespan, "feasible", None)


def test_names_with_commas_and_quotes_go_from_the_summary_back_into_a_sequence(cli, folder):
    jobs = ["Oak, 2 m", '12" pipe', '"x"', "[/red]"]
    (folder / "n.json").write_text(json.dumps({"processing": [[1]] * 4, "jobs": jobs}))
    order = re.search(r"^Order +(.*)$", cli("evaluate n.json").out, re.M)[1]
    assert cli("evaluate n.json --json --pin", '"Oak, 2 m"', "--sequence", order).json["sequence"] == jobs


def test_bounds(cli):
    expected = blockshop.bounds(blockshop.read("worked.json"), ["3", "1"])
    found = cli("bounds worked.json --prefix 3,1 --json").json
    for name in ("tn1", "tn2", "tn3", "tn4"):
        assert (found[name], found["per_machine"][name]) == (
            expected[name].value,
            list(expected[name].per_machine),
        )
    last = cli("bounds worked.json --prefix 3,1").out.splitlines()[-1]
    assert last.split() == ["Bound", *(str(bound.value) for bound in expected.values())]


def test_buffers(cli):
    found, line = cli("buffers worked.json --json").json, blockshop.read("worked.json")
    assert found["extra"][0]["makespan"] == optimum(line.replace(buffers=[1, 0, 0, 0]))
    assert len(re.findall(r"%  proved$", cli("buffers worked.json").out, re.M)) == 4


def test_generate_is_the_librarys(cli):
    assert (
        cli("generate -n 5 -m 3 --seed 7 --processing 2..9 --setups 0..4 --families 2 -o g.json").status == 0
    )
    assert blockshop.read("g.json") == blockshop.generate(
        5, 3, seed=7, processing=(2, 9), setups=(0, 4), families=2
    )
    assert cli("generate --jobs 5 --machines 3 --setups none -o g.json").status == 0
    assert blockshop.read("g.json").setups is None


def test_convert_keeps_all_or_says_what_is_lost(cli):
    run = cli("convert plan.xlsx plan2.json")
    assert (run.status, run.err) == (0, "")
    assert blockshop.read("plan2.json") == blockshop.read("plan.xlsx")
    run = cli("convert plan.xlsx --output plan2.txt")
    assert run.status == 0
    assert "warning:" in run.err
    assert "names" in run.err


def test_convert_writes_either_model(cli, folder):
    assert cli("convert worked.json a.lp").status == cli("convert worked.json b.lp --model flow").status == 0
    assert (folder / "a.lp").read_text() != (folder / "b.lp").read_text()


def test_one_failing_output_loses_nothing_else(cli, folder, monkeypatch):
    monkeypatch.setattr(chart, "write", lambda *_: 1 / 0)
    run = cli("solve abc.json -o a.png -o a.csv")
    assert run.status == 2
    assert "cannot write a.png" in run.err
    assert "Makespan   8" in run.out
    assert [path.name for path in folder.glob("*a.*")] == ["a.csv"]


def test_the_overview_lists_every_command(cli):
    listed = re.findall(r"^  (\w+)  +[A-Z]", cli("--help").out, re.M)
    assert listed == list(typer.main.get_command(app).commands)
    assert all(cli(f"{name} --help").out.startswith(f"Usage: blockshop {name}") for name in listed)
    assert cli("").status == cli("slove").status == 2


def test_version(cli):
    assert cli("--version") == (0, f"blockshop {blockshop.__version__}\n", "")
