"""Random plans with every detail, and a simulation of them that shares no code with the package."""

import math
import random
from datetime import datetime, timedelta
from functools import cache

from support import random_line

from blockshop import Instance

OBJECTIVES = ("makespan", "flow-time", "tardiness", "late-jobs", "max-lateness", "setup-time")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
START = datetime(2027, 1, 8, 5)  # A Friday.
_KEPT = ("processing", "setups", "families", "family_names", "first_setups", "buffers", "release")


def random_plan(seed, jobs=(1, 6), calendars=None):
    """The arguments of an instance. With calendars, times are a few hours, so work often ends at closing."""
    rng = random.Random(f"plan {seed}")
    calendars = rng.random() < 0.5 if calendars is None else calendars
    line = random_line(seed, jobs, machines=(1, 4), features=True, tops=(1, 3, 5) if calendars else None)
    plan = {key: getattr(line, key) for key in (*_KEPT, "available", "initial", "pinned")}
    plan = {key: value.tolist() if hasattr(value, "tolist") else value for key, value in plan.items()}
    n, rows = line.num_jobs, line.family_names or line.jobs
    span = int(line.processing.sum() / line.num_machines * (6 if calendars else 2)) + 1
    dates = [rng.randint(-span // 8, span) + rng.choice((0, 0, 0, 0.5)) for _ in range(rng.choice((2, n)))]
    plan["due"] = [rng.choice(dates), *(rng.choice([*dates, *dates, None]) for _ in range(n - 1))]
    if rng.random() < 0.7:
        plan["weights"] = [rng.choice((0, 1, 1, 2, 9, rng.choice((3, 5000)))) for _ in range(n)]
    if rng.random() < 0.3:
        plan["forbidden"] = [
            (rng.choice(rows), rng.choice(rows)) for _ in range(rng.randint(1, 2 * len(rows)))
        ]
    return plan | (_calendars(rng, line.machines) if calendars else {})


def _calendars(rng, machines):
    def some():
        return {} if shared else {"machines": rng.sample(machines, rng.randint(1, len(machines)))}

    def period():
        begins = START + timedelta(hours=rng.randint(-5, 90))
        return {"from": begins, "to": begins + timedelta(hours=rng.randint(1, 30)), **some()}

    def shift():
        begins = rng.randrange(24)
        hours = {"from": f"{begins}:00", "to": f"{(begins + rng.choice((5, 8, 16, 24))) % 24}:00"}
        return {"days": rng.sample(DAYS, rng.randint(3, 7)), **hours, **some()}

    shared = rng.random() < 0.4
    shifts = [shift() for _ in range(rng.randint(0, 2))]
    if shifts and rng.random() < 0.3:
        shifts.append(period() | {key: shifts[0][key] for key in shifts[0] if key == "machines"})
    return {
        "start": START,
        "unit": "hours",
        "shifts": shifts,
        "closed": [period() for _ in range(rng.randint(0 if shifts else 1, 2))],
        "unbroken": [machine for machine in machines if rng.random() < 0.2],
    }


class Simulation:
    """Runs a plan. Under calendars it looks at the clock for each unit of time."""

    def __init__(self, plan):
        self.plan, self.n, self.m = plan, len(plan["processing"]), len(plan["processing"][0])
        self.rows = list(plan.get("family_names") or (str(job + 1) for job in range(self.n)))
        self.row = [self.rows.index(name) for name in plan.get("families") or self.rows]
        self.stages = []
        for machine, places in enumerate((*plan["buffers"], math.inf)):
            self.stages.append((machine, places != math.inf))
            self.stages += [(None, True)] * (0 if places == math.inf else places)
        self.is_open = cache(self._is_open)

    def _is_open(self, k, time):
        now, name = self.plan["start"] + timedelta(**{self.plan["unit"]: time}), f"M{k + 1}"

        def holds(entry):
            if "days" not in entry:
                return entry["from"] <= now < entry["to"]
            begins, ends = (timedelta(hours=int(entry[key].split(":")[0])) for key in ("from", "to"))
            ends += timedelta(days=ends <= begins)
            midnights = [now.replace(hour=0, minute=0) - timedelta(days=ago) for ago in (0, 1)]
            return any(
                DAYS[day.weekday()] in entry["days"] and begins <= now - day < ends for day in midnights
            )

        shifts, closed = (
            [holds(entry) for entry in self.plan[key] if name in entry.get("machines", [name])]
            for key in ("shifts", "closed")
        )
        return (any(shifts) or not shifts) and not any(closed)

    def work(self, k, time, length, whole=False):
        if k is None or not length or "shifts" not in self.plan:
            return time, time + length
        while not all(self.is_open(k, time + at) for at in range(length if whole else 1)):
            time += 1
        begin = time
        while length:
            length, time = length - self.is_open(k, time), time + 1
        return begin, time

    def setup(self, before, job, k):
        plan, to = self.plan, self.row[job]
        by_job, initial = not plan["families"], plan["initial"][k]
        if before is None and initial is None:
            if plan["first_setups"]:
                return plan["first_setups"][k][to]
            return plan["setups"][k][to][to] if plan["setups"] and by_job else 0
        source = self.rows.index(initial) if before is None else self.row[before]
        return 0 if not plan["setups"] or (by_job and source == to) else plan["setups"][k][source][to]

    def forbids(self, before, job):
        sources = self.plan["initial"] if before is None else [self.rows[self.row[before]]]
        to = self.rows[self.row[job]]
        pairs = [(source, to) for source in sources if self.plan["families"] or source != to]
        return any(pair in self.plan.get("forbidden", ()) for pair in pairs)

    def step(self, left, before, job):
        """When the job leaves each stage."""
        time, times = self.plan["release"][job], []
        for free, (k, _) in zip(left, self.stages, strict=True):
            ready = free if k is None else self.work(k, free, self.setup(before, job, k))[1]
            length = 0 if k is None else self.plan["processing"][job][k]
            whole = k is not None and f"M{k + 1}" in self.plan.get("unbroken", ())
            times.append(self.work(k, max(time, ready), length, whole))
            time = times[-1][1]
        return [times[at + 1][0] if blocks else times[at][1] for at, (_, blocks) in enumerate(self.stages)]

    def orders(self, order=(), left=None, finishes=()):
        """Every order after the pinned jobs, with its values and its number of forbidden changeovers."""
        left = left or [0 if k is None else self.plan["available"][k] for k, _ in self.stages]
        if len(order) == self.n:
            yield order, self.values(order, finishes)
        pinned = [int(name) - 1 for name in self.plan["pinned"]][len(order) : len(order) + 1]
        for job in pinned or (job for job in range(self.n) if job not in order):
            after = self.step(left, order[-1] if order else None, job)
            yield from self.orders((*order, job), after, (*finishes, after[-1]))

    def values(self, order, finishes):
        weights, finish = self.plan.get("weights") or [1] * self.n, dict(zip(order, finishes, strict=True))
        late = {job: finish[job] - date for job, date in enumerate(self.plan["due"]) if date is not None}
        pairs = list(zip((None, *order), order, strict=False))
        return {
            "makespan": finishes[-1],
            "flow-time": sum(weights[job] * (finish[job] - self.plan["release"][job]) for job in order),
            "tardiness": sum(weights[job] * max(0, by) for job, by in late.items()),
            "late-jobs": sum(weights[job] for job, by in late.items() if by > 0),
            "max-lateness": max(late.values()),
            "setup-time": sum(self.setup(*pair, k) for pair in pairs for k in range(self.m)),
            "forbidden": sum(self.forbids(*pair) for pair in pairs),
        }


@cache
def case(seed, calendars=None):
    """An instance, and each of its orders with its values."""
    plan = random_plan(seed, calendars=calendars)
    return Instance(**plan), dict(Simulation(plan).orders())


def best_of(orders, name):
    """The least value and the least makespan with it, and such an order; None if every order is forbidden."""
    allowed = [
        (values[name], values["makespan"], order)
        for order, values in orders.items()
        if not values["forbidden"]
    ]
    return min(allowed, default=None)
