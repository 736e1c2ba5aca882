"""Connects the changeover tables with the jobs: by which names, and from which initial products."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.listing import Label, share
from blockshop.formats.building.setup_entries import Entry, entries
from blockshop.formats.building.setup_table import Setups, match
from blockshop.formats.doubts import Choice
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables import marks
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.values import Values
from blockshop.model.errors import Place, suggestion
from blockshop.model.instance import Instance

_MOST_TOLD = 5


def _entries(tables: Sequence[Table], jobs: Sequence[str], machines: Machines, values: Values) -> list[Entry]:
    found = [entry for table in tables for entry in entries(table, jobs, machines, values.findings)]
    if tables and tables[0].map.source == "setups" and not any(table.rows for table in tables):
        raise values.findings.fatal(tables[0].sheet.place(), "there are no changeovers under the headings")
    return found


def _best(found: list[Entry], candidates: Sequence[Sequence[str]], values: Values) -> int:
    """Which of these lists of names the changeovers go by. Of equals the first, as with only defaults."""
    names = set(map(loose, {entry.after for entry in found} | {entry.before for entry in found}))
    shares = [share(own, names) for own in candidates]
    if not any(shares) and not all(marks.is_any(name) or name == "start" for name in names):
        labels, sheet = quoted(dict.fromkeys(entry.after for entry in found), 8), found[0].sheet
        cause = (
            f"the changeovers are between {labels}, which are neither the jobs nor their families; "
            "give each job's family in a column headed family"
        )
        choice = Choice("Leave out the sheet", values.options.adding(ignore=[sheet.name]))
        raise values.findings.fatal(sheet.place(), cause, *[choice] * bool(sheet.name))
    return shares.index(max(shares))


def _as_families(names: Mapping[int, str], key: Label | None) -> dict[int, str]:
    """An initial product that a table of products lists stands for its family."""
    if not key or (at := key.table.first("product")) is None or key.table.map.role != "products":
        return dict(names)
    own = key.table.texts(key.column)
    families = dict(zip(map(loose, key.table.texts(at)), own, strict=True)) | {
        loose(name): name for name in own
    }
    return {machine: families.get(loose(name), name) for machine, name in names.items()}


def read_changeovers(
    tables: Sequence[Table],
    jobs: Jobs,
    machines: Machines,
    initial: Mapping[int, tuple[str, Place]],
    values: Values,
    skipped: NDArray[np.bool_],
) -> Setups:
    """`skipped` says by job and machine where a job does not run, and so needs no changeover."""
    findings, found = values.findings, _entries(tables, jobs.names, machines, values)
    family, product = jobs.detail("family"), jobs.key or jobs.detail("product")
    if found:
        keys = [*filter(None, [family, jobs.key]), None, *filter(None, [product])]
        key = keys[_best(found, [one.texts() if one else jobs.names for one in keys], values)]
        key = None if key == jobs.naming and not family and key.texts() == jobs.names else key
    else:
        key = family if family and all(family.texts()) else jobs.key
    if family and key != family:
        why = "the changeovers do not use it" if found else "incomplete, and there are no changeovers"
        findings.note(f"Left out: {family.table.label(family.column)} ({why}).")
    members, place_of = (key.texts(), key.where) if key else (jobs.names, jobs.where)
    running = _as_families({machine: name for machine, (name, _) in initial.items()}, key)
    products = list(map(running.get, range(len(machines.names))))
    if found:
        for job in (job for job, name in enumerate(members) if key and not name):
            findings.problem(place_of(job), "the family is blank")
        setups = match(found, members, place_of, key is None, machines, products, values, skipped)
        if initial:
            findings.note("A machine with an initial product has the changeover from it as its first setup.")
    else:
        usual = {loose(name): name for name, _ in reversed(Counter(members).most_common())}
        members = [usual[loose(name)] for name in members] if key else members
        setups = Setups(list(dict.fromkeys(members)), members, key is None, products)
    spelling = {spell(name): name for spell in (loose, str) for name in setups.names}
    for machine, name in ((at, name) for at, name in enumerate(setups.initial) if name):
        setups.initial[machine] = spelling.get(name, spelling.get(loose(name)))
        if not setups.initial[machine] and key and not found:  # Without changeovers, any family will do.
            setups.names.append(name)
            setups.initial[machine] = spelling[name] = name
        elif not setups.initial[machine]:
            kind = "job" if setups.by_job else "family"
            findings.problem(
                initial[machine][1], f"unknown {kind} {name!r:.60}{suggestion(name, setups.names)}"
            )
    return setups


def describe(setups: Setups, machines: Sequence[str], values: Values) -> None:
    """Shows the direction by a pair that differs from its reverse, and the pairs that are forbidden."""
    times, allowed = setups.times, ~np.eye(len(setups.names), dtype=bool)
    row = {name: at for at, name in enumerate(setups.names)}
    for pair in setups.forbidden:
        allowed[row[pair[0]], row[pair[1]]] = False
    if times is not None and allowed.any():
        telling = allowed * (
            1 + (times > 0).astype(np.int8) + 2 * (times != times.swapaxes(1, 2)).astype(np.int8)
        )
        machine, before, after = np.unravel_index(telling.argmax(), times.shape)
        on = "" if (times == times[0]).all() else f" on {machines[machine]}"
        time = values.spelt(times[machine, before, after].item())
        values.findings.note(
            f"For example, {setups.names[before]} to {setups.names[after]} takes {time}{on}."
        )
    if pairs := list(dict.fromkeys(f"{before} to {after}" for before, after, *_ in setups.forbidden)):
        more = f" and {len(pairs) - _MOST_TOLD} more" * (len(pairs) > _MOST_TOLD)
        values.findings.note(f"Forbidden: {', '.join(pairs[:_MOST_TOLD])}{more}.")


def in_place_of(instance: Instance, tables: Sequence[Table], machines: Machines, values: Values) -> Setups:
    """For an instance from another format: the changeovers of these tables, to replace its own."""
    found, families = _entries(tables, instance.jobs, machines, values), instance.families
    by_job = _best(found, [families or (), instance.jobs], values) == 1 or not families
    members = instance.jobs if by_job else families or ()
    skipped = np.ma.getmaskarray(instance.processing)
    places = [Place(f"job {job!r}") for job in instance.jobs]
    setups = match(found, members, places.__getitem__, by_job, machines, instance.initial, values, skipped)
    # What the instance forbids stays forbidden. If the table goes by other names, `replace` refuses it.
    known = {*setups.names, *members} if by_job == (not families) else None
    kept = [pair for pair in instance.forbidden if known is None or known.issuperset(pair[:2])]
    return replace(setups, forbidden=[*kept, *setups.forbidden])
