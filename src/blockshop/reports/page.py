"""The self-contained page. Python fills in the words and tables; `web_chart` gives the chart."""

from collections import Counter
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from blockshop._version import __version__
from blockshop.reports import style, wording
from blockshop.reports.analysis import Step
from blockshop.reports.report import Report
from blockshop.reports.text import count, gap_percent, percent, visible
from blockshop.reports.web_chart import chart_css, chart_data, chart_script, part

_STEP_NAMES = {
    "processing": "Processing",
    "setup": "Setup",
    "opening": "Wait for the machine's next shift",
    "release": "Wait for the job's release",
    "available": "Wait until the machine is free",
}


def write(report: Report, path: Path, suffix: str) -> None:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    result = report.result
    page = environment.from_string(part("page.html")).render(
        report=report,
        line=wording.line(report.instance),
        proved=result is not None and result.status == "optimal",
        figures=_figures(report),
        findings=wording.findings(report),
        order=_order(report),
        machines=_machines(report),
        path_totals=_path_totals(report),
        steps=[_step(report, step) for step in report.path],
        notes=[visible(note) for note in report.instance.notes],
        effort=result and wording.effort(result.method, result.seconds, result.nodes),
        version=__version__,
        data=chart_data(report.schedule),
        css=chart_css() + part("page.css"),
        script=chart_script() + part("page.js"),
    )
    path.write_text(page, encoding="utf-8")


def _figures(report: Report) -> list[tuple[str, str, str]]:
    """The headline cards: label, figure and a line under it."""
    result, makespan = report.result, report.schedule.makespan
    ends = f"ends {report.moment(makespan)}" if report.has_clock else "until the last job is done"
    cards = [("Makespan", report.length(makespan), ends)]
    if result:
        gap = "no gap: proved optimal" if result.status == "optimal" else f"gap {gap_percent(result.gap)}"
        cards.append(("Lower bound", report.length(result.lower_bound), gap))
    gain, before = wording.saved(report), report.typed.makespan
    if gain >= 0:
        cards.append(
            ("Saving", report.length(gain), f"{percent(gain / (before or 1))} of the order as typed")
        )
    else:
        cards.append(("Loss", report.length(-gain), "against the order as typed"))
    if late := report.schedule.lateness:
        behind = sum(time > 0 for time in late.values())
        cards.append(("Late", count(behind, "job"), f"of {len(late):,} with a due date"))
    return cards


def _order(report: Report) -> list[dict[str, Any]]:
    schedule, lateness = report.schedule, report.schedule.lateness
    starts, finishes = schedule.start[:, 0].tolist(), schedule.departure[:, -1].tolist()
    rows = []
    for place, job in enumerate(schedule.sequence):
        due, late = report.due[place] if report.due else None, lateness.get(job)
        verdict = "on time" if not late else f"{report.number(abs(late))} {'late' if late > 0 else 'early'}"
        rows.append(
            {
                "job": report.jobs[place],
                "pinned": place < len(report.instance.pinned),
                "family": visible(report.families[place]) if report.families else "",
                "start": report.moment(starts[place]),
                "finish": report.moment(finishes[place]),
                "due": "" if due is None else report.moment(due),
                "lateness": "" if late is None else verdict,
                "late": late is not None and late > 0,
            }
        )
    return rows


def _share(report: Report, ticks: int) -> dict[str, Any]:
    fraction = int(ticks) / (report.span or 1)
    return {"time": report.number(report.value(ticks)), "fraction": fraction, "percent": f"{fraction:.0%}"}


def _machines(report: Report) -> dict[int, dict[str, dict[str, Any]]]:
    return {
        machine: {state: _share(report, ticks[machine]) for state, ticks in report.split.items()}
        for machine in range(report.instance.num_machines)
    }


def _path_totals(report: Report) -> str:
    kinds, machines = Counter[str](), Counter[int]()
    for step in report.path:
        kinds[step.kind if step.kind in style.LOOKS else "waiting to begin"] += step.end - step.start
        machines[step.machine] += step.end - step.start
    if not kinds:
        return ""
    parts = ", ".join(
        f"{report.length(report.value(ticks))} of {kind}" for kind, ticks in kinds.most_common()
    )
    machine, ticks = machines.most_common(1)[0]
    return (
        f"It adds up to the makespan: {parts}. "
        f"{report.machines[machine]} has the largest share, {percent(ticks / report.span)}."
    )


def _step(report: Report, step: Step) -> tuple[str, ...]:
    begins, takes = (
        report.moment(report.value(step.start)),
        report.number(report.value(step.end - step.start)),
    )
    return _STEP_NAMES[step.kind], report.jobs[step.place], report.machines[step.machine], begins, takes
