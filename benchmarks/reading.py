"""How long it takes to read an order list."""

import csv
import random
import tempfile
import time
from pathlib import Path

import xlsxwriter
from common import Settings, heading, main, row

import blockshop

FAMILIES = 30
MACHINES = {"Mixer": "min", "Filler": "units/h", "Capper": "units/min", "Oven": "min", "Packer": "s/unit"}
Rows = list[list[object]]


def tables(orders: int, products: int) -> dict[str, Rows]:
    """An order list with due dates, and its products and changeovers."""
    draw = random.Random(orders).randint
    families = [f"family {at}" for at in range(FAMILIES)]
    return {
        "Orders": [
            ["Order", "Product", "Quantity", "Due"],
            *(
                [at, f"product {draw(1, products)}", draw(1, 5000), f"2027-{draw(1, 12):02}-{draw(1, 28):02}"]
                for at in range(orders)
            ),
        ],
        "Products": [
            ["Product", "Family", *(f"{name} ({unit})" for name, unit in MACHINES.items())],
            *(
                [f"product {at}", families[at % FAMILIES], *(draw(1, 900) for _ in MACHINES)]
                for at in range(1, products + 1)
            ),
        ],
        "Setups": [
            ["From / To", *families],
            *([name, *(draw(0, 60) for _ in families)] for name in families),
        ],
    }


def routing(products: Rows) -> Rows:
    """The same products with a row per step."""
    steps = list(enumerate(MACHINES.items()))
    return [
        ["Product", "Family", "Step", "Machine", "Time", "Unit"],
        *([*one[:2], at + 1, name, one[2 + at], unit] for one in products[1:] for at, (name, unit) in steps),
    ]


def as_files(sheets: dict[str, Rows], folder: Path) -> dict[str, Path]:
    paths = {key: folder / f"{key}.csv" for key in ("source", "products", "setups")}
    for path, rows in zip(paths.values(), sheets.values(), strict=True):
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return paths


def as_workbook(sheets: dict[str, Rows], folder: Path) -> dict[str, Path]:
    with xlsxwriter.Workbook(folder / "plan.xlsx") as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                page.write_row(number, 0, cells)
    return {"source": folder / "plan.xlsx"}


def orders(settings: Settings) -> None:
    """seconds to read an order list in 30 families; the target is 5 s for 10,000 rows"""
    heading("orders", "products", "CSV", "workbook", "workbook with a routing")
    for size in (200,) if settings.quick else (2_500, 5_000, 10_000, 20_000):
        sheets, seconds = tables(size, size // 5), []
        routed = sheets | {"Products": routing(sheets["Products"])}
        for write, content in ((as_files, sheets), (as_workbook, sheets), (as_workbook, routed)):
            with tempfile.TemporaryDirectory() as folder:
                arguments = write(content, Path(folder))
                began = time.perf_counter()
                instance = blockshop.read(**arguments, start="2027-01-01")
                seconds.append(time.perf_counter() - began)
            assert (instance.num_jobs, instance.machines) == (size, tuple(MACHINES))
        row(size, size // 5, *seconds)


if __name__ == "__main__":
    main(__doc__, [orders])
