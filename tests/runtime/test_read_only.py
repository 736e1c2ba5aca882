"""A read-only file is refused before any work, and kept. That holds for root too."""

import subprocess
import sys

import pytest

import blockshop
from blockshop import InputError
from blockshop.model.files import atomic_path, write_text
from blockshop.study import run


def read_only(path):
    path.write_text("kept")
    path.chmod(0o444)
    return path


def test_it_is_not_replaced_even_through_a_link(tmp_path):
    path = read_only(tmp_path / "plan.csv")
    (tmp_path / "link.csv").symlink_to(path)
    for name in ("plan.csv", "link.csv"):
        with pytest.raises(InputError, match=f"{name}: it is read-only"):
            write_text(tmp_path / name, "new")
    assert path.read_text() == "kept"


def test_a_file_that_is_protected_while_it_is_being_written_is_kept(tmp_path):
    with pytest.raises(InputError, match="read-only"), atomic_path(tmp_path / "plan.csv") as scratch:
        scratch.write_text("new")
        read_only(tmp_path / "plan.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_a_solve_without_end_does_not_start(tmp_path):
    path = read_only(tmp_path / "plan.csv")
    command = [sys.executable, "-m", "blockshop", "solve", "taillard:ta081", "--time-limit=inf", "-o", path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (2, "") and "it is read-only" in done.stderr


@pytest.mark.parametrize("name", ["results.jsonl", "runs.tex", "solved.png"])
def test_a_study_does_not_start(tmp_path, name):
    path, steps = read_only(tmp_path / name), []
    with pytest.raises(InputError, match=f"{name}: it is read-only"):
        run(blockshop.generate(4, 2), output=tmp_path, progress=lambda *step: steps.append(step))
    assert (steps, path.read_text()) == ([], "kept")
