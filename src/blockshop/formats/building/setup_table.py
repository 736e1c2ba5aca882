"""Matches a changeover table with the jobs or their families, by name."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.building.setup_entries import Entry
from blockshop.formats.building.setup_grid import START, Grid
from blockshop.formats.doubts import Findings
from blockshop.formats.tables.machine_names import ALL, Machines
from blockshop.formats.tables.sheet import quoted
from blockshop.formats.tables.values import Values, whole
from blockshop.model.errors import Place, suggestion

_MAX_UNUSED, _MOST_TOLD = 200, 3


@dataclass
class Setups:
    """The changeovers of a plan."""

    names: list[str]  # The rows of the tables: every job, or every family.
    members: list[str]  # Each job's row, as the table spells it.
    by_job: bool
    initial: list[str | None]
    times: NDArray[Any] | None = None  # [machine][from][to]
    first: NDArray[Any] | None = None  # [machine][to]
    forbidden: Sequence[tuple[str, ...]] = ()

    def whole(self) -> "Setups":
        times, first = (None if part is None else whole(part) for part in (self.times, self.first))
        return replace(self, times=times, first=first)

    def arguments(self) -> dict[str, Any]:
        """As `Instance` takes them."""
        return {
            "setups": self.times,
            "first_setups": self.first,
            "families": None if self.by_job else self.members,
            "family_names": None if self.by_job else self.names,
            "initial": self.initial,
            "forbidden": self.forbidden,
        }


def _report_missing(
    grid: Grid, needed: NDArray[Any], found: list[Entry], machines: Machines, values: Values
) -> None:
    gaps = np.argwhere(grid.missing & needed).tolist()
    rows = {(entry.machine, grid.find(entry.before)): entry for entry in reversed(found)} if gaps else {}
    missing = list(
        dict.fromkeys((k if k in grid.per_machine else ALL, before, after) for k, before, after in gaps)
    )
    for machine, before, after in missing[:_MOST_TOLD]:
        blank = grid.blank.get((machine, before, after))
        near = blank or rows.get((machine, before))
        place = near.sheet.place(near.row, blank and blank.column) if near else found[0].sheet.place()
        on = "" if machine == ALL else f" on {machines.names[machine]!r}"
        cause = f"the changeover from {grid.names[before]!r} to {grid.names[after]!r}{on} is missing"
        is_last = len(missing) > _MOST_TOLD and (machine, before, after) == missing[_MOST_TOLD - 1]
        values.findings.problem(place, cause + f", as are {len(missing) - _MOST_TOLD:,} more" * is_last)


def _unused(grid: Grid, used: list[int], needed: NDArray[Any], kind: str, findings: Findings) -> list[int]:
    """A standing table may list products that this plan lacks. A name with hardly any entries is a slip."""
    unused = []
    for row in np.flatnonzero(~needed.any(axis=(0, 2))).tolist():
        name, place = grid.names[row], grid.first_seen[row]
        is_whole = name and not grid.missing[:, row, used].any() and not grid.missing[:, used, row].any()
        if is_whole:
            unused.append(row)
        if is_whole and not grid.defaults:
            continue
        near = suggestion(name, [*(grid.names[at] for at in used[:_MAX_UNUSED]), "start"])
        if name == "start":
            near = "; it stands only before a job, so delete the changeovers to it"
        both_ways = grid.given[:, row, used].any() and grid.given[:, used, row].any()
        if not name:
            findings.problem(place, f"the {kind} is blank")
        elif is_whole and near:
            findings.warn(
                f"no job has the {kind} {name!r:.60}{near}, so these rows are not used", place=place
            )
        elif not is_whole and (not both_ways or (near and (grid.missing & needed).any())):
            findings.problem(place, f"unknown {kind} {name!r:.60}{near}")
    return unused


def _forbidden(grid: Grid, order: list[int], machines: Sequence[str]) -> list[tuple[str, ...]]:
    """A pair that only some machines forbid names each of them."""
    barred, found = grid.barred[:, np.array(order, int)[:, None], order], list[tuple[str, ...]]()
    for before, after in np.argwhere(barred.any(axis=0)).tolist():
        pair, on = (grid.names[order[before]], grid.names[order[after]]), barred[:, before, after]
        found += [pair] if on.all() else [(*pair, machines[at]) for at in np.flatnonzero(on).tolist()]
    return found


def _describe(
    grid: Grid, rows: Sequence[int | None], by_job: bool, machines: Machines, findings: Findings
) -> None:
    if idle := np.flatnonzero(~grid.has_table).tolist():
        findings.note(
            f"No changeovers are listed for {quoted(machines.names[at] for at in idle)}: they are 0."
        )
    if grid.only_first:
        findings.note("The changeover table has only first setups: all other changeovers are 0.")
    repeated = [row for row, count in Counter(rows).items() if row is not None and count > 1]
    if own := [grid.names[row] for row in repeated if grid.unsure_within(row)]:
        findings.warn(
            f"Jobs within {quoted(own, 5)} follow each other with no changeover: neither a default nor a "
            "crossed-out diagonal counts within a family. To change that, give its time or write forbidden."
        )
    scope = "per machine" if grid.per_machine else "one table for all machines"
    start = "the diagonal" if by_job else "none, as there is no start row"
    start = "the start row" if grid.given[:, START].any() else start
    findings.note(f"Changeovers by {'job' if by_job else 'family'}, {scope}; first setups: {start}.")


def match(
    found: list[Entry],
    members: Sequence[str],
    place_of: Callable[[int], Place],
    by_job: bool,
    machines: Machines,
    initial: Sequence[str | None],
    values: Values,
    skipped: NDArray[np.bool_],
) -> Setups:
    """`members` is each job's family, or its own name if `by_job`; `place_of` says where that was written."""
    findings, kind, m = values.findings, "job" if by_job else "family", len(machines.names)
    grid = Grid(found, members, m, by_job, values)
    rows = [grid.find(name) for name in members]
    for job, (name, row) in enumerate(zip(members, rows, strict=True)):
        if row is None and name:
            hint = "" if findings.full else suggestion(name, grid.names)
            findings.problem(place_of(job), f"{kind} {name!r:.60} is not in the changeover table{hint}")
    used = list(dict.fromkeys(row for row in rows if row is not None))
    running = {at: row for at, name in enumerate(initial) if name and (row := grid.find(name)) is not None}
    needed = np.zeros(grid.missing.shape, bool)
    for machine in range(m):
        own = list({rows[job] for job in np.flatnonzero(~skipped[:, machine]).tolist()} - {None})
        before = np.array([*own, *[running.get(machine)] * (machine in running)], int)
        needed[machine if grid.per_machine else 0, before[:, None], np.array(own, int)] = True
    unused = _unused(grid, used, needed, kind, findings) if used else []
    _report_missing(grid, needed, found, machines, values)
    grid.report_clashes(needed.any(axis=0))
    _describe(grid, rows, by_job, machines, findings)

    # A finished job can forbid the first one only if it keeps its row, so the jobs become families.
    keeps_jobs = by_job and not any(
        grid.barred[:, row, used].any() for row in set(running.values()) - set(used)
    )
    is_whole = not grid.missing[:, np.array(used + unused, int)[:, None], used + unused].any()
    order = used if keeps_jobs else sorted({*used, *running.values(), *(unused if is_whole else ())})
    times = np.broadcast_to(grid.times[:, np.array(order, int)[:, None], order], (m, len(order), len(order)))
    given, first = grid.given[:, START, order], grid.times[:, START, order]
    if by_job:
        first = np.where(given, first, times.diagonal(axis1=1, axis2=2))
    first = np.array(np.broadcast_to(first, (m, len(order))))
    has_first, products = bool(given.any()) or keeps_jobs != by_job, list(initial)
    for machine, row in running.items():
        products[machine] = grid.names[row] if row in order else None
        if row not in order:  # A job that is done, and no longer in the plan.
            first[machine], has_first = grid.times[machine if grid.per_machine else 0, row, order], True
            findings.note(
                f"The first setup on {machines.names[machine]!r} is the changeover from {grid.names[row]!r}."
            )
    return Setups(
        [grid.names[row] for row in order],
        [name if row is None else grid.names[row] for name, row in zip(members, rows, strict=True)],
        keeps_jobs,
        products,
        None if grid.only_first else times,
        first if has_first else None,
        _forbidden(grid, order, machines.names),
    )
