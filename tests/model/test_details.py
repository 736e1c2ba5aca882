"""Each detail of a line is described once, and all that follows from that table is tested for each."""

import inspect

import pytest

import blockshop
from blockshop import InputError, Instance
from blockshop.model.details import ARGUMENTS, DETAILS, Detail, Role, details_of, version_of
from blockshop.model.inside import fingerprint_of, with_machines, with_underway
from blockshop.model.objective import Objective
from blockshop.model.underway import Underway
from blockshop.solvers.understanding import GENERAL_STEP, PAPER

TIMES = [[4, 5, 6], [7, 8, 9], [3, 2, 1]]
DATED = {"start": "2027-01-04 06:00", "unit": "minutes"}
SETUPS = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
PAIR = {"stages": [["M1", "M2"], ["M3"]]}
#: For each detail: the arguments that it needs beside it, and two different values of it.
SAMPLES = {
    "processing": ({}, TIMES, TIMES[::-1]),
    "setups": ({}, SETUPS, SETUPS[::-1]),
    "jobs": ({}, ["a", "b", "c"], ["a", "c", "b"]),
    "machines": ({}, ["a", "b", "c"], ["a", "c", "b"]),
    "families": ({"setups": SETUPS, "family_names": ["x", "y", "z"]}, ["x", "y", "z"], ["x", "y", "y"]),
    "family_names": ({"families": [0, 1, 2]}, ["x", "y", "z"], ["x", "y", "w"]),
    "first_setups": ({}, [1, 2, 3], [1, 2, 4]),
    "buffers": ({}, [1, 0], [0, 1]),
    "release": ({}, [0, 1, 2], [0, 1, 3]),
    "due": ({}, [9, None, 30], [9, 9, 30]),
    "available": ({}, [0, 1, 2], [0, 1, 3]),
    "initial": ({"setups": SETUPS}, "2", "3"),
    "pinned": ({}, ["3"], ["1"]),
    "start": ({"unit": "minutes"}, "2027-01-04", "2027-01-05"),
    "unit": ({}, "minutes", "hours"),
    "name": ({}, "a", "b"),
    "notes": ({}, ["a"], ["b"]),
    "weights": ({"due": [1, 2, 3]}, [1, 2, 3], [1, 2, 4]),
    "objective": ({}, "flow-time", "setup-time"),
    "shifts": (DATED, *([{"days": "Mon", "from": "06:00", "to": to}] for to in ("07:00", "08:00"))),
    "closed": (
        DATED,
        *([{"from": "2027-01-04 06:05", "to": f"2027-01-04 {to}"}] for to in ("07:00", "08:00")),
    ),
    "unbroken": (DATED | {"closed": [{"from": "2027-01-05"}]}, ["M1"], ["M2"]),
    "forbidden": ({}, [["1", "3"]], [["3", "1"]]),
    "warnings": ({}, ["a"], ["b"]),
    "blanks": ({}, [[None, 5, 6], [7, 8, 9], [3, 0, 1]], [[0, 5, 6], [7, 8, 9], [3, None, 1]]),
    "stages": ({}, PAIR["stages"], [["M1"], ["M2", "M3"]]),
    "lines": (PAIR, {"A": ["M1", "M3"], "B": ["M2", "M3"]}, {"A": ["M1", "M2", "M3"]}),
    "assigned": (PAIR, {"3": "M1"}, {"3": "M2"}),
    "links": ({}, [{"transport": 2, "families": ["3"]}], [{"transport": 2}]),
    "products": ({}, ["a", None, "c"], ["a", "b", "c"]),
    "quantities": ({}, [1, None, 3], [1, 2, 3]),
    "job_notes": ({}, {"Customer": ["a", "", "c"]}, {"Customer": ["a", "b", "c"]}),
    "due_days": ({"due": [1, 2, 3]}, ["3"], ["1"]),
    "underway": ({}, Underway(5), Underway(6)),
}
each_detail = pytest.mark.parametrize("detail", DETAILS, ids=lambda detail: detail.name)


def samples(detail):
    beside, *values = SAMPLES[detail.name]
    if detail.name == "underway":
        return [with_underway(Instance(TIMES), value) for value in values]
    return [
        Instance(**{"processing": TIMES, **beside, detail.part_of or detail.name: value}) for value in values
    ]


def test_the_table_has_every_argument_and_each_has_a_sample():
    assert {detail.name for detail in ARGUMENTS} == set(inspect.signature(Instance).parameters)
    assert [detail.name for detail in DETAILS] == list(SAMPLES)


def test_the_default_method_understands_every_rule():
    assert {detail.name for detail in DETAILS if detail.role in (Role.TIMES, Role.COSTS)} == GENERAL_STEP


@each_detail
def test_it_is_seen_in_use_and_sets_the_format_version(detail):
    instance, _ = samples(detail)
    assert detail.name in details_of(instance)
    assert (detail.name in details_of(Instance(TIMES))) == (detail.name in ("processing", "jobs", "machines"))
    assert detail.role == Role.SHOWN or version_of(instance) >= detail.since


@each_detail
def test_it_tells_instances_and_fingerprints_apart_as_its_role_says(detail):
    one, other = samples(detail)
    assert (one == other) == (hash(one) == hash(other)) == (detail.role == Role.SHOWN)
    objective = Objective("tardiness" if detail.role == Role.COSTS else "makespan")
    differs = fingerprint_of(one, objective) != fingerprint_of(other, objective)
    assert differs == (detail.role in (Role.TIMES, Role.COSTS))


@each_detail
def test_copies_and_parts_keep_it(detail):
    instance, _ = samples(detail)
    there_and_back = instance.take(instance.jobs[::-1]).take(instance.jobs)
    same_machines = with_machines(instance, {name: name for name in instance.machines})
    for copy in (instance.replace(), there_and_back, same_machines):
        assert copy == instance and repr(detail.value(copy)) == repr(detail.value(instance))
    if detail.name != "initial":
        assert detail.used(instance.take([instance.jobs[2], instance.jobs[0]]))


@each_detail
def test_the_papers_methods_decline_what_they_do_not_name(detail):
    instance, _ = samples(detail)
    if detail.role == Role.TIMES and detail.name not in PAPER:
        with pytest.raises(InputError, match=f"the method bnb knows no .*{detail.words}"):
            blockshop.solve(instance, method="bnb")
    elif detail.name not in ("unbroken", "objective"):
        assert blockshop.solve(instance, method="bnb").makespan == blockshop.solve(instance).makespan


def test_a_new_detail_is_declined_until_a_method_is_taught_it(monkeypatch):
    crews = Detail("crews", "setup crews", Role.TIMES, since=4, part_of="name")
    monkeypatch.setattr("blockshop.model.details.DETAILS", (*DETAILS, crews))
    with pytest.raises(InputError, match=r"the method auto knows no setup crews$"):
        blockshop.solve(Instance(TIMES, name="stands for two crews"))


def test_a_part_keeps_the_changeover_from_a_job_that_is_left_out():
    line = Instance(TIMES, SETUPS, initial=["2", None, "3"])
    assert blockshop.evaluate(line.take(["3", "1"]), ["3", "1"]).setup_end[0].tolist() == [6, 9, 0]
