"""Gets what a command found to the screen and into its files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from blockshop.cli import console
from blockshop.cli.source import Source
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.model.schedule import Schedule


def read_for(source: Source, outputs: list[str]) -> "Instance":
    """The instance, once it is certain that every output can be written."""
    from blockshop.reports.drawing.fonts import lacking_letters
    from blockshop.reports.outputs import check_output

    source.protect(outputs)
    instance = source.read()
    for path in outputs:
        check_output(path, instance)
    if any(Path(path).suffix.lower() in (".pdf", ".png") for path in outputs) and (
        letters := lacking_letters(instance)
    ):
        console.warn(
            f"no installed font has the letters {letters[:20]}; a PDF or PNG shows boxes in their place"
        )
    return instance


def deliver(
    found: Any,
    as_dict: Callable[[Any], object] | None,
    as_text: Callable[[Any, int], str],
    outputs: list[str],
    *,
    best: "Schedule",
    interrupted: bool,
) -> NoReturn:
    """Prints (JSON, given `as_dict`), writes and exits. Each part is tried whatever became of the others."""
    from blockshop.reports import terminal
    from blockshop.reports.outputs import write

    def print_it() -> None:
        if as_dict:
            console.say_json(as_dict(found))
        else:
            console.say(as_text(found, console.width()))

    def write_it(path: str) -> None:
        write(found, path)
        (console.tell if as_dict else console.say)(terminal.labelled([("Wrote", path)], 10_000))

    status = 3 if best.forbidden else 0
    parts = {"the summary": print_it} | {path: partial(write_it, path) for path in outputs}
    for name, part in parts.items():
        try:
            part()
        except Exception as error:  # Even a fault in a drawing library must not cost the other outputs.
            known = isinstance(error, InputError)
            console.complain(error if known else f"cannot write {name}: {type(error).__name__}: {error}")
            status = 2
    raise typer.Exit(130 if interrupted else status)
