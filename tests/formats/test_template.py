from itertools import permutations

import openpyxl
import pytest
from support import ROOT

from blockshop import InputError, evaluate, read
from blockshop.formats import write_template

EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize(
    ("name", "kind"), [("plan.xlsx", {}), ("orders.xlsx", {"orders": True}), ("plant.xlsx", {"plant": True})]
)
def test_the_examples_are_the_templates(tmp_path, name, kind):
    path = tmp_path / name
    path.write_text("my plan")
    with pytest.raises(InputError, match="already exists"):
        write_template(path, **kind)
    assert path.read_text() == "my plan"
    write_template(path, overwrite=True, **kind)
    assert (read(path), read(path).warnings) == (read(EXAMPLES / name), ())
    ours, example = (
        [list(page.values) for page in openpyxl.load_workbook(one)] for one in (path, EXAMPLES / name)
    )
    assert ours == example


def test_the_plant_has_mixers_that_feed_both_lines():
    plant = read(EXAMPLES / "plant.xlsx")
    assert plant.lines["B"] == ("Mixer 1", "Mixer 2", "Filler B", "Packer B")
    schedule = evaluate(plant, plant.jobs)
    assert schedule.routes["4101"] == ("Mixer 2", "Filler B", "Packer B")
    starts = {one.machine: one.start for one in schedule if one.job == "4101"}
    assert starts["Filler B"] == starts["Packer B"]


def test_a_link_may_be_typed_into_the_template(tmp_path):
    book = openpyxl.load_workbook(EXAMPLES / "orders.xlsx")
    top = [cell.value for cell in book["Machines"][1]]
    book["Machines"].cell(2, top.index("Longest wait") + 1, "2 h")
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").links == ({"after": ["Mixer"], "longest_wait": 120},)


def test_both_forms_are_one_plan():
    plan, orders = read(EXAMPLES / "plan.xlsx"), read(EXAMPLES / "orders.xlsx")
    assert orders.jobs[0] == "4101" and orders.replace(jobs=plan.jobs) == plan


def test_the_due_dates_matter():
    plan = read(EXAMPLES / "plan.xlsx")
    values = [evaluate(plan, order).values for order in permutations(plan.jobs)]
    assert plan.objective == "tardiness,makespan" and plan.shifts
    assert min((one["makespan"], one["late-jobs"]) for one in values) == (1743, 2)
    assert min((one["tardiness"], one["makespan"]) for one in values) == (0, 1834)


@pytest.mark.parametrize("sheet", ["Setups", "Machines", "Shifts", "Closed"])
@pytest.mark.parametrize("name", ["plan.xlsx", "orders.xlsx"])
def test_a_sheet_may_be_deleted_or_emptied(tmp_path, name, sheet):
    book = openpyxl.load_workbook(EXAMPLES / name)
    book[sheet].delete_rows(2, 99)
    book.save(tmp_path / "emptied.xlsx")
    del book[sheet]
    book.save(tmp_path / "deleted.xlsx")
    assert read(tmp_path / "emptied.xlsx") == read(tmp_path / "deleted.xlsx")
