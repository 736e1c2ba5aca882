"""What only a real process shows: imports, signals, pipes and terminals."""

import json
import os
import re
import select
import signal
import subprocess
import sys

import pytest

import blockshop
from blockshop.cli import console

COMMAND = [sys.executable, "-m", "blockshop"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def imported(*words, code="import blockshop.cli as c; c.main()"):
    code = f"import atexit, sys; atexit.register(lambda: print(*sys.modules)); {code}"
    run = subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True, check=True)
    return set(run.stdout.splitlines()[-1].split())


def test_heavy_libraries_load_only_when_used():
    heavy = {"matplotlib", "jinja2", "xlsxwriter", "highspy", "dask", "distributed", "rich"}
    assert imported("--help") & {"typer", "numpy", *heavy} == set()
    heavy -= imported(code="import typer")  # Its older versions load Rich.
    assert imported("solve", "--help") & {"typer", "numpy", *heavy} == {"typer"}
    assert imported("solve", "abc.json") & {"numpy", *heavy} == {"numpy"}


def interrupted(*words):
    """Runs with a terminal on standard error, and presses Ctrl-C once the progress line shows."""
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [*COMMAND, *words, "taillard:ta081", "--json", "--time-limit=600", "--threads=1"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
    ) as process:
        try:
            shown = b""
            while not re.search(rb"best \d+  bound \d+  gap [\d.]+%  [\d.]+ s", shown):
                assert select.select([ours], [], [], 30)[0], shown
                shown += os.read(ours, 1000)
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=30)
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    assert process.returncode == 130
    return json.loads(out)


@posix
def test_ctrl_c_prints_and_writes_the_best_schedule(folder):
    found = interrupted("solve", "-o", "best.json")
    assert found["status"] == "interrupted"
    assert (
        blockshop.evaluate(blockshop.read("taillard:ta081"), found["sequence"]).makespan == found["makespan"]
    )
    assert json.loads((folder / "best.json").read_text()) == found


@posix
def test_ctrl_c_ends_the_buffer_comparison():
    found = interrupted("buffers")
    assert (found["interrupted"], len(found["skipped"]), len(found["base"]["sequence"])) == (True, 19, 100)


def test_ctrl_c_while_writing_waits_for_the_writing():
    written = []
    with pytest.raises(KeyboardInterrupt), console.patient():
        signal.raise_signal(signal.SIGINT)
        written.append("all")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert written == ["all"]


@posix
def test_a_closed_pipe_is_quiet_and_the_files_are_written(folder):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(
        [*COMMAND, "solve", "abc.json", "-o", "a.csv"], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")
    assert (folder / "a.csv").read_text().startswith("job,")


def test_a_terminal_that_cannot_encode_a_name(folder):
    (folder / "n.json").write_text(json.dumps({"processing": [[1]], "jobs": ["工程"]}))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    run = subprocess.run([*COMMAND, "evaluate", "n.json"], capture_output=True, env=environment, check=True)
    assert rb"\u5de5\u7a0b" in run.stdout
