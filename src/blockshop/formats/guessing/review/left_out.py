"""Doubts about the columns that are left out or only shown, judged by what they hold."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import routes, shapes, topics
from blockshop.formats.guessing.choices import ask, keeping, leaving_out, meaning
from blockshop.formats.guessing.details import NOT_A_TIME, NOT_USED
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import hints
from blockshop.formats.guessing.review.machines import about, as_link
from blockshop.formats.guessing.topics import has
from blockshop.formats.mapping.data import GUESSED, MEANINGS
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.options import LONG
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.units import PER_WORDS
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.formats.text import fold
from blockshop.model.errors import Doubt, suggestion

_SETTLED = vocabulary("""cancelled canceled done completed complete finished closed shipped delivered
    storniert erledigt geliefert annulé annulée terminé livré cancelado cancelada entregado annullato
    geannuleerd""")
#: How many hours of work these hold is not known.
_PERIODS = vocabulary("shift week month schicht woche monat équipe semaine mois turno semana mes")
_PARALLEL = vocabulary("count parallel number quantity qty units anzahl hours shifts")
_LEAST_EFFICIENCY, _MOST_LINES = 30, 8


def _dates(table: Draft, at: int, start: datetime | None, findings: Findings) -> None:
    """Dates after the plan's start may hold an order back. As due dates they change no makespan."""
    choices = [
        meaning(table, at, key, f"Take them as {what}")
        for key, what in (("due", "due dates"), ("release", "earliest starts"))
    ]
    choices.append(leaving_out(table, at))
    findings.unused_dates[Doubt("these dates are not used", table.place(at), tuple(choices[:1]))] = None
    if table.columns[at].certainty != GUESSED:
        return
    is_later = start and any(
        when > start.replace(tzinfo=None) for when in map(shapes.date_in, set(table.cells(at))) if when
    )
    is_due = has(table.headings[at], "due") and not has(table.headings[at], "not due")
    if is_later and not is_due and table.map.role == "jobs":
        ask(findings, table, at, "nothing says what these dates are", *choices)
    else:
        findings.warn(f"The dates under {table.label(at)} were left out", *choices)


def _names_other_jobs(table: Draft, at: int) -> bool:
    """Some job has no predecessor. A column that is filled for all is rather a family with like names."""
    jobs = table.texts(table.first("name") or 0)
    lists = [(cell, job) for cell, job in zip(table.texts(at), jobs, strict=True) if cell.strip("-")]
    known = set(map(loose, jobs)) if 0 < len(lists) < len(jobs) and table.having("name") else set()
    return bool(known) and all({*routes.steps_in(cell)} <= known - {loose(job)} for cell, job in lists)


def _names_lines(table: Draft, at: int, values: Sequence[str], machines: Sequence[str]) -> bool:
    """Whether the rows are for different lines. Small numbers are, unless they count an order's parts."""
    if (
        table.map.layout == LONG
        or not len(values) > 1
        or not (topics.names_a_line(table.headings[at]) or {*values} <= {*machines})
    ):
        return False
    is_counting = (
        all(map(str.isdecimal, values))
        and table.map.role == "jobs"
        and not shapes.is_key(table, table.first("name") or 0)
    )
    return not is_counting and not any(
        value.isdecimal() and int(value) > _MOST_LINES for value in values if not table.roles[at]
    )


def _numbers(table: Draft, at: int, counts: bool, findings: Findings) -> None:
    """`counts` says that the orders have quantities."""
    column, said, times = (
        table.columns[at],
        table.said[at],
        table.having("machine") * (table.map.layout != LONG),
    )
    words, sizes, leave_out = words_of(column.heading), shapes.sizes(table, at), leaving_out(table, at)
    is_lookup, factor = (
        table.map.role != "jobs",
        next((one for one in ("batch_size", "base_quantity") if has(column.heading, one)), None),
    )
    is_share = (
        column.why == "per cents"
        and is_lookup
        and sizes
        and (min(sizes) >= _LEAST_EFFICIENCY or 0.3 <= min(sizes) <= max(sizes) <= 1)
    )
    is_among = times and (
        times[0] < at < times[-1] or said.unit.time or topics.sounds_like_a_machine(column.heading)
    )
    if has(column.heading, "efficiency") or is_share:
        ask(
            findings,
            table,
            at,
            "the times may be longer by this share",
            meaning(table, at, "efficiency", "Take it as an efficiency"),
            leave_out,
        )
    elif (
        factor
        and counts
        and is_lookup
        and any(
            not one.unit.per for one in table.columns if one.meaning in ("machine", "time") and one.unit.time
        )
    ):
        ask(
            findings,
            table,
            at,
            "the times may be for this many units",
            meaning(table, at, factor, f"Take it as the {MEANINGS['jobs'][factor].lower()}"),
            leave_out,
        )
    elif is_lookup and any(
        one in PER_WORDS | {"pcs", "units"} and other in _PERIODS for one, other in pairwise(words)
    ):
        ask(
            findings,
            table,
            at,
            "if this is a machine's rate, give it per hour: the hours in such a period are not known",
        )
    elif column.certainty != GUESSED:
        return
    elif (
        column.why == NOT_A_TIME
        and is_among
        and not topics.is_quantity(column.heading)
        and not shapes.is_out_of_scale(table, at, times)
    ):
        ask(
            findings,
            table,
            at,
            "this may be a machine, in spite of a word in its heading",
            meaning(table, at, "machine", "Take it as a machine"),
            leave_out,
        )
    elif column.why == "a rate beside times":
        findings.warn(f"{table.label(at)} is a rate beside times, and was left out", leave_out)
    elif {"step", "id", "job", "product"}.isdisjoint(hints(column.heading)) or said.is_timed:
        findings.warn(f"The numbers under {table.label(at)} were left out", leave_out)


def _column(
    table: Draft, at: int, tables: Sequence[Draft], machines: Sequence[str], findings: Findings
) -> None:
    column, values = table.columns[at], [text for text in dict.fromkeys(table.texts(at)) if text]
    topic, is_number = (
        topics.topic(column.heading, machines),
        column.why == "per cents" or shapes.share_of(table, at) > 0,
    )
    names_jobs, has_weights = _names_other_jobs(table, at), any(one.having("weight") for one in tables)
    is_link = topic in (topics.LIMITS, topics.TRANSPORT) or (is_number and topics.link_in(column.heading))
    if (
        (topic or is_link)
        and topic != topics.FLAGS
        and (names_jobs or (is_number and column.why == NOT_USED))
    ):
        ask(
            findings,
            table,
            at,
            about(topic or topics.TRANSPORT),
            leaving_out(table, at),
            *as_link(table, at) * bool(is_link),
        )
    elif table.options.machines is None and any(
        routes.strays(one, machines) for one in routes.in_cells(values, machines)
    ):
        ask(
            findings,
            table,
            at,
            f"a route here runs against the line {', '.join(machines)}; {routes.JOB_SHOP}",
        )
    elif _names_lines(table, at, values, machines):
        choices = [
            keeping(table, at, [value], f"Plan only {value!r}")
            for value in values[:_MOST_LINES]
            if table is tables[0]
        ]
        cause = f"these rows are for {quoted(values, _MOST_LINES)}, but would all be planned on one line"
        ask(
            findings,
            table,
            at,
            cause,
            meaning(table, at, "line", "Run each where it says"),
            *choices,
            leaving_out(table, at),
        )
    elif topic or (names_jobs and not is_number):
        findings.warn(
            f"{table.label(at)} was left out: {about(topic or topics.PREDECESSORS)}", leaving_out(table, at)
        )
    elif table.roles[at] == "weight" and not has_weights:
        findings.warn(f"{table.label(at)} is not all numbers, so every job has the lateness weight 1.")
    elif not has_weights and ("weight" in hints(column.heading) or has(column.heading, "weight")):
        findings.note(
            f"A higher {table.label(at)} may make lateness count more",
            Choice("Take it as the weight", {"weights": table.name(at)}),
        )
    elif is_number:
        _numbers(table, at, bool(tables[0].having("quantity")), findings)
    elif table is tables[0] and (marks := [value for value in values if fold(value) in _SETTLED]):
        jobs = [
            name
            for name, text in zip(table.texts(table.first("name") or 0), table.texts(at), strict=True)
            if text in marks
        ]
        more, rest = (
            f" and {len(jobs) - 1:,} more" * (len(jobs) > 1),
            [text for text in dict.fromkeys(table.texts(at)) if text not in marks],
        )
        cause = f"{table.label(at)} says {quoted(sorted(marks))} for {jobs[0]!r:.60}{more}"
        cause += ", but every row is planned"
        findings.warn(
            cause,
            *[keeping(table, at, rest, "Plan only the others")] * (0 < len(rest) < 20),
            leaving_out(table, at),
        )
    elif any(len(route) < len(machines) for route in routes.in_cells(values, machines)):
        findings.warn(
            f"The routes under {table.label(at)} are not used: a job runs wherever it has a time",
            leaving_out(table, at),
        )


def review_left_out(
    tables: Sequence[Draft], machines: Sequence[str], start: datetime | None, findings: Findings
) -> None:
    """`tables` are that of the jobs and those of products."""
    for table, at, column in columns_of(tables, "ignore", "note"):
        times = table.having("machine") * (table.map.layout != LONG)
        said, is_between = table.said[at], times and times[0] < at < times[-1]
        is_known = (
            table.roles[at]
            or topics.is_fact(column.heading)
            or said.is_setup
            or any(map(said.is_run_on, machines))
        )
        if table.is_stated(at) or at in table.where_columns:
            continue
        if column.why == "empty" and is_between and not is_known and table.options.machines is None:
            ask(findings, table, at, "every time is blank, where 0 would mean none")
        elif column.why == "dates":
            _dates(table, at, start, findings)
        elif not all(text.lower() in ("", "-", "0", "no", "none", "false") for text in set(table.texts(at))):
            _column(table, at, tables, machines, findings)


def review_spare(table: Draft, findings: Findings) -> None:
    """The unused columns of the tables of machines, changeovers and settings."""
    known = [
        label
        for label in MEANINGS[table.map.role].values()
        if label not in ("Note", "Leave out", "Line", "Name of the plan")
    ]
    for at in (
        at for at in table.having("ignore") if not table.is_stated(at) and at not in table.where_columns
    ):
        heading, said, is_guess = table.headings[at], table.said[at], table.columns[at].certainty == GUESSED
        numbers = shapes.share_of(table, at, lambda cell: str(cell)[:1].isdecimal()) and {
            *table.texts(at)
        } - {"", "0", "1"}
        binds = (
            said.is_setup
            or said.is_speed
            or said.is_explicit
            or topics.topic(heading)
            or _PARALLEL & {*words_of(heading)}
        )
        hint = suggestion(heading, known, closeness=0.8) if table.map.role != "setups" and is_guess else ""
        if hint:
            ask(
                findings,
                table,
                at,
                f"unknown {'setting' if table.map.role == 'settings' else 'heading'} {heading!r:.40}{hint}",
            )
        elif is_guess and table.map.role == "machines" and numbers and shapes.are_per_cents(table, at):
            _numbers(table, at, False, findings)
        elif (
            is_guess
            and numbers
            and (binds or table.map.role != "settings")
            and not topics.is_fact(heading, surely=not binds)
        ) or (binds and numbers):
            findings.warn(
                f"{table.label(at)} in {table.sheet.short} was left out, and changes no time",
                leaving_out(table, at),
            )
        elif table.sample(at) and (is_guess or table.map.role != "settings"):
            findings.note(f"Left out of {table.sheet.short}: {table.label(at)}.")
