"""Files that 0.2.0 wrote still open, and work that it began is taken up."""

import json
import shutil
from pathlib import Path

import pytest

import blockshop
import blockshop.study

WRITTEN = Path(__file__).parent / "written"


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_an_instance(name):
    plan, typed = blockshop.read(WRITTEN / name), json.loads((WRITTEN / "plan.json").read_bytes())
    assert plan.processing.tolist() == typed["processing"]
    for key in ("jobs", "machines", "families", "buffers", "due", "initial", "pinned", "weights", "unbroken"):
        assert list(getattr(plan, key)) == typed[key], key
    assert (plan.objective, len(plan.shifts), len(plan.closed)) == ("tardiness,makespan", 2, 1)
    assert {entry[:2] for entry in plan.forbidden} == {("nut", "plain")}
    result = blockshop.solve(plan)
    assert (result.status, result.value, result.makespan) == ("optimal", 2.5, 1550)


def test_a_plan_that_needs_nothing_newer_is_written_as_it_was(tmp_path):
    blockshop.write(blockshop.read(WRITTEN / "plan.json"), tmp_path / "plan.json")
    now, released = (json.loads((folder / "plan.json").read_bytes()) for folder in (tmp_path, WRITTEN))
    assert now == released


def test_a_study_resumes_without_a_new_run(tmp_path):
    folder = shutil.copytree(WRITTEN / "study", tmp_path / "study")
    released = (folder / "results.jsonl").read_bytes()
    (row,) = blockshop.study.run(WRITTEN / "plan.json", "auto", output=folder, time_limit=20).rows
    assert (row.objective, row.value, row.makespan, row.forbidden) == ("tardiness,makespan", 2.5, 1550, 0)
    assert (folder / "results.jsonl").read_bytes() == released


def test_a_checkpoint_of_a_tie_break_keeps_both_proofs(tmp_path):
    path = shutil.copy(WRITTEN / "checkpoint-ties.json", tmp_path / "state")
    result = blockshop.solve(blockshop.read(WRITTEN / "plan.json"), checkpoint=path, time_limit=0)
    assert (result.status, result.lower_bound, result.makespan_bound) == ("optimal", 2.5, 1550)


def test_a_checkpoint_from_the_middle_of_a_round_finishes_its_proof(tmp_path):
    path = shutil.copy(WRITTEN / "checkpoint.json", tmp_path / "state")
    line, options = blockshop.generate(17, 8, seed=3), {"objective": "flow-time"}
    taken_up = blockshop.solve(line, checkpoint=shutil.copy(path, tmp_path / "copy"), time_limit=0, **options)
    assert (taken_up.lower_bound >= 22260, taken_up.value) == (True, 22769)
    result = blockshop.solve(line, checkpoint=path, time_limit=None, **options)
    assert (result.status, result.value) == ("optimal", 22769)
