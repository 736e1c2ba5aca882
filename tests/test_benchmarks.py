"""The benchmark scripts run, in their short form."""

import subprocess
import sys

import pytest
from support import ROOT, needs_data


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
    script, *parts = command.split()
    arguments = [sys.executable, ROOT / "benchmarks" / script, *parts, "--quick"]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("|\n|---") == done.stdout.count("\n## ") > 0
