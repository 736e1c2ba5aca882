import csv
from datetime import UTC, datetime

import openpyxl
import pytest
from support import ROOT, optimum, random_line

from blockshop import InputError, Instance, read, write
from blockshop.formats import losses, write_template

PLAN = ROOT / "examples/plan.xlsx"
AWKWARD = ["=1+1", "</script><b>x", "007", "NA", "start", "-2", "'=x", 'a,"b"', "Crème"]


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
    assert read(ROOT / "tests/data/formats" / name) == read(PLAN, **details)


def test_the_template_solves_and_keeps_an_existing_file(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_text("my plan")
    with pytest.raises(InputError, match="already exists"):
        write_template(path)
    assert path.read_text() == "my plan"
    write_template(path, overwrite=True)
    assert read(path) == read(PLAN) and optimum(read(path)) == 340
