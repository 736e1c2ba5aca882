"""A promise, in words and as JSON."""

from typing import Any

from blockshop.replan.answers import Promise
from blockshop.reports import terminal, verdict
from blockshop.reports.report import Report
from blockshop.reports.text import listing, visible


def findings(promise: Promise) -> list[tuple[str, str]]:
    """Sentences by topic."""
    report, job = Report.of(promise.schedule), visible(promise.job)
    among = " among plans in which jobs keep their order on shared machines" * promise.keeps_order
    quality = f"proved the earliest{among}" if promise.proved else "the earliest found, not proved"
    rows = [("Promise", f"{job} can be done {_by(report, promise.finish)}, {quality}.")]
    if not promise.remarks:
        dated = sum(time is not None for time in report.instance.due or ()) > (
            promise.job in report.schedule.lateness
        )
        others = "No other job ends after both its due date and its previous finish."
        rows.append(("", others if dated else "No other job has a due date to keep."))
    if (lateness := report.schedule.lateness.get(promise.job)) is not None:
        side = (
            f"{report.length(abs(lateness))} {'after' if lateness > 0 else 'before'}"
            if lateness
            else "just at"
        )
        rows.append(("Due date", f"That is {side} its own."))
    return [
        *rows,
        ("Regardless", _regardless(promise, report)),
        *(("Note", text) for text in promise.remarks),
    ]


def _by(report: Report, time: float) -> str:
    return f"by {report.moment(time)}" if report.has_clock else f"after {report.length(time)}"


def _regardless(promise: Promise, report: Report) -> str:
    if promise.soonest >= promise.finish:
        return "No earlier finish was found, even at the other jobs' cost."
    lateness = promise.soonest_schedule.lateness
    late = [f"{visible(job)} by {report.length(lateness[job])}" for job in promise.then_late]
    sooner = report.length(report.difference(promise.finish, promise.soonest))
    return (
        f"It could be done {_by(report, promise.soonest)}, which is {sooner} sooner. "
        f"These would then be late, or later than they were: {listing(late)}."
    )


def as_text(promise: Promise, width: int) -> str:
    report = Report.of(promise.schedule)
    rows = [*terminal.line_and_input(report.instance), *findings(promise), *verdict.alerts(report)]
    rows.append(("Order", terminal.order(report)))
    if report.routes:
        rows.append(("Route", ", ".join(promise.routes[promise.job])))
    return terminal.labelled(rows, width)


def as_dict(promise: Promise) -> dict[str, Any]:
    line, soonest = promise.schedule.instance, promise.soonest_schedule
    return {
        **{
            key: getattr(promise, key)
            for key in ("job", "finish", "proved", "sequence", "routes", "keeps_order")
        },
        "regardless": {
            "finish": promise.soonest,
            "late": promise.then_late,
            "sequence": soonest.sequence,
            "routes": soonest.routes,
        },
        "remarks": promise.remarks,
        "interrupted": promise.interrupted,
        "unit": line.unit,
        "start": line.start and line.start.isoformat(),
        "warnings": line.warnings,
    }
