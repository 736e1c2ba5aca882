"""How far each job has come by now: as the previous plan has it, unless the floor says otherwise."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from math import inf

from blockshop.model.errors import Doubt, InputError, Place
from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.links import ANY_WAIT
from blockshop.model.schedule import Operation
from blockshop.replan.progress import Reported


class State(IntEnum):
    WAITING = 0
    RUNNING = 1
    DONE = 2


@dataclass(eq=False)
class Step:
    """A job on a machine, or on several that run together, with the times that were planned."""

    operations: list[Operation]
    planned: State
    state: State
    #: The rules of the link to the next step.
    longest_wait: float = inf
    held: bool = False
    #: Whether the state follows from what the floor says, and what share of the work it says is done.
    reported: Reported | None = None
    share: float | None = None
    #: Whether it still takes up its machine, because the steps after it are behind the plan.
    stuck: bool = False

    @property
    def machines(self) -> tuple[str, ...]:
        return tuple(one.machine for one in self.operations)


Steps = dict[str, list[Step]]


def steps_of(operations: Sequence[Operation], instance: Instance, job: int | None, now: float) -> list[Step]:
    """As they were planned. `job` is its index, or None if it has left the plan."""
    ticks, steps = ticks_of(instance), list[Step]()
    joins = False
    for one in operations:
        if not joins:
            state = State.WAITING if one.start >= now else State.RUNNING if one.end > now else State.DONE
            steps.append(Step([], state, state))
        steps[-1].operations.append(one)
        if ticks.links is not None and job is not None:
            at = ticks.family[job], instance.machines.index(one.machine)
            joins = bool(ticks.links.together[at])
            wait, steps[-1].held = ticks.links.longest_wait[at], bool(ticks.links.held[at])
            steps[-1].longest_wait = inf if wait == ANY_WAIT else ticks.scale.value(wait)
    return steps


def corrected(steps: Steps, reports: Sequence[Reported], instance: Instance) -> Steps:
    """Takes the floor's word, and all that follows from it. The jobs come in the order in which they run."""
    for report in reports:
        own = steps[report.job]
        for step in [step for step in own if report.machine is None or report.machine in step.machines]:
            _settle(own, step, _state_of(report.share), report)
            step.share = report.share
    _bring_forward(steps)
    _hold_back(steps, dict(zip(instance.machines, ticks_of(instance).buffers, strict=False)))
    _check_machines(steps)
    return {job: steps[job] for job in _as_they_run(steps)}


def _state_of(share: float) -> State:
    return State.DONE if share == 1 else State.RUNNING if share else State.WAITING


def _settle(own: list[Step], step: Step, state: State, report: Reported) -> None:
    """Before a step that has begun, all are done. After one that is not done, none has begun."""
    at, states = own.index(step), {step: state}
    states |= dict.fromkeys(own[:at] if state > State.WAITING else (), State.DONE)
    states |= dict.fromkeys(own[at + 1 :] if state < State.DONE else (), State.WAITING)
    for other, follows in states.items():
        if other.reported and other.state != follows:
            raise _impossible(report, other.reported)
        other.state, other.reported = follows, other.reported or report


def _impossible(one: Reported, other: Reported) -> InputError:
    def said(report: Reported) -> str:
        state = ("not begun", "under way", "done")[_state_of(report.share)]
        return f"{report.job!r} is {state}" + (f" on {report.machine}" if report.machine else "")

    rule = (
        "a job ends each step before it begins the next" if one.job == other.job else "no job passes another"
    )
    return InputError.of(
        Doubt(f"{said(one)}, but row {other.place.row} says that {said(other)}; {rule}", one.place)
    )


def _bring_forward(steps: Steps) -> None:
    """A job that is in the plant is done on a machine on which the floor has begun a job behind it."""
    reached: dict[str, Reported] = {}
    for own in reversed(steps.values()):
        for step in own:
            behind = next((reached[machine] for machine in step.machines if machine in reached), None)
            is_free = not any(one.reported and one.state < State.DONE for one in own[: own.index(step) + 1])
            if behind and own[0].state and step.state < State.DONE and is_free:
                _settle(own, step, State.DONE, behind)
        for step in own:
            if step.reported and step.state:
                reached |= dict.fromkeys(step.machines, step.reported)


def _hold_back(steps: Steps, buffers: dict[str, float]) -> None:
    """Nothing has begun after a step that is not done, or behind a job that has not left the machine.

    A job holds up no machine on which the floor has gone past it.
    """
    begun = (step for own in steps.values() for step in own if step.reported and step.state)
    still_to_come = Counter(machine for step in begun for machine in step.machines)
    taken, queued = set[str](), Counter[str]()
    for own in steps.values():
        has_arrived = True
        for step in own:
            if step.reported:
                still_to_come.subtract(step.machines if step.state else ())
            elif not has_arrived or taken.intersection(step.machines):
                step.state = State.WAITING
            has_arrived = step.state == State.DONE
        for step, after in pairwise(own):
            last = step.machines[-1]
            if step.state == State.DONE and step.held:
                step.stuck = after.state < after.planned
            elif step.state == State.DONE and not after.state and (after.planned or queued[last]):
                queued[last] += 1
                step.stuck = queued[last] > buffers[last]
        occupied = (step for step in own if step.state < State.DONE or step.stuck)
        taken.update(machine for step in occupied for machine in step.machines if not still_to_come[machine])


def _check_machines(steps: Steps) -> None:
    running: dict[str, Step] = {}
    for step in (step for own in steps.values() for step in own if step.state == State.RUNNING):
        for machine in step.machines:
            if (other := running.setdefault(machine, step)) is not step:
                jobs = f"{other.operations[0].job!r} and {step.operations[0].job!r}"
                place = step.reported.place if step.reported else Place()
                raise InputError.of(Doubt(f"{jobs} cannot both be under way on {machine}", place))


def _as_they_run(steps: Steps) -> list[str]:
    """The previous order, but with each job before those that the floor has put it ahead of."""
    on = {
        job: {machine: step.state for step in own for machine in step.machines} for job, own in steps.items()
    }

    def leads(job: str, other: str) -> bool:
        return any(state > on[other].get(machine, state) for machine, state in on[job].items())

    order: list[str] = []
    for job, own in steps.items():
        unfinished = (at for at, other in enumerate(order) if steps[other][-1].state < State.DONE)
        passed = (at for at in unfinished if leads(job, order[at]))
        order.insert(next(passed, len(order)) if own[0].state else len(order), job)
    return order
