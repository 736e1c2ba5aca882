"""The bound on tardiness from a few late jobs, on plans of a plant's week."""

import re

from common import HERE, Settings, heading, main, row

from blockshop import read, solve

PLANS = ("due-100x5b", "due-200x6a", "due-200x6b", "due-100x5a", "due-60x5b")
SECONDS = 30


def plans(settings: Settings) -> None:
    """Tardiness alone, for at most 30 s."""
    heading("plan", "tardiness", "bound", "gap %", "status", "seconds")
    names = [name for name in PLANS if re.search(settings.only, name)]
    for name in names[:1] if settings.quick else names:
        plan = read(HERE / "plants" / f"{name}.json")
        result = solve(
            plan, objective="tardiness", time_limit=1 if settings.quick else SECONDS * settings.scale
        )
        row(name, result.value, result.lower_bound, 100 * (result.gap or 0), result.status, result.seconds)


if __name__ == "__main__":
    main(__doc__, [plans])
