"""The arguments of an instance with other jobs or machines: fewer, or copies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from blockshop.model.details import ARGUMENTS, Shape
from blockshop.model.errors import InputError
from blockshop.model.limits import MAX_MACHINES
from blockshop.model.line_details import indices

Arguments = dict[str, Any]


def of_jobs(whole: Arguments, jobs: Sequence[int]) -> Arguments:
    """For these jobs alone, in this order."""
    names = {whole["jobs"][job] for job in jobs}
    part = dict(whole)
    for detail in ARGUMENTS:
        if (value := whole[detail.name]) is None:
            continue
        if detail.shape == Shape.BY_JOB:
            part[detail.name] = _entries(value, jobs)
        elif detail.shape == Shape.COLUMNS:
            part[detail.name] = {heading: _entries(column, jobs) for heading, column in value.items()}
        elif detail.shape == Shape.JOB_NAMES:
            kept = [name for name in value if name in names]
            part[detail.name] = {name: value[name] for name in kept} if isinstance(value, Mapping) else kept
    return part if whole["families"] else part | _tables_by_job(whole, jobs)


def _entries(values: Any, chosen: Sequence[int]) -> Any:
    return values[list(chosen)] if isinstance(values, np.ndarray) else [values[at] for at in chosen]


def _tables_by_job(whole: Arguments, jobs: Sequence[int]) -> Arguments:
    """The details that go by family, where each job is its own."""
    names, rows = [whole["jobs"][job] for job in jobs], list(jobs)
    setups, first = whole["setups"], whole["first_setups"]
    if any(name is not None and name not in names for name in whole["initial"]):
        # A machine is set up for a job that is left out, so that job must stay in the tables, as a family.
        if first is None and setups is not None:
            first = setups.diagonal(axis1=1, axis2=2)
        if setups is not None:
            setups = setups * (1 - np.eye(len(whole["jobs"]), dtype=np.int64))
        return {"families": names, "family_names": whole["jobs"], "setups": setups, "first_setups": first}
    kept = set(names)
    links = [dict(link) for link in whole["links"]]
    for link in links:
        if "families" in link:
            link["families"] = [name for name in link["families"] if name in kept]
    return {
        "setups": None if setups is None else setups[:, rows][:, :, rows],
        "first_setups": None if first is None else first[:, rows],
        "forbidden": [entry for entry in whole["forbidden"] if kept.issuperset(entry[:2])],
        "links": [link for link in links if link.get("families", True)],
    }


def of_machines(whole: Arguments, sources: Mapping[str, str]) -> Arguments:
    """For these machines, each by its name and the machine that it is like. Copies share its stage."""
    old = whole["machines"]
    columns = indices(list(sources.values()), old, "machines", "machine")

    def like(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name, source in sources.items() if source in names)

    def periods(entries: Sequence[Any]) -> list[Any]:
        kept = (one for one in entries if one.machines is None or like(one.machines))
        return [replace(one, machines=one.machines and like(one.machines)) for one in kept]

    lines = {line: like(own) for line, own in (whole["lines"] or {}).items() if like(own)}
    links = [{**link, "after": like(link["after"])} if "after" in link else link for link in whole["links"]]
    tables = ("setups", "first_setups", "available", "initial")
    return whole | {
        "machines": tuple(sources),
        "processing": whole["processing"][:, columns],
        **{name: _entries(whole[name], columns) for name in tables if whole[name] is not None},
        "buffers": _entries((*whole["buffers"], 0), columns),
        "stages": [like(stage) for stage in whole["stages"] or zip(old) if like(stage)],
        "lines": lines or None,
        "assigned": {
            job: [name for name in names if name in sources or name in lines]
            for job, names in whole["assigned"].items()
        },
        "unbroken": like(whole["unbroken"]),
        "shifts": periods(whole["shifts"]),
        "closed": periods(whole["closed"]),
        "forbidden": [
            *(entry for entry in whole["forbidden"] if len(entry) == 2),
            *((*entry[:2], name) for entry in whole["forbidden"] for name in like(entry[2:])),
        ],
        "links": [link for link in links if link.get("after", True)],
    }


def copies(single: Arguments, count: int) -> Arguments:
    """For this many separate lines, each like the one that is given."""
    machines = single["machines"]
    if count < 1 or count * len(machines) > MAX_MACHINES:
        raise InputError(f"lines: {count} is not a number of lines from 1 to {MAX_MACHINES // len(machines)}")
    if count == 1:
        return single
    lines = {str(line): [f"{name} (line {line})" for name in machines] for line in range(1, count + 1)}
    sources = {name: source for own in lines.values() for name, source in zip(own, machines, strict=True)}
    return of_machines(single, sources) | {"lines": lines}
