"""Which jobs a plan has moved since the one before it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache

from blockshop.model.changes import Changes, Slot
from blockshop.model.inside import underway_of
from blockshop.model.schedule import Schedule
from blockshop.replan.previous import Previous, previous_of


def moved_jobs(previous: Previous, sequence: Sequence[str], routes: Mapping[str, Sequence[str]]) -> list[str]:
    """Few old jobs without which all the others keep their routes, and their order on each machine.

    On one line, and on separate lines, none could be fewer. Where routes cross, the fewest are a minimum
    vertex cover, and this is only a set from which no job can be left out.
    """
    rank = {job: at for at, job in enumerate(previous.sequence)}
    on_route = [job for job in sequence if previous.routes.get(job) == tuple(routes[job])]
    queues: dict[str, list[str]] = defaultdict(list)
    for job in on_route:
        for machine in routes[job]:
            queues[machine].append(job)

    out_of_turn = cache(_outside_longest_rise)
    moved = {at for queue in queues.values() for at in out_of_turn(tuple(rank[job] for job in queue))}
    # A job that one machine gave up may have stood in the way only of jobs that another machine gave up.
    place = {job: at for at, job in enumerate(sequence)}
    kept = {
        machine: [(place[job], rank[job]) for job in queue if rank[job] not in moved]
        for machine, queue in queues.items()
    }
    for job in on_route:
        entry = place[job], rank[job]
        if rank[job] in moved and all(_fits(kept[machine], entry) for machine in routes[job]):
            moved.remove(rank[job])
            for machine in routes[job]:
                kept[machine].insert(bisect_left(kept[machine], entry), entry)
    staying = {job for job in on_route if rank[job] not in moved}
    return [job for job in sequence if job in rank and job not in staying]


def _outside_longest_rise(ranks: tuple[int, ...]) -> set[int]:
    """The ranks that a longest rising subsequence leaves out, by patience sorting."""
    tops: list[int] = []
    below: dict[int, int | None] = {}
    for rank in ranks:
        pile = bisect_left(tops, rank)
        below[rank] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [rank]
    outside, kept = set(ranks), tops[-1] if tops else None
    while kept is not None:
        outside.remove(kept)
        kept = below[kept]
    return outside


def _fits(kept: list[tuple[int, int]], entry: tuple[int, int]) -> bool:
    """Whether a new place and old rank lie between the same two neighbours."""
    at = bisect_left(kept, entry)
    return (at == 0 or kept[at - 1][1] < entry[1]) and (at == len(kept) or entry[1] < kept[at][1])


def changes_since(
    previous: Previous,
    schedule: Schedule,
    max_moves: int | None = None,
    known: Collection[str] | None = None,
) -> Changes:
    """`known` are moved jobs that a search has found to be enough. They count unless fewer will do."""
    moved = moved_jobs(previous, schedule.sequence, schedule.routes)
    if known is not None and len(known) <= len(moved):
        moved = [job for job in schedule.sequence if job in known]
    before, after = _slots(previous), _slots(previous_of(schedule))
    underway = underway_of(schedule.instance)
    return Changes(
        moved=tuple(moved),
        added=tuple(job for job in after if job not in before),
        removed=tuple(job for job in before if job not in after),
        newly_late=tuple(job for job in after if job in before and after[job].late and not before[job].late),
        before=before,
        after=after,
        max_moves=max_moves,
        now=None if underway is None else underway.now,
    )


def _slots(plan: Previous) -> dict[str, Slot]:
    return {
        job: Slot(position, plan.routes[job], steps[0].start, plan.finish(job), job in plan.late)
        for position, (job, steps) in enumerate(plan.operations.items(), 1)
    }
