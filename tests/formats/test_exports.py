"""Files in the shapes of real exports: each is read rightly, or asked about."""

import csv
import shlex

import pytest
from support import ROOT

from blockshop import InputError, read, solve

FOLDER = ROOT / "tests/data/exports"
ROWS = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
ORDERS = "Order,Product,Quantity\n1,A,600\n2,B,300\n"
DATED = {"start": "2027-01-04 06:00", "unit": "minutes"}
#: For the files that are asked about, the answers that give the expected makespan.
ANSWERS = {
    "two-lines.csv": {"alternatives": "Line 1,Line 2"},
    "one-step.csv": {"alternatives": "Lathe,Mill"},
    "lead-time.csv": {"ignore": "Lead time"},
    "material-date.csv": {"column": "Material available=release"},
    "cooling.csv": {"column": "Cooling (min)=transport"},
    "export.csv": {"ignore": "Plant,Rev,Days open"},
    "real-machines.csv": {"column": ["Price labeller=machine", "ID printer=machine"]},
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_every_expected_row(row, monkeypatch):
    monkeypatch.chdir(FOLDER)
    words = shlex.split(row["flags"])
    options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    objective, answer = options.pop("objective", None), ANSWERS.get(row["file"], {})
    if answer or not row["makespan"]:
        with pytest.raises(InputError) as caught:
            read(row["file"], **options)
        assert row["or_a_refusal_that_names"] in str(caught.value)
    if row["makespan"]:
        result = solve(read(row["file"], **options, **answer), objective=objective, threads=1)
        assert result.makespan == float(row["makespan"])


def products(heading, a, b):
    return f"Product,Fill (units/h),{heading}\nA,600,{a}\nB,300,{b}\n"


@pytest.mark.parametrize(
    ("table", "times"),
    [
        (products("Efficiency %", 50, 25), [[120], [240]]),
        (products("Eff.", 0.5, ""), [[120], [60]]),
        ("Product,Mix (min),Fill (units/h),OEE\nA,10,600,50%\nB,20,300,50%\n", [[10, 120], [20, 120]]),
        ("Product,Mix (min),Fill (units/h),Mix OEE\nA,10,600,50%\nB,20,300,50%\n", [[20, 60], [40, 60]]),
        ("Product,Lot size,Oven (min/lot),Pack (s/unit)\nA,250,60,6\nB,300,30,6\n", [[180, 60], [30, 30]]),
        (
            "Item,Op,Work center,Base qty,Machine time (min)\nA,10,Mix,100,5\nA,20,Fill,200,10\n"
            "B,10,Mix,100,5\nB,20,Fill,100,5\n",
            [[30, 30], [15, 15]],
        ),
        (
            "Product,Operation,Machine,Run (min/unit)\nA,Rough,Lathe,1\nA,Finish,Lathe,2\nB,Rough,Lathe,1\n",
            [[1800], [300]],
        ),
    ],
)
def test_what_plants_write_down_is_used(file, table, times):
    got = read(file(ORDERS), products=file(table, "p.csv"), unit="minutes")
    assert (got.processing.tolist(), got.warnings) == (times, ())


@pytest.mark.parametrize(
    ("orders", "table"),
    [
        ("Order,Product,Menge,ME\n1,A,6,hl\n2,B,300,l\n", "Product,Fill (l/h)\nA,600\nB,300\n"),
        ("Order,Product,Qty (t)\n1,A,0.6\n2,B,0.3\n", "Product,Fill (kg/h)\nA,600\nB,300\n"),
        ("Order,Product,Qty,Unit\n1,A,50,CS\n2,B,300,pcs\n", products("Units per case", 12, 12)),
    ],
)
def test_measures_are_converted(file, orders, table):
    got = read(file(orders), products=file(table, "p.csv"))
    assert (got.processing.tolist(), got.warnings) == ([[60], [60]], ())


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (products("Procurement (h)", 72, 48), "a wait or a lead time"),
        (products("Fill rated speed (units/h)", 700, 400), "a second speed"),
        (products("Fill cycle (s/unit)", 6, 12), "a second speed"),
        (products("CIP (min)", 30, 20), "a cleaning time"),
        (products("Yield", "80%", "90%"), "Yield=efficiency"),
        (products("Availability", 0.9, 0.8), "Availability=efficiency"),
        (products("Reinigung (min)", 30, 20), "a cleaning time"),
        ("Product,Old line (units/h),New line (units/h)\nA,6,9\nB,3,6\n", "may be alternatives"),
        ("Product,Runs on,Speed (units/h)\nA,Press 1,6\nB,Press 2,3\n", "would all run on one line"),
        ("Product,Op qty,Lathe (min)\nA,100,5\nB,100,6\n", "=base_quantity"),
        (products("Line", "L1", "L2"), "would all run on one line"),
        ("Product,Kettle volume (l),Kettle (min/batch)\nA,250,60\nB,300,30\n", "=batch_size"),
        ("Product,Batch size,Mixer (min)\nA,250,60\nB,300,30\n", "=batch_size"),
        ("Product,Line,Rate (units/h)\nA,North,6\nA,South,9\nB,North,3\nB,South,6\n", "may be alternatives"),
        (
            "Product,Machine,Run (min/unit),Attended (min/unit)\nA,Saw,1,2\nA,Oil,1,3\n"
            "B,Saw,1,4\nB,Oil,1,5\n",
            "a second time",
        ),
    ],
)
def test_doubtful_columns_of_products_are_asked_about(file, refusal, table, words):
    assert words in refusal(file(ORDERS), products=file(table, "p.csv"))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Job,Assigned to,Minutes\nA,Press 1,10\nB,Press 2,20\n", "would all run on one line"),
        ("Job,Mould (min),Curing (h),Trim (min)\nA,60,4,10\nB,30,6,20\n", "Curing (h)=transport"),
        ("Order,Site,Cut (h),Weld (h)\n1,2,2,3\n2,3,1,4\n", "these numbers have no unit"),
        ("Job,Wash,Value check,Pack\nA,1,2,3\nB,2,3,4\n", "this may be a machine"),
        ("Job,Mix,Oven 1,Oven 2\nA,1,2,0\nB,2,0,4\n", "--alternatives 'Oven 1,Oven 2'"),
        ("Job,Filler north,Filler south\nA,2,\nB,,4\n", "may be alternatives"),
        ("Job,Saw,Resin arrives\nA,60,2027-01-06\nB,30,2027-01-05\n", "nothing says what these dates are"),
    ],
)
def test_doubtful_columns_of_jobs_are_asked_about(file, refusal, table, words):
    assert words in refusal(file(table), **DATED)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Job,Washing,Drying,Ironing\nA,20,40,10\nB,30,35,20\n", "may be a wait"),
        ("Job,Filling line,Packing line\nA,1,2\n", None),
        ("Job,M1,M2,M3\nA,1,0,3\nB,2,4,0\n", None),
        ("Job,Saw,Capacity test,Lot no,Assigned to\nA,6,5,20270104,Ann\nB,3,4,20270105,Bo\n", None),
        ("Job,Saw,Order date\nA,60,2026-12-06\n", None),
        ("Job,Saw (min),Drill,Glue\nA,1,2,3\n", "unlike the others"),
        ("Job,Dryer 1,Dryer 2\nA,1,2\nB,3,4\n", "may be alternatives"),
        ("Job,Wash,Size,Dry\nA,1,2,3\nB,2,3,4\n", "stands among the machines"),
        ("Job,Saw,Resin came\nA,60,2026-12-06\n", "The dates under 'Resin came'"),
        ("Job,Saw,Due\nA,60,270104\nB,30,270105\n", "look like dates"),
        ("Job,Saw,Ship date\nA,60,01/02/2027\n", "these due dates were left out"),
    ],
)
def test_a_milder_doubt_stops_nothing(file, table, words):
    warnings = read(file(table), **DATED).warnings
    assert words in warnings[0] if words else not warnings


@pytest.mark.parametrize(
    "heading", ["Need By", "Promise date", "Customer request date", "Wunschtermin", "ETD"]
)
def test_ordinary_headings_of_a_due_date(file, heading):
    got = read(file(f"Job,Saw,{heading}\nA,60,2027-01-05\nB,30,\n"), **DATED)
    assert (got.due, got.due_days) == ((2520, None), ("A",))


@pytest.mark.parametrize(
    "cells",
    [
        "Ship date,Ship time\nA,60,20270104,1400",
        "Liefertermin,Uhrzeit\nA,60,4.1.2027,14:00",
        "Due time,Due date\nA,60,14:00,2027-01-04",
    ],
)
def test_a_time_of_day_in_the_next_column(file, cells):
    got = read(file(f"Job,Saw,{cells}\n"), **DATED)
    assert (got.due, got.due_days, got.machines) == ((480,), (), ("Saw",))


@pytest.mark.parametrize("heading", ["Due", "Order date", "Xq"])
def test_a_refusal_for_want_of_due_dates_names_the_dates(file, heading):
    with pytest.raises(InputError, match=f"(?s)no job has one.*{heading}"):
        solve(read(file(f"Job,Saw,{heading}\nA,60,2027-01-05\n")), objective="tardiness")


def test_one_cause_is_one_message(file):
    rows = "".join(f"J{at},1,0{at % 9 + 1}/10/2027\n" for at in range(200))
    with pytest.raises(InputError) as caught:
        read(file(f"Job,Saw,Due\n{rows}"), **DATED)
    (doubt,) = caught.value.doubts
    assert (doubt.place.row, doubt.place.column) == (2, "C") and "and 196 more" in doubt.cause


def test_a_plants_table_may_name_other_machines(file, refusal):
    jobs, setups = (
        file("Job,Mix\nA,1\nB,2\n"),
        file("Machine,From,To,Time\nMix,A,B,5\nMix,B,A,7\nKiln,p,q,3\nSaw,p,q,3\n", "s.csv"),
    )
    assert "--ignore Kiln,Saw" in refusal(jobs, setups=setups)
    assert read(jobs, setups=setups, ignore="Kiln,Saw").setups.tolist() == [[[0, 5], [7, 0]]]
