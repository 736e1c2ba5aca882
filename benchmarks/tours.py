"""Lines that are tours: no-wait, two blocking machines, and setup time."""

import re
from collections import defaultdict
from collections.abc import Iterable
from statistics import mean

from common import Settings, data_file, heading, main, read_rows, row

from blockshop import Instance, generate, read, solve

NO_WAIT = [{"longest_wait": 0}]
SECONDS, SEEDS = 300, 3


def _table(settings: Settings, cases: Iterable[tuple[str, Instance, int | None]]) -> None:
    """Cases are a group, an instance, and its known optimum if there is one."""
    groups = defaultdict(list)
    for group, instance, known in cases:
        result = solve(instance, time_limit=SECONDS * settings.scale)
        groups[group].append((result.status == "optimal", result.value == known, result.seconds))
    heading("instances", "count", "proved", "at the known value", "mean seconds", "longest")
    for group, runs in groups.items():
        proved, agree, seconds = zip(*runs, strict=True)
        row(group, len(runs), sum(proved), sum(agree), mean(seconds), max(seconds))


def _known(settings: Settings, name: str) -> list[dict[str, str]]:
    rows = [one for one in read_rows(data_file(settings, name)) if re.search(settings.only, one["instance"])]
    return rows[:1] if settings.quick else rows


def taillard(settings: Settings) -> None:
    """Taillard's 120 instances, no-wait."""
    rows = _known(settings, "taillard_no_wait.csv")
    lines = (read(f"taillard:{one['instance']}").replace(links=NO_WAIT) for one in rows)
    _table(
        settings,
        ((f"{one['n']} jobs", line, int(one["best_known"])) for one, line in zip(rows, lines, strict=True)),
    )


def ruiz(settings: Settings) -> None:
    """Ruiz's instances with setups, no-wait."""
    rows = _known(settings, "ruiz_no_wait.csv")
    lines = (read(data_file(settings, f"ruiz/{one['instance']}.txt")).replace(links=NO_WAIT) for one in rows)
    _table(
        settings,
        ((f"{one['n']} jobs", line, int(one["optimum"])) for one, line in zip(rows, lines, strict=True)),
    )


def _random(settings: Settings, sizes: tuple[int, ...], machines: int, objective: str) -> None:
    sizes, seeds = ((20,), [1]) if settings.quick else (sizes, range(1, SEEDS + 1))
    lines = (generate(n, machines, seed=seed).replace(objective=objective) for n in sizes for seed in seeds)
    _table(settings, ((f"{line.num_jobs} x {machines}", line, None) for line in lines))


def two_machines(settings: Settings) -> None:
    """Two blocking machines with setups."""
    _random(settings, (200, 500), 2, "makespan")


def setup_time(settings: Settings) -> None:
    """The sum of the setups on ten machines."""
    _random(settings, (150, 500), 10, "setup-time")


if __name__ == "__main__":
    main(__doc__, [taillard, ruiz, two_machines, setup_time])
