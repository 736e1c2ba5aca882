"""The trade-off as a page, a plot, a workbook, CSV or JSON."""

import json
from base64 import b64encode
from pathlib import Path
from typing import TYPE_CHECKING

from blockshop.reports import terminal, tradeoff_table, verdict
from blockshop.reports.tradeoff_table import findings, late_jobs, report_of
from blockshop.whatif.tradeoff import Tradeoff

if TYPE_CHECKING:
    from blockshop.reports.sheets import Column


def page(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.page import render
    from blockshop.reports.tradeoff_plot import as_svg

    headings, *rows = tradeoff_table.rows(tradeoff)
    orders = [terminal.as_sequence(report_of(tradeoff, at).jobs) for at in range(len(rows))]
    text = render(
        "tradeoff.html",
        report_of(tradeoff),
        badge=tradeoff_table.badge(tradeoff),
        findings=findings(tradeoff),
        plot=b64encode(as_svg(tradeoff).encode()).decode(),
        headings=headings,
        points=zip(rows, orders, strict=True),
        effort=f"{tradeoff.seconds:.2f} s",
    )
    path.write_text(text, encoding="utf-8")


def chart(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.tradeoff_plot import write

    write(tradeoff, path, suffix)


def workbook(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.sheets import new_book

    report, points = report_of(tradeoff), tradeoff.points
    kind = "length" if report.objective.is_time else "count"
    table: list[Column] = [
        ("Point", "count", range(1, len(points) + 1)),
        (report.measure.noun.capitalize(), kind, [point.value for point in points]),
        ("Makespan", "length", [point.makespan for point in points]),
        ("Proved", "text", ["yes" if point.proved else "no" for point in points]),
    ]
    if report.instance.due:
        table.append(("Late jobs", "count", list(map(late_jobs, points))))
    positions = range(1, report.instance.num_jobs + 1)
    orders: list[Column] = [(f"Point {at}", "text", point.sequence) for at, point in enumerate(points, 1)]
    with new_book(path, report) as book:
        unit = ("Unit", report.instance.unit or "as in the input")
        book.summary([unit, *verdict.alerts(report), *findings(tradeoff).items()])
        book.table("Trade-off", table)
        book.table("Orders", [("Position", "count", positions), *orders])


def csv_table(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.csv_table import write_rows

    report = report_of(tradeoff)
    header = [report.objective.name, "makespan", "proved", "sequence"]
    rows: list[list[object]] = [
        [point.value, point.makespan, str(point.proved).lower(), terminal.as_sequence(point.sequence)]
        for point in tradeoff.points
    ]
    if report.forbidden:
        header.append("forbidden")
        for at, row in enumerate(rows):
            row.append("; ".join(verdict.forbidden_changeovers(report_of(tradeoff, at)).values()))
    write_rows(
        path, header, rows, (*report.instance.jobs, *(report.families or ())), report.instance.warnings
    )


def json_result(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    path.write_text(json.dumps(tradeoff_table.as_dict(tradeoff)) + "\n", encoding="ascii")
