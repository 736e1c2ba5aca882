"""The files that the page hands out. They are made in a scratch folder, and never beside the original."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from blockshop.board import saving
from blockshop.board.session import Session
from blockshop.formats.mapping.stored import to_bytes
from blockshop.formats.template import template_bytes
from blockshop.model.errors import InputError
from blockshop.reports.drawing.fonts import lacking_letters
from blockshop.reports.outputs import write
from blockshop.reports.report import Report
from blockshop.reports.text import shorten

_SCHEDULES = ("schedule.html", "schedule.xlsx", "schedule.pdf", "schedule.csv", "schedule.json")
KINDS = ("changed.xlsx", "mapping.json", "template.xlsx", "plant-template.xlsx", *_SCHEDULES)


def make(kind: str, session: Session) -> tuple[bytes, str]:
    """The file of one of the `KINDS`, and what the planner must know about it."""
    if kind.endswith("template.xlsx"):
        return template_bytes(plant=kind.startswith("plant")), ""
    if kind == "mapping.json":
        if (inspection := session.step.reading.inspection) is None:
            raise InputError("Open a table first.")
        return to_bytes(inspection.mapping), ""
    plan = session.plan
    if kind == "changed.xlsx":
        content, lost = saving.workbook(plan)
        session.mark_saved(plan)
        return content, f"The workbook could not hold: {'; '.join(lost)}." * bool(lost)
    with TemporaryDirectory(dir=session.scratch) as folder:
        report = Report.of(plan.result or plan.schedule)
        write(replace(report, changes=report.changes or plan.since_previous), path := Path(folder, kind))
        content = path.read_bytes()
    if path.suffix == ".pdf" and (letters := lacking_letters(plan.instance)):
        lack = f"No font on this computer has the letters {shorten(letters, 20)}, so the PDF shows boxes."
        return content, f"{lack} Print the page instead."
    return content, ""
