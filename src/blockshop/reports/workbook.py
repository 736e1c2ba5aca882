"""The workbook: a summary, the order, the whole schedule, and a work list for each machine."""

from functools import partial
from pathlib import Path

from blockshop.model.inside import in_unit, ticks_of, timetable_of
from blockshop.model.objective import Objective
from blockshop.model.units import CLOCK
from blockshop.reports import analysis, closed_time, verdict, wording
from blockshop.reports.measure import Measure
from blockshop.reports.report import Report
from blockshop.reports.sheets import Column, new_book
from blockshop.reports.text import listing

_EVENTS = {
    "Setup start": "setup_start",
    "Setup end": "setup_end",
    "Start": "start",
    "End": "end",
    "Departure": "departure",
}


def write(report: Report, path: Path, suffix: str) -> None:
    with new_book(path, report) as book:
        book.summary(_summary(report))
        book.table("Order", _order(report))
        operations = _operations(report)
        book.table("Schedule", operations)
        book.table("Machine time", _machine_time(report))
        m = report.instance.num_machines
        for at, machine in enumerate(report.machines):
            work = [(head, kind, cells[at::m]) for head, kind, cells in operations if head != "Machine"]
            book.table(machine, work)


def _summary(report: Report) -> list[tuple[str, str | float]]:
    result, measure, unit = report.result, report.measure, report.instance.unit
    makespan = Measure(report.instance, Objective())
    figures = {measure.label: (measure, report.score)}
    if result and not report.forbidden:
        figures["Lower bound"] = measure, result.lower_bound
    figures["Makespan"] = makespan, report.schedule.makespan
    return [
        *(
            (name, kind.number(value) if unit == CLOCK and kind.objective.is_time else value)
            for name, (kind, value) in figures.items()
        ),
        ("Unit", unit or "as in the input"),
        ("Objective", measure.noun + ", then makespan" * report.objective.then_makespan),
        *verdict.alerts(report),
        *wording.findings(report).items(),
    ]


def _jobs(report: Report) -> list[Column]:
    jobs = report.schedule.sequence
    columns: list[Column] = [("Position", "count", range(1, len(jobs) + 1)), ("Job", "text", jobs)]
    if report.families:
        columns.append(("Family", "text", report.families))
    if forbidden := verdict.forbidden_changeovers(report):
        columns.append(("Forbidden changeover", "text", list(map(forbidden.get, range(len(jobs))))))
    return columns


def _order(report: Report) -> list[Column]:
    schedule, columns = report.schedule, _jobs(report)
    columns.append(("Start", "moment", schedule.start[:, 0].tolist()))
    columns.append(("Finish", "moment", schedule.departure[:, -1].tolist()))
    if report.due:
        columns.append(("Due", "moment", report.due))
        columns.append(("Lateness", "length", list(map(schedule.lateness.get, schedule.sequence))))
    return columns


def _operations(report: Report) -> list[Column]:
    instance, table = report.instance, timetable_of(report.schedule)
    columns: list[Column] = [
        (head, kind, [cell for cell in cells for _ in instance.machines])
        for head, kind, cells in _jobs(report)
    ]
    columns.append(("Machine", "text", instance.machines * instance.num_jobs))
    for head, event in _EVENTS.items():
        columns.append((head, "moment", in_unit(instance, getattr(table, event)).ravel().tolist()))
    blocked = closed_time.open_time(instance, table.end, table.departure)
    columns.append(("Blocked for", "length", in_unit(instance, blocked).ravel().tolist()))
    if ticks_of(instance).calendars:
        paused = in_unit(instance, analysis.paused(report.schedule)).ravel().tolist()
        columns += [("Paused for", "length", paused), ("Pauses", "text", _pauses(report))]
    return columns


def _pauses(report: Report) -> list[str | None]:
    """For each operation, when its machine is closed with the job or its setup on it."""
    m = report.instance.num_machines
    found: list[list[str]] = [[] for _ in range(len(report.schedule))]
    for state, (begin, end) in analysis.spans(report.schedule).items():
        for k, closed in enumerate(report.closed):
            parts, places = closed_time.overlaps(begin[:, k], end[:, k], closed)
            for times, place in zip(in_unit(report.instance, parts).tolist(), places.tolist(), strict=True):
                what = "held" if state == "blocked" else f"{state} paused"
                found[place * m + k].append(f"{what} {' to '.join(map(report.moment, times))}")
    return [listing(pauses, "; ") or None for pauses in found]


def _machine_time(report: Report) -> list[Column]:
    values = partial(in_unit, report.instance)
    return [
        ("Machine", "text", report.instance.machines),
        *((state.capitalize(), "length", values(ticks).tolist()) for state, ticks in report.split.items()),
    ]
