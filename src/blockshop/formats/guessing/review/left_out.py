"""Doubts about the columns that are left out or only shown, judged by what they hold."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import routes, shapes, topics
from blockshop.formats.guessing.choices import keeping
from blockshop.formats.guessing.details import DATES, EMPTY, NOT_A_TIME, NOT_USED, PER_CENTS
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import hints
from blockshop.formats.guessing.review.suspect import Suspect, about
from blockshop.formats.guessing.topics import has
from blockshop.formats.mapping.data import GUESSED, MEANINGS
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.calendars.words import is_value as is_moment
from blockshop.formats.tables.machine_names import stem
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.units import PER_WORDS, Per, amount_in
from blockshop.formats.tables.words import NO_WORDS, words_of
from blockshop.model.errors import Doubt, suggestion

#: No line runs at a lower efficiency, in per cent; and no question lists more lines.
_LEAST_EFFICIENCY, _MOST_LINES = 30, 8


def _dates(one: Suspect, start: datetime | None) -> None:
    """Dates after the plan's start may hold an order back. As due dates they change no makespan."""
    table = one.table
    one.findings.unused_dates[
        Doubt("these dates are not used", table.place(one.at), (one.choice("due"),))
    ] = None
    if one.column.certainty != GUESSED:
        return
    dates = filter(None, map(shapes.date_in, set(table.cells(one.at))))
    may_hold_back = start and not one.is_lookup and not topics.may_be_due(one.heading)
    if start and may_hold_back and any(when > start.replace(tzinfo=None) for when in dates):
        one.ask("nothing says what these dates are", "due", "release", "ignore")
    else:
        one.warn(f"The dates under {one.label} were left out", "due", "release", "ignore")


def _names_other_jobs(table: Draft, at: int) -> bool:
    """Some job has no predecessor. A column that is filled for all is rather a family with like names."""
    jobs = table.texts(table.first("name") or 0)
    lists = [(cell, job) for cell, job in zip(table.texts(at), jobs, strict=True) if cell.strip("-")]
    known = set(map(loose, jobs)) if 0 < len(lists) < len(jobs) and table.having("name") else set()
    return bool(known) and all(
        {*routes.steps_in(cell)} <= known and loose(job) not in routes.steps_in(cell) for cell, job in lists
    )


def _names_lines(one: Suspect, values: Sequence[str], machines: Sequence[str]) -> bool:
    """Whether the rows are for different lines: by the heading, or by names such as "Line A"."""
    stems = set(map(stem, values[:_MOST_LINES]))
    kin = stems.pop() if len(stems) == 1 else ""
    is_nameless = not any(one.table.said[at].name for at in one.others) and topics.sounds_like_a_machine(kin)
    are_places = has(kin, "line") or (kin and (one.has("assigned") or (one.others and is_nameless)))
    is_said = shapes.may_be_lines(one.table, one.at) and topics.names_a_line(one.heading)
    if one.table.is_long:  # There a second column may describe the machines.
        return len(values) > 1 and is_said and one.has("line")
    return len(values) > 1 and bool(is_said or are_places or {*values} <= {*machines})


def _factor(one: Suspect) -> str | None:
    """The factor that a column of the products may be, if any time is open to it."""
    kinds = {one.table.columns[at].unit.per for at in one.table.runs if one.table.columns[at].unit.time}
    is_amount = amount_in(one.heading).goods or topics.is_quantity(one.heading)
    if Per.BATCH in kinds and is_amount and not one.table.having("batch_size"):
        return "batch_size"
    said = next((key for key in ("batch_size", "base_quantity") if one.has(key) and None in kinds), None)
    return said or ("base_quantity" if kinds == {None} and topics.is_quantity(one.heading) else None)


def _numbers(one: Suspect, has_quantities: bool) -> None:
    table, why, sizes = one.table, one.column.why, one.sizes
    shares = [size * 100 if size <= 1 else size for size in sizes if why == PER_CENTS and one.is_lookup]
    is_per_period = any(
        per in PER_WORDS and has(word, "period")
        for per, word in pairwise(words_of(one.heading.replace("/", " per ")))
    )
    may_be_time = (
        one.others
        and not topics.is_quantity(one.said.name)
        and not shapes.is_out_of_scale(table, one.at, one.others)
    )
    is_among = one.is_between or one.said.unit.time or topics.sounds_like_a_machine(one.heading)
    if one.has("efficiency") or min(shares, default=0) >= _LEAST_EFFICIENCY:
        one.ask("the times may be longer by this share", "efficiency", "ignore")
    elif has_quantities and one.is_lookup and (factor := _factor(one)):
        one.ask("the times may be for this many units", factor, "ignore")
    elif one.is_lookup and is_per_period:
        one.ask("if this is a machine's rate, give it per hour: the hours in such a period are not known")
    elif one.column.certainty != GUESSED:
        if (
            one.is_between
            and not table.roles[one.at]
            and not shapes.is_out_of_scale(table, one.at, one.others)
        ):
            one.warn(f"{one.label} stands among the machines, but was not read as one", "machine", "ignore")
    elif why == NOT_A_TIME and may_be_time and is_among:
        one.ask("this may be a machine, in spite of a word in its heading", "machine", "ignore")
    elif {"step", "id", "job", "product"}.isdisjoint(hints(one.heading)) or one.said.is_timed:
        one.warn(
            f"The numbers under {one.label} were left out" + f" ({why})" * (why not in (NOT_A_TIME, NOT_USED))
        )


def _settled(one: Suspect, marks: Sequence[str]) -> None:
    """An export often keeps the orders that are cancelled or done."""
    table, texts = one.table, one.table.texts(one.at)
    jobs = [
        name for name, text in zip(table.texts(table.first("name") or 0), texts, strict=True) if text in marks
    ]
    whose = f"{jobs[0]!r:.60}" + f" and {len(jobs) - 1:,} more" * (len(jobs) > 1)
    rest = [text for text in dict.fromkeys(texts) if text not in marks]
    choices = [keeping(table, one.at, rest, "Plan only the others")] * (0 < len(rest) <= _MOST_LINES)
    one.warn(
        f"{one.label} says {quoted(sorted(marks))} for {whose}, but every row is planned", *choices, "ignore"
    )


def _column(one: Suspect, tables: Sequence[Draft], machines: Sequence[str]) -> None:
    table, at, values = one.table, one.at, [text for text in dict.fromkeys(one.table.texts(one.at)) if text]
    is_number = one.column.why == PER_CENTS or shapes.share_of(table, at) > 0
    topic = topics.topic(one.heading, machines) or (
        topics.TRANSPORT if is_number and topics.link_in(one.heading) else None
    )
    names_jobs, has_weights = _names_other_jobs(table, at), any(other.having("weight") for other in tables)
    paths = routes.in_cells(values, machines) if table.options.machines is None else set()
    if topic and topic != topics.FLAGS and (names_jobs or (is_number and one.column.why == NOT_USED)):
        one.ask_about(topic)
    elif any(routes.strays(path, machines) for path in paths):
        one.ask(f"a route here runs against the line {', '.join(machines)}; {routes.JOB_SHOP}")
    elif _names_lines(one, values, machines):
        only = [
            keeping(table, at, [name], f"Plan only {name!r}")
            for name in values[:_MOST_LINES]
            if not one.is_lookup
        ]
        one.ask(
            f"these rows are for {quoted(values, _MOST_LINES)}, but would all run on one line",
            "line",
            *only,
            "ignore",
        )
    elif (topic and not (is_number and _factor(one))) or (names_jobs and not is_number):
        one.warn(f"{one.label} was left out: {about(topic or topics.PREDECESSORS)}")
    elif table.roles[at] == "weight" and not has_weights:
        one.warn(f"{one.label} is not all numbers, so every job has the lateness weight 1")
    elif not has_weights and ("weight" in hints(one.heading) or one.has("weight")):
        as_weight = Choice("Take it as the weight", {"weights": table.name(at)})
        one.findings.note(f"A higher {one.label} may make lateness count more", as_weight)
    elif is_number:
        _numbers(one, bool(tables[0].having("quantity")))
    elif not one.is_lookup and (marks := [value for value in values if topics.is_settled(value)]):
        _settled(one, marks)
    elif values[1:] and one.has("equipment") and not (table.is_long or one.has("labour")):
        one.warn(f"{one.label} may say where each job runs, but is only shown", "line", "ignore")
    elif any(len(path) < len(machines) for path in paths):
        one.warn(f"The routes under {one.label} are not used: a job runs wherever it has a time")


def review_left_out(
    tables: Sequence[Draft], machines: Sequence[str], start: datetime | None, findings: Findings
) -> None:
    """`tables` are that of the jobs and those of products. A quantity beside plain times is only shown."""
    is_shown = (
        tables[:1] and tables[0].runs and not any(column.unit.per for _, _, column in columns_of(tables))
    )
    for table, at, column in columns_of(tables, "ignore", "note", *["quantity"] * bool(is_shown)):
        one = Suspect(table, at, findings)
        if table.is_stated(at) or at in table.where_columns:
            continue
        if column.why == EMPTY:
            is_part = one.said.is_setup or any(map(one.said.is_run_on, machines))
            if one.is_between and not (
                table.roles[at] or topics.is_fact(one.heading) or is_part or table.options.machines
            ):
                one.ask("every time is blank, where 0 would mean none")
        elif column.why == DATES:
            _dates(one, start)
        elif not {text.lower() for text in set(table.texts(at))} <= {*NO_WORDS, "none"}:
            _column(one, tables, machines)


def review_spare(table: Draft, findings: Findings) -> None:
    """The unused columns of the tables of machines, changeovers and settings."""
    role = table.map.role
    known = [
        label for key, label in MEANINGS[role].items() if key not in ("note", "ignore") and role != "setups"
    ]
    for at in (
        at for at in table.having("ignore") if not table.is_stated(at) and at not in table.where_columns
    ):
        one = Suspect(table, at, findings)
        said, is_guess = one.said, one.column.certainty == GUESSED
        binds = (
            said.is_setup
            or said.is_speed
            or said.is_explicit
            or topics.topic(one.heading)
            or one.has("count")
        )
        has_numbers = (
            set(one.sizes) - {0, 1} and role != "settings" and not topics.is_fact(one.heading, surely=True)
        )
        if is_guess and (hint := suggestion(one.heading, known, closeness=0.8)):
            one.ask(f"unknown {'setting' if role == 'settings' else 'heading'} {one.heading!r:.40}{hint}")
        elif role == "machines" and shapes.are_per_cents(table, at):
            one.ask("the times may be longer by this share", "efficiency", "ignore")
        elif role == "machines" and shapes.share_of(table, at, is_moment) and not one.has("past"):
            one.warn(f"The times under {one.label} in {table.sheet.short} were left out; stops go in Closed")
        elif is_guess and (has_numbers or (binds and {*table.texts(at)} - {*NO_WORDS, "1"})):
            one.warn(f"{one.label} in {table.sheet.short} was left out, and changes no time")
        elif table.sample(at) and (is_guess or role != "settings"):
            findings.note(f"Left out of {table.sheet.short}: {one.label}.")
