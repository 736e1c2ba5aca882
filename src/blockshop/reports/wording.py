"""The findings in plain words. The terminal, the page and the workbook say the same sentences."""

import math

from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.units import show_time
from blockshop.reports import changed, verdict
from blockshop.reports.report import Report
from blockshop.reports.rules import begun_jobs
from blockshop.reports.text import count, listing, percent


def line(instance: Instance) -> str:
    ticks = ticks_of(instance)
    size = f"{count(instance.num_jobs, 'job')} on {count(instance.num_machines, 'machine')}"
    size += f" in {count(len(instance.stages), 'stage')}" if instance.stages else ""
    size += f" and {count(len(instance.lines), 'line')}" if instance.lines else ""
    setups = "setups" if ticks.setups is not None or ticks.first.any() else "no setups"
    rules = {
        "shifts": instance.shifts,
        "closures": instance.closed,
        "forbidden changeovers": instance.forbidden,
    }
    used = (name for name, given in rules.items() if given)
    return ", ".join([size, setups, _buffers(instance), *_kinds_of_link(instance), *used])


def _buffers(instance: Instance) -> str:
    stage = ticks_of(instance).layout.stage
    places = [size for k, size in enumerate(instance.buffers) if stage[k] < stage.max()]
    sizes = ["unlimited" if size == math.inf else str(size) for size in places]
    if not any(places):
        return "no buffers"
    if len(set(sizes)) > 1:
        return f"buffers {', '.join(sizes)}"
    return "unlimited buffers" if sizes[0] == "unlimited" else f"buffers of {sizes[0]}"


def _kinds_of_link(instance: Instance) -> list[str]:
    if (links := ticks_of(instance).links) is None:
        return []
    kinds = {
        "transport": links.transport,
        "no-wait": links.longest_wait == 0,
        "longest waits": links.longest_wait > 0,
        "held machines": links.held,
        "machines that run together": links.together,
    }
    return [name for name, where in kinds.items() if where.any()]


def saved(report: Report) -> float | None:
    """The value of the order as typed, less this one's. None if either cannot be run."""
    if report.schedule.forbidden or report.typed.forbidden:
        return None
    return report.measure.difference(report.measure.of(report.typed), report.score)


def saving(report: Report) -> str:
    ways = ["pinned jobs first"] * bool(report.instance.pinned) + ["each job on its quickest route"] * bool(
        report.routes
    )
    typed = "the order as typed" + f" ({', '.join(ways)})" * bool(ways)
    measure, gain = report.measure, saved(report)
    if report.typed is report.schedule:
        return f"This is {typed}."
    if gain is None:
        return f"Not compared with {typed}, which has a forbidden changeover."
    before = measure.of(report.typed)
    change, was = measure.bare(abs(gain)), measure.bare(before)
    share = f" ({percent(gain / before)})" if 0 < gain <= before else ""
    if measure.is_makespan:
        if gain > 0:
            return f"Saves {change}{share} against {typed}, which takes {was}."
        return (
            f"Takes {change} more than {typed}, which takes {was}." if gain else f"Takes as long as {typed}."
        )
    sooner = report.difference(report.typed.makespan, report.schedule.makespan)
    ends = (
        f"{report.length(abs(sooner))} {'sooner' if sooner > 0 else 'later'}"
        if sooner
        else "at the same time"
    )
    if gain == 0:
        return f"Has the same {measure.noun} as {typed}, and ends {ends}."
    verb = "Saves" if gain > 0 else "Loses"
    return f"{verb} {change}{share} against {typed}, whose {measure.noun} is {was}, and ends {ends}."


def late_in_every_order(report: Report) -> str:
    """A sentence, or nothing if no job is."""
    names = listing([report.jobs[place] for place in report.always_late])
    place = "as early as the pinned jobs allow" if report.instance.pinned else "first"
    jobs = "jobs" if len(report.always_late) > 1 else "job"
    return names and f"Late in every order, even when it goes {place}: {jobs} {names}."


def lateness(report: Report) -> str:
    if not report.late:
        return "No job is late."
    by, behind = report.schedule.lateness, len(report.late)
    worst = max(report.late, key=lambda job: job.finish - job.due).place
    name = "job " * report.jobs[worst].isdigit() + report.jobs[worst]
    words = (
        f"{behind:,} of {count(len(by), 'job')} with a due date {'is' if behind == 1 else 'are'} late, "
        f"by up to {report.length(by[report.schedule.sequence[worst]])} ({name})."
    )
    words = f"{words} {late_in_every_order(report)}".rstrip()
    if not report.objective.reads_due_dates:
        words += (
            f" The objective is the {report.measure.noun}, which takes no notice of due dates: "
            "--objective tardiness,makespan puts being on time first."
        )
    return words


def rounding(resolution: float | None) -> list[tuple[str, str]]:
    """The topic and its sentence, if times were rounded."""
    if not resolution:
        return []
    holds = "Every figure, and any proof, holds for the rounded times."
    return [("Rounding", f"Times were rounded to the nearest {show_time(resolution)}. {holds}")]


def findings(report: Report) -> dict[str, str]:
    """Sentences by topic, for the topics that apply."""
    instance, found = report.instance, {"Quality": verdict.quality(report)}
    found.update(rounding(report.rounding))
    if report.now is not None:
        begun = count(len(begun_jobs(instance)), "job")
        found["Now"] = f"{begun} had begun by {report.moment(report.now)}. The rest is planned from then on."
    if report.changes:
        found["Changes"] = changed.sentence(report)
    if not (report.forbidden or report.changes):
        found["Saving"] = saving(report)
    if report.has_clock:
        found["Clock"] = f"Starts {report.moment(0)} and ends {report.moment(report.schedule.makespan)}."
    elif instance.start:
        found["Clock"] = "No clock times are shown, because the plan would end after the year 9999."
    if instance.due:
        found["Due dates"] = lateness(report)
    return found


def effort(method: str, seconds: float, nodes: int) -> str:
    return f"{method}, {seconds:.2f} s" + (f", {count(nodes, 'node')}" if nodes else "")
