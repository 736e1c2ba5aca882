"""The solver against another installation of blockshop, in turn. All parts take about four minutes.

BLOCKSHOP_OTHER names the other installation's Python. Without it this one runs twice, which shows the noise.
Only the solver's public names of version 0.2.0 are used.
"""

import os
import re
import sys
from statistics import mean
from typing import Any

from common import HERE, Settings, heading, in_child, main, row

#: What each process does first. Due dates are drawn around the makespan that such a line has.
SETUP = f"""
import random
def plan(name):
    return read({str(HERE / "plants")!r} + f"/{{name}}.json")
def with_due(n, m, seed):
    draw, span = random.Random(seed), 85 * (n + m)
    due = [draw.randint(span * 3 // 10, span * 9 // 10) for _ in range(n)]
    return generate(n, m, seed=seed).replace(due=due, weights=[draw.randint(1, 9) for _ in due])
def in_shifts(line, *ends):
    shifts = [
        {{"days": "Mon-Fri", "from": "06:00", "to": end, "machines": line.machines[at :: len(ends)]}}
        for at, end in enumerate(ends)
    ]
    return line.replace(start="2027-01-04", unit="minutes", shifts=shifts)
solve(generate(12, 3))
"""
#: Each kind of proof: the arguments of `solve`, and the values of K in them.
PROOFS = {
    "Taillard, 20 jobs": ("read(f'taillard:ta{K:03}')", range(1, 31, 2)),
    "12 x 10": ("generate(12, 10, seed=K)", range(1, 21)),
    "20 x 10": ("generate(20, 10, seed=K)", range(1, 11)),
    "24 x 10": ("generate(24, 10, seed=K)", range(1, 3)),
    "26 x 5": ("generate(26, 5, seed=K)", range(1, 6)),
    "18 x 5, unlimited buffers": ("generate(18, 5, seed=K).replace(buffers='inf')", range(1, 6)),
    "Taillard, bottlenecks": ("read(f'taillard:ta{K:03}', buffers='inf')", (*range(31, 42), *range(61, 78))),
    "families, 20 x 4": ("plan('plain-20x4' + K)", "ab"),
    "flow time, 20 x 10": ("generate(20, 10, seed=K), objective='flow-time'", range(1, 6)),
    "tardiness, 18 x 10": ("with_due(18, 10, K), objective='tardiness'", range(1, 6)),
    "one calendar, 20 x 10": ("in_shifts(generate(20, 10, seed=K), '22:00')", range(1, 6)),
    "two calendars, 18 x 10": ("in_shifts(generate(18, 10, seed=K), '22:00', '23:00')", range(1, 4)),
    "bnb, 12 x 5": ("generate(12, 5, seed=K), method='bnb'", range(1, 6)),
}
#: Each search: the arguments of `solve`, and its seconds.
SEARCHES = {
    "ta041, 50 x 10": ("read('taillard:ta041')", 4),
    "ta081, 100 x 20": ("read('taillard:ta081')", 8),
    "ta091, 200 x 10": ("read('taillard:ta091')", 8),
    "ta111, 500 x 20": ("read('taillard:ta111')", 12),
    "ta051, unlimited buffers": ("read('taillard:ta051', buffers='inf')", 4),
    "100 x 10 with setups": ("generate(100, 10, seed=1)", 5),
    "2,000 x 10 in 30 families": ("generate(2000, 10, seed=1, families=30)", 4),
    "families, 60 x 5": ("plan('plain-60x5a')", 4),
    "families, 200 x 6": ("plan('plain-200x6a')", 4),
    "flow time, 100 x 10": ("generate(100, 10, seed=1), objective='flow-time'", 3),
    "tardiness, 100 x 10": ("with_due(100, 10, 1), objective='tardiness'", 3),
    "tardiness in shifts, 100 x 5": ("plan('due-100x5a'), objective='tardiness'", 3),
}


def _both(calls: list[str], turn: int) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The results here and there. Which goes first alternates with the turn."""
    pythons = (sys.executable, os.environ.get("BLOCKSHOP_OTHER") or sys.executable)
    sides = {}
    for side in (turn % 2, 1 - turn % 2):
        apart = {"PYTHONPATH": ""} if pythons[side] != sys.executable else {}
        sides[side] = in_child(SETUP, calls, python=pythons[side], **apart)
    return sides[0], sides[1]


def _chosen(cases: dict[str, Any], settings: Settings) -> list[tuple[str, Any]]:
    kept = [case for case in cases.items() if re.search(settings.only, case[0])]
    return kept[:1] if settings.quick else kept


def proofs(settings: Settings) -> None:
    """Seconds for all the proofs of each kind."""
    heading("instances", "count", "this", "other", "ratio")
    for turn, (label, (arguments, values)) in enumerate(_chosen(PROOFS, settings)):
        proof = f"lambda K: solve({arguments}, time_limit=600, memory_limit='8GB')"
        these, others = _both(
            [f"({proof})({value!r})" for value in values[: 1 if settings.quick else None]], turn
        )
        for this, other in zip(these, others, strict=True):
            assert (
                this["status"] == other["status"] == "optimal" and this["lower_bound"] == other["lower_bound"]
            )
        here, there = (sum(one["seconds"] for one in side) for side in (these, others))
        row(label, len(these), here, there, here / there)


def large(settings: Settings) -> None:
    """Values and bounds of searches that their time limit ends."""
    heading("instance", "seconds", "this", "other", "% above the other", "this bound", "other bound")
    above = []
    for turn, (label, (arguments, seconds)) in enumerate(_chosen(SEARCHES, settings)):
        limit = 0.05 if settings.quick else seconds * settings.scale
        (this,), (other,) = _both([f"solve({arguments}, time_limit={limit})"], turn)
        above.append(100 * (this["value"] / other["value"] - 1))
        row(label, limit, this["value"], other["value"], above[-1], this["lower_bound"], other["lower_bound"])
    row("mean", "", "", "", float(mean(above)), "", "")


if __name__ == "__main__":
    main(__doc__, [proofs, large])
