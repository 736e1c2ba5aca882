"""What one more buffer place is worth, after each machine in turn."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from blockshop.model.errors import InputError
from blockshop.model.inside import costs_of, indices_of, operations_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Progress, Result
from blockshop.model.schedule import Schedule
from blockshop.solvers.options import limit
from blockshop.solvers.solve import solve


@dataclass(frozen=True)
class ExtraPlace:
    """The line with one more place after `machine`, which then has `places`.

    `saving` compares the objective's values in the best schedules found. The saving between the two optima
    is from `at_least` to `at_most`.
    """

    machine: str
    places: float
    result: Result
    saving: float
    at_least: float
    at_most: float

    @property
    def proved(self) -> bool:
        return self.at_least == self.at_most


@dataclass(frozen=True)
class BufferWorth:
    """`base` is the line as it is. `skipped` names the machines that Ctrl-C or the limit left untried.

    `no_place` names those that can have no buffer, as a link holds them or joins them to the next.
    """

    base: Result
    extra: tuple[ExtraPlace, ...]
    skipped: tuple[str, ...]
    interrupted: bool
    no_place: tuple[str, ...] = ()


def buffer_worth(
    instance: Instance,
    *,
    time_limit: float | None = 30.0,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[str | None, Progress], object] | None = None,
    objective: str | None = None,
) -> BufferWorth:
    """Solves the line as it is, and then with one more place after each machine that can have one.

    `time_limit` covers all the solves together, and Ctrl-C returns what is known. `progress` gets the
    machine being tried (None for the line as it is) and the state of that solve. The rest is as in `solve`.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"buffer_worth takes an Instance, not {type(instance).__name__}; blockshop.read makes one"
        )
    deadline = time.perf_counter() + limit(time_limit, "time limit")

    def run(line: Instance, machine: str | None, share: float, start: Result | None) -> Result:
        return solve(
            line,
            time_limit=max(0.0, deadline - time.perf_counter()) * share,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            initial_order=start.sequence if start else None,
            initial_routes=start.routes if start and not ticks_of(line).layout.in_series else None,
            progress=progress and partial(progress, machine),
            objective=objective,
        )

    sizes, (open_to_one, linked) = instance.buffers, _places_for_buffers(instance)
    # A buffer that holds all the other jobs is never full, so another place there changes nothing.
    # With routes or transport a job may wait there for other reasons than the jobs ahead, so it counts too.
    never_full = instance.num_jobs - (ticks_of(instance).layout.in_series and not instance.links)
    worth_trying = [at for at in open_to_one if sizes[at] < never_full]
    # Every figure is measured against the base, so it gets a double share.
    base = run(instance, None, 2 / (len(worth_trying) + 2), None)
    found: dict[int, Result] = {}
    interrupted = base.status == "interrupted"
    try:
        for done, at in enumerate(worth_trying):
            if interrupted or time.perf_counter() >= deadline:
                break
            line = instance.replace(buffers=[size + (k == at) for k, size in enumerate(sizes)])
            found[at] = result = run(line, instance.machines[at], 1 / (len(worth_trying) - done), base)
            interrupted = result.status == "interrupted"
            # A better order that does not need the place must not count as the place's merit.
            base = _tightened(base, result.schedule, result.lower_bound)
    except KeyboardInterrupt:
        interrupted = True

    extra, skipped = [], []
    for at in open_to_one:
        machine, size = instance.machines[at], sizes[at]
        if at in found:
            extra.append(_compared(machine, size + 1, base, _tightened(found[at], base.schedule, -inf)))
        elif at in worth_trying:
            skipped.append(machine)
        else:
            extra.append(ExtraPlace(machine, size + 1, base, 0, 0, 0))
    return BufferWorth(
        base, tuple(extra), tuple(skipped), interrupted, tuple(instance.machines[at] for at in linked)
    )


def _places_for_buffers(instance: Instance) -> tuple[list[int], list[int]]:
    """The machines with a next stage: those that can have a buffer, and those whose link excludes one."""
    ticks = ticks_of(instance)
    stage, links = ticks.layout.stage, ticks.links
    leading_on = [at for at in range(len(instance.buffers)) if stage[at] < stage.max()]
    linked = [at for at in leading_on if links and (links.held[:, at].any() or links.together[:, at].any())]
    return [at for at in leading_on if at not in linked], linked


def _tightened(result: Result, other: Schedule, lower_bound: float) -> Result:
    """The result with the other schedule's plan if that is better on its line, and the higher bound."""
    objective, schedule = Objective.parse(result.objective), result.schedule
    if result.status in ("optimal", "infeasible"):
        return result
    rival = Schedule(result.instance, indices_of(other), tuple(operations_of(other).routes))
    schedule = min(
        schedule, rival, key=lambda one: (len(one.forbidden), one.values[objective.name], one.makespan)
    )
    bound = min(max(result.lower_bound, lower_bound), schedule.values[objective.name])
    met = bound == schedule.values[objective.name] and not (objective.then_makespan or schedule.forbidden)
    return replace(result, status="optimal" if met else result.status, schedule=schedule, lower_bound=bound)


def _compared(machine: str, places: float, base: Result, result: Result) -> ExtraPlace:
    scale = costs_of(base.instance).scale(Objective.parse(base.objective), ticks_of(base.instance).scale)

    def less(before: float, after: float) -> float:
        return max(0, round(before - after, scale.digits))

    saving, at_least = less(base.value, result.value), less(base.lower_bound, result.value)
    return ExtraPlace(machine, places, result, saving, at_least, less(base.value, result.lower_bound))
