"""Refuses at once a plant on which no order of the jobs could run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blockshop.model.errors import InputError
from blockshop.model.limits import MAX_CALENDAR_YEARS
from blockshop.model.links import ANY_WAIT, Links, contradictions
from blockshop.model.placing import Plant
from blockshop.model.quickest import quickest_route
from blockshop.model.ticks import Ticks

_LIMIT = f"the {MAX_CALENDAR_YEARS} years that a calendar covers"


def check_plant(ticks: Ticks, jobs: Sequence[str], machines: Sequence[str], unit: str | None) -> None:
    check = _Check(ticks, jobs, machines, "seconds" if unit == "h:mm:ss" else unit)
    if ticks.links:
        check.links_agree(ticks.links)
    if ticks.horizon is not None:
        check.work_fits(ticks.horizon)
        if ticks.links or (ticks.unbroken and not ticks.layout.in_series):
            check.each_job_fits(ticks.horizon)


@dataclass(frozen=True)
class _Check:
    ticks: Ticks
    jobs: Sequence[str]
    machines: Sequence[str]
    unit: str | None

    def _shown(self, length: int) -> str:
        return f"{self.ticks.scale.value(length):g} {self.unit}"

    def links_agree(self, links: Links) -> None:
        ticks, (able, stage) = self.ticks, (self.ticks.layout.able, self.ticks.layout.stage)
        leads_on = able & (stage < (able * stage).max(axis=1, keepdims=True))
        for clashes, cause in contradictions(links, ticks.buffers):
            for job, k in np.argwhere(clashes[ticks.family] & leads_on)[:1]:
                steps = next(steps for steps in ticks.layout.choices(job) if any(k in step for step in steps))
                after = next(step[0] for step in steps if stage[step[0]] > stage[k])
                between = f"between {self.machines[k]!r} and {self.machines[after]!r}"
                raise InputError(f"links: for job {self.jobs[job]!r} {between}, {cause}")

    def work_fits(self, horizon: int) -> None:
        """Each machine must be open for the work that no other can take."""
        ticks, (able, stage) = self.ticks, (self.ticks.layout.able, self.ticks.layout.stage)
        for k, calendar in enumerate(ticks.calendars):
            alone = able[:, k] & (able[:, stage == stage[k]].sum(axis=1) == 1)
            if calendar is None or not alone.any():
                continue
            begins = np.maximum(calendar.opens, ticks.available[k])
            periods = (np.minimum(calendar.closes, horizon) - begins).clip(0)
            work, machine = ticks.processing[:, k] * alone, self.machines[k]
            if not periods.any():
                raise InputError(
                    f"machine {machine!r} never opens in {_LIMIT}; check its shifts and closures"
                )
            if k in ticks.unbroken and work.max() > periods.max():
                raise InputError(
                    f"job {self.jobs[int(work.argmax())]!r} takes {self._shown(work.max())} on the unbroken "
                    f"machine {machine!r}, which is never open for more than {self._shown(periods.max())} "
                    "in a row"
                )
            if work.sum() > periods.sum():
                raise InputError(
                    f"machine {machine!r} has {self._shown(work.sum())} of work, "
                    f"but is open for only {self._shown(periods.sum())} in {_LIMIT}"
                )

    def each_job_fits(self, horizon: int) -> None:
        """With the plant to itself, and no setup."""
        ticks = replace(self.ticks, first=0 * self.ticks.first, underway=None)
        plant = Plant(ticks)
        rules = np.hstack(ticks.links)[ticks.family] if ticks.links else ticks.release[:, np.newaxis]
        kinds = np.column_stack([ticks.processing, ticks.layout.able, ticks.release, rules])
        for job in np.sort(np.unique(kinds, axis=0, return_index=True)[1]).tolist():
            route = quickest_route(plant, job)
            if plant.try_out(job, route)[-1].end > horizon:
                reach = next(
                    at for at in range(len(route)) if plant.try_out(job, route[: at + 1])[-1].end > horizon
                )
                raise InputError(f"job {self.jobs[job]!r} {self._obstacle(job, route[: reach + 1])}")

    def _obstacle(self, job: int, route: Sequence[int]) -> str:
        """Why the last of these machines is too much."""
        links, last = self.ticks.links, self.machines[route[-1]]
        if links and len(route) > 1:
            at = self.ticks.family[job], route[-2]
            pair = f"{self.machines[route[-2]]!r} and {last!r}"
            if links.together[at]:
                return (
                    f"cannot run on {pair} together: they are never open together for long enough in {_LIMIT}"
                )
            if links.longest_wait[at] != ANY_WAIT:
                wait = self._shown(links.longest_wait[at])
                return (
                    f"can never keep its longest wait of {wait} between {pair}: "
                    "their shifts and closures do not allow it"
                )
        return f"does not finish on {last!r} within {_LIMIT}, even with the plant to itself"
