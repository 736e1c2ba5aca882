"""How fast `auto` proves optima. Random instances have all times in 1..99, and seeds from 1."""

import re
from statistics import mean
from typing import Any

from common import Settings, data_file, heading, in_child, main, read_rows, row

from blockshop import Instance, _core, generate, read, solve

#: Optima without buffers for ta001, ta011 and ta021, from a separate prototype of the exact search.
RUIZ_OPTIMA = {
    10: (1464, 1801, 2535),
    50: (1800, 2214, 2924),
    100: (2225, 2732, 3450),
    125: (2425, 3001, 3752),
}


def _random(n: int, m: int, count: int, options: str = "", **environment: str) -> list[dict[str, Any]]:
    calls = [
        f"solve(generate({n}, {m}, seed={seed}), time_limit=600, {options})" for seed in range(1, count + 1)
    ]
    return in_child("solve(generate(5, 2))", calls, **environment)


def _mean_seconds(results: list[dict[str, Any]]) -> float:
    assert all(result["status"] == "optimal" for result in results)
    return float(mean(result["seconds"] for result in results))


def _against(label: str, cases: list[tuple[Instance, int | None]], seconds: float = 120) -> None:
    results = [solve(instance, time_limit=seconds) for instance, _ in cases]
    known = [(result, value) for result, (_, value) in zip(results, cases, strict=True) if value]
    other = [
        f"{result.instance.name}: {result.makespan}, not {value}"
        for result, value in known
        if result.makespan != value
    ]
    proved, times = (
        sum(result.status == "optimal" for result in results),
        [result.seconds for result in results],
    )
    row(
        label,
        f"{proved} of {len(cases)}",
        f"{len(known) - len(other)} of {len(known)}",
        sum(times),
        max(times),
        "; ".join(other),
    )


_AGAINST = ("instances", "proved", "at the known value", "seconds in all", "longest", "differences")


def taillard(settings: Settings) -> None:
    """Taillard's 20-job instances, without buffers."""
    rows = read_rows(data_file(settings, "taillard_blocking.csv"))[: 2 if settings.quick else 30]
    heading(*_AGAINST)
    _against("Taillard", [(read(f"taillard:{one['instance']}"), int(one["best_known"])) for one in rows])


def ruiz(settings: Settings) -> None:
    """Ruiz's 20-job instances, without buffers."""
    cases = []
    for top, optima in RUIZ_OPTIMA.items():
        for number in range(1, 2 if settings.quick else 31):
            instance = read(data_file(settings, f"ruiz/SDST{top}_ta{number:03}.txt"))
            cases.append((instance, optima[number // 10] if number % 10 == 1 else None))
    heading(*_AGAINST)
    _against("Ruiz", cases)


def unlimited(settings: Settings) -> None:
    """ta001 to ta010 with unlimited buffers, without and with Ruiz's setups."""
    last = "ta001" if settings.quick else "ta010"
    heading(*_AGAINST)
    rows = [
        one
        for one in read_rows(data_file(settings, "taillard_unlimited_buffer.csv"))
        if one["instance"] <= last
    ]
    _against(
        "Taillard",
        [(read(f"taillard:{one['instance']}", buffers="inf"), int(one["best_known"])) for one in rows],
    )
    rows = [
        one for one in read_rows(data_file(settings, "ruiz_unlimited_buffer.csv")) if one["instance"] <= last
    ]
    files = [data_file(settings, f"ruiz/{one['set']}_{one['instance']}.txt") for one in rows]
    _against(
        "Ruiz",
        [(read(file, buffers="inf"), int(one["best_known"])) for file, one in zip(files, rows, strict=True)],
    )


def sizes(settings: Settings) -> None:
    """Random instances, within 8 GB."""
    heading("size", "instances", "proved", "mean seconds", "longest", "peak MB")
    cases = [(12, 10, 20), (20, 10, 20), (22, 10, 5), (24, 5, 5), (25, 10, 5), (27, 10, 5), (30, 5, 5)]
    for n, m, count in cases[:1] if settings.quick else cases:
        if re.search(settings.only, f"{n}x{m}"):
            results = _random(n, m, count, "memory_limit='8GB'")
            seconds, proved = (
                [one["seconds"] for one in results],
                sum(one["status"] == "optimal" for one in results),
            )
            row(f"{n} x {m}", count, proved, mean(seconds), max(seconds), round(results[-1]["peak"]))


def speedups(settings: Settings) -> None:
    """What a second thread, the vector path and ample memory each gain."""
    n, count = (13, 1) if settings.quick else (20, 5)
    heading("size", "setting", "mean seconds", "against the first", "MB for the search")
    paths = {f"{path} path": ("", {"BLOCKSHOP_SIMD": path}) for path in _core.PATHS[:-1]}
    for m, variants in (
        (20, {"two threads": ("threads=2", {}), "one thread": ("threads=1", {})}),
        (
            10,
            {
                f"{_core.PATH} path": ("", {}),
                **paths,
                **{size: (f"memory_limit='{size}'", {}) for size in ("128MB", "32MB")},
            },
        ),
    ):
        first = 0.0
        for label, (options, environment) in variants.items():
            results = _random(n, m, min(count, 3) if m == 20 else count, options, **environment)
            first = first or _mean_seconds(results)
            row(
                f"{n} x {m}",
                label,
                _mean_seconds(results),
                _mean_seconds(results) / first,
                round(results[-1]["growth"]),
            )


def twins(settings: Settings) -> None:
    """40 jobs of 4 products on 5 machines."""
    family, cases = [job % 4 for job in range(12 if settings.quick else 40)], []
    for seed in range(1, 6):
        products = generate(4, 5, seed=seed)
        cases.append((Instance(products.processing[family], products.setups, families=family), None))
    heading(*_AGAINST)
    _against("4 products", cases)


def frontier(settings: Settings) -> None:
    """Seed 1 at rising n, within 8 GB, until a minute no longer proves it."""
    heading("machines", "largest n proved", "seconds", "first n left open", "its gap")
    for m, jobs in {
        2: range(38, 63, 4),
        3: range(38, 63, 4),
        5: range(30, 63, 2),
        10: range(25, 63),
        20: range(22, 63),
    }.items():
        if re.search(settings.only, str(m)):
            proved, left_open = ("none", 0.0), ("none tried", "")
            for n in (8,) if settings.quick else jobs:
                result = solve(generate(n, m, seed=1), time_limit=60 * settings.scale, memory_limit="8GB")
                if result.status != "optimal":
                    left_open = (str(n), f"{result.gap:.1%}")
                    break
                proved = (str(n), result.seconds)
            row(m, *proved, *left_open)


def ten_minutes(settings: Settings) -> None:
    """30 x 10, five seeds, with ten minutes and 8 GB each."""
    heading("seed", "status", "seconds", "makespan", "bound")
    seconds = 0.3 if settings.quick else 600 * settings.scale
    for seed in range(1, 2 if settings.quick else 6):
        if re.search(settings.only, str(seed)):
            result = solve(generate(30, 10, seed=seed), time_limit=seconds, memory_limit="8GB")
            row(seed, result.status, result.seconds, result.makespan, result.lower_bound)


if __name__ == "__main__":
    main(__doc__, [taillard, ruiz, unlimited, sizes, speedups, twins, frontier, ten_minutes])
