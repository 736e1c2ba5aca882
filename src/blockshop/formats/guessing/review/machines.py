"""Doubts about the columns that are taken as machines, setups and rates."""

from collections.abc import Sequence

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import routes, shapes, topics
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import hints, is_machine_like
from blockshop.formats.guessing.review.suspect import Suspect, about
from blockshop.formats.guessing.topics import has, sounds_like_a_machine
from blockshop.formats.mapping.data import GUESSED
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.units import PIECES, split_unit
from blockshop.formats.tables.words import words_of

_MAYBE_NOT = "by its heading this may not be a machine"
#: How many times longer than all other times a wait is: with a word such as "cooling", and without.
_LONGER, _FAR_LONGER = 2, 8
_HOUR, _DAY = 3600, 86_400
_RATES = {
    "per-order": "a time per order",
    "units/h": "units per hour",
    "units/min": "units per minute",
    "s/unit": "seconds per unit",
    "min/unit": "minutes per unit",
}


def _is_wait(one: Suspect) -> bool:
    """Whether it takes all jobs as long, or far longer than their work, as cooling or a lead time does."""
    table, name, unit = one.table, one.said.name, one.said.unit
    if not one.others or unit.scales or has(name, "equipment"):
        return False
    fixed = [at for at in one.others if not table.said[at].unit.scales]
    own, longest = shapes.longest(table, one.at), max((shapes.longest(table, at) for at in fixed), default=0)
    is_even = len(one.sizes) > 1 and len(set(one.sizes)) == 1
    if has(name, "rest") and (one.is_between or one.is_lookup):
        return is_even or (own > _LONGER * longest if fixed == one.others else own >= _HOUR)
    is_odd = (one.is_lookup and (own >= _DAY or unit.time == "days")) or (
        is_even and one.sizes[2:] and longest
    )
    return bool(is_odd and unit.time) and own > _FAR_LONGER * longest and not sounds_like_a_machine(name)


def _is_cleaning(one: Suspect) -> bool:
    """A plain "Cleaning" is a step of its own if it has a rate, or stands among a job's times."""
    words = words_of(one.said.name)
    is_among = not one.is_lookup and (one.is_between or not one.said.is_timed)
    is_step = one.said.unit.scales or (
        is_among and len(words_of(split_unit(one.heading)[0])) == 1 and words != ("cip",)
    )
    is_bare = all(has(word, "sanitation") or has(word, "when") for word in words)
    return bool(one.others) and has(one.said.name, "sanitation") and is_bare and not is_step


def _by_heading(one: Suspect) -> str | None:
    said, beside, words = one.said, [one.table.said[at] for at in one.others], {*words_of(one.said.name)}
    longer = (words - own for other in beside if (own := {*words_of(other.name)}) and own < words)
    rest = next(longer, words if said.is_speed or said.unit.scales else set())
    if rest and beside and all(has(word, "variant") for word in rest) and (said.unit.scales or one.is_lookup):
        return "this may be a second speed or time of another machine"
    if said.is_explicit:
        is_beside_times = not one.is_lookup and not all(other.is_explicit for other in beside)
        is_ratio = not said.unit.time and said.unit.goods not in (None, PIECES)  # Such as "Litres per case".
        return (
            _MAYBE_NOT
            if beside and (not said.name or is_ratio or (said.is_speed and is_beside_times))
            else None
        )
    role = one.table.roles[one.at]
    is_doubtful = one.has("doubtful") and not (one.is_lookup and said.is_speed and said.name)
    return (
        _MAYBE_NOT if is_doubtful or role in ("buffer", "from", "to") or (role == "time" and beside) else None
    )


def _by_content(one: Suspect) -> str | None:
    table, at, others = one.table, one.at, one.others
    timed = [other for other in others if table.said[other].unit.time and not one.is_lookup]
    follows_suit = timed == others[:1] < [at] and others[1:]  # Only the first heading gives the unit.
    if one.heading and others and shapes.is_ranking(table, at):
        return f"these look like ranks from 1 to {len(table.rows)}"
    if one.heading and shapes.is_flag(table, at, others):
        return f"only 0 and 1, like a flag, and {about(topics.FLAGS)}"
    if one.heading and others and at > others[-1] and shapes.is_sum(table, at, others):
        return "these are the sums of the other times"
    if at and not one.is_lookup and shapes.is_out_of_scale(table, at, others):
        return "these numbers are far larger than the other times"
    if timed and one.sizes and not (one.said.is_timed or follows_suit or sounds_like_a_machine(one.heading)):
        return f"these numbers have no unit, while {table.label(timed[0])} has one"
    return "mostly text, with some numbers" if 0 < shapes.share_of(table, at) < 0.5 else None


def _as_setup(one: Suspect, machines: Sequence[str]) -> list[str]:
    return [
        "setup",
        *[f"setup:{name}" for name in machines if name != one.column.machine][:1],
        "ignore",
        "machine",
    ]


def _machine(one: Suspect, machines: Sequence[str], is_unlike: bool) -> None:
    table, others = one.table, one.others
    is_plain = not (one.said.is_timed or one.column.unit.per)
    is_first = one.at == 0 and bool(others) and not table.having("name")
    if table.header is not None and not one.heading:
        one.ask("numbers under no heading; is a row too long? Otherwise give them one", "ignore", "machine")
    elif is_first and table.options.names is not None:
        return
    elif is_first and (shapes.counts_up(table, 0) or shapes.is_out_of_scale(table, 0, others)):
        as_names = Choice("Take them as names", {"names": table.name(0)})
        one.ask(
            "these could be job numbers or times", as_names, Choice("Take them as times", {"names": "none"})
        )
    elif topic := topics.topic(one.heading, machines):
        one.ask_about(topic, "machine")
    elif _is_wait(one):
        cause = "this may be a wait or a lead time, for which a job needs no machine"
        one.ask(cause, *["transport"] * one.is_between, "ignore", "machine")
    elif _is_cleaning(one):
        one.ask("this may be a cleaning time, which holds up a machine", *_as_setup(one, machines))
    elif doubt := _by_heading(one) or ("" if one.said.is_explicit else _by_content(one)):
        one.ask(doubt, "ignore", "machine")
    elif (
        one.is_between and topics.link_in(one.heading) and not (one.has("equipment") or one.said.unit.scales)
    ):
        one.warn(
            f"Read as a machine, though it may be a wait that needs none: {one.label}", "transport", "machine"
        )
    elif is_plain and (is_unlike or (one.sizes and any(table.said[at].unit.time for at in others))):
        one.warn(f"Read as a machine, though unlike the others: {one.label}", "ignore", "machine")


def _odd_columns(table: Draft) -> tuple[list[int], str]:
    """Pairs such as "Machine 1" and "Time 1" are routes, and a column for each job is a matrix."""
    found, jobs = table.runs, {loose(name) for at in table.having("name") for name in table.texts(at)}
    stems = {at: table.headings[at].rstrip("0123456789 _").lower() for at in found}
    odd = [at for at in found if stems[at] == "m" or "machine" in hints(stems[at])]
    rows = (
        zip(*map(table.texts, odd), strict=True) if 2 < len(found) == 2 * len(odd) and table.rows[1:] else ()
    )
    if paths := routes.as_routes(rows, [f"M{at}" for at in range(1, len(odd) + 1)]):
        return odd, routes.JOB_SHOP if len(paths) > 1 else "these are numbers of machines, not times"
    odd = [at for at in found if loose(table.columns[at].machine).removeprefix("to ") in jobs]
    is_matrix = 1 < len(jobs) == len(odd) < len(found) and not any(
        is_machine_like(job) or job.isdecimal() for job in jobs
    )
    return odd * is_matrix, "these columns are named after the jobs; changeovers need a table of their own"


def review_machines(table: Draft, machines: Sequence[str], findings: Findings) -> None:
    setups = [
        Suspect(table, at, findings) for at in table.having("setup") if table.columns[at].certainty == GUESSED
    ]
    for one in setups:
        if not table.is_long and not one.column.machine:
            cause = "this seems to be a setup, but its heading names no machine, as 'Press setup' would"
            one.ask(cause, *_as_setup(one, machines))
    if (likely := [one for one in setups if one.at not in table.asked]) and table.options.machines is None:
        confirm = table.options.adding(column={table.name(one.at): "setup" for one in likely})
        findings.warn(
            f"Read as setups: {quoted(one.heading for one in likely)}", Choice("Confirm it", confirm)
        )
    if table.is_long or all(map(table.is_stated, table.runs)):
        return
    odd, cause = _odd_columns(table)
    if odd:
        table.asked.update(odd)
        rest = [table.name(at) for at in table.runs if at not in odd]
        Suspect(table, odd[0], findings).ask(cause, Choice("Leave them out", {"machines": rest}))
    guessed = [at for at in table.runs if table.columns[at].certainty == GUESSED and not odd]
    for at in guessed:
        _machine(Suspect(table, at, findings), machines, is_unlike=3 * len(guessed) <= len(table.runs))


def review_rates(table: Draft, findings: Findings) -> None:
    """For orders with quantities: what the products' numbers are must be said, not guessed."""
    runs, columns = table.runs, table.columns
    plain = [at for at in runs if not columns[at].unit.per and at not in table.asked]
    unsaid = [at for at in plain if not columns[at].unit.time or table.said[at].is_speed]
    if table.is_long and (table.having("unit") or table.options.rates):
        return
    if unsaid:
        names = quoted(dict.fromkeys(columns[at].machine or table.headings[at] for at in unsaid))
        advice = "head them like 'Filler (units/h)', 'Packer (s/unit)' or 'Mixer (min)'"
        choices = [Choice(f"Take them as {label}", {"rates": rates}) for rates, label in _RATES.items()]
        cause = f"nothing says what the numbers for {names} are; {advice}"
        Suspect(table, unsaid[0], findings).ask(cause, *choices, *["ignore"] * (len(runs) > 1))
    elif plain == runs and not (
        table.having("base_quantity", "batch_size") or all(map(table.is_stated, runs))
    ):
        choices = [
            Choice(f"Take them as times per {each}", {"rates": f"per-{each}"}) for each in ("unit", "order")
        ]
        findings.warn("The quantities are not used: by their headings, all times are per order", *choices)
