"""The rules that a plan was made under, in words. They come from the instance, and so follow every change."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

from blockshop.model.inside import underway_of
from blockshop.model.instance import Instance
from blockshop.model.shifts import DAY_NAMES, Period, Shift
from blockshop.reports.grouping import line_name
from blockshop.reports.text import clock, length, listing, visible

#: More entries under one topic would bury the plan.
_ENTRIES = 60
#: A table may date stops for years ahead. Of those outside the plan's time, only a few are listed.
_OUTSIDE = 4
_HELD = {"end": "held until the next step ends", "departure": "held until the job leaves its next step"}


def rules(instance: Instance, end: datetime | None = None) -> list[tuple[str, str]]:
    """Topics and their sentences, for a plan that lasts until `end`."""
    lines, assigned, begun = instance.lines or {}, instance.assigned, begun_jobs(instance)
    start = instance.start and instance.start.replace(tzinfo=None)

    def listed(entries: Sequence[str], most: int = _ENTRIES) -> str:
        return visible(listing(entries, "; ", min(most, _ENTRIES)))

    def dated(entries: Sequence[Shift | Period]) -> str:
        periods = [one for one in entries if isinstance(one, Period)]
        past = {one for one in periods if start and one.ends <= start}
        within = sum(one not in past and not (end and one.begins >= end) for one in periods)
        periods.sort(key=lambda one: (one in past, one.begins))
        return listed(list(map(_period, periods)), within + _OUTSIDE)

    topics = {
        "Lines": listed([f"{line_name(line)}: {', '.join(machines)}" for line, machines in lines.items()]),
        "Links": listed(links(instance)),
        "Shifts": listed([_shift(shift) for shift in instance.shifts if isinstance(shift, Shift)]),
        "Dated shifts": dated(instance.shifts),
        "Closed": dated(instance.closed),
        "Unbroken": listed(instance.unbroken),
        "Pinned": listed([job for job in instance.pinned if job not in begun]),
        "Fixed": listed([f"{job} on {', '.join(own)}" for job, own in assigned.items() if job not in begun]),
    }
    return [(topic, f"{words}.") for topic, words in topics.items() if words]


def begun_jobs(instance: Instance) -> frozenset[str]:
    """Those that had started when the plan was made again. They are pinned, though not by the user."""
    operations = underway.operations if (underway := underway_of(instance)) else ()
    return frozenset(one.job for one in operations if one.start is not None)


def links(instance: Instance) -> list[str]:
    """Each row of the links."""
    return [visible(_link(row, instance.unit)) for row in instance.links]


def _link(row: Mapping[str, Any], unit: str | None) -> str:
    parts = []
    if "transport" in row:
        parts.append(f"{length(row['transport'], unit)} of transport" if row["transport"] else "no transport")
    if "longest_wait" in row:
        wait = row["longest_wait"]
        parts.append(
            "any wait" if wait is None else f"a wait of at most {length(wait, unit)}" if wait else "no wait"
        )
    if "held_until" in row:
        parts.append(_HELD.get(row["held_until"], "not held"))
    if "together" in row:
        parts.append("runs together with the next" if row["together"] else "runs apart from the next")
    products = f", for {', '.join(row['families'])}" if row.get("families") else ""
    return f"After {', '.join(row.get('after') or ['each machine'])}{products}: {', '.join(parts)}"


def _whose(machines: Sequence[str] | None) -> str:
    return f" ({', '.join(machines)})" if machines else ""


def _shift(shift: Shift) -> str:
    runs = [
        [DAY_NAMES[day][:3] for _, day in run]
        for _, run in groupby(enumerate(shift.days), lambda at: at[1] - at[0])
    ]
    days = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else run[0] for run in runs)
    hours = shift.as_json()
    return f"{days} {hours['from']} to {hours['to']}{_whose(shift.machines)}"


def _period(period: Period) -> str:
    ends = f"{period.ends:%H:%M}" if period.ends.date() == period.begins.date() else clock(period.ends)
    return f"{clock(period.begins)} to {ends}{_whose(period.machines)}"
