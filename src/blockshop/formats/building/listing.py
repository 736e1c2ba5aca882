"""The rows of a table that are about each job: its own, or those of its product."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from blockshop.formats.doubts import Findings
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.machine_names import ALL, Machines
from blockshop.formats.tables.sheet import Cell, loose
from blockshop.formats.tables.units import Unit
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import BLANKS
from blockshop.model.arrays import Ints
from blockshop.model.errors import Place, suggestion

_T = TypeVar("_T")
#: A table of only these need not list every job. One that it lacks gets a blank row.
_SHOWN = ("product", "quantity", "note", "ignore")


def share(names: Iterable[str], known: set[str]) -> float:
    """The share of these names that are known, loosely spelt."""
    distinct = set(map(loose, set(names))) - {""}
    return len(distinct & known) / len(distinct) if distinct else 0


def routes_of(table: Table, key: int) -> dict[str, list[int]]:
    """The rows of each job of a long table. Where each is named just once, that holds for the rows below."""
    names, above = table.texts(key), ""
    if len({*filter(None, names)}) == len(names) - names.count(""):
        names = [above := name or above for name in names]
    found: dict[str, list[int]] = {}
    for name, row in zip(names, table.rows, strict=True):
        found.setdefault(name, []).append(row)
    return found


@dataclass(eq=False)
class Listing:
    table: Table
    groups: list[list[int]]  # For each job, its rows. Only a long table has more than one.

    @classmethod
    def of(cls, table: Table, key: int | None) -> "Listing":
        is_long = table.is_long and key is not None
        return cls(
            table, list(routes_of(table, key or 0).values()) if is_long else [[row] for row in table.rows]
        )

    def rows(self, column: int) -> list[int]:
        """The row that speaks for each job in this column."""
        if not self.table.is_long:
            return [rows[0] for rows in self.groups]
        texts = self.table.sheet.texts(column)
        return [
            rows[0] if texts[rows[0]] else next(filter(texts.__getitem__, rows), rows[0])
            for rows in self.groups
        ]

    def check_agreement(self, column: int, findings: Findings) -> None:
        table, texts = self.table, self.table.sheet.texts(column)
        for first, rows in zip(self.rows(column), self.groups, strict=True) if table.is_long else ():
            for row in (row for row in rows if texts[row] and loose(texts[row]) != loose(texts[first])):
                cause = (
                    f"the job has {texts[first]!r} in {table.sheet.row_label(first)}, and something else here"
                )
                findings.problem(table.where(row, column), cause, kind=f"differs in {column}")

    def _visits(self, machines: Machines) -> dict[int, Ints]:
        """For each machine of a long table, the jobs that it has a row for, and those rows."""
        at, found = self.table.first("machine") or 0, dict[int, Ints]()
        rows = np.fromiter(chain.from_iterable(self.groups), np.int64)
        pairs = np.array([np.repeat(range(len(self.groups)), list(map(len, self.groups))), rows])
        names = np.array(self.table.sheet.texts(at), object)[rows]
        for name in filter(None, dict.fromkeys(names.tolist())):
            own = pairs[:, names == name]
            for machine in _each(machines, name, self.table.where(own[1, 0], at)):
                found[machine] = np.hstack([found.get(machine, own[:, :0]), own])
        return found

    def steps(self, column: int, machines: Machines) -> Iterator[tuple[int, Ints, Ints]]:
        """Each machine that the column is for, with the jobs that have a cell there, and their rows."""
        table, owner = self.table, self.table.columns[column].machine
        if table.is_long and not owner:
            visits = self._visits(machines)
        else:
            every = np.array([range(len(self.groups)), self.rows(column)])
            visits = dict.fromkeys(_each(machines, owner, table.place(column)), every)
        is_filled = np.array([row[column] not in BLANKS for row in table.sheet.rows])
        for machine, (jobs, rows) in visits.items():
            yield machine, jobs[is_filled[rows]], rows[is_filled[rows]]


def _each(machines: Machines, text: str, place: Place) -> list[int]:
    found = machines.several(text, place)
    return list(range(len(machines.names))) if ALL in found else found


class Label(NamedTuple):
    """A column, with a cell for each job."""

    listing: Listing
    column: int

    @property
    def table(self) -> Table:
        return self.listing.table

    @property
    def unit(self) -> Unit:
        return self.table.columns[self.column].unit

    def rows(self) -> list[int]:
        return self.listing.rows(self.column)

    def texts(self) -> list[str]:
        return list(map(self.table.sheet.texts(self.column).__getitem__, self.rows()))

    def where(self, job: int) -> Place:
        rows, texts = self.listing.groups[job], self.table.sheet.texts(self.column)
        return self.table.where(next(filter(texts.__getitem__, rows), rows[0]), self.column)

    def read(self, values: Values, parse: Callable[[Cell], _T]) -> list[_T | None]:
        return values.column(
            self.table.sheet, self.rows(), self.column, self.table.headings[self.column], parse
        )


def _alike(name: str) -> str:
    """A name as it survives a spreadsheet, which turns the code 007 into 7 or 7.0."""
    return match[1] if (match := re.fullmatch(r"0*(\d+)(?:[.,]0)?", name)) else loose(name)


def join(label: Label, table: Table, findings: Findings) -> Listing:
    """The rows of a table of products for each job. An unknown name is reported, and gets the first."""
    key = (table.having("name") or table.having("product"))[0]
    if is_optional := table.having("name") and len(table.having("name", *_SHOWN)) == len(table.columns):
        sheet = replace(table.sheet, rows=[*table.sheet.rows, [""] * table.sheet.width])
        table = Table(sheet, table.header, table.rows, table.map)
    entries = Label(Listing.of(table, key), key)
    exact: dict[str, list[int]] = {}
    alike: dict[str, list[int]] = {}
    for at, name in enumerate(entries.texts()):
        exact.setdefault(name, []).append(at)
        alike.setdefault(_alike(name), []).append(at)
    groups, near = [], dict[str, str]()
    for job, name in enumerate(label.texts()):
        first, *again = (name and (exact.get(name) or alike.get(_alike(name)))) or [-1]
        groups.append(entries.listing.groups[max(first, 0)])
        if first < 0 and is_optional:
            groups[-1] = [len(table.sheet.rows) - 1]
        elif not name:
            findings.problem(label.where(job), "the product is blank")
        elif first < 0:
            near[name] = near[name] if name in near else "" if findings.full else suggestion(name, exact)
            findings.problem(
                label.where(job),
                f"unknown product {name!r:.60}{near[name]}: it is not in {table.sheet.place()}",
            )
        elif again:
            cause = f"duplicate product: {name!r:.60} is also in {table.sheet.row_label(groups[-1][0])}"
            findings.problem(entries.where(again[0]), cause)
    return Listing(table, groups)
