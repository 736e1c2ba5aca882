"""The schedule as CSV: one row for each job on each machine."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from blockshop.formats.formulas import guarded
from blockshop.model.inside import in_unit, ticks_of
from blockshop.model.schedule import Operation
from blockshop.reports import analysis, verdict
from blockshop.reports.report import Report


def write(report: Report, path: Path, suffix: str) -> None:
    instance = report.instance
    header = list(Operation._fields)
    header += [f"{field}_clock" for field in header[2:]] if report.has_clock else []
    header += ["family"] if report.families else []
    header += ["due", "lateness"] if report.due else []
    header += ["paused"] if ticks_of(instance).calendars else []
    header += ["forbidden"] if report.forbidden else []
    names = (*instance.jobs, *instance.machines, *(instance.family_names or ()))
    write_rows(path, header, _rows(report), names, instance.warnings)


def _rows(report: Report) -> Iterator[list[object]]:
    instance, lateness = report.instance, report.schedule.lateness
    forbidden = verdict.forbidden_changeovers(report)
    paused = in_unit(instance, analysis.paused(report.schedule)) if ticks_of(instance).calendars else None
    for at, (job, machine, *times) in enumerate(report.schedule):
        place = at // instance.num_machines
        row: list[object] = [job, machine, *times]
        if report.has_clock:
            row += map(report.date, times)
        if report.families:
            row.append(report.families[place])
        if report.due:
            row += [report.due[place], lateness.get(job)]
        if paused is not None:
            row.append(paused.item(at))
        if forbidden:
            row.append(forbidden.get(place))
        yield row


def write_rows(
    path: Path, header: list[str], rows: Iterable[list[object]], names: Iterable[str], warnings: Sequence[str]
) -> None:
    """Writes a table whose users' text is among `names`. Warnings get a last column, in the first row."""
    # Excel takes a file without the mark for the local code page; other readers do best without it.
    encoding = "utf-8" if all(map(str.isascii, chain(names, warnings))) else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header + ["warnings"] * bool(warnings))
        for at, row in enumerate(rows):
            cells = [*row, None if at else " | ".join(warnings)] if warnings else row
            writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in cells])
