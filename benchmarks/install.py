"""Installs the committed project outside the checkout in each way that a user might, and solves with it."""

import json
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

from common import HERE, Settings, heading, main, row


def _run(folder: Path, *command: object) -> str:
    return subprocess.check_output(list(map(str, command)), cwd=folder, text=True)


def install(settings: Settings) -> None:
    """From a wheel, from a source package and from a local git URL. Each of them compiles the kernels."""
    with tempfile.TemporaryDirectory() as name:
        folder, scripts = Path(name), Path(name, "env", "Scripts" if sys.platform == "win32" else "bin")
        venv.create(folder / "env", with_pip=True)
        pip = (scripts / "python", "-m", "pip", "--quiet")
        _run(folder, "git", "clone", "--quiet", HERE.parent, "clone")
        _run(folder, *pip, "install", "build")
        _run(folder, scripts / "python", "-m", "build", "--sdist", "--wheel", "--outdir", "dist", "clone")
        sources = {
            "wheel": next(folder.glob("dist/*.whl")),
            "source package": next(folder.glob("dist/*.tar.gz")),
        }
        heading("from", "seconds", "status", "makespan")
        for label, source in {**sources, "git URL": f"git+{HERE.parent.as_uri()}"}.items():
            began = time.perf_counter()
            _run(folder, *pip, "install", source)
            seconds = time.perf_counter() - began
            result = json.loads(
                _run(folder, scripts / "blockshop", "solve", "taillard:ta011", "--json", "-o", "plan.html")
            )
            assert (result["status"], result["makespan"]) == ("optimal", 1698)
            row(label, seconds, result["status"], result["makespan"])
            _run(folder, *pip, "uninstall", "--yes", "blockshop")


if __name__ == "__main__":
    main(__doc__, [install])
