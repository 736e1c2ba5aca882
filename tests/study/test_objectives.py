"""Studies of other objectives than the makespan."""

import csv
import subprocess
import sys
from itertools import permutations

import pytest

from blockshop import InputError, evaluate, generate, write
from blockshop.study import run

LINE = generate(5, 3, seed=1).replace(name="line", due=[300, 900, 200, 500, 400])


def least(instance, name):
    return min(evaluate(instance, order).values[name] for order in permutations(instance.jobs))


def test_each_instance_has_its_own_objective_unless_one_is_asked_for(tmp_path):
    early = LINE.replace(name="early", due=[5000, 4000, 6000, 3000, 7000], objective="max-lateness")
    other_dates = LINE.replace(due=[900, 300, 200, 500, 400])
    rows = run([LINE, early], output=tmp_path / "own", workers=1).rows
    assert [(row.objective, row.value, row.status) for row in rows] == [
        ("makespan", least(LINE, "makespan"), "optimal"),
        ("max-lateness", least(early, "max-lateness"), "optimal"),
    ]
    assert rows[1].lower_bound == rows[1].value < 0
    assert "each instance's own: makespan; max-lateness." in (tmp_path / "own" / "report.md").read_text()

    lines = [LINE, early, other_dates]
    rows = run(lines, objective="Tardiness", output=tmp_path / "asked", workers=1).rows
    assert [row.value for row in rows] == [least(line, "tardiness") for line in lines]


def test_the_command_records_the_objective_and_keeps_its_folder_to_it(tmp_path):
    write(LINE, tmp_path / "line.json")
    command = [sys.executable, "-m", "blockshop", "study", "line.json", "--objective", "tardiness,makespan"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Objective: tardiness,makespan." in " ".join(done.stdout.split())
    folder = tmp_path / "study"
    (row,) = csv.DictReader((folder / "runs.csv").read_text().splitlines())
    assert (row["objective"], float(row["value"])) == ("tardiness,makespan", least(LINE, "tardiness"))
    with pytest.raises(InputError, match="with the objective tardiness,makespan, not tardiness"):
        run(LINE, objective="tardiness", output=folder)
    with pytest.raises(InputError, match="'line' has changed"):
        run(LINE.replace(weights=[1, 2, 3, 4, 5]), objective="tardiness,makespan", output=folder)


def test_a_line_with_no_allowed_order_is_saved_and_resumed(tmp_path):
    line = generate(2, 2).replace(forbidden=[("1", "2"), ("2", "1")])
    (row,) = run(line, output=tmp_path).rows
    assert (row.status, row.forbidden) == ("infeasible", 1)
    assert run(line, output=tmp_path).rows == (row,)


@pytest.mark.parametrize(
    ("instance", "method", "objective", "message"),
    [
        (LINE, "auto,bnb", "tardiness", "bnb.*auto"),
        (LINE.replace(objective="late-jobs"), "neh", None, "neh.*auto"),
        ("taillard:ta001", "auto", "tardiness", "taillard:ta001: .*needs due dates"),
        (LINE, "auto", "tardyness", "^objective: 'tardyness' is not one of"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(
    tmp_path, instance, method, objective, message
):
    with pytest.raises(InputError, match=message):
        run(instance, method, objective=objective, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()
