"""What may be claimed for a schedule. Every output takes its claims from here."""

from typing import Literal

from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.overtaking import could_overtake
from blockshop.model.result import Result
from blockshop.reports.report import Report
from blockshop.reports.rules import begun_jobs
from blockshop.reports.text import count, gap_percent, listing, visible

State = Literal["given", "proved", "tie open", "tolerated", "open", "forbidden", "infeasible"]
_STOPS = {
    "time_limit": "The search stopped at its time limit.",
    "memory_limit": "The search stopped at its memory limit.",
    "interrupted": "The search was interrupted.",
}


def state(report: Report) -> State:
    result = report.result
    if report.forbidden:
        return "infeasible" if result and result.status == "infeasible" else "forbidden"
    if result is None:
        return "given"
    if result.tolerated:
        return "tolerated"
    if result.status == "optimal":
        return "proved"
    return "tie open" if report.objective.then_makespan and result.lower_bound == report.score else "open"


def keeps_order(instance: Instance) -> bool:
    """Whether claims hold only for plans in which jobs keep their order on shared machines."""
    ticks = ticks_of(instance)
    return not ticks.layout.in_series and could_overtake(ticks)


def _limits(report: Report) -> list[tuple[str, str]]:
    """What a bound or a proof is limited to. Each limit in a few words, and as a clause after "no order"."""
    instance, begun = report.instance, begun_jobs(report.instance)
    pinned, fixed = (len(set(jobs) - begun) for jobs in (instance.pinned, instance.assigned))
    moves = report.changes.max_moves if report.changes else None
    limits = [
        (report.now is not None, "from now on", "keeps what has begun"),
        (pinned, f"with {count(pinned, 'job')} pinned", "begins with the pinned jobs"),
        (fixed, f"with {count(fixed, 'route')} fixed", "keeps the fixed routes"),
        (
            moves is not None,
            f"within {count(moves or 0, 'move')}",
            f"moves at most {count(moves or 0, 'job')}",
        ),
        (keeps_order(instance), "without overtaking", "keeps the jobs in order on shared machines"),
    ]
    return [(short, clause) for holds, short, clause in limits if holds]


def _within(report: Report) -> str:
    """The limits, to follow a claim."""
    return ",".join(f" {short}" for short, _ in _limits(report))


def _which(report: Report) -> str:
    clauses = " and ".join(clause for _, clause in _limits(report))
    return clauses and f" that {clauses}"


def no_order(report: Report) -> str:
    """How a claim about all orders begins. With a choice of routes it is about plans."""
    noun = "allowed " * bool(report.instance.forbidden) + ("plan" if report.routes else "order")
    return f"No {noun}{_which(report)}"


def proved_for(report: Report) -> str:
    """What follows the word "proved" in a badge."""
    return _within(report) + " for the rounded times" * bool(report.rounding)


def badge(report: Report) -> tuple[str, str]:
    """A tone (proved, open or bad) and the verdict in a few words."""
    return {
        "given": ("open", "The given order"),
        "proved": ("proved", f"✓ Proved optimal{proved_for(report)}"),
        "tie open": ("open", f"{report.measure.label} proved{proved_for(report)}, makespan not"),
        "tolerated": ("open", "Shortened within the tolerance"),
        "open": ("open", "Best found, not proved"),
        "forbidden": ("bad", "✕ Not allowed: a forbidden changeover"),
        "infeasible": ("bad", f"✕ No order is allowed{_within(report)}"),
    }[state(report)]


def standing(report: Report) -> str:
    """The quality in a few words, to follow the objective's value."""
    result, found, measure, within = report.result, state(report), report.measure, _within(report)
    if result and found == "tolerated":
        words = f"{measure.bare(result.tolerated)} of it given up for a shorter plan"
    elif result and found == "open":
        words = measure.bound(result) + within * (not measure.says_nothing(result))
    else:
        words = {
            "given": "the given order",
            "proved": f"proved optimal{within}",
            "tie open": f"proved the least{within}, tie-break open",
            "forbidden": "NOT ALLOWED: the order has a forbidden changeover",
            "infeasible": f"NOT ALLOWED: every order{within} has a forbidden changeover",
        }[found]
    return words + (" (times rounded)" if report.rounding else "")


def headline(report: Report) -> list[tuple[str, str]]:
    """The objective's value with its standing, and the makespan if that is not the objective."""
    rows = [(report.measure.label, f"{report.measure.figure(report.schedule)}, {standing(report)}")]
    if not report.measure.is_makespan:
        rows.append(("Makespan", report.length(report.schedule.makespan) + _tie_standing(report)))
    return rows


def _is_shortest(result: Result) -> bool:
    """Whether the tie-break is proved. A plan that uses the tolerance is not `optimal` even then."""
    return result.status == "optimal" or (result.tolerated > 0 and result.makespan_bound == result.makespan)


def _tie_standing(report: Report) -> str:
    result, found = report.result, state(report)
    if result is None or not report.objective.then_makespan or found in ("open", "forbidden", "infeasible"):
        return ""
    if _is_shortest(result):
        among = "within the tolerance" if result.tolerated else f"at this {report.measure.noun}"
        return f", proved the least {among}"
    bound = result.makespan_bound
    return ", not proved" + ("" if bound is None else f": lower bound {report.length(bound)}")


def quality(report: Report) -> str:
    opening = {"proved": "Proved optimal. ", "open": "Not proved to be the best. "}.get(state(report), "")
    return opening + beside_badge(report)


def beside_badge(report: Report) -> str:
    """The quality, without the words that the badge has."""
    result = report.result
    if result is None:
        return "This is the schedule of the given order. No search was made for a better one."
    overtaking = " A plan in which jobs overtake each other might do better."
    return _claim(report, result) + overtaking * keeps_order(report.instance)


def _claim(report: Report, result: Result) -> str:
    found, noun, orders = state(report), report.measure.noun, no_order(report)
    stop = _STOPS.get(result.status, "The method ended without a proof.")
    if found == "infeasible":
        return f"Infeasible. It is proved that every order{_which(report)} has a forbidden changeover."
    if found == "forbidden":
        return f"No order without a forbidden changeover was found. {stop} One may still exist."
    if found == "tolerated":
        return _tolerated(report, result) + f" {stop}" * (not _is_shortest(result))
    if found == "open":
        return f"{stop} {_room(report, result)}."
    least = f"{orders} finishes sooner" if report.measure.is_makespan else f"{orders} has a lower {noun}"
    if found == "proved":
        ties = ", and none with the same finishes sooner" if report.objective.then_makespan else ""
        return f"{least}{ties}."
    words = f"{least}: that is proved. One with the same may finish sooner"
    if result.makespan_bound is not None:
        words += f", by at most {report.length(report.difference(result.makespan, result.makespan_bound))}"
    return f"{words}. {stop}"


def _tolerated(report: Report, result: Result) -> str:
    measure = report.measure
    least = measure.difference(report.score, result.tolerated)
    words = (
        f"To end sooner, the plan uses {measure.bare(result.tolerated)} of the tolerance: "
        f"the least {measure.noun} found is {measure.bare(least)}. "
    )
    if result.lower_bound < least:
        return f"{words}{_room(report, result)}."
    shortest = ", and none within the tolerance finishes sooner" * _is_shortest(result)
    return f"{words}{no_order(report)} has less than that{shortest}."


def _room(report: Report, result: Result) -> str:
    measure = report.measure
    if measure.says_nothing(result):
        return f"A {measure.noun} of 0 is not ruled out"
    below = "takes less than" if measure.is_makespan else f"has a {measure.noun} below"
    room = measure.bare(measure.difference(report.score, result.lower_bound))
    share = "" if result.gap is None else f" ({gap_percent(result.gap)})"
    bound = measure.bare(result.lower_bound)
    return f"{no_order(report)} {below} {bound}, so a better one could save at most {room}{share}"


def forbidden_changeovers(report: Report) -> dict[int, str]:
    """The forbidden changeovers by name, under the place of the job that they lead to."""
    table, sequence, families = report.operations, report.schedule.sequence, report.families

    def job(at: int) -> str:
        place = int(table.place[at])
        return sequence[place] + (f" ({families[place]})" if families else "")

    sources: dict[int, tuple[str, dict[str, None]]] = {}
    for at in table.forbidden.nonzero()[0].tolist():
        ahead, initial = table.ahead[at], report.instance.initial[table.machine[at]]
        source = job(ahead) if ahead >= 0 else f"the initial product {initial or ''}".rstrip()
        sources.setdefault(int(table.place[at]), (job(at), {}))[1][source] = None
    return {place: f"{' or '.join(names)} to {target}" for place, (target, names) in sources.items()}


def warnings(instance: Instance) -> list[tuple[str, str]]:
    return [("Warning", visible(warning)) for warning in instance.warnings]


def cautions(report: Report) -> list[str]:
    """The warnings and the solver's remarks as they were written, for a file that has no topics."""
    return [*report.instance.warnings, *(report.result.remarks if report.result else ())]


def alerts(report: Report) -> list[tuple[str, str]]:
    """What stands beside the verdict in every output, by topic: what is forbidden, warnings and remarks."""
    names = [visible(name) for name in forbidden_changeovers(report).values()]
    sentence = f"This order cannot be run, as it changes over from {listing(names, '; ')}."
    remarks = [("Note", visible(remark)) for remark in report.result.remarks] if report.result else []
    return [("Forbidden", sentence)] * bool(names) + warnings(report.instance) + remarks
