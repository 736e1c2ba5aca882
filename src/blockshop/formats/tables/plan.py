"""Puts the sheets of a plan together into an instance."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from blockshop.formats.doubts import Findings, Question
from blockshop.formats.options import listed
from blockshop.formats.rounding import mark_rounded
from blockshop.formats.tables.book import Book
from blockshop.formats.tables.calendars.sheets import read_closed, read_shifts
from blockshop.formats.tables.headings import split_unit, unit_in_title
from blockshop.formats.tables.jobs import suspects
from blockshop.formats.tables.jobs.columns import Request
from blockshop.formats.tables.jobs.jobs_table import Jobs, read_jobs
from blockshop.formats.tables.line_sheets import Line, machine_names, read_line, read_settings
from blockshop.formats.tables.old_machines import Machines
from blockshop.formats.tables.setups import changeovers, own_setups
from blockshop.formats.tables.sheet import Sheet, loose, quoted, text_of
from blockshop.formats.tables.spare_sheets import changeovers_among
from blockshop.formats.tables.table import filled, locate
from blockshop.formats.tables.values import Values
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.units import CLOCK, SECONDS_IN

#: The tables that were given beside the source, by the argument of `read`.
Apart = Mapping[str, list[Sheet]]
_CALENDARS = {"shifts": read_shifts, "closed": read_closed}
#: Titles and headings stand within a sheet's first rows.
_TOP = 10
_MOST_TOLD = 4


def _short(moment: str) -> str:
    """A date and time without seconds of 0."""
    return moment.removesuffix(":00") if moment.count(":") == 2 else moment


def _told(key: str, entries: Sequence[Mapping[str, Any]]) -> str:
    parts = [
        f"{entry.get('days', '')} {_short(entry['from'])} to {_short(entry['to'])}".strip()
        + (f" on {', '.join(entry['machines'])}" if "machines" in entry else "")
        for entry in entries[:_MOST_TOLD]
    ]
    more = [f"and {len(entries) - _MOST_TOLD} more"] * (len(entries) > _MOST_TOLD)
    return f"{key.capitalize()}: {'; '.join(parts + more)}."


def calendars(
    sheets: Apart, machines: Sequence[str], values: Values, dropped: Sequence[str] = ()
) -> dict[str, Any]:
    """The arguments `shifts` and `closed` of `Instance`, as far as there are sheets for them."""
    findings, found = values.findings, dict[str, Any]()
    for key in (key for key in _CALENDARS if sheets.get(key)):
        found[key] = [
            entry
            for sheet in sheets[key]
            for entry in _CALENDARS[key](sheet, Machines(machines, findings), values, dropped)
        ]
        if found[key] and values.start is None:
            findings.problem(sheets[key][0].title, "a calendar needs the plan's start (--start) and its unit")
        elif found[key]:
            findings.note(_told(key, found[key]))
    return found


def _calendar_sheets(book: Book, given: Collection[str], jobs: Jobs, values: Values) -> Apart:
    """A sheet named Shifts or Closed must be read. One named Holidays or Maintenance is, if it can be."""
    found = {key: list(sheets) for key, sheets in book.calendars.items() if key not in given}
    for key, sheets in found.items():
        for sheet in [sheet for sheet in sheets if key not in sheet.name.lower()]:
            trial = Values(values.options, Findings())
            trial.start, trial.unit = values.start, values.unit
            try:
                calendars({key: [sheet]}, jobs.machines, trial, jobs.timed.columns.dropped)
                trial.findings.check()
            except InputError as error:
                if not isinstance(error, Question):
                    sheets.remove(sheet)
                    why = str(error).split("\n")[:2][-1].strip()
                    values.findings.warn(f"The sheet {sheet.name!r} was left out as a calendar: {why}.")
    return found


def _read_jobs(book: Book, apart: Apart, known: Sequence[str], values: Values) -> tuple[Jobs, Request]:
    tops = (cell for sheet in apart.get("products", book.others) for row in sheet.rows[:_TOP] for cell in row)
    elsewhere = {
        loose(name) for text in (*book.names, *map(text_of, tops)) for name in (text, split_unit(text)[0])
    }
    request = Request(values.options, values.findings, known, elsewhere)
    table = locate(book.jobs, values.findings, values.options.header)
    jobs = read_jobs(table, apart.get("products", book.others), "products" in apart, request, values)
    used = {listing.table.sheet.name for listing in jobs.listings if "products" not in apart}
    book.others = [sheet for sheet in book.others if sheet.name not in used]
    return jobs, request


def _setup_sheets(book: Book, apart: Apart, jobs: Jobs, request: Request) -> list[Sheet]:
    machines, sheets = Machines(jobs.machines, Findings()), list(book.setups)
    if request.options.setups_sheet is None:
        sheets += [sheet for sheet in book.others if machines.find(sheet.name) is not None]
    spare = [sheet for sheet in book.others if sheet not in sheets]
    if "setups" in apart:
        sheets = apart["setups"]
        request = replace(request, options=replace(request.options, setups_sheet="none"))
    sheets = sheets + changeovers_among(spare, jobs, sheets, request)
    if unread := [sheet.name for sheet in book.others + book.setups if sheet not in sheets]:
        request.findings.note(f"Left out: the sheets {quoted(unread)}.")
    return sheets


def _check_titles(sheets: Sequence[Sheet], values: Values) -> None:
    """A title such as "Changeovers in hours" converts nothing, so it must not contradict the plan."""
    titles = [sheet.name for sheet in sheets]
    titles += [
        text_of(cell) for sheet in sheets for row in sheet.rows[:_TOP] if filled(row) == 1 for cell in row
    ]
    said = {unit: title for title in titles if (unit := unit_in_title(title))}
    others = quoted(title for unit, title in said.items() if unit != values.unit)
    if len({*said, values.unit} & {*SECONDS_IN} - {CLOCK}) > 1:
        values.findings.warn(
            f"The unit in {others} was not applied: "
            "give it in a heading or a matrix's corner, as in 'Mixer (h)' or 'from/to (h)'."
        )


def _take_initial(line: Line, details: dict[str, Any], machines: int) -> None:
    """Plain names in the option replace the machines sheet's. Other forms are applied to the instance."""
    asked = details.get("initial")
    if (
        asked is None
        or isinstance(asked, dict)
        or "=" in str(asked)
        or len(listed(asked)) not in (1, machines)
    ):
        return
    names = listed(details.pop("initial"))
    line.initial = {at: str(name) for at, name in enumerate(names * (machines // len(names))) if name}
    line.initial_place = dict.fromkeys(range(machines), "initial")


def _job_arguments(jobs: Jobs, values: Values) -> dict[str, Any]:
    times = values.resolve(jobs.work.times)
    if jobs.work.example:
        machine, job, sum_ = jobs.work.example
        time = changeovers.spelt(times[machine, job].item(), values.unit)
        values.findings.note(f"For example, {jobs.names[job]} on {jobs.machines[machine]}: {sum_} = {time}.")
    found = {"processing": times.T, "jobs": jobs.names, "machines": jobs.machines, "weights": jobs.weights}
    if jobs.release:
        found["release"] = values.resolve([time or 0 for time in jobs.release])
    if jobs.due:
        due = values.resolve([time or 0 for time in jobs.due]).tolist()
        found["due"] = [None if given is None else time for given, time in zip(jobs.due, due, strict=True)]
    return found | {"pinned": jobs.pinned}


def build(book: Book, apart: Apart, details: dict[str, Any], values: Values) -> Instance:
    """The plan's instance. It takes out of `details` those that it applies, and adds the workbook's own."""
    findings = values.findings
    settings = read_settings(book.settings, values) if book.settings else {}
    values.unit, values.start = (details.pop(key, settings.get(key)) for key in ("unit", "start"))
    line_table = locate(book.machines, findings) if book.machines else None
    jobs, request = _read_jobs(book, apart, machine_names(line_table) if line_table else (), values)
    m = len(jobs.machines)
    line = read_line(line_table, Machines(jobs.machines, findings), values) if line_table else Line()
    own = {"buffers": line.buffers, "pinned": jobs.pinned, "initial": line.initial, "unbroken": line.unbroken}
    for key in own.keys() & settings.keys():
        if not own[key]:
            details.setdefault(key, settings[key])
    _take_initial(line, details, m)
    setup_sheets = _setup_sheets(book, apart, jobs, request)
    setups = changeovers.read_changeovers(setup_sheets, "setups" in apart, jobs, line, values)
    if setup_sheets and line.initial:
        findings.note("A machine with an initial product has the changeover from it as its first setup.")
    for listing in jobs.listings:
        asking = replace(request, is_lookup=listing.whole is not None)
        suspects.check_left_out(listing.whole or listing.table, listing.columns, jobs.machines, asking)
        values.refuse_broken_names(listing.table.sheet, [*jobs.names, *jobs.machines, *setups.members])
    sheets = {**_calendar_sheets(book, {*apart, *details}, jobs, values), **apart}
    calendar = calendars(sheets, jobs.machines, values, jobs.timed.columns.dropped)
    values.settle_rates()
    values.settle_unit()
    _check_titles([book.jobs, *setup_sheets], values)
    findings.check()

    jobs.describe(findings)
    try:
        arguments = _job_arguments(jobs, values)
        setups = changeovers.resolved(setups, jobs.machines, values)
        if jobs.work.setups is not None:
            setups = own_setups.added(setups, values.resolve(jobs.work.setups))
            findings.note(
                "Each operation's own setup adds to any changeover, and comes before the first job too."
            )
        instance = Instance(
            **arguments,
            **setups.arguments(),
            **calendar,
            buffers=[line.buffers.get(machine, 0) for machine in range(m)],
            available=values.resolve([line.available.get(machine, 0) for machine in range(m)]),
            unbroken=() if "unbroken" in details else line.unbroken,
            objective=settings.get("objective"),
            start=values.start,
            unit=values.unit,
            name=settings.get("name", Path(book.jobs.source).stem),
            notes=findings.notes,
            warnings=findings.warnings,
        )
        return mark_rounded(instance, settings.get("rounded_to"))
    except InputError as error:
        raise findings.fatal(book.jobs.source, str(error)) from None
