"""The rules that a plan was made under, in words. They come from the instance, and so follow every change."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from blockshop.model.inside import underway_of
from blockshop.model.instance import Instance
from blockshop.model.shifts import DAY_NAMES, Period, Shift
from blockshop.reports.grouping import line_name
from blockshop.reports.text import clock, length, listing, visible

#: A year's holidays and stops fit; more would bury the plan.
_ENTRIES = 60


def rules(instance: Instance) -> list[tuple[str, str]]:
    """Topics and their sentences."""
    lines, assigned = instance.lines or {}, instance.assigned
    begun = begun_jobs(instance)
    entries = {
        "Lines": [f"{line_name(line)}: {', '.join(machines)}" for line, machines in lines.items()],
        "Links": links(instance),
        "Shifts": [_shift(shift) for shift in instance.shifts if isinstance(shift, Shift)],
        "Extra shifts": [_period(shift) for shift in instance.shifts if isinstance(shift, Period)],
        "Closed": [_period(period) for period in _coming_first(instance)],
        "Unbroken": instance.unbroken,
        "Pinned": [job for job in instance.pinned if job not in begun],
        "Fixed": [f"{job} on {', '.join(names)}" for job, names in assigned.items() if job not in begun],
    }
    return [(topic, visible(listing(own, "; ", _ENTRIES)) + ".") for topic, own in entries.items() if own]


def begun_jobs(instance: Instance) -> frozenset[str]:
    """Those that had started when the plan was made again. They are pinned, though not by the user."""
    underway = underway_of(instance)
    return (
        frozenset(one.job for one in underway.operations if one.start is not None)
        if underway
        else frozenset()
    )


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
        until = {
            "end": "held until the next step ends",
            "departure": "held until the job leaves its next step",
        }
        parts.append(until.get(row["held_until"], "not held"))
    if "together" in row:
        parts.append("runs together with the next" if row["together"] else "runs apart from the next")
    products = f", for {', '.join(row['families'])}" if row.get("families") else ""
    return f"After {', '.join(row.get('after') or ['each machine'])}{products}: {', '.join(parts)}"


def _coming_first(instance: Instance) -> list[Period]:
    """The closures by date, but those that were over at the start go last."""
    start = instance.start and instance.start.replace(tzinfo=None)
    return sorted(instance.closed, key=lambda one: (start is not None and one.ends <= start, one.begins))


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
