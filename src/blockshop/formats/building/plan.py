"""Puts the tables of a plan together into an instance."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from blockshop.formats.building import changeovers, families, links
from blockshop.formats.building.assigned import assigned
from blockshop.formats.building.calendars.reading import read_calendars
from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.building.setup_table import Setups
from blockshop.formats.building.summary import summary
from blockshop.formats.building.work import Work
from blockshop.formats.mapping.data import Mapping
from blockshop.formats.mapping.table import Table
from blockshop.formats.options import listed
from blockshop.formats.rounding import mark_rounded
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.values import UNIT_CHOICES, Values, whole
from blockshop.model.errors import InputError, Place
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


def _checked(tables: Sequence[Table], machines: Machines, values: Values) -> dict[str, Any]:
    """The calendars, once all else is read. Raises whatever has been found."""
    calendars = read_calendars(_with_role(tables, "shifts", "closed", "machines"), machines, values)
    plant = next((one.sheet.source for one in tables if one.map.source == "plant"), "")
    machines.report(values.options, plant)
    if values.start and not values.unit:
        values.findings.problem(Place(), "start: a start date needs the unit of the times", *UNIT_CHOICES)
    values.findings.check()
    return calendars


def _describe(listings: Sequence[Table], jobs: Jobs, line: Line, work: Work, values: Values) -> None:
    findings = values.findings
    findings.put_first(summary(listings, line, work.example is not None))
    if work.example:
        (job, machine), time = work.example, values.spelt(whole(work.times[work.example]).item())
        terms = " + ".join(work.terms[work.example])
        findings.note(f"For example, {jobs.names[job]} on {line.machines.names[machine]}: {terms} = {time}.")
    if work.setups.any():
        findings.note(
            "Each operation's own setup adds to any changeover, and comes before the first job too."
        )


def _arguments(
    tables: Sequence[Table], line: Line, details: dict[str, Any], values: Values
) -> dict[str, Any]:
    """Those of `Instance` that the tables of jobs, machines, changeovers and calendars give."""
    listings, machines = _with_role(tables, "jobs") + _with_role(tables, "products"), line.machines
    jobs, initial = Jobs(listings[0], listings[1:], values.findings), _initial(line, details)
    check_size(len(jobs.names), len(machines.names))

    def read() -> tuple[dict[str, Any], Work, list[links.Rules], Setups]:
        work, found = Work(jobs, line, values), jobs.arguments(values) | line.arguments(values)
        found["links"], rules = links.of_machines(line, values), links.of_jobs(jobs, line, values)
        changes = _with_role(tables, "setups", "forbidden")
        setups = changeovers.read_changeovers(
            changes, jobs, machines, initial, values, np.ma.getmaskarray(work.times)
        )
        return found, work, rules, setups

    found, work, rules, setups = values.in_one_unit(read, _likely_unit(tables))
    if wanted := assigned(jobs, line, details, values):
        (details if "lines" in details else found)["assigned"] = wanted
    found |= _checked(tables, machines, values)
    _describe(listings, jobs, line, work, values)
    changeovers.describe(setups := setups.whole(), machines.names, values)
    if work.setups.any() or any(rules):
        setups = families.with_traits(setups, whole(work.setups), rules)
        found["links"] += links.by_family(rules, setups.members, len(setups.names), machines.names)
    times = whole(work.times.data)
    found["processing"] = np.ma.array(times, mask=work.times.mask) if work.times.mask.any() else times
    return found | setups.arguments()


def build(
    tables: Sequence[Table],
    mapping: Mapping,
    settings: dict[str, Any],
    details: dict[str, Any],
    values: Values,
) -> Instance:
    """The plan's instance. It takes out of `details` those that it applies, and adds those that it leaves."""
    findings, source = values.findings, _with_role(tables, "jobs")[0].sheet.source
    line = Line(next(iter(_with_role(tables, "machines")), None), mapping, findings)
    if "initial" in settings and not line.initial():
        details.setdefault("initial", settings["initial"])
    try:
        found = _arguments(tables, line, details, values)
        for key in settings.keys() & {"buffers", "pinned", "unbroken"}:
            if not any(found.get(key, ())):
                details.setdefault(key, settings[key])
        if "unbroken" in details:
            found["unbroken"] = ()
        found |= {"objective": settings.get("objective"), "name": settings.get("name", Path(source).stem)}
        instance = Instance(
            **found, start=values.start, unit=values.unit, notes=findings.notes, warnings=findings.warnings
        )
        return mark_rounded(instance, settings.get("rounded_to"))
    except InputError as error:
        for doubt in (
            () if error.doubts[0] in findings.problems else error.doubts
        ):  # The model's own have no place.
            findings.problems.add(replace(doubt, place=Place(source)))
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
