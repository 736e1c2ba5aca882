"""What may be claimed for a schedule. Every output takes its claims from here."""

from typing import Literal

from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.reports.report import Report
from blockshop.reports.text import gap_percent, listing, visible

State = Literal["given", "proved", "tie open", "open", "forbidden", "infeasible"]
_STOPS = {
    "time_limit": "The search stopped at its time limit.",
    "memory_limit": "The search stopped at its memory limit.",
    "interrupted": "The search was interrupted.",
}


def state(report: Report) -> State:
    result = report.result
    if report.schedule.forbidden:
        return "infeasible" if result and result.status == "infeasible" else "forbidden"
    if result is None:
        return "given"
    if result.status == "optimal":
        return "proved"
    return "tie open" if report.objective.then_makespan and result.lower_bound == report.score else "open"


def badge(report: Report) -> tuple[str, str]:
    """A tone (proved, open or bad) and the verdict in a few words."""
    rounded = " for the rounded times" if report.rounding else ""
    return {
        "given": ("open", "The given order"),
        "proved": ("proved", f"✓ Proved optimal{rounded}"),
        "tie open": ("open", f"{report.measure.label} proved{rounded}, makespan not"),
        "open": ("open", "Best found, not proved"),
        "forbidden": ("bad", "✕ Not allowed: a forbidden changeover"),
        "infeasible": ("bad", "✕ No order is allowed"),
    }[state(report)]


def standing(report: Report) -> str:
    """The quality in a few words, to follow the objective's value."""
    result, found = report.result, state(report)
    if result and found == "open":
        words = f"lower bound {report.measure.bare(result.lower_bound)}"
        words += "" if result.gap is None else f", gap {gap_percent(result.gap)}"
    else:
        words = {
            "given": "the given order",
            "proved": "proved optimal",
            "tie open": "proved the least, tie-break open",
            "forbidden": "NOT ALLOWED: the order has a forbidden changeover",
            "infeasible": "NOT ALLOWED: every order has a forbidden changeover",
        }[found]
    return words + (" (times rounded)" if report.rounding else "")


def headline(report: Report) -> list[tuple[str, str]]:
    """The objective's value with its standing, and the makespan if that is not the objective."""
    rows = [(report.measure.label, f"{report.amount(report.score)}, {standing(report)}")]
    if not report.measure.is_makespan:
        rows.append(("Makespan", report.length(report.schedule.makespan) + _tie_standing(report)))
    return rows


def _tie_standing(report: Report) -> str:
    result, found = report.result, state(report)
    if result is None or not report.objective.then_makespan or found not in ("proved", "tie open"):
        return ""
    if found == "proved":
        return f", proved the least at this {report.measure.noun}"
    bound = result.makespan_bound
    return ", not proved" + ("" if bound is None else f": lower bound {report.length(bound)}")


def _pins(instance: Instance) -> str:
    return " that begins with the pinned jobs" if instance.pinned else ""


def no_order(instance: Instance) -> str:
    """How a claim about all orders begins."""
    return f"No {'allowed ' if instance.forbidden else ''}order{_pins(instance)}"


def quality(report: Report) -> str:
    result, found, noun = report.result, state(report), report.measure.noun
    if result is None:
        return "This is the schedule of the given order. No search was made for a better one."
    stop = _STOPS.get(result.status, "The method ended without a proof.")
    if found == "infeasible":
        return (
            f"Infeasible. It is proved that every order{_pins(report.instance)} has a forbidden changeover."
        )
    if found == "forbidden":
        return f"No order without a forbidden changeover was found. {stop} One may still exist."
    orders = no_order(report.instance)
    if found == "open":
        return f"Not proved to be the best. {stop} {_room(report, result)}."
    least = f"{orders} finishes sooner" if report.measure.is_makespan else f"{orders} has a lower {noun}"
    if found == "proved":
        ties = ", and none with the same finishes sooner" if report.objective.then_makespan else ""
        return f"Proved optimal. {least}{ties}."
    words = f"{least}: that is proved. One with the same may finish sooner"
    if result.makespan_bound is not None:
        words += f", by at most {report.length(report.difference(result.makespan, result.makespan_bound))}"
    return f"{words}. {stop}"


def _room(report: Report, result: Result) -> str:
    measure = report.measure
    if result.lower_bound == 0 and not measure.is_makespan:
        return f"A {measure.noun} of 0 is not ruled out"
    orders = no_order(report.instance)
    below = "takes less than" if measure.is_makespan else f"has a {measure.noun} below"
    room = measure.bare(measure.difference(report.score, result.lower_bound))
    share = "" if result.gap is None else f" ({gap_percent(result.gap)})"
    bound = measure.bare(result.lower_bound)
    return f"{orders} {below} {bound}, so a better one could save at most {room}{share}"


def forbidden_changeovers(report: Report) -> dict[int, str]:
    """Each forbidden changeover by name, under the place of the job that it leads to."""
    instance, sequence, families = report.instance, report.schedule.sequence, report.families

    def job(place: int) -> str:
        return sequence[place] + (f" ({families[place]})" if families else "")

    def initial() -> str:
        first = (families or sequence)[0]
        held = dict.fromkeys(
            product
            for machine, product in zip(instance.machines, instance.initial, strict=True)
            if product and {(product, first), (product, first, machine)}.intersection(instance.forbidden)
        )
        return f"the initial product {' or '.join(held)}"

    return {place: f"{job(place - 1) if place else initial()} to {job(place)}" for place in report.forbidden}


def warnings(instance: Instance) -> list[tuple[str, str]]:
    return [("Warning", visible(warning)) for warning in instance.warnings]


def alerts(report: Report) -> list[tuple[str, str]]:
    """What stands beside the verdict in every output, by topic: forbidden changeovers, and warnings."""
    names = [visible(name) for name in forbidden_changeovers(report).values()]
    sentence = f"This order cannot be run, as it changes over from {listing(names, '; ')}."
    return [("Forbidden", sentence)] * bool(names) + warnings(report.instance)
