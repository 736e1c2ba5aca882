"""The mapping: plain data, which a flag, an answer on the board and a saved file all edit."""

from dataclasses import dataclass, field
from typing import Any

from blockshop.formats.tables.units import Unit

#: How a meaning is known: the user said it, nothing else is likely, or it may be wrong.
STATED, SURE, GUESSED = "stated", "sure", "guessed"
#: The layouts of changeovers. Those of the other tables are the values of `--layout`.
LIST, MATRIX = "list", "matrix"

_ANYWHERE = {"note": "Note", "ignore": "Leave out"}
LINKS = {
    "transport": "Transport or cooling time",
    "longest_wait": "Longest wait",
    "held_until": "Held until",
    "together": "Runs together with the next machine",
}
_OF_JOBS = {
    "name": "Name of the job",
    "product": "Product",
    "quantity": "Quantity",
    "measure": "Measure of the quantity",
    "pack_size": "Pieces in a case",
    "family": "Family",
    "due": "Due date",
    "due_time": "Time of day of the due date",
    "release": "Earliest start",
    "release_time": "Time of day of the earliest start",
    "weight": "Lateness weight",
    "pinned": "Pinned",
    "line": "Line or machine to use",
    "machine": "Machine",
    "setup": "Setup or cleaning time",
    "efficiency": "Efficiency",
    "batch_size": "Batch size",
    "base_quantity": "Quantity that the time is for",
    **LINKS,
    "step": "Step of a routing",
    "time": "Time of a step",
    "unit": "Unit of a step's time",
    **_ANYWHERE,
}
_OF_CHANGEOVERS = {"from": "Product before", "to": "Product after", "machine": "Machine"}
_OF_CALENDARS = {
    "days": "Days or date",
    "from": "From",
    "to": "To",
    "hours": "Hours or length",
    "machine": "Machines",
    "name": "Name of the shift",
    "working": "Whether it is working time",
    "stopped": "Tick for a day off",
    "active": "Whether the row holds",
    "valid_from": "Valid from",
    "valid_to": "Valid to",
    "repeat": "How it recurs",
    "on_day": "Hours or a tick for this day",
    "on_machine": "Hours or a tick for this machine",
}
#: For each role of a table, the meanings that its columns can have, with their labels.
MEANINGS = {
    "jobs": _OF_JOBS,
    "products": _OF_JOBS,
    "setups": {**_OF_CHANGEOVERS, "time": "Changeover time", **_ANYWHERE},
    "forbidden": {**_OF_CHANGEOVERS, **_ANYWHERE},
    "machines": {
        "machine": "Machine",
        "step": "Position in the line",
        "stage": "Stage",
        "line": "Line",
        "buffer": "Buffer after",
        "available": "Available from",
        "initial": "Initial product",
        "unbroken": "Unbroken",
        "efficiency": "Efficiency",
        "batch_size": "Batch size",
        **LINKS,
        **{key: _OF_CALENDARS[key] for key in ("days", "from", "to", "hours", "on_day")},
        "break": "Break",
        **_ANYWHERE,
    },
    "settings": {
        "start": "Start",
        "unit": "Unit",
        "objective": "Objective",
        "name": "Name of the plan",
        "buffers": "Buffers",
        "unbroken": "Unbroken",
        "pinned": "Pinned",
        "initial": "Initial product",
        "missing": "Blank times",
        "rounded_to": "Rounded to",
        "version": "Format version",
        **_ANYWHERE,
    },
    "shifts": {
        **_OF_CALENDARS,
        "break": "Break",
        "break_from": "Break from",
        "break_to": "Break to",
        **_ANYWHERE,
    },
    "closed": {**_OF_CALENDARS, **_ANYWHERE},
    "ignore": _ANYWHERE,
}


@dataclass
class Column:
    """In a table with a column for each machine, "machine" means its times; elsewhere, its name."""

    heading: str
    meaning: str = ""  # Empty until it is decided.
    machine: str = ""  # Whose times, setups, links or efficiency these are; empty for every machine's.
    unit: Unit = field(default_factory=Unit)
    certainty: str = STATED
    letter: str = ""  # Where it stood. This finds a column that has no heading.
    why: str = ""  # The reason for leaving it out.


@dataclass
class TableMap:
    sheet: str = ""
    role: str = ""  # A key of `MEANINGS`.
    source: str = "source"  # The argument of `read` that brought it.
    layout: str = ""
    header: int | None = None  # The number of the row with the headings; 0 if there is none.
    direction: str = ""  # Whether a matrix's rows are the product before ("from") or after ("to").
    machine: str = ""  # The machine that the whole table is for.
    key: str = ""  # For a table of products: the heading of the jobs' column that names its rows.
    where: dict[str, list[str]] = field(default_factory=dict)  # By heading, the values of the rows to keep.
    exact: bool = False  # Whether no row under the headings is a remark or a row of units.
    certainty: str = STATED
    why: str = ""  # What leaves its role, layout or direction in doubt.
    columns: list[Column] = field(default_factory=list)


@dataclass
class Mapping:
    tables: list[TableMap] = field(default_factory=list)
    machines: list[str] = field(default_factory=list)  # In line order.
    alternatives: list[list[str]] = field(default_factory=list)  # Each lists machines of one stage.
    lines: dict[str, list[str]] = field(default_factory=dict)  # The table of machines may give these too.
    other_machines: list[str] = field(default_factory=list)  # Those that tables name, but are off the line.
    options: dict[str, Any] = field(default_factory=dict)  # Arguments of `read`, such as `clock`.
    #: Whether it lists every column, so that a new one is a question. Otherwise the rest is guessed.
    complete: bool = False
