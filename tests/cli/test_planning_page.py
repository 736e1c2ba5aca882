"""The commands of docs/planning.md give the work list that it describes."""

import re
import shlex
import subprocess

import openpyxl
from support import ROOT


def test_the_week_and_the_new_plan_on_wednesday(cli, folder):
    page = (ROOT / "docs" / "planning.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"^```sh\n(.*?)^```", page, re.DOTALL | re.MULTILINE)).replace("\\\n", "")
    (folder / "plant.xlsx").unlink()
    for part in re.split(r"^(blockshop .*)$", script, flags=re.MULTILINE):
        if part.startswith("blockshop"):
            run = cli("", *shlex.split(part)[1:])
            assert (run.status, run.err) == (0, "")
        else:
            subprocess.run(["bash", "-ec", part], check=True)
    book = openpyxl.load_workbook(folder / "wednesday.xlsx")
    headings, *rows = book["Filler"].values
    (row,) = (row for row in (dict(zip(headings, row, strict=True)) for row in rows) if row["Job"] == "5107")
    # 1500 are left at 1800 an hour, once the filler is mended.
    assert (f"{row['Start']:%a}", f"{row['End']:%a %H:%M}") == ("Tue", "Wed 10:50")
    assert re.search(r"Moved: (5109|5110) \([^)]*\)\. New", run.out)
