"""Random plants as the kernels take them, with every plan of each scored."""

import itertools
import math
import random
from functools import cache
from typing import NamedTuple

import numpy as np

from blockshop import _core
from blockshop._core.plant import Incumbent, Plant

#: One route for each job; lines that share no machine; and any stages, with twins among their machines.
SHAPES = ("line", "separate", "shared")
OBJECTIVES = ("makespan", "flow-time", "tardiness", "late-jobs", "max-lateness", "setup-time")
UNLIMITED = 2**60 - 1
_NONE = np.zeros(0, np.int64)


class Case(NamedTuple):
    plant: Plant
    plans: list  # Of (value, order, routes).
    least: int
    ceiling: int
    sums_setups: bool

    def incumbent(self, above=math.inf):
        """The worst plan of a value up to `above`, unless the kernels' first plan is better."""
        best = Incumbent(self.plant)
        best.offer(*max((plan for plan in self.plans if plan[0] <= above), key=lambda plan: plan[0])[1:])
        return best

    @property
    def runner_up(self):
        return min((value for value, _, _ in self.plans if value > self.least), default=self.least)


def budget(threads=1, memory=2**28):
    return _core.Budget(60, memory, threads)


def _layout(rng, shape):
    """Each machine's stage and model, and the lines. Machines of one model are mostly identical."""
    if shape == "line":
        stage = list(range(rng.randint(1, 5)))
        return stage, stage, [[1] * len(stage)]
    stages, count = rng.randint(1, 3), rng.randint(2, 3)
    common = rng.randint(1, 2) if shape == "shared" and rng.random() < 0.5 else 0
    if shape == "shared" and not common:
        stage = [at for at in range(stages) for _ in range(rng.randint(1, 2))]
        return stage, [at if rng.random() < 0.7 else 9 + k for k, at in enumerate(stage)], [[1] * len(stage)]
    kinds = [rng.choice((0, 0, line)) for line in range(count)]
    stage = [0] * common + [1 + at for _ in kinds for at in range(stages)]
    model = [-1] * common + [kind * stages + at for kind in kinds for at in range(stages)]
    lines = [
        [1] * common + [int(k // stages == line) for k in range(count * stages)] for line in range(count)
    ]
    return stage, model, lines


def _link(rng, time):
    transport = time()
    waits = ([0, 0, 0, 0], [0, time(), 0, 0], [transport, transport + time(), 0, 0])
    held = [rng.choice((0, transport)), rng.choice((-1, transport)), rng.randint(1, 2), 0]
    return rng.choice(([0, -1, 0, 0], [transport, -1, 0, 0], rng.choice(waits), held, [0, -1, 0, 1]))


def _calendar(rng, top):
    edges = list(itertools.accumulate(rng.randint(1, 3 * top) for _ in range(24)))
    opens, closes = [rng.choice((0, edges[0])), *edges[2::2]], [*edges[1:-1:2], UNLIMITED]
    return np.array(opens), np.array(closes)


def _machine(rng, time, families, originals, hours, dense):
    """All that identical machines have in common."""
    own = _link(rng, time)
    links = [_link(rng, time) if rng.random() < 0.2 else own for _ in range(families)]
    roomy = not any(link[2] or link[3] for link in links)
    size = rng.choice((0, 1, 1))
    return {
        "processing": [-1 if rng.random() > dense else time() for _ in range(originals)],
        "buffers": rng.choice((0, 0, 1, 2, -1)) * roomy,
        "setups": [[size * time() for _ in range(families)] for _ in range(families)],
        "forbidden": [[int(rng.random() < 0.1) for _ in range(families)] for _ in range(families)],
        "links": links,
        "first": [size * time() * rng.randint(0, 1) for _ in range(families)],
        "not_first": [int(rng.random() < 0.1) for _ in range(families)],
        "calendars": rng.choice(hours)
        and _core.Calendar(*rng.choice([h for h in hours if h]), rng.random() < 0.2),
    }


def _arguments(rng, shape, n):
    top = rng.choice((1, 2, 5, 30, 100, 10**5, 10**13))

    def time():
        return rng.choice((0, top, rng.randint(0, top), rng.randint(0, top), rng.randint(0, top)))

    stage, model, lines = _layout(rng, shape)
    families = rng.choice((1, 2, 3, n))
    original = [rng.choice((job, job, rng.randint(0, job))) for job in range(n)]
    family = [job % families if families == n else rng.randrange(families) for job in range(n)]
    hours = (
        [_calendar(rng, top), _calendar(rng, top), None][: rng.choice((1, 3, 3))]
        if rng.random() < 0.35
        else [None]
    )
    dense = rng.choice((1, 1, 0.8))
    models = {name: _machine(rng, time, families, n, hours, dense) for name in model}
    machines = [dict(models[name]) for name in model]
    if rng.random() < 0.5:  # Twins but for one thing.
        key = rng.choice(sorted(machines[0].keys() - {"buffers", "links"}))
        key = rng.choice((key, "calendars")) if any(hours) else key
        for machine in machines:
            machine[key] = _machine(rng, time, families, n, hours, dense)[key]
    table = {
        key: np.ascontiguousarray(
            np.moveaxis(np.array([one[key] for one in machines]), 0, -2 if key == "links" else -1)
        )
        for key in machines[0].keys() - {"calendars"}
    }
    m, started, released = len(stage), rng.random() < 0.3, rng.random() < 0.3
    table["processing"] = table["processing"][original]
    if rng.random() < 0.75:
        table["forbidden"], table["not_first"] = _NONE, 0 * table["not_first"]
    if rng.random() < 0.25:
        table["setups"] = np.zeros((0, 0, m), np.int64)
    release = [time() * rng.randint(0, 4) * released for _ in range(n)]
    return (
        table
        | {
            "family": np.array(family)[original],
            "release": np.array(
                [release[rng.choice((job, original[job], original[job]))] for job in range(n)]
            ),
            "stage": np.array(stage),
            "lines": np.array(lines),
            "free": np.array([started * time() * rng.choice((0, 1, 20)) for _ in range(m)]),
            "gone": [[3 * time() for _ in range(started * rng.randint(0, 2))] for _ in range(m)],
            "least_makespan": started * 3 * time(),
            "calendars": tuple(one["calendars"] for one in machines),
            "pinned": rng.choice((0, 0, 0, 0, 1, min(n, 2))),
        },
        original,
        top,
    )


def _routes(arguments, job):
    able = np.flatnonzero(arguments["processing"][job] >= 0).tolist()
    steps = [
        list(group)
        for _, group in itertools.groupby(
            sorted(able, key=arguments["stage"].__getitem__), arguments["stage"].__getitem__
        )
    ]
    return [
        route
        for route in itertools.product(*steps)
        if route and arguments["lines"][:, route].all(axis=1).any()
    ]


def _objective(rng, name, arguments, original, span):
    """The terms that do not depend on the best plans."""
    n, charged = len(original), name not in ("makespan", "setup-time")
    dates = [rng.randint(0, rng.choice((span // 3, span))) for _ in range(n)]
    weights = [rng.choice((0, 1, 1, 1, 1) if name == "max-lateness" else (0, 1, 1, 2, 9)) for _ in range(n)]
    like = [rng.choice((job, original[job], original[job])) for job in range(n)]
    due = arguments["release"] if name == "flow-time" else np.array(dates)[like]
    return {
        "due": due if charged else _NONE,
        "weight": np.array(weights)[like] if charged else _NONE,
        "counts_jobs": name == "late-jobs",
        "greatest": name == "max-lateness",
        "base": rng.choice((0, 0, 3)) * (name != "makespan"),
        **dict.fromkeys(("first_tolls", "tolls", "not_first", "forbidden"), _NONE),
        "by_makespan": name == "makespan",
        "most_cost": 0 if name == "makespan" else UNLIMITED,
        "deadline": UNLIMITED,
    }


@cache
def case(seed, shape, name, most_plans=1500):
    """Some cases have a deadline, and some are the tie-break of their objective."""
    rng = random.Random(f"{seed} {shape} {name}")
    for n in itertools.cycle(range(8, 0, -1)):
        if math.factorial(n) > most_plans or rng.random() < 0.2:
            continue
        arguments, original, top = _arguments(rng, shape, n)
        routes, pinned = [_routes(arguments, job) for job in range(n)], arguments["pinned"]
        if 0 < math.factorial(n - pinned) * math.prod(map(len, routes)) <= most_plans:
            break
    arguments["counts_setups"] = name == "setup-time"
    latest = 500 * top
    terms = _objective(rng, name, arguments, original, top * (n + len(routes[0][0])))
    ceiling = 10 * n * latest
    plant = Plant(**arguments, objective=_core.Objective(**terms, ceiling=ceiling, latest=latest))
    orders = [(*range(pinned), *rest) for rest in itertools.permutations(range(pinned, n))]
    plans = [(plant.score(*plan), *plan) for plan in itertools.product(orders, itertools.product(*routes))]
    scores = sorted({score for score, _, _ in plans})
    if rng.random() < 0.25:
        terms["deadline"] = max(0, rng.choice(scores[:20])[3] - rng.randint(0, 1))
    if name != "makespan" and rng.random() < 0.35:
        cost = rng.choice((scores[0], rng.choice(scores)))[2]
        terms |= {"by_makespan": True, "most_cost": cost, "tolerated": cost}
    plant = Plant(**arguments, objective=_core.Objective(**terms, ceiling=ceiling, latest=latest))
    valued = [
        (plant.value((faults, int(makespan > terms["deadline"]), cost, makespan)), order, chosen)
        for (faults, _, cost, makespan), order, chosen in plans
    ]
    sums_setups = name == "setup-time" and not terms["by_makespan"]
    return Case(plant, valued, min(value for value, _, _ in valued), ceiling, sums_setups)
