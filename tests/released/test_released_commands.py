"""The commands' flags, JSON keys and exit statuses."""

import csv
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import blockshop

PLAN = Path(__file__).parent / "written" / "plan.json"
BEST = ["Peach", "Crème", "Vanilla", "Strawberry", "Hazel, 2 l", "=1+1"]
COMMAND = [sys.executable, "-m", "blockshop"]

_SOURCE = (
    "--setups=s.csv --buffers=0 --pin=A --pinned=A --release=0 --available=0 --initial=A --start=2027-01-04 "
    "--unit=hours --instance=1 --sheet=1 --layout=long --header=1 --names=A --machines=A --ignore=A "
    "--delimiter=tab --decimal=comma --dates=dmy --encoding=cp1250"
)
_LIMITS = "--time-limit=1.5 --memory-limit=1GB --threads=1 --seed=1"
_OUTPUT = "--output=a.json -oa.json"
FLAGS = {
    "solve": f"{_SOURCE} {_LIMITS} {_OUTPUT} --json --method=bnb --initial-order=A --gap=0.1 --work-limit=0.5"
    " --checkpoint=c --cluster=local --bound=tn1 --dominance --incumbent=pf --model=flow",
    "evaluate": f"{_SOURCE} {_OUTPUT} --json --sequence=A",
    "buffers": f"{_SOURCE} {_LIMITS} --json",
    "bounds": f"{_SOURCE} --json --prefix=A",
    "template": "--force",
    "generate": f"{_OUTPUT} --jobs=2 -n2 --machines=2 -m2 --seed=1 --processing=1..9 --setups=none "
    "--families=1",
    "convert": f"{_SOURCE} {_OUTPUT} --model=flow",
    "study": f"{_LIMITS} {_OUTPUT} --method=neh --preset=auto --per-class=1 --max-jobs=9 --buffers=0 "
    "--workers=1 --cluster=local",
}
ABOUT_THE_PLAN = {
    "format": "blockshop-result",
    "version": 1,
    "name": "Dairy",
    "unit": "minutes",
    "start": "2027-01-04T06:00:00",
    "rounding": None,
    "typed_makespan": 129.5,
}
PROVED = {"status": "optimal", "makespan": 120.5, "lower_bound": 120.5, "gap": 0, "sequence": BEST}
FIRST_OPERATION = {"job": "Peach", "machine": "Mixer", "setup_start": 0, "setup_end": 12}
FIRST_OPERATION |= {"start": 12, "end": 17, "departure": 20}


@pytest.fixture
def run(tmp_path):
    def run(*words, status=0):
        done = subprocess.run([*COMMAND, *words], cwd=tmp_path, capture_output=True, timeout=120)
        assert done.returncode == status, done.stderr
        return done

    return run


def holds(found, expected):
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("command", FLAGS)
def test_flags(run, command):
    """All flags are parsed before help is shown, so one that is unknown, or of another kind, is an error."""
    run(command, *FLAGS[command].split(), "--help")


def test_help_and_version(run):
    assert set(FLAGS) <= set(run("--help").stdout.decode().split())
    assert run("-h").stdout and run("solve", "-h").stdout
    assert blockshop.__version__.encode() in run("--version").stdout


def test_solve(run, tmp_path):
    found = json.loads(run("solve", PLAN, "--json", "-o", "a.json", "--output", "a.csv").stdout)
    holds(found, {**ABOUT_THE_PLAN, **PROVED, "method": "auto"})
    assert found["lateness"] == {"Peach": -16, "Vanilla": -5.5, "Strawberry": -22, "Hazel, 2 l": 16.25}
    assert found["nodes"] >= 0 and found["seconds"] >= 0 and isinstance(found["notes"], list)
    assert len(found["schedule"]) == 18
    holds(found["schedule"][0], FIRST_OPERATION)
    assert json.loads((tmp_path / "a.json").read_bytes()) == found
    columns = next(csv.reader((tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {*FIRST_OPERATION, "start_clock", "departure_clock", "family", "due", "lateness"} <= set(columns)


def test_evaluate(run):
    found = json.loads(run("evaluate", PLAN, "--json").stdout)
    holds(found, {**ABOUT_THE_PLAN, "status": "feasible", "makespan": 129.5})
    holds(found, {"lower_bound": None, "gap": None, "method": None})
    assert {"sequence", "nodes", "seconds", "schedule", "lateness", "notes"} <= set(found)
    order = ",".join(f'"{job}"' for job in BEST)
    found = json.loads(run("evaluate", PLAN, "--sequence", order, "--buffers", "1,1", "--json").stdout)
    holds(found, {"makespan": 114.75, "sequence": BEST})


def test_buffers(run):
    found = json.loads(run("buffers", PLAN, "--json").stdout)
    holds(found, {"skipped": [], "interrupted": False, "rounding": None})
    holds(found["base"], PROVED)
    holds(found["extra"][0], {"status": "optimal", "makespan": 114.75, "lower_bound": 114.75, "gap": 0})
    holds(found["extra"][0], {"machine": "Mixer", "places": 1, "proved": True})
    holds(found["extra"][0], {"saving": 5.75, "at_least": 5.75, "at_most": 5.75})
    assert sorted(found["extra"][0]["sequence"]) == sorted(BEST)


def test_bounds(run):
    found = json.loads(run("bounds", PLAN, "--json").stdout)
    holds(found, {"tn1": 94, "tn2": 94, "tn3": 94, "tn4": 94, "rounding": None})
    assert found["machines"] == ["Mixer", "Filler", "Packer"]
    assert [found["per_machine"][name][0] for name in ("tn1", "tn2", "tn3", "tn4")] == [90, 90, 89, 81]


def test_template(run, tmp_path):
    run("template")
    assert blockshop.read(tmp_path / "plan.xlsx").num_jobs > 1
    run("template", "plan.xlsx", status=2)
    run("template", "plan.xlsx", "--force")


def test_generate(run, tmp_path):
    run("generate", "-n", "4", "-m", "3", "-o", "a.json")
    assert blockshop.read(tmp_path / "a.json") == blockshop.generate(4, 3)


def test_convert(run, tmp_path):
    run("convert", PLAN, "a.json")
    assert json.loads((tmp_path / "a.json").read_bytes()) == json.loads(PLAN.read_bytes())
    run("convert", PLAN, "--output", "a.lp")
    assert {"x_6_1", "y_1_2_2", "R_1_1", "C_6_3"} <= set((tmp_path / "a.lp").read_text().split())


def test_a_limit_is_no_failure(run):
    found = json.loads(run("solve", "taillard:ta111", "--time-limit", "0", "--json").stdout)
    assert found["status"] == "time_limit" and len(found["sequence"]) == 500
    assert found["gap"] == pytest.approx(1 - found["lower_bound"] / found["makespan"])


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["no-such-command"],
        ["solve", "--no-such-flag", "--help"],
        ["solve", "absent.json"],
        ["solve", PLAN, "--output", "absent/plan.html"],
        ["evaluate", PLAN, "--sequence", "Peach"],
        ["study", "absent.json"],
    ],
)
def test_bad_input_and_usage_end_in_status_2(run, words):
    done = run(*words, status=2)
    assert done.stderr and not done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is sent as a POSIX signal")
def test_ctrl_c_ends_in_status_130_with_the_best_order(tmp_path):
    checkpoint = tmp_path / "state"
    words = ["solve", "taillard:ta051", "--json", "--time-limit", "100", "--checkpoint", checkpoint]
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE) as process:
        while not checkpoint.exists() and process.poll() is None:  # It appears once the solve has begun.
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate()[0])
    assert (process.returncode, found["status"], len(found["sequence"])) == (130, "interrupted", 50)
