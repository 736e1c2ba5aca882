"""What the reader returns when a file can be read in two ways that give different answers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from blockshop.model.errors import InputError


@dataclass(frozen=True)
class Choice:
    """One answer to a question. `options` are the keyword arguments of `read` that give it."""

    label: str
    options: Mapping[str, object]


class Question(InputError):
    """The source is ambiguous. The message names the flags that settle it; `choices` has them as data.

    Read the source again with the options of one choice added to the earlier ones.
    """

    def __init__(self, message: str, choices: Iterable[Choice] = ()) -> None:
        super().__init__(message)
        self.choices = tuple(choices)


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Puts the place before the message of an error. A question stays a question."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise
