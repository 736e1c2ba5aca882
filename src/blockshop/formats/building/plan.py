"""Puts the tables of a plan together into an instance."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from blockshop.formats.building import changeovers, families, links
from blockshop.formats.building.calendars.reading import read_calendars
from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.building.setup_table import Setups
from blockshop.formats.building.summary import summary
from blockshop.formats.building.work import Work
from blockshop.formats.doubts import Findings
from blockshop.formats.mapping.data import Mapping
from blockshop.formats.mapping.table import Table
from blockshop.formats.options import listed
from blockshop.formats.rounding import mark_rounded
from blockshop.formats.tables.machine_names import Machines, names_in
from blockshop.formats.tables.sheet import loose
from blockshop.formats.tables.values import UNIT_CHOICES, Values, whole
from blockshop.formats.tables.words import BLANKS
from blockshop.model.errors import InputError, Place, suggestion
from blockshop.model.instance import Instance
from blockshop.model.limits import check_size
from blockshop.model.units import SECONDS_IN


def _with_role(tables: Sequence[Table], *roles: str) -> list[Table]:
    return [table for table in tables if table.map.role in roles]


def _likely_unit(tables: Sequence[Table]) -> str:
    units = (column.unit for table in tables for column in table.columns if not column.unit.scales)
    return min(
        (unit.time for unit in units if unit.time in SECONDS_IN),
        key=SECONDS_IN.__getitem__,
        default="minutes",
    )


def _initial(line: Line, details: dict[str, Any]) -> dict[int, tuple[str, Place]]:
    """Plain names in the option replace the table's. Other forms are applied to the instance."""
    asked, count = details.get("initial"), len(line.machines.names)
    if isinstance(asked, dict) or "=" in str(asked) or len(listed(asked)) not in (1, count):
        return line.initial()
    names = listed(details.pop("initial"))
    return {
        at: (str(name), Place("initial")) for at, name in enumerate(names * (count // len(names))) if name
    }


def _assigned(jobs: Jobs, line: Line, details: dict[str, Any], findings: Findings) -> dict[str, list[str]]:
    """The lines and machines that the orders name. If the plant has no lines, each name is a copy of it."""
    found: dict[str, list[str]] = {}
    known = {loose(f"{prefix}{name}"): name for name in line.lines for prefix in ("line ", "")}
    known |= {loose(name): name for name in line.machines.names}
    for label in jobs.labels("line"):
        texts = label.texts()
        cells = {
            text: [text] if loose(text) in known else names_in(text) for text in texts if text not in BLANKS
        }
        names = sorted({loose(name): name for own in cells.values() for name in own}.items())
        if not line.has_routes and names and not any(key in known for key, _ in names):
            numbers = [key.removeprefix("line").strip() for key, _ in names]
            if not all(number.isdecimal() and int(number) <= details.get("lines", 0) for number in numbers):
                numbers = [str(number) for number in range(1, len(names) + 1)]
                told = ", ".join(f"{name} is line {at}" for at, (_, name) in enumerate(names, 1))
                findings.note(f"Each line that the orders name has all the machines: {told}.")
            if details.setdefault("lines", len(names)) == 1 == len(names):
                continue
            known |= {key: number for (key, _), number in zip(names, numbers, strict=True)}
        for job, name in ((job, name) for job, text in enumerate(texts) for name in cells.get(text, ())):
            if loose(name) in known:
                found.setdefault(jobs.names[job], []).append(known[loose(name)])
            else:
                hint = suggestion(name, known.values())
                findings.problem(label.where(job), f"no line or machine is named {name!r:.60}{hint}")
    return found


def _checked(tables: Sequence[Table], machines: Machines, values: Values) -> dict[str, Any]:
    """The calendars, once all else is read. Raises whatever has been found."""
    calendars = read_calendars(_with_role(tables, "shifts", "closed", "machines"), machines, values)
    machines.report(
        values.options, next((one.sheet.source for one in tables if one.map.source == "plant"), "")
    )
    if values.start and not values.unit:
        values.findings.problem(Place(), "start: a start date needs the unit of the times", *UNIT_CHOICES)
    values.findings.check()
    return calendars


def build(
    tables: Sequence[Table],
    mapping: Mapping,
    settings: dict[str, Any],
    details: dict[str, Any],
    values: Values,
) -> Instance:
    """The plan's instance. It takes out of `details` those that it applies, and adds those that it leaves."""
    findings, listed_jobs = values.findings, _with_role(tables, "jobs") + _with_role(tables, "products")
    line = Line(next(iter(_with_role(tables, "machines")), None), mapping, findings)
    jobs, source = Jobs(listed_jobs[0], listed_jobs[1:], findings), listed_jobs[0].sheet
    if "initial" in settings and not line.initial():
        details.setdefault("initial", settings["initial"])
    initial, changes = _initial(line, details), _with_role(tables, "setups", "forbidden")

    def read() -> tuple[dict[str, Any], Work, list[links.Rules], Setups]:
        work, found = Work(jobs, line, values), jobs.arguments(values) | line.arguments(values)
        found["links"], rules = links.of_machines(line, values), links.of_jobs(jobs, line, values)
        return found, work, rules, changeovers.read_changeovers(changes, jobs, line.machines, initial, values)

    try:
        check_size(len(jobs.names), len(mapping.machines))
        found, work, rules, setups = values.in_one_unit(read, _likely_unit(tables))
        if assigned := _assigned(jobs, line, details, findings):
            (details if "lines" in details else found)["assigned"] = assigned
        found |= _checked(tables, line.machines, values)
        for key in settings.keys() & {"buffers", "pinned", "unbroken"}:
            if not (line.label("buffer") and any(found["buffers"]) if key == "buffers" else found.get(key)):
                details.setdefault(key, settings[key])

        findings.put_first(summary(listed_jobs, line, work.example is not None))
        times = whole(work.times.data)
        if work.example:
            (job, machine), time = work.example, values.spelt(times[work.example].item())
            terms = " + ".join(work.terms[work.example])
            findings.note(f"For example, {jobs.names[job]} on {mapping.machines[machine]}: {terms} = {time}.")
        changeovers.describe(setups := setups.whole(), mapping.machines, values)
        if work.setups.any():
            findings.note(
                "Each operation's own setup adds to any changeover, and comes before the first job too."
            )
        if work.setups.any() or any(rules):
            setups = families.with_traits(setups, whole(work.setups), rules)
            found["links"] += links.by_family(rules, setups.members, len(setups.names), mapping.machines)
        instance = Instance(
            np.ma.array(times, mask=work.times.mask) if work.times.mask.any() else times,
            **found | setups.arguments() | ({"unbroken": ()} if "unbroken" in details else {}),
            objective=settings.get("objective"),
            start=values.start,
            unit=values.unit,
            name=settings.get("name", Path(source.source).stem),
            notes=findings.notes,
            warnings=findings.warnings,
        )
        return mark_rounded(instance, settings.get("rounded_to"))
    except InputError as error:
        for doubt in () if error.doubts[0] in findings.problems else error.doubts:
            findings.problems.add(replace(doubt, place=Place(source.source)))
        raise findings.error() from None


def with_tables(
    instance: Instance, tables: Sequence[Table], mapping: Mapping, values: Values
) -> tuple[dict[str, Any], dict[str, Any]]:
    """For an instance from another format: the changeovers and calendars in the tables beside it."""
    machines, found = Machines(instance.machines, values.findings, mapping.other_machines), dict[str, Any]()
    machines.groups = instance.lines or {}
    if changes := _with_role(tables, "setups", "forbidden"):
        values.bare = Place(f"the times of {instance.name!r}")
        setups = values.in_one_unit(
            lambda: changeovers.in_place_of(instance, changes, machines, values), "minutes"
        )
        values.findings.check()
        changeovers.describe(setups := setups.whole(), instance.machines, values)
        found = setups.arguments() | {"unit": values.unit}
    return found, _checked(tables, machines, values)
