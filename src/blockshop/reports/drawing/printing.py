"""The plan for paper: a summary, the chart by day or week, the order, and each machine's work list."""

from pathlib import Path

from blockshop.reports import lists, rules, verdict, wording
from blockshop.reports.drawing import gantt, strips
from blockshop.reports.drawing.figures import legend_options
from blockshop.reports.drawing.paper import WIDTH, Heading, Paper, printed
from blockshop.reports.drawing.scene import Scene
from blockshop.reports.report import Report
from blockshop.reports.style import FORBIDDEN
from blockshop.reports.text import count, names_in, shorten, visible

#: The lists of this many operations fill a ream of paper.
_LISTED_OPERATIONS = 20_000
#: In points: a machine's row at its highest and where its labels still fit, and what a chart needs besides.
_HIGHEST_ROW, _READABLE_ROW, _TITLE, _LEGEND, _AXIS = 44, 22, 22, 28, 40
#: A page holds the rows of this many machines, with the titles of their lines.
_MACHINES_ON_A_PAGE = 20


def write(report: Report, path: Path) -> None:
    listed = len(report.operations.place) <= _LISTED_OPERATIONS
    footer = f"{shorten(report.title, 60)}  ·  {verdict.badge(report)[1]}"
    texts = [footer, names_in(report.instance), *verdict.cautions(report)]
    with printed(path, footer, visible("".join(texts))) as paper:
        _summary(paper, report, listed)
        _charts(paper, report, listed)
        if listed:
            _lists(paper, report)


def _summary(paper: Paper, report: Report, listed: bool) -> None:
    paper.heading(report.title, wording.line(report.instance), size=16)
    paper.paragraphs(verdict.headline(report))
    paper.paragraphs(verdict.alerts(report), FORBIDDEN)
    paper.paragraphs([*wording.findings(report).items(), *rules.rules(report.instance)])
    if not listed:
        where = f"They are printed up to {_LISTED_OPERATIONS:,} operations. The workbook has them all."
        paper.paragraphs([("Work lists", where)])


def _charts(paper: Paper, report: Report, in_detail: bool) -> None:
    """The whole plan, and then stretch by stretch if its bars are too narrow to read."""
    margin = 10 + max(paper.width_of(shorten(name, 28)) for name in report.machines)
    width, rows, legend_page = WIDTH - margin - 26, report.rows, 0
    for strip in [strips.whole(report), *(strips.cut(report, width) if in_detail else [])]:
        for first in range(0, len(rows), _MACHINES_ON_A_PAGE):
            scene = Scene(report, strip.begin, strip.end, rows[first : first + _MACHINES_ON_A_PAGE])
            lowest = _READABLE_ROW * scene.height
            paper.keep_together(_TITLE + _LEGEND * (legend_page != paper.pages) + lowest + _AXIS)
            paper.heading(strip.title, size=10)
            if legend_page != paper.pages:
                legend_page, entries = paper.pages, gantt.legend_entries(scene)
                paper.legend(entries, _LEGEND, **legend_options(entries, WIDTH, 8))
            # Two charts share a page if that leaves their rows readable.
            alone = paper.room - _AXIS
            shared = (alone - _TITLE - _AXIS) / 2 - 1
            height = min(_HIGHEST_ROW * scene.height, shared if shared >= lowest else alone)
            ax = paper.axes(margin, width, height, _AXIS)
            strip.fold.apply(ax, strip.begin, strip.span)
            gantt.draw(ax, scene)


def _lists(paper: Paper, report: Report) -> None:
    def table(title: str, under: str, columns: list[lists.Column]) -> None:
        shown = [column for column in columns if column.is_used]
        cells = [lists.as_text(report, column) for column in shown]
        headings = [
            Heading(column.heading, column.kind in ("count", "length"), column.kind == "text")
            for column in shown
        ]
        paper.table(title, under, headings, list(zip(*cells, strict=True)))

    if (changes := lists.changes(report)) and changes[0].cells:
        table("What changed", "against the previous plan", changes)
    table("The order", count(len(report.jobs), "job"), lists.order(report))
    operations = lists.floor_operations(report)
    for k in report.rows:
        if len(report.on_machine[k]):
            paper.turn()  # A list is handed to its machine, so it shares no page with another.
            table(
                report.machines[k], lists.machine_caption(report, k), lists.work_list(report, operations, k)
            )
