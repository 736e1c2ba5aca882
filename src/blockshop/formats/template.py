"""The example workbook that a planner overwrites with a real plan."""

import os
from datetime import date, datetime
from pathlib import Path

from blockshop.formats.mapping.own import HEADINGS, LINKS, VERSION_SETTING
from blockshop.formats.tables.sheet import Cell
from blockshop.formats.versions import VERSION
from blockshop.formats.writers.files import Rows, workbook_bytes
from blockshop.formats.writers.template_help import TIPS, TOPICS
from blockshop.model.errors import Doubt, InputError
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
    ["Machine", "Buffer after", "Available from", "Initial product", "Unbroken", *LINKS.values()],
    ["Mixer", 0, 0, "", "no"],
    ["Filler", 0, 0, "", "no"],
    ["Packer", "", 0, "", "no"],
]
_OPTIONAL = ("Release", "Lateness weight", "Pinned")
#: The oldest format version that holds a template of one line.
_LINE_VERSION = 2

# Two mixers feed two lines. Nuts stay off line A, and line B cannot fill litres of fruit.
_PLANT_RATES: Rows = [
    [2400, 2000, 1800, 1500, 3000, 2400],
    [4500, 3600, 3000, 3600, 3600, 3600],
    [1800, 1500, 2400, "", 3000, ""],
    [3600, 3000, 2400, 3000, 3600, 3600],
    ["", 1500, "", 1800, "", 2400],
    ["", 4800, "", 6000, "", 4000],
]
_PLANT_MACHINES: Rows = [
    list(HEADINGS["Machines"].values()),
    ["Mixer 1", "Mix", "A, B", 0, 0, "", "yes", "", 120],
    ["Mixer 2", "Mix", "A, B", 0, 0, "", "yes", "", 120],
    ["Filler A", "Fill", "A", 0, 0, "", "no", "", "", "", "yes"],
    ["Filler B", "Fill", "B", 0, 0, "", "no", "", "", "", "yes"],
    ["Packer A", "Pack", "A", "", 0, "", "no"],
    ["Packer B", "Pack", "B", "", 0, "", "no"],
]
_PLANT_ORDERS = (
    ("4107", "Vanilla 1L", 4800, datetime(2027, 1, 4, 18)),
    ("4108", "Peach 500ml", 6000, datetime(2027, 1, 4, 16)),
    ("4109", "Natural 500ml", 7200, datetime(2027, 1, 4, 20)),
    ("4110", "Strawberry 1L", 3600, datetime(2027, 1, 5, 12)),
)


def _job_sheets() -> dict[str, Rows]:
    rows: Rows = [["Job", "Family", *_LINE, "Due", *_OPTIONAL]]
    for _, product, quantity, due in _ORDERS:
        family, rates = _PRODUCTS[product]
        rows.append([product, family, *(60 * quantity / rate for rate in rates), due])
    return {"Jobs": rows, "Setups": _SETUPS, "Machines": _MACHINES}


def _order_sheets() -> dict[str, Rows]:
    orders: Rows = [["Order", "Product", "Quantity", "Due", *_OPTIONAL], *map(list[Cell], _ORDERS)]
    products: Rows = [["Product", "Family", *(f"{machine} (units/h)" for machine in _LINE)]]
    products += [[product, family, *rates] for product, (family, rates) in _PRODUCTS.items()]
    return {"Orders": orders, "Products": products, "Setups": _SETUPS, "Machines": _MACHINES}


def _plant_sheets() -> dict[str, Rows]:
    (top, *orders), (_, *products) = (_order_sheets()[name] for name in ("Orders", "Products"))
    machines = [str(row[0]) for row in _PLANT_MACHINES[1:]]
    return {
        "Orders": [[*top, HEADINGS["Jobs"]["line"]], *orders, *map(list[Cell], _PLANT_ORDERS)],
        "Products": [
            ["Product", "Family", *(f"{machine} (units/h)" for machine in machines)],
            *(row[:2] + rates for row, rates in zip(products, _PLANT_RATES, strict=True)),
        ],
        "Setups": [
            _SETUPS[0],
            *([own, *row[1:]] for own in machines for row in _SETUPS if str(row[0]) in own),
        ],
        "Machines": _PLANT_MACHINES,
    }


def template_bytes(orders: bool = False, plant: bool = False) -> bytes:
    """The template as an xlsx file. The arguments are those of `write_template`."""
    sheets = _plant_sheets() if plant else _order_sheets() if orders else _job_sheets()
    needed = [name for name in sheets if name != "Setups" and (plant or name != "Machines")]
    first = f"Overwrite the example with your plan. You may delete any sheet but {' and '.join(needed)}."
    new_year = date(2027, 1, 1)
    sheets["Shifts"] = [
        [*HEADINGS["Shifts"].values()],
        ["Mon-Fri", "06:00", "22:00" if plant else "14:00", "all"],
    ]
    sheets["Closed"] = [[*HEADINGS["Closed"].values(), "Note"], [new_year, new_year, "all", "New Year"]]
    sheets["Settings"] = [
        ["Setting", "Value"],
        ["Name", ""],
        ["Start", datetime(2027, 1, 4, 6, 0)],
        ["Unit", "minutes"],
        ["Objective", "tardiness,makespan"],
        [VERSION_SETTING, VERSION if plant else _LINE_VERSION],
    ]
    tips = {top: tip for top, tip in TIPS.items() if any(top in rows[0] for rows in sheets.values())}
    topics = {"Topic": "What to do", "First": first, **TOPICS, **tips}
    return workbook_bytes(sheets | {"Help": list(map(list[Cell], topics.items()))}, tips)


def write_template(
    path: str | os.PathLike[str], *, overwrite: bool = False, orders: bool = False, plant: bool = False
) -> None:
    """Writes a small, filled-in plan with help in it. An existing file is kept unless `overwrite` is true.

    With `orders`, it has an order list and a table of products with their rates, in place of the jobs' times.
    With `plant`, it has these for two mixers that feed two lines.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {path}: the template is a workbook, so its name must end in .xlsx")
    if not overwrite and os.path.isfile(path):
        raise InputError.of(
            Doubt(f"{path} already exists; choose another name, or replace it", wants=("force",))
        )
    with atomic_path(path) as scratch:
        scratch.write_bytes(template_bytes(orders, plant))
