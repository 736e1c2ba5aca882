"""The self-contained page. Python fills in the words and tables; `web_chart` gives the chart."""

from collections import Counter
from pathlib import Path
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined

from blockshop._version import __version__
from blockshop.model.inside import ticks_of
from blockshop.reports import style, verdict, wording
from blockshop.reports.analysis import Step
from blockshop.reports.report import Report
from blockshop.reports.text import count, gap_percent, percent, visible
from blockshop.reports.web_chart import chart_css, chart_data, chart_script, part

_STEP_NAMES = {
    "processing": "Processing",
    "setup": "Setup",
    "opening": "Wait until the machine is open for it",
    "release": "Wait for the job's release",
    "available": "Wait until the machine is free",
}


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
        order=_order(report),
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
        cards.append((measure.noun.capitalize(), measure.bare(report.score), f"the objective{ties}"))
    ends = f"ends {report.moment(makespan)}" if report.has_clock else "until the last job is done"
    cards.append(("Makespan", report.length(makespan), ends))
    if result and not report.forbidden:
        gap = f"gap {gap_percent(result.gap)}" if result.gap else "not reached"
        gap = {"proved": "no gap: proved optimal", "tie open": "no gap"}.get(verdict.state(report), gap)
        cards.insert(1, ("Lower bound", measure.bare(result.lower_bound), gap))
    if (gain := wording.saved(report)) is not None:
        before = measure.of(report.typed)
        share = f"{percent(gain / before)} of" if 0 < gain <= before else "against"
        cards.append(
            ("Loss" if gain < 0 else "Saving", measure.bare(abs(gain)), f"{share} the order as typed")
        )
    if dated := len(report.schedule.lateness):
        cards.append(("Late", count(len(report.late), "job"), f"of {dated:,} with a due date"))
    return cards


def _order(report: Report) -> list[dict[str, Any]]:
    schedule, lateness = report.schedule, report.schedule.lateness
    starts, finishes = schedule.start[:, 0].tolist(), schedule.departure[:, -1].tolist()
    forbidden, always_late = verdict.forbidden_changeovers(report), set(report.always_late)
    rows = []
    for place, job in enumerate(schedule.sequence):
        due, late = report.due[place] if report.due else None, lateness.get(job)
        words = "on time" if not late else f"{report.length(abs(late))} {'late' if late > 0 else 'early'}"
        rows.append(
            {
                "job": report.jobs[place],
                "pinned": place < len(report.instance.pinned),
                "forbidden": visible(forbidden.get(place, "")),
                "always_late": place in always_late,
                "family": visible(report.families[place]) if report.families else "",
                "start": report.moment(starts[place]),
                "finish": report.moment(finishes[place]),
                "due": "" if due is None else report.moment(due),
                "lateness": "" if late is None else words,
                "late": late is not None and late > 0,
            }
        )
    return rows


def _share(report: Report, ticks: int) -> dict[str, Any]:
    fraction = int(ticks) / (report.span or 1)
    return {"time": report.length(report.value(ticks)), "fraction": fraction, "percent": f"{fraction:.0%}"}


def _machines(report: Report) -> dict[int, dict[str, dict[str, Any]]]:
    return {
        machine: {state: _share(report, ticks[machine]) for state, ticks in report.split.items()}
        for machine in range(report.instance.num_machines)
    }


def _closed_in(report: Report, step: Step) -> int:
    calendars = ticks_of(report.instance).calendars
    if not (calendar := calendars and calendars[step.machine]):
        return 0
    return step.end - step.start - int(calendar.working_time(step.end) - calendar.working_time(step.start))


def _path_totals(report: Report) -> str:
    kinds, machines = Counter[str](), Counter[int]()
    for step in report.path:
        closed = _closed_in(report, step)
        kinds[step.kind if step.kind in style.LOOKS else "waiting to begin"] += step.end - step.start - closed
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
