"""Binds the port, runs the server, and ends it."""

import asyncio
import logging
import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn

from blockshop.board.addresses import application
from blockshop.board.guards import Guards
from blockshop.board.session import Session
from blockshop.model.errors import InputError

_LOOPBACK = "127.0.0.1"
#: Ctrl-C has a second to end the board, so a request that takes longer than this is not waited for.
_CLOSING_SECONDS = 0.3


@contextmanager
def serving(port: int = 0) -> Iterator[tuple[str, Session]]:
    """Yields the address, with its token, of a board that is served from a thread. Port 0 is a free one."""
    with (
        _listening(port) as listener,
        TemporaryDirectory(prefix="blockshop-board-", ignore_cleanup_errors=True) as scratch,
    ):
        port, token, session = listener.getsockname()[1], secrets.token_urlsafe(24), Session(Path(scratch))
        app = Guards(application(session), port, token)
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            proxy_headers=False,
        )
        server = uvicorn.Server(config)
        logging.getLogger("uvicorn.error").addFilter(_is_fault)
        thread = threading.Thread(target=server.run, args=([listener],), name="board", daemon=True)
        thread.start()
        try:
            yield f"http://{_LOOPBACK}:{port}/?token={token}", session
        finally:
            server.should_exit = server.force_exit = True
            thread.join(_CLOSING_SECONDS)


def _is_fault(record: logging.LogRecord) -> bool:
    """A request that the end of the board cuts off, such as an upload, is none."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"--port: cannot listen on {port}: {cause}; leave it out for a free one") from None
    # Or the body of an answer waits 40 ms for the acknowledgement of its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
