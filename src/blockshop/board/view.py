"""The session as JSON: all that the page shows."""

import re
from datetime import datetime
from math import inf
from pathlib import Path

from blockshop.board import figures
from blockshop.board.changes import machines_on_shifts
from blockshop.board.figures import Json
from blockshop.board.guards import MAX_UPLOAD_BYTES
from blockshop.board.inputs import OPTIONS, ROLES
from blockshop.board.plan import Plan
from blockshop.board.session import Session, Step
from blockshop.formats.doubts import Question
from blockshop.model.inside import indices_of
from blockshop.model.objective import Objective
from blockshop.model.result import Progress
from blockshop.reports import verdict, wording
from blockshop.reports.report import Report
from blockshop.reports.text import visible
from blockshop.reports.web_chart import chart_data

#: How a question is answered on the command line. Here its choices are buttons.
_FLAGS_TO_ANSWER = re.compile(r" \(--[^()]*\)|; say --.*$")


def view(session: Session, have: str) -> Json:
    """The chart and the order are left out if `have` is their key."""
    session.collect()
    step, search = session.step, session.search
    plan, progress = search.best_so_far() if search else (step.plan, None)
    return {
        "uploadLimit": MAX_UPLOAD_BYTES,
        "undo": step.name if session.earlier else None,
        "redo": session.undone[-1].name if session.undone else None,
        "unsaved": session.unsaved,
        "failure": session.failure,
        "search": search and {"stage": search.stage, "elapsed": search.elapsed, "seconds": search.seconds},
        "reading": _reading(step),
        "plan": plan and _plan(plan, progress, have) | {"stem": _stem(step)},
    }


def _reading(step: Step) -> Json:
    answers = [
        {"option": option, "text": visible(f"{OPTIONS.get(option, [option])[0]}: {_listed(value)}")}
        for option, value in step.inputs.answers.items()
    ]
    lines = [line.strip() for line in str(step.problem or "").split("\n")]
    choices = step.problem.choices if isinstance(step.problem, Question) else ()
    lines = [_FLAGS_TO_ANSWER.sub("", line) for line in lines] if choices else lines
    return {
        "roles": ROLES,
        "options": OPTIONS,
        "files": [{"name": visible(file.name), "role": file.role} for file in step.inputs.files],
        "answers": answers,
        "notes": [visible(note) for note in step.plan.original.notes] if step.plan else [],
        "problems": [visible(line) for line in lines if line and not line.endswith(" problems:")],
        "choices": [visible(choice.label) for choice in choices],
    }


def _listed(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _stem(step: Step) -> str:
    """What the names of downloads begin with."""
    name = next(file.name for file in step.inputs.files if file.role == "jobs")
    return re.sub(r"[^\w .-]+", "_", Path(name).stem.removesuffix("-changed"))[:80]


def _plan(plan: Plan, progress: Progress | None, have: str) -> Json:
    report = Report.of((None if progress else plan.result) or plan.schedule, plan.goal)
    key, goal, values = (
        str(hash((plan.instance, plan.order))),
        Objective.parse(plan.goal).name,
        plan.schedule.values,
    )
    against, other = figures.reference(plan) or (None, None)
    weighable = [name for name in figures.WORDS if name in values and name != "makespan"]
    return {
        "identity": str(hash(plan.original)),
        "key": key,
        "schedule": None if key == have else {"chart": chart_data(plan.schedule), "order": _order(report)},
        "title": report.title,
        "summary": wording.line(plan.instance),
        "goal": plan.goal,
        "goals": figures.goals(plan),
        "pins": len(plan.instance.pinned),
        "verdict": _verdict(plan, report, searching=progress is not None),
        "alerts": [sentence for _, sentence in verdict.alerts(report)],
        "figures": figures.cards(plan, other),
        "bound": figures.bound(plan, progress or plan.result),
        "against": f"{against}, which cannot be run" if other and other.forbidden else against,
        "line": _line(plan),
        "comparison": figures.comparison(plan),
        "weighable": [(name, figures.label(name)) for name in weighable],
        "weighed": goal if goal in weighable else weighable[0],
        "tradeoff": figures.tradeoff(plan),
    }


def _verdict(plan: Plan, report: Report, searching: bool) -> Json:
    tone = "bad" if plan.schedule.forbidden else "open"
    if searching:
        badge, sentence = "Best so far", "Stop when it is good enough. The best order is kept."
    elif report.result:
        (tone, badge), sentence = verdict.badge(report), verdict.quality(report)
        sentence = sentence.removeprefix("Proved optimal. ").removeprefix("Not proved to be the best. ")
    elif plan.tradeoff and any(point.sequence == plan.order for point in plan.tradeoff.points):
        badge, sentence = "From the trade-off", "This is the order of the marked point on the plot."
    elif any(result.sequence == plan.order for _, result in plan.solved):
        badge, sentence = (
            "Not solved yet",
            "The goal, the pins or the line changed after this order was found.",
        )
    elif plan.order == plan.typed.sequence:
        badge, sentence = "As typed", "The jobs are in the order of your file. Solve to find a better one."
    else:
        badge, sentence = "Your order", "Solving may move any job that is not pinned."
    return {"tone": tone, "badge": badge, "sentence": sentence}


def _order(report: Report) -> Json:
    """Columns, with an entry for each place."""
    schedule, lateness = report.schedule, report.schedule.lateness
    late = [lateness.get(job, 0) for job in schedule.sequence]
    return {
        "jobs": indices_of(schedule),
        "names": report.jobs,
        "families": report.families and [visible(family) for family in report.families],
        "finishes": [_short_moment(report, time) for time in schedule.departure[:, -1].tolist()],
        "late": [f"{report.length(time)} late" if time > 0 else "" for time in late],
        "forbidden": report.forbidden,
    }


def _short_moment(report: Report, time: float) -> str:
    date = report.date(time)
    return f"{date:%a} {date.day} {date:%b %H:%M}" if date else f"at {report.number(time)}"


def _for_field(date: datetime | None) -> str | None:
    return date.replace(tzinfo=None).isoformat(timespec="minutes") if date else None


def _line(plan: Plan) -> Json:
    line, on_shifts = plan.instance, machines_on_shifts(plan.instance)
    return {
        "machines": line.machines,
        "buffers": [None if size == inf else size for size in line.buffers],
        "start": _for_field(line.start),
        "unit": line.unit,
        "onShifts": list(on_shifts),
        "offShift": _for_field(min(on_shifts.values(), default=None)),
        "changes": [str(change) for change in plan.changes],
    }
