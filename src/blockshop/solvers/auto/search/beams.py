"""The phases of beam search, on a line: over the whole order, and over windows of the best one."""

from collections.abc import Iterator
from math import exp, log

from blockshop import _core
from blockshop.solvers.auto.pool import width_for
from blockshop.solvers.auto.search.recipes import Build, Rebuild
from blockshop.solvers.auto.search.runner import Runner

#: Smaller windows are the annealer's business, and larger ones seldom improve.
_SMALLEST_WINDOW, _LARGEST_WINDOW = 20, 160
#: A rebuild tries at least this many windows, and one for every so many jobs.
_FEWEST_WINDOWS, _JOBS_PER_WINDOW = 80, 8
#: A beam wider than this to the power of its jobs would hold nearly every prefix that is worth having.
_USEFUL_BRANCHING = 1.8
#: The share of the free memory that the beams may take together.
_BEAM_MEMORY = 0.8


def build(runner: Runner, phase: Build) -> Iterator[None]:
    line, n, streams = runner.facts.kernel, runner.facts.n, runner.streams
    width = _width(runner, n, width_for(line, n, phase.until * runner.effort.total / streams))
    windows = [(0, n - phase.kept, False), (phase.kept, n, True)][: phase.ways]
    # Streams that go one way differ in width.
    widths = [max(1, width - at // phase.ways * (1 + width // 50)) for at in range(streams)]
    runner.run([("beam", (runner.best, *windows[at % phase.ways], widths[at])) for at in range(streams)])
    yield


def rebuild(runner: Runner, phase: Rebuild) -> Iterator[None]:
    """Fills windows of the order anew, and takes all the improvements that fit together."""
    line, n, streams, draw = runner.facts.kernel, runner.facts.n, runner.streams, runner.random
    windows = max(_FEWEST_WINDOWS, n / _JOBS_PER_WINDOW)
    work = max(runner.pool.grain, runner.work_until(phase.until) / streams / windows)
    current = runner.best
    while n > _SMALLEST_WINDOW and (left := runner.work_until(phase.until) / streams) > work / 2:
        size = round(exp(draw.uniform(log(_SMALLEST_WINDOW), log(min(0.7 * n + 6, _LARGEST_WINDOW)))))
        while size > _SMALLEST_WINDOW and _core.Beam.setup_work(line, size) > work / 3:
            size = size * 3 // 4
        width = _width(runner, size, min(work, left) / _core.Beam.work(line, size, 1))
        # Windows are drawn past both ends and pushed back in, since a beam does worst near its end.
        first = draw.randrange(n)
        middles = [(first + at * n // streams) % n for at in range(streams)]
        lows = [min(max(0, middle - size // 2), n - size) for middle in middles]
        outcomes = runner.run(
            [("beam", (current, low, low + size, draw.random() < 0.5, width)) for low in lows]
        )
        base, used = current, list[int]()
        for found, low in sorted(zip((outcome.last for outcome in outcomes), lows, strict=True)):
            if found.score <= base.score and all(abs(low - other) >= size for other in used):
                order = current.order[:low] + found.order[low : low + size] + current.order[low + size :]
                if (joined := runner.facts.reordered(current, order)).score <= current.score:
                    current = joined
                    used.append(low)
        runner.keep(current)
        yield


def _width(runner: Runner, jobs: int, wanted: float) -> int:
    """As much of that width as is of use, and fits in a stream's share of the memory."""
    fixed, with_one = (_core.Beam.bytes(runner.facts.kernel, jobs, width) for width in (0, 1))
    room = (_BEAM_MEMORY * runner.pool.memory / runner.streams - fixed) / (with_one - fixed)
    return max(1, int(min(wanted, room, _USEFUL_BRANCHING ** min(jobs, 40))))
