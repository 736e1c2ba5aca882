"""The times of what has begun, what is left of it, and what each machine is set up for."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor
from typing import Any

from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Operation
from blockshop.model.underway import Begun, Underway
from blockshop.model.units import SECONDS_IN
from blockshop.replan.previous import Previous
from blockshop.replan.steps import State, Step

#: Where the unit has no seconds to round to, what is left of a part done is rounded to this many parts of it.
_PARTS_OF_UNIT = 1000


class Facts:
    """Takes the jobs in order. Work that is ahead of the plan is squeezed in before now."""

    def __init__(self, instance: Instance, previous: Previous, now: float) -> None:
        self._instance, self._ticks, self._now = instance, ticks_of(instance), now
        self._job = {job: at for at, job in enumerate(instance.jobs)}
        self._machine = {machine: k for k, machine in enumerate(instance.machines)}
        own = dict(zip(instance.jobs, instance.families or instance.jobs, strict=True))
        self._family = {**previous.families, **own}
        self._rows = {name: at for at, name in enumerate(instance.family_names or instance.jobs)}
        self._begun: dict[str, list[Begun[str, float]]] = {machine: [] for machine in instance.machines}
        #: The machines for which a job is waiting, so that none behind it has had its setup.
        self._awaited: set[str] = set()

    def add(self, job: str, steps: list[Step]) -> None:
        arrival = 0.0
        for step in steps:
            if step.state:
                arrival = self._add_work(job, step, arrival)
                continue
            for one in step.operations:
                if one.machine not in self._awaited:
                    self._add_setup(one)
                self._awaited.add(one.machine)

    def _add_work(self, job: str, step: Step, arrival: float) -> float:
        """Gives the time at which the step ended, or now."""
        now, first = self._now, step.operations[0]
        setups = []
        for one in step.operations:
            free = self._vacate(one.machine, one.setup_start)
            setups.append([min(now, max(free, time)) for time in (one.setup_start, one.setup_end)])
        start = min(now, max(first.start, arrival, *(ready for _, ready in setups)))
        end = min(now, max(first.end, start))
        times: tuple[Any, ...] = (start, end)
        if step.state == State.RUNNING:
            times = start, None, None, self._work_left(job, step, start)
        elif first.departure < now and not step.stuck:
            times = start, end, max(end, first.departure)
        for one, setup in zip(step.operations, setups, strict=True):
            self._begun[one.machine].append(Begun(job, one.machine, *setup, *times))
        return end

    def _vacate(self, machine: str, planned: float) -> float:
        """Since when the machine is free of the job before, now that another is known to have begun there."""
        begun = self._begun[machine]
        if not begun:
            return 0
        if begun[-1].departure is None:
            end = self._now if begun[-1].end is None else begun[-1].end
            begun[-1] = begun[-1]._replace(end=end, departure=min(self._now, max(end, planned)), left=0)
        return begun[-1].departure or 0

    def _add_setup(self, one: Operation) -> None:
        begun, now = self._begun[one.machine], self._now
        free = begun[-1].departure if begun else 0
        if free is None or not free <= max(0, one.setup_start) < now or one.setup_start == one.setup_end:
            return
        start = max(0, one.setup_start)
        if one.setup_end <= now:
            begun.append(Begun(one.job, one.machine, start, max(0, one.setup_end)))
        elif one.job in self._job:
            k, to = self._machine[one.machine], int(self._ticks.family[self._job[one.job]])
            last = self._rows.get(self._family.get(begun[-1].job, "")) if begun else None
            left = self._open_time([one.machine], now, one.setup_end)
            if last is not None or not begun:  # A stop since then takes nothing off the whole changeover.
                whole = self._ticks.changeover(last, to, k)[0] * self._ticks.scale.tick
                left = whole - self._open_time([one.machine], one.setup_start, now)
            begun.append(Begun(one.job, one.machine, start, left=max(0.0, float(left))))

    def _work_left(self, job: str, step: Step, start: float) -> float:
        if job not in self._job:
            return 0
        lengths = self._ticks.processing[self._job[job], [self._machine[name] for name in step.machines]]
        whole = int(lengths.max()) * self._ticks.scale.tick
        if step.share is None:
            since = start or min(0, step.operations[0].start)
            return max(0.0, float(whole - self._open_time(step.machines, since, self._now)))
        parts = SECONDS_IN.get(self._instance.unit or "", 1)
        parts = parts if parts > 1 else _PARTS_OF_UNIT
        return round(whole * (1 - step.share) * parts) / parts

    def _open_time(self, machines: Sequence[str], begins: float, ends: float) -> Fraction:
        """Neither time need be a whole tick. Before the plan's start, a machine counts as open."""
        hours, tick = (
            self._ticks.hours(tuple(self._machine[name] for name in machines)),
            self._ticks.scale.tick,
        )

        def until(time: float) -> Fraction:
            ticks = Fraction(time).limit_denominator(10**9) / tick
            before, after = (int(hours.working_time(max(0, floor(ticks) + more))) for more in (0, 1))
            return ticks if ticks < 0 else before + (after - before) * (ticks % 1)

        return (until(ends) - until(begins)) * tick

    def _left_with(self) -> Iterator[tuple[str, str]]:
        """Machines and jobs, where the job that the machine is set up for has left the plan."""
        for machine, begun in self._begun.items():
            if begun and begun[-1].job not in self._job:
                yield machine, begun[-1].job

    def underway(self) -> Underway[str, float]:
        operations = tuple(one for begun in self._begun.values() for one in begun if one.job in self._job)
        products = [(machine, self._family.get(job, "")) for machine, job in self._left_with()]
        return Underway(self._now, operations, tuple(pair for pair in products if pair[1] in self._rows))

    def warnings(self) -> list[str]:
        unknown = [
            (machine, job) for machine, job in self._left_with() if self._family.get(job) not in self._rows
        ]
        if not unknown or (self._instance.setups is None and not self._instance.forbidden):
            return []
        last = ", ".join(f"{machine} ({job})" for machine, job in unknown)
        return [
            f"The next setup may be wrong on {last}: the job that it last ran has left the plan, and no "
            "changeover from it is known. Keep that job in the list."
        ]
