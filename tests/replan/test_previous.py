import json
from pathlib import Path

import pytest
from replan.nearby_cases import random_line

from blockshop import InputError, Instance, evaluate, read, save, solve
from blockshop.replan.previous import is_result, previous_of, read_previous

LINE = random_line(3, 5).replace(jobs=["007", " padded ", "=1+1", "Å, b", "5"])
STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"unit": "h:mm:ss"},
        {"unit": "hours", "start": "2027-01-04 00:00", "processing": LINE.processing / 3, "weights": [1] * 5},
        {"unit": "minutes", "start": "2027-03-27T06:00+01:00", "processing": LINE.processing * 1.2345},
        {"lines": 2, "links": [{"after": "M1", "transport": 2}]},
    ],
)
def test_a_saved_plan_is_read_back_whole(changes, suffix, tmp_path):
    line, path = LINE.replace(**changes), tmp_path / f"plan.{suffix}"
    save(plan := evaluate(line, line.jobs[::-1]), path)
    found = read_previous(path, line)
    assert found == previous_of(plan) and found.sequence == plan.sequence and is_result(path)


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_result_of_the_release_before_serves(suffix):
    line = read(STORED / "plan.json")
    result = solve(line, previous=STORED / f"result.{suffix}", now="2027-01-04 08:00", max_moves=0)
    stored = json.loads((STORED / "result.json").read_text())
    assert [one._asdict() for one in result.schedule] == stored["schedule"]
    assert [job for job, slot in result.changes.before.items() if slot.late] == ["C"]


def test_times_follow_a_new_start_and_unit():
    line = Instance([[2, 1], [2, 1]], start="2027-01-04 06:00", unit="hours")
    later = Instance([[120, 60], [120, 60]], start="2027-01-04 07:00", unit="minutes")
    result = solve(later, previous=evaluate(line, ["1", "2"]), now="2027-01-04 07:30", max_moves=0)
    assert (result.changes.before["1"].start, result.changes.before["2"].finish, result.makespan) == (
        -60,
        240,
        240,
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (LINE.replace(machines=["M1", "M2", "Oven"]), r"has the machines \['M3'\]"),
        (Instance([[1] * 4], jobs=["5"]), "no job can take its old machines"),
        (LINE.replace(jobs=list("vwxyz")), "no job in common"),
    ],
)
def test_a_plan_that_does_not_fit(line, message):
    with pytest.raises(InputError, match=message):
        solve(line, previous=evaluate(LINE, LINE.jobs))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "damaged or cut off"),
        (lambda text: text.replace('"departure"', '"gone"'), "lacks 'departure'"),
        (lambda text: text.replace('"end": ', '"end": -'), "run backwards"),
        (lambda text: text.replace('"end": ', '"end": null, "was": '), "None is not a time"),
        (lambda text: text.replace('"sequence": ["007", ', '"sequence": ['), "differ"),
        (lambda text: text.replace('"schedule": [', '"schedule": [3, '), "wrong kind"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer"),
        (lambda text: '{"processing": [[1]]}', "no result"),
        (lambda text: "Job,M1\nA,1", "no result"),
        (lambda text: "PK\x03\x04 and no more", "workbook is damaged"),
    ],
)
def test_a_damaged_file(damage, message, tmp_path):
    save(evaluate(LINE, LINE.jobs), path := tmp_path / "plan.json")
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=f"plan.json: .*{message}"):
        solve(LINE, previous=path)
    assert is_result(path) == (message in ("run backwards", "None is not a time"))
