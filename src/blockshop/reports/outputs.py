"""Which writer serves which extension."""

import os
from importlib import import_module
from pathlib import Path

from blockshop.model.errors import InputError
from blockshop.model.files import atomic_path, check_writable
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.reports.report import Report
from blockshop.whatif.tradeoff import Tradeoff

# Modules by name, so that a CSV does not wait for Jinja or XlsxWriter. `tradeoff_files` has a function
# of each name.
_WRITERS = {
    ".html": "page",
    ".htm": "page",
    ".png": "chart",
    ".svg": "chart",
    ".pdf": "chart",
    ".xlsx": "workbook",
    ".csv": "csv_table",
    ".json": "json_result",
}
#: A sheet has 1,048,576 rows, and a page of this size weighs 40 MB.
MAX_OPERATIONS = 1_000_000


def check_output(path: str | os.PathLike[str], instance: Instance | None = None) -> None:
    """Refuses an output that `save` could not write, so that no solve is spent on it."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"cannot write {path}: the extension must be one of {', '.join(_WRITERS)}")
    check_writable(path)
    operations = instance.num_jobs * len(instance.stages or instance.machines) if instance else 0
    if operations > MAX_OPERATIONS and suffix not in (".csv", ".json"):
        raise InputError(
            f"cannot write {path}: {operations:,} operations pass the limit of {MAX_OPERATIONS:,} "
            "for a page, chart or workbook; write .csv or .json"
        )


def save(result: Result | Schedule | Tradeoff, path: str | os.PathLike[str]) -> None:
    """Writes a result, schedule or trade-off, by the extension: html, png, svg, pdf, xlsx, csv, json."""
    write(result if isinstance(result, Tradeoff) else Report.of(result), path)


def write(found: Report | Tradeoff, path: str | os.PathLike[str]) -> None:
    check_output(path, found.instance if isinstance(found, Report) else None)
    suffix = Path(path).suffix.lower()
    if isinstance(found, Report):
        writer = import_module(f"blockshop.reports.{_WRITERS[suffix]}").write
    else:
        writer = getattr(import_module("blockshop.reports.tradeoff_files"), _WRITERS[suffix])
    with atomic_path(path) as scratch:
        writer(found, scratch, suffix)
