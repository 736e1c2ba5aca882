"""Finds the machine that a cell, a heading or a title names."""

from collections.abc import Sequence
from difflib import get_close_matches

from blockshop.formats.doubts import Findings
from blockshop.formats.tables.headings import ALL_WORDS, role, split_unit, words_of
from blockshop.formats.tables.measures import measure
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.text import fold
from blockshop.model.errors import suggestion

#: The machine of an entry that holds for all machines.
ALL = -1


class Machines:
    def __init__(self, names: Sequence[str], findings: Findings) -> None:
        self.names, self._findings = names, findings
        self._index = {loose(name): at for at, name in enumerate(names)} | {
            name: at for at, name in enumerate(names)
        }

    def find(self, name: str) -> int | None:
        return self._index.get(
            name, self._index.get(loose(name), self._index.get(loose(split_unit(name)[0])))
        )

    def heading(self, text: str) -> int | None:
        """The machine in a heading such as "Mixer setup (min)"."""
        return self.find(text) if self.find(text) is not None else self.find(measure(text).name)

    def within(self, title: str, place: str) -> int | None:
        """The machine in a title such as "Setups Mixer". A near miss is reported, lest it stand for all."""
        if (found := self.find(title)) is not None:
            return found
        rest = [
            word for word in words_of(title) if role(word) in (None, "machine") and word not in ("for", "on")
        ]
        folded = {fold(name): at for at, name in enumerate(self.names) if fold(name)}
        spellings = (
            "".join(rest),
            "".join(word for word in rest if role(word) != "machine"),
            "".join(map(fold, words_of(title)[1:])),
        )
        for spelling in spellings:
            if spelling in folded:
                return folded[spelling]
        if near := get_close_matches(spellings[1], folded, n=1, cutoff=0.75):
            self._findings.problem(
                place, f"{title!r:.60} names no machine (did you mean {self.names[folded[near[0]]]!r}?)"
            )
        return None

    def named(self, name: str, sheet: Sheet, row: int, column: int) -> int | None:
        """The machine in a cell, or ALL. An unknown one is reported."""
        if (found := self.find(name)) is not None:
            return found
        if name.isdecimal() and (found := self.find(f"M{name}")) is not None:
            return found
        if name in ("", "*") or fold(name) in ALL_WORDS:
            return ALL
        hint = suggestion(name, self.names) or f"; the machines are {quoted(self.names)}"
        self._findings.problem(sheet.where(row, column), f"unknown machine {name!r:.60}{hint}")
        return None
