"""What goes to the floor: products and notes, due dates as typed, the plan's rules, and the printed plan."""

import csv
import json
from datetime import datetime

import openpyxl
import pytest
from pypdf import PdfReader
from reports.samples import abc, over_the_weekend, pdf_pages, text_in

from blockshop import Instance, evaluate, generate, read, save
from blockshop.reports.drawing import printing, strips
from blockshop.reports.drawing.fonts import lacking_letters
from blockshop.reports.report import Report


def orders(**more):
    """A is due on Thursday 7 January, and B at the midnight that ends that day."""
    labels = {"products": ["Jam", "=Curd", None], "quantities": [3000, 12.5, None]}
    labels["job_notes"] = {"Customer": ["007", "", "Dairy & Co"], "Start": ["soon", "", ""], "=x": ["y"] * 3}
    dates = {"start": "2027-01-04", "unit": "hours", "due": [96, 96, None], "due_days": ["A"]}
    return abc(**labels | dates | more)


@pytest.mark.parametrize("extension", ["html", "pdf", "xlsx", "csv", "json"])
def test_products_quantities_and_notes_are_carried(extension, tmp_path):
    text = text_in(extension, orders(), tmp_path)
    assert all(word in text for word in ("Jam", "=Curd", "3000", "12.5", "Customer", "007"))


def test_notes_stay_text_and_take_no_other_columns_heading(tmp_path):
    save(orders(), path := tmp_path / "out.xlsx")
    headings, first, second, _ = openpyxl.load_workbook(path)["M2"].values
    assert headings[:8] == (
        "Position",
        "Job",
        "Product",
        "Quantity",
        "Customer",
        "Start (note)",
        "=x",
        "Setup start",
    )
    assert (first[2:6], second[2:4]) == (("Jam", 3000, "007", "soon"), ("=Curd", 12.5))
    row = list(csv.DictReader(text_in("csv", orders(), tmp_path).splitlines()))[2]
    assert (row["product"], row["start"], row["Start (note)"], row["'=x"]) == ("'=Curd", "1", "", "y")
    jobs = json.loads(text_in("json", orders(), tmp_path))["jobs"]
    assert (jobs["A"]["quantity"], jobs["C"]["notes"]["Customer"]) == (3000, "Dairy & Co")


def test_a_due_date_is_shown_as_it_was_typed(tmp_path):
    assert list(map(Report.of(orders()).due_text, range(3))) == ["Thu 7 Jan 2027", "Fri 8 Jan 2027 00:00", ""]
    rows = list(csv.DictReader(text_in("csv", orders(), tmp_path).splitlines()))
    assert [(row["due"], row["due_clock"]) for row in rows[:4:2]] == [
        ("96", "2027-01-07"),
        ("96", "2027-01-08 00:00:00"),
    ]
    save(orders(), path := tmp_path / "out.xlsx")
    due = next(column for column in openpyxl.load_workbook(path)["Order"].columns if column[0].value == "Due")
    assert (due[1].value, due[1].number_format) == (datetime(2027, 1, 7), "yyyy-mm-dd")
    assert Report.of(orders(start="2027-01-04 06:00")).due_text(0) == "Fri 8 Jan 2027 06:00"


def test_an_order_list_reaches_the_work_lists_as_typed(tmp_path):
    (jobs := tmp_path / "orders.csv").write_text(
        "Order,Product,Quantity,Customer,Due\n7,Jam,2400,Dairy,2027-01-07"
    )
    (products := tmp_path / "products.csv").write_text("Product,Filler (per hour)\nJam,1200")
    plan = evaluate(read(jobs, products=products, start="2027-01-04 06:00"), ["7"])
    assert text_in("csv", plan, tmp_path).splitlines()[1].endswith(",2027-01-07,Jam,2400,Dairy")


@pytest.mark.parametrize("extension", ["html", "pdf", "xlsx"])
def test_shifts_and_closures_that_were_added_are_listed(extension, tmp_path):
    extra = {"days": "2027-01-09", "from": "06:00", "to": "10:00", "machines": ["M1"]}
    breakdown = {"from": "2027-01-11 08:00", "to": "2027-01-12 09:30", "machines": ["M2"]}
    changed = over_the_weekend(shifts=[*over_the_weekend().instance.shifts, extra], closed=[breakdown])
    text = text_in(extension, changed, tmp_path)
    assert "Mon-Fri 06:00 to 14:00 (M1)" in text
    assert "Sat 9 Jan 2027 06:00 to 10:00 (M1)" in text
    assert "Mon 11 Jan 2027 08:00 to Tue 12 Jan 2027 09:30 (M2)" in text


def test_stops_far_beyond_the_plan_are_only_counted(tmp_path):
    stops = [{"from": f"2027-02-{day:02}"} for day in range(1, 21)] + [{"from": "2027-01-09"}]
    text = text_in("html", over_the_weekend(closed=stops), tmp_path)
    assert "Sat 9 Jan 2027 00:00 to Sun 10 Jan 2027 00:00; Mon 1 Feb" in text
    assert "to Fri 5 Feb 2027 00:00; and 16 more." in text


def on_weekdays(jobs, minutes):
    shifts = [{"days": "Mon-Fri", "from": "06:00", "to": "14:00"}]
    line = Instance([[minutes]] * jobs, start="2027-01-07", unit="minutes", shifts=shifts)
    return evaluate(line, line.jobs)


def test_the_chart_is_cut_into_working_days_or_weeks():
    def titles(schedule):
        return [strip.title for strip in strips.cut(Report.of(schedule), 700, schedule.makespan)]

    assert titles(on_weekdays(6, 200)) == []
    assert titles(on_weekdays(48, 30)) == ["Thu 7 Jan 2027", "Fri 8 Jan 2027", "Mon 11 Jan 2027"]
    assert titles(on_weekdays(100, 120))[:2] == [
        "Thu 7 Jan 2027 to Sun 10 Jan 2027",
        "Mon 11 Jan 2027 to Sun 17 Jan 2027",
    ]


def test_the_pdf_is_a4_and_names_every_job_in_the_chart_and_in_its_list(tmp_path):
    names = [f"W{job:02}" for job in range(48)]
    line = on_weekdays(48, 30).instance.replace(jobs=names, first_setups=[0] * 48)
    save(evaluate(line, names), path := tmp_path / "out.pdf")
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in PdfReader(path).pages} == {
        (842, 595)
    }
    pages = pdf_pages(path)
    charts = " ".join(page.split("The order")[0] for page in pages if "Critical path" in page)
    work_list = " ".join(page for page in pages if page.startswith("M1 48 jobs, load 100%"))
    assert all(name in charts and name in work_list for name in names)
    assert "33 W32 Mon 11 Jan 06:00 Mon 11 Jan 06:30" in work_list


def test_a_plan_too_long_to_print_says_what_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(printing, "_PRINTED_OPERATIONS", 5)
    line = generate(4, 2).replace(jobs=["one", "two", "three", "four"])
    save(evaluate(line, line.jobs), path := tmp_path / "out.pdf")
    pages = pdf_pages(path)
    assert "The lists hold the first 2 of 4 jobs" in pages[0]
    assert ("two" in pages[-1], "three" in pages[-1]) == (True, False)


def test_letters_that_no_font_has_are_named():
    assert lacking_letters(abc(products=["Crème", "Йогурт", "\u0378"]).instance) == "\u0378"
    assert lacking_letters(abc().instance) == ""
