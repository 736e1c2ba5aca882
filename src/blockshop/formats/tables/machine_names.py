"""Finds the machines that a cell names, and accounts for the names of other machines."""

import re
from collections.abc import Collection, Mapping, Sequence

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.options import Options
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.units import split_unit
from blockshop.formats.tables.words import ALL_WORDS
from blockshop.formats.text import fold
from blockshop.model.errors import Place, suggestion

#: The machine of an entry that holds for all machines.
ALL = -1


def stem(name: str) -> str:
    """A name without its last letter or number: "Filler" for "Filler B" and for "Filler #2". Else empty."""
    match = re.fullmatch(r"(.*?[^\W\d_])(?:[\W_]*\d{1,3}[a-zA-Z]?|[\W_]+(?:[^\W\d_]|I[IV]I?))\W*", name[:200])
    return loose(match[1]) if match else ""


def names_in(text: str) -> list[str]:
    """A list in a cell. Names that hold commas need a line each."""
    return [part.strip() for part in re.split("\n" if "\n" in text else "[,;]", text) if part.strip()]


class Machines:
    """`others` are known to be off the line. `groups` are the machines of each named line and stage."""

    def __init__(
        self, names: Sequence[str], findings: Findings | None = None, others: Collection[str] = ()
    ) -> None:
        self.names, self._findings, self._others = names, findings or Findings(), set(map(loose, others))
        self._index = {spell(name): at for spell in (loose, str) for at, name in enumerate(names)}
        self._unknown: dict[str, Place] = {}
        self.groups: Mapping[str, Sequence[str]] = {}

    def find(self, name: str) -> int | None:
        spellings = (name, loose(name), loose(split_unit(name)[0]))
        return next((self._index[one] for one in spellings if one in self._index), None)

    def named(self, name: str, place: Place) -> int | None:
        """The machine in a cell, or ALL. An unknown one is kept for `report`."""
        for found in (self.find(name), self.find(f"M{name}") if name.isdecimal() else None):
            if found is not None:
                return found
        if name in ("", "*") or fold(name) in ALL_WORDS:
            return ALL
        if loose(name) not in self._others:
            self._unknown.setdefault(name, place)
        return None

    def several(self, text: str, place: Place) -> list[int]:
        """The machines in a cell that may name a list, a stage or a line; or just ALL."""
        groups = {loose(name): own for name, own in self.groups.items() if self.find(name) is None}
        is_one = not text or self.find(text) is not None or loose(text) in {*groups, *self._others}
        names = [
            one for name in ([text] if is_one else names_in(text)) for one in groups.get(loose(name), [name])
        ]
        return [at for at in (self.named(name, place) for name in names) if at is not None]

    def report(self, options: Options, plant: str | None = None) -> None:
        """A table of the whole `plant` names other machines, as does "Lathe 2". Any other may be a slip."""
        stems, strangers = {stem(name) for name in self.names} - {"", "m"}, {}
        for name, place in self._unknown.items():
            leave_out = Choice("Leave out its rows", options.adding(ignore=[name]))
            if stem(name) not in stems and (hint := suggestion(name, self.names)):
                self._findings.problem(place, f"unknown machine {name!r:.60}{hint}", leave_out)
            elif stem(name) in stems or place.file == plant:
                self._findings.warn(
                    f"{name!r:.60} is not on this line, and was left out", leave_out, place=place
                )
            else:
                strangers[name] = place
        if strangers:
            cause = f"unknown machine {quoted(strangers)}; the machines are {quoted(self.names)}"
            leave_out = Choice("Leave out what is for other lines", options.adding(ignore=list(strangers)))
            self._findings.problem(next(iter(strangers.values())), cause, leave_out)
