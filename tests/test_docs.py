"""Every `sh` and `python` block of the manual runs, page by page, in a folder that holds the examples.

An `output` block must be among what the blocks before it print, whatever the wrapping; `...` stands for
anything.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
#: The `python` blocks of a page run as one script, which prints this after each.
BREAK = "\f"


def shows(printed, shown):
    paragraphs = [" ".join(paragraph.split()) for paragraph in shown.split("\n\n")]
    pattern = ".*".join(
        re.escape(part.strip()) for paragraph in paragraphs for part in paragraph.split("...")
    )
    return bool(re.search(pattern, " ".join(printed.split())))


def test_shown_output_may_be_wrapped_or_cut_but_not_wrong():
    assert shows("Order 1, 2\nTime 0.3 s\nWrote a", "Order 1,\n  2 Time ... s")
    assert not shows("Order 1, 2", "Order 2, 1")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_run_and_print_what_the_page_shows(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "MPLBACKEND": "agg", "PYTHONUNBUFFERED": "1"}

    def run(*command):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run(command, cwd=tmp_path, env=environment, text=True, timeout=300, **streams)
        assert done.returncode == 0, f"{command[-1]}\n{done.stdout}"
        return done.stdout

    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    printed = {
        at: run("bash", "-euo", "pipefail", "-c", text)
        for at, (kind, text) in enumerate(blocks)
        if kind == "sh"
    }
    if python := {
        at: f"{text}print({BREAK!r})\n" for at, (kind, text) in enumerate(blocks) if kind == "python"
    }:
        printed |= zip(python, run(sys.executable, "-c", "".join(python.values())).split(BREAK), strict=False)
    for at, (kind, text) in enumerate(blocks):
        before = "".join(printed.get(earlier, "") for earlier in range(at))
        assert kind != "output" or shows(before, text), f"{text}\nis not in\n{before}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for target in re.findall(r"(?:`|^)make ([a-z-]+)", text, re.MULTILINE):
        subprocess.run(["make", "--dry-run", target], cwd=ROOT, check=True, capture_output=True)
