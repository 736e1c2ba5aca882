"""Plans that make a few families of products: orders, proofs and bounds, and how far seeds differ."""

import re
from collections.abc import Iterator
from statistics import mean

from common import HERE, Settings, heading, main, read_rows, row

from blockshop import Instance, read, solve

PLANTS, SECONDS = HERE / "plants", 5


def _plans(settings: Settings) -> Iterator[tuple[dict[str, str], Instance, float]]:
    rows = [one for one in read_rows(PLANTS / "plain.csv") if re.search(settings.only, one["instance"])]
    for known in rows[:1] if settings.quick else rows:
        instance = read(PLANTS / f"{known['instance']}.json")
        yield known, instance, 0.2 if settings.quick else SECONDS * settings.scale


def plans(settings: Settings) -> None:
    """Each plan at 5 s, against the best order known, the first release's bound and the plain family tour."""
    heading("plan", "makespan", "best known", "bound", "bound before", "gap %", "status", "seconds")
    gaps, worse, weaker, proved = [], 0, 0, 0
    for known, instance, seconds in _plans(settings):
        result = solve(instance, time_limit=seconds)
        best, before = (
            int(known["best_makespan"]),
            max(int(known["released_bound"]), int(known["family_tour_bound"])),
        )
        gaps.append(100 * (result.gap or 0))
        worse += result.makespan > best
        weaker += result.lower_bound < before
        proved += result.status == "optimal"
        row(
            known["instance"],
            result.makespan,
            best,
            result.lower_bound,
            before,
            gaps[-1],
            result.status,
            result.seconds,
        )
    print(
        f"\nMean gap {mean(gaps):.2f} %. Proved: {proved}. Longer orders: {worse}. Weaker bounds: {weaker}."
    )


def seeds(settings: Settings) -> None:
    """The makespans of five seeds at 5 s."""
    heading("plan", "makespans", "spread %")
    for known, instance, seconds in _plans(settings):
        makespans = [solve(instance, time_limit=seconds, seed=seed).makespan for seed in range(5)]
        row(known["instance"], " ".join(map(str, makespans)), 100 * (max(makespans) / min(makespans) - 1))


if __name__ == "__main__":
    main(__doc__, [plans, seeds])
