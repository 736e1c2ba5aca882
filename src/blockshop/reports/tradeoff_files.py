"""The trade-off as a page, a plot, a workbook, CSV or JSON."""

import json
from base64 import b64encode
from pathlib import Path

from blockshop.reports import terminal, tradeoff_table, verdict
from blockshop.reports.lists import Column
from blockshop.reports.text import names_in
from blockshop.reports.tradeoff_table import findings, late_jobs, report_of
from blockshop.whatif.tradeoff import Tradeoff


def page(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.drawing.tradeoff_plot import as_svg
    from blockshop.reports.page import render

    headings, *rows = tradeoff_table.rows(tradeoff)
    orders = [tradeoff_table.plan_text(tradeoff, at) for at in range(len(rows))]
    text = render(
        "tradeoff.html",
        report_of(tradeoff),
        badge=tradeoff_table.badge(tradeoff),
        findings=findings(tradeoff),
        plot=b64encode(as_svg(tradeoff).encode()).decode(),
        across=tradeoff.across,
        headings=headings,
        points=zip(rows, orders, strict=True),
        effort=f"{tradeoff.seconds:.2f} s",
    )
    path.write_text(text, encoding="utf-8")


def chart(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.drawing.tradeoff_plot import write

    write(tradeoff, path, suffix)


def workbook(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.sheets import new_book

    report, points = report_of(tradeoff), tradeoff.points
    values = [point.value for point in points]
    table = [
        Column("Point", "count", range(1, len(points) + 1)),
        Column(report.measure.noun.capitalize(), "length" if report.objective.is_time else "count", values),
        Column("Makespan", "length", [point.makespan for point in points]),
        Column("Proved", "text", ["yes" if point.proved else "no" for point in points]),
    ]
    if report.measure.is_makespan:
        del table[1]
    if tradeoff.across == "moves":
        table.insert(1, Column("Moves", "count", [point.moves for point in points]))
    if report.instance.due:
        table.append(Column("Late jobs", "count", list(map(late_jobs, points))))
    orders = [Column("Position", "count", range(1, report.instance.num_jobs + 1))]
    for at, point in enumerate(points):
        orders.append(Column(f"Point {at + 1}", "text", point.sequence))
        if routes := report_of(tradeoff, at).routes:
            orders.append(Column(f"Route {at + 1}", "text", routes))
    with new_book(path, report) as book:
        unit = ("Unit", report.instance.unit or "as in the input")
        book.summary([unit, *verdict.alerts(report), *findings(tradeoff).items()])
        book.table("Trade-off", table)
        book.table("Orders", orders)


def csv_table(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    from blockshop.reports.csv_table import write_rows

    report = report_of(tradeoff)
    points = tradeoff.points
    columns: dict[str, list[object]] = {
        report.objective.name: [point.value for point in points],
        "makespan": [point.makespan for point in points],
        "proved": [str(point.proved).lower() for point in points],
        "sequence": [terminal.as_sequence(point.sequence) for point in points],
    }
    if report.forbidden:
        found = (verdict.forbidden_changeovers(report_of(tradeoff, at)) for at in range(len(points)))
        columns["forbidden"] = ["; ".join(changeovers.values()) for changeovers in found]
    if report.routes:
        columns["routes"] = [json.dumps(point.schedule.routes, ensure_ascii=False) for point in points]
    if tradeoff.across == "moves":
        columns["moves"] = [point.moves for point in points]
    rows = map(list, zip(*columns.values(), strict=True))
    write_rows(path, list(columns), rows, names_in(report.instance), report.instance.warnings)


def json_result(tradeoff: Tradeoff, path: Path, suffix: str) -> None:
    path.write_text(json.dumps(tradeoff_table.as_dict(tradeoff)) + "\n", encoding="ascii")
