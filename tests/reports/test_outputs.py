import csv
import json
import re
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from reports.samples import HOSTILE, abc, hostile, over_the_weekend, result

from blockshop import InputError, Instance, evaluate, save
from blockshop.formats.formulas import unguarded
from blockshop.reports import csv_table
from blockshop.reports.outputs import check_output

ODD_LINES = {
    "all zero": Instance([[0, 0], [0, 0]]),
    "tiny": Instance([[1e-12, 3e-12]]),
    "clock": Instance([[90, 3600.5]], unit="h:mm:ss", due=[-5], start="1850-01-01T06:00+02:00"),
    "past the calendar": Instance([[10**15, 1]], unit="days", start="2027-01-04", due=[-(10**15)]),
}


@pytest.mark.parametrize("line", ODD_LINES)
def test_odd_lines_can_be_written_in_every_format(line, tmp_path):
    instance = ODD_LINES[line]
    beginnings = {"html": b"<!doctype", "PNG": b"\x89PNG", "xlsx": b"PK", "csv": b"job,", "json": b"{"}
    for extension, beginning in beginnings.items():
        save(evaluate(instance, instance.jobs), path := tmp_path / f"out.{extension}")
        assert path.read_bytes().startswith(beginning)
    assert len(list(tmp_path.iterdir())) == len(beginnings)


def test_json_holds_the_result_and_exact_names(tmp_path):
    save(result(abc(due=[1, None, 20]), 9), path := tmp_path / "out.json")
    found = json.loads(path.read_text())
    expected = {"version": 1, "status": "time_limit", "makespan": 12, "lower_bound": 9, "gap": 0.25}
    assert expected.items() <= found.items()
    assert found["lateness"] == {"A": 5, "C": -8}
    assert list(found["schedule"][2].values()) == ["B", "M1", 1, 1, 1, 2, 6]
    save(hostile(), path)
    assert json.loads(path.read_text())["sequence"] == HOSTILE


def csv_rows(source, path):
    save(source, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_times_the_clock_and_lateness(tmp_path):
    row = csv_rows(abc(start="2027-01-04 06:00", unit="hours", due=[0, 9, 0]), tmp_path / "out.csv")[2]
    expected = {"job": "B", "end": "2", "departure": "6", "departure_clock": "2027-01-04 12:00:00"}
    assert {**expected, "lateness": "-2"}.items() <= row.items()


def test_csv_names_are_no_formulas(tmp_path):
    rows = csv_rows(hostile(), tmp_path / "out.csv")
    for column in ("job", "machine", "family"):
        assert {row[column] for row in rows} == {"'=1+1", *HOSTILE[1:]}


def workbook(source, path):
    save(source, path)
    return openpyxl.load_workbook(path)


def test_workbook_has_the_schedule_and_a_work_list_per_machine(tmp_path):
    book = workbook(result(abc()), tmp_path / "out.xlsx")
    assert book.sheetnames == ["Summary", "Order", "Schedule", "Machine time", "M1", "M2"]
    assert dict(book["Summary"].values)["Makespan"] == 12
    assert book["Schedule"].max_row == 7
    assert list(book["M1"].values)[2] == (2, "B", 1, 1, 1, 2, 6, 4)
    assert list(book["Machine time"].values)[1] == ("M1", 0, 7, 4, 1, 3, pytest.approx(7 / 12))


def test_workbook_times_are_real_dates_and_durations(tmp_path):
    book = workbook(abc(start="2027-01-04 06:00", unit="h:mm:ss"), tmp_path / "out.xlsx")
    assert list(book["M1"].values)[2][-2:] == (datetime(2027, 1, 4, 6, 0, 6), timedelta(seconds=4))


def test_workbook_names_are_text(tmp_path):
    book = workbook(hostile(), tmp_path / "out.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    jobs = [openpyxl.utils.escape.unescape(cell.value) for cell in book["Order"]["B"][1:]]
    assert jobs == HOSTILE


def test_machines_that_are_no_sheet_names_each_get_a_sheet(tmp_path):
    machines = ["summary", "History", "'", "a/b", "a:b", "x" * 40, "x" * 41, "😀" * 20, "y" * 25 + "'z"]
    book = workbook(evaluate(Instance([[1] * 9], machines=machines), ["1"]), tmp_path / "out.xlsx")
    assert [sheet["E2"].value for sheet in book.worksheets[4:]] == list(range(9))


@pytest.mark.parametrize(
    ("name", "cause"), [("a.docx", "extension"), ("a", "extension"), ("no/a.csv", "folder")]
)
def test_bad_paths_are_refused(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        save(abc(), tmp_path / name)


def test_only_results_and_schedules_are_saved(tmp_path):
    with pytest.raises(InputError, match="found Instance"):
        save(abc().instance, tmp_path / "a.csv")


def test_a_schedule_too_large_for_a_sheet_is_refused_ahead(tmp_path):
    instance = Instance(np.ones((5000, 201), int))
    check_output(tmp_path / "a.csv", instance)
    with pytest.raises(InputError, match=r"write \.csv or \.json"):
        check_output(tmp_path / "a.xlsx", instance)


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def fill_the_disk(report, path, suffix):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(csv_table, "write", fill_the_disk)
    with pytest.raises(InputError, match="No space"):
        save(abc(), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


FULL_DISK = """
import resource, signal, sys
import matplotlib.font_manager
from blockshop import InputError, Instance, evaluate, save
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (30, 30))
for extension in sys.argv[1:]:
    try:
        save(evaluate(Instance([[1]]), ["1"]), f"out.{extension}")
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on the size of files")
def test_no_room_for_a_file_is_said_so_in_every_format(tmp_path):
    extensions = ["pdf", "png", "svg", "xlsx", "html", "csv", "json"]
    command = [sys.executable, "-B", "-c", FULL_DISK, *extensions]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == [f"cannot write out.{one}: File too large" for one in extensions]
    assert (done.stderr, list(tmp_path.iterdir())) == ("", [])


def test_a_file_that_excel_holds_is_refused_ahead(tmp_path, monkeypatch):
    def as_on_windows(*_):
        raise PermissionError(13, "Permission denied")

    (path := tmp_path / "a.xlsx").write_text("old")
    check_output(path)
    monkeypatch.setattr(Path, "open", as_on_windows)
    with pytest.raises(InputError, match="open in another program, such as Excel"):
        check_output(path)


@pytest.mark.parametrize("name", ["a;=1+1", "a\t@b", "a\n+1", 'a;"=1', "a; -1;=2", "\t=1", "';'=1", "a;b-c"])
def test_no_separator_lays_bare_a_formula_in_csv(name, tmp_path):
    (row,) = csv_rows(evaluate(Instance([[1]], jobs=[name]), [name]), path := tmp_path / "out.csv")
    cells = re.split(r"[,;\t\n]", path.read_text())
    assert not [cell for cell in cells if cell.lstrip('" ').startswith(("=", "+", "-", "@"))]
    assert unguarded(row["job"]) == name


def test_work_lists_and_csv_show_pauses(tmp_path):
    book = workbook(over_the_weekend(), tmp_path / "out.xlsx")
    pause = "processing paused Fri 8 Jan 2027 14:00 to Mon 11 Jan 2027 06:00"
    assert [row[-3:] for row in book["M1"].values] == [
        ("Blocked for", "Paused for", "Pauses"),
        (0, 64, pause),
        (2, 0, None),
    ]
    assert list(book["Machine time"].values)[1:] == [
        ("M1", 0, 3, 2, 1, 64, 2, 0.5),
        ("M2", 0, 4, 0, 66, 0, 2, pytest.approx(4 / 70)),
    ]
    assert [row["paused"] for row in csv_rows(over_the_weekend(), tmp_path / "out.csv")] == [
        "64",
        "0",
        "0",
        "0",
    ]
