"""Doubts about whole tables: which sheet is meant, what a table lacks, and the sheets that are left out."""

from collections.abc import Sequence

from blockshop.formats.building.calendars.reading import read_calendars
from blockshop.formats.building.listing import share
from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import calendar_doubts, routes, shapes, topics
from blockshop.formats.guessing.choices import ask, leaving_out, leaving_out_sheet, meaning
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import corner_roles
from blockshop.formats.guessing.locate import filled
from blockshop.formats.guessing.plan import Guess
from blockshop.formats.guessing.review.left_out import review_left_out, review_spare
from blockshop.formats.guessing.review.line import review_line
from blockshop.formats.guessing.review.machines import review_machines, review_rates
from blockshop.formats.mapping.data import GUESSED, LIST, MATRIX, MEANINGS, STATED
from blockshop.formats.options import JOBS_AS_ROWS, LONG
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Broken, loose, quoted, text_of
from blockshop.formats.tables.units import split_unit
from blockshop.formats.tables.values import Values
from blockshop.model.errors import Place
from blockshop.model.units import CLOCK, SECONDS_IN

_TOP, _ENOUGH = 10, 300  # The rows within which titles stand, and enough rows to tell what a sheet is.
_SEVERAL = ("ignore", "note", "step", "unit", "line", "")  # The meanings that several columns may have.


def _which(table: Draft, guess: Guess, findings: Findings) -> None:
    role, names = table.map.role, list(dict.fromkeys(sheet.name for sheet in [table.sheet, *table.rivals]))
    if role == "setups":
        read = [one.sheet.name for one in guess.with_role("setups") if one.sheet.name not in names]
        picks = [[name] for name in names] + [list(dict.fromkeys(read))]
        choices = [
            Choice(f"Read {quoted(pick) or 'none'}", {"setups_sheet": pick or "none"}) for pick in picks
        ]
        cells = {text for at in table.having("time") for text in table.texts(at)}
        if not (table.rivals or table.header is None or cells <= {"", "-", "0", "1"}):
            return findings.warn(f"Read as changeovers, by its shape: {table.sheet.name!r}", *choices)
    elif role == "jobs":
        choices = [Choice(f"Read {name!r}", {"sheet": name}) for name in names]
    else:
        choices = [Choice(f"Leave out {name!r}", guess.options.adding(ignore=[name])) for name in names]
    sheets = "any of the sheets" if names[1:] else "the sheet"
    cause = f"the {role.replace('setups', 'changeovers')} could be on {sheets} {quoted(names)}"
    return findings.problem(Place(table.sheet.source), cause, *choices, kind=role)


def _is_whole(table: Draft, guess: Guess, findings: Findings) -> bool:
    """Whether it is clear what the table is, and it has the columns that it needs."""
    role, layout, place, asked = table.map.role, table.map.layout, table.sheet.place(), len(findings.problems)
    if table.rivals or (role == "setups" and table.map.certainty == GUESSED and not table.map.why):
        _which(table, guess, findings)
    elif table.map.why and layout == MATRIX:
        cells = {
            (name, table.headings[at]): text
            for at in table.having("time")
            for name, text in zip(table.texts(table.having("from")[0]), table.texts(at), strict=True)
        }
        if any(cells.get((after, before)) != text for (before, after), text in cells.items()):
            findings.problem(
                place,
                table.map.why,
                *(
                    Choice(f"Take them as {word}", {"setups_rows": side})
                    for word, side in (("before", "from"), ("after", "to"))
                ),
            )
    elif table.map.why:
        choices = (
            Choice("Read it as a routing", {"layout": LONG}),
            Choice("Take each row as a job", {"layout": JOBS_AS_ROWS}),
        )
        findings.problem(place, table.map.why, *choices) if layout == LONG else findings.warn(
            f"Each row was read as a job, though {table.map.why}", *choices
        )
    for column in table.lost:
        gone = Choice(
            "Go on without it", guess.options.adding(column={column.heading or column.letter: "ignore"})
        )
        findings.problem(
            place, f"the mapping has the column {column.heading or column.letter!r}, which is missing", gone
        )
    for at in (at for at in table.new if table.columns[at].heading or table.sample(at)):
        said = table.columns[at].meaning
        ask(
            findings,
            table,
            at,
            "the mapping has no such column",
            *[meaning(table, at, said, f"Take it as: {MEANINGS[role][said].lower()}")] * (said != "ignore"),
            leaving_out(table, at),
        )
    is_pairs = (
        table.headed("from") and table.headed("to") and not table.headed("job", "product")
    ) or corner_roles(table.headings[0]) == ["from", "to"]
    if role == "jobs" and is_pairs and not table.map.exact:
        findings.problem(
            place,
            "this is a changeover table; give the jobs table, and this one beside it",
            wants=("setups",),
        )
    elif role in ("jobs", "products") and not table.rows:
        findings.problem(place, f"there are no {role} under the headings")
    elif role == "products" and not (table.map.key and table.having("name", "product")):
        findings.problem(
            guess.tables[0].sheet.place(), f"no column names the products of {place}; head it product"
        )
    elif layout == LIST and not all(map(table.having, ("from", "to", "time" if role == "setups" else "to"))):
        findings.problem(
            place, "a changeover table needs the headings from, to and time, or names along its top and side"
        )
    return len(findings.problems) == asked


def _columns(table: Draft, findings: Findings) -> None:
    seen: dict[object, int] = {}
    for at, column in enumerate(table.columns):
        cell = "" if table.header is None else table.sheet.rows[table.header][at]
        is_part = column.meaning in ("machine", "time", "setup") and table.map.role in ("jobs", "products")
        kind = (
            (table.said[at].is_guess, column.unit.scales if table.map.layout == LONG else column.unit.per)
            if is_part
            else None
        )
        first = seen.setdefault((column.meaning, column.machine, kind), at) if table.sample(at) else at
        if isinstance(cell, Broken) and table.sample(at) and not table.is_stated(at):
            findings.problem(table.sheet.place(table.header, at), f"{str(cell)!r} {cell.cause}")
        elif (
            first == at
            or column.meaning in _SEVERAL
            or (is_part and table.is_stated(at) and table.is_stated(first))
        ):
            if (
                column.meaning in ("due", "release")
                and not table.is_stated(at)
                and shapes.are_day_numbers(table, at)
            ):
                findings.warn(
                    f"The numbers under {table.label(at)} were read as times, but look like dates; "
                    "if they are, format them as dates."
                )
            elif column.certainty == GUESSED and column.meaning in ("quantity", "from", "to"):
                findings.warn(
                    f"{table.label(at)} was taken as: {MEANINGS[table.map.role][column.meaning].lower()}",
                    meaning(table, at, column.meaning, "Confirm it"),
                )
        elif column.meaning == "machine":
            ask(
                findings,
                table,
                at,
                f"duplicate machine: {column.machine!r:.60} is also in {table.sheet.column_label(first)}",
            )
        else:
            table.asked.add(first)
            ask(
                findings,
                table,
                at,
                f"a second {column.meaning} column beside {table.label(first)}",
                leaving_out(table, at),
                leaving_out(table, first),
            )


def _spare(table: Draft, guess: Guess, findings: Findings) -> None:
    """A sheet that is left out may still be about this plan."""
    jobs, machines, sheet, leave_out = (
        guess.tables[0],
        guess.mapping.machines,
        table.sheet,
        leaving_out_sheet(table),
    )
    texts = {loose(text_of(cell)) for row in sheet.rows[:_ENOUGH] for cell in row} - {""}
    names = [
        set(map(loose, own))
        for own in (machines, *map(jobs.texts, jobs.having("name", "product", "family", "note")))
    ]
    is_other_week, paths = (
        {*map(loose, jobs.headings)} - {""} <= texts and any(jobs.headings),
        routes.in_table(table, machines),
    )
    topic = None if is_other_week else topics.topic(sheet.name)
    is_expected = is_other_week and (guess.options.sheet or table.map.source == "plant")
    if table.map.why == "dated":
        findings.warn(
            f"The sheet {sheet.name!r} was left out; name it Shifts or Closed if it is a calendar", leave_out
        )
    elif any(routes.strays(path, machines) for path in paths):
        findings.problem(sheet.place(), routes.JOB_SHOP, leave_out)
    elif topic in (topics.PREDECESSORS, topics.TRANSPORT) and any(own & texts for own in names):
        is_link = topic == topics.TRANSPORT
        cause = (
            "give transport times in a column Transport of the sheet Machines"
            if is_link
            else f"blockshop does not model {topic}"
        )
        findings.problem(sheet.place(), cause, leave_out)
    elif any(len(path) < len(machines) for path in paths):
        findings.problem(
            sheet.place(),
            "these routes skip machines, but are not used; leave a job's time blank where it skips one",
            leave_out,
        )
    elif guess.options.setups_sheet is None and not is_expected:
        is_about_plan = any(share(own, texts) >= 0.5 for own in names if not all(map(is_time, own)))
        if any(map(is_time, texts)) and is_about_plan:
            as_setups = Choice("Read it as changeovers", {"setups_sheet": [sheet.name]})
            findings.warn(
                f"The sheet {sheet.name!r} has numbers about these jobs or machines, and was left out",
                leave_out,
                as_setups,
            )


def _calendar(table: Draft, machines: Machines, values: Values) -> None:
    """A sheet named Shifts or Closed must be read. One named Holidays or Maintenance is, if it can be."""
    if table.map.certainty == GUESSED:
        trial = Values(values.options, Findings(), values.unit, values.start)
        read_calendars([table], Machines(machines.names), trial)
        if (doubts := list(trial.findings.problems)) and not any(doubt.choices for doubt in doubts):
            table.map.role, table.remarks = "ignore", []
            values.findings.warn(
                f"The sheet {table.sheet.name!r} was left out as a calendar: {doubts[0].cause}"
            )
            return
    calendar_doubts.review(table, machines, values.findings)


def _titles(tables: Sequence[Draft], values: Values) -> None:
    """A title such as "Changeovers in hours" converts nothing, so it must not contradict the plan."""
    titles = [
        text_of(cell)
        for one in tables
        for row in [[one.sheet.name], *one.sheet.rows[:_TOP]]
        if filled(row) == 1
        for cell in row
    ]
    said = {
        unit: title
        for title in titles
        for name, unit in [split_unit(title)]
        if unit and title[len(name) :].lstrip()[:1] in "([i"
    }
    own = (
        [values.unit] if values.unit else [column.unit.time for one in tables for column in one.columns][::-1]
    )
    unit = next(filter(None, own), None)
    if len({*said, unit} & {*SECONDS_IN} - {CLOCK}) > 1:
        others = quoted(title for named, title in said.items() if named != unit)
        values.findings.warn(
            f"The unit in {others} was not applied: give it in a heading or a matrix's corner, "
            "as in 'Mixer (h)' or 'from/to (h)'."
        )


def review(guess: Guess, machines: Sequence[str], values: Values) -> bool:
    """Whether the tables are clear enough to be built. Questions about their columns may still be open."""
    findings, listings = values.findings, guess.with_role("jobs", "products")
    used = [table for table in guess.tables if table.map.role != "ignore"]
    is_clear = not [table for table in used if not _is_whole(table, guess, findings)]
    if listings and is_clear and not machines:
        jobs, is_clear = listings[0], False
        is_list, seen = (
            jobs.having("product") and not listings[1:],
            ", ".join(map(jobs.label, range(min(jobs.sheet.width, 12)))),
        )
        cause = f"no column holds times (found {seen})" + "; an order list needs its products" * bool(is_list)
        findings.problem(
            jobs.sheet.place(), cause, wants=("products",) if is_list else ("machines", "header", "delimiter")
        )
    if listings and listings[0].sheet.name and len(guess.tables) > 1:
        findings.note(f"Jobs from the sheet {listings[0].sheet.name!r}.")
    for table in used:
        if table.map.role in ("shifts", "closed"):
            _calendar(table, Machines(machines), values)
        elif table not in listings:
            review_spare(table, findings)
        elif machines:
            review_machines(table, machines, findings)
        if table.map.role in ("jobs", "products", "setups", "machines") and table.map.layout != MATRIX:
            _columns(table, findings)
        for remark in table.remarks:
            findings.note(remark)
    for table in (table for table in listings if table.having("machine") and table.rows and machines):
        review_line(table, guess, findings)
        if table.map.role == "products":
            review_rates(listings[0], table, findings)
    review_left_out(listings if machines else [], machines, values.start, findings)
    _titles(guess.with_role("jobs", "setups"), values)
    spare = [
        table for table in guess.with_role("ignore") if table.map.why not in ("help", "progress", "columns")
    ]
    for table in (table for table in spare if listings and table.map.certainty == GUESSED and table.map.why):
        _spare(table, guess, findings)
    for is_asked, lead in ((True, "Left out, as asked"), (False, "Left out")):
        if names := [
            one.sheet.name for one in spare if (one.map.certainty == STATED) == is_asked and one.sheet.name
        ]:
            findings.note(f"{lead}: the sheets {quoted(names)}.")
    return is_clear
