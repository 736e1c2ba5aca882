"""Errors and doubts about the input, as data. The command and the board each word them in their own terms."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

_MOST_SPELT = 10  # Of a question's answers, in its message.


@dataclass(frozen=True)
class Place:
    """Where something stands. `row` counts from 1 and `column` is a letter, as in a spreadsheet."""

    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    heading: str | None = None

    def __str__(self) -> str:
        heading = f" ({self.heading})" if self.heading else ""
        parts = (
            self.file,
            self.sheet and f"sheet {self.sheet!r}",
            self.row and f"row {self.row}",
            self.column and f"column {self.column}{heading}",
        )
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Choice:
    """One answer to a question. `options` are the keyword arguments that give it."""

    label: str
    options: Mapping[str, object] = field(hash=False)

    @property
    def flags(self) -> str:
        """The answer as it is typed on the command line."""
        words = []
        for name, value in self.options.items():
            pairs = value.items() if isinstance(value, Mapping) else [(None, value)]
            for key, item in pairs:
                text = ",".join(map(str, item)) if isinstance(item, list) else str(item)
                words += [flag(name), shlex.quote(text if key is None else f"{key}={text}")]
        return " ".join(words)


@dataclass(frozen=True)
class Doubt:
    """One thing that is wrong or unsure. `cause` names no flag: `choices` and `wants` say how to go on."""

    cause: str
    place: Place = Place()
    choices: tuple[Choice, ...] = ()
    #: Keyword arguments, such as "start", for which only the user has the value.
    wants: tuple[str, ...] = ()

    def __str__(self) -> str:
        """As an error, in the command's terms."""
        return self._worded("To go on")

    def remark(self) -> str:
        """As a warning or a note, in the command's terms."""
        text = self._worded("To settle it")
        remark = _Remark(text if text.endswith((".", "?")) else f"{text}.")
        remark.doubt = self
        return remark

    @staticmethod
    def behind(remark: str) -> "Doubt":
        """The doubt that a note or warning was worded from, so that it can be worded in other terms."""
        return remark.doubt if isinstance(remark, _Remark) else Doubt(remark)

    def _worded(self, lead: str) -> str:
        text = f"{place}: {self.cause}" if (place := str(self.place)) else self.cause
        if self.wants:
            text = f"{text.removesuffix('.')} ({', '.join(map(flag, self.wants))})"
        answers = [
            f"{one.label[0].lower()}{one.label[1:]} ({one.flags})" for one in self.choices[:_MOST_SPELT]
        ]
        return f"{text.removesuffix('.')}. {lead}, {', or '.join(answers)}" if answers else text

    def as_json(self) -> dict[str, Any]:
        place = {key: getattr(self.place, key) for key in ("file", "sheet", "row", "column")}
        choices = [{"label": one.label, "flags": one.flags, "options": one.options} for one in self.choices]
        return {"message": str(self), **place, "choices": choices}


class _Remark(str):
    doubt: Doubt


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause, and `doubts` has them as data."""

    _doubts: tuple[Doubt, ...] = ()

    @classmethod
    def of(cls, *doubts: Doubt) -> "InputError":
        count = [f"{len(doubts):,} problems:"] if len(doubts) > 1 else []
        error = cls("\n  ".join([*count, *map(str, doubts)]))
        error._doubts = doubts
        return error

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self._doubts or (Doubt(str(self)),)

    @property
    def choices(self) -> tuple[Choice, ...]:
        """The answers to the first question, if there is one."""
        return next((doubt.choices for doubt in self.doubts if doubt.choices), ())


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def suggestion(word: str, known: Iterable[str], closeness: float = 0.6) -> str:
    """The ending of a message about an unknown name: the nearest known one, if any is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=1, cutoff=closeness)
    return f" (did you mean {by_folded[near[0]]!r}?)" if near else ""
