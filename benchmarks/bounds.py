"""What each bound for large lines adds. Limits are counted work, so the figures repeat."""

import re
from collections.abc import Iterator
from concurrent.futures import Executor
from math import inf

from common import HERE, Settings, heading, main, row

from blockshop import Instance, Schedule, _core, generate, read, solve
from blockshop.solvers.auto.bounds.delays import MeanDelays
from blockshop.solvers.auto.bounds.families import FamilyTour, RingTails
from blockshop.solvers.auto.bounds.load import MachineLoad
from blockshop.solvers.auto.bounds.pricing import PricedTails
from blockshop.solvers.auto.engine import Engine, Shared
from blockshop.solvers.auto.pool import ThreadPool
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

BOUNDS = (MachineLoad, FamilyTour, MeanDelays, RingTails, PricedTails)
#: The work for each bound: about the bounds' share of a solve of ten seconds on two cores.
WORK = 2.0


def _lines() -> Iterator[tuple[str, Instance]]:
    yield "50 x 5, no setups", read("taillard:ta031")
    yield "50 x 10", generate(50, 10, seed=1)
    yield "40 x 5, unlimited buffers", generate(40, 5, seed=1).replace(buffers="inf")
    even = generate(40, 5, seed=1)
    yield "40 x 5, one slow machine", even.replace(processing=even.processing * [1, 1, 2, 1, 1])
    yield "300 x 20, no setups, unlimited", generate(300, 20, seed=1, setups=None).replace(buffers="inf")
    for name in ("40x4a", "100x5b", "200x6a"):
        yield f"plant {name}", read(HERE / "plants" / f"plain-{name}.json")


def _by_depth(kind: type[Engine], line: Instance, start: Schedule, work: float) -> list[int]:
    """The bound of this method alone, after each further job that it has looked ahead."""
    task = Task(line, Options(), _core.Budget(inf, 2 * 10**9, 1))
    task.start_from(start)
    shared, reached = Shared(task, ThreadPool(task, Executor())), {}
    if kind.takes(shared):
        engine = kind(shared)
        while (step := engine.next_step()) and engine.spent + step.work <= work:
            depth = getattr(engine, "depth", 1)
            engine.advance()
            reached[depth] = task.bound
    return list(reached.values())


def each(settings: Settings) -> None:
    """Each method's bounds at rising depth; and the per cent that is lost if the best one is left out."""
    heading("line", "order", *(kind.__name__ for kind in BOUNDS), "best", "% lost without it")
    for name, line in _lines():
        if not re.search(settings.only, name):
            continue
        found = solve(line, work_limit=0.05, threads=1)
        work = 0.02 if settings.quick else WORK * settings.scale
        bounds = {kind.__name__: _by_depth(kind, line, found.schedule, work) for kind in BOUNDS}
        *_, (second, _), (first, best) = sorted((max(own), kind) for kind, own in bounds.items() if own)
        cells = (", ".join(map(str, own)) for own in bounds.values())
        row(name, found.makespan, *cells, best, 100 * (1 - second / first))
        if settings.quick:
            break


if __name__ == "__main__":
    main(__doc__, [each])
