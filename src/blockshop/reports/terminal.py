"""Plain text for a terminal: the summary of a schedule, the progress line, and small tables."""

import textwrap
from collections.abc import Sequence

from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Progress
from blockshop.reports import lists, verdict, wording
from blockshop.reports.grouping import is_chosen, line_name
from blockshop.reports.measure import Measure
from blockshop.reports.report import Report
from blockshop.reports.text import gap_percent, length, visible

_JOBS_SHOWN = 60
_LABEL = 11


def labelled(rows: Sequence[tuple[str, str]], width: int) -> str:
    """Paragraphs that hang from their labels."""
    return "\n".join(
        textwrap.fill(
            visible(text),
            max(40, width),
            initial_indent=f"{label} ".ljust(_LABEL),
            subsequent_indent=" " * _LABEL,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for label, text in rows
    )


def line_and_input(instance: Instance) -> list[tuple[str, str]]:
    line = f"{instance.name}: {wording.line(instance)}" if instance.name else wording.line(instance)
    return [("Line", line), *(("" if at else "Input", note) for at, note in enumerate(instance.notes))]


def introduction(instance: Instance) -> list[tuple[str, str]]:
    """What was read, for a command that has no schedule to sum up."""
    return line_and_input(instance) + wording.rounding(instance.rounding)


def summary(report: Report, width: int) -> str:
    result = report.result
    rows = [
        *line_and_input(report.instance),
        *verdict.headline(report),
        *verdict.alerts(report),
        ("Order", order(report)),
        *_routes(report),
        *wording.findings(report).items(),
    ]
    if result:
        rows.append(("Search", wording.effort(result.method, result.seconds, result.nodes)))
    return labelled(rows, width)


def order(report: Report) -> str:
    return _first_of(report.jobs)


def _first_of(jobs: Sequence[str]) -> str:
    more = len(jobs) - _JOBS_SHOWN
    return as_sequence(jobs[:_JOBS_SHOWN]) + f", and {more:,} more (--output and --json give all)" * (
        more > 0
    )


def _routes(report: Report) -> list[tuple[str, str]]:
    """The jobs of each line, and of each machine that they chose among others, and the machines' loads."""
    if not report.routes:
        return []
    instance, sequence, loads = report.instance, report.schedule.sequence, lists.loads(report)
    jobs = {line_name(line): own for line, own in (report.schedule.lines or {}).items()}
    for k in report.rows:
        if is_chosen(instance, instance.machines[k]):
            places = report.operations.place[report.on_machine[k]]
            jobs[instance.machines[k]] = tuple(sequence[place] for place in places)
    rows = [
        ("" if at else "Routes", f"{name}: {_first_of(own) or 'no job'}")
        for at, (name, own) in enumerate(jobs.items())
    ]
    return [*rows, ("Load", ", ".join(f"{report.machines[k]} {loads[k]:.0%}" for k in report.rows))]


def as_sequence(jobs: Sequence[str]) -> str:
    """Names as `--sequence` reads them back."""
    return ", ".join(
        '"' + job.replace('"', '""') + '"' if "," in job or job.startswith('"') else job for job in jobs
    )


def progress_line(progress: Progress, instance: Instance) -> str:
    measure = Measure(instance, Objective.parse(progress.objective))
    if not progress.allowed:
        return f"no allowed order yet  {progress.seconds:.1f} s"
    parts = [f"{'best' if measure.is_makespan else measure.label.lower()} {measure.bare(progress.value)}"]
    if measure.says_nothing(progress):
        parts.append("no bound yet")
    else:
        parts.append(f"bound {measure.bare(progress.lower_bound)}")
        parts += [] if progress.gap is None else [f"gap {gap_percent(progress.gap)}"]
    if not measure.is_makespan:
        parts.append(f"makespan {length(progress.makespan, instance.unit)}")
    return "  ".join([*parts, f"{progress.seconds:.1f} s"])


def table(rows: Sequence[Sequence[str]], align: str) -> str:
    """Columns under their headings. `align` has a `<` or `>` for each."""
    cells = [[visible(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)
        ).rstrip()
        for row in cells
    )
