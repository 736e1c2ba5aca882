"""The schedule as CSV: one row for each job on each machine."""

import csv
from pathlib import Path

from blockshop.model.schedule import Operation
from blockshop.reports.report import Report


def _inert(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the name as a formula."""
    formula = name.startswith(("\t", "\r", "\n")) or name.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{name}" if formula else name


def write(report: Report, path: Path, suffix: str) -> None:
    instance = report.instance
    header = list(Operation._fields)
    header += [f"{field}_clock" for field in header[2:]] if report.has_clock else []
    header += ["family"] if report.families else []
    header += ["due", "lateness"] if report.due else []
    lateness = report.schedule.lateness
    # Excel takes a file without the mark for the local code page; other readers do best without it.
    names = "".join((*instance.jobs, *instance.machines, *(report.families or ())))
    with path.open("w", encoding="utf-8" if names.isascii() else "utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for at, (job, machine, *times) in enumerate(report.schedule):
            place = at // instance.num_machines
            row: list[object] = [_inert(job), _inert(machine), *times]
            if report.has_clock:
                row += map(report.date, times)
            if report.families:
                row.append(_inert(report.families[place]))
            if report.due:
                row += [report.due[place], lateness.get(job)]
            writer.writerow(row)
