import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from cluster_support import alive, client, kill_busy_worker, wait_until  # noqa: F401

from blockshop import InputError
from blockshop.runtime.cluster import connect

# ruff: noqa: F811


def test_local_workers_are_single_thread_processes_that_listen_on_loopback_only(client):
    assert list(client.nthreads().values()) == [1, 1]
    pids = {os.getpid(), *client.run(os.getpid).values()}
    assert len(pids) == 3
    for pid in pids:
        sockets = psutil.Process(pid).net_connections()
        assert {item.laddr.ip for item in sockets if item.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert not any(client.run(lambda dask_worker: dask_worker.memory_manager.memory_limit).values())


def test_an_address_and_a_client_are_left_running(client):
    with connect(client.scheduler.address) as second:
        assert second.submit(abs, -2).result() == 2
    with connect(client) as same:
        assert same is client
    assert second.status == "closed"
    assert client.submit(abs, -3).result() == 3


def test_a_killed_worker_is_replaced_and_its_task_is_run_again(client):
    future = client.submit(time.sleep, 0.5)
    pid = kill_busy_worker(client)
    assert future.result(60) is None
    wait_until(lambda: len(set(client.run(os.getpid, on_error="ignore").values()) - {pid}) == 2)


@pytest.mark.parametrize("address", ["", "locl", "tcp://", "127.0.0.1:x", "127.0.0.1:70000", "x://:1", 8786])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(InputError, match="'local'"), connect(address):
        pass


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_is_refused(listens, monkeypatch, capfd):
    monkeypatch.setattr("blockshop.runtime.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"), connect(address):
            pass
    assert capfd.readouterr().err == ""


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'pip install "\.\[cluster\]"'), connect("local"):
        pass


@pytest.mark.skipif(os.name != "posix", reason="signals a process group")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_noise_and_no_orphan_when_a_script_without_a_main_guard_is_ended(ending, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import contextlib, time\n"
        "from blockshop.runtime.cluster import connect\n"
        "with contextlib.suppress(KeyboardInterrupt), connect('local', 1) as client:\n"
        "    future = client.submit(time.sleep, 600)\n"
        "    print(flush=True)\n"
        "    future.result()\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, script], start_new_session=True, **pipes) as process:
        process.stdout.readline()
        workers = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, getattr(signal, ending))
        assert process.communicate(timeout=60) == (b"", b"")
    assert len(workers) == 1
    wait_until(lambda: not alive(workers))
