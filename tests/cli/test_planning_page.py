"""The commands of docs/planning.md print the lines that it shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
from support import ROOT


def test_the_week_and_the_new_plan_on_wednesday(tmp_path):
    page = (ROOT / "docs" / "planning.md").read_text(encoding="utf-8")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for language, block in re.findall(r"^```(sh|text)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        if language == "sh":
            printed = subprocess.check_output(
                ["bash", "-ec", block], cwd=tmp_path, env=environment, text=True
            )
        else:
            assert [line for line in block.splitlines() if line not in printed] == []
    assert "Closed: 2027-01-01 00:00 to 2027-01-02 00:00." in printed and "initial product" in printed
    headings, first, *_ = openpyxl.load_workbook(tmp_path / "wednesday.xlsx")["Filler"].values
    row = dict(zip(headings, first, strict=True))
    # Down until noon, then 3 minutes from plain to plain.
    assert (row["Job"], f"{row['Start']:%a %H:%M}") == ("4107", "Wed 12:03")
