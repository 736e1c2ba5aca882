"""Connects the changeover tables with the jobs: by which names, from which initial products."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.tables.jobs.jobs_table import Jobs
from blockshop.formats.tables.jobs.listing import Label, share
from blockshop.formats.tables.line_sheets import Line
from blockshop.formats.tables.old_machines import Machines
from blockshop.formats.tables.setups import marks, own_setups
from blockshop.formats.tables.setups.setup_entries import Entry, entries
from blockshop.formats.tables.setups.setup_table import Setups, match
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.tables.values import Values
from blockshop.model.errors import InputError, suggestion
from blockshop.model.instance import Instance
from blockshop.model.units import CLOCK, show_time


def _entries(
    sheets: Sequence[Sheet],
    jobs: Sequence[str],
    machines: Sequence[str],
    dropped: Sequence[str],
    values: Values,
) -> list[Entry]:
    """Entries for the `dropped` machines, which an option took off the line, are passed over."""
    every, rows = Machines([*machines, *dropped], values.findings), values.options.setups_rows
    found = (entry for sheet in sheets for entry in entries(sheet, jobs, every, rows, values.findings))
    return [entry for entry in found if entry.machine < len(machines)]


def _names_in(found: list[Entry]) -> set[str]:
    return set(map(loose, {entry.after for entry in found} | {entry.before for entry in found}))


def _is_general(names: set[str]) -> bool:
    """Whether the table has nothing but defaults, and so fits any jobs."""
    return all(marks.is_any(name) or name == "start" for name in names)


def _no_match(found: list[Entry], values: Values) -> InputError:
    labels, sheet = quoted(dict.fromkeys(entry.after for entry in found), 8), found[0].sheet
    cause = (
        f"the changeovers are between {labels}, which are neither the jobs nor their families; "
        "give each job's family in a column headed family"
    )
    if not sheet.name:
        return values.findings.fatal(sheet.title, cause)
    choice = Choice("Leave out the sheet", values.options.ignoring(sheet.name))
    return values.findings.stop(sheet.title, cause, choice)


def _key(jobs: Jobs, found: list[Entry], values: Values) -> Label | None:
    """The column whose names the changeover table uses; None for the jobs themselves."""
    names, family = _names_in(found), jobs.detail("family")
    if _is_general(names):
        return family or jobs.detail("product")
    by_job = share(jobs.names, names)
    if family and share(family.texts(), names) >= max(by_job, 1e-9):
        return family
    if family:
        columns = family.listing.columns
        columns.left_out[columns.details.pop("family")] = "the changeovers do not use it"
    shares = {label: share(label.texts(), names) for label in jobs.labels()}
    best = max(shares, key=shares.__getitem__, default=None)
    # A table with defaults need name only a few.
    if best and shares[best] > max(by_job, 0 if any(map(marks.is_any, names)) else 0.5 - 1e-9):
        best.listing.columns.details["family"] = best.column
        best.listing.columns.left_out.pop(best.column, None)
        return best
    if not by_job:
        raise _no_match(found, values)
    return None


def _plain_families(jobs: Jobs) -> list[str] | None:
    """The families of a plan without changeovers, each in its usual spelling. Products serve as well."""
    if (label := jobs.detail("family")) and not all(label.texts()):
        columns = label.listing.columns
        columns.left_out[columns.details.pop("family")] = "incomplete, and there are no changeovers"
    if (label := jobs.detail("family") or jobs.detail("product")) is None:
        return None
    usual = {loose(name): name for name, _ in reversed(Counter(label.texts()).most_common())}
    return [usual[loose(name)] for name in label.texts()]


def _initial(line: Line, key: Label | None, machines: int) -> list[str | None]:
    """Each machine's initial product. That of a table of products stands for its family."""
    families: dict[str, str] = {}
    if key and (table := key.listing.whole):
        own = table.texts(key.column)
        families = dict(zip(map(loose, table.texts(key.listing.columns.names or 0)), own, strict=True))
        families |= {loose(name): name for name in own}
    names = map(line.initial.get, range(machines))
    return [name and families.get(loose(name), name) for name in names]


def _check_initial(setups: Setups, line: Line, any_will_do: bool, findings: Findings) -> None:
    spelling = {loose(name): name for name in setups.names} | {name: name for name in setups.names}
    for machine, name in enumerate(setups.initial):
        setups.initial[machine] = spelling.get(name, spelling.get(loose(name))) if name else None
        if name and not setups.initial[machine] and any_will_do:
            setups.names.append(name)
            setups.initial[machine] = spelling[name] = name
        elif name and not setups.initial[machine]:
            cause = (
                f"unknown {'job' if setups.by_job else 'family'} {name!r:.60}{suggestion(name, setups.names)}"
            )
            findings.problem(line.initial_place[machine], cause)


def read_changeovers(
    sheets: Sequence[Sheet], is_apart: bool, jobs: Jobs, line: Line, values: Values
) -> Setups:
    """`is_apart` says that the sheets were given for this purpose, and so may not be empty."""
    findings, machines = values.findings, Machines(jobs.machines, values.findings)
    sheets = [sheet for sheet in sheets if not own_setups.read_table(sheet, jobs, values)]
    found = _entries(sheets, jobs.names, jobs.machines, jobs.timed.columns.dropped, values)
    if is_apart and sheets and not found:
        findings.problem(sheets[0].title, "there are no changeovers under the headings")
    if found:
        key = _key(jobs, found, values)
        members, place_of = (key.texts(), key.where) if key else (jobs.names, jobs.where)
        for job in (job for job, name in enumerate(members) if key and not name):
            findings.problem(place_of(job), "the family is blank")
        initial = _initial(line, key, len(jobs.machines))
        setups = match(found, members, place_of, key is None, machines, initial, values)
    else:
        families = _plain_families(jobs)
        members, initial = families or jobs.names, _initial(line, jobs.detail("family"), len(jobs.machines))
        setups = Setups(list(dict.fromkeys(members)), members, not families, initial)
    _check_initial(setups, line, not found and not setups.by_job, findings)
    return setups


def resolved(setups: Setups, machines: Sequence[str], values: Values) -> Setups:
    """In the plan's unit, with a note that shows the direction by a pair that differs from its reverse."""
    times, first = (None if part is None else values.resolve(part) for part in (setups.times, setups.first))
    if times is not None and len(setups.names) > 1:
        allowed = ~np.eye(len(setups.names), dtype=bool)
        row = {name: at for at, name in enumerate(setups.names)}
        for pair in setups.forbidden:
            allowed[row[pair[0]], row[pair[1]]] = False
        telling = allowed * (
            1 + (times > 0).astype(np.int8) + 2 * (times != times.transpose(0, 2, 1)).astype(np.int8)
        )
        machine, before, after = np.unravel_index(telling.argmax(), times.shape)
        time = spelt(times[machine, before, after].item(), values.unit)
        on = "" if (times == times[0]).all() else f" on {machines[machine]}"
        if allowed.any():
            values.findings.note(
                f"For example, {setups.names[before]} to {setups.names[after]} takes {time}{on}."
            )
    if setups.forbidden:
        pairs = list(dict.fromkeys(f"{before} to {after}" for before, after, *_ in setups.forbidden))
        more = f" and {len(pairs) - 5} more" if len(pairs) > 5 else ""
        values.findings.note(f"Forbidden: {', '.join(pairs[:5])}{more}.")
    return replace(setups, times=times, first=first)


def spelt(time: float, unit: str | None) -> str:
    return show_time(round(time, 6), unit) + ("" if unit in (None, CLOCK) else f" {unit}")


def with_setups(instance: Instance, sheets: list[Sheet], values: Values) -> Instance:
    """An instance from another format, with the changeovers of a table in place of its own."""
    findings = values.findings
    if not (found := _entries(sheets, instance.jobs, instance.machines, (), values)):
        raise findings.fatal(sheets[0].title, "there are no changeovers under the headings")
    names = _names_in(found)
    shares = [share(members, names) for members in (instance.jobs, instance.families or ())]
    if not any(shares) and not _is_general(names):
        raise _no_match(found, values)
    by_job = shares[0] > shares[1] or not instance.families
    members, machines = (
        instance.jobs if by_job else instance.families or (),
        Machines(instance.machines, findings),
    )
    setups = match(
        found, members, lambda job: f"job {instance.jobs[job]!r}", by_job, machines, instance.initial, values
    )
    values.settle_unit(bare_elsewhere=f"the times of {instance.name!r}")
    findings.check()
    setups = resolved(setups, instance.machines, values)
    # What the instance forbids stays forbidden. If the table goes by other names, `replace` refuses it.
    known = {*setups.names, *members} if by_job == (not instance.families) else None
    kept = [pair for pair in instance.forbidden if known is None or known.issuperset(pair[:2])]
    return instance.replace(
        **replace(setups, forbidden=[*kept, *setups.forbidden]).arguments(),
        unit=values.unit,
        notes=[*instance.notes, *findings.notes],
        warnings=[*instance.warnings, *findings.warnings],
    )
