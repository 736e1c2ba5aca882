"""Random plants with links and routes; their schedules and a checker, sharing no code with the package."""

import itertools
import math
import random
from functools import cache

from plans import Simulation, random_plan

from blockshop import InputError, Instance

_MOST_PLANS = 600


def random_plant(seed, jobs=(1, 4), calendars=None, routes=None):
    """The arguments of an instance: a random plan, with links, and more often than not with routes."""
    rng = random.Random(f"plant {seed}")
    plan = random_plan(seed, jobs, calendars)
    m, rows = len(plan["processing"][0]), plan["family_names"] or range(1, len(plan["processing"]) + 1)
    machines = [f"M{k + 1}" for k in range(m)]
    top = max(1, *map(max, plan["processing"]))
    plan["buffers"], plan["links"] = [*plan["buffers"]], []
    for k, machine in enumerate(machines[:-1]):
        transport = rng.randint(0, top)
        rule = rng.choice(
            [
                {},
                {"transport": transport},
                {"longest_wait": rng.choice((0, top))},
                {"transport": transport, "longest_wait": transport + rng.randint(0, top)},
                {"held_until": rng.choice(("end", "departure")), "transport": rng.choice((0, transport))},
                {"together": True},
            ]
        )
        if "held_until" in rule or "together" in rule:
            plan["buffers"][k] = 0
        some = {"families": [str(rng.choice(rows))]} if rng.random() < 0.3 else {}
        plan["links"] += [{"after": [machine], **some, **rule}] if rule else []
    if rng.random() < 0.6 if routes is None else routes:
        cuts = sorted(rng.sample(range(1, m), rng.randint(0, m - 1)))
        plan["stages"] = [machines[a:b] for a, b in itertools.pairwise([0, *cuts, m])]
        if rng.random() < 0.4:
            plan["lines"] = {
                name: [own for stage in plan["stages"] for own in stage[at::2] or stage]
                for at, name in enumerate("AB")
            }
        for row in plan["processing"]:
            if m > 1 and rng.random() < 0.4:
                row[rng.randrange(m)] = None
    return plan


class Factory(Simulation):
    """Runs a plant by raising times until every rule holds, and looks at the clock for each unit of time."""

    def __init__(self, plan):
        super().__init__(plan)
        names = [f"M{k + 1}" for k in range(self.m)]
        self.groups = [[names.index(name) for name in stage] for stage in plan.get("stages") or zip(names)]
        self.lines = [
            {names.index(name) for name in own} for own in (plan.get("lines") or {0: names}).values()
        ]

    def routes(self, job):
        times = self.plan["processing"][job]
        steps = [able for group in self.groups if (able := [k for k in group if times[k] is not None])]
        return [
            route for route in itertools.product(*steps) if any(line >= set(route) for line in self.lines)
        ]

    def link(self, job, k):
        found = {"transport": 0, "longest_wait": None, "held_until": None, "together": False}
        for row in self.plan["links"]:
            if f"M{k + 1}" in row["after"] and self.rows[self.row[job]] in row.get("families", self.rows):
                found |= row
        return found

    def steps(self, job, route):
        steps = [[route[0]]]
        for before, k in itertools.pairwise(route):
            steps[-1:] = [[*steps[-1], k]] if self.link(job, before)["together"] else [steps[-1], [k]]
        return steps

    def run(self, job, step, time):
        """When a step that may start at `time` starts and ends."""
        left = max(self.plan["processing"][job][k] for k in step)
        if not left or "shifts" not in self.plan:
            return time, time + left
        whole = any(f"M{k + 1}" in self.plan["unbroken"] for k in step)
        while not all(self.is_open(k, time + at) for k in step for at in range(left if whole else 1)):
            time += 1
        begin = time
        while left:
            left, time = left - all(self.is_open(k, time) for k in step), time + 1
        return begin, time

    def place(self, done, job, route):
        """The operations so far, and the job's. Each is a dict."""
        steps, rows = self.steps(job, route), {}
        for k in route:
            ahead = next((row for row in reversed(done) if row["machine"] == k), None)
            before, free = (ahead["job"], ahead["departure"]) if ahead else (None, self.plan["available"][k])
            length = self.setup(before, job, k)
            begin, ready = self.work(k, free, length)
            source = self.plan["initial"][k] if before is None else self.rows[self.row[before]]
            pair = (source, self.rows[self.row[job]])
            barred = pair in self.plan.get("forbidden", ()) and (self.plan["families"] or pair[0] != pair[1])
            rows[k] = {"job": job, "machine": k, "setup_start": begin, "setup_end": ready}
            rows[k] |= {"setup": length, "forbidden": bool(barred), "go": None}
        floors = [max(rows[k]["setup_end"] for k in step) for step in steps]
        floors[0] = max(floors[0], self.plan["release"][job])
        links = [self.link(job, step[-1]) for step in steps]
        while True:
            times, arrival = [], 0
            for step, floor, link in zip(steps, floors, links, strict=True):
                times.append(self.run(job, step, max(floor, arrival)))
                arrival = times[-1][1] + link["transport"]
            limits = [math.inf if link["longest_wait"] is None else link["longest_wait"] for link in links]
            over = [(times[at + 1][0] - times[at][1] - limits[at], at) for at in range(len(steps) - 1)]
            excess, at = max(over, default=(0, 0))
            if excess <= 0:
                break
            floors[at] = times[at][0] + (1 if "shifts" in self.plan else excess)
        leaves = times[-1][1]
        for at in reversed(range(len(steps))):
            k, link = steps[at][-1], links[at]
            if at + 1 < len(steps) and link["held_until"] != "departure":
                rows[k]["go"] = times[at + 1][0] - link["transport"]
                gone = [
                    row["go"] for row in (*done, rows[k]) if row["machine"] == k and row["go"] is not None
                ]
                places = self.plan["buffers"][k]
                leaves = max(times[at][1], sorted(gone)[-1 - places] if places < len(gone) else 0)
                leaves = times[at + 1][1] if link["held_until"] else leaves
            for k in steps[at]:
                rows[k] |= {"start": times[at][0], "end": times[at][1], "departure": leaves}
        return (*done, *rows.values())

    def plans(self, order=(), done=()):
        """The operations of every order after the pinned jobs, on every choice of routes."""
        if len(order) == self.n:
            yield done
        pinned = [int(name) - 1 for name in self.plan["pinned"]][len(order) : len(order) + 1]
        for job in pinned or (job for job in range(self.n) if job not in order):
            for route in self.routes(job):
                yield from self.plans((*order, job), self.place(done, job, route))

    def worth(self, operations):
        finish = {row["job"]: row["departure"] for row in operations}
        return self.values(list(finish), list(finish.values())) | {
            "makespan": max(finish.values()),
            "setup-time": sum(row["setup"] for row in operations),
            "forbidden": any(row["forbidden"] for row in operations),
        }


@cache
def plant_case(seed, calendars=None, routes=None):
    """An instance, its factory, and the operations of each of its plans. Refused plants are redrawn."""
    for attempt in itertools.count():
        plan = random_plant(f"{seed}.{attempt}", calendars=calendars, routes=routes)
        try:
            instance = Instance(**plan)
        except InputError:
            continue
        factory = Factory(plan)
        count = math.factorial(factory.n) * math.prod(len(factory.routes(job)) for job in range(factory.n))
        if count <= _MOST_PLANS // (4 if instance.start else 1):
            return instance, factory, list(factory.plans())


def order_and_routes(operations):
    routes = {}
    for row in operations:
        routes.setdefault(str(row["job"] + 1), []).append(f"M{row['machine'] + 1}")
    return list(routes), routes


def broken_rules(factory, schedule):
    """Tests each rule on a finished schedule, without working any time out."""
    plan, by_machine, broken = factory.plan, {}, []
    for name in schedule.sequence:
        job, route = int(name) - 1, tuple(int(machine[1:]) - 1 for machine in schedule.routes[name])
        own = [schedule[name, f"M{k + 1}"] for k in route]
        rules = {"route": route in factory.routes(job), "release": own[0].start >= plan["release"][job]}
        for k, one, after in zip(route, own, [*own[1:], None], strict=True):
            ahead, link = by_machine.setdefault(k, []), factory.link(job, k)
            free = ahead[-1][0].departure if ahead else plan["available"][k]
            setup = factory.setup(int(ahead[-1][0].job) - 1 if ahead else None, job, k)
            rules[f"in turn {k}"] = free <= one.setup_start <= one.setup_end - setup <= one.start - setup
            rules[f"work {k}"] = one.start + plan["processing"][job][k] <= one.end <= one.departure
            ahead.append((one, after and after.start - link["transport"]))
            if after is None:
                continue
            if link["together"]:
                rules[f"together {k}"] = one[4:] == after[4:]
                continue
            longest = math.inf if link["longest_wait"] is None else link["longest_wait"]
            rules[f"wait {k}"] = link["transport"] <= after.start - one.end <= longest
            rules[f"held {k}"] = one.departure >= getattr(after, link["held_until"] or "", 0)
            waiting = sum(go is not None and go > one.departure for _, go in ahead)
            rules[f"buffer {k}"] = waiting <= plan["buffers"][k]
        broken += [f"job {name}: {rule}" for rule, holds in rules.items() if not holds]
    return broken
