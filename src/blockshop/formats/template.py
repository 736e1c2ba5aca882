"""The example workbook that a planner overwrites with a real plan."""

import os
from datetime import datetime
from pathlib import Path

from blockshop.formats.tables.render import Rows, workbook_bytes
from blockshop.formats.tables.sheet import Cell
from blockshop.model.errors import InputError
from blockshop.model.files import atomic_path

_JOBS: Rows = [
    ["Job", "Family", "Mixer", "Filler", "Packer", "Release", "Due", "Pinned"],
    ["Hazelnut 1L", "nut", 27, 36, 48, "", 480, ""],
    ["Vanilla 1L", "plain", 36, 60, 24, "", 240, ""],
    ["Strawberry 1L", "fruit", 45, 22, 33, "", "", ""],
    ["Almond 250ml", "nut", 51, 12, 21, "", "", ""],
    ["Natural 500ml", "plain", 18, 27, 42, "", "", ""],
    ["Peach 500ml", "fruit", 15, 54, 18, 60, 360, ""],
]
_SETUPS: Rows = [
    ["Machine", "From / To", "plain", "fruit", "nut"],
    ["Mixer", "start", 5, 10, 10],
    ["Mixer", "plain", 0, 10, 12],
    ["Mixer", "fruit", 25, 5, 20],
    ["Mixer", "nut", 60, 60, 5],
    ["Filler", "start", 20, 15, 15],
    ["Filler", "plain", 3, 15, 15],
    ["Filler", "fruit", 20, 3, 18],
    ["Filler", "nut", 45, 40, 3],
    ["Packer", "start", 0, 0, 0],
    ["Packer", "plain", 4, 8, 8],
    ["Packer", "fruit", 8, 4, 8],
    ["Packer", "nut", 12, 12, 4],
]
_MACHINES: Rows = [
    ["Machine", "Buffer after", "Available from", "Initial product"],
    ["Mixer", 0, 0, ""],
    ["Filler", 0, 0, ""],
    ["Packer", "", 0, ""],
]
_SETTINGS: Rows = [
    ["Setting", "Value"],
    ["Name", ""],
    ["Start", datetime(2027, 1, 4, 6, 0)],
    ["Unit", "minutes"],
    ["Format version", 1],
]
_TIPS = {
    "Job": "One row per job, each with its own name. Give each machine a column of times, in line order.",
    "Family": "Jobs of one family share their changeovers. Optional.",
    "Release": "The earliest start: a time after the plan's start, or a date and time. Optional.",
    "Due": "A time after the plan's start, or a date. Lateness is reported but does not steer the order.",
    "Pinned": "1, 2, 3 for jobs that must go first, in that order. Optional.",
    "From / To": "Rows are the family before, columns the family after. The row 'start' is the first setup.",
    "Buffer after": "How many jobs can wait behind the machine: 0, a number, or unlimited.",
    "Available from": "When the machine is free: a time after the plan's start, or a date and time.",
    "Initial product": "The family that the machine is set up for now. It replaces the row 'start'.",
}
_HELP: Rows = [
    ["Topic", "What to do"],
    [
        "First",
        "Overwrite the example with your plan. Only the sheet Jobs is needed: delete what you do not use.",
    ],
    ["Then", "Run: blockshop solve plan.xlsx --output plan.html"],
    [
        "Times",
        "All times are in the unit on the sheet Settings. Write 0 where a job has no work on a machine.",
    ],
    [
        "Setups",
        "One block per machine, or a single block with the machine 'all'. Without families, use job names.",
    ],
    ["Settings", "Start and Unit (seconds, minutes, hours, days) turn the schedule into clock times."],
    *map(list[Cell], _TIPS.items()),
]


def write_template(path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Writes a small, filled-in plan with help in it. An existing file is kept unless `overwrite` is true."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {path}: the template is a workbook, so its name must end in .xlsx")
    if not overwrite and os.path.isfile(path):
        raise InputError(f"{path} already exists; choose another name, or replace it with --force")
    sheets = {"Jobs": _JOBS, "Setups": _SETUPS, "Machines": _MACHINES, "Settings": _SETTINGS, "Help": _HELP}
    with atomic_path(path) as scratch:
        scratch.write_bytes(workbook_bytes(sheets, _TIPS))
