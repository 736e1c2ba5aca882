"""The findings in plain words. The terminal, the page and the workbook say the same sentences."""

import math

from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.units import show_time
from blockshop.reports.report import Report
from blockshop.reports.text import count, gap_percent, percent, visible

_STOPS = {
    "feasible": "The method ended without a proof.",
    "time_limit": "The search stopped at its time limit.",
    "memory_limit": "The search stopped at its memory limit.",
    "interrupted": "The search was interrupted.",
}


def line(instance: Instance) -> str:
    sizes = ["unlimited" if size == math.inf else str(size) for size in instance.buffers]
    if not any(instance.buffers):
        buffers = "no buffers"
    elif len(set(sizes)) > 1:
        buffers = f"buffers {', '.join(sizes)}"
    else:
        buffers = "unlimited buffers" if sizes[0] == "unlimited" else f"buffers of {sizes[0]}"
    setups = (
        "setups" if ticks_of(instance).setups is not None or ticks_of(instance).first.any() else "no setups"
    )
    return (
        f"{count(instance.num_jobs, 'job')} on {count(instance.num_machines, 'machine')}, {setups}, {buffers}"
    )


def standing(report: Report) -> str:
    """The quality in a few words, to follow the makespan."""
    result = report.result
    if result is None:
        words = "the given order"
    elif result.status == "optimal":
        words = "proved optimal"
    else:
        words = f"lower bound {report.number(result.lower_bound)}, gap {gap_percent(result.gap)}"
    return words + (" (times rounded)" if report.instance.rounding else "")


def quality(report: Report) -> str:
    result = report.result
    if result is None:
        return "This is the schedule of the given order. No search was made for a better one."
    orders = "No order that begins with the pinned jobs" if report.instance.pinned else "No order"
    if result.status == "optimal":
        return f"Proved optimal. {orders} finishes sooner."
    room = report.length(report.difference(result.makespan, result.lower_bound))
    return (
        f"Not proved to be the best. {_STOPS[result.status]} {orders} takes less than "
        f"{report.length(result.lower_bound)}, so a better one could save at most {room} "
        f"({gap_percent(result.gap)})."
    )


def saved(report: Report) -> float:
    """The makespan of the order as typed, less this one's."""
    return report.difference(report.typed.makespan, report.schedule.makespan)


def saving(report: Report) -> str:
    typed = "the order as typed" + (" (pinned jobs first)" if report.instance.pinned else "")
    before, gain = report.typed.makespan, saved(report)
    if report.typed is report.schedule:
        return f"This is {typed}."
    if gain == 0:
        return f"Takes as long as {typed}."
    if gain < 0:
        return f"Takes {report.length(-gain)} more than {typed}, which takes {report.length(before)}."
    return (
        f"Saves {report.length(gain)} ({percent(gain / before)}) against {typed}, "
        f"which takes {report.length(before)}."
    )


def lateness(report: Report) -> str:
    late = report.schedule.lateness
    behind, worst = sum(time > 0 for time in late.values()), max(late, key=late.__getitem__)
    found = "No job is late."
    if behind:
        found = (
            f"{behind:,} of {count(len(late), 'job')} with a due date {'is' if behind == 1 else 'are'} late, "
            f"by up to {report.length(late[worst])} ({visible(worst)})."
        )
    return f"{found} The objective is the makespan: due dates are reported, and do not steer the order."


def rounding(instance: Instance) -> list[tuple[str, str]]:
    """The topic and its sentence, if times were rounded."""
    if not instance.rounding:
        return []
    holds = "Every figure, and any proof, holds for the rounded times."
    return [("Rounding", f"Times were rounded to the nearest {show_time(instance.rounding)}. {holds}")]


def findings(report: Report) -> dict[str, str]:
    """Sentences by topic, for the topics that apply."""
    instance, found = report.instance, {"Quality": quality(report)}
    found.update(rounding(instance))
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
