"""PyJobShop on CP-SAT: tasks that may idle on their machine, and the same sequence on all machines."""

from itertools import pairwise, permutations

from peers_cpsat import search
from pyjobshop import Model, ScheduledTask, Solution
from pyjobshop.solvers.ortools.CPModel import CPModel


def solve(line, deadline, threads, report):
    n, m, start = line.n, line.m, line.warm_start()
    report(start)
    hint = line.times(start)
    model = Model()
    machines = [model.add_machine() for _ in range(m)]
    # PyJobShop has no first setups. Job n takes no time, is fixed at 0, and so comes before the first.
    hint[n], work = [0] * (m + 1), [*line.processing, [0] * m]
    tasks, warm = [], []
    for job, latest in enumerate([*line.latest_ends(start), 0]):
        dated = line.due is not None and job < n
        owner = (
            model.add_job(line.weights[job], due_date=line.due[job]) if dated else model.add_job(due_date=0)
        )
        tasks.append([model.add_task(owner, latest_end=latest, allow_idle=k < m - 1) for k in range(m)])
        for k, (begin, end) in enumerate(pairwise(hint[job])):
            model.add_mode(tasks[job][k], machines[k], work[job][k])
            warm.append(ScheduledTask(job * m + k, [k], begin, end, idle=end - begin - work[job][k]))
        for task, following in pairwise(tasks[job]):
            model.add_end_at_start(task, following)  # Blocking: it holds its machine until it moves on.
    for k, machine in enumerate(machines):
        for job in range(n):
            model.add_setup_time(machine, tasks[n][k], tasks[job][k], line.setups[k][job][job])
        for i, j in permutations(range(n), 2):
            model.add_setup_time(machine, tasks[i][k], tasks[j][k], line.setups[k][i][j])
    for machine, following in pairwise(machines):
        model.add_same_sequence(machine, following)
    if line.due is None:
        model.set_objective(weight_makespan=1)
    else:
        model.set_objective(weight_total_tardiness=1)

    # `Model.solve` shows no solution before its end, and the plot needs each one as it is found.
    data = model.data()
    built = CPModel(data)
    built.variables.warmstart(Solution(data, warm))
    ends = [built.variables.task_vars[job * m + m - 1].end for job in range(n)]
    return search(built.model, ends, deadline, threads, report)
