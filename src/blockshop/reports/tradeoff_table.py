"""The trade-off between an objective and the makespan, in words, as a table and as JSON."""

from typing import Any

from blockshop.reports import terminal, verdict, wording
from blockshop.reports.report import Report
from blockshop.reports.text import count, percent
from blockshop.whatif.tradeoff import Point, Tradeoff


def report_of(tradeoff: Tradeoff, at: int = 0) -> Report:
    return Report.of(tradeoff.points[at].schedule, tradeoff.objective)


def late_jobs(point: Point) -> int:
    return sum(time > 0 for time in point.schedule.lateness.values())


def badge(tradeoff: Tradeoff) -> tuple[str, str]:
    report = report_of(tradeoff)
    if report.forbidden:
        return verdict.badge(report)
    if tradeoff.complete:
        return "proved", "✓ Proved complete" + " for the rounded times" * bool(report.rounding)
    return "open", f"{sum(point.proved for point in tradeoff.points)} of {len(tradeoff.points)} proved"


def findings(tradeoff: Tradeoff) -> dict[str, str]:
    """Sentences by topic. The first says what the objective costs in makespan."""
    report = report_of(tradeoff)
    if report.forbidden:
        return {
            "Quality": "No order without a forbidden changeover was found, so there is nothing to compare."
        }
    found = {
        "Trade-off": _cost(tradeoff),
        "Quality": _quality(tradeoff),
        **dict(wording.rounding(report.rounding)),
    }
    if best := report_of(tradeoff, -1) if report.instance.due else None:
        found["Due dates"] = wording.late_in_every_order(best)
    return {topic: words for topic, words in found.items() if words}


def _cost(tradeoff: Tradeoff) -> str:
    report, shortest, best = report_of(tradeoff), tradeoff.points[0], tradeoff.points[-1]
    measure, among = report.measure, "" if tradeoff.complete else " among the orders found"
    on_time = report.objective.reads_due_dates and not late_jobs(best)
    if shortest is best:
        has = "has every job on time" if on_time else f"also has the least {measure.noun}"
        return f"There is none{among}: the shortest order {has}."
    longer = report.difference(best.makespan, shortest.makespan)
    share = f" ({percent(longer / shortest.makespan)})" if shortest.makespan else ""
    return (
        f"{'Having every job on time' if on_time else f'The least {measure.noun}'} costs "
        f"{report.length(longer)}{share} of makespan{among}. "
        f"That takes the {measure.noun} from {measure.bare(shortest.value)} to {measure.bare(best.value)}."
    )


def _quality(tradeoff: Tradeoff) -> str:
    report = report_of(tradeoff)
    orders = verdict.no_order(report.instance)
    if tradeoff.complete:
        return f"Proved complete. {orders} beats a point, and none is missing."
    proved = sum(point.proved for point in tradeoff.points)
    stop = "was interrupted" if tradeoff.interrupted else "stopped at a limit"
    return (
        f"The search {stop}, so points may be missing. "
        f"Proved: {proved} of {count(len(tradeoff.points), 'point')}. "
        f"{orders} beats a proved point."
    )


def rows(tradeoff: Tradeoff) -> list[list[str]]:
    """The headings, and a row for each point."""
    report, shortest = report_of(tradeoff), tradeoff.points[0]
    measure = report.measure
    # Unweighted, the objective late-jobs is this count already.
    counts_late = bool(report.instance.due) and (report.objective.is_time or measure.weighted)
    table = [["#", measure.noun.capitalize(), "Makespan", "Longer by", *["Late jobs"] * counts_late, ""]]
    for number, point in enumerate(tradeoff.points, 1):
        longer = report.difference(point.makespan, shortest.makespan)
        figures = [
            measure.bare(point.value, beside=shortest.value),
            report.length(point.makespan),
            report.length(longer) if longer else "",
        ]
        standing = "not allowed" if point.schedule.forbidden else "proved" if point.proved else "not proved"
        table.append([str(number), *figures, *[str(late_jobs(point))] * counts_late, standing])
    return table


def as_text(tradeoff: Tradeoff, width: int) -> str:
    report, table = report_of(tradeoff), rows(tradeoff)
    first, *rest = findings(tradeoff).items()
    above = [*terminal.line_and_input(report.instance), first, *verdict.alerts(report), *rest]
    ends = dict.fromkeys((0, len(tradeoff.points) - 1))
    orders = [(f"Order {at + 1}", terminal.order(report_of(tradeoff, at))) for at in ends]
    if len(tradeoff.points) > len(ends):
        orders.append(("", "--output and --json give the orders between."))
    columns = terminal.table(table, ">" * (len(table[0]) - 1) + "<")
    return "\n\n".join([terminal.labelled(above, width), columns, terminal.labelled(orders, width)])


def as_dict(tradeoff: Tradeoff) -> dict[str, Any]:
    report = report_of(tradeoff)
    return {
        "objective": tradeoff.objective,
        "points": [
            {
                **{key: getattr(point, key) for key in ("value", "makespan", "sequence", "proved")},
                "values": point.schedule.values,
                "forbidden": [changeover._asdict() for changeover in point.schedule.forbidden],
            }
            for point in tradeoff.points
        ],
        "complete": tradeoff.complete,
        "interrupted": tradeoff.interrupted,
        "seconds": tradeoff.seconds,
        "unit": report.instance.unit,
        "rounding": report.rounding,
        "warnings": report.instance.warnings,
    }
