"""`blockshop serve` as a process."""

import os
import signal
import socket
import subprocess
import sys
import time

import pytest
from board.driving import Api
from support import ROOT

COMMAND = [sys.executable, "-m", "blockshop"]
JOBS = str(ROOT / "examples" / "jobs.csv")


@pytest.fixture
def serve(tmp_path):
    started = []

    def start(*arguments, **environment):
        environment = {**os.environ, "TMPDIR": str(tmp_path), **environment}
        started.append(
            subprocess.Popen(
                [*COMMAND, "serve", *arguments],
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                env=environment,
            )
        )
        return started[-1], Api(started[-1].stdout.readline().strip())

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_ctrl_c_ends_it_during_a_solve_and_leaves_no_copies(serve, tmp_path):
    process, api = serve("taillard:ta111", "--buffers", "1", "--pin", "3,2", "--no-browser")
    plan = api.do("solve", seconds=600)["plan"]
    assert (plan["schedule"]["order"]["names"][:3], plan["pins"]) == (["3", "2", "1"], 2)
    assert set(plan["line"]["buffers"]) == {1}
    assert api.state()["search"]
    assert list(tmp_path.iterdir())
    began = time.monotonic()
    process.send_signal(signal.SIGINT)
    assert process.wait(10) == 130
    assert time.monotonic() - began < 1
    assert not list(tmp_path.iterdir())


def test_ctrl_c_during_an_upload_prints_no_traceback(serve):
    process, api = serve("--no-browser")
    target = api.target("/api/files", ("name", "a.csv"), ("size", 1000))
    with socket.create_connection(("127.0.0.1", api.port)) as connection:
        head = f"POST {target} HTTP/1.1\r\nHost: 127.0.0.1:{api.port}\r\nContent-Length: 1000\r\n\r\n"
        connection.sendall(f"{head}Job,M1".encode())
        api.state()
        process.send_signal(signal.SIGINT)
        assert process.wait(10) == 130
    assert process.stderr.read().splitlines()[1:] == []


def test_it_opens_the_browser_at_the_given_port(serve, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > {browser}.part && mv {browser}.part {opened}\n')
    browser.chmod(0o700)
    _, api = serve("--port", str(port), BROWSER=str(browser))
    assert api.port == port
    assert api.state()["plan"] is None
    deadline = time.monotonic() + 10
    while not opened.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert opened.read_text().strip() == api.address


def test_bad_usage_ends_it_without_an_address(api):
    for arguments, cause in [
        (["absent.xlsx"], "absent.xlsx: no such file"),
        (["--unit", "hours"], "need a FILE"),
        (["--port", str(api.port)], f"cannot listen on {api.port}"),
    ]:
        command = [*COMMAND, "serve", "--no-browser", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=30)
        assert (done.returncode, done.stdout) == (2, "")
        assert cause in done.stderr


@pytest.mark.parametrize("arguments", [["--help"], ["solve", JOBS]])
def test_other_commands_import_none_of_the_board(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "blockshop.cli" in imported
    assert not [name for name in ("blockshop.board", "starlette", "uvicorn") if name in imported]
