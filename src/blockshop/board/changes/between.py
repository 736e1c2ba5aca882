"""Changes between a machine and the next step: buffer places and links."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

from blockshop.board.routing import stages_of
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.reports.text import count, length, visible

#: Each kind of link, and its value where there is none.
NO_LINK = {"transport": 0, "longest_wait": None, "held_until": None, "together": False}
LinkValue = float | str | bool | None


def followed_machines(line: Instance) -> list[str]:
    """Those that a next step can follow."""
    return [machine for machine in line.machines[:-1] if machine not in stages_of(line)[-1]]


def _check_followed(machine: str, line: Instance, what: str) -> None:
    if machine not in followed_machines(line):
        raise InputError(f"{what} stands between two machines of the line.")


@dataclass(frozen=True)
class Buffer:
    after: str
    places: float
    was: float = field(default=0, compare=False)

    @classmethod
    def on(cls, line: Instance, after: str, places: float) -> "Buffer":
        _check_followed(after, line, "A buffer")
        return cls(after, places, _sizes(line)[after])

    @property
    def subject(self) -> object:
        """A later change with the same subject replaces this one."""
        return self.after

    @property
    def is_idle(self) -> bool:
        return self.places == self.was

    def apply(self, line: Instance) -> Instance:
        _check_followed(self.after, line, "A buffer")
        return line.replace(buffers=list((_sizes(line) | {self.after: self.places}).values()))

    def undo(self, line: Instance) -> Instance | None:
        return (
            Buffer(self.after, self.was).apply(line) if _sizes(line).get(self.after) == self.places else None
        )

    def words(self, line: Instance) -> str:
        places = "Unlimited buffer" if self.places == inf else count(int(self.places), "buffer place")
        return f"{places} after {visible(self.after)}"


def _sizes(line: Instance) -> dict[str, float]:
    return dict(zip(line.machines, line.buffers, strict=False))


@dataclass(frozen=True)
class Link:
    """One kind of link after one machine, for all products. `was` are the rows that it replaces."""

    after: str
    kind: str
    value: LinkValue
    was: Sequence[Mapping[str, Any]] = field(default=(), compare=False)

    @classmethod
    def on(cls, line: Instance, after: str, kind: str, value: LinkValue) -> "Link":
        _check_followed(after, line, "A link")
        if kind not in NO_LINK:
            raise InputError("There is no such kind of link.")
        return cls(after, kind, NO_LINK[kind] if value is None else value, _split(line, after, kind)[0])

    @property
    def subject(self) -> object:
        return self.after, self.kind

    @property
    def is_idle(self) -> bool:
        return self._says_the_same(self.was)

    def apply(self, line: Instance) -> Instance:
        _check_followed(self.after, line, "A link")
        own = [] if self.value == NO_LINK[self.kind] else [{"after": [self.after], self.kind: self.value}]
        return line.replace(links=[*_split(line, self.after, self.kind)[1], *own])

    def undo(self, line: Instance) -> Instance | None:
        own, others = _split(line, self.after, self.kind)
        return line.replace(links=[*others, *self.was]) if self._says_the_same(own) else None

    def words(self, line: Instance) -> str:
        machine, value = visible(self.after), self.value
        if self.kind == "together":
            return f"{machine} runs {'together with' if value else 'apart from'} the next machine"
        if self.kind == "held_until":
            until = "the next step ends" if value == "end" else "the job leaves the next step"
            return f"{machine} is held until {until}" if value else f"{machine} is not held"
        noun = self.kind.replace("_", " ")
        if value == NO_LINK[self.kind]:
            return f"No {noun} after {machine}"
        return f"{noun.capitalize()} of {length(float(value or 0), line.unit)} after {machine}"

    def _says_the_same(self, rows: Sequence[Mapping[str, Any]]) -> bool:
        """Whether these rows give every product this change's value."""
        values = [NO_LINK[self.kind]]
        for row in rows:
            values = [*values, row[self.kind]] if row.get("families") else [row[self.kind]]
        return all(value == self.value for value in values)


def _split(line: Instance, machine: str, kind: str) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The line's links as two lists of rows: those about this kind after this machine, and all the rest."""
    own, others = [], []
    for link in line.links:
        row, after = dict(link), link.get("after") or followed_machines(line)
        if kind not in row or machine not in after:
            others.append(row)
            continue
        products = {"families": list(row["families"])} if row.get("families") else {}
        own.append({"after": [machine], **products, kind: row[kind]})
        if rest := [name for name in after if name != machine]:
            others.append(row | {"after": rest})
        if kinds := {key: row[key] for key in NO_LINK if key in row and key != kind}:
            others.append({"after": [machine], **products, **kinds})
    return own, others
