"""A plan's tables as columns. The workbook, the page and the PDF each show them in their own way."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from blockshop.model.inside import in_unit, ticks_of
from blockshop.reports import analysis, closed_time, text, verdict
from blockshop.reports.grouping import route_name
from blockshop.reports.report import Report
from blockshop.reports.text import count, listing

FORBIDDEN = "Forbidden changeover"
_NOTE_COLUMNS = 2
_EVENTS = {
    "Setup start": "setup_start",
    "Setup end": "setup_end",
    "Start": "start",
    "End": "end",
    "Departure": "departure",
}


class Column(NamedTuple):
    """An empty cell is None. A `moment` is a time, or a `date` where a whole day is meant."""

    heading: str
    kind: Literal["text", "count", "share", "length", "lateness", "moment"]
    cells: Sequence[Any]

    def take(self, rows: Sequence[int]) -> "Column":
        return self._replace(cells=[self.cells[row] for row in rows])

    @property
    def is_used(self) -> bool:
        return any(cell not in (None, "") for cell in self.cells)


def as_text(report: Report, column: Column) -> list[str]:
    def lateness(time: float) -> str:
        return f"{report.length(abs(time))} {'late' if time > 0 else 'early'}" if time else "on time"

    show: Any = {
        "text": text.cell,
        "count": text.cell,
        "share": "{:.0%}".format,
        "length": report.length,
        "lateness": lateness,
        "moment": lambda time: report.moment(time, year=False),
    }[column.kind]
    return ["" if cell is None else show(cell) for cell in column.cells]


def free_heading(heading: str, taken: set[str]) -> str:
    """The heading for a column of the user's notes, which gives way to others. `taken` is in lower case."""
    while heading.casefold() in taken:
        heading += " (note)"
    taken.add(heading.casefold())
    return heading


def _narrowed(report: Report) -> list[tuple[str, list[Any]]]:
    """The jobs' details for a table that must fit a page: many columns of notes become one."""
    notes = report.instance.job_notes
    if len(notes) <= _NOTE_COLUMNS:
        return report.details
    joined = [
        "; ".join(f"{heading}: {note}" for heading, note in zip(notes, own, strict=True) if note)
        for own in zip(*notes.values(), strict=True)
    ]
    return [*report.details[: -len(notes)], ("Notes", report.by_place(joined) or [])]


def _with_jobs(report: Report, places: Sequence[int], rest: list[Column], narrow: bool) -> list[Column]:
    """Puts the columns that name the job of each row before the rest."""
    jobs = [
        Column("Position", "count", range(1, len(report.jobs) + 1)),
        Column("Job", "text", report.schedule.sequence),
    ]
    taken = {column.heading.casefold() for column in jobs + rest}
    for heading, cells in _narrowed(report) if narrow else report.details:
        is_text = all(isinstance(cell, str | None) for cell in cells)
        jobs.append(Column(free_heading(heading, taken), "text" if is_text else "count", cells))
    if forbidden := verdict.forbidden_changeovers(report):
        jobs.append(Column(FORBIDDEN, "text", list(map(forbidden.get, range(len(report.jobs))))))
    return [column.take(places) for column in jobs] + rest


def order(report: Report, narrow: bool = False) -> list[Column]:
    schedule, places = report.schedule, range(len(report.jobs))
    columns = [Column("Route", "text", report.routes)] if report.routes else []
    columns += [Column("Start", "moment", report.starts), Column("Finish", "moment", report.finishes)]
    if report.due:
        columns.append(Column("Due", "moment", list(map(report.due_as_typed, places))))
        columns.append(Column("Lateness", "lateness", list(map(schedule.lateness.get, schedule.sequence))))
    return _with_jobs(report, places, columns, narrow)


def _times(report: Report, event: str) -> list[float]:
    return report.times(getattr(report.operations, event))


def _lengths(report: Report, state: str) -> list[float]:
    return report.times(analysis.worked(report.schedule, state))


def operations(report: Report) -> list[Column]:
    """The whole schedule, with every time of every operation."""
    instance, table = report.instance, report.operations
    columns = [Column("Machine", "text", [instance.machines[k] for k in table.machine.tolist()])]
    columns += [Column(heading, "moment", _times(report, event)) for heading, event in _EVENTS.items()]
    columns.append(Column("Blocked for", "length", _lengths(report, "blocked")))
    if table.held.any():
        columns.append(Column("Held for", "length", _lengths(report, "held")))
    if table.transport.any():
        columns.append(Column("Transport", "length", _times(report, "transport")))
    if ticks_of(instance).calendars:
        paused = report.times(analysis.paused(report.schedule))
        columns += [Column("Paused for", "length", paused), Column("Pauses", "text", _pauses(report))]
    if (told := Column("Instructions", "text", instructions(report))).is_used:
        columns.append(told)
    return _with_jobs(report, table.place.tolist(), columns, narrow=False)


def floor_operations(report: Report) -> list[Column]:
    """The operations with what whoever runs a machine needs."""
    lengths = [length or None for length in _lengths(report, "setup")]
    begins = [
        time if length else None for time, length in zip(_times(report, "setup_start"), lengths, strict=True)
    ]
    columns = [
        Column("Changeover at", "moment", begins),
        Column("Changeover", "length", lengths),
        Column("Start", "moment", _times(report, "start")),
        Column("End", "moment", _times(report, "end")),
        Column("Instructions", "text", instructions(report)),
    ]
    return _with_jobs(report, report.operations.place.tolist(), columns, narrow=True)


def work_list(report: Report, columns: list[Column], machine: int) -> list[Column]:
    """One machine's rows of a table of operations."""
    rows = report.on_machine[machine].tolist()
    return [column.take(rows) for column in columns if column.heading != "Machine"]


def instructions(report: Report) -> list[str | None]:
    """For each operation, what its times alone do not tell."""
    table = report.operations
    found: list[list[str]] = [[] for _ in table.place]

    def moment(ticks: int) -> str:
        return report.moment(report.value(ticks), year=False)

    def machine(at: int) -> str:
        return report.instance.machines[int(table.machine[at])]

    for kind, cause in (("put-off", "longest wait"), ("release", "release")):
        for at, _, end in zip(*report.waits[kind], strict=True):
            found[at].append(f"not before {moment(end)} ({cause})")
    for at in table.held.nonzero()[0]:
        found[at].append(f"held until {moment(table.departure[at])}")
    for at, begin, end in zip(*report.transports, strict=True):
        found[at].append(f"{report.length(report.value(end - begin))} of transport to {machine(at + 1)}")
    for at in (table.step_first[1:] == table.step_first[:-1]).nonzero()[0]:
        found[at].append(f"together with {machine(at + 1)}")
        found[at + 1].append(f"together with {machine(at)}")
    return ["; ".join(words) or None for words in found]


def _pauses(report: Report) -> list[str | None]:
    """For each operation, when its machine is closed with the job or its setup on it."""
    found: list[list[str]] = [[] for _ in report.operations.place]
    for state, (begin, end) in analysis.spans(report.schedule).items():
        what = f"{state} paused" if state in ("setup", "processing") else "held"
        for own, closed in zip(report.on_machine, report.closed, strict=True):
            parts, rows = closed_time.overlaps(begin[own], end[own], closed)
            for times, at in zip(in_unit(report.instance, parts).tolist(), own[rows].tolist(), strict=True):
                found[at].append(f"{what} {' to '.join(map(report.moment, times))}")
    return [listing(pauses, "; ") or None for pauses in found]


def loads(report: Report) -> dict[int, float]:
    """By machine, the share of its open time that goes into setups and processing."""
    busy = report.split["setup"] + report.split["processing"]
    is_open = report.span - report.split.get("closed", 0 * busy)
    return dict(enumerate((busy / is_open.clip(1)).tolist()))


def machine_caption(report: Report, machine: int) -> str:
    """What stands over a work list."""
    line = next(title for title, machines in report.groups if machine in machines)
    figures = f"{count(len(report.on_machine[machine]), 'job')}, load {loads(report)[machine]:.0%}"
    return f"{line}, {figures}" if line else figures


def machine_time(report: Report) -> list[Column]:
    """A row for each machine, by line."""
    instance, lines = report.instance, {k: title for title, machines in report.groups for k in machines}
    columns = [
        Column("Machine", "text", instance.machines),
        *([Column("Line", "text", [lines[k] for k in sorted(lines)])] if instance.lines else []),
        *(Column(state.capitalize(), "length", report.times(ticks)) for state, ticks in report.split.items()),
        Column("Jobs", "count", list(map(len, report.on_machine))),
        Column("Load", "share", list(loads(report).values())),
    ]
    return [column.take(report.rows) for column in columns]


def changes(report: Report) -> list[Column]:
    """A row for each job that moved, came, went or is newly late. No columns without a previous plan."""
    if (found := report.changes) is None:
        return []
    changed = found.by_job()
    columns = [
        Column("Job", "text", list(changed)),
        Column("Change", "text", [", ".join(kinds) for kinds in changed.values()]),
    ]
    figures: dict[str, Any] = {"Position": "count", "Route": "text", "Start": "moment", "Finish": "moment"}
    for figure, kind in figures.items():
        for when, plan in (("before", found.before), ("now", found.after)):
            cells = [getattr(plan[job], figure.lower()) if job in plan else None for job in changed]
            if figure == "Route":
                cells = [route and route_name(report.instance, route) for route in cells]
            if figure != "Route" or report.routes:
                columns.append(Column(f"{figure} {when}", kind, cells))
    return columns
