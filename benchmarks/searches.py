"""The heuristic search on plants with routes, and on a line with more work than it can do in time.

The plants in routes/ are generated, not a real plant's. annealer.csv has a plain annealer's results, and
large-lines.csv those of ruin and recreate, each in 20 s on one thread.
"""

import math
import re
import time
from statistics import mean

from common import HERE, Settings, data_file, heading, in_child, main, read_rows, row

from blockshop import read, solve

ROUTES = HERE / "routes"
#: The time for a line with unlimited buffers, for each job and machine. Published results use this rule.
SECONDS_PER_OPERATION = 0.015
#: Many orders of few products, with due dates that the lines can only just keep.
MANY_ORDERS = """
import numpy as np
def many_orders(jobs, lines, machines, products=40):
    draw = np.random.default_rng(1)
    family = draw.integers(products, size=jobs)
    processing = draw.integers(10, 40, (products, machines))[family] * draw.integers(1, 5, (jobs, 1))
    setups = draw.integers(15, 90, (machines, products, products)) * (1 - np.eye(products, dtype=int))
    due = draw.integers(500, 115 * jobs // lines + 600, jobs)
    names = [str(product) for product in range(products)]
    families = [names[product] for product in family]
    return Instance(processing, setups, families=families, family_names=names, due=due, lines=lines)
"""


def _chosen(settings: Settings, rows: list[dict[str, str]], key: str) -> list[dict[str, str]]:
    rows = [one for one in rows if re.search(settings.only, one[key])]
    return rows[:1] if settings.quick else rows


def _seconds(settings: Settings, full: float) -> float:
    return 0.3 if settings.quick else full * settings.scale


def _on_lines(settings: Settings, cases: list[tuple[str, int, int]], buffers: float) -> None:
    heading("Instance", "Lines", "Seconds", "Makespan", "Reference", "Above it (%)")
    above = []
    for name, lines, reference in cases:
        line = read(f"taillard:{name}").replace(buffers=buffers)
        seconds = _seconds(settings, SECONDS_PER_OPERATION * line.processing.size if buffers else 5)
        makespan = solve(line.replace(lines=lines), time_limit=seconds).makespan
        above.append(100 * (makespan / reference - 1))
        row(name, lines, f"{seconds:g}", makespan, reference, above[-1])
    if above:
        row("Mean", "", "", "", "", mean(above))


def blocking(settings: Settings) -> None:
    """Taillard's instances on several blocking lines, at 5 s."""
    rows = _chosen(settings, read_rows(ROUTES / "large-lines.csv"), "instance")
    _on_lines(settings, [(one["instance"], int(one["lines"]), int(one["makespan"])) for one in rows], 0)


def unlimited(settings: Settings) -> None:
    """The first instance of each size from 50 jobs, on 2, 4 and 6 lines with buffers, at 15 n m ms."""
    published = read_rows(data_file(settings, "taillard_lines_unlimited_buffer.csv"))
    firsts = [one for one in published if one["instance"].endswith("1") and int(one["n"]) >= 50]
    rows = _chosen(settings, [one for one in firsts if one["lines"] in ("2", "4", "6")], "instance")
    cases = [(one["instance"], int(one["lines"]), int(one["best_known"])) for one in rows]
    _on_lines(settings, cases, math.inf)


def plants(settings: Settings) -> None:
    """Nine plants at 5 s, for the least tardiness and then the makespan, beside a plain annealer."""
    heading(
        "Plant", "Tardiness", "Makespan", "Annealer's tardiness", "Annealer's makespan", "Less tardiness (%)"
    )
    for one in _chosen(settings, read_rows(ROUTES / "annealer.csv"), "file"):
        result = solve(read(ROUTES / one["file"]), time_limit=_seconds(settings, 5))
        less = 100 * (1 - result.value / int(one["tardiness"]))
        row(one["file"], result.value, result.makespan, one["tardiness"], one["makespan"], less)


def overloaded(settings: Settings) -> None:
    """The tardiness of 150 orders on a line that cannot keep all their dates, at 5 s, for five seeds."""
    line, values = read(HERE / "plants" / "overloaded-150x6.json"), []
    heading("Seed", "Tardiness")
    for seed in range(1 if settings.quick else 5):
        values.append(solve(line, time_limit=_seconds(settings, 5), seed=seed).value)
        row(seed, values[-1])
    row("Mean", round(mean(values)))


def orders(settings: Settings) -> None:
    """2,000 orders on 10 lines of 5 machines, with a limit of 10 s."""
    size = (100, 3, 3) if settings.quick else (2000, 10, 5)
    heading("Objective", "Seconds in the solve", "In the process", "Peak MB", "Makespan", "Gap (%)")
    for objective in ("makespan", "tardiness,makespan"):
        call = f"solve(many_orders{size}, objective={objective!r}, time_limit={_seconds(settings, 10)})"
        began = time.perf_counter()
        (figures,) = in_child(MANY_ORDERS, [call])
        whole = time.perf_counter() - began
        row(
            objective,
            figures["seconds"],
            whole,
            round(figures["peak"]),
            figures["makespan"],
            100.0 * figures["gap"],
        )


if __name__ == "__main__":
    main(__doc__, [blocking, unlimited, plants, overloaded, orders])
