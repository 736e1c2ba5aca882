"""What changed since the previous plan, in words."""

from blockshop.model.changes import Changes
from blockshop.reports.grouping import route_name
from blockshop.reports.report import Report
from blockshop.reports.text import count, listing, visible


def sentence(report: Report) -> str:
    """Nothing without a previous plan."""
    if (changes := report.changes) is None:
        return ""
    jobs = {
        "Moved": [f"{job} ({_move(report, changes, job)})" for job in changes.moved],
        "New": [
            f"{job} (finish {report.moment(changes.after[job].finish, year=False)})" for job in changes.added
        ],
        "Gone": changes.removed,
        "Newly late": [f"{job} ({_finishes(report, changes, job)})" for job in changes.newly_late],
    }
    parts = [f"{kind}: {listing(names, '; ')}." for kind, names in jobs.items() if names]
    if not parts:
        return "No job moved, and none is new, gone or newly late."
    return visible(" ".join(parts if changes.moved else ["No job moved.", *parts]))


def figure(changes: Changes) -> tuple[str, str]:
    """The moves, and the other counts to stand under them."""
    counts = {"new": changes.added, "gone": changes.removed, "newly late": changes.newly_late}
    return count(len(changes.moved), "job"), ", ".join(f"{len(jobs)} {kind}" for kind, jobs in counts.items())


def _move(report: Report, changes: Changes, job: str) -> str:
    before, now = changes.before[job], changes.after[job]
    if before.route != now.route:
        way = f"from {' to '.join(route_name(report.instance, slot.route) for slot in (before, now))}"
    else:
        way = f"position {before.position} to {now.position}"
    return f"{way}, {_finishes(report, changes, job)}"


def _finishes(report: Report, changes: Changes, job: str) -> str:
    before, now = (report.moment(plan[job].finish, year=False) for plan in (changes.before, changes.after))
    return f"finish {now}, was {before}"
