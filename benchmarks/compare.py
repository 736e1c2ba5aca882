"""The makespan solver against another installation of blockshop, in turn.

BLOCKSHOP_OTHER names the other installation's Python. Without it this one runs twice, which shows the noise.
"""

import os
import sys
from statistics import mean
from typing import Any

from common import Settings, heading, in_child, main, row

from blockshop import read


def _in_turn(calls: list[str]) -> list[list[dict[str, Any]]]:
    """Each call's result here and there. Which goes first alternates."""
    sides: list[list[dict[str, Any]]] = [[], []]
    pythons = (sys.executable, os.environ.get("BLOCKSHOP_OTHER") or sys.executable)
    for at, call in enumerate(calls):
        for side in (at % 2, 1 - at % 2):
            apart = {"PYTHONPATH": ""} if pythons[side] != sys.executable else {}
            sides[side] += in_child("solve(generate(12, 3))", [call], python=pythons[side], **apart)
    return sides


def proofs(settings: Settings) -> None:
    """Seconds for Taillard's thirty 20-job instances, and for five random ones of 24 x 10."""
    heading("instances", "this", "other", "ratio")
    taillard = [f"read('taillard:ta{number:03}')" for number in range(1, 2 if settings.quick else 31)]
    random = [
        f"generate({12 if settings.quick else 24}, 10, seed={seed})"
        for seed in range(1, 2 if settings.quick else 6)
    ]
    for label, lines in (("Taillard", taillard), ("24 x 10", random)):
        sides = _in_turn([f"solve({line}, time_limit=600, memory_limit='8GB')" for line in lines])
        assert all(one["status"] == "optimal" for side in sides for one in side)
        this, other = (sum(one["seconds"] for one in side) for side in sides)
        row(label, this, other, this / other)


def large(settings: Settings) -> None:
    """Makespans and bounds on one Taillard instance of each large size, in 15 n m ms."""
    lines = [read(f"taillard:ta{number:03}") for number in range(31, 40 if settings.quick else 120, 10)]
    seconds = [
        0.05 if settings.quick else 0.015 * line.num_jobs * line.num_machines * settings.scale
        for line in lines
    ]
    these, others = _in_turn(
        [
            f"solve(read('taillard:{line.name}'), time_limit={limit})"
            for line, limit in zip(lines, seconds, strict=True)
        ]
    )
    heading("instance", "this", "other", "% above the other", "this bound", "other bound")
    above = [
        100 * (this["makespan"] / other["makespan"] - 1) for this, other in zip(these, others, strict=True)
    ]
    for line, this, other, more in zip(lines, these, others, above, strict=True):
        row(line.name, this["makespan"], other["makespan"], more, this["lower_bound"], other["lower_bound"])
    row("mean", "", "", float(mean(above)), "", "")


if __name__ == "__main__":
    main(__doc__, [proofs, large])
