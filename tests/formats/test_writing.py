import csv
import re
from datetime import UTC, datetime

import openpyxl
import pytest
from support import ROOT, optimum, random_line

from blockshop import InputError, Instance, read, write
from blockshop.formats import losses

SAMPLES = ROOT / "tests/data/formats"
PLAN = SAMPLES / "template-v1.xlsx"
AWKWARD = ["=1+1", "</script><b>x", "007", "NA", "start", "-2", "'=x", 'a,"b"', "a;=1+1"]


@pytest.mark.parametrize("seed", range(30))
def test_nothing_is_lost_unless_it_is_listed(tmp_path, seed):
    instance = random_line(seed, jobs=(1, 5), features=True)
    for suffix in ("json", "xlsx", "csv", "txt"):
        path = tmp_path / f"copy.{suffix}"
        lost = write(instance, path)
        assert lost == losses(instance, path)
        assert read(path).processing.tolist() == instance.processing.tolist()
        if not lost:
            assert optimum(read(path)) == optimum(instance)
        if suffix == "json" or (suffix == "xlsx" and instance.setups is not None):
            assert not lost and read(path) == instance


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_details_and_rounding_survive(tmp_path, suffix):
    instance = Instance(
        [[1 / 3, 2]] * 9,
        [[[1] * 9] * 9, [[2] * 9] * 9],
        jobs=AWKWARD,
        machines=["Due", "Priority"],
        first_setups=[3] * 9,
        due=[-1.5, *[None] * 8],
        start=datetime(2027, 1, 4, tzinfo=UTC),
        unit="hours",
        name="=Week 2",
    )
    assert write(instance, tmp_path / f"a.{suffix}") == []
    copy = read(tmp_path / f"a.{suffix}")
    assert (copy, copy.rounding, copy.name) == (instance, 1e-6, "=Week 2")


@pytest.mark.parametrize("unit", [None, "minutes", "h:mm:ss"])
def test_names_stay_text(tmp_path, unit):
    instance = Instance([[90]] * 9, jobs=AWKWARD, due=[-5] * 9, unit=unit)
    assert write(instance, tmp_path / "a.csv") == write(instance, tmp_path / "a.xlsx") == []
    assert read(tmp_path / "a.csv") == instance
    assert list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))[1][0] == "'=1+1"
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["Jobs"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_losses_are_listed_without_writing(tmp_path):
    assert losses(read(PLAN), tmp_path / "a.csv") == ["setups", "first setups", "the start date"]
    assert {"job names", "families", "due dates", "the unit"} <= set(losses(read(PLAN), tmp_path / "a.txt"))
    assert losses(Instance([[1]], jobs=[" padded"]), tmp_path / "a.xlsx") == ["job names"]
    with pytest.raises(InputError, match="extension"):
        write(read(PLAN), tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["version1.json", "version1.xlsx"])
def test_version_1_still_reads(name):
    details = {"buffers": "1,inf", "available": "Filler=7.5", "initial": "nut,,", "pinned": "Almond 250ml"}
    assert read(SAMPLES / name) == read(PLAN, **details)


def test_a_formula_cannot_begin_after_a_semicolon(tmp_path):
    instance = Instance([[1]], jobs=["a;=1+1"], machines=["Crème;@x"])
    assert write(instance, tmp_path / "a.csv") == [] and read(tmp_path / "a.csv") == instance
    pieces = re.split("[;\n]", (tmp_path / "a.csv").read_text("utf-8-sig"))
    assert not any(piece.startswith(("=", "@")) for piece in pieces)


BASE = Instance(
    [[30, 45], [20, 10], [5, 0]],
    [[0, 7], [9, 0]],
    jobs=["A", "B", "C"],
    machines=["Oven", "Saw, large"],
    families=["nut", "plain", "nut"],
    due=[100, None, 2000],
    pinned=["B"],
    start="2027-01-04 06:00",
    unit="minutes",
)
NEW = {
    "lateness weights": {"weights": [2, 0, 0.5]},
    "the objective": {"objective": "late-jobs,makespan"},
    "shifts": {
        "shifts": [
            {"days": "Mon-Fri", "from": "06:00", "to": "24:00"},
            {"days": "Sat,Sun", "from": "22:00", "to": "05:59:30", "machines": ["Oven", "Saw, large"]},
            {"days": "2027-01-09", "from": "00:00", "to": "24:00", "machines": ["Saw, large"]},
            {"from": "2027-01-16 08:00", "to": "2027-01-18 02:00"},
        ]
    },
    "closures": {
        "closed": [
            {"from": "2027-01-06"},
            {"from": "2027-01-11", "to": "2027-01-12", "machines": ["Oven"]},
            {"from": "2027-01-07 22:00", "to": "2027-01-08 00:00"},
            {"from": "2027-01-14 00:00", "to": "2027-01-14 09:15"},
        ]
    },
    "which machines are unbroken": {"unbroken": ["Oven"]},
    "forbidden changeovers": {"forbidden": [["nut", "nut", "Oven"], ["nut", "plain"]]},
}
EVERYTHING = BASE.replace(**{key: value for changes in NEW.values() for key, value in changes.items()})


@pytest.mark.parametrize("part", NEW)
def test_each_new_part_is_kept_or_listed(tmp_path, part):
    instance = BASE.replace(**NEW[part])
    for name in ("a.json", "a.xlsx"):
        assert write(instance, tmp_path / name) == []
        assert (read(tmp_path / name), read(tmp_path / name).warnings) == (instance, ())
    settings = dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["Settings"].values)
    assert settings["Format version"] == 2
    assert part in losses(instance, tmp_path / "a.txt")
    assert (part in losses(instance, tmp_path / "a.csv")) == (part != "lateness weights")


def test_a_workbook_without_them_keeps_version_1(tmp_path):
    write(BASE, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Jobs", "Setups", "Machines", "Settings"]
    assert dict(book["Settings"].values)["Format version"] == 1


@pytest.mark.parametrize("name", ["version2.json", "version2.xlsx"])
def test_version_2_still_reads(name):
    assert read(SAMPLES / name) == EVERYTHING


def test_forbidden_changeovers_without_setups(tmp_path):
    instance = Instance([[1, 2]] * 3, forbidden=[["3", "1"], ["1", "2"]])
    assert write(instance, tmp_path / "a.xlsx") == []
    assert set(read(tmp_path / "a.xlsx").forbidden) == {("3", "1"), ("1", "2")}


@pytest.mark.parametrize("time", [0, 5])
def test_forbidden_changeovers_all_along_the_diagonal(tmp_path, time):
    instance = Instance(
        [[1]] * 2, [[time, 1], [1, time]], families=["a", "b"], forbidden=[["a", "a"], ["b", "b"]]
    )
    assert write(instance, tmp_path / "a.xlsx") == [] and read(tmp_path / "a.xlsx") == instance
