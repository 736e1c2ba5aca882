"""A setup of each operation, whatever went before, as part of the changeovers."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.doubts import Findings
from blockshop.formats.options import Options
from blockshop.formats.tables.jobs.columns import Request
from blockshop.formats.tables.jobs.jobs_table import Jobs
from blockshop.formats.tables.jobs.listing import Listing, best_key, join, read_listing
from blockshop.formats.tables.jobs.work import part_times
from blockshop.formats.tables.measures import measure
from blockshop.formats.tables.old_machines import Machines
from blockshop.formats.tables.setups.direction import is_matrix, pair_columns
from blockshop.formats.tables.setups.setup_table import Setups
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.table import locate
from blockshop.formats.tables.values import Values
from blockshop.model.limits import check_size
from blockshop.model.units import show_time

#: Beyond this many jobs, a table by job is too large to build where jobs with equal setups could share a row.
_MOST_BY_JOB = 500


def _listing(sheet: Sheet, jobs: Jobs, values: Values) -> Listing | None:
    """The sheet as a table of times by name and machine, if it has no from and to."""
    table, machines = locate(sheet, Findings()), Machines(jobs.machines, Findings())
    is_wide = any(machines.heading(heading) is not None for heading in table.headings[1:])
    is_long = table.having("machine") and table.having("time", "setup")
    if (
        not (is_wide or is_long)
        or is_matrix(table)
        or table.having("from", "to")
        or pair_columns(table, Findings())
    ):
        return None
    # Here the setup is the time that is listed, and a family may be what a row is for.
    for at in table.having("setup"):
        table.headings[at] = f"time ({unit})" if (unit := measure(table.headings[at]).unit) else "time"
    table.roles = [{"setup": "time", "family": "product"}.get(role or "", role) for role in table.roles]
    request = Request(Options(ignore=values.options.ignore), values.findings, jobs.machines, is_lookup=True)
    return read_listing(table, request) if table.rows else None


def read_table(sheet: Sheet, jobs: Jobs, values: Values) -> bool:
    """Adds to the jobs' own setups, if the sheet is a table of them."""
    if (listing := _listing(sheet, jobs, values)) is None or (
        pair := best_key(jobs.labels(), listing)
    ) is None:
        return False
    if pair[0] == jobs.detail("family"):
        cause = (
            "a setup by family may come before every job, or only when the family changes; write it in "
            "columns such as 'Press setup' beside the times, or in a list with * under from"
        )
        raise values.findings.fatal(sheet.title, cause)
    machines, table = Machines(jobs.machines, values.findings), join(*pair, "name", values.findings).table
    own = np.zeros_like(jobs.work.times) if jobs.work.setups is None else jobs.work.setups
    for stage in listing.columns.stages:
        if (machine := machines.heading(stage.name)) is not None:
            own[machine] += sum(part_times(table, part, None, values) for part in stage.parts)
        elif stage.name not in jobs.timed.columns.dropped:
            machines.named(stage.name, table.sheet, table.header or 0, stage.column)
    jobs.work.setups = own
    return True


def _split(setups: Setups, own: NDArray[Any]) -> tuple[Setups, list[int]]:
    """Jobs of one family with different setups get a family for each. Returns each row's old row too."""
    kinds: dict[str, dict[tuple[float, ...], str]] = {name: {} for name in setups.names}
    times = list(map(tuple, own.T.tolist()))
    for family, time in zip(setups.members, times, strict=True):
        kinds[family][time] = family
    names, old = list(setups.names), list(range(len(setups.names)))
    for at, (family, found) in enumerate(kinds.items()):
        for time in found if len(found) > 1 else ():
            found[time] = f"{family} (setup {'/'.join(show_time(round(part, 9)) for part in time)})"
            names.append(found[time])
            old.append(at)
    members = [kinds[family][time] for family, time in zip(setups.members, times, strict=True)]
    # A family that was split keeps its row only for a machine that is set up for it.
    kept = [at for at, name in enumerate(names) if len(kinds.get(name, ())) < 2 or name in setups.initial]
    heirs: dict[str, list[str]] = {}
    for at in kept:
        heirs.setdefault(setups.names[old[at]], []).append(names[at])
    forbidden = [
        (*pair, *machine)
        for before, after, *machine in setups.forbidden
        for pair in product(heirs[before], heirs[after])
    ]
    split = replace(setups, names=[names[at] for at in kept], members=members, forbidden=forbidden)
    return split, [old[at] for at in kept]


def added(setups: Setups, own: NDArray[Any]) -> Setups:
    """`own` is `[machine][job]`. It adds to every changeover to that job, and to its first setup."""
    machines, jobs = own.shape
    is_bare = setups.times is None and setups.first is None and not any(setups.initial)
    if setups.by_job and is_bare and jobs > _MOST_BY_JOB:
        setups = replace(setups, names=["jobs"], members=["jobs"] * jobs, by_job=False)
    setups, old = _split(setups, own)
    check_size(jobs, machines, len(old))
    row = {name: at for at, name in enumerate(setups.names)}
    by_row = np.zeros((machines, len(old)), own.dtype)
    by_row[:, [row[name] for name in setups.members]] = own
    times = np.broadcast_to(by_row[:, None, :], (machines, len(old), len(old)))
    if setups.times is not None:
        times = times + setups.times[:, np.array(old)[:, None], old]
    first = None if setups.by_job else by_row  # By job, the diagonal is the first setup.
    return replace(
        setups, times=times, first=first if setups.first is None else setups.first[:, old] + by_row
    )
