"""PyJobShop's model of a plant, for peers_plants.py. It reads a request and prints its plan, both as JSON."""

import json
import sys
import time
from itertools import pairwise

from pyjobshop import Model, ScheduledTask, Solution


def link(model, task, following, after, times, wait):
    """A task lasts until its job leaves the machine. `times` are the processing times of the two."""
    if after == "buffer":
        model.add_end_before_start(task, following)
    elif after == "start":
        model.add_end_at_start(task, following)
    else:
        model.add_start_before_start(task, following, times[0])
        if after == "end":
            model.add_start_before_end(following, task, times[1])
        else:
            model.add_end_before_end(following, task)
    if wait is not None:
        model.add_start_before_start(following, task, -times[0] - wait)


def solve(times, stages, after, lines, wait, start, seconds, threads):
    deadline, model, warm = time.perf_counter() + seconds, Model(), []
    machines = [model.add_machine() for stage in stages for _ in stage]
    latest = max(steps[-1][2] for steps in start)
    for job, (own, steps) in enumerate(zip(times, start, strict=True)):
        owner, modes = model.add_job(), {}
        tasks = [
            model.add_task(owner, latest_end=latest, allow_idle=kind != "buffer")
            for kind in (*after, "buffer")
        ]
        for task, stage, length, (used, begin, end) in zip(tasks, stages, own, steps, strict=True):
            modes |= {k: model.add_mode(task, machines[k], length) for k in stage}
            warm.append(
                ScheduledTask(job * len(machines) + used, [used], begin, end, idle=end - begin - length)
            )
        for at, kind in enumerate(after):
            link(model, tasks[at], tasks[at + 1], kind, own[at : at + 2], wait)
        for line in lines or ():
            for one, following in pairwise(line):
                model.add_mode_dependency(modes[one], [modes[following]])
    for kind, (one, following) in zip(after, pairwise(stages), strict=True):
        if kind == "buffer":  # A line in series has one order. Elsewhere blocking sees to that.
            model.add_same_sequence(machines[one[0]], machines[following[0]])
    model.set_objective(weight_makespan=1)
    first = Solution(model.data(), warm)
    left = max(0.0, deadline - time.perf_counter())
    result = model.solve(time_limit=left, display=False, num_workers=threads, initial_solution=first)
    found = result.best.tasks if result.objective <= latest else warm
    by_job = [found[at : at + len(stages)] for at in range(0, len(found), len(stages))]
    return {
        "makespan": max(steps[-1].end for steps in by_job),
        "bound": round(result.lower_bound),
        "order": sorted(range(len(times)), key=lambda job: by_job[job][0].start),
        "routes": [[step.resources[0] for step in steps] for steps in by_job],
    }


print(json.dumps(solve(**json.load(sys.stdin))))
