"""Files that the release wrote still open, and work that it began is taken up."""

import csv
import json
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

import blockshop
import blockshop.study

WRITTEN = Path(__file__).parent / "written"


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_an_instance(name):
    plan, typed = blockshop.read(WRITTEN / name), json.loads((WRITTEN / "plan.json").read_bytes())
    for key in ("processing", "setups", "first_setups", "release", "available"):
        assert getattr(plan, key).tolist() == typed[key], key
    for key in ("jobs", "machines", "families", "family_names", "buffers", "due", "initial", "pinned"):
        assert list(getattr(plan, key)) == typed[key], key
    assert (plan.name, plan.unit, plan.start) == ("Dairy", "minutes", datetime(2027, 1, 4, 6))
    assert blockshop.solve(plan).makespan == 120.5


def saved_runs(folder):
    return [json.loads(line) for line in (folder / "results.jsonl").read_bytes().splitlines()[1:]]


def test_a_study_resumes_and_runs_only_what_is_new(tmp_path):
    folder = shutil.copytree(WRITTEN / "study", tmp_path / "study")
    sources = [WRITTEN / "plan.json", "taillard:ta001-ta002"]
    study = blockshop.study.run(sources, ["neh", "pf", "mm"], output=folder, time_limit=20, workers=1)
    assert (len(study.rows), study.planned, study.interrupted) == (9, 9, False)
    rows = {(row.instance, row.method): row for row in study.rows}
    for saved in saved_runs(WRITTEN / "study"):
        row = rows[saved["instance"], saved["method"]]
        # A run that was done again would not have the same seconds.
        assert {key: getattr(row, key) for key in saved} == {**saved, "sequence": tuple(saved["sequence"])}
    assert len(saved_runs(folder)) == 9 and set(saved_runs(folder)[0]) <= set(saved_runs(folder)[-1])
    tables = {path.name for path in (WRITTEN / "study").iterdir()} - {"results.jsonl"}
    assert tables <= {path.name for path in study.files}


def test_the_command_resumes_a_study_and_refuses_other_settings(tmp_path):
    folder = shutil.copytree(WRITTEN / "study", tmp_path / "study")
    (folder / "runs.csv").unlink()
    command = [sys.executable, "-m", "blockshop", "study", "taillard:ta001-ta002", "--method", "neh,pf"]
    for limit, status in (("21", 2), ("20", 0)):
        done = subprocess.run([*command, "--time-limit", limit], cwd=tmp_path, capture_output=True)
        assert done.returncode == status, done.stderr
    assert saved_runs(folder) == saved_runs(WRITTEN / "study")
    released, now = (
        list(csv.DictReader((each / "runs.csv").read_text(encoding="utf-8-sig").splitlines()))
        for each in (WRITTEN / "study", folder)
    )
    assert set(released[0]) <= set(now[0])
    assert [float(row["makespan"]) for row in now] == [1435, 1462, 1477, 1522]


def test_a_checkpoint_from_the_middle_of_a_round_finishes_its_proof(tmp_path):
    path = shutil.copy(WRITTEN / "checkpoint.json", tmp_path / "state")
    assert len(json.loads(path.read_bytes())["proof"]["unfinished"]["pieces"]) == 4
    instance = blockshop.generate(20, 10, seed=3)
    taken_up = blockshop.solve(instance, checkpoint=shutil.copy(path, tmp_path / "copy"), time_limit=0)
    assert taken_up.lower_bound >= 2716 and taken_up.makespan <= 2783
    result = blockshop.solve(instance, checkpoint=path, time_limit=None)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", 2779, 2779)


def test_a_checkpoint_still_knows_its_instance(tmp_path):
    path = shutil.copy(WRITTEN / "checkpoint.json", tmp_path / "state")
    with pytest.raises(blockshop.InputError):
        blockshop.solve(blockshop.generate(20, 10, seed=4), checkpoint=path)
