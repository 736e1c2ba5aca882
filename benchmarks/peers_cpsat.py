"""A direct CP-SAT model: one circuit for all machines, and a tour-length bound for each."""

import time
from itertools import pairwise, permutations

from ortools.sat.python import cp_model


def solve(line, deadline, threads, report):
    n, m, start = line.n, line.m, line.warm_start()
    report(start)
    hint, latest = line.times(start), line.latest_ends(start)
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, max(latest), "")
    # With no buffers a job enters a machine as it leaves the one before, so m + 1 times describe it.
    times = [[model.new_int_var(0, end, "") for _ in range(m + 1)] for end in latest]
    arcs = {pair: model.new_bool_var("") for pair in permutations(range(n + 1), 2)}
    model.add_circuit([(*pair, used) for pair, used in arcs.items()])
    for job in range(n):
        model.add(makespan >= times[job][m])
        for k in range(m):
            model.add(times[job][k + 1] >= times[job][k] + line.processing[job][k])
            model.add(times[job][k] >= line.setups[k][job][job]).only_enforce_if(arcs[n, job])
    for i, j in permutations(range(n), 2):
        for k in range(m):
            model.add(times[j][k] >= times[i][k + 1] + line.setups[k][i][j]).only_enforce_if(arcs[i, j])
    for delays in line.delays.tolist():
        weights = [delays[i][j] for i, j in arcs]
        model.add(makespan >= cp_model.LinearExpr.weighted_sum(list(arcs.values()), weights))
    if line.due is None:
        model.minimize(makespan)
    else:
        late = [model.new_int_var(0, end, "") for end in latest]
        for job, due in enumerate(line.due):
            model.add(late[job] >= times[job][m] - due)
            model.add_hint(late[job], max(0, hint[job][m] - due))
        model.minimize(cp_model.LinearExpr.weighted_sum(late, line.weights))

    taken = set(pairwise([n, *start, n]))
    for pair, used in arcs.items():
        model.add_hint(used, pair in taken)
    for job in range(n):
        for variable, value in zip(times[job], hint[job], strict=True):
            model.add_hint(variable, value)
    model.add_hint(makespan, hint[start[-1]][m])
    return search(model, [row[m] for row in times], deadline, threads, report)


def search(model, ends, deadline, threads, report):
    """Runs CP-SAT, reports the order of `ends` in each solution, and returns the bound."""

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            report(sorted(range(len(ends)), key=lambda job: self.value(ends[job])))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.perf_counter())
    solver.parameters.num_workers = threads
    if len(ends) >= 50:  # Or else presolve takes most of a short limit.
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.max_presolve_iterations = 1
    status = solver.solve(model, Reporter())
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT calls the model {solver.status_name(status)}")
    return round(solver.best_objective_bound)
