"""Doubts about whole sheets: which one is meant, and those that are left out."""

from collections.abc import Sequence

from blockshop.formats.building.calendars.reading import read_calendars
from blockshop.formats.building.listing import share
from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import calendar_doubts, routes, topics
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.locate import filled
from blockshop.formats.guessing.plan import Guess
from blockshop.formats.mapping.data import GUESSED, STATED
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import loose, quoted, text_of
from blockshop.formats.tables.units import split_unit
from blockshop.formats.tables.values import Values
from blockshop.model.errors import Place
from blockshop.model.units import CLOCK, SECONDS_IN

_TOP, _ENOUGH = 10, 300  # The rows within which titles stand, and enough rows to tell what a sheet is.


def review_choice(table: Draft, guess: Guess, findings: Findings) -> None:
    """Asks which sheet has a role, if the table has rivals; or if only its shape suggests changeovers."""
    role, names = table.map.role, list(dict.fromkeys(sheet.name for sheet in [table.sheet, *table.rivals]))
    choices = [Choice(f"Leave out {name!r}", guess.options.adding(ignore=[name])) for name in names]
    if role == "jobs":
        choices = [Choice(f"Read {name!r}", {"sheet": name}) for name in names]
    elif role == "setups":
        read = {one.sheet.name: None for one in guess.with_role("setups") if one.sheet.name not in names}
        picks = [*([name] for name in names), list(read)]
        choices = [
            Choice(f"Read {quoted(pick) or 'none'}", {"setups_sheet": pick or "none"}) for pick in picks
        ]
    cells = {text for at in table.having("time") for text in table.texts(at)}
    if table.rivals or table.header is None or cells <= {"", "-", "0", "1"}:  # These may be precedences.
        sheets = "any of the sheets" if names[1:] else "the sheet"
        cause = f"the {role.replace('setups', 'changeovers')} could be on {sheets} {quoted(names)}"
        findings.problem(Place(table.sheet.source), cause, *choices, kind=role)
    else:
        findings.warn(f"Read as changeovers, by its shape: {table.sheet.name!r}", *choices)


def _spare(table: Draft, guess: Guess, findings: Findings) -> None:
    """A sheet that is left out may still be about this plan."""
    jobs, machines, sheet = guess.tables[0], guess.mapping.machines, table.sheet
    texts = {loose(text_of(cell)) for row in sheet.rows[:_ENOUGH] for cell in row} - {""}
    labels = map(jobs.texts, jobs.having("name", "product", "family", "note"))
    names, paths = [set(map(loose, own)) for own in (machines, *labels)], routes.in_table(table, machines)
    is_other_week = any(jobs.headings) and {*map(loose, jobs.headings)} - {""} <= texts
    topic = topics.topic(sheet.name) if not is_other_week and any(own & texts for own in names) else None
    is_about_plan = any(share(own, texts) >= 0.5 for own in names if not all(map(is_time, own)))
    is_expected = guess.options.setups_sheet is not None or (is_other_week and guess.options.sheet)
    leave_out = Choice("Leave out the sheet", guess.options.adding(ignore=[sheet.name]))
    questions = {
        routes.JOB_SHOP: any(routes.strays(path, machines) for path in paths),
        "blockshop does not model predecessors": topic == topics.PREDECESSORS,
        "give transport times in a column Transport of the sheet Machines": topic == topics.TRANSPORT,
    }
    if table.map.why == "dated":
        findings.warn(
            f"The sheet {sheet.name!r} was left out; name it Shifts or Closed if it is a calendar", leave_out
        )
    elif cause := next(filter(questions.get, questions), None):
        findings.problem(sheet.place(), cause, leave_out)
    elif any(len(path) < len(machines) for path in paths):
        findings.warn(
            f"The routes on the sheet {sheet.name!r} are not used: a job runs wherever it has a time",
            leave_out,
        )
    elif is_about_plan and not is_expected and any(map(is_time, texts)):
        cause = f"The sheet {sheet.name!r} has numbers about these jobs or machines, and was left out"
        findings.warn(cause, leave_out, Choice("Read it as changeovers", {"setups_sheet": [sheet.name]}))


def review_spare_sheets(guess: Guess, findings: Findings) -> None:
    spare = [
        table for table in guess.with_role("ignore") if table.map.why not in ("help", "progress", "columns")
    ]
    for table in spare:
        if table.map.certainty == GUESSED and table.map.why and guess.with_role("jobs"):
            _spare(table, guess, findings)
    for is_asked, lead in ((True, "Left out, as asked"), (False, "Left out")):
        if names := [
            one.sheet.name for one in spare if (one.map.certainty == STATED) == is_asked and one.sheet.name
        ]:
            findings.note(f"{lead}: the sheet{'s' * (len(names) > 1)} {quoted(names)}.")


def review_calendar(table: Draft, machines: Sequence[str], values: Values) -> None:
    """A sheet named Shifts or Closed must be read. One named Holidays or Maintenance is, if it can be."""
    trial = Values(values.options, Findings(), values.unit, values.start)
    if table.map.certainty == GUESSED:
        read_calendars([table], Machines(machines), trial)
    if (doubts := list(trial.findings.problems)) and not any(doubt.choices for doubt in doubts):
        table.map.role, table.map.why, table.remarks = "ignore", "", []
        values.findings.warn(f"The sheet {table.sheet.name!r} was left out as a calendar: {doubts[0]}")
    else:
        calendar_doubts.review(table, Machines(machines), values.findings)


def review_titles(tables: Sequence[Draft], values: Values) -> None:
    """A title such as "Changeovers in hours" converts nothing, so it must not contradict the plan."""
    titles = (cell for one in tables for row in one.sheet.rows[:_TOP] if filled(row) == 1 for cell in row)
    cut = {title: split_unit(title) for title in [*(one.sheet.name for one in tables), *map(text_of, titles)]}
    said = {
        unit: title for title, (name, unit) in cut.items() if unit and title[len(name) :].lstrip()[0] in "([i"
    }
    unit = values.unit or next((one.unit.time for _, _, one in columns_of(tables) if one.unit.time), None)
    if len({*said, unit} & {*SECONDS_IN} - {CLOCK}) > 1:
        others = quoted(title for named, title in said.items() if named != unit)
        advice = "give it in a heading or a matrix's corner, as in 'Mixer (h)' or 'from/to (h)'"
        values.findings.warn(f"The unit in {others} was not applied: {advice}.")
