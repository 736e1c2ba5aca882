"""The plan as it stands at a moment: the jobs that have begun are facts, and the rest is left to plan."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import Any

from blockshop.formats.tables import cells
from blockshop.model.durations import length
from blockshop.model.errors import Doubt, InputError, Place
from blockshop.model.inside import ticks_of, underway_of, with_underway
from blockshop.model.instance import Instance
from blockshop.model.result import Progress
from blockshop.model.schedule import Operation, Schedule, evaluate
from blockshop.replan.facts import Facts
from blockshop.replan.previous import Previous, PreviousLike, kept_routes, read_previous, time_on_plan
from blockshop.replan.progress import ProgressLike, Reported, read_progress
from blockshop.replan.steps import Steps, corrected, steps_of

Watcher = Callable[[Progress], object]


def standing(
    instance: Instance, previous: PreviousLike | None, now: Any, progress: Any, max_moves: object = None
) -> tuple[Instance, Previous | None, Watcher | None]:
    """From a public function's keywords: the instance to plan, its previous plan, and who watches the search.

    `progress` is either that function or the floor's table.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}; blockshop.read makes one")
    watcher, table = (progress, None) if callable(progress) else (None, progress)
    if table is not None and now is None:
        raise InputError.of(
            Doubt("progress: it needs the moment at which the floor stood so", wants=("now",))
        )
    if previous is None:
        for name, value in (("now", now), ("max moves", max_moves)):
            if value is not None:
                raise InputError.of(Doubt(f"{name}: it needs the previous plan", wants=("previous",)))
        return instance, None, watcher
    previous = read_previous(previous, instance)
    return instance if now is None else as_of(instance, previous, now, table), previous, watcher


def as_of(instance: Instance, previous: Previous, now: Any, progress: ProgressLike = None) -> Instance:
    """The instance with all that has begun by `now` as fact. Those jobs are pinned, and keep their routes."""
    now, number = _time_of(now, instance), {job: at for at, job in enumerate(instance.jobs)}
    instance = with_underway(instance, None) if underway_of(instance) else instance
    gone = [job for job in previous.sequence if job not in number]
    reports = [] if progress is None else read_progress(progress, instance, gone)
    planned = _on_their_routes(instance, previous, reports, now)
    steps = {job: steps_of(own, instance, number.get(job), now) for job, own in planned.items()}
    if reports:
        steps = corrected(steps, [report for report in reports if report.job in steps], instance)

    facts = Facts(instance, previous, now)
    for job, own in steps.items():
        facts.add(job, own)
    pinned, layout = (
        _fixed_jobs({job: own for job, own in steps.items() if job in number}),
        ticks_of(instance).layout,
    )
    routes = {
        job: _fixed_to(instance, job, [one.machine for one in planned[job]])
        for job in pinned
        if layout.only_route(number[job]) is None
    }
    line = instance.replace(
        pinned=list(dict.fromkeys([*pinned, *instance.pinned])), assigned={**instance.assigned, **routes}
    )
    line = with_underway(line, facts.underway())
    warnings = [*facts.warnings(), *_spoiled(line, {job: steps[job] for job in pinned})]
    return line.replace(warnings=[*line.warnings, *warnings]) if warnings else line


def _time_of(now: Any, instance: Instance) -> float:
    if isinstance(now, str):
        try:
            number = cells.number(now.strip(), ".")
            now = cells.moment(now.strip(), None) or now if number is None else number
        except cells.AmbiguousError:
            raise InputError(
                f"now: {now!r} could have the day or the month first; write 2027-01-06"
            ) from None
    if (time := time_on_plan(now, instance, Place("now"))) < 0:
        raise InputError(f"now: {now} is before the plan's start, {instance.start or 0}")
    return time


def _fixed_to(instance: Instance, job: str, machines: Sequence[str]) -> list[str]:
    """What the job is assigned to, if it must take these machines too."""
    rivals = {name for stage in instance.stages or () if set(stage).intersection(machines) for name in stage}
    return [*(name for name in instance.assigned.get(job, ()) if name not in rivals), *machines]


def _on_their_routes(
    instance: Instance, previous: Previous, reports: Sequence[Reported], now: float
) -> dict[str, Sequence[Operation]]:
    """The previous operations, put on other machines where the floor or the order says so.

    A step that the previous plan does not have is planned for now. So is a new job that the floor has begun.
    """
    stage = dict(zip(instance.machines, ticks_of(instance).layout.stage.tolist(), strict=True))
    kept, planned = kept_routes(previous, instance), dict[str, Sequence[Operation]](previous.operations)
    begun: dict[str, list[Reported]] = {}
    for report in reports:
        if report.share:
            begun.setdefault(report.job, []).append(report)
    for job in instance.jobs:
        old, named = planned.get(job, ()), [one.machine for one in begun.get(job, ()) if one.machine]
        if set(named) <= set(kept[job]) if job in kept else not old and job not in begun:
            continue
        # The plan's own machines hold for the steps that were to begin before the first that the floor names.
        first_named = min((stage[machine] for machine in named), default=len(stage))
        taken = [one.machine for one in old if one.start < now and stage[one.machine] < first_named]
        try:
            alone = instance.take([job])
            alone = alone.replace(assigned={job: _fixed_to(instance, job, [*taken, *named])})
            route = evaluate(alone, [job], {job: [*taken, *named]}).routes[job]
        except InputError as error:
            place = begun[job][0].place if job in begun else Place()
            cause = f"{job!r} cannot go on from {', '.join([*taken, *named])}: {error}"
            raise InputError.of(Doubt(cause, place)) from None
        by_stage = {stage[one.machine]: one for one in old}
        planned[job] = [
            by_stage.get(stage[machine], Operation(job, machine, *[now] * 5))._replace(machine=machine)
            for machine in route
        ]
    return planned


def _fixed_jobs(steps: Steps) -> list[str]:
    """The jobs that have begun, and those that are ahead of one of these on some machine."""
    fixed: list[str] = []
    claimed: set[str] = set()
    for job, own in reversed(steps.items()):
        machines = [machine for step in own for machine in step.machines]
        if own[0].state or claimed.intersection(machines):
            fixed.append(job)
            claimed.update(machines)
    return fixed[::-1]


def _spoiled(line: Instance, steps: Steps) -> Iterator[str]:
    """A warning for each batch that has begun, and can no longer keep its longest wait."""
    at_risk = [
        (job, step, after)
        for job, own in steps.items()
        for step, after in pairwise(own)
        if step.state and not after.state and step.longest_wait < inf
    ]
    if not at_risk:
        return
    front, scale = Schedule(line, ticks_of(line).pinned), ticks_of(line).scale
    for job, step, after in at_risk:
        machine, goal = step.machines[-1], after.machines[0]
        wait = round(front[job, goal].start - front[job, machine].end, scale.digits)
        if wait > (most := step.longest_wait):
            yield (
                f"{job} can no longer keep its longest wait of {length(most, line.unit)} after {machine}: "
                f"it waits {length(wait, line.unit)} for {goal}. It is planned all the same."
            )
