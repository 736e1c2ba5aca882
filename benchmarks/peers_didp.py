"""DIDPPy: the departures are resource variables, so dominated prefixes go; solved by parallel CABS."""

import time

import didppy as dp
import numpy as np


def solve(line, deadline, threads, report):
    n, m, start = line.n, line.m, line.warm_start()
    report(start)
    model = dp.Model()
    node = model.add_object_type(number=n + 1)
    rest = model.add_set_var(node, target=list(range(n)))
    last = model.add_element_var(node, target=n)
    left = [model.add_int_resource_var(target=0, less_is_better=True) for _ in range(m)]
    model.add_base_case([rest.is_empty()])
    setups = [model.add_int_table([*table, [table[j][j] for j in range(n)]]) for table in line.setups]

    for job in range(n):
        ready = [left[k] + setups[k][last, job] for k in range(m)]
        after, now = [], ready[0]
        for k in range(m):
            now = now + line.processing[job][k]
            now = model.add_int_state_fun(dp.max(now, ready[k + 1]) if k < m - 1 else now)
            after.append(now)
        transition = dp.Transition(
            name=str(job),
            cost=now - left[-1] + dp.IntExpr.state_cost(),
            preconditions=[rest.contains(job)],
            effects=[(rest, rest.remove(job)), (last, job), *zip(left, after, strict=True)],
        )
        model.add_transition(transition)

    # The rest of the tour bounds each machine, and the mean over all of them, which guides the beam best.
    for group in [*([k] for k in range(m)), list(range(m))]:
        out, into = _prices(line.delays[group].sum(axis=0))
        both, leaving = model.add_int_table((out + into).tolist()), model.add_int_table(out.tolist())
        total = sum((left[k] for k in group), both[rest] + leaving[last] + int(into[n]))
        model.add_dual_bound(dp.max((total + len(group) - 1) // len(group) - left[-1], 0))

    seconds = max(0.0, deadline - time.perf_counter())
    above = line.times(start)[start[-1]][m] + 1
    solver = dp.CABS(model, primal_bound=above, time_limit=seconds, threads=threads, quiet=True)
    ended = False
    while not ended:
        solution, ended = solver.search_next()
        if solution.cost is not None:
            report([int(transition.name) for transition in solution.transitions])
    return solution.cost if solution.is_optimal else solution.best_bound or 0


def _prices(delays):
    """Optimal duals of the assignment problem: `out[i] + into[j] <= delays[i, j]` for all i other than j."""
    size = len(delays)
    cost = delays + np.eye(size, dtype=np.int64) * (delays.sum() + 1)
    out, into, row_of = np.zeros(size, np.int64), np.zeros(size + 1, np.int64), np.full(size + 1, -1)
    for row in range(size):  # The Hungarian method. Column `size` is the root of each augmenting path.
        column, row_of[size] = size, row
        slack, came_from = np.full(size, 2**62), np.zeros(size, int)
        seen = np.zeros(size + 1, bool)
        while row_of[column] >= 0:
            seen[column] = True
            reduced = cost[row_of[column]] - out[row_of[column]] - into[:size]
            better = ~seen[:size] & (reduced < slack)
            slack[better], came_from[better] = reduced[better], column
            column = np.where(seen[:size], 2**62, slack).argmin()
            rise = slack[column]
            out[row_of[seen]] += rise
            into[seen] -= rise
            slack[~seen[:size]] -= rise
        while column != size:
            row_of[column], column = row_of[came_from[column]], came_from[column]
    return out, into[:size]
