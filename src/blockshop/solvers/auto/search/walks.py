"""The phases of annealing: of the whole plan, and of one stretch of it after another."""

import os
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from blockshop.solvers.auto.pool import Found, Outcome
from blockshop.solvers.auto.search.recipes import Anneal, Sweep
from blockshop.solvers.auto.search.runner import Runner


def E(k, v):
    return float(os.environ.get(k, v))


#: At each pause the temperature is corrected for this much of the error in the heat, within these factors.
_GAIN, _LEAST_ERROR, _MOST_ERROR = 0.6, 1 / 50, 6
#: A cooling has about this many pauses, and no fewer than the second figure.
_PAUSES, _FEWEST_PAUSES = 60, 6
#: The work in one call of a walk. The most is how long a new best order may go unreported.
_SHORTEST_WALK, _LONGEST_WALK = 2e-4, 0.25
#: In an episode of up to this work, only two walks cool together.
_SMALL_EPISODE = 0.02
#: A stretch has this many jobs, and this many more for each further job that can run abreast.
_STRETCH, _PER_LANE = E("W", 40), E("WL", 4)
#: This share of a stretch stays as it is, and the next stretch begins after it.
_SETTLED = E("SET", 1 / 3)
#: A tick at the end of a stretch costs the delay of so many jobs, and of this share of the late ones.
_PRESSURE, _LATE_PRESSURE = E("PR", 1), E("G", 0)
#: A stretch needs this much work for each job of the plan, to be worth the calls.
_LEAST_WORK_PER_JOB = 1e-4


class Stretch(NamedTuple):
    """So many jobs stay in front, and each tick at the end costs this much."""

    fixed: int = 0
    pressure: float = 0.0


def anneal(runner: Runner, phase: Anneal) -> Iterator[None]:
    yield from _cool(runner, phase, runner.best, None)


def sweep(runner: Runner, phase: Sweep) -> Iterator[None]:
    """Anneals a stretch of the order without the jobs after it, keeps its beginning, and moves on.

    In a whole order, a change at the front makes later jobs late, though they could give way. That hides the
    best beginning, and makes every move dear to try.
    """
    facts, found, until = runner.facts, runner.best, phase.cooling.until
    size = int(_STRETCH + _PER_LANE * (facts.abreast - 1))
    affordable = int(runner.work_until(until) / (_LEAST_WORK_PER_JOB * facts.n))
    count = min(round((facts.n - size) / (_SETTLED * size)) + 1, affordable)
    if count < 2:
        return
    size = max(size, int(facts.n / (1 + (count - 1) * _SETTLED)))
    late = facts.late_weights(found)
    lows = np.linspace(0, facts.n - size, count).astype(int).tolist()
    ends = np.linspace(runner.effort.progress, until, count + 1)[1:].tolist()
    for low, end in zip(lows, ends, strict=True):
        high = low + size
        pressure = _PRESSURE + _LATE_PRESSURE * sum(late[high:]) if high < facts.n else 0
        start, cooling = facts.reordered(found, found.order[:high]), phase.cooling._replace(until=end)
        front = yield from _cool(runner, cooling, start, Stretch(low, pressure))
        found = facts.reordered(front, front.order + found.order[high:])
        runner.keep(found)
        if E("V", 0):
            print(low, front.score[2:], found.score[2:], round(runner.scale))


def _cool(
    runner: Runner, phase: Anneal, start: Found, stretch: Stretch | None
) -> Generator[None, None, Found]:
    """Cools a small population from a plan. At each pause its best member replaces its worst.

    It follows a schedule of heat, and steers the temperature to match.
    """

    def rank(outcome: Outcome) -> tuple[object, ...]:
        return (outcome.last.score[0], outcome.energy) if stretch else outcome.last

    effort, grain, begin = runner.effort, runner.pool.grain, runner.effort.progress
    per_job = _time_per_job(runner)
    runner.scale = runner.scale or phase.first_scale * per_job
    enough = -1 if stretch else runner.enough
    members = [start] * max(runner.streams, phase.population if effort.total > _SMALL_EPISODE else 2)
    whole = runner.work_until(phase.until) / len(members)
    work = max(
        whole / (E("SP", 12) if stretch else _PAUSES), min(grain, whole / _FEWEST_PAUSES), _SHORTEST_WALK
    )
    work = min(work, max(_LONGEST_WALK, grain))
    while (left := runner.work_until(phase.until) / len(members)) > 0:
        cooled = (effort.progress - begin) / (phase.until - begin)
        heat = phase.hot * (phase.cold / phase.hot) ** cooled
        walk = (runner.scale * heat ** (1 / phase.power), min(work, left + _SHORTEST_WALK / 2), enough)
        seeds = [runner.random.getrandbits(63) for _ in members]
        outcomes = runner.run(
            [("walk", (one, *walk, seed, *(stretch or ()))) for one, seed in zip(members, seeds, strict=True)]
        )
        if phase.steered:
            seen = sum(outcome.heat for outcome in outcomes) / len(members)
            error = min(max(heat / (seen + 1e-9), _LEAST_ERROR), _MOST_ERROR)
            runner.scale = min(runner.scale * error ** (_GAIN / phase.power), per_job * phase.most_scale)
        if E("V", 0) > 1:
            print(f"{walk[0]:.1f}:{outcomes[0].heat:.4f}:{outcomes[0].last.score[2:]}", end=" ")
        members = [outcome.last for outcome in sorted(outcomes, key=rank)]
        members[-1] = members[0]
        yield
    return members[0]


def _time_per_job(runner: Runner) -> float:
    facts = runner.facts
    length = min(runner.best.makespan, runner.task.problem.ceiling)
    return float(length * facts.abreast / (facts.n + facts.kernel.m))
