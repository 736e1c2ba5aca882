"""What buffers are worth, as text and as JSON."""

import math
from typing import Any

from blockshop.model.result import Result
from blockshop.reports import json_result, terminal, verdict
from blockshop.reports.report import Report
from blockshop.reports.text import percent
from blockshop.whatif.buffer_worth import BufferWorth


def as_text(worth: BufferWorth, width: int) -> str:
    base = Report.of(worth.base)
    measure = base.measure
    now = f"{measure.figure(base.schedule)} as the line is, {verdict.standing(base)}"
    above = [
        *terminal.introduction(base.instance),
        (measure.label, now),
        *verdict.headline(base)[1:],
        *verdict.alerts(base),
    ]
    parts = [terminal.labelled(above, width)]
    if base.forbidden:
        return f"{parts[0]}\n\nNo savings are shown: a buffer does not lift a forbidden changeover."
    ties = base.objective.then_makespan
    rows = [("One more place after", "Places", measure.noun.capitalize(), "Saves", "", "", "Makespan" * ties)]
    for extra in worth.extra:
        between = f"not proved: {measure.bare(extra.at_least)} to {measure.bare(extra.at_most)}"
        rows.append(
            (
                extra.machine,
                "unlimited" if extra.places == math.inf else str(extra.places),
                measure.bare(extra.result.value),
                measure.bare(extra.saving),
                percent(extra.saving / (base.score or 1)) if 0 <= extra.saving <= base.score else "",
                "proved" if extra.proved else between,
                _makespan(base, extra.result) if ties else "",
            )
        )
    if worth.extra:
        parts.append(terminal.table(rows, "<>>>><<"))
    if not all(extra.proved for extra in worth.extra):
        parts.append(
            "A saving that is not proved compares the best orders found. The true one is in the range."
        )
    if any(extra.result.keeps_order for extra in worth.extra):
        parts.append("In these plans jobs keep their order on shared machines. Overtaking might save more.")
    if worth.skipped:
        cause = "after Ctrl-C" if worth.interrupted else "within the time limit"
        parts.append(terminal.labelled([("Not tried", f"{cause}: {', '.join(worth.skipped)}")], width))
    if worth.no_place:
        linked = f"after {', '.join(worth.no_place)}, as a link holds the machine or joins it to the next"
        parts.append(terminal.labelled([("No place", linked)], width))
    if not (worth.extra or worth.skipped or worth.no_place):
        parts.append("A line of one machine has no place for a buffer.")
    return "\n\n".join(parts)


def _makespan(base: Report, result: Result) -> str:
    """Where the makespan breaks ties, a place may be worth something though the objective stays the same."""
    sooner = base.difference(base.schedule.makespan, result.makespan)
    change = f", {base.length(abs(sooner))} {'sooner' if sooner > 0 else 'later'}" if sooner else ""
    return base.length(result.makespan) + change + ", not proved" * (result.status != "optimal")


def _figures(result: Result) -> dict[str, Any]:
    keys = ("status", "value", "values", "makespan", "lower_bound", "gap", "sequence", "keeps_order")
    forbidden = [changeover._asdict() for changeover in result.schedule.forbidden]
    return {key: getattr(result, key) for key in keys} | {
        "forbidden": forbidden,
        "routes": json_result.routes(result.schedule),
    }


def as_dict(worth: BufferWorth) -> dict[str, Any]:
    return {
        "objective": worth.base.objective,
        "base": _figures(worth.base),
        "extra": [
            {
                "machine": extra.machine,
                "places": "inf" if extra.places == math.inf else extra.places,
                **{key: getattr(extra, key) for key in ("saving", "proved", "at_least", "at_most")},
                **_figures(extra.result),
            }
            for extra in worth.extra
        ],
        "skipped": worth.skipped,
        "no_place": worth.no_place,
        "remarks": worth.base.remarks,
        "interrupted": worth.interrupted,
        "rounding": worth.base.rounding,
        "warnings": worth.base.instance.warnings,
    }
