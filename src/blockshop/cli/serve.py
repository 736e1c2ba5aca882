"""`serve`: the planning board."""

import os
import signal
import threading
import time
from collections.abc import Callable
from inspect import signature
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from blockshop.cli import console
from blockshop.cli.flags import flag
from blockshop.cli.source import Source, reads_source
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.board.session import Session

_LAST_PORT = 65_535
_File = Annotated[
    str, typer.Argument(metavar="FILE", help="A plan to open; or drop it on the page.", show_default=False)
]


def _file_is_optional(command: Callable[..., None]) -> Callable[..., None]:
    file, *others = signature(command).parameters.values()
    parameters = [file.replace(default="", annotation=_File), *others]
    vars(command)["__signature__"] = signature(command).replace(parameters=parameters)
    command.__annotations__["file"] = _File
    return command


@_file_is_optional
@reads_source
def serve(
    source: Source,
    port: Annotated[int | None, flag("N", "The port to listen on; by default a free one.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the planning board in the browser.

    It serves this computer only, and never changes FILE. Ctrl-C ends it.
    """
    import webbrowser

    from blockshop.board.server import serving

    if port is not None and not 0 <= port <= _LAST_PORT:
        raise InputError(f"--port: {port} is not a port; they go up to {_LAST_PORT}")
    with serving(port or 0) as (address, session):
        _open(source, session)
        endings = _catch_endings()
        console.say(address)
        console.tell("The planning board is at the address above. Ctrl-C ends it.")
        if problems := session.step.reading.problems:
            console.complain(InputError.of(*problems))
        if not no_browser:  # In a thread, because some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        while not endings:
            time.sleep(0.05)
    _leave(128 + endings[0])


def _open(source: Source, session: "Session") -> None:
    """The page shows what is wrong inside a file. A file that is not there ends the command."""
    from blockshop.board.inputs import Inputs

    inputs = Inputs.given(source.file, source.arguments())
    if not source.file:
        if inputs.answers or len(inputs.files) > 1:
            raise InputError("the flags for reading need a FILE to read")
        return
    session.open(inputs)
    session.earlier.clear()
    problems = session.step.reading.problems
    if problems and not all(os.path.isfile(file.source) for file in inputs.files):
        raise InputError.of(*problems)


def _catch_endings() -> list[int]:
    """A list that takes the signals to end on, so that the scratch copies of dropped files are removed."""
    caught: list[int] = []
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        ignored_by_nohup = name == "SIGHUP" and number and signal.getsignal(number) is signal.SIG_IGN
        if number and not ignored_by_nohup:
            signal.signal(number, lambda number, _: caught.append(number))
    return caught


def _leave(status: int) -> NoReturn:
    """At once. Python would wait for the threads of a search, whose result no one can fetch any more."""
    os._exit(status)
