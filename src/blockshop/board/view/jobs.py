"""The list of jobs, and the panel of the chosen one."""

from blockshop.board.plan import Plan
from blockshop.board.routing import forks
from blockshop.board.view.figures import Json
from blockshop.model.inside import indices_of
from blockshop.replan.answers import Promise, Why
from blockshop.replan.why import causes_of
from blockshop.reports import lists, promise_text, why_text
from blockshop.reports.report import Report
from blockshop.reports.text import visible


def when(report: Report, time: float) -> str:
    return report.moment(time, year=False)


def order(plan: Plan, report: Report) -> Json:
    """Columns, with an entry for each place."""
    places, lateness = range(len(plan.order)), plan.schedule.lateness
    late = [lateness.get(job, 0) for job in plan.order]
    kind = "Product" if "Product" in report.about else "Family"
    shown = [report.about[heading] for heading in (kind, "Quantity") if heading in report.about]
    done = "Done " if report.has_clock else "Done at "
    return {
        "jobs": indices_of(plan.schedule),
        "names": report.jobs,
        "what": [" · ".join(filter(None, (column[place] for column in shown))) for place in places],
        "where": [report.route_text(place) for place in places] if plan.routes else None,
        "fixed": [job in plan.fixed for job in plan.order] if plan.routes else None,
        "finishes": [done + when(report, time) for time in report.finishes],
        "late": [f"{report.length(time)} late" if time > 0 else "" for time in late],
        "forbidden": report.forbidden,
    }


def panel(plan: Plan, report: Report, job: int) -> Json:
    name = plan.instance.jobs[job]
    place, why, promise = plan.order.index(name), plan.answer(Why, name), plan.answer(Promise, name)
    causes, finish = causes_of(plan.schedule, name), report.finishes[place]
    return {
        "job": job,
        "name": report.jobs[place],
        "facts": _facts(plan, report, place),
        "steps": _steps(report, place),
        "started": name in plan.started,
        "forks": _forks(plan, name) if plan.routes else [],
        "causes": [
            {"label": why_text.CAUSES[key], "text": report.length(time), "share": time / finish}
            for key, time in causes.items()
            if time
        ],
        "why": why and _why(why),
        "promise": promise and _promise(promise, plan),
    }


def _facts(plan: Plan, report: Report, place: int) -> list[tuple[str, str]]:
    release = plan.instance.release[indices_of(plan.schedule)[place]]
    finish, by = when(report, report.finishes[place]), plan.schedule.lateness.get(plan.order[place])
    if by is not None:
        finish += f", {report.length(abs(by))} {'late' if by > 0 else 'early'}" if by else ", just on time"
    facts = [
        *((heading, texts[place]) for heading, texts in report.about.items()),
        ("Release", when(report, release) if release else ""),
        ("Due", report.due_text(place)),
        ("Done", finish),
    ]
    return [(heading, text) for heading, text in facts if text]


def _steps(report: Report, place: int) -> list[list[str]]:
    """A row of headings, and the job's row of each machine's work list. Empty columns are left out."""
    table, told = report.operations, lists.instructions(report)
    rows = [["Machine", "Setup from", "Start", "End", "Leaves", "Note"]]
    for at in range(*table.first[place : place + 2]):
        times = (
            table.setup_start[at] if table.setup_end[at] > table.setup_start[at] else None,
            table.start[at],
            table.end[at],
            table.departure[at] if table.departure[at] > table.end[at] else None,
        )
        cells = ["" if time is None else when(report, report.value(time)) for time in times]
        rows.append([report.machines[table.machine[at]], *cells, visible(told[at] or "")])
    used = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return [list(row) for row in zip(*used, strict=True)]


def _forks(plan: Plan, job: str) -> list[Json]:
    return [
        {
            "label": "Line" if fork.of_lines else "Machine",
            "options": [(name, visible(name)) for name in fork.options],
            "taken": fork.taken,
            "fixed": set(fork.options).intersection(plan.fixed.get(job, ())) == {fork.taken},
        }
        for fork in forks(plan.schedule, job)
    ]


def _why(why: Why) -> Json:
    findings = [sentence for topic, sentence in why_text.findings(why) if topic != "Finish"]
    remedies = [
        {
            "label": why_text.remedy_label(why, one),
            "effect": why_text.remedy_effect(why, one),
            "helps": one.saves > 0,
        }
        for one in why.remedies
    ]
    return {"findings": findings + ["There is no remedy to try."] * (not remedies), "remedies": remedies}


def _promise(promise: Promise, plan: Plan) -> Json:
    return {
        "findings": [" ".join(sentence for _, sentence in promise_text.findings(promise))],
        "differs": not plan.shows(promise.schedule),
        "sooner": promise.soonest < promise.finish,
    }
