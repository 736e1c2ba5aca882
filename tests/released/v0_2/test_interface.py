"""The names, arguments, flags and keys that 0.2.0 added."""

import csv
import inspect
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

import blockshop
import blockshop.study

WRITTEN = Path(__file__).parent / "written"
PLAN = WRITTEN / "plan.json"
BEST = ("Crème", "Vanilla", "=1+1", "0042", "Hazel, 2 l", "Peach")
VALUES = {"makespan": 1550, "flow-time": 3552.5, "tardiness": 2.5, "late-jobs": 0.5}
VALUES |= {"max-lateness": 5, "setup-time": 160}
POINTS = [(620, 1500), (102.5, 1505), (37, 1515), (2.5, 1550)]

# fmt: off
#: Each lambda has the keywords that its namesake gained, or all of its arguments if it is new.
SIGNATURES = {
    blockshop.Instance: lambda *, weights=None, objective=None, shifts=(), closed=(), unbroken=(),
        forbidden=(), warnings=(): None,
    blockshop.buffer_worth: lambda *, objective=None: None,
    blockshop.read: lambda *, products=None, shifts=None, closed=None, unbroken=None, weights=None,
        missing=None, clock=None, rates=None, setup_on=None, setups_sheet=None, setups_rows=None: None,
    blockshop.solve: lambda *, objective=None: None,
    blockshop.study.run: lambda *, objective=None: None,
    blockshop.tradeoff: lambda instance, *, objective=None, time_limit=30, memory_limit=None, threads=None,
        seed=0, progress=None: None,
}
# fmt: on

_READING = (
    "--products=p.csv --shifts=s.csv --closed=c.csv --unbroken=A --weights=A --missing=zero --setup-on=A "
    "--rates=per-hour --setups-sheet=A --setups-rows=from --clock=h:mm"
)
_SOURCE = (
    "--setups=s.csv --buffers=0 --pin=A --pinned=A --release=0 --available=0 --initial=A --start=2027-01-04 "
    "--unit=hours --instance=1 --sheet=1 --layout=long --header=1 --names=A --machines=A --ignore=A "
    "--delimiter=tab --decimal=comma --dates=dmy --encoding=cp1250"
)
FLAGS = {
    **dict.fromkeys(("solve", "evaluate", "buffers", "convert"), f"{_READING} --objective=tardiness"),
    "bounds": _READING,
    "serve": f"{_SOURCE} {_READING} --port=8000 --no-browser",
    "tradeoff": f"{_SOURCE} {_READING} --objective=tardiness --output=a.json -oa.json --json"
    " --time-limit=1.5 --memory-limit=1GB --threads=1 --seed=1",
    "template": "--orders",
    "study": "--objective=tardiness",
}


def run(*words, status=0):
    done = subprocess.run([sys.executable, "-m", "blockshop", *words], capture_output=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done.stdout


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_arguments(function):
    released, now = (inspect.signature(each).parameters for each in (SIGNATURES[function], function))
    for name, parameter in released.items():
        assert (now[name].kind, now[name].default) == (parameter.kind, parameter.default), name


def test_records_take_their_fields_in_order():
    progress = blockshop.Progress(9, 1, 2, 3.0, "tardiness", 4, ("a",), False)
    assert (progress.objective, progress.value, progress.sequence) == ("tardiness", 4, ("a",))
    assert (progress.allowed, progress.gap) == (False, None)
    schedule = blockshop.evaluate(blockshop.read(PLAN), BEST)
    result = blockshop.Result("feasible", schedule, 0, 0, 0.0, "auto", "tardiness,makespan", 7)
    assert (result.value, result.makespan_bound) == (2.5, 7)


def test_a_result_and_its_schedule():
    seen = []
    result = blockshop.solve(blockshop.read(PLAN), progress=seen.append)
    assert (result.status, result.objective, result.sequence) == ("optimal", "tardiness,makespan", BEST)
    assert (result.value, result.lower_bound, result.makespan_bound) == (2.5, 2.5, 1550)
    assert result.values == result.schedule.values == VALUES
    assert (seen[-1].value, seen[-1].sequence, seen[-1].allowed) == (2.5, BEST, True)
    job, machine, *times = next(iter(result.schedule))
    assert (job, machine, len(times), result.schedule.departure.shape) == ("Crème", "Mixer", 5, (6, 3))
    barred = blockshop.evaluate(result.instance, ["Crème", "0042", "Vanilla", "=1+1", "Hazel, 2 l", "Peach"])
    assert [(one.after, one.job) for one in barred.forbidden] == [("0042", "Vanilla")]


def test_a_plan_with_no_allowed_order_is_infeasible(tmp_path):
    plan = blockshop.Instance([[1], [1]], forbidden=[(1, 2), (2, 1)], buffers=math.inf)
    assert blockshop.solve(plan).status == "infeasible"
    blockshop.write(plan, tmp_path / "plan.json")
    assert json.loads(run("solve", tmp_path / "plan.json", "--json", status=3))["status"] == "infeasible"


def test_a_tradeoff():
    assert "tradeoff" in blockshop.__all__
    found = blockshop.tradeoff(blockshop.read(PLAN))
    assert (found.objective, found.complete, found.interrupted, found.seconds > 0) == (
        "tardiness",
        True,
        False,
        True,
    )
    assert [(point.value, point.makespan) for point in found.points] == POINTS
    assert all(point.proved and point.sequence == point.schedule.sequence for point in found.points)


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    """All flags are parsed before help is shown, so one that is unknown, or of another kind, is an error."""
    run(command, *FLAGS[command].split(), "--help")


def test_the_keys_of_a_result(tmp_path):
    now = json.loads(run("solve", PLAN, "--json", "--output", tmp_path / "plan.csv"))
    released = json.loads((WRITTEN / "result.json").read_bytes())
    assert now.keys() >= released.keys()
    for key in released.keys() - {"seconds", "nodes", "notes", "schedule"}:
        assert now[key] == released[key], key
    for row, was in zip(now["schedule"], released["schedule"], strict=True):
        assert {key: row[key] for key in was} == was
    columns = next(csv.reader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    times = ["setup_start", "setup_end", "start", "end", "departure"]
    clocks = [f"{time}_clock" for time in times]
    assert columns[:16] == ["job", "machine", *times, *clocks, "family", "due", "lateness", "paused"]


def test_the_keys_of_a_tradeoff_and_of_buffers():
    tradeoff, buffers = (json.loads(run(command, PLAN, "--json")) for command in ("tradeoff", "buffers"))
    assert tradeoff.keys() >= {
        "objective",
        "complete",
        "interrupted",
        "seconds",
        "unit",
        "rounding",
        "warnings",
    }
    assert [(point["value"], point["makespan"]) for point in tradeoff["points"]] == POINTS
    assert tradeoff["points"][0].keys() >= {"sequence", "proved", "values", "forbidden"}
    assert buffers.keys() >= {"objective", "base", "extra", "skipped", "interrupted", "rounding", "warnings"}
