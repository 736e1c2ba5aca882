"""Where a job runs, and where else it could."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule

#: Names of lines or machines, by job.
Routes = Mapping[str, tuple[str, ...]]


class Fork(NamedTuple):
    """A choice that a job has: among lines, or among the machines of one stage."""

    of_lines: bool
    options: tuple[str, ...]
    taken: str


def stages_of(instance: Instance) -> Sequence[Sequence[str]]:
    return instance.stages or [(machine,) for machine in instance.machines]


def has_choice(instance: Instance) -> bool:
    return bool(instance.lines) or len(stages_of(instance)) < instance.num_machines


def routes_of(schedule: Schedule) -> Routes:
    """Empty where no job has a choice, which spares a long line the work."""
    return schedule.routes if has_choice(schedule.instance) else {}


def arrangement(schedule: Schedule) -> object:
    """What the planner or the solver chose: the order and the routes."""
    return schedule.sequence, frozenset(routes_of(schedule).items())


def still_open(instance: Instance, routes: Routes) -> Routes:
    """Those of the jobs' earlier routes that the line, and what the jobs are fixed on, still allow."""
    if not has_choice(instance):
        return {}
    able = dict(zip(instance.jobs, ticks_of(instance).layout.able.tolist(), strict=True))
    number = {machine: at for at, machine in enumerate(instance.machines)}
    return {
        job: route
        for job, route in routes.items()
        if all(machine in number and able[job][number[machine]] for machine in route)
    }


def rivals(instance: Instance, name: str) -> Collection[str]:
    """All lines, or all machines of the stage. A job that is fixed on several of them may take any."""
    if instance.lines and name in instance.lines:
        return instance.lines
    return next((stage for stage in stages_of(instance) if name in stage), ())


def forks(schedule: Schedule, job: str) -> list[Fork]:
    """The job's lines first, and then the stages at which it has a choice within its line."""
    instance, route = schedule.instance, schedule.routes[job]
    unable = np.ma.getmaskarray(instance.processing[instance.jobs.index(job)])
    able = {machine for machine, cannot in zip(instance.machines, unable, strict=True) if not cannot}
    steps = [own for stage in stages_of(instance) if (own := [name for name in stage if name in able])]
    found, reach = [], able
    if instance.lines:
        lines = [
            name for name, line in instance.lines.items() if all(set(step) & set(line) for step in steps)
        ]
        fixed = [name for name in instance.assigned.get(job, ()) if name in lines]
        line = next(name for name in (*fixed, *lines) if set(route) <= set(instance.lines[name]))
        found, reach = [Fork(True, tuple(lines), line)], set(instance.lines[line])
    for step, machine in zip(steps, route, strict=True):
        found.append(Fork(False, tuple(name for name in step if name in reach), machine))
    return [fork for fork in found if len(fork.options) > 1]
