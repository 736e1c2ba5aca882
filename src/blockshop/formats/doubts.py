"""What the reader has to say about a file beside its content: notes, warnings, questions and problems."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from blockshop.formats.options import flag
from blockshop.model.errors import InputError

_MAX_SHOWN = 100


@dataclass(frozen=True)
class Choice:
    """One answer to a question. `options` are the keyword arguments of `read` that give it."""

    label: str
    options: Mapping[str, object]

    @property
    def flags(self) -> str:
        """The answer as it is typed on the command line."""
        words = []
        for name, value in self.options.items():
            text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            words += [flag(name), shlex.quote(text)]
        return " ".join(words)


class Question(InputError):
    """The source is ambiguous. The message names the flags that settle it; `choices` has them as data.

    Read the source again with the options of one choice added to the earlier ones.
    """

    def __init__(self, message: str, choices: Iterable[Choice] = ()) -> None:
        super().__init__(message)
        self.choices = tuple(choices)


class Findings:
    """The findings of one reading. Problems and questions are gathered, to be mended in one go.

    What is sure gets a note, and what is likely a warning. What is unsure and would change the answer gets
    a question.
    """

    def __init__(self, notes: Iterable[str] = ()) -> None:
        self.notes = list(notes)
        self.warnings: list[str] = []
        self._problems: dict[str, tuple[Choice, ...]] = {}
        self._unshown = 0

    @property
    def full(self) -> bool:
        return len(self._problems) >= _MAX_SHOWN

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def problem(self, place: str, cause: str, *choices: Choice) -> None:
        """With `choices` it is a question, and `cause` names their flags."""
        if self.full:
            self._unshown += 1
        else:
            self._problems[f"{place}: {cause}"] = choices

    def ask(self, place: str, doubt: str, *choices: Choice) -> None:
        """A question whose message spells out each choice with its flags."""
        answers = ", or ".join(f"{one.label[0].lower()}{one.label[1:]} ({one.flags})" for one in choices)
        self.problem(place, f"{doubt}. To go on, {answers}", *choices)

    def error(self) -> InputError:
        """All problems in one. Its choices are those of the first question."""
        lines = list(self._problems)
        if len(lines) > 1:
            more = [f"and {self._unshown:,} more"] if self._unshown else []
            lines = [f"{len(lines) + self._unshown:,} problems:", *lines, *more]
        message, choices = "\n  ".join(lines), next(filter(None, self._problems.values()), None)
        return Question(message, choices) if choices else InputError(message)

    def stop(self, place: str, doubt: str, *choices: Choice) -> InputError:
        """The error for a question past which nothing more can be read."""
        self.ask(place, doubt, *choices)
        return self.error()

    def fatal(self, place: str, cause: str, *choices: Choice) -> InputError:
        """The error for a problem past which nothing more can be read."""
        self.problem(place, cause, *choices)
        return self.error()

    def check(self) -> None:
        if self._problems:
            raise self.error()


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Puts the place before the message of an error. A question stays a question."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise
