"""The route on which a job finishes first, found without listing all of its routes."""

from collections.abc import Mapping
from math import inf

from blockshop.model.layout import Choices, Route
from blockshop.model.placing import Plant
from blockshop.model.ticks import Ticks


def quickest_route(plant: Plant, job: int) -> Route:
    """If the job came next."""
    return plant.ticks.layout.only_route(job) or _Search(plant, job).route


class _Search:
    """Depth first, a stage at a time, by a bound on the finish."""

    def __init__(self, plant: Plant, job: int) -> None:
        self._plant, self._job = plant, job
        self._finish: float = inf
        self.route: Route = ()
        lines = plant.ticks.layout.choices(job)
        machines = {k for choices in lines for step in choices for k in step}
        alone = {k: plant.try_out(job, (k,))[0] for k in machines}
        self._ready = {k: min(step.floor, step.start) for k, step in alone.items()}
        for choices in lines:
            self._extend((), choices)

    def _extend(self, chosen: Route, choices: Choices) -> None:
        routes = [(*chosen, k) for k in choices[len(chosen)]]
        for finish, route in sorted((self._least_finish(route, choices), route) for route in routes):
            if finish >= self._finish:
                return
            if len(route) == len(choices):
                self._finish, self.route = finish, route
            else:
                self._extend(route, choices)

    def _least_finish(self, route: Route, choices: Choices) -> int:
        """Of the routes that go on from this one."""
        ticks, last = self._plant.ticks, self._plant.try_out(self._job, route)[-1]
        arrival = _next_start(ticks, self._job, route[-1], last.start, last.end)
        return least_finish(ticks, self._job, choices[len(route) :], self._ready, arrival, last.end)


def least_finish(
    ticks: Ticks, job: int, steps: Choices, ready: Mapping[int, int], arrival: int, ended: int = 0
) -> int:
    """A time before which the job cannot be through these steps: each at its quickest, with any wait."""
    for machines in steps:
        ways = []
        for k in machines:
            start, length = max(arrival, ready[k]), ticks.processing.item(job, k)
            end = max(ended, ticks.hours((k,)).work(start, length, k in ticks.unbroken)[1])
            ways.append((_next_start(ticks, job, k, start, end), end))
        arrival, ended = map(min, zip(*ways, strict=True))
    return ended


def _next_start(ticks: Ticks, job: int, k: int, start: int, end: int) -> int:
    """The least start of the step after machine k. One that runs together with it starts when it does."""
    if ticks.links is None:
        return end
    link = ticks.family.item(job), k
    return start if ticks.links.together[link] else end + int(ticks.links.transport[link])
