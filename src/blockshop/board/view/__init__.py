"""The session as JSON: all that the page shows. Each module makes the data of one part of it."""

import re
from pathlib import Path

from blockshop.board.guards import MAX_UPLOAD_BYTES
from blockshop.board.opening import Reading
from blockshop.board.plan import Plan
from blockshop.board.session import Session, Step
from blockshop.board.view import again, figures, jobs, line, reading, tradeoff
from blockshop.board.view.figures import Json
from blockshop.model.result import Progress
from blockshop.reports import verdict, wording
from blockshop.reports.report import Report
from blockshop.reports.web_chart import chart_data


def view(session: Session, have: str = "", job: str = "") -> Json:
    """The chart and the order are left out if `have` is their key. `job` is the index of the chosen one."""
    step, search = session.step, session.search
    plan, progress = search.best_so_far() if search else (step.plan, None)
    return {
        "revision": session.revision,
        "uploadLimit": MAX_UPLOAD_BYTES,
        "undo": step.name if session.earlier else None,
        "redo": session.undone[-1].name if session.undone else None,
        "unsaved": session.unsaved,
        "atRisk": session.at_risk,
        "failure": session.failure,
        "search": search and {"stage": search.stage, "elapsed": search.elapsed, "seconds": search.seconds},
        "reading": reading.part(step),
        "plan": plan and _plan(plan, step.reading, progress, have, job) | {"stem": _stem(step)},
    }


def _stem(step: Step) -> str:
    """What the names of downloads begin with."""
    name = next(file.name for file in step.inputs.files if file.role == "jobs")
    return re.sub(r"[^\w .-]+", "_", Path(name).stem.removesuffix("-changed"))[:80]


def _plan(plan: Plan, read: Reading, progress: Progress | None, have: str, job: str) -> Json:
    report = Report.of((None if progress else plan.result) or plan.schedule, plan.goal)
    key = str(
        hash((plan.instance, plan.arrangement, id(plan.original)))
    )  # Equal instances may differ in notes.
    against, other = figures.reference(plan) or (None, None)
    is_chosen = job.isdecimal() and len(job) < 10 and int(job) < plan.instance.num_jobs
    return {
        "identity": str(hash((plan.original.jobs, plan.original.machines))),
        "key": key,
        "schedule": None
        if key == have
        else {"chart": chart_data(plan.schedule), "order": jobs.order(plan, report)},
        "title": report.title,
        "summary": wording.line(plan.instance),
        "goal": plan.goal,
        "goals": figures.goals(plan),
        "pins": len(plan.instance.pinned),
        "started": len(plan.started),
        "verdict": _verdict(plan, report, searching=progress is not None),
        "alerts": read.in_own_words(sentence for _, sentence in verdict.alerts(report)),
        "figures": figures.cards(plan, other),
        "bound": figures.bound(plan, progress or plan.result),
        "against": f"{against}, which cannot be run" if other and other.forbidden else against,
        "job": jobs.panel(plan, report, int(job)) if is_chosen else None,
        "line": line.part(plan),
        "comparison": line.comparison(plan),
        "tradeoff": tradeoff.part(plan),
        **tradeoff.menu(plan),
        "again": again.part(plan, report),
    }


def _verdict(plan: Plan, report: Report, searching: bool) -> Json:
    tone = "bad" if plan.schedule.forbidden else "open"
    if searching:
        badge, sentence = "Best so far", "Stop when it is good enough. The best order is kept."
    elif report.result:
        (tone, badge), sentence = verdict.badge(report), verdict.beside_badge(report)
    elif plan.tradeoff and any(plan.shows(point.schedule) for point in plan.tradeoff.points):
        badge, sentence = "From the trade-off", "This is the order of the marked point on the plot."
    elif any(plan.shows(one.result.schedule) for one in plan.solved):
        badge, sentence = (
            "Not solved yet",
            "The goal, the pins, the line or the terms changed after this order was found.",
        )
    elif plan.since_previous and not plan.since_previous.moved:
        badge, sentence = (
            "As planned before",
            "No job of the previous plan has moved. Solve to gain by moving some.",
        )
    elif plan.shows(plan.typed):
        badge, sentence = "As typed", "The jobs are in the order of your file. Solve to find a better one."
    else:
        badge, sentence = "Your order", "Solving may move any job that is not pinned."
    return {"tone": tone, "badge": badge, "sentence": sentence}
