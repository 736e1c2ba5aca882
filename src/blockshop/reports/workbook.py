"""The workbook: a summary, the order, the whole schedule, and a work list for each machine."""

from pathlib import Path

from blockshop.model.objective import Objective
from blockshop.model.units import CLOCK
from blockshop.reports import lists, verdict, wording
from blockshop.reports.measure import Measure
from blockshop.reports.report import Report
from blockshop.reports.sheets import new_book


def write(report: Report, path: Path, suffix: str) -> None:
    operations = lists.operations(report)
    with new_book(path, report) as book:
        book.summary(_summary(report))
        if changes := lists.changes(report):
            book.table("Changes", changes)
        book.table("Order", lists.order(report))
        book.table("Schedule", operations)
        book.table("Machine time", lists.machine_time(report))
        for _, machines in report.groups:
            for k in machines:
                title = f"{report.machines[k]}: {lists.machine_caption(report, k)}"
                book.table(report.machines[k], lists.work_list(report, operations, k), title)


def _summary(report: Report) -> list[tuple[str, str | float]]:
    """Planning again reads `Unit` and `Start` back."""
    result, measure, unit, start = report.result, report.measure, report.instance.unit, report.instance.start
    makespan = Measure(report.instance, Objective())
    figures = {
        measure.label + " (weighted)" * (measure.weighted and not report.objective.is_time): (
            measure,
            report.score,
        )
    }
    if result and not report.forbidden:
        figures["Lower bound"] = measure, result.lower_bound
    figures["Makespan"] = makespan, report.schedule.makespan
    return [
        *(
            (name, kind.number(value) if unit == CLOCK and kind.objective.is_time else value)
            for name, (kind, value) in figures.items()
        ),
        ("Unit", unit or "as in the input"),
        *([("Start", start.isoformat(" "))] if start else []),
        ("Objective", measure.noun + ", then makespan" * report.objective.then_makespan),
        *verdict.alerts(report),
        *wording.findings(report).items(),
    ]
