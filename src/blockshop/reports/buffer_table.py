"""What buffers are worth, as text and as JSON."""

import math
from typing import Any

from blockshop.model.result import Result
from blockshop.reports import terminal, wording
from blockshop.reports.report import Report
from blockshop.reports.text import percent
from blockshop.whatif.buffer_worth import BufferWorth


def as_text(worth: BufferWorth, width: int) -> str:
    base = Report.of(worth.base)
    now = f"{base.length(worth.base.makespan)} as the line is, {wording.standing(base)}"
    parts = [terminal.labelled([*terminal.introduction(base.instance), ("Makespan", now)], width)]
    rows = [("One more place after", "Places", "Makespan", "Saves", "", "")]
    for extra in worth.extra:
        between = f"not proved: {base.number(extra.at_least)} to {base.number(extra.at_most)}"
        rows.append(
            (
                extra.machine,
                "unlimited" if extra.places == math.inf else str(extra.places),
                base.number(extra.result.makespan),
                base.number(extra.saving),
                percent(extra.saving / (worth.base.makespan or 1)),
                "proved" if extra.proved else between,
            )
        )
    if worth.extra:
        parts.append(terminal.table(rows, "<>>>><"))
    if not all(extra.proved for extra in worth.extra):
        parts.append(
            "A saving that is not proved compares the best orders found. The true one is in the range."
        )
    if worth.skipped:
        cause = "after Ctrl-C" if worth.interrupted else "within the time limit"
        parts.append(terminal.labelled([("Not tried", f"{cause}: {', '.join(worth.skipped)}")], width))
    if base.instance.num_machines == 1:
        parts.append("A line of one machine has no place for a buffer.")
    return "\n\n".join(parts)


def _figures(result: Result) -> dict[str, Any]:
    return {key: getattr(result, key) for key in ("status", "makespan", "lower_bound", "gap", "sequence")}


def as_dict(worth: BufferWorth) -> dict[str, Any]:
    return {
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
        "interrupted": worth.interrupted,
        "rounding": worth.base.rounding,
    }
