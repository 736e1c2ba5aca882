"""Proofs, orders and bounds for the objectives other than the makespan.

Random lines have all times in 1..99 and seeds from 1. Due dates are uniform in C (1 - T - R/2) to
C (1 - T + R/2), where C is the least makespan that a short search finds, and weights are in 1..9.
"""

import re
from statistics import mean

import numpy as np
from common import Settings, data_file, heading, main, read_rows, row

from blockshop import Instance, Result, evaluate, generate, read, solve

OBJECTIVES = ("flow-time", "tardiness", "late-jobs", "max-lateness", "setup-time")
MEMORY = "8GB"


def dated(n: int, m: int, seed: int, tardy: float = 0.4, spread: float = 0.6) -> Instance:
    line, rng = generate(n, m, seed=seed), np.random.default_rng(seed)
    return _with_dates(line, solve(line, work_limit=0.3, time_limit=None).makespan, rng, tardy, spread)


def _with_dates(
    line: Instance, span: float, rng: np.random.Generator, tardy: float, spread: float
) -> Instance:
    low, high = (int(span * (1 - tardy + side * spread / 2)) for side in (-1, 1))
    n = line.num_jobs
    return line.replace(due=rng.integers(low, high + 1, n).tolist(), weights=rng.integers(1, 10, n).tolist())


def _proofs(label: str, results: list[Result]) -> None:
    seconds = [result.seconds for result in results]
    proved = sum(result.status == "optimal" for result in results)
    row(label, f"{proved} of {len(results)}", float(mean(seconds)), max(seconds))


def _seconds(settings: Settings, instance: Instance) -> float:
    return (
        0.05 if settings.quick else float(0.015 * instance.num_jobs * instance.num_machines * settings.scale)
    )


def taillard(settings: Settings) -> None:
    """The flow time of Taillard's 20-job instances, without buffers."""
    known = read_rows(data_file(settings, "taillard_flow_time.csv"))[: 1 if settings.quick else 30]
    heading("size", "proved at the known value", "seconds in all", "longest")
    for first in range(0, len(known), 10):
        rows = known[first : first + 10]
        results = [
            solve(read(f"taillard:{one['instance']}"), objective="flow-time", time_limit=120) for one in rows
        ]
        agree = sum(
            (result.status, result.value) == ("optimal", int(one["blocking_reported"]))
            for result, one in zip(results, rows, strict=True)
        )
        seconds = [result.seconds for result in results]
        row(f"20 x {rows[0]['m']}", f"{agree} of {len(rows)}", sum(seconds), max(seconds))


def sizes(settings: Settings) -> None:
    """Proofs at 20 x 10 with setups, within a minute each."""
    n, seeds, limit = (10, [1], 1.0) if settings.quick else (20, range(1, 6), 60 * settings.scale)
    heading("objective", "proved", "mean seconds", "longest")
    if re.search(settings.only, "flow-time"):
        lines = [generate(n, 10, seed=seed) for seed in range(1, 2 * len(seeds) + 1)]
        _proofs("flow-time", [solve(line, objective="flow-time", time_limit=limit) for line in lines])
    for tardy, spread in ((0.2, 0.6), (0.2, 1.2), (0.4, 0.6), (0.4, 1.2)):
        if re.search(settings.only, label := f"tardiness, T {tardy}, R {spread}"):
            lines = [dated(n, 10, seed, tardy, spread) for seed in seeds]
            _proofs(
                label,
                [solve(line, objective="tardiness", time_limit=limit, memory_limit=MEMORY) for line in lines],
            )


def frontier(settings: Settings) -> None:
    """The most jobs proved in a minute on 10 machines: seed 1, T 0.4 and R 0.6, two jobs at a time."""
    heading("objective", "largest n proved", "seconds", "gap at the next n, %")
    kinds = [(name, name, 0.4, 0.6) for name in OBJECTIVES] + [
        ("tardiness, T = R = 0.2", "tardiness", 0.2, 0.2)
    ]
    for label, name, tardy, spread in kinds:
        if not re.search(settings.only, label):
            continue
        largest, seconds, gap = 0, 0.0, None
        for n in [8] if settings.quick else range(16, 64, 2):
            line = dated(n, 10, 1, tardy, spread)
            result = solve(line, objective=name, time_limit=60 * settings.scale, memory_limit=MEMORY)
            if result.status != "optimal":
                gap = result.gap
                break
            largest, seconds = n, result.seconds
        row(label, largest, seconds, "-" if gap is None else 100 * gap)


def flow_time(settings: Settings) -> None:
    """The flow time of one Taillard instance of each large size, in 15 n m ms, against the best known."""
    known = {one["instance"]: one for one in read_rows(data_file(settings, "taillard_flow_time.csv"))}
    names = [name for number in range(31, 120, 10) if re.search(settings.only, name := f"ta{number:03}")]
    heading("instance", "buffers", "flow time", "% above the best known", "gap, %")
    for buffers, columns in (
        (0, ("blocking_reported", "blocking_peer_15nm")),
        ("inf", ("unlimited_buffer_best_known",)),
    ):
        above = []
        for name in names[: 1 if settings.quick else None]:
            instance = read(f"taillard:{name}", buffers=buffers)
            result = solve(instance, objective="flow-time", time_limit=_seconds(settings, instance))
            best = min(int(known[name][column]) for column in columns if known[name][column])
            above.append(100 * (result.value / best - 1))
            row(name, buffers, result.value, above[-1], 100 * (result.gap or 0.0))
        row("mean", buffers, "", float(mean(above)), "")


def vallada(settings: Settings) -> None:
    """The tardiness of Vallada's instances with unlimited buffers, in 15 n m ms."""
    known = read_rows(data_file(settings, "vallada_tardiness_unlimited_buffer.csv"))
    known = [one for one in known if re.search(settings.only, one["instance"])][
        : 1 if settings.quick else None
    ]
    heading("instance", "tardiness", "best known", "gap, %")
    total = 0.0
    for one in known:
        instance = read(data_file(settings, f"vallada/{one['instance']}.txt"), buffers="inf")
        result = solve(instance, objective="tardiness", time_limit=_seconds(settings, instance))
        total += result.value
        row(one["instance"], result.value, one["best_known"], 100 * (result.gap or 0.0))
    best = sum(int(one["best_known"]) for one in known)
    row("sum", int(total), f"{best} ({100 * (total / max(1, best) - 1):+.2f} %)", "")


def large(settings: Settings) -> None:
    """Orders and bounds on long lines, T 0.4 and R 0.6, against earliest due date first."""
    heading("line", "objective", "limit", "seconds", "value", "bound", "gap, %", "earliest due date first")
    n, families = (100, 5) if settings.quick else (5000, 30)
    products = generate(families, 20, seed=1)
    long = Instance(
        generate(n, 20, setups=None).processing,
        products.setups,
        families=[job % families for job in range(n)],
    )
    long = _with_dates(
        long, solve(long, work_limit=0.3, time_limit=None).makespan, np.random.default_rng(1), 0.4, 0.6
    )
    for line, limit in ((dated(30 if settings.quick else 100, 10, 1), 3.0), (long, 10.0)):
        due = dict(zip(line.jobs, line.due or (), strict=True))
        by_date = evaluate(line, sorted(line.jobs, key=lambda job: due[job] or 0)).values
        for name in OBJECTIVES:
            result = solve(
                line, objective=name, time_limit=0.05 if settings.quick else limit * settings.scale
            )
            size, gap = (
                f"{line.num_jobs} x {line.num_machines}",
                "-" if result.gap is None else 100 * result.gap,
            )
            row(size, name, limit, result.seconds, result.value, result.lower_bound, gap, by_date[name])


if __name__ == "__main__":
    main(__doc__, [taillard, sizes, frontier, flow_time, vallada, large])
