import json
import shutil
import sys
import warnings
from typing import NamedTuple

import pytest
from support import ROOT

from blockshop.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with the examples, and `abc.json`, which takes 12 as typed and 8 at best."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / "abc.json").write_text('{"processing": [[1, 5], [1, 1], [5, 1]], "jobs": ["A", "B", "C"]}')
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command in this process. The first argument is split at spaces."""

    def run(words, *more):
        monkeypatch.setattr(sys, "argv", ["blockshop", *words.split(), *more])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)
        monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
        with pytest.raises(SystemExit) as ended:
            main()
        return Run(ended.value.code, *capsys.readouterr())

    return run
