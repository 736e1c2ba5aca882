"""The trade-off between an objective and the makespan or the moves, in words, as a table and as JSON."""

from itertools import pairwise
from typing import Any

from blockshop.reports import json_result, terminal, verdict, wording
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
        return "proved", "✓ Proved complete" + verdict.proved_for(report)
    return "open", f"{sum(point.proved for point in tradeoff.points)} of {len(tradeoff.points)} proved"


def findings(tradeoff: Tradeoff) -> dict[str, str]:
    """Sentences by topic. The first says what the objective costs in makespan, or in moves."""
    report = report_of(tradeoff)
    if report.forbidden:
        return {
            "Quality": "No order without a forbidden changeover was found, so there is nothing to compare."
        }
    found = {
        "Trade-off": _gain_by_moves(tradeoff) if tradeoff.across == "moves" else _cost(tradeoff),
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


def _gain_by_moves(tradeoff: Tradeoff) -> str:
    report, fewest, best = report_of(tradeoff), tradeoff.points[0], tradeoff.points[-1]
    measure, among = report.measure, "" if tradeoff.complete else " among the plans found"
    if fewest is best:
        return f"There is none{among}: no further move gains anything."
    before, after = (measure.bare(point.value) for point in (fewest, best))
    if before == after:
        return f"Moves only shorten the plan{among}: the {measure.noun} stays at {after}."
    return (
        f"Moving {count(best.moves or 0, 'job')} in place of {fewest.moves} takes the {measure.noun} "
        f"from {before} to {after}{among}."
    )


def _quality(tradeoff: Tradeoff) -> str:
    report = report_of(tradeoff)
    orders = verdict.no_order(report) + ", with as few moves," * (tradeoff.across == "moves")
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
    report, points = report_of(tradeoff), tradeoff.points
    measure, by_moves = report.measure, tradeoff.across == "moves"
    columns = {"#": [str(at) for at in range(1, len(points) + 1)]}
    if by_moves:
        columns["Moves"] = [str(point.moves) for point in points]
    columns[measure.noun.capitalize()] = [measure.bare(point.value) for point in points]
    if by_moves:
        gains = (measure.difference(before.value, point.value) for before, point in pairwise(points))
        columns["Saves a further"] = ["", *map(measure.bare, gains)]
    columns["Makespan"] = [report.length(point.makespan) for point in points]
    if not by_moves:
        losses = (report.difference(point.makespan, points[0].makespan) for point in points[1:])
        columns["Longer by"] = ["", *map(report.length, losses)]
    # Unweighted, the objective late-jobs is this count already.
    if report.instance.due and (report.objective.is_time or measure.weighted):
        columns["Late jobs"] = [str(late_jobs(point)) for point in points]
    columns[""] = [
        "not allowed" if point.schedule.forbidden else "proved" if point.proved else "not proved"
        for point in points
    ]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def plan_text(tradeoff: Tradeoff, at: int) -> str:
    """A point's whole order, with each job's route if it has a choice."""
    report = report_of(tradeoff, at)
    if not report.routes:
        return terminal.as_sequence(report.jobs)
    return "; ".join(f"{job} ({report.route_text(place)})" for place, job in enumerate(report.jobs))


def as_text(tradeoff: Tradeoff, width: int) -> str:
    report, table = report_of(tradeoff), rows(tradeoff)
    first, *rest = findings(tradeoff).items()
    above = [*terminal.line_and_input(report.instance), first, *verdict.alerts(report), *rest]
    ends = dict.fromkeys((0, len(tradeoff.points) - 1))
    orders = [(f"Order {at + 1}", terminal.order(report_of(tradeoff, at))) for at in ends]
    if report.routes:
        orders.append(("", "--output and --json give each order with its routes."))
    elif len(tradeoff.points) > len(ends):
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
                "routes": json_result.routes(point.schedule),
                "moves": point.moves,
                "changes": point.changes and point.changes.as_json(),
                "values": point.schedule.values,
                "forbidden": [changeover._asdict() for changeover in point.schedule.forbidden],
            }
            for point in tradeoff.points
        ],
        "across": tradeoff.across,
        "keeps_order": verdict.keeps_order(report.instance),
        "complete": tradeoff.complete,
        "interrupted": tradeoff.interrupted,
        "seconds": tradeoff.seconds,
        "unit": report.instance.unit,
        "rounding": report.rounding,
        "warnings": report.instance.warnings,
    }
