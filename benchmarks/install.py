"""Installs the committed project outside the checkout in each way that a user might, and tries it there."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

from common import HERE, Settings, heading, main, row

#: Without the checkout on the path, so that a file which the package lacks is not found there.
_APART = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
_ALL_PATHS = "--config-setting=cmake.define.BLOCKSHOP_ALL_PATHS=ON"


def _run(folder: Path, *command: object) -> str:
    return subprocess.check_output(list(map(str, command)), cwd=folder, env=_APART, text=True)


def _installs(folder: Path) -> Iterator[tuple[str, float, list[object]]]:
    """Each kind of install while it is in place: its name, its seconds, and its command."""
    scripts = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    venv.create(folder / "env", with_pip=True)
    pip = (scripts / "python", "-m", "pip", "--quiet")
    _run(folder, "git", "clone", "--quiet", HERE.parent, "clone")
    _run(folder, *pip, "install", "build")
    _run(
        folder,
        scripts / "python",
        "-m",
        "build",
        "--sdist",
        "--wheel",
        _ALL_PATHS,
        "--outdir",
        "dist",
        "clone",
    )
    sources = {
        "wheel": next(folder.glob("dist/*.whl")),
        "source package": next(folder.glob("dist/*.tar.gz")),
        "git URL": f"git+{HERE.parent.as_uri()}",
    }
    for label, source in sources.items():
        began = time.perf_counter()
        _run(folder, *pip, "install", source)
        yield label, time.perf_counter() - began, [scripts / "blockshop"]
        _run(folder, *pip, "uninstall", "--yes", "blockshop")


def _board_files(command: list[object], **where: object) -> int:
    """Starts the board, and fetches its page and the scripts and styles that the page names."""
    fetch = build_opener(ProxyHandler({})).open
    with subprocess.Popen([*command, "serve", "--no-browser"], stdout=subprocess.PIPE, **where) as board:
        try:
            address = board.stdout.readline().strip()
            if not address.startswith("http://127.0.0.1:"):
                sys.exit(f"the board's first line is not its address: {address!r}")
            page = fetch(address, timeout=30).read().decode()
            parts = re.findall(r'(?:src|href)="(/[^/"][^"]*)"', page)
            if not parts or not all(fetch(urljoin(address, part), timeout=30).read() for part in parts):
                sys.exit(f"the board's page lacks some of its parts: {parts}")
            return 1 + len(parts)
        finally:
            board.terminate()


def install(settings: Settings) -> None:
    """From a wheel, a source package and a local git URL, each compiled anew; --quick installs nothing."""
    heading("from", "seconds", "status", "makespan", "files of the board")
    with tempfile.TemporaryDirectory() as folder:
        present = [("this environment", 0.0, [sys.executable, "-m", "blockshop"])]
        where = {"cwd": folder, "env": None if settings.quick else _APART, "text": True}
        for label, seconds, command in present if settings.quick else _installs(Path(folder)):
            solve = [*command, "solve", "taillard:ta011", "--json", "-o", "plan.html"]
            result = json.loads(subprocess.check_output(solve, **where))
            assert (result["status"], result["makespan"]) == ("optimal", 1698)
            row(label, seconds, result["status"], result["makespan"], _board_files(command, **where))


if __name__ == "__main__":
    main(__doc__, [install])
