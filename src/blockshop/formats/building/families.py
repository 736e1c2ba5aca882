"""Own setups and links are by family in an instance, so a family whose jobs differ in them is split."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.building.links import Rules
from blockshop.formats.building.setup_table import Setups
from blockshop.model.limits import check_size
from blockshop.model.units import show_time

#: Beyond this many jobs, a table by job is too large to build where jobs with equal setups could share a row.
_MOST_BY_JOB = 500
Traits = tuple[tuple[float, ...], Rules]


def _name(family: str, traits: Traits, every: Sequence[Traits]) -> str:
    times, links = (list(dict.fromkeys(kind)) for kind in zip(*every, strict=True))
    setup = f"setup {'/'.join(show_time(round(time, 9)) for time in traits[0])}"
    parts = [setup] * (len(times) > 1) + [f"links {links.index(traits[1]) + 1}"] * (len(links) > 1)
    return f"{family} ({', '.join(parts)})"


def _split(setups: Setups, traits: Sequence[Traits]) -> Setups:
    kinds: dict[str, dict[Traits, str]] = {name: {} for name in setups.names}
    for family, own in zip(setups.members, traits, strict=True):
        kinds[family][own] = family
    # A family that is split keeps its row only for a machine that is set up for it.
    heirs = {name: [name] * (len(found) < 2 or name in setups.initial) for name, found in kinds.items()}
    rows = {name: at for at, name in enumerate(setups.names) if heirs[name]}
    for at, (family, found) in enumerate(kinds.items()):
        for own in found if len(found) > 1 else ():
            found[own] = _name(family, own, list(found))
            heirs[family].append(found[own])
            rows[found[own]] = at
    old = np.array(list(rows.values()))
    check_size(1, len(setups.initial), 0 if setups.times is None else len(old))
    return replace(
        setups,
        names=list(rows),
        members=[kinds[family][own] for family, own in zip(setups.members, traits, strict=True)],
        times=None if setups.times is None else setups.times[:, old[:, None], old],
        first=None if setups.first is None else setups.first[:, old],
        forbidden=[(*two, *on) for a, b, *on in setups.forbidden for two in product(heirs[a], heirs[b])],
    )


def with_traits(setups: Setups, own: NDArray[Any], rules: Sequence[Rules]) -> Setups:
    """`own` is `[job][machine]`. It adds to every changeover to that job, and to its first setup."""
    jobs, machines = own.shape
    is_bare = setups.times is None and setups.first is None and not any(setups.initial)
    if setups.by_job and is_bare and jobs > _MOST_BY_JOB:
        setups = replace(setups, names=["jobs"], members=["jobs"] * jobs, by_job=False)
    setups = _split(setups, list(zip(map(tuple, own.tolist()), rules, strict=True)))
    if not own.any():
        return setups
    row = {name: at for at, name in enumerate(setups.names)}
    check_size(jobs, machines, len(row))
    by_row = np.zeros((machines, len(row)), own.dtype)
    by_row[:, [row[name] for name in setups.members]] = own.T
    times = np.broadcast_to(by_row[:, None, :], (machines, len(row), len(row)))
    first = None if setups.by_job else by_row  # By job, the diagonal is the first setup.
    return replace(
        setups,
        times=times if setups.times is None else times + setups.times,
        first=first if setups.first is None else setups.first + by_row,
    )
