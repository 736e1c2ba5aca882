"""The example workbook that a planner overwrites with a real plan."""

import os
from datetime import date, datetime
from pathlib import Path

from blockshop.formats.tables.calendars.render import CLOSED_HEADINGS, SHIFT_HEADINGS
from blockshop.formats.tables.render import Rows, workbook_bytes
from blockshop.formats.tables.sheet import Cell
from blockshop.formats.versions import VERSION
from blockshop.model.errors import InputError
from blockshop.model.files import atomic_path

_LINE = ("Mixer", "Filler", "Packer")
#: Each product's family, and the units that each machine makes of it in an hour.
_PRODUCTS = {
    "Vanilla 1L": ("plain", (2400, 1800, 3000)),
    "Natural 500ml": ("plain", (4500, 3000, 3600)),
    "Strawberry 1L": ("fruit", (1800, 2400, 3000)),
    "Peach 500ml": ("fruit", (3600, 2400, 3600)),
    "Hazelnut 1L": ("nut", (1500, 1800, 2400)),
    "Almond 250ml": ("nut", (4800, 6000, 4000)),
}
# The shortest order makes two of these late. To have all on time, the line must be cleaned of nuts.
_ORDERS = (
    ("4101", "Hazelnut 1L", 3000, datetime(2027, 1, 4, 14)),
    ("4102", "Vanilla 1L", 3600, datetime(2027, 1, 5, 10)),
    ("4103", "Strawberry 1L", 2400, datetime(2027, 1, 4, 12)),
    ("4104", "Almond 250ml", 6000, datetime(2027, 1, 6, 10)),
    ("4105", "Natural 500ml", 5400, datetime(2027, 1, 5, 14)),
    ("4106", "Peach 500ml", 4200, datetime(2027, 1, 5, 14)),
)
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
    ["Machine", "Buffer after", "Available from", "Initial product", "Unbroken"],
    ["Mixer", 0, 0, "", "no"],
    ["Filler", 0, 0, "", "no"],
    ["Packer", "", 0, "", "no"],
]
_SHIFTS: Rows = [SHIFT_HEADINGS, ["Mon-Fri", "06:00", "14:00", "all"]]
_CLOSED: Rows = [[*CLOSED_HEADINGS, "Note"], [date(2027, 1, 1), date(2027, 1, 1), "all", "New Year"]]
_SETTINGS: Rows = [
    ["Setting", "Value"],
    ["Name", ""],
    ["Start", datetime(2027, 1, 4, 6, 0)],
    ["Unit", "minutes"],
    ["Objective", "tardiness,makespan"],
    ["Format version", VERSION],
]
_OPTIONAL = ("Release", "Lateness weight", "Pinned")
#: By heading. They show beside a selected heading, and on the sheet Help.
_TIPS = {
    "Job": "One row per job, each with its own name. Give each machine a column of times, in line order.",
    "Order": "One row per order, each with its own name or number.",
    "Product": "On Products, give each machine a column, in line order. Its heading says what the numbers "
    "are: (units/h), (s/unit), or (min) for a time per order.",
    "Quantity": "How many units the order is for.",
    "Family": "Jobs of one family share their changeovers. Optional.",
    "Due": "A date and time, such as 2027-01-05 14:00, or a time after the plan's start.",
    "Release": "The earliest start: a date and time, or a time after the plan's start. Optional.",
    "Lateness weight": "How much it counts if this one is late: 3 counts three times. Blank is 1.",
    "Pinned": "1, 2, 3 for jobs that must go first, in that order. Optional.",
    "From / To": "Rows are the family before, columns the family after. The row 'start' is the first setup. "
    "X forbids a changeover.",
    "Buffer after": "How many jobs can wait behind the machine: 0, a number, or unlimited.",
    "Available from": "When the machine is free: a time after the plan's start, or a date and time.",
    "Initial product": "The family that the machine is set up for now. It replaces the row 'start'.",
    "Unbroken": "yes if the machine may start a job only when it can finish it before closing.",
    "Days": "Such as Mon-Fri, Sat or daily, or a date for an extra shift. Work pauses outside the shifts.",
    "Machines": "all, or names with commas. A machine that no shift names runs at all hours.",
}
_HELP = {
    "Then": "Run: blockshop solve plan.xlsx --output plan.html",
    "Times": "Numbers are in the unit on the sheet Settings. Write 0 where a job has no work on a machine.",
    "Setups": "One block per machine, or one for the machine 'all'. Without families, use job names.",
    "Shifts": "One row per shift. A shift that ends before it begins runs past midnight. "
    "Without any, the line never stops.",
    "Closed": "Holidays, maintenance and breakdowns, from one date and time to another. "
    "A date alone is the whole day.",
    "Settings": "Start and Unit (seconds, minutes, hours, days) turn the schedule into clock times.",
    "Objective": "tardiness,makespan is on time first, then short. Without due dates, write makespan. "
    "There are also late-jobs, max-lateness, flow-time and setup-time.",
}


def _job_sheets() -> dict[str, Rows]:
    rows: Rows = [["Job", "Family", *_LINE, "Due", *_OPTIONAL]]
    for _, product, quantity, due in _ORDERS:
        family, rates = _PRODUCTS[product]
        rows.append([product, family, *(60 * quantity / rate for rate in rates), due, *[""] * len(_OPTIONAL)])
    return {"Jobs": rows}


def _order_sheets() -> dict[str, Rows]:
    orders: Rows = [["Order", "Product", "Quantity", "Due", *_OPTIONAL]]
    orders += [[*order, *[""] * len(_OPTIONAL)] for order in _ORDERS]
    products: Rows = [["Product", "Family", *(f"{machine} (units/h)" for machine in _LINE)]]
    products += [[product, family, *rates] for product, (family, rates) in _PRODUCTS.items()]
    return {"Orders": orders, "Products": products}


def template_bytes(orders: bool = False) -> bytes:
    """The template as an xlsx file: with a time per job and machine, or as `orders` and products."""
    sheets = _order_sheets() if orders else _job_sheets()
    first = f"Overwrite the example with your plan. You may delete any sheet but {' and '.join(sheets)}."
    sheets |= {
        "Setups": _SETUPS,
        "Machines": _MACHINES,
        "Shifts": _SHIFTS,
        "Closed": _CLOSED,
        "Settings": _SETTINGS,
    }
    tips = {top: tip for top, tip in _TIPS.items() if any(top in rows[0] for rows in sheets.values())}
    topics = {"Topic": "What to do", "First": first, **_HELP, **tips}
    return workbook_bytes(sheets | {"Help": list(map(list[Cell], topics.items()))}, tips)


def write_template(path: str | os.PathLike[str], *, overwrite: bool = False, orders: bool = False) -> None:
    """Writes a small, filled-in plan with help in it. An existing file is kept unless `overwrite` is true.

    With `orders`, it has an order list and a table of products with their rates, in place of the jobs' times.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {path}: the template is a workbook, so its name must end in .xlsx")
    if not overwrite and os.path.isfile(path):
        raise InputError(f"{path} already exists; choose another name, or replace it with --force")
    with atomic_path(path) as scratch:
        scratch.write_bytes(template_bytes(orders))
