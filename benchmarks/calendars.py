"""Plans with due dates and shifts, and what a calendar costs a proof.

The plans in plants/ are generated, not a real plant's. due.csv has a plain annealer's results in 20 s.
"""

import re
from statistics import mean

from common import HERE, Settings, heading, main, read_rows, row

from blockshop import generate, read, solve

PLANTS = HERE / "plants"
WEEKDAYS = {"days": "Mon-Fri", "from": "06:00", "to": "22:00"}


def _plans(settings: Settings) -> list[dict[str, str]]:
    rows = [one for one in read_rows(PLANTS / "due.csv") if re.search(settings.only, one["instance"])]
    return rows[: 1 if settings.quick else None]


def plans(settings: Settings) -> None:
    """Tardiness and then makespan in 5 s, against the annealer's."""
    heading("plan", "calendar", "tardiness", "makespan", "annealer", "at least as good", "status")
    for one in _plans(settings):
        result = solve(
            read(PLANTS / f"{one['instance']}.json"),
            objective="tardiness,makespan",
            time_limit=5 * settings.scale,
        )
        theirs = int(one["annealer_tardiness"]), int(one["annealer_makespan"])
        ahead = "yes" if (result.value, result.makespan) <= theirs else "NO"
        row(
            one["instance"],
            one["calendar"],
            result.value,
            result.makespan,
            "{} / {}".format(*theirs),
            ahead,
            result.status,
        )


def proofs(settings: Settings) -> None:
    """The plans of up to 30 jobs, with a minute each."""
    heading("plan", "status", "tardiness", "makespan", "its bound", "seconds")
    for one in _plans(settings):
        if (instance := read(PLANTS / f"{one['instance']}.json")).num_jobs <= 30:
            result = solve(instance, objective="tardiness,makespan", time_limit=60 * settings.scale)
            row(
                one["instance"],
                result.status,
                result.value,
                result.makespan,
                result.makespan_bound,
                result.seconds,
            )


def slowdown(settings: Settings) -> None:
    """Makespan proofs at 20 x 10 with setups, in minutes from a Monday, taken in turn."""
    n, seeds = (10, [1]) if settings.quick else (20, range(1, 11))
    machines = [f"M{k}" for k in range(1, 11)]
    kinds = {
        "none": {},
        "one for the line": {"shifts": [WEEKDAYS]},
        "by machine": {
            "shifts": [
                WEEKDAYS | {"machines": machines[::2]},
                WEEKDAYS | {"to": "23:00", "machines": machines[1::2]},
            ],
            "closed": [{"from": "2027-01-05 10:00", "to": "2027-01-05 11:00", "machines": ["M3"]}],
        },
    }
    results: dict[str, list] = {kind: [] for kind in kinds}
    for seed in seeds:
        line = generate(n, 10, seed=seed).replace(start="2027-01-04", unit="minutes")
        for kind, calendar in kinds.items():
            if kind != "by machine" or seed <= 3:
                results[kind].append(solve(line.replace(**calendar), time_limit=30 * settings.scale))
    heading("calendar", "proved", "mean seconds", "against none")
    for kind, own in results.items():
        seconds, plain = (
            mean(result.seconds for result in some[: len(own)]) for some in (own, results["none"])
        )
        row(
            kind,
            f"{sum(result.status == 'optimal' for result in own)} of {len(own)}",
            seconds,
            seconds / plain,
        )


if __name__ == "__main__":
    main(__doc__, [plans, proofs, slowdown])
