"""A setup of each operation, whatever went before, as part of the changeovers."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.tables.setup_table import Setups
from blockshop.model.limits import check_size
from blockshop.model.units import show_time

#: Beyond this many jobs, a table by job is too large to build where jobs with equal setups could share a row.
_MOST_BY_JOB = 500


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
