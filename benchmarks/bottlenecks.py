"""Lines with a bottleneck: what the two-ended search proves, and on which kinds of line it wins."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from common import Settings, data_file, heading, main, read_rows, row

from blockshop import Instance, generate, read, solve
from blockshop.solvers import auto
from blockshop.solvers.auto.proof.two_ended import TwoEndedProof

#: For each kind: how many times as slow the middle machine is, the buffers, and what else `generate` gets.
KINDS: dict[str, tuple[float, Any, dict[str, Any]]] = {
    "balanced, unlimited buffers": (1, "inf", {}),
    "balanced, unlimited buffers, releases": (1, "inf", {"release": True}),
    "balanced, unlimited buffers, short setups": (1, "inf", {"setups": (1, 9)}),
    "balanced, 3 places": (1, 3, {}),
    "balanced, 1 place": (1, 1, {}),
    "balanced, no buffers": (1, 0, {}),
    "bottleneck, 1 place": (1.5, 1, {}),
    "bottleneck, 1 place, releases": (1.5, 1, {"release": True}),
    "bottleneck, 2 places, 5 families": (1.5, 2, {"setups": (10, 50), "families": 5}),
    "bottleneck, no buffers": (2, 0, {}),
    "bottleneck, no buffers, long setups": (2, 0, {"setups": (1, 99)}),
}


def taillard(settings: Settings) -> None:
    """Taillard's 70 instances on 5 and 10 machines, with unlimited buffers, at 10 s each."""
    heading("instance", "size", "makespan", "best known", "bound", "seconds")
    rows = read_rows(data_file(settings, "taillard_unlimited_buffer.csv"))
    rows = [one for one in rows if int(one["m"]) <= 10 and re.search(settings.only, one["instance"])]
    proved, slowest = 0, 0.0
    for known in rows[:2] if settings.quick else rows:
        instance = read(f"taillard:{known['instance']}").replace(buffers="inf")
        result, best = solve(instance, time_limit=10 * settings.scale), int(known["best_known"])
        assert result.lower_bound <= best <= result.makespan
        proved += result.status == "optimal"
        slowest = max(slowest, result.seconds) if known["m"] == "5" else slowest
        row(
            known["instance"],
            f"{known['n']} x {known['m']}",
            result.makespan,
            best,
            result.lower_bound,
            result.seconds,
        )
    print(f"\nProved: {proved}. The slowest on 5 machines took {slowest:.3f} s.")


def line_of(kind: str, jobs: int, seed: int) -> Instance:
    slower, buffers, more = KINDS[kind]
    plain = generate(jobs, 5, seed=seed, setups=more.get("setups"), families=more.get("families"))
    processing = np.array(plain.processing, float)
    processing[:, 2] *= slower
    release = np.random.default_rng(seed).integers(0, 40 * jobs, jobs) if more.get("release") else None
    return plain.replace(processing=processing.round(), buffers=buffers, release=release)


@contextmanager
def _without_two_ended() -> Iterator[None]:
    engines = auto.ENGINES
    auto.ENGINES = tuple(kind for kind in engines if kind is not TwoEndedProof)
    try:
        yield
    finally:
        auto.ENGINES = engines


def kinds(settings: Settings) -> None:
    """Three lines of 60 x 5 of each kind at 1 s, with the two-ended search and without it."""
    heading("kind", "proved", "seconds", "gap %", "proved without", "seconds", "gap %")
    jobs, seeds, seconds = (8, 1, 0.1) if settings.quick else (60, 3, settings.scale)

    def figures(lines: list[Instance]) -> tuple[int, float, float]:
        results = [solve(line, time_limit=seconds) for line in lines]
        proved = sum(result.status == "optimal" for result in results)
        return (
            proved,
            float(np.mean([r.seconds for r in results])),
            100 * float(np.mean([r.gap for r in results])),
        )

    for kind in filter(lambda kind: re.search(settings.only, kind), KINDS):
        lines = [line_of(kind, jobs, seed) for seed in range(1, 1 + seeds)]
        with _without_two_ended():
            without = figures(lines)
        row(kind, *figures(lines), *without)


if __name__ == "__main__":
    main(__doc__, [taillard, kinds])
