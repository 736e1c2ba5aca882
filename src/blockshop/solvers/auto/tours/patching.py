"""From a fractional tour to a whole one."""

import numpy as np

from blockshop.model.arrays import Ints, Times


def patched(cost: Times, visits: Ints, tails: Ints, heads: Ints, flows: Times) -> list[int]:
    """The nodes after the start, in the order of a tour that keeps as much of the flow as it can.

    The arcs with most flow are taken, the rest are filled in by cost, and the cycles are joined by the
    cheapest exchanges of two arcs (Karp, 1979). `cost` must be finite.
    """
    leaving, entering, arcs = visits.tolist(), visits.tolist(), []

    def take(tail: int, head: int, times: int) -> None:
        times = min(times, leaving[tail], entering[head])
        leaving[tail] -= times
        entering[head] -= times
        arcs.extend([(tail, head)] * times)

    for at in np.argsort(-flows, kind="stable"):
        take(int(tails[at]), int(heads[at]), max(1, round(flows[at])))
    rows, columns, most = np.flatnonzero(leaving), np.flatnonzero(entering), max(leaving)
    for at in np.argsort(cost[np.ix_(rows, columns)], axis=None, kind="stable").tolist():
        take(int(rows[at // len(columns)]), int(columns[at % len(columns)]), most)
    return _walk(len(visits), *_joined(cost, *np.array(arcs).T.copy()))


def _joined(cost: Times, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    """Joins the smallest cycle to another, until one is left."""
    cycle = np.arange(len(cost))
    for tail, head in set(zip(tails.tolist(), heads.tolist(), strict=True)):
        if cycle[tail] != cycle[head]:
            cycle[cycle == cycle[tail]] = cycle[head]
    while (sizes := np.bincount(cycle[tails])).max() < len(tails):
        inside = cycle[tails] == np.where(sizes > 0, sizes, len(tails)).argmin()
        distinct = np.unique(tails * len(cost) + heads, return_index=True)[1]
        own, others = distinct[inside[distinct], np.newaxis], distinct[~inside[distinct]]
        change = cost[tails[own], heads[others]] + cost[tails[others], heads[own]]
        change -= cost[tails[own], heads[own]] + cost[tails[others], heads[others]]
        row, column = np.unravel_index(change.argmin(), change.shape)
        one, other = own[row, 0], others[column]
        cycle[cycle == cycle[tails[one]]] = cycle[tails[other]]
        heads[one], heads[other] = heads[other], heads[one]
    return tails, heads


def _walk(nodes: int, tails: Ints, heads: Ints) -> list[int]:
    """Along every arc once, from node 0 and back (Hierholzer)."""
    unused: list[list[int]] = [[] for _ in range(nodes)]
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        unused[tail].append(head)
    path, backwards = [0], []
    while path:
        if unused[path[-1]]:
            path.append(unused[path[-1]].pop())
        else:
            backwards.append(path.pop())
    return backwards[-2:0:-1]
