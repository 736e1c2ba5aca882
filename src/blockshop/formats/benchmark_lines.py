"""A cursor over the lines of a benchmark file, which hands out rows of numbers."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from blockshop.model.arrays import Times
from blockshop.model.errors import InputError
from blockshop.model.limits import MAX_HORIZON

NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)


def content(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, with their numbers."""
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not line.startswith("#"):
            yield number, line


def _is_numbers(line: str) -> bool:
    words = line.split(maxsplit=20)[:20]
    return bool(words) and 2 * sum(bool(NUMBER.fullmatch(word)) for word in words) >= len(words)


def _narrowed(array: Times) -> Times:
    """As 32-bit integers if that changes no entry, since dense setups are large."""
    with np.errstate(invalid="ignore"):
        narrow = array.astype(np.int32)
    return narrow if np.array_equal(narrow, array) else array


class Lines:
    def __init__(self, text: str) -> None:
        self.lines = list(content(text))
        self.at = 0

    @property
    def text(self) -> str:
        return self.ahead(0)

    @property
    def number(self) -> int:
        return self.lines[min(self.at, len(self.lines) - 1)][0]

    @property
    def left(self) -> int:
        return len(self.lines) - self.at

    def ahead(self, count: int) -> str:
        return self.lines[self.at + count][1] if count < self.left else ""

    def at_numbers(self) -> bool:
        """Whether this is a row of times, be it with a slip in it."""
        return _is_numbers(self.text)

    def run(self, width: int, most: int, skip: int = 0) -> int:
        """How many rows of this width follow one another, up to `most`."""
        lines = (self.ahead(skip + count) for count in range(most))
        return next(
            (at for at, line in enumerate(lines) if len(line.split()) != width or not _is_numbers(line)), most
        )

    def drop(self, characters: int) -> None:
        """Passes over the start of this line, or over the line if nothing is left of it."""
        if rest := self.text[characters:].strip():
            self.lines[self.at] = self.number, rest
        else:
            self.at += 1

    def vector(self, count: int, what: str, signed: bool = False) -> Times:
        """A number for each job, in one row or in one column."""
        rows = count if len(self.text.split()) == 1 else 1
        return self.matrix(rows, count // rows, what, signed).ravel()

    def matrix(self, rows: int, width: int, what: str, signed: bool = False) -> Times:
        block = self.lines[self.at : self.at + rows]
        self.at += rows
        least = -MAX_HORIZON if signed else 0
        if len(block) == rows:
            with suppress(ValueError):
                # Never as integers: asked for those, NumPy before 2.3 reads 5.5 as 5 and raises nothing.
                array = np.loadtxt([line for _, line in block], np.float64, comments=None, ndmin=2)
                if array.shape == (rows, width) and array.min() >= least and array.max() <= MAX_HORIZON:
                    return _narrowed(array)
        for done, (number, line) in enumerate(block):
            words = line.split()
            if not any(map(NUMBER.fullmatch, words)) and len(words) != width:
                raise InputError(f"line {number}: {what} end after {done} of {rows} rows, at {line!r:.40}")
            for place, word in enumerate(words, 1):
                where = f"line {number}, entry {place}: {word!r:.40}"
                if not NUMBER.fullmatch(word):
                    raise InputError(f"{where} is not a number")
                if not least <= float(word) <= MAX_HORIZON:
                    cause = (
                        "is negative"
                        if word[0] == "-" and not signed
                        else f"passes the limit of {MAX_HORIZON:,}"
                    )
                    raise InputError(f"{where} {cause}")
            if len(words) != width:
                raise InputError(f"line {number}: {len(words)} numbers, expected {width} in a row of {what}")
        raise InputError(f"line {self.number}: the file is cut off; {what} have {len(block)} of {rows} rows")
