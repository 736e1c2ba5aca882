"""Puts the sheets of a plan together into an instance."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from blockshop.formats.doubts import Findings
from blockshop.formats.options import listed
from blockshop.formats.rounding import mark_rounded
from blockshop.formats.tables.book import Book
from blockshop.formats.tables.jobs_table import Jobs, read_jobs
from blockshop.formats.tables.line_sheets import Line, machine_names, read_line, read_settings
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.setup_entries import Entry, entries
from blockshop.formats.tables.setup_table import Setups, coverage, match
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.tables.table import locate
from blockshop.formats.tables.values import Values
from blockshop.model.errors import InputError, suggestion
from blockshop.model.instance import Instance


def _entries(
    sheets: list[Sheet],
    jobs: Sequence[str],
    machines: Sequence[str],
    findings: Findings,
    dropped: Sequence[str] = (),
) -> list[Entry]:
    """Entries for the `dropped` machines, which an option took off the line, are passed over."""
    every = Machines([*machines, *dropped], findings)
    found = (entry for sheet in sheets for entry in entries(sheet, jobs, every, findings))
    return [entry for entry in found if entry.machine < len(machines)]


def _arguments(setups: Setups, by_job: bool, values: Values) -> dict[str, Any]:
    return {
        "setups": None if setups.times is None else values.resolve(setups.times),
        "first_setups": None if setups.first is None else values.resolve(setups.first),
        "families": None if by_job else setups.members,
        "family_names": None if by_job else setups.names,
        "initial": setups.initial,
    }


def _no_match(found: list[Entry], findings: Findings) -> InputError:
    labels = quoted(dict.fromkeys(entry.after for entry in found), 8)
    cause = f"the changeovers are between {labels}, which are neither the jobs nor their families"
    return findings.fatal(found[0].sheet.title, f"{cause}; give each job's family in a column headed family")


def _key_column(jobs: Jobs, found: list[Entry], findings: Findings) -> int | None:
    """The column whose names the changeover table uses; None for the jobs themselves."""
    table, columns = jobs.table, jobs.columns
    by_job, family = coverage(jobs.names, found), columns.details.get("family")
    if family is not None and coverage(table.texts(family), found) >= max(by_job, 1e-9):
        return family
    spare = {
        at: coverage(table.texts(at), found)
        for at, reason in columns.left_out.items()
        if reason != "--ignore"
    }
    best = max(spare, key=spare.__getitem__, default=None)
    if family is not None:
        columns.left_out[columns.details.pop("family")] = "the changeovers do not use it"
    if best is not None and spare[best] > max(by_job, 0.5 - 1e-9):
        columns.details["family"] = best
        del columns.left_out[best]
        return best
    if not by_job:
        raise _no_match(found, findings)
    return None


def _families(jobs: Jobs, needed: bool, findings: Findings) -> tuple[list[str] | None, Callable[[int], str]]:
    table, at = jobs.table, jobs.columns.details.get("family")
    column = (jobs.columns.names or 0) if at is None else at

    def place_of(job: int) -> str:
        return table.sheet.where(table.rows[job], column, table.headings[column])

    families = None if at is None else table.texts(at)
    if families and not all(families) and not needed:
        jobs.columns.left_out[jobs.columns.details.pop("family")] = "incomplete, and there are no changeovers"
        return None, place_of
    if families and not needed:
        usual = {loose(name): name for name, _ in reversed(Counter(families).most_common())}
        families = [usual[loose(name)] for name in families]
    for job, family in enumerate(families or ()):
        if not family:
            findings.problem(place_of(job), "the family is blank")
    return families, place_of


def _initial(line: Line, asked: Any, machines: Machines) -> list[str | None]:
    """Each machine's product: from the option if it gives plain names, else from the machines sheet."""
    m = len(machines.names)
    if asked is None:
        return [line.initial.get(machine) for machine in range(m)]
    names = [str(name) if name else None for name in listed(asked)]
    line.initial_place = dict.fromkeys(range(m), "initial")
    return names * m if len(names) == 1 else names


def build(book: Book, setup_sheets: list[Sheet] | None, details: dict[str, Any], values: Values) -> Instance:
    """The plan's instance. It takes out of `details` those that it applies, and adds the workbook's own."""
    findings = values.findings
    settings = read_settings(book.settings, values) if book.settings else {}
    values.unit, values.start = (details.pop(key, settings.get(key)) for key in ("unit", "start"))
    line_table = locate(book.machines, findings) if book.machines else None
    jobs = read_jobs(book.jobs, values, machine_names(line_table) if line_table else ())
    machines, m = Machines(jobs.machines, findings), len(jobs.machines)
    line = read_line(line_table, machines, values) if line_table else Line()
    for key, own in (("buffers", line.buffers), ("pinned", jobs.pinned), ("initial", line.initial)):
        if key in settings and not own:
            details.setdefault(key, settings[key])

    by_machine = [sheet for sheet in book.others if machines.find(sheet.name) is not None]
    given_apart = setup_sheets is not None
    setup_sheets = setup_sheets or book.setups + by_machine
    if unread := [sheet.name for sheet in book.others + book.setups if sheet not in setup_sheets]:
        findings.note(f"Left out: the sheets {quoted(unread)}.")
    found = _entries(setup_sheets, jobs.names, jobs.machines, findings, jobs.columns.dropped)
    if given_apart and not found:
        findings.problem(setup_sheets[0].title, "there are no changeovers under the headings")
    by_job = not found or _key_column(jobs, found, findings) is None
    families, place_of = _families(jobs, bool(found), findings)
    asked = details.get("initial")
    plain = (
        asked is not None
        and not isinstance(asked, dict)
        and "=" not in str(asked)
        and len(listed(asked)) in (1, m)
    )
    initial = _initial(line, details.pop("initial") if plain else None, machines)
    setups = (
        match(found, families or jobs.names, place_of, by_job, machines, initial, values) if found else None
    )
    products = setups.names if setups else list(dict.fromkeys(families or jobs.names))
    spelling = {loose(name): name for name in products} | {name: name for name in products}
    initial = setups.initial if setups else initial
    for machine, name in enumerate(initial):
        initial[machine] = spelling.get(name, spelling.get(loose(name))) if name else None
        if name and not initial[machine] and not found and families:
            products.append(name)  # Without changeovers, any product will do.
            initial[machine] = spelling[name] = name
        elif name and not initial[machine]:
            kind = "family" if families else "job"
            findings.problem(
                line.initial_place[machine], f"unknown {kind} {name!r:.60}{suggestion(name, products)}"
            )
    values.settle_unit()
    findings.check()

    jobs.describe(findings)
    due = jobs.due and values.resolve([time or 0 for time in jobs.due]).tolist()
    arguments: dict[str, Any] = {
        "families": families,
        "family_names": families and products,
        "initial": initial,
    }
    try:
        instance = Instance(
            values.resolve(jobs.times).T,
            jobs=jobs.names,
            machines=jobs.machines,
            buffers=[line.buffers.get(machine, 0) for machine in range(m)],
            release=jobs.release and values.resolve([time or 0 for time in jobs.release]),
            due=jobs.due
            and due
            and [None if given is None else time for given, time in zip(jobs.due, due, strict=True)],
            available=values.resolve([line.available.get(machine, 0) for machine in range(m)]),
            pinned=jobs.pinned,
            start=values.start,
            unit=values.unit,
            name=settings.get("name", Path(book.jobs.source).stem),
            notes=findings.notes,
            **(_arguments(setups, by_job, values) if setups else arguments),
        )
        return mark_rounded(instance, settings.get("rounded_to"))
    except InputError as error:
        raise findings.fatal(book.jobs.source, str(error)) from None


def with_setups(instance: Instance, sheets: list[Sheet], values: Values) -> Instance:
    """An instance from another format, with the changeovers of a table in place of its own."""
    findings = values.findings
    machines = Machines(instance.machines, findings)
    if not (found := _entries(sheets, instance.jobs, instance.machines, findings)):
        raise findings.fatal(sheets[0].title, "there are no changeovers under the headings")
    shares = [coverage(names, found) for names in (instance.jobs, instance.families or ())]
    if not any(shares):
        raise _no_match(found, findings)
    by_job = shares[0] > shares[1]
    members = instance.jobs if by_job else instance.families or ()
    setups = match(
        found, members, lambda job: f"job {instance.jobs[job]!r}", by_job, machines, instance.initial, values
    )
    values.settle_unit(bare_elsewhere=f"the times of {instance.name!r}")
    findings.check()
    return instance.replace(
        **_arguments(setups, by_job, values), unit=values.unit, notes=[*instance.notes, *findings.notes]
    )
