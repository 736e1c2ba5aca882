"""Small plans with a previous one, and the moves of any plan, counted by brute force."""

import itertools
import random
from functools import cache

from plants import order_and_routes, plant_case

from blockshop import Instance, evaluate


def fewest_moves(old_order, old_routes, order, routes):
    """The fewest old jobs without which the others keep their routes, and their order on each machine."""
    old = [job for job in old_order if job in order]

    def may_stay(jobs):
        return all(tuple(routes[job]) == tuple(old_routes[job]) for job in jobs) and not any(
            order.index(a) > order.index(b) and set(routes[a]) & set(routes[b])
            for a, b in itertools.combinations(jobs, 2)
        )

    sizes = range(len(old), -1, -1)
    return next(len(old) - size for size in sizes if any(map(may_stay, itertools.combinations(old, size))))


@cache
def plant_with_previous(seed):
    """A random plant, a previous plan that may lack a job or ignore the pins, and every plan's figures."""
    rng = random.Random(f"previous {seed}")
    for attempt in itertools.count():
        instance, factory, plans = plant_case(f"{seed}.{attempt}")
        if instance.num_jobs >= 3:
            break
    order, routes = order_and_routes(rng.choice(plans))
    order = rng.sample(order, len(order) - rng.randint(0, 1))
    previous = evaluate(instance.replace(pinned=()).take(order), order, {job: routes[job] for job in order})
    figures = []
    for operations in plans:
        new_order, new_routes = order_and_routes(operations)
        finish = {str(row["job"] + 1): row["departure"] for row in operations}
        moves = fewest_moves(order, routes, new_order, new_routes)
        figures.append(factory.worth(operations) | {"moves": moves, "finish": finish})
    return instance, previous, figures


def random_line(seed, jobs, machines=3):
    """A line with families and due dates, in which moves pay."""
    rng = random.Random(f"line {seed}")
    return Instance(
        [[rng.randint(0, 9) for _ in range(machines)] for _ in range(jobs)],
        [[rng.randint(0, 9) * (a != b) for b in range(3)] for a in range(3)],
        families=[rng.choice("abc") for _ in range(jobs)],
        family_names=list("abc"),
        due=[rng.randint(10, 9 * jobs) for _ in range(jobs)],
        buffers=[rng.choice((0, 0, 1)) for _ in range(machines - 1)],
    )


@cache
def line_with_previous(seed):
    """A line of six jobs; the order as typed, without the last if `seed` is odd; every plan and its moves."""
    line = random_line(seed, 6)
    old = line.jobs[: 6 - seed % 2]
    routes = dict.fromkeys(line.jobs, "M")
    plans = [
        (fewest_moves(old, routes, order, routes), evaluate(line, order))
        for order in itertools.permutations(line.jobs)
    ]
    return line, evaluate(line.take(old), old), plans
