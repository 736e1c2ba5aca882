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

#: This many operations fill over a hundred pages. Of a longer plan the floor needs the beginning.
_PRINTED_OPERATIONS = 2500
#: In points: a machine's row at its highest and where its labels still fit, and what a chart needs besides.
_HIGHEST_ROW, _READABLE_ROW, _TITLE, _LEGEND, _AXIS = 44, 22, 22, 28, 40
#: A page holds the rows of this many machines, with the titles of their lines.
_MACHINES_ON_A_PAGE = 20


def write(report: Report, path: Path) -> None:
    jobs = max(1, int(report.operations.first.searchsorted(_PRINTED_OPERATIONS, "right")) - 1)
    footer = f"{shorten(report.title, 60)}  ·  {verdict.badge(report)[1]}"
    texts = [footer, names_in(report.instance), *verdict.cautions(report)]
    with printed(path, footer, visible("".join(texts))) as paper:
        _summary(paper, report, jobs)
        _charts(paper, report, max(report.finishes[:jobs]))
        _lists(paper, report, jobs)


def _summary(paper: Paper, report: Report, jobs: int) -> None:
    paper.heading(report.title, wording.line(report.instance), size=16)
    paper.paragraphs(verdict.headline(report))
    paper.paragraphs(verdict.alerts(report), FORBIDDEN)
    paper.paragraphs(
        [
            *wording.findings(report).items(),
            *rules.rules(report.instance, report.date(report.schedule.makespan)),
        ]
    )
    if jobs < len(report.jobs):
        cut = f"The lists hold the first {jobs:,} of {len(report.jobs):,} jobs. The workbook has them all."
        paper.paragraphs([("Not printed", cut)], FORBIDDEN)


def _charts(paper: Paper, report: Report, until: float) -> None:
    """The whole plan, and then, if its bars are too narrow to read, stretch by stretch up to this time."""
    margin = 10 + max(paper.width_of(shorten(name, 28)) for name in report.machines)
    width, rows, legend_page = WIDTH - margin - 26, report.rows, 0
    for strip in [strips.whole(report), *strips.cut(report, width, until)]:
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


def _lists(paper: Paper, report: Report, jobs: int) -> None:
    """The tables, for this many jobs from the start of the order."""

    def table(title: str, under: str, columns: list[lists.Column], rows: int) -> None:
        shown = [own for column in columns if (own := column.take(range(rows))).is_used]
        headings = [
            Heading(name, kind in ("count", "length", "lateness"), kind == "text") for name, kind, _ in shown
        ]
        cells = [lists.as_text(report, column) for column in shown]
        paper.table(title, under, headings, list(zip(*cells, strict=True)))

    if (changes := lists.changes(report)) and changes[0].cells:
        table("What changed", "against the previous plan", changes, len(changes[0].cells))
    table("The order", count(len(report.jobs), "job"), lists.order(report, narrow=True), jobs)
    operations = lists.floor_operations(report)
    for k in report.rows:
        if rows := int((report.operations.place[report.on_machine[k]] < jobs).sum()):
            paper.turn()  # A list is handed to its machine, so it shares no page with another.
            table(
                report.machines[k],
                lists.machine_caption(report, k),
                lists.work_list(report, operations, k),
                rows,
            )
