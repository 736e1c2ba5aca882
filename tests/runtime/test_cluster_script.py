"""examples/cluster.sh with a `dask` that fails. The docs' tests run it with the real one."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

SCRIPT = Path(__file__).parents[2] / "examples" / "cluster.sh"
#: Writes a scheduler's file, its last argument, in which no address ever appears, and hangs.
HALF_STARTED = 'for last; do :; done; echo "{}" > "$last"; exec sleep 600'


@pytest.mark.skipif(os.name != "posix", reason="runs bash")
@pytest.mark.parametrize(
    ("dask", "message"),
    [
        ("exit 1", "the scheduler could not start"),
        ("exec sleep 600", "the scheduler did not start within 2 s"),
        (HALF_STARTED, "the workers did not all start within 2 s"),
    ],
)
def test_it_ends_with_a_message_and_leaves_nothing(tmp_path, dask, message):
    fake = tmp_path / "dask"
    fake.write_text(f"#!/bin/sh\necho $$ >> pids\n{dask}\n")
    fake.chmod(0o755)
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", SCRIPT, "127.0.0.1", "taillard:ta001"],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, "START_SECONDS": "2"},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stderr) == (2, f"cluster.sh: {message}; see dask.log\n")
    assert not any(psutil.pid_exists(int(pid)) for pid in (tmp_path / "pids").read_text().split())
    assert {path.name for path in tmp_path.iterdir()} == {"dask", "dask.log", "pids"}
