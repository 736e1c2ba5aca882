"""The two structural properties and the four lower bounds of Takano and Nagano (2017).

As in the paper, P is processing, S setup, D departure; job j directly follows job i; k is a machine.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, Times
from blockshop.model.errors import InputError
from blockshop.model.inside import in_unit, operations_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.limits import MAX_SETUP_ENTRIES
from blockshop.model.line_details import indices
from blockshop.model.schedule import Schedule, brief
from blockshop.solvers.names import BOUNDS
from blockshop.solvers.understanding import PAPER, require

#: Pairs are worked out in slices of about this many entries, so that memory does not grow with n squared.
_SLICE = 1 << 20
_NONE = 1 << 60


@dataclass(frozen=True)
class Bound:
    """A time that no order with the prefix can beat, in the input's unit: the largest of `per_machine`."""

    value: float
    per_machine: tuple[float, ...]


def ubo(instance: Instance) -> Times:
    """UBO as `[machine][from][to]`: the most that a machine, once set up, waits for `to` after `from`."""
    return _table(instance, "ubo")


def lbb(instance: Instance) -> Times:
    """LBB as `[machine][from][to]`: the least that `to` is blocked on a machine when it follows `from`."""
    return _table(instance, "lbb")


def bounds(instance: Instance, prefix: Sequence[Any] = ()) -> dict[str, Bound]:
    """LBTN1 to LBTN4, as "tn1" to "tn4", for the orders that begin with these jobs (and any pinned ones)."""
    _refuse_other_lines(instance, "bounds")
    placed, pinned = indices(prefix, instance.jobs, "prefix", "job", distinct=True), ticks_of(instance).pinned
    if any(job != pin for job, pin in zip(placed, pinned, strict=False)):
        raise InputError(f"prefix: it must begin with the pinned jobs, {brief(instance.pinned)}")
    value = ticks_of(instance).scale.value
    return {
        name: Bound(value(ticks.max()), tuple(map(value, ticks)))
        for name, ticks in _bounds(instance, [*placed, *pinned[len(placed) :]]).items()
    }


def _refuse_other_lines(instance: Instance, name: str) -> None:
    """A machine that closes can wait longer than UBO says, and then LBB and the bounds do not hold."""
    require(instance, PAPER | {"shifts", "closed"}, f"{name}: the paper's theory")
    if ticks_of(instance).calendars:
        raise InputError(
            f"{name}: the paper's formulas do not hold under shifts or closed periods; "
            "the method auto gives a lower bound for such a line"
        )


class _Pairs(NamedTuple):
    """Ticks as `[k][i][j]`."""

    setup: Ints
    ubo: Ints
    lbb: Ints


def _pairs(instance: Instance, i: Ints, j: Ints) -> _Pairs:
    """Equations 6-9, for each job of `j` directly after each job of `i`."""
    ticks, m = ticks_of(instance), instance.num_machines
    i, j = i[:, np.newaxis], j[np.newaxis, :]
    P = ticks.processing.T
    S, UBO, LBB = np.zeros((3, m, i.size, j.size), np.int64)
    if ticks.setups is not None:
        S[:] = np.moveaxis(ticks.setups[ticks.family[i], ticks.family[j]], 2, 0)

    # Without releases this is the paper's 0: the first machine never waits.
    UBO[0] = np.maximum(0, ticks.release[j] - ticks.release[i] - P[0, i] - S[0])
    for k in range(1, m):
        UBO[k] = np.maximum(0, UBO[k - 1] + S[k - 1] + P[k - 1, j] - P[k, i] - S[k])
    for k in range(m - 1):
        if instance.buffers[k] == 0:
            LBB[k] = np.maximum(0, P[k + 1, i] + S[k + 1] - UBO[k] - S[k] - P[k, j])
    return _Pairs(S, UBO, LBB)


def _slices(instance: Instance, count: int) -> list[Ints]:
    return np.array_split(np.arange(count), min(count, 1 + count * count * instance.num_machines // _SLICE))


def _table(instance: Instance, name: str) -> Times:
    _refuse_other_lines(instance, name)
    n, m = instance.num_jobs, instance.num_machines
    if n * n * m > MAX_SETUP_ENTRIES:
        raise InputError(
            f"{name}: a table for {n:,} jobs on {m} machines passes the limit of "
            f"{MAX_SETUP_ENTRIES:,} entries; an entry depends on its two jobs alone, so ask with fewer jobs"
        )
    jobs, table = np.arange(n), np.empty((m, n, n), np.int64)
    for rows in _slices(instance, n):
        table[:, rows] = getattr(_pairs(instance, rows, jobs), name)
    table[:, jobs, jobs] = 0
    return in_unit(instance, table)


def _after(cost: Ints) -> Ints:
    """For each machine k, the sum over the machines after k."""
    return np.cumsum(cost[::-1], axis=0)[::-1] - cost


class _Minima(NamedTuple):
    """Ticks as `[k][job of N]`."""

    row_setup: Ints  # the least S from the job to another of N
    row_lbb: Ints  # the least LBB from the job to another of N
    lbb_into: Ints  # the least LBB into the job from pre(job)
    lbb_after: Ints  # the least, over pre(job), of LBB into the job summed over the machines after k


def _minima(instance: Instance, N: Ints, lbb_from_last: Ints) -> _Minima:
    if len(N) == 1:
        nothing = np.zeros_like(lbb_from_last)
        return _Minima(nothing, nothing, lbb_from_last, _after(lbb_from_last))
    row_setup, row_lbb, lbb_into, lbb_after = np.full((4, instance.num_machines, len(N)), _NONE)
    for rows in _slices(instance, len(N)):
        S, _, LBB = _pairs(instance, N[rows], N)
        others = N[rows, np.newaxis] != N
        row_setup[:, rows] = S.min(axis=2, where=others, initial=_NONE)
        row_lbb[:, rows] = LBB.min(axis=2, where=others, initial=_NONE)
        lbb_into = np.minimum(lbb_into, LBB.min(axis=1, where=others, initial=_NONE))
        lbb_after = np.minimum(lbb_after, _after(LBB).min(axis=1, where=others, initial=_NONE))
    return _Minima(row_setup, row_lbb, lbb_into, lbb_after)


def _bounds(instance: Instance, placed: list[int]) -> dict[str, Ints]:
    """Each bound on each machine, in ticks."""
    ticks = ticks_of(instance)
    N = np.setdiff1d(np.arange(instance.num_jobs), placed)
    D = operations_of(Schedule(instance, tuple(placed))).grid("departure")[-1] if placed else ticks.available
    if not len(N):
        return dict.fromkeys(BOUNDS, D)
    P = ticks.processing[N].T
    if placed:
        setup_from_last, _, lbb_from_last = (
            cost[:, 0] for cost in _pairs(instance, np.array(placed[-1:]), N)
        )
    else:
        setup_from_last, lbb_from_last = ticks.first[ticks.family[N]].T, np.zeros_like(P)
    least = _minima(instance, N, lbb_from_last)

    def base(V: Any) -> Ints:
        total: Ints = D + P.sum(axis=1) + setup_from_last.min(axis=1) + lbb_from_last.min(axis=1)
        for row in (least.row_setup, least.row_lbb):
            # One job goes last and has no successor; the dearest is assumed to.
            total += row.sum(axis=1, where=V) - row.max(axis=1, where=V, initial=0)
        return total

    runout = _after(P) + least.lbb_after
    LW = runout.min(axis=1)
    all_jobs = np.ones(P.shape, bool)
    without_g = np.arange(len(N)) != runout.argmin(axis=1)[:, np.newaxis]
    without_g[-1] = True
    return {
        "tn1": base(all_jobs) + _after(P + least.lbb_into).min(axis=1),
        "tn2": base(all_jobs) + LW,
        "tn3": base(without_g) + LW,
        "tn4": base(all_jobs) + _after(P.min(axis=1) + least.lbb_into.min(axis=1)),
    }
