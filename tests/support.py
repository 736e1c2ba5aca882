"""What the tests share: the public data, random lines, and an oracle written apart from the package."""

import itertools
import math
import os
import random
from pathlib import Path

import pytest

from blockshop import Instance, _core
from blockshop.solvers.options import Options
from blockshop.solvers.task import Task

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("BLOCKSHOP_DATA") or ROOT / "data")
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the public data is not in the folder BLOCKSHOP_DATA"
)

#: Largest times: many ties, the usual range, and either side of each integer width.
TOPS = (1, 3, 20, 99, 99, 4_000, 20_000, 70_000, 10**8, 10**9)


def random_line(seed, jobs=(1, 7), machines=(1, 5), features=False, tops=None):
    """A seeded instance with zeros and ties; with `features`, any mix of all that a line can have."""
    rng = random.Random(seed)
    n, m, top = rng.randint(*jobs), rng.randint(*machines), rng.choice(tops or TOPS)
    zeros = rng.choice((0, 0, 0.3))

    def table(*shape, most=top):
        if not shape:
            return 0 if rng.random() < zeros else rng.randint(0, most)
        return [table(*shape[1:], most=most) for _ in range(shape[0])]

    def maybe():
        return features and rng.random() < 0.4

    processing, more, rows = table(n, m), {}, [str(job + 1) for job in range(n)]
    if maybe():
        rows = more["family_names"] = list("abcd"[: rng.randint(1, 4)])
        more["families"] = [rng.choice(rows) for _ in range(n)]
    if maybe():
        processing = [rng.choice(processing[:3]) for _ in range(n)]
    if rng.random() < 0.75:
        more["setups"] = table(len(rows), len(rows)) if maybe() else table(m, len(rows), len(rows))
    if maybe():
        more["first_setups"] = table(m, len(rows))
    if maybe():
        more["buffers"] = [rng.choice((0, 0, 1, 2, math.inf)) for _ in range(m - 1)]
    elif maybe():
        more["buffers"] = math.inf
    if maybe():
        more["release"] = [rng.choice((0, table(most=top * n))) for _ in range(n)]
    if maybe():
        more["available"] = table(m, most=2 * top)
    if maybe():
        more["initial"] = [rng.choice([None, *rows]) for _ in range(m)]
    if maybe():
        more["pinned"] = rng.sample(range(1, n + 1), rng.randint(0, min(n, 2)))
    return Instance(processing, **more)


def oracle(instance):
    """A function from job indices to the makespan in ticks. Each buffer place is a machine without work."""
    ticks = instance._ticks
    processing, family, first = ticks.processing.tolist(), ticks.family.tolist(), ticks.first.tolist()
    setups = None if ticks.setups is None else ticks.setups.tolist()
    stages = []
    for machine, places in enumerate((*instance.buffers, math.inf)):
        stages.append((machine, places != math.inf))
        stages += [(None, True)] * (0 if places == math.inf else min(places, instance.num_jobs))

    def makespan(order):
        left, before = [0 if k is None else int(ticks.available[k]) for k, _ in stages], None
        for job in order:
            setup = first[family[job]] if before is None else setups and setups[family[before]][family[job]]
            ready = [
                t + (setup[k] if setup and k is not None else 0)
                for t, (k, _) in zip(left, stages, strict=True)
            ]
            time, before = int(ticks.release[job]), job
            for at, (k, blocks) in enumerate(stages):
                time = max(time, ready[at]) + (0 if k is None else processing[job][k])
                left[at] = time = max(time, ready[at + 1]) if blocks else time
        return left[-1]

    return makespan


def enumerate_best(instance, prefix=None):
    """The least makespan in ticks of the orders that begin with `prefix` (the pinned jobs), and its order."""
    prefix = tuple(instance._ticks.pinned if prefix is None else prefix)
    rest = [job for job in range(instance.num_jobs) if job not in prefix]
    makespan = oracle(instance)
    return min((makespan(prefix + tail), prefix + tail) for tail in itertools.permutations(rest))


def optimum(instance):
    """The enumerated optimum, in the input's unit."""
    return instance._ticks.scale.value(enumerate_best(instance)[0])


def task_for(instance, threads=2, memory=1 << 30):
    """The kernels' view of an instance, with no time limit."""
    return Task(instance, Options(), _core.Budget(math.inf, memory, threads))
