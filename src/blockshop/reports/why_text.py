"""Why a job ends when it does, in words and as JSON."""

from typing import Any

from blockshop.model.schedule import Schedule
from blockshop.replan.answers import Remedy, Why
from blockshop.reports import terminal, verdict
from blockshop.reports.report import Report
from blockshop.reports.text import clock, count, listing, visible

CAUSES = {
    "release": "Waiting for a release",
    "own_work": "Its own work",
    "jobs_ahead": "The jobs ahead",
    "changeovers": "Changeovers",
    "closed": "Closed time",
    "transport": "Transport",
    "unavailable": "A machine not yet available",
    "before_now": "Gone by before now",
}
_AHEAD_NAMED = 4


def findings(why: Why) -> list[tuple[str, str]]:
    """Sentences by topic."""
    report, job = _report(why), visible(why.job)
    ends = f"on {report.moment(why.finish)}" if report.has_clock else f"after {report.length(why.finish)}"
    lateness = why.schedule.lateness.get(why.job)
    if lateness is None:
        standing = "It has no due date."
    else:
        standing = f"It is {report.length(lateness)} late." if lateness > 0 else "It is on time."
    rows = [("Finish", f"{job} ends {ends}. {standing}")]
    if why.ahead:
        jobs = [f"{visible(other)} ({report.length(time)})" for other, time in why.ahead.items()]
        rows.append(("Ahead", f"It waits for work on {listing(jobs, most=_AHEAD_NAMED)}."))
    if why.conflict:
        rows.append(("Conflict", conflict(why)))
    return rows


def conflict(why: Why) -> str:
    *others, last = map(visible, why.conflict or [why.job])
    if not others:
        return f"{last} cannot be on time, even with the line to itself."
    each = "both" if len(others) == 1 else "all"
    return f"{', '.join(others)} and {last} cannot {each} be on time, even with the line to themselves."


def remedy_label(why: Why, remedy: Remedy) -> str:
    line = why.schedule.instance
    if remedy.shift:
        begins, ends = remedy.shift.begins, remedy.shift.ends
        until = f"{ends:%H:%M}" if ends.date() == begins.date() else clock(ends, year=False)
        return f"An extra shift, {clock(begins, year=False)} to {until}"
    if remedy.machine is not None:
        return f"One more buffer place after {visible(remedy.machine)}"
    tried = Report.of(remedy.schedule)
    route = tried.route_text(remedy.schedule.sequence.index(why.job))
    if remedy.kind == "route":
        return f"Make it on {route}"
    is_rerouted = remedy.schedule.routes[why.job] != why.schedule.routes[why.job]
    return ("Go next" if line.pinned else "Go first") + f", on {route}" * is_rerouted


def remedy_effect(why: Why, remedy: Remedy) -> str:
    """On the job, and then on the plan."""
    report, job = _report(why), visible(why.job)
    shift = f"{report.length(abs(remedy.saves))} {'sooner' if remedy.saves > 0 else 'later'}"
    effects = [f"{job} ends {shift if remedy.saves else 'no sooner'}"]
    if why.due is not None and why.finish > why.due >= remedy.finish:
        effects[0] += ", on time"
    measures = {report.measure, Report.of(why.schedule, "makespan").measure}
    for measure in sorted(measures, key=lambda one: one.is_makespan):
        change = round(measure.of(remedy.schedule) - measure.of(why.schedule), 9)
        amount = f"{'+' if change > 0 else '-'}{measure.bare(abs(change))}" if change else "unchanged"
        effects.append(f"{measure.noun} {amount}")
    if remedy.newly_late:
        effects.append(f"newly late: {listing([visible(other) for other in remedy.newly_late])}")
    if (more := len(remedy.schedule.forbidden) - len(why.schedule.forbidden)) > 0:
        effects.append(f"not allowed, for {count(more, 'forbidden changeover')}")
    return "; ".join(effects) + "."


def _report(why: Why) -> Report:
    return Report.of(why.schedule, why.objective)


def as_text(why: Why, width: int) -> str:
    report = _report(why)
    above = [*terminal.line_and_input(report.instance), *findings(why), *verdict.alerts(report)]
    causes = [
        [CAUSES[cause], report.length(time), f"{time / why.finish:.0%}"]
        for cause, time in why.causes.items()
        if time
    ]
    remedies = [
        ("" if at else "Remedies", f"{remedy_label(why, one)}: {remedy_effect(why, one)}")
        for at, one in enumerate(why.remedies)
    ]
    parts = [
        terminal.labelled(above, width),
        terminal.table([["Up to its finish", "Time", "Share"], *causes], "<>>") if causes else "",
        terminal.labelled(
            remedies or [("Remedies", "None applies: nothing holds it up that could be changed.")], width
        ),
    ]
    return "\n\n".join(filter(None, parts))


def as_dict(why: Why) -> dict[str, Any]:
    line, name = why.schedule.instance, _report(why).objective.name

    def plan(schedule: Schedule) -> dict[str, Any]:
        figures = {"value": schedule.values[name], "makespan": schedule.makespan}
        return {**figures, "sequence": schedule.sequence, "routes": schedule.routes}

    return {
        **{key: getattr(why, key) for key in ("job", "finish", "due", "causes", "ahead", "conflict")},
        "remedies": [
            {
                "label": remedy_label(why, one),
                **{
                    key: getattr(one, key)
                    for key in ("kind", "finish", "saves", "newly_late", "machine", "places")
                },
                "shift": one.shift and one.shift.as_json(),
                "forbidden": [changeover._asdict() for changeover in one.schedule.forbidden],
                **plan(one.schedule),
            }
            for one in why.remedies
        ],
        "objective": why.objective,
        **plan(why.schedule),
        "interrupted": why.interrupted,
        "unit": line.unit,
        "start": line.start and line.start.isoformat(),
        "warnings": line.warnings,
    }
