"""Doubts about the columns that are taken as machines, setups and rates."""

from collections.abc import Sequence

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import routes, shapes, topics
from blockshop.formats.guessing.choices import ask, leaving_out, meaning
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import hints, is_machine_like
from blockshop.formats.guessing.topics import has
from blockshop.formats.mapping.data import GUESSED, LINKS
from blockshop.formats.options import LONG
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.units import PIECES
from blockshop.formats.tables.words import words_of

_MAYBE_NOT = "by its heading this may not be a machine"
#: A wait that is this many times the longest other time would make its machine the only one that matters.
_LONG_WAIT = 2
_RATES = {
    "per-order": "a time per order",
    "units/h": "units per hour",
    "units/min": "units per minute",
    "s/unit": "seconds per unit",
    "min/unit": "minutes per unit",
}


def about(topic: str) -> str:
    if topic in (topics.LIMITS, topics.TRANSPORT):
        return f"by its heading this is {topic}, and no machine"
    return f"blockshop does not model {topic}"


def as_link(table: Draft, at: int) -> list[Choice]:
    heading = table.headings[at]
    rule = topics.link_in(heading) or {topics.LIMITS: "longest_wait", topics.TRANSPORT: "transport"}.get(
        topics.topic(heading) or ""
    )
    rules = (
        ["transport"]
        if rule is None
        else [rule]
        if rule != "longest_wait" or has(heading, "longest")
        else [rule, "transport"]
    )
    return [meaning(table, at, one, f"Take it as the {LINKS[one].lower()}") for one in rules]


def _is_wait(table: Draft, at: int, others: Sequence[int]) -> bool:
    """Whether cooling or the like takes all jobs as long, or far longer than their work, as on no machine."""
    name, sizes = table.said[at].name, shapes.sizes(table, at)
    if not others or not has(name, "rest") or table.said[at].unit.scales or topics.names_equipment(name):
        return False
    is_long = shapes.longest(table, at) > _LONG_WAIT * max(
        shapes.longest(table, one) for one in others if one != at
    )
    return (
        is_long
        or (len(sizes) > 1 and len(set(sizes)) == 1)
        or any(table.said[one].unit.scales for one in others)
    )


def _by_heading(table: Draft, at: int, others: Sequence[int]) -> str | None:
    said, heading, is_lookup = table.said[at], table.headings[at], table.map.role != "jobs"
    words = {*words_of(said.name)}
    beside = [{*words_of(table.said[one].name)} for one in others]
    rest = next((words - own for own in beside if own and own < words), words if said.is_speed else set())
    if rest and others and all(has(word, "variant") for word in rest) and (said.unit.scales or is_lookup):
        return "this may be a second speed or time of another machine"
    if said.is_explicit and others:
        is_beside_times = not is_lookup and any(not table.said[one].is_explicit for one in others)
        is_ratio = not said.unit.time and said.unit.goods not in (None, PIECES)  # Such as "Bottles per case".
        if not said.name or is_ratio or (said.is_speed and is_beside_times) or has(said.name, "labour"):
            return _MAYBE_NOT
    if said.is_explicit or (is_lookup and said.is_speed and said.name):
        return None
    if (
        said.unit.time == "days"
        and is_lookup
        and any(table.said[one].unit.time not in ("days", None) for one in others)
    ):
        return "this counts in days, unlike the machines' times"
    is_timed = table.roles[at] in ("buffer", "from", "to") or (table.roles[at] == "time" and others)
    return _MAYBE_NOT if has(heading, "doubtful") or is_timed else None


def _by_content(table: Draft, at: int, others: Sequence[int]) -> str | None:
    heading, said = table.headings[at], table.said[at]
    if heading and others and shapes.is_ranking(table, at):
        return f"these look like ranks from 1 to {len(table.rows)}"
    if heading and shapes.is_flag(table, at, others):
        return f"only 0 and 1, like a flag, and {about(topics.FLAGS)}"
    if heading and others and at > others[-1] and shapes.is_sum(table, at, others):
        return "these are the sums of the other times"
    if at and table.map.role == "jobs" and shapes.is_out_of_scale(table, at, others):
        return "these numbers are far larger than the other times"
    if 0 < shapes.share_of(table, at) < 0.5:
        return "mostly text, with some numbers"
    timed = [one for one in others if table.said[one].unit.time and table.map.role == "jobs"]
    is_among = timed and (timed[0] < at < timed[-1] or (timed == others[:1] < [at] and others[1:]))
    if (
        timed
        and not said.is_timed
        and shapes.sizes(table, at)
        and not (is_among or topics.sounds_like_a_machine(heading))
    ):
        return f"these numbers have no unit, while {table.label(timed[0])} has one"
    return None


def _column(table: Draft, at: int, machines: Sequence[str], findings: Findings) -> None:
    others, heading = [one for one in table.having("machine") if one != at], table.headings[at]
    choices = [leaving_out(table, at), meaning(table, at, "machine", "Take it as a machine")]
    if table.header is not None and not heading:
        row = next(row for row in table.rows if table.sheet.rows[row][at] != "")
        table.asked.add(at)
        cause = "a number under no heading; is the row too long? Otherwise give the column a heading"
        findings.problem(table.where(row, at), cause, *choices)
    elif at == 0 and table.options.names in ("none", "None"):
        return
    elif (
        at == 0
        and others
        and not table.having("name")
        and (shapes.counts_up(table, 0) or shapes.is_out_of_scale(table, 0, others))
    ):
        names, times = (
            Choice("Take them as names", {"names": table.name(0)}),
            Choice("Take them as times", {"names": "none"}),
        )
        ask(findings, table, 0, "these could be job numbers or times", names, times)
    elif topic := topics.topic(heading, machines):
        ask(
            findings,
            table,
            at,
            about(topic),
            *choices,
            *as_link(table, at) * (topic in (topics.LIMITS, topics.TRANSPORT)),
        )
    elif _is_wait(table, at, others):
        cause = "this may be a wait between two machines, for which a job needs none"
        ask(findings, table, at, cause, *as_link(table, at) * (others[0] < at < others[-1]), *choices[::-1])
    elif (
        cause := _by_heading(table, at, others)
        or (not table.said[at].is_explicit and _by_content(table, at, others))
        or ""
    ):
        ask(findings, table, at, cause, *choices)
    elif (
        not (table.said[at].is_timed or table.columns[at].unit.per)
        and shapes.sizes(table, at)
        and any(table.said[one].unit.time for one in others)
    ):
        findings.warn(
            f"Read as a machine, though it has no unit like the others: {table.label(at)}", *choices
        )


def _not_one_line(table: Draft, findings: Findings) -> bool:
    """Pairs of columns such as "Machine 1" and "Time 1" are routes; a column for each job is a matrix."""
    found, jobs = (
        table.having("machine"),
        {loose(name) for at in table.having("name") for name in table.texts(at)},
    )
    stems = {at: table.headings[at].rstrip("0123456789 _").lower() for at in found}
    odd = [at for at in found if stems[at] == "m" or "machine" in hints(stems[at])]
    rows = (
        zip(*map(table.texts, odd), strict=True) if 2 < len(found) == 2 * len(odd) and table.rows[1:] else ()
    )
    paths = routes.as_routes(rows, [f"M{at}" for at in range(1, len(odd) + 1)])
    cause = routes.JOB_SHOP if len(paths) > 1 else "these are numbers of machines, not times"
    if not paths:
        odd = [at for at in found if loose(table.columns[at].machine).removeprefix("to ") in jobs]
        cause = "these columns are named after the jobs; changeovers need a table of their own"
        if not 1 < len(jobs) == len(odd) < len(found) or any(
            is_machine_like(job) or job.isdecimal() for job in jobs
        ):
            return False
    if not all(map(table.is_stated, found)):
        table.asked.update(odd)
        ask(
            findings,
            table,
            odd[0],
            cause,
            Choice("Leave them out", {"machines": [table.name(at) for at in found if at not in odd]}),
        )
    return True


def review_machines(table: Draft, machines: Sequence[str], findings: Findings) -> None:
    found = [] if table.map.layout == LONG else table.having("machine")
    setups = [at for at in table.having("setup") if table.columns[at].certainty == GUESSED]
    for at in (at for at in setups if table.map.layout != LONG and not table.columns[at].machine):
        choices = [meaning(table, at, "setup", "Apply it to every machine")]
        choices += [
            meaning(table, at, f"setup:{name}", f"Apply it to {name!r} alone") for name in machines[:1]
        ]
        cause = "this seems to be a setup, but its heading names no machine, as 'Press setup' would"
        ask(
            findings,
            table,
            at,
            cause,
            *choices,
            leaving_out(table, at),
            meaning(table, at, "machine", "Take it as a machine"),
        )
    if likely := [at for at in setups if at not in table.asked and table.options.machines is None]:
        confirm = Choice(
            "Confirm it", table.options.adding(column={table.name(at): "setup" for at in likely})
        )
        findings.warn(f"Read as setups: {quoted(table.headings[at] for at in likely)}", confirm)
    if not found or _not_one_line(table, findings):
        return
    guessed = [at for at in found if table.columns[at].certainty == GUESSED]
    for at in guessed:
        _column(table, at, machines, findings)
    for at in guessed if 2 * len(guessed) <= len(found) - len(guessed) else ():
        if at not in table.asked and not table.said[at].is_timed:
            confirm = meaning(table, at, "machine", "Confirm it")
            findings.warn(
                f"Read as a machine, though unlike the others: {table.label(at)}",
                leaving_out(table, at),
                confirm,
            )


def review_rates(jobs: Draft, table: Draft, findings: Findings) -> None:
    """For orders with quantities: what the products' numbers are must be said, not guessed."""
    runs = table.having("time" if table.map.layout == LONG else "machine")
    plain = [at for at in runs if not table.columns[at].unit.per and at not in table.asked]
    is_told = table.map.layout == LONG and (table.having("unit") or table.options.units)
    if (
        not jobs.having("quantity")
        or is_told
        or (table.having("base_quantity", "batch_size") and all(table.columns[at].unit.time for at in runs))
    ):
        return
    if unsaid := [at for at in plain if not table.columns[at].unit.time or table.said[at].is_speed]:
        names = quoted(dict.fromkeys(table.columns[at].machine or table.headings[at] for at in unsaid))
        cause = f"nothing says what the numbers for {names} are; "
        cause += "head them like 'Filler (units/h)', 'Packer (s/unit)' or 'Mixer (min)'"
        choices = [Choice(f"Take them as {label}", {"rates": rates}) for rates, label in _RATES.items()]
        ask(findings, table, unsaid[0], cause, *choices, *[leaving_out(table, unsaid[0])] * (len(runs) > 1))
    elif runs and plain == runs and not all(map(table.is_stated, runs)):
        choices = [
            Choice(f"Take them as times per {each}", {"rates": f"per-{each}"}) for each in ("unit", "order")
        ]
        findings.warn("The quantities are not used: by their headings, all times are per order", *choices)
