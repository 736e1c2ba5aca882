"""The schedule as CSV: one row for each operation."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from blockshop.formats.formulas import guarded
from blockshop.model.inside import ticks_of
from blockshop.model.schedule import Operation
from blockshop.reports import analysis, lists, verdict
from blockshop.reports.report import Report
from blockshop.reports.text import cell, names_in


def write(report: Report, path: Path, suffix: str) -> None:
    fields, more = Operation._fields, _more_columns(report)
    header = [*fields, *(f"{field}_clock" for field in fields[2:] if report.has_clock), *more]

    def rows() -> Iterator[list[object]]:
        for operation, *cells in zip(report.schedule, *more.values(), strict=True):
            yield [*operation, *(map(report.date, operation[2:]) if report.has_clock else ()), *cells]

    write_rows(path, header, rows(), names_in(report.instance), verdict.cautions(report))


def _more_columns(report: Report) -> dict[str, Sequence[Any]]:
    """Those that follow an operation's times where they apply. New ones go last, for programs that count."""
    instance, table, schedule = report.instance, report.operations, report.schedule
    places, columns = table.place.tolist(), dict[str, Sequence[Any]]()

    def add_by_place(name: str, cells: Iterable[Any] | None) -> None:
        if cells is not None:
            columns[name] = list(map(list(cells).__getitem__, places))

    def on_the_clock(due: float | date | None) -> date | None:
        return due if due is None or isinstance(due, date) else report.date(due)

    add_by_place("family", report.families)
    add_by_place("due", report.due)
    add_by_place("lateness", report.due and map(schedule.lateness.get, schedule.sequence))
    if ticks_of(instance).calendars:
        columns["paused"] = report.times(analysis.paused(schedule))
    if forbidden := verdict.forbidden_changeovers(report):
        columns["forbidden"] = list(map(forbidden.get, places))
    if report.due and report.has_clock:
        add_by_place("due_clock", map(on_the_clock, map(report.due_as_typed, range(len(report.jobs)))))
    if lines := schedule.lines:
        line_of = {job: line for line, jobs in lines.items() for job in jobs}
        add_by_place("line", map(line_of.get, schedule.sequence))
    if any(instructions := lists.instructions(report)):
        columns["instructions"] = instructions
    add_by_place("product", report.by_place(instance.products))
    add_by_place("quantity", report.by_place(instance.quantities and list(map(cell, instance.quantities))))
    taken = {*Operation._fields, *columns, "warnings"}
    for heading, cells in instance.job_notes.items():
        add_by_place(lists.free_heading(heading, taken), report.by_place(cells))
    return columns


def write_rows(
    path: Path, header: list[str], rows: Iterable[list[object]], names: str, warnings: Sequence[str]
) -> None:
    """Writes a table whose users' text is in `names`. Warnings get a last column, in the first row."""
    # Excel takes a file without the mark for the local code page; other readers do best without it.
    encoding = "utf-8" if "".join([names, *warnings]).isascii() else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*map(guarded, header), *["warnings"] * bool(warnings)])
        for at, row in enumerate(rows):
            cells = [*row, None if at else " | ".join(warnings)] if warnings else row
            writer.writerow([guarded(one) if isinstance(one, str) else one for one in cells])
