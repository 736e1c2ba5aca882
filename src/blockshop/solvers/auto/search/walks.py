"""The phases of annealing: of the whole plan, and of one stretch of it after another."""

from collections.abc import Generator, Iterator
from itertools import cycle

import numpy as np

from blockshop.solvers.auto.pool import Found, Outcome
from blockshop.solvers.auto.search.recipes import Anneal, Sweep
from blockshop.solvers.auto.search.runner import Runner

#: At each pause the temperature is corrected for this much of the error in the heat, within these factors.
_GAIN, _LEAST_ERROR, _MOST_ERROR = 0.6, 1 / 50, 6
#: A cooling has about this many pauses, and no fewer than the second figure.
_PAUSES, _FEWEST_PAUSES = 60, 6
#: The work in one call of a walk. The most is how long a new best order may go unreported.
_SHORTEST_WALK, _LONGEST_WALK = 2e-4, 0.25
#: In an episode of up to this work, only two walks cool together.
_SMALL_EPISODE = 0.02
#: The jobs in a stretch. The first one grows from about so many, by this factor at a time.
_STRETCH, _FEWEST_TO_GROW_FROM, _GROWTH = 60, 14, 1.6
#: The pressure is in full force with so many late jobs ahead, and each such job adds this share to it.
_LATE_IN_TIGHT_PLAN, _PER_LATE_JOB = 4, 0.02
#: This share of a stretch stays as it is, and the next stretch begins after it.
_SETTLED = 0.4
#: The cooling of a stretch has this many pauses.
_STRETCH_PAUSES = 12
#: Its work for each of its jobs. What goes first is settled early and is hard to undo, so more work is better
#: spent on more sweeps.
_WORK_PER_PLACE = 5e-3
#: Its least work, and that for each job of the whole plan. Below it the calls would take most of the time.
_LEAST_WORK, _LEAST_WORK_PER_JOB = 3e-3, 5e-5
#: A closure's ramp in jobs' times: so many times the square of the temperature, up to the second figure.
_RAMP, _LONGEST_RAMP = 16, 4


def anneal(runner: Runner, phase: Anneal) -> Iterator[None]:
    """Cools the best plan along a schedule of heat, and steers the temperature to match."""
    facts = runner.facts
    length = min(runner.best.makespan, runner.task.problem.ceiling)
    per_job = length * facts.abreast / (facts.n + facts.kernel.m)
    runner.scale = runner.scale or phase.first_scale * per_job
    population = _Population(runner, runner.best, phase.population, whole=True)
    for cooled, work in population.pauses(phase.until, _PAUSES):
        heat = phase.hot * (phase.cold / phase.hot) ** cooled
        outcomes = population.walk(runner.scale * heat ** (1 / phase.power), work)
        if phase.steered:
            seen = sum(outcome.heat for outcome in outcomes) / len(outcomes)
            error = min(max(heat / (seen + 1e-9), _LEAST_ERROR), _MOST_ERROR)
            runner.scale = min(runner.scale * error ** (_GAIN / phase.power), per_job * phase.most_scale)
        yield


def sweep(runner: Runner, phase: Sweep) -> Iterator[None]:
    """Anneals a stretch of the order without the jobs after it, keeps its beginning, and moves on.

    In a whole order, a change at the front makes later jobs late, though they could give way. That hides the
    best beginning, and makes every move dear to try.
    """
    facts, work = runner.facts, runner.work_until(phase.until)
    stretches = [(0, facts.n)] if phase.whole else _stretches(facts.n, work)
    places = sum(high - low for low, high in stretches)
    sweeps = 1 if phase.whole else max(1, round(work / (_WORK_PER_PLACE * places)))
    share = 0.99 * (phase.until - runner.effort.progress) / (sweeps * places)
    # A job cannot come into a stretch from behind it, so every other sweep begins afresh.
    for afresh in [False] if phase.whole else cycle([True, False]):
        found, late = runner.best, facts.late_weights(runner.best)
        if afresh:
            found = facts.reordered(found, facts.sorted_by(facts.due, facts.family))
        for low, high in stretches:
            if runner.effort.progress >= phase.until:
                return
            ahead = sum(late[(low + high) // 2 :]) if _STRETCH <= high < facts.n else 0
            pressure = phase.pressure * (min(1, ahead / _LATE_IN_TIGHT_PLAN) + _PER_LATE_JOB * ahead)
            until = min(phase.until, runner.effort.progress + share * (high - low))
            start = facts.reordered(found, found.order[:high])
            front = yield from _cool_stretch(runner, phase._replace(until=until), start, low, pressure)
            found = facts.reordered(front, front.order + found.order[high:])
            runner.keep(found)
            # More jobs will not make these any cheaper. The first stretch of each size has the last word.
            cost, best = front.score[:3], runner.best.score[:3]
            if (low == 0 or high > _STRETCH) and (
                cost > best if runner.task.problem.by_makespan else cost >= best
            ):
                break


def _stretches(n: int, work: float) -> list[tuple[int, int]]:
    """The first place of each, and the one after its last."""
    affordable = work / (_LEAST_WORK + _LEAST_WORK_PER_JOB * n)
    count = max(1, min(round((n - _STRETCH) / (_SETTLED * _STRETCH)) + 1, int(affordable)))
    size = n if count == 1 else max(_STRETCH, int(n / (1 + (count - 1) * _SETTLED)))
    stretches = [(low, low + size) for low in np.linspace(0, n - size, count).astype(int).tolist()]
    # The first stretch grows from the few jobs that are due first. At each size their order is kept at first.
    while (smaller := int(size / _GROWTH)) >= _FEWEST_TO_GROW_FROM and len(stretches) < affordable:
        stretches[:0] = [(0, smaller), (int(smaller / _GROWTH), size)]
        size = smaller
    return stretches


def _cool_stretch(
    runner: Runner, phase: Sweep, start: Found, fixed: int, pressure: float
) -> Generator[None, None, Found]:
    """The better of the stretch as it is, and as it comes out of a cooling."""
    pace, population = runner.facts.pace, _Population(runner, start, 2, whole=False)
    for cooled, work in population.pauses(phase.until, _STRETCH_PAUSES):
        warmth = phase.hot * (phase.cold / phase.hot) ** cooled
        ramp = 1 + int(pace * min(_RAMP * warmth**2, _LONGEST_RAMP))
        population.walk(pace * warmth * max(1, pressure / 2), work, fixed, pressure, ramp)
        yield
    population.members = [population.members[0], start]
    population.walk(0, 0, fixed, pressure)
    return population.members[0]


class _Population:
    """A few walks that cool together. At each pause the best replaces the worst."""

    def __init__(self, runner: Runner, start: Found, size: int, whole: bool) -> None:
        self._runner, self._whole = runner, whole
        self.members = [start] * max(runner.streams, size if runner.effort.total > _SMALL_EPISODE else 2)

    def pauses(self, until: float, count: int) -> Iterator[tuple[float, float]]:
        """For each turn up to that share of the episode: its progress, from 0 to 1, and a walk's work."""
        runner, size = self._runner, len(self.members)
        begin, each, grain = runner.effort.progress, runner.work_until(until) / size, runner.pool.grain
        work = max(each / count, min(grain, each / _FEWEST_PAUSES), _SHORTEST_WALK)
        work = min(work, max(_LONGEST_WALK, grain))
        while (left := runner.work_until(until) / size) > 0:
            yield (runner.effort.progress - begin) / (until - begin), min(work, left + _SHORTEST_WALK / 2)

    def walk(self, temperature: float, work: float, *stretch: float) -> list[Outcome]:
        runner = self._runner
        how = (temperature, work, runner.enough if self._whole else -1)
        outcomes = runner.run(
            [("walk", (one, *how, runner.random.getrandbits(63), *stretch)) for one in self.members]
        )
        self.members = [outcome.last for outcome in sorted(outcomes, key=self._rank)]
        self.members[-1] = self.members[0]
        return outcomes

    def _rank(self, outcome: Outcome) -> tuple[object, ...]:
        """A stretch's energy has the pressure at its end, which its score has not."""
        return outcome.last if self._whole else (outcome.last.score[0], outcome.energy)
