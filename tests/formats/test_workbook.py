import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from support import ROOT

from blockshop import read
from blockshop.formats.tables.workbooks import workbook

SAMPLES = ROOT / "tests/data/formats"
PLAN = SAMPLES / "template-v1.xlsx"
JOBS = [["Job", "Family", "Saw", "Drill"], ["007", "red", 1, 2], [8, "blue", 3, 4]]


@pytest.mark.parametrize("name", ["plan.xls", "plan.ods"])
def test_every_kind_of_workbook(name):
    assert read(SAMPLES / name) == read(PLAN)


def test_the_whole_line(book):
    got = read(
        book(
            {
                "Plan": [["Start", datetime(2027, 1, 4, 6)], ["Unit", "Hours"]],
                "Week 2": [["Orders of the week"], [], *([None, *row] for row in JOBS)],
                "Setups Saw": [[None, "red", "blue"], ["red", 0, 1], ["blue", 2, 0]],
                "Drill": [[None, "red", "blue"], ["red", 0, time(0, 30)], ["blue", 4, 0]],
                "Line": [
                    ["Machine", "Buffer", "Free from", "Set up for"],
                    ["saw", "unlimited", datetime(2027, 1, 4, 8), "Blue"],
                ],
            }
        )
    )
    assert (got.jobs, got.buffers, got.initial) == (("007", "8"), (float("inf"),), ("blue", None))
    assert got.setups.tolist() == [[[0, 1], [2, 0]], [[0, 0.5], [4, 0]]]
    assert (got.available.tolist(), got.start, got.unit) == ([2, 0], datetime(2027, 1, 4, 6), "hours")


def test_durations_and_merged_cells(book):
    path = book(
        {
            "Sheet1": [
                ["Job", "Family", "M1"],
                ["A", "x", time(0, 20, 30)],
                ["B", None, timedelta(hours=26)],
                ["C", None, 1.5],
            ]
        }
    )
    edited = openpyxl.load_workbook(path)
    edited.active.merge_cells("B2:B4")
    edited.active["C4"].number_format = "h:mm:ss"
    edited.save(path)
    got = read(path)
    assert (got.families, got.unit, got.processing.T.tolist()) == (
        ("x",) * 3,
        "h:mm:ss",
        [[1230, 93600, 129600]],
    )


def test_two_possible_sheets_need_a_choice(book, refusal):
    path = book({"Week 1": JOBS, "Week 2": JOBS[:2]})
    assert "--sheet" in refusal(path)
    assert read(path, sheet="week 2").jobs == read(path, sheet=2).jobs == ("007",)
    assert "Left out: the sheet 'Week 1'." in read(path, sheet=2).notes


def test_problems_of_all_sheets_come_together(book, refusal):
    message = refusal(
        book(
            {
                "Jobs": [*JOBS, ["X", "red", None, 1]],
                "Setups": [[None, "red", "blue"], ["red", 0, None], ["blue", 2, 0]],
                "Machines": [["Machine", "Buffer after"], ["Saw", -1], ["Dril", 0]],
                "Settings": [["Unit", "weeks"], ["Strat", "2027-01-04"]],
            }
        )
    )
    for sheet, row, column in (
        ("Jobs", 4, "C"),
        ("Setups", 2, "C"),
        ("Machines", 2, "B"),
        ("Machines", 3, "A"),
        ("Settings", 1, "B"),
        ("Settings", 2, "A"),
    ):
        assert f"sheet '{sheet}', row {row}, column {column}" in message


def test_a_newer_version_is_refused(book, refusal):
    assert "version 4 is newer" in refusal(book({"Jobs": JOBS, "Settings": [["Format version", 4]]}))


def test_a_far_cell_is_refused_but_far_formatting_is_not(book, refusal):
    path = book({"Jobs": JOBS})
    edited = openpyxl.load_workbook(path)
    edited.active["XFD1048576"].number_format = "0.0"
    edited.save(path)
    assert read(path).num_jobs == 2
    edited.active["XFD1048576"] = "stray"
    edited.save(path)
    assert "sheet 'Jobs' reaches row 1,048,576 and column XFD" in refusal(path)


def test_a_repeated_ods_cell_is_refused(tmp_path, refusal):
    with zipfile.ZipFile(SAMPLES / "plan.ods") as old, zipfile.ZipFile(tmp_path / "far.ods", "w") as new:
        empty = b'table:number-columns-repeated="16000"'
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(empty, empty + b' office:value-type="float" office:value="1"')
            )
    assert "past the limit" in refusal(tmp_path / "far.ods")


def test_the_unpacked_size_has_a_limit(monkeypatch, refusal):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", PLAN.stat().st_size)
    assert "unpacks to" in refusal(PLAN)


@pytest.mark.parametrize(
    "path", [PLAN, SAMPLES / "plan.xls", SAMPLES / "plan.ods"], ids=lambda path: path.suffix
)
def test_a_cut_off_workbook(file, refusal, path):
    assert "damaged" in refusal(file(path.read_bytes()[:1500], path.name))
