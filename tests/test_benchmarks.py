"""The benchmark scripts run, in their short form."""

import subprocess
import sys
from importlib.util import find_spec

import pytest
from support import ROOT, needs_data

import blockshop


def run(command, *more):
    script, *words = command.split()
    arguments = [sys.executable, ROOT / "benchmarks" / script, *words, *more]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "command",
    [
        "proofs.py sizes speedups twins frontier ten-minutes",
        "limits.py",
        "cluster.py",
        pytest.param("proofs.py taillard ruiz unlimited", marks=needs_data),
        pytest.param("records.py", marks=needs_data),
    ],
)
def test_the_short_form_prints_its_tables(command):
    printed = run(command, "--quick")
    assert printed.count("|\n|---") == printed.count("\n## ") > 0


def test_paper_nodes():
    printed = run("paper_nodes.py --jobs 8 --machines 3 --instances 2")
    assert "| with dominance |" in printed and "| from pf-neh |" in printed


@needs_data
def test_paper_heuristics():
    assert "| average |" in run("paper_heuristics.py")


def test_page(chromium):
    assert "opened in" in run("page.py --jobs 6 --machines 3 --runs 1", "--chromium", chromium)


@pytest.mark.skipif(
    not all(map(find_spec, ["didppy", "ortools", "pyjobshop"])), reason="the extra `peers` is not installed"
)
def test_the_peers_prove_the_same_optimum(tmp_path):
    printed = run("peers.py --sizes 5x3 --time-limit 60 --plot", tmp_path / "peers.png")
    optimum = blockshop.solve(blockshop.generate(5, 3, seed=1)).makespan
    assert printed.count(f"| {optimum} / {optimum} / ") == 4 and (tmp_path / "peers.png").exists()
