"""Plants with links and routes: how soon they are proved, and how good the bound is where they are not."""

import re
from collections.abc import Callable
from statistics import mean
from typing import Any

import numpy as np
from common import Settings, data_file, heading, main, read_rows, row

from blockshop import Instance, generate, read, solve

Rule = Callable[[np.random.Generator], dict[str, Any]]

#: For each kind of link, what it is for one product after one machine.
RULES: dict[str, Rule] = {
    "transport by product": lambda rng: {"transport": int(rng.integers(1, 100))},
    "longest wait of 30": lambda _: {"longest_wait": 30},
    "longest wait of 150": lambda _: {"longest_wait": 150},
    "held until the end": lambda _: {"held_until": "end"},
    "held until the departure": lambda _: {"held_until": "departure"},
    "together by product": lambda rng: {"together": bool(rng.random() < 0.5)},
}
OBJECTIVES = ("makespan", "flow-time", "tardiness", "late-jobs", "max-lateness", "setup-time")
PLANTS = ("lines", "make-and-pack", "stages")


def linked_line(jobs: int, kind: str, seed: int) -> Instance:
    """Ten machines with setups. In the mix, each machine has the next kind of link."""
    line, rng = generate(jobs, 10, setups=(1, 99), seed=seed), np.random.default_rng(seed)
    rules = [RULES[kind]] if kind in RULES else list(RULES.values())
    return line.replace(
        links=[
            {"after": [machine], "families": [job], **rules[k % len(rules)](rng)}
            for k, machine in enumerate(line.machines[:-1])
            for job in line.jobs
        ]
    )


def links(settings: Settings) -> None:
    """The makespan of five lines of 20 x 10 with setups, under each kind of link."""
    heading("links", "proved", "mean seconds", "most seconds")
    jobs, seeds = (8, 1) if settings.quick else (20, 5)
    for kind in filter(re.compile(settings.only).search, (*RULES, "a mix")):
        lines = (linked_line(jobs, kind, seed + 1) for seed in range(seeds))
        results = [solve(line, time_limit=60 * settings.scale) for line in lines]
        seconds = [result.seconds for result in results]
        row(kind, sum(result.status == "optimal" for result in results), mean(seconds), max(seconds))


def lines(settings: Settings) -> None:
    """Taillard's thirty instances of 20 jobs, on 2 to 7 identical blocking lines."""
    heading("lines", "proved", "of", "seconds together", "most seconds")
    known = [one for one in read_rows(data_file(settings, "taillard_lines.csv")) if one["proved"] == "1"]
    known = [one for one in known if re.search(settings.only, one["instance"])]
    seconds: dict[int, list[float]] = {}
    proved: dict[int, int] = {}
    for one in known[4:6] if settings.quick else known:
        count = int(one["lines"])
        result = solve(
            read(f"taillard:{one['instance']}").replace(lines=count), time_limit=30 * settings.scale
        )
        assert result.lower_bound <= int(one["makespan"]) <= result.makespan
        seconds.setdefault(count, []).append(result.seconds)
        proved[count] = proved.get(count, 0) + (result.status == "optimal")
    for count, own in seconds.items():
        row(count, proved[count], len(own), sum(own), max(own))
    every = [one for own in seconds.values() for one in own]
    row("all", sum(proved.values()), len(every), sum(every), max(every, default=0.0))


def small(settings: Settings) -> None:
    """The first jobs of three plants with routes and shifts: seconds to a proof, or the gap after 5 s."""
    heading("plant", "jobs", *OBJECTIVES)
    for name in filter(re.compile(settings.only).search, PLANTS):
        plant = read(data_file(settings, f"routes/{name}-30.json"))
        for jobs in (4,) if settings.quick else (8, 10, 12):
            part = plant.take(plant.jobs[:jobs])
            # As tight as they were for all thirty.
            part = part.replace(due=[date and round(date * jobs / plant.num_jobs) for date in part.due])
            results = [solve(part, objective=one, time_limit=5 * settings.scale) for one in OBJECTIVES]
            row(
                name, jobs, *(one.seconds if one.status == "optimal" else f"{one.gap:.0%}" for one in results)
            )


def large(settings: Settings) -> None:
    """The gap between plan and bound after 5 s, on plants that are too large to prove."""
    heading("plant", *OBJECTIVES)
    plants = {name: read(data_file(settings, f"routes/{name}-200.json")) for name in PLANTS}
    plants["100 x 10, a mix of links"] = linked_line(100, "a mix", 1)
    plants["2,000 x 5 on 10 lines"] = generate(2000, 5, setups=(1, 99), families=20, seed=1).replace(lines=10)
    names = [name for name in plants if re.search(settings.only, name)]
    for name in names[:1] if settings.quick else names:
        plant, limit = plants[name], (0.1 if settings.quick else 5) * settings.scale
        goals = [
            one
            for one in OBJECTIVES
            if plant.due is not None or one in ("makespan", "flow-time", "setup-time")
        ]
        gaps = {one: f"{solve(plant, objective=one, time_limit=limit).gap:.0%}" for one in goals}
        row(name, *(gaps.get(one, "") for one in OBJECTIVES))


if __name__ == "__main__":
    main(__doc__, [links, lines, small, large])
