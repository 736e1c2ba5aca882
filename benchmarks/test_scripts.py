"""Every benchmark script runs, in its short form."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest
from support import DATA, ROOT

BENCHMARKS = ROOT / "benchmarks"
COMMON = runpy.run_path(str(BENCHMARKS / "common.py"))
SOURCES = {
    path.name: path.read_text(encoding="utf-8")
    for path in sorted(BENCHMARKS.glob("*.py"))
    if not path.name.startswith("test_")
}
#: The peers need their own packages, and have tests of their own below.
SCRIPTS = [name for name, source in SOURCES.items() if '"__main__"' in source and name != "peers.py"]


def run(script, *words, **environment):
    command = [sys.executable, BENCHMARKS / script, "--quick", *words]
    return subprocess.run(command, capture_output=True, text=True, env={**os.environ, **environment})


@pytest.mark.parametrize("script", SCRIPTS)
def test_the_short_form_prints_its_figures(script):
    browser = os.environ.get("BLOCKSHOP_CHROMIUM") or shutil.which("chromium")
    if "playwright" in SOURCES[script] and not browser:
        pytest.skip("no Chromium on the PATH or in BLOCKSHOP_CHROMIUM")
    done = run(script, BLOCKSHOP_CHROMIUM=browser or "")
    assert done.returncode == 0 or (done.returncode == COMMON["LACKS_DATA"] and not DATA.is_dir()), (
        done.stderr
    )
    parts = done.stdout.split("\n## ")[1:]
    with_figures = [part for part in parts if re.search(r"\|---.*\d", part, re.DOTALL)]
    assert len(with_figures) + done.stderr.count(" is missing. ") == len(parts), done.stdout
    assert parts or re.search(r"\d\.\d", done.stdout)


def test_a_script_that_lacks_data_names_the_source_and_goes_on(tmp_path):
    done = run("proofs.py", "taillard", "twins", BLOCKSHOP_DATA=str(tmp_path))
    assert done.returncode == COMMON["LACKS_DATA"] and "|---" in done.stdout.split("## twins")[1]
    assert str(tmp_path / "taillard_blocking.csv") in done.stderr and "Ribas" in done.stderr


def test_each_data_file_that_a_script_names_has_a_source():
    named = re.findall(r'data_file\(settings, f?"([\w.]+)["/]', "".join(SOURCES.values()))
    assert named and set(named) <= set(COMMON["SOURCES"])


@pytest.mark.skipif(
    not all(map(find_spec, ["didppy", "ortools", "pyjobshop"])), reason="the extra `peers` is not installed"
)
@pytest.mark.parametrize(("objective", "solvers"), [("makespan", 4), ("tardiness", 3)])
def test_the_peers_prove_the_same_optimum(tmp_path, objective, solvers):
    done = run("peers.py", "--objective", objective, "--time-limit", "60", "--plot", tmp_path / "peers.png")
    assert done.returncode == 0, done.stderr
    proved = re.findall(r"\| (\d+) / \1 / [\d.]+ s", done.stdout)
    assert len(proved) == solvers and len(set(proved)) == 1 and (tmp_path / "peers.png").exists()
