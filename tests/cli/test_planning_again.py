import json

import openpyxl
import pytest

import blockshop


@pytest.fixture
def monday(cli, folder):
    """`abc.json` as typed is the previous plan, and `abcd.json` has a rush order."""
    assert cli("evaluate abc.json --sequence C,B,A -o monday.json -o monday.xlsx").status == 0
    plan = {"processing": [[1, 5], [1, 1], [5, 1], [2, 2]], "jobs": list("ABCD"), "due": [12, None, 6, 5]}
    (folder / "abcd.json").write_text(json.dumps(plan))


@pytest.mark.parametrize("previous", ["monday.json", "monday.xlsx"])
def test_what_changed_is_in_every_output(cli, folder, monday, previous):
    run = cli(f"solve abcd.json --previous {previous} --max-moves 1 --json -o new.xlsx -o new.html")
    changes = run.json["changes"]
    assert (run.json["status"], len(changes["moved"]), changes["added"]) == ("optimal", 1, ["D"])
    assert "Changes" in openpyxl.load_workbook(folder / "new.xlsx").sheetnames
    assert "at most 1" in (folder / "new.html").read_text()
    assert "at most 1" in cli(f"solve abcd.json --previous {previous} --max-moves 1").out


def test_progress_from_a_file_or_from_the_plans_own_sheet(cli, folder, monday):
    rows = [["Order", "Machine", "Done"], ["C", "M1", "20%"]]
    (folder / "floor.csv").write_text("\n".join(map(";".join, rows)))
    assert cli("convert abc.json abc.xlsx").status == 0
    book = openpyxl.load_workbook(folder / "abc.xlsx")
    sheet = book.create_sheet("Progress")
    for row in rows:
        sheet.append(row)
    book.save(folder / "abc.xlsx")
    again = "--previous monday.json --max-moves 0 --json"
    assert cli(f"solve abc.json {again} --now 4").json["makespan"] == 12
    assert cli(f"solve abc.json {again} --now 4 --progress floor.csv").json["makespan"] == 15
    assert cli(f"solve abc.xlsx {again} --now 4").json["makespan"] == 15
    unused = cli(f"solve abc.xlsx {again}")
    assert "Progress is not used" in unused.err and unused.json["makespan"] == 12


def test_the_previous_plan_is_not_written_over(cli, monday):
    run = cli("solve abcd.json --previous monday.json -o monday.json")
    assert run.status == 2 and "is an input" in run.err


def test_promise(cli, monday):
    run = cli("promise abcd.json --job D --previous monday.json --json -o promised.json")
    assert (run.json["finish"], run.json["proved"], run.json["sequence"]) == (13, True, list("CADB"))
    assert run.json["routes"]["D"] == ["M1", "M2"] and run.json["regardless"]["finish"] == 4
    assert cli("solve abcd.json --previous promised.json --max-moves 0 --json").json["sequence"] == list(
        "CADB"
    )
    text = cli("promise abcd.json --job D --previous monday.json").out
    assert "D can be done after 13, proved the earliest" in text and "C by 2" in text


def test_why(cli, monday):
    found = cli("why abc.json --job A --previous monday.json --json").json
    assert (found["finish"], sum(found["causes"].values()), found["conflict"]) == (12, 12, None)
    assert (found["remedies"][0]["kind"], found["remedies"][0]["finish"]) == ("first", 6)
    text = cli("why abc.json --job A --previous monday.json").out
    assert "The jobs ahead" in text and "Go first: A ends 6 sooner" in text


def test_what_each_move_saves(cli, monday):
    points = cli("tradeoff abc.json --previous monday.json --json").json["points"]
    assert [(point["moves"], point["makespan"]) for point in points] == [(0, 12), (1, 8)]


def test_evaluate_takes_routes(cli, folder):
    blockshop.write(blockshop.read("abc.json").replace(jobs=["A", "B=2", "C"], lines=2), "two.json")
    found = cli("evaluate two.json --json --route A=2", "--route", "B=2=M1 (line 2)").json
    assert found["lines"] == {"1": ["C"], "2": ["A", "B=2"]}
    assert "did you mean" in cli("evaluate two.json", "--route", "A=M1 (line 3)").err
    assert "such as" in cli("evaluate two.json --route A").err


@pytest.mark.parametrize(
    "words",
    [
        "solve none.csv",
        "why abc.json",
        "promise abc.json --job Z",
        "bounds abc.json --colour",
        "slove abc.json",
    ],
)
def test_a_refusal_is_data_too(cli, words):
    run = cli(f"{words} --json")
    (error,) = run.json["errors"]
    assert run.status == 2 and error["message"] in run.err
    assert error.keys() == {"message", "file", "sheet", "row", "column", "choices"}
    assert cli(words).out == ""


def test_a_refusal_names_its_cell(cli, folder, monday):
    (folder / "floor.csv").write_text("Order,Machine,Done\nC,M1,yes\nC,M9,yes")
    (error,) = cli("solve abc.json --previous monday.json --now 4 --progress floor.csv --json").json["errors"]
    assert (error["file"], error["row"], error["column"]) == ("floor.csv", 3, "B")


def test_verbose_logs_the_steps_for_one_command(cli, monday):
    assert " s: with any moves" in cli("solve abc.json --previous monday.json -v").err
    assert cli("solve abc.json --previous monday.json").err == ""
