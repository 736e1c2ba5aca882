"""The terms of planning again, and what has changed since the previous plan."""

from blockshop.board.inputs import Upload
from blockshop.board.plan import Plan
from blockshop.board.view.figures import Json
from blockshop.board.view.jobs import when
from blockshop.model.changes import Changes, Slot
from blockshop.reports.grouping import route_name
from blockshop.reports.report import Report
from blockshop.reports.text import count, visible

#: A longer table is not read on a screen. The workbook has all of it.
_MOST_ROWS = 200


def part(plan: Plan, report: Report) -> Json:
    again = plan.again
    source = again.source and (
        visible(again.source.name) if isinstance(again.source, Upload) else "from this board"
    )
    return {
        "previous": source,
        "progress": again.progress and visible(again.progress.name),
        "hasSheet": again.sheet is not None,
        "terms": {"now": again.now or "", "max_moves": again.max_moves, "tolerance": again.tolerance or ""},
        "changed": plan.since_previous and _changed(plan.since_previous, report, again.max_moves),
    }


def _changed(changes: Changes, report: Report, max_moves: int | None) -> Json:
    def slot(one: Slot | None) -> str:
        if one is None:
            return ""
        route = f", {visible(route_name(report.instance, one.route))}" if report.routes else ""
        return f"No. {one.position}{route}, done {when(report, one.finish)}"

    kinds = {
        "moved": changes.moved,
        "new": changes.added,
        "gone": changes.removed,
        "newly late": changes.newly_late,
    }
    summary = ", ".join(f"{len(jobs):,} {kind}" for kind, jobs in kinds.items() if jobs) or "no job has moved"
    summary = f"Since the previous plan: {summary}."
    if max_moves is not None and len(changes.moved) > max_moves:
        summary += f" That is more than the {count(max_moves, 'move')} allowed."
    rows = [
        [visible(job), ", ".join(what), slot(changes.before.get(job)), slot(changes.after.get(job))]
        for job, what in changes.by_job().items()
    ]
    more = f" The first {_MOST_ROWS} are listed." * (len(rows) > _MOST_ROWS)
    return {"summary": summary + more, "rows": rows[:_MOST_ROWS]}
