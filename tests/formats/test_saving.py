"""What is saved opens again as it was, or else the writer says what it lost."""

import json
import random
from datetime import date, datetime

import openpyxl
import pytest
from plants import random_plant
from support import ROOT

from blockshop import Instance, evaluate, read, write
from blockshop.formats import losses
from blockshop.formats.writing import saved_plan, tried_changes
from blockshop.model.details import DETAILS, Role, details_of
from blockshop.model.inside import with_underway
from blockshop.model.underway import Underway

EXAMPLES, SAMPLES = ROOT / "examples", ROOT / "tests/data/formats"
LABELS = ("products", "quantities", "job_notes", "due_days")
BARE = Instance([[30, 45, 5], [20, 10, 5]])
DATED = {"start": "2027-01-04 06:00", "unit": "minutes"}
#: Arguments that put each detail to use.
USES = {
    "processing": {},
    "setups": {"setups": [[1, 2], [3, 4]]},
    "jobs": {"jobs": ["A", "B"]},
    "machines": {"machines": ["Saw", "Drill", "Paint"]},
    "families": {"families": ["red", "blue"]},
    "family_names": {"families": ["red", "red"], "family_names": ["red", "blue"], "setups": [[0, 2], [3, 0]]},
    "first_setups": {"families": ["red", "red"], "setups": [[1]], "first_setups": [7]},
    "buffers": {"buffers": [2, float("inf")]},
    "release": {"release": [0, 15], **DATED},
    "due": {"due": [None, 90], **DATED},
    "available": {"available": [0, 15, 0], **DATED},
    "initial": {"initial": ["2", None, None], "setups": [[1, 2], [3, 4]]},
    "pinned": {"pinned": ["2"]},
    "start": DATED,
    "unit": {"unit": "hours"},
    "weights": {"weights": [2, 1]},
    "objective": {"objective": "flow-time"},
    "shifts": {"shifts": [{"days": "Mon-Fri", "from": "06:00", "to": "23:59"}], **DATED},
    "closed": {"closed": [{"from": "2027-01-05"}], **DATED},
    "unbroken": {"unbroken": ["M1"]},
    "forbidden": {"forbidden": [["1", "2"]], "setups": [[1, 2], [3, 4]]},
    "blanks": {"processing": [[30, None, 5], [20, 10, 5]]},
    "stages": {"stages": [["M1", "M2"], ["M3"]]},
    "lines": {"lines": 2},
    "assigned": {"stages": [["M1", "M2"], ["M3"]], "assigned": {"1": "M2"}},
    "links": {"links": [{"longest_wait": 60}, {"families": ["2"], "after": ["M1"], "longest_wait": None}]},
    "products": {"products": ["Vanilla", None]},
    "quantities": {"quantities": [None, 2.5]},
    "job_notes": {"job_notes": {"Customer": ["Acme", ""]}},
    "due_days": {"due": [1080, 90], "due_days": ["1"], **DATED},
}
#: They tell of the file and of its reading, not of the plan.
NOT_SAVED = {"name", "notes", "warnings"}


def reopened(instance, path):
    assert write(instance, path) == []
    copy = read(path)
    assert (copy, copy.warnings) == (instance, ())
    assert [getattr(copy, label) for label in LABELS] == [getattr(instance, label) for label in LABELS]
    return copy


@pytest.mark.parametrize(
    "detail", [one for one in DETAILS if one.name not in NOT_SAVED], ids=lambda one: one.name
)
def test_each_detail_is_kept_or_listed(tmp_path, detail):
    """A new detail fails here until it has an entry in USES, and JSON and workbooks hold it."""
    if detail.name == "underway":
        instance = with_underway(BARE, Underway(5, ()))
        assert all(detail.words in losses(instance, f"a.{kind}") for kind in ("json", "xlsx", "csv", "txt"))
        return
    instance = BARE.replace(**USES[detail.name])
    assert detail.name in details_of(instance)
    for name in ("a.json", "a.xlsx"):
        reopened(instance, tmp_path / name)
    version = json.loads((tmp_path / "a.json").read_text())["version"]
    assert version == dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["Settings"].values)["Format version"]
    assert version == (1 if detail.role == Role.SHOWN else detail.since)
    for name in ("a.csv", "a.txt"):
        if not write(instance, tmp_path / name):
            assert read(tmp_path / name) == instance


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize("name", ["plan.xlsx", "orders.xlsx", "plant.xlsx", "worked.json", "jobs.csv"])
def test_every_example_reopens(tmp_path, name, suffix):
    instance = read(EXAMPLES / name, setups=EXAMPLES / "setups.csv" if name == "jobs.csv" else None)
    instance = instance.replace(objective=instance.objective or "flow-time", warnings=())
    assert reopened(instance, tmp_path / f"a.{suffix}").name == instance.name


ODD = """=1+1 007 NA Total Due Job Family From To Time Machine Start all none orders Weight 1:30 20270104 x
    Line Stage Notes Größe 混合 Setup <b> Quantity Product Mon 2027-01-04 yes 1e3""".split()  # noqa: SIM905


def with_odd_names(plan, rng):
    """The plan with its jobs and machines named like headings, numbers and dates."""
    n, m = len(plan["processing"]), len(plan["processing"][0])
    jobs, machines = rng.sample([*ODD, "Pot, large"], n), rng.sample([*ODD, "Saw (min)", "Press 2"], m)
    names = {f"M{k + 1}": name for k, name in enumerate(machines)}
    names |= {} if plan["family_names"] else {str(at + 1): name for at, name in enumerate(jobs)}

    def renamed(value):
        if isinstance(value, dict):
            return {key: renamed(item) for key, item in value.items()}
        return [*map(renamed, value)] if isinstance(value, list | tuple) else names.get(value, value)

    notes = {heading: rng.choices(ODD, k=n) for heading in rng.sample(ODD, 2)}
    labels = {"products": rng.choices(ODD, k=n), "job_notes": notes, "name": rng.choice(ODD)}
    plan = {key: value if key == "pinned" else renamed(value) for key, value in plan.items()}
    return Instance(
        **plan | {"jobs": jobs, "machines": machines, "pinned": jobs[: len(plan["pinned"])]}, **labels
    )


@pytest.mark.parametrize("seed", range(40))
def test_seeded_plants_with_odd_names_reopen(tmp_path, seed):
    instance = with_odd_names(random_plant(seed), random.Random(seed))
    reopened(instance, tmp_path / "a.json")
    lost, copy = write(instance, tmp_path / "a.xlsx"), read(tmp_path / "a.xlsx")
    assert lost == [] or (lost == ["families that no job has"] and instance.setups is None)
    assert (copy.jobs, copy.machines, copy.name) == (instance.jobs, instance.machines, instance.name)
    assert (copy.products, copy.job_notes, copy.warnings) == (instance.products, instance.job_notes, ())
    for order in (instance.jobs, (*instance.pinned, *instance.jobs[len(instance.pinned) :][::-1])):
        assert list(evaluate(copy, order)) == list(evaluate(instance, order))


def test_dates_stay_put_when_the_start_is_changed(tmp_path):
    instance = Instance([[1]] * 3, due=[480, 1080, 1080], due_days=["2"], release=[0, 0, 90], **DATED)
    reopened(instance, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    due = [(cell.value, cell.number_format) for cell in book["Jobs"]["C"][1:3]]
    assert due == [(datetime(2027, 1, 4, 14), "yyyy-mm-dd hh:mm"), (datetime(2027, 1, 4), "yyyy-mm-dd")]
    book["Settings"]["B3"] = datetime(2027, 1, 4, 7)
    book.save(tmp_path / "a.xlsx")
    moved = read(tmp_path / "a.xlsx")
    assert (moved.due, moved.release.tolist(), moved.due_days) == ((420, 1020, 1020), [0, 0, 30], ("2",))


@pytest.mark.parametrize("due", [[1080, 2520], [20270104, 46392], [0.001, -5], [10**13, 5]])
def test_due_times_that_are_no_plain_dates(tmp_path, due):
    reopened(Instance([[1]] * 2, due=due, **DATED), tmp_path / "a.xlsx")


def test_shifts_that_overlap_raise_no_question(tmp_path):
    shifts = [
        {"days": days, "from": "06:00", "to": to} for days, to in (("Mon-Fri", "14:00"), ("Fri", "12:00"))
    ]
    reopened(BARE.replace(shifts=shifts, **DATED), tmp_path / "a.xlsx")


def test_a_saved_plan_may_be_edited(tmp_path):
    write(BARE.replace(jobs=["A", "B"], products=["Vanilla", "Peach"]), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["Jobs"].delete_rows(2)
    book["Jobs"].append(["C", 1, 2, 3])
    for row, cell in enumerate(["Deadline", 50, 60], 1):
        book["Jobs"].cell(row, 5, cell)
    book.save(tmp_path / "a.xlsx")
    edited = read(tmp_path / "a.xlsx")
    assert (edited.jobs, edited.products, edited.due) == (("B", "C"), ("Peach", None), (50, 60))


def test_the_boards_changes_are_kept_apart(tmp_path):
    tried = [
        ["Buffer", "", "M1", 2.0],
        ["Downtime", "", datetime(2027, 1, 5, 10), date(2027, 1, 6)],
        ["Goal"],
    ]
    data, lost = saved_plan(BARE, tried)
    (tmp_path / "a.xlsx").write_bytes(data)
    write(BARE, tmp_path / "b.xlsx")
    assert (lost, tried_changes(tmp_path / "a.xlsx"), tried_changes(tmp_path / "b.xlsx")) == ([], tried, [])
    assert read(tmp_path / "a.xlsx").notes == read(tmp_path / "b.xlsx").notes
    assert [tried_changes(EXAMPLES / name) for name in ("plan.xlsx", "jobs.csv", "gone")] == [None] * 3


PLANT = Instance(
    [[30, 35, 20, None, 15], [None, 40, 25, 30, None], [10, 10, 5, 5, 5]],
    [[0, 7], [9, 0]],
    jobs=["A", "B", "C"],
    machines=["Mixer 1", "Mixer 2", "Filler A", "Filler B", "Packer"],
    families=["nut", "plain", "nut"],
    stages=[["Mixer 1", "Mixer 2"], ["Filler A", "Filler B"], ["Packer"]],
    lines={"A": ["Mixer 1", "Mixer 2", "Filler A", "Packer"], "B": ["Mixer 2", "Filler B", "Packer"]},
    assigned={"C": ["B", "Mixer 2"]},
    links=[
        {"after": ["Mixer 1", "Mixer 2"], "longest_wait": 120, "held_until": "end"},
        {"after": ["Mixer 2"], "families": ["plain"], "longest_wait": None, "transport": 7.5},
        {"after": ["Filler A"], "together": True},
    ],
    due=[100, None, 1080],
    due_days=["C"],
    products=["Almond", "Vanilla", "Hazelnut"],
    quantities=[1200, 800, None],
    job_notes={"Customer": ["0042", "Acme", ""]},
    **DATED,
)


@pytest.mark.parametrize("name", ["version3.json", "version3.xlsx"])
def test_version_3_still_reads(name):
    sample = read(SAMPLES / name)
    assert sample == PLANT
    assert [getattr(sample, label) for label in LABELS] == [getattr(PLANT, label) for label in LABELS]
