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
