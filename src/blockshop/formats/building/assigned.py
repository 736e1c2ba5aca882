"""The lines and machines that orders name."""

from collections.abc import Collection
from typing import Any

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.tables.machine_names import names_in
from blockshop.formats.tables.sheet import loose
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import BLANKS
from blockshop.model.errors import suggestion


def _as_copies(names: Collection[str], details: dict[str, Any], findings: Findings) -> dict[str, str]:
    """The copy of the line for each loose name. Unless their number is given, each name makes one."""
    numbers = {name: name.removeprefix("line").strip() for name in sorted(names)}
    if "lines" not in details or not all(map(str.isdecimal, numbers.values())):
        numbers = {name: str(number) for number, name in enumerate(numbers, 1)}
        told = ", ".join(f"{name!r} is line {number}" for name, number in numbers.items())
        findings.note(f"Each line that the orders name has all the machines: {told}.")
    count = details.setdefault("lines", len(numbers))
    return {name: number for name, number in numbers.items() if number in map(str, range(1, count + 1))}


def assigned(jobs: Jobs, line: Line, details: dict[str, Any], values: Values) -> dict[str, list[str]]:
    """As `Instance` takes it. Where that is for copies of the line, `details` has their number."""
    found: dict[str, list[str]] = {}
    short = {loose(name).removeprefix("line").strip(): name for name in line.lines}
    known = {f"{prefix}{key}": name for key, name in short.items() for prefix in ("line ", "")}
    known |= {loose(name): name for name in (*line.lines, *line.machines.names)}
    for label in jobs.labels("line"):
        heading = label.table.headings[label.column]
        every = label.table.sheet.texts(label.column)  # A routing may have rows for several lines.
        texts = [
            "\n".join(dict.fromkeys(filter(None, (every[row] for row in rows))))
            for rows in label.listing.groups
        ]
        cells = {text: [text] if loose(text) in known else names_in(text) for text in {*texts} - {*BLANKS}}
        names = {loose(name) for own in cells.values() for name in own}
        if names and not line.has_routes and names.isdisjoint(known):
            known |= _as_copies(names, details, values.findings)
        for job, name in ((job, name) for job, text in enumerate(texts) for name in cells.get(text, ())):
            if loose(name) not in known:
                hint = suggestion(name, known.values())
                free = Choice("Leave out the column", values.options.adding(column={heading: "ignore"}))
                values.findings.problem(
                    label.where(job), f"no line or machine is named {name!r:.60}{hint}", free
                )
            elif details.get("lines") != 1:
                found.setdefault(jobs.names[job], []).append(known[loose(name)])
    return found
