"""The flags that settle how a table is read, as they are typed."""

import re
import shlex
import shutil

import pytest
from support import ROOT

DATA = ROOT / "tests/data"


@pytest.mark.parametrize(
    ("name", "makespan"),
    [("text-sorted-machines.csv", 65), ("skipped-step.csv", 23), ("extra-column.csv", 37)],
)
def test_the_first_flag_of_a_question_can_be_pasted(cli, name, makespan):
    path = str(DATA / "misread" / name)
    asked = cli("solve", path)
    assert (asked.status, asked.out) == (2, "")
    flags = shlex.split(re.findall(r"\((--[^)]*)\)", asked.err)[0])
    assert cli("solve --json", path, *flags).json["makespan"] == makespan


def test_warnings_go_to_standard_error(cli, folder):
    (folder / "odd.csv").write_text("Job,M2,M1\nA,1,2\n")
    run = cli("solve odd.csv --json")
    assert run.json["makespan"] == 3 and run.err.startswith("warning: The line order M2, M1")


def test_tables_beside_the_source_are_read_and_not_overwritten(cli, folder):
    shutil.copytree(DATA / "orders", folder, dirs_exist_ok=True)
    command = "solve orders.csv --products products.csv --setups setups.csv"
    assert cli(command, "--json").json["makespan"] == 375
    assert "it is an input" in cli(command, "--output", "products.csv").err


def test_inspect_saves_a_mapping_for_the_next_export(cli, folder):
    path = str(DATA / "exports/export.csv")
    shown = cli("inspect", path)
    assert shown.status == 0 and shown.out.count("Question: ") == 3
    assert re.search(r"D +CUT_HRS +2, 1, 3 +machine: CUT +h +guessed", shown.out)
    answers = [
        "--column",
        "Plant=ignore",
        "--ignore",
        "Rev",
        "--ignore",
        "Days open",
        "--where",
        "Cust.=Acme",
    ]
    assert cli("inspect --json --output map.json", path, *answers).json["questions"] == []
    assert cli("solve --json --mapping map.json", path).json["sequence"] == ["7001", "7003"]
    assert "it is an input" in cli("solve --mapping map.json --output map.json", path).err
    assert "no such file" in cli("inspect absent.csv").err


def test_links_and_lines_by_flag(cli):
    assert cli("solve abc.json --json --no-wait --transport 0").json["makespan"] == 8
    assert len(cli("solve abc.json --json --lines 2").json["lines"]) == 2
