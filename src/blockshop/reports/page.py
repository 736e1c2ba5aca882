"""The self-contained page. Python fills in the words and tables; `web_chart` gives the chart."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FunctionLoader, StrictUndefined

from blockshop._version import __version__
from blockshop.model.objective import Objective
from blockshop.model.result import Result
from blockshop.reports import changed, lists, rules, style, verdict, wording
from blockshop.reports.analysis import Step
from blockshop.reports.closed_time import time_within
from blockshop.reports.measure import Measure
from blockshop.reports.report import Report
from blockshop.reports.text import gap_percent, percent, visible
from blockshop.reports.web_chart import chart_css, chart_data, chart_script, part

_STEP_NAMES = {
    "processing": "Processing",
    "setup": "Setup",
    "transport": "Transport",
    "opening": "Wait until the machine is open for it",
    "release": "Wait for the job's release",
    "available": "Wait until the machine is free",
    "now": "Time that has passed",
}
#: The steps that count on the wall clock, whether the machine is open or not.
_ON_THE_CLOCK = {"transport": "transport", "now": "time that has passed"}
#: More rows of work lists than this would double the time that the page takes to open.
_LISTED_OPERATIONS = 3000


def render(template: str, report: Report, **content: Any) -> str:
    """A page in the frame that all pages share."""
    environment = Environment(
        loader=FunctionLoader(part),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template).render(
        report=report,
        line=wording.line(report.instance),
        alerts=verdict.alerts(report),
        rules=rules.rules(report.instance, report.date(report.schedule.makespan)),
        notes=[visible(note) for note in report.instance.notes],
        version=__version__,
        css=chart_css() + part("page.css"),
        **content,
    )


def write(report: Report, path: Path, suffix: str) -> None:
    result = report.result
    page = render(
        "page.html",
        report,
        badge=verdict.badge(report),
        figures=_figures(report),
        findings=wording.findings(report),
        changes=_table(report, lists.changes(report)),
        order=_order(report),
        work_lists=_work_lists(report),
        machines=_machines(report),
        path_totals=_path_totals(report),
        steps=[_step(report, step) for step in report.path],
        effort=result and wording.effort(result.method, result.seconds, result.nodes),
        data=chart_data(report.schedule),
        script=chart_script() + part("page.js"),
    )
    path.write_text(page, encoding="utf-8")


def _figures(report: Report) -> list[tuple[str, str, str]]:
    """The headline cards: label, figure and a line under it."""
    result, measure, makespan = report.result, report.measure, report.schedule.makespan
    cards = []
    if not measure.is_makespan:
        ties = ", then the makespan" * report.objective.then_makespan
        cards.append((measure.label, measure.figure(report.schedule), f"the objective{ties}"))
    ends = (
        f"ends {report.moment(makespan)}"
        if report.has_clock
        else Measure(report.instance, Objective()).meaning
    )
    cards.append(("Makespan", report.length(makespan), ends))
    if result and not report.forbidden:
        cards.insert(1, ("Lower bound", *_bound(report, result)))
    if report.changes:
        cards.append(("Moved", *changed.figure(report.changes)))
    elif (gain := wording.saved(report)) is not None:
        before = measure.of(report.typed)
        share = f"{percent(gain / before)} of" if 0 < gain <= before else "against"
        cards.append(
            ("Loss" if gain < 0 else "Saving", measure.amount(abs(gain)), f"{share} the order as typed")
        )
    if (dated := len(report.schedule.lateness)) and report.objective.is_time:
        cards.append(("Late jobs", f"{len(report.late):,}", f"of {dated:,} with a due date"))
    return cards


def _bound(report: Report, result: Result) -> tuple[str, str]:
    if report.measure.says_nothing(result):
        return "None above 0", "how much better a plan could be is not known"
    gap = f"gap {gap_percent(result.gap)}" if result.gap else "not reached"
    met = {"proved": f"no gap: proved optimal{verdict.proved_for(report)}", "tie open": "no gap"}
    return report.measure.amount(result.lower_bound), met.get(verdict.state(report), gap)


def _table(report: Report, columns: list[lists.Column]) -> dict[str, Any]:
    """For the macro `table`. Columns that are empty are left out."""
    used = [column for column in columns if column.is_used]
    return {
        "headings": [visible(column.heading) for column in used],
        "kinds": [column.kind for column in used],
        "rows": list(zip(*(lists.as_text(report, column) for column in used), strict=True)),
    }


def _order(report: Report) -> dict[str, Any]:
    """The order's table, and the marks of its jobs."""
    columns = [column for column in lists.order(report, narrow=True) if column.heading != lists.FORBIDDEN]
    begun, pinned = rules.begun_jobs(report.instance), report.instance.pinned
    tags = [["begun" if job in begun else "pinned"] for job in pinned]
    tags += [[] for _ in report.jobs[len(pinned) :]]
    for place in report.always_late:
        tags[place].append("late in every order")
    return {
        **_table(report, columns),
        "tags": tags,
        "forbidden": {at: visible(words) for at, words in verdict.forbidden_changeovers(report).items()},
        "late": {job.place for job in report.late},
    }


def _work_lists(report: Report) -> list[dict[str, Any]]:
    if len(report.schedule) > _LISTED_OPERATIONS:
        return []
    operations = lists.floor_operations(report)
    return [
        {"machine": report.machines[k], "caption": lists.machine_caption(report, k)}
        | _table(report, lists.work_list(report, operations, k))
        for k in report.rows
    ]


def _share(report: Report, ticks: int) -> dict[str, Any]:
    fraction = int(ticks) / (report.span or 1)
    return {"time": report.length(report.value(ticks)), "fraction": fraction, "percent": f"{fraction:.0%}"}


def _machines(report: Report) -> dict[int, dict[str, Any]]:
    return {
        k: {
            "load": f"{load:.0%}",
            "shares": {state: _share(report, ticks[k]) for state, ticks in report.split.items()},
        }
        for k, load in lists.loads(report).items()
    }


def _closed_in(report: Report, step: Step) -> int:
    closed = report.closed[step.machine]
    if step.kind in _ON_THE_CLOCK or not len(closed):
        return 0
    return int(time_within(closed, np.array([step.start]), np.array([step.end]))[0])


def _path_totals(report: Report) -> str:
    kinds, machines = Counter[str](), Counter[int]()
    for step in report.path:
        closed = _closed_in(report, step)
        kind = step.kind if step.kind in style.LOOKS else _ON_THE_CLOCK.get(step.kind, "waiting to begin")
        kinds[kind] += step.end - step.start - closed
        kinds["closed time"] += closed
        machines[step.machine] += step.end - step.start
    if not kinds:
        return ""
    parts = ", ".join(
        f"{report.length(report.value(ticks))} of {kind}" for kind, ticks in kinds.most_common() if ticks
    )
    machine, ticks = machines.most_common(1)[0]
    return (
        f"It adds up to the makespan: {parts}. "
        f"{report.machines[machine]} has the largest share, {percent(ticks / report.span)}."
    )


def _step(report: Report, step: Step) -> tuple[str, ...]:
    closed = _closed_in(report, step) if step.kind in style.LOOKS else 0
    name = _STEP_NAMES[step.kind] + (f", paused for {report.length(report.value(closed))}" if closed else "")
    begins, takes = (
        report.moment(report.value(step.start)),
        report.length(report.value(step.end - step.start)),
    )
    return name, report.jobs[step.place], report.machines[step.machine], begins, takes
