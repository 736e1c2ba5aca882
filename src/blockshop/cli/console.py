"""Standard output, standard error and Ctrl-C, as every command uses them."""

import io
import json
import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from blockshop.model.errors import InputError


def escape_what_cannot_be_encoded() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _put(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # What is left in the buffer would fail again, noisily, when Python exits.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write to standard output: {error.strerror}") from error


def say(text: str) -> None:
    """Prints to standard output. A reader that has gone away, such as `head`, is no error."""
    _put(sys.stdout, text + "\n")


def say_json(content: object) -> None:
    say(json.dumps(content))


def say_errors(error: InputError) -> None:
    """What `--json` prints for a command that was refused. The flag may be one that was never parsed."""
    if "--json" in sys.argv[1:]:
        with suppress(InputError):
            say_json({"errors": [doubt.as_json() for doubt in error.doubts]})


def tell(text: str, end: str = "\n") -> None:
    """Prints to standard error."""
    with suppress(InputError):
        _put(sys.stderr, text + end)


def tell_as(kind: str, message: object) -> None:
    from blockshop.reports.text import visible

    tell(f"{kind}: " + "\n".join(map(visible, str(message).split("\n"))))


def complain(error: object) -> None:
    tell_as("error", error)


def warn(message: object, *where: object, **more: object) -> None:
    """Also serves as `warnings.showwarning`: the line of Python that warned is of no use to a planner."""
    tell_as("warning", message)


def columns(stream: TextIO | None) -> int | None:
    """The width of the terminal behind a stream; None if it is no terminal.

    On Windows `NUL` claims to be one, but has no size.
    """
    try:
        return os.get_terminal_size(stream.fileno()).columns or 80 if stream and stream.isatty() else None
    except (OSError, ValueError):
        return None


def width() -> int:
    """Where to wrap text: nowhere in a pipe, so that `grep` finds whole lines."""
    return min(shutil.get_terminal_size().columns, 110) if columns(sys.stdout) else sys.maxsize


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yields a function that rewrites one line of a terminal's standard error, wiped at the end."""
    longest = 0

    def show(text: str) -> None:
        nonlocal longest
        if os.environ.get("TERM") != "dumb" and (across := columns(sys.stderr)):
            room = across - 1
            longest = min(room, max(longest, len(text) + 2))  # The 2 wipes an echoed ^C.
            tell(f"\r{text[:room]:{longest}}", end="")

    try:
        yield show
    finally:
        if longest:
            tell(f"\r{'':{longest + 2}}\r", end="")


@contextmanager
def patient() -> Iterator[None]:
    """Puts off one Ctrl-C until the block has ended, so that a result in hand is not lost. A second acts."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return

    def put_off(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with suppress(OSError):  # Unbuffered, as the signal may have come in the middle of a print.
            os.write(2, b"Finishing the outputs. Ctrl-C again stops at once.\n")

    signal.signal(signal.SIGINT, put_off)
    try:
        yield
    finally:
        pressed = signal.signal(signal.SIGINT, signal.default_int_handler) is signal.default_int_handler
    if pressed:
        raise KeyboardInterrupt
