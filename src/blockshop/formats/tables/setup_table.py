"""Matches a changeover table with the jobs or their families, by name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.tables.headings import START_WORDS
from blockshop.formats.tables.machine_names import ALL, Machines
from blockshop.formats.tables.setup_entries import Entry
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.values import Values
from blockshop.formats.text import fold
from blockshop.model.errors import InputError, suggestion
from blockshop.model.limits import check_size

_NOTHING = ("", "-", "–", "—", "x", "X")
_MAX_UNUSED = 200


@dataclass
class Setups:
    names: list[str]  # The rows of the tables: every job, or every family.
    members: list[str]  # Each job's row, as the table spells it.
    times: NDArray[Any] | None  # [machine][from][to]
    first: NDArray[Any] | None  # [machine][to]
    initial: list[str | None]


def coverage(names: Sequence[str], found: list[Entry]) -> float:
    """The share of these names that the table knows."""
    labels = set(map(loose, {entry.after for entry in found} | {entry.before for entry in found}))
    distinct = set(map(loose, names)) - {""}
    return len(distinct & labels) / len(distinct) if distinct else 0


class _Grid:
    """The entries by machine, from and to. The last machine stands for all; the last row is the start."""

    def __init__(
        self, found: list[Entry], used: Sequence[str], machines: int, by_job: bool, values: Values
    ) -> None:
        afters = dict.fromkeys(entry.after for entry in found)
        listed = [name for name in set(used) if name in afters]
        # Case tells names apart only where both tables use it to.
        exact = len(set(map(loose, listed))) < len(listed) or (
            by_job and len(set(map(loose, used))) < len(set(used))
        )
        self.key: Callable[[str], str] = str if exact else loose
        self.spelling = {self.key(name): name for name in [*reversed(used), *listed]}
        self.index: dict[str, int] = {}
        self.names: list[str] = []
        self.first_seen: dict[int, str] = {}
        rows: dict[str, int] = {}
        for entry in found:
            if entry.after not in rows:
                rows[entry.after] = self._add(entry.after, entry.sheet.where(*entry.after_at))
        for entry in found:
            if entry.before not in rows:
                starts = fold(entry.before) in START_WORDS and self.key(entry.before) not in self.spelling
                rows[entry.before] = (
                    -1 if starts else self._add(entry.before, entry.sheet.where(*entry.before_at))
                )
        size = len(self.names)
        try:
            check_size(1, machines, size)
        except InputError as error:
            raise values.findings.fatal(found[0].sheet.title, str(error)) from None
        self.per_machine = sorted({entry.machine for entry in found} - {ALL})
        shape = ((machines if self.per_machine else 0) + 1, size + 1, size)
        self.times, self.given = np.zeros(shape, complex), np.zeros(shape, bool)
        self.blank: dict[tuple[int, int, int], Entry] = {}
        for entry in found:
            self._enter(entry, (entry.machine, rows[entry.before], rows[entry.after]), values)
        if self.per_machine:
            self.has_table = self.given[:-1].any(axis=(1, 2)) | self.given[-1].any()
            self.times = np.where(self.given[:-1], self.times[:-1], self.times[-1])
            self.given = self.given[:-1] | self.given[-1]
        else:
            self.has_table = np.ones(1, bool)
        self.missing = ~self.given[:, :-1] & self.has_table[:, None, None] & ~np.eye(size, dtype=bool)
        self.only_first = all(rows[entry.before] == -1 for entry in found)
        if self.only_first:
            self.missing[:] = False

    def _add(self, name: str, place: str) -> int:
        if (key := self.key(name)) not in self.index:
            self.index[key] = len(self.names)
            self.first_seen[len(self.names)] = place
            self.names.append(self.spelling.get(key, name))
        return self.index[key]

    def _enter(self, entry: Entry, at: tuple[int, int, int], values: Values) -> None:
        cell = entry.sheet.rows[entry.row][entry.column]
        if cell == "" or (cell in _NOTHING and at[1] in (-1, at[2])):
            self.blank[at] = entry
            return
        time = values.time(entry.sheet, entry.row, entry.column, unit=entry.unit)
        if self.given[at] and self.times[at] != time:
            cause = (
                f"the changeover from {entry.before!r} to {entry.after!r} is given twice, with different "
                "times"
            )
            values.findings.problem(entry.sheet.where(entry.row, entry.column), cause)
        self.times[at], self.given[at] = time, True

    def find(self, name: str) -> int | None:
        return self.index.get(self.key(name))


def _report_missing(
    grid: _Grid, needed: NDArray[Any], found: list[Entry], machines: Machines, values: Values
) -> None:
    rows: dict[tuple[int, int | None], Entry] = {}
    gaps = np.argwhere(grid.missing & needed).tolist()
    for entry in found if gaps else ():
        rows.setdefault((entry.machine, grid.find(entry.before)), entry)
    reported = set()
    for machine, before, after in gaps:
        own = machine if machine in grid.per_machine else ALL
        if (own, before, after) in reported:
            continue
        reported.add((own, before, after))
        if blank := grid.blank.get((own, before, after)):
            place = blank.sheet.where(blank.row, blank.column)
        else:
            near = rows.get((own, before))
            place = (
                f"{near.sheet.title}, near {near.sheet.row_label(near.row)}" if near else found[0].sheet.title
            )
        on = "" if own == ALL else f" on {machines.names[machine]!r}"
        values.findings.problem(
            place, f"the changeover from {grid.names[before]!r} to {grid.names[after]!r}{on} is missing"
        )


def match(
    found: list[Entry],
    members: Sequence[str],
    place_of: Callable[[int], str],
    by_job: bool,
    machines: Machines,
    initial: Sequence[str | None],
    values: Values,
) -> Setups:
    """`members` is each job's family, or its own name if `by_job`; `place_of` says where that was written."""
    findings, kind, m = values.findings, "job" if by_job else "family", len(machines.names)
    grid = _Grid(found, members, m, by_job, values)
    rows = [grid.find(name) for name in members]
    unlisted = {grid.key(name) for name, row in zip(members, rows, strict=True) if row is None}
    listed = [name for name in grid.names if grid.key(name) not in unlisted]
    for job, (name, row) in enumerate(zip(members, rows, strict=True)):
        if row is None and name:
            hint = "" if findings.full else suggestion(name, listed)
            findings.problem(place_of(job), f"{kind} {name!r:.60} is not in the changeover table{hint}")
    used = list(dict.fromkeys(row for row in rows if row is not None))
    running = [None if name is None else grid.find(name) for name in initial]
    needed = np.zeros(grid.missing.shape, bool)
    needed[:, np.array(used, int)[:, None], used] = True
    for machine, row in enumerate(running):
        if row is not None:
            needed[machine if grid.per_machine else 0, row, used] = True

    # A standing table may list products that this plan lacks. A name with hardly any entries is a slip.
    kept, unused = set(used) | (set(running) - {None}), []
    for row in sorted(set(range(len(grid.names))) - kept):
        name = grid.names[row]
        if name and not grid.missing[:, row, used].any() and not grid.missing[:, used, row].any():
            unused.append(row)
            continue
        near = suggestion(name, [*(grid.names[at] for at in used[:_MAX_UNUSED]), "start"])
        both_ways = grid.given[:, row, used].any() and grid.given[:, used, row].any()
        if not name:
            findings.problem(grid.first_seen[row], f"the {kind} is blank")
        elif not both_ways or (near and (grid.missing & needed).any()):
            findings.problem(grid.first_seen[row], f"unknown {kind} {name!r:.60}{near}")
    _report_missing(grid, needed, found, machines, values)
    if idle := np.flatnonzero(~grid.has_table).tolist():
        findings.note(
            f"No changeovers are listed for {quoted(machines.names[at] for at in idle)}: they are 0."
        )

    whole = not grid.missing[:, np.array(used + unused, int)[:, None], used + unused].any()
    order = (
        used
        if by_job
        else sorted({*used, *(row for row in running if row is not None), *(unused if whole else ())})
    )
    times = np.broadcast_to(grid.times[:, np.array(order, int)[:, None], order], (m, len(order), len(order)))
    given, first = grid.given[:, -1, order], grid.times[:, -1, order]
    if by_job:
        first = np.where(given, first, times.diagonal(axis1=1, axis2=2))
    first = np.array(np.broadcast_to(first, (m, len(order))))
    has_first, products = bool(given.any()), list(initial)
    for machine, row in enumerate(running):
        if row is not None and row not in order:  # A job that is done, and no longer in the plan.
            first[machine], has_first = grid.times[machine if grid.per_machine else 0, row, order], True
            products[machine] = None
            findings.note(
                f"The first setup on {machines.names[machine]!r} is the changeover from {grid.names[row]!r}."
            )
        elif row is not None:
            products[machine] = grid.names[row]
    if grid.only_first:
        findings.note("The changeover table has only first setups: all other changeovers are 0.")
    scope = "per machine" if grid.per_machine else "one table for all machines"
    start = "the start row" if given.any() else "the diagonal" if by_job else "none, as there is no start row"
    findings.note(f"Changeovers by {kind}, {scope}; first setups: {start}.")
    return Setups(
        [grid.names[row] for row in order],
        [name if row is None else grid.names[row] for name, row in zip(members, rows, strict=True)],
        None if grid.only_first else times,
        first if has_first else None,
        products,
    )
