"""What the jobs are charged at least on a single machine that takes them from `start` on, one after another.

A job holds the machine for `holds`, and is on time if it is done by `latest`. Floats only steer here: each
bound is worked out in Python's whole numbers, so it holds for zeros, ties and weights of any size.
"""

import heapq

import numpy as np

from blockshop.model.arrays import Ints, Times

#: Steps in the search for the rates of the tardiness bound. It has mostly settled by then.
_RATE_STEPS = 25
#: Rates are whole multiples of one over this. Rounding them down costs a bound far less than one unit.
_FINE = 1 << 128


def least_tardiness(start: int, holds: Ints, latest: Ints, weight: Ints) -> int:
    """For any rates from 0 to the weights, tardiness is at least the sum of rate times lateness.

    Smith's rule minimises that sum: the jobs go by falling rate for each tick that they hold the machine.
    """
    shares = _shares(start, holds, latest, weight)
    total, lasting = 0, []
    for share, length, due, most in zip(
        *(each.tolist() for each in (shares, holds, latest, weight)), strict=True
    ):
        rate = int(share * _FINE) * most
        if length:
            lasting.append((rate // length, length, due))
        else:
            total += rate * (start - due)
    time = start
    for rate_per_tick, length, due in sorted(lasting, reverse=True):
        time += length
        total += rate_per_tick * length * (time - due)
    return max(0, _rounded_up(total))


def least_late_jobs(start: int, holds: Ints, latest: Ints, weight: Ints) -> int:
    """Moore's rule, where a part of a job may be given up for that part of its weight."""
    kept: list[tuple[int, int]] = []
    time, total = start, 0
    for due, length, cost in sorted(zip(latest.tolist(), holds.tolist(), weight.tolist(), strict=True)):
        if length and cost:
            heapq.heappush(kept, (cost * _FINE // length, length))
            time += length
        while kept and time > due:
            cost_per_tick, held = heapq.heappop(kept)
            given_up = min(held, time - due)
            if given_up < held:
                heapq.heappush(kept, (cost_per_tick, held - given_up))
            time -= given_up
            total += cost_per_tick * given_up
    return _rounded_up(total)


def _shares(start: int, holds: Ints, latest: Ints, weight: Ints) -> Times:
    """Good rates, as shares of the weights. A step raises those of late jobs, and lowers the others."""
    best = shares = np.ones(len(weight))
    highest = -np.inf
    for step in range(_RATE_STEPS):
        rates = shares * weight
        per_tick = np.divide(rates, holds, out=np.full(len(rates), np.inf), where=holds > 0)
        order = np.argsort(-per_tick, kind="stable")
        lateness = np.empty(len(order))
        lateness[order] = start + holds[order].cumsum() - latest[order]
        if (estimate := (rates * lateness).sum()) > highest:
            best, highest = shares, estimate
        shares = (shares + lateness / (np.abs(lateness).max() + 1) / (1 + step / 3)).clip(0, 1)
        if (shares[weight > 0] == 1).all():
            break
    return best


def _rounded_up(fine: int) -> int:
    """Costs are whole, so a bound on them may be rounded up."""
    return -(-fine // _FINE)
