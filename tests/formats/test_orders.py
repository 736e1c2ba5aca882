"""Order lists, whose times come from a table of products or a routing."""

import csv

import pandas as pd
import pytest
from support import ROOT, optimum

from blockshop import read
from blockshop.formats.doubts import Question
from blockshop.formats.reading import role_of

FOLDER = ROOT / "tests/data/orders"
FILES = {"products": FOLDER / "products.csv", "setups": FOLDER / "setups.csv"}
ORDERS = "Order,Product,Quantity\n1,Cup,600\n2,Jug,120\n"
TIMES = [[30, 20], [6, 10]]


def cells(name):
    return list(csv.reader((FOLDER / f"{name}.csv").read_text().splitlines()))


def test_the_sample_takes_375_minutes():
    got = read(FOLDER / "orders.csv", **FILES)
    assert (optimum(got), got.unit, got.warnings) == (375, "minutes", ())
    assert got.processing[:2].tolist() == [[35, 40, 40], [40, 15, 15]]
    assert "For example, 4101 on Filler: 1200 at 1800 per hour = 40 minutes." in got.notes
    assert "For example, plain to fruit takes 10 minutes." in got.notes


def test_cancelled_orders_are_planned_with_a_warning():
    orders = pd.read_csv(FOLDER / "orders.csv").assign(Status="open")
    assert read(orders, **FILES).warnings == ()
    orders.loc[[1, 2], "Status"] = ["Cancelled", "done"]
    got = read(orders, **FILES)
    (warning,) = got.warnings
    assert got.num_jobs == len(orders) and "'Cancelled', 'done' for '4102' and 1 more" in warning
    assert read(orders, ignore="Status", **FILES).warnings == ()


@pytest.mark.parametrize("names", [("Orders", "Products", "Setups"), ("Sheet1", "Sheet2", "Sheet3")])
def test_workbooks_and_frames(book, names):
    expected = read(FOLDER / "orders.csv", **FILES)
    path = book(dict(zip(names, map(cells, ("orders", "products", "setups")), strict=True)))
    assert read(path) == read(FOLDER / "orders.csv", products=path, setups=FILES["setups"]) == expected
    frames = {key: pd.read_csv(file) for key, file in FILES.items()}
    assert read(pd.read_csv(FOLDER / "orders.csv"), **frames) == expected


@pytest.mark.parametrize(
    "products",
    [
        "Product,Press (units/h),Kiln (min)\nCup,1200,20\nJug,1200,10\nUnused,,\n",
        "PRODUCT;PRESS [PCS/HR];KILN [MIN]\nCUP;1200;20\nJUG;1200;10\n".replace("PRESS", "Press").replace(
            "KILN", "Kiln"
        ),
        "Item,Press units per minute,Kiln min per order\nJug,20,10\nCup,20,20\n",
        "sku,Press_sec_per_unit,Kiln_min\nCup,3,20\nJug,3,10\n",
        "Artikel;Press (Stk/h);Kiln (min/100 Stk);Kiln (min)\nCup;1200;2,5;5\nJug;1200;;10\n",
        "Product,Press (min/1000 pcs),Kiln fixed (min),Kiln (s/unit)\nCup,50,10,1\nJug,50,8,1\n",
        "Product,Press,Kiln\n,units/h,min\nCup,1200,20\nJug,1200,10\n",
        "Code,Description,Press (s each),Kiln (min)\n7,Cup,0:00:03,20\n8,Jug,3,10\n",
        "Machine,Cup,Jug\nPress (units/h),1200,1200\nKiln (min),20,10\n",
        "Product,Step,Machine,Rate (units/h)\nCup,2,Kiln,1800\n"
        "Cup,1,Press,1200\nJug,1,Press,1200\nJug,2,Kiln,720\n",
        "Product,Machine,Fixed (min),Run (s/unit)\nCup,Press,0,3\nCup,Kiln,20,\nJug,Press,,3\nJug,Kiln,8,1\n",
        "Product,Machine,Value,Unit\nCup,Press,1200,units/h\n"
        "Cup,Kiln,20,min\nJug,Press,3,s/unit\nJug,Kiln,10,min\n",
    ],
)
def test_a_heading_says_what_its_numbers_are(file, products):
    got = read(file(ORDERS), products=file(products, "p.csv"), unit="minutes")
    assert (got.processing.tolist(), got.machines, got.warnings) == (TIMES, ("Press", "Kiln"), ())


def test_where_headings_do_not_say_it_asks(file):
    orders, products = file(ORDERS), file("Product,Press,Kiln (min)\nCup,1200,20\nJug,1200,10\n", "p.csv")
    with pytest.raises(Question, match=r"'Press'.*--rates") as caught:
        read(orders, products=products)
    firsts = [
        read(orders, products=products, **one.options).processing[0].tolist() for one in caught.value.choices
    ]
    assert firsts == [[1200, 20], [30, 20], [0.5, 20], [12_000, 20], [720_000, 20], [20]]
    by_name = read(orders, products=products, rates="Press=units/h,Kiln=per-unit")
    assert by_name.processing[0].tolist() == [30, 12_000]


def test_unused_quantities_are_warned_of(file):
    orders, products = file(ORDERS), file("Product,Kiln (min)\nCup,2\nJug,1\n", "p.csv")
    assert "--rates per-unit" in read(orders, products=products).warnings[0]
    assert read(orders, products=products, rates="per-unit").processing.T.tolist() == [[1200, 120]]
    assert not read(orders, products=products, rates="per-order").warnings


def test_rates_alone_do_not_say_what_bare_numbers_are(file):
    orders, products = file(ORDERS), file("Product,Press (units/h)\nCup,1200\nJug,1200\n", "p.csv")
    assert read(orders, products=products).unit == "minutes"
    setups = file(",Cup,Jug\nCup,0,5\nJug,7,0\n", "s.csv")
    with pytest.raises(Question, match="--unit"):
        read(orders, products=products, setups=setups)
    assert optimum(read(orders, products=products, setups=setups, unit="minutes")) == 41


def test_one_table_with_quantities_and_rates(file):
    got = read(file("Order,Qty,Press (units/h),Kiln (min)\n1,600,1200,20\n2,120,1200,10\n"))
    assert got.processing.tolist() == TIMES
    worked_out = read(file("Order,Qty,Press (units/h),Press,Kiln\n1,600,1200,30,20\n2,120,1200,6,10\n"))
    assert worked_out.processing.tolist() == TIMES and "rate" in worked_out.warnings[0]


def test_a_routing_with_setups_beside_a_table_of_families(book):
    routing = [
        ["Item", "Work center", "Setup (min)", "Run (min/unit)"],
        ["Cup", "Press", 4, 0.05],
        ["Jug", "Press", 2, 0.05],
    ]
    got = read(
        book(
            {
                "Orders": [["Order", "Item", "Qty"], [1, "Cup", 600], [1, "Jug", 120]],
                "Products": [["Item", "Family"], ["Cup", "matt"], ["Jug", "gloss"], ["Pot", "gloss"]],
                "Routing": routing,
                "Setups": [["From", "To", "Time"], ["matt", "gloss", 10], ["gloss", "matt", 20]],
            }
        ),
        initial="Pot",
    )
    assert (got.jobs, got.initial, optimum(got)) == (("1 Cup", "1 Jug"), ("gloss",), 2 + 6 + 24 + 30)


def test_a_sheet_of_products_does_not_replace_the_jobs_own_times(book):
    jobs = [["Order", "Product", "Qty", "Press", "Kiln"], [1, "Cup", 600, 30, 20], [2, "Jug", 120, 6, 10]]
    got = read(book({"Orders": jobs, "Products": [["Product", "Press (units/h)"], ["Cup", 9], ["Jug", 9]]}))
    assert got.processing.tolist() == TIMES


@pytest.mark.parametrize(
    ("orders", "products", "words"),
    [
        (
            ORDERS + "3,Jugg,5\n",
            "",
            "row 4, column B (Product): unknown product 'Jugg' (did you mean 'Jug'?)",
        ),
        (ORDERS + "3,,5\n", "", "row 4, column B (Product): the product is blank"),
        (ORDERS + "3,Cup,\n", "", "row 4, column C (Quantity): the blank cell is not a number"),
        (ORDERS + "3,Cup,-5\n", "", "'-5' is negative"),
        (ORDERS + "3,Cup,#N/A\n", "", "'#N/A' is a spreadsheet's error"),
        (ORDERS, "Cup,5\n", "row 4, column A (Product): duplicate product: 'Cup' is also in row 2"),
        (ORDERS + "3,Pot,5\n", "Pot,0\n", "a rate of 0"),
        (ORDERS + "3,Pot,5\n", "Pot,\n", "--missing zero"),
        (ORDERS.replace("Quantity", "Quantity (l)"), "", "counts litres"),
        ("Order,Product\n1,Cup\n", "", "needs each job's quantity"),
    ],
)
def test_slips_are_named(file, refusal, orders, products, words):
    products = file("Product,Press (kg/h)\nCup,10\nJug,20\n" + products, "p.csv")
    assert words in refusal(file(orders), products=products)


def test_numbers_as_spreadsheets_leave_them(file):
    orders = file('Order,Product,Quantity,Due\n1,7,"1,200",46401\n2,8.0,600,46392\n')
    got = read(orders, products=file("Product;Press （units/h）\n007;1.200\n008;600\n", "p.csv"), unit="min")
    assert got.processing.T.tolist() == [[60, 60]] and "dates" in got.warnings[0]


def test_an_order_list_alone_names_the_flag(refusal):
    assert "--products" in refusal(FOLDER / "orders.csv")


def test_the_role_of_a_file(file):
    roles = [role_of(FOLDER / f"{name}.csv") for name in ("orders", "products", "setups", "absent")]
    assert roles == ["jobs", "products", "setups", "jobs"]
    assert role_of(file("Days,From,To\nMon-Fri,6:00,14:00\n", "a.csv")) == "shifts"
    assert role_of(file("From,To\n2027-01-05,2027-01-06\n", "a.csv")) == "closed"


def test_a_column_of_the_products_is_left_out_by_heading_or_letter(file):
    products = file("Product,Press (units/h),Kiln (min),Fat,\nCup,1200,20,3,9\nJug,1200,10,4,9\n", "p.csv")
    with pytest.raises(Question, match="products!E"):
        read(file(ORDERS), products=products)
    assert read(file(ORDERS), products=products, ignore="Fat,products!E").processing.tolist() == TIMES
