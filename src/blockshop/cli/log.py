"""The package's log on standard error: its warnings always, and its steps with `--verbose`."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from blockshop.cli import console

_LOG = logging.getLogger("blockshop")
_Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Log each step on standard error.")]


class _Console(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        is_step = record.levelno < logging.WARNING
        kind = f"{record.relativeCreated / 1000:7.2f} s" if is_step else record.levelname.lower()
        console.tell_as(kind, self.format(record))


@contextmanager
def to_standard_error() -> Iterator[None]:
    handler, level = _Console(), _LOG.level
    _LOG.addHandler(handler)
    try:
        yield
    finally:
        _LOG.removeHandler(handler)
        _LOG.setLevel(level)


def with_verbose(command: Callable[..., None]) -> Callable[..., None]:
    """The command with the flag `--verbose`."""

    @wraps(command)
    def logged(verbose: bool, **values: Any) -> None:
        if verbose:
            _LOG.setLevel(logging.DEBUG)
        command(**values)

    own = signature(command)
    flag = Parameter("verbose", Parameter.KEYWORD_ONLY, default=False, annotation=_Verbose)
    logged.__annotations__ = {**command.__annotations__, "verbose": _Verbose}
    vars(logged)["__signature__"] = own.replace(parameters=[*own.parameters.values(), flag])
    return logged
