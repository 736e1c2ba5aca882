"""The mapping: seen with `inspect`, corrected by options, and kept in a file or in the plant's workbook."""

import io
import json
import random

import pytest
from support import ROOT

from blockshop import InputError, read
from blockshop.formats.inspecting import inspect
from blockshop.formats.mapping import stored
from blockshop.formats.options import merged
from blockshop.formats.sources import role_of

DATA = ROOT / "tests/data"
EXPORT = """WO#,Cust.,Plant,CUT_HRS,WELD_HRS,Status,Dock
1,Acme,2,2,3,REL,2027-01-05
2,Bolt,2,1,4,PART,2027-01-06
3,Cog,3,x,,CLSD,never
"""
ANSWERS = {"column": ["Plant=ignore", "Dock=due"], "where": "Status=REL,PART"}
NEXT_WEEK = (
    "Week 2\n\nWELD_HRS,Dock,WO#,Status,Plant,Cust.,CUT_HRS\n7,2027-01-05,5,REL,2,Acme,1\n8,,6,CLSD,2,Cog,2\n"
)
START = {"start": "2027-01-04"}


def saved(source, **options):
    return json.loads(stored.to_bytes(inspect(source, **options).mapping))


def test_columns_and_rows_by_option(file):
    got = read(file(EXPORT), **ANSWERS, **START)
    assert (got.machines, got.jobs, got.due, got.warnings) == (("CUT", "WELD"), ("1", "2"), (48, 72), ())
    assert got.job_notes == {"Cust.": ("Acme", "Bolt")}
    assert any(note.startswith("Left out: 1 of 3 rows") for note in got.notes)


@pytest.mark.parametrize(
    ("table", "column", "attribute", "value"),
    [
        ("a,b,c\nk,7,3\n", {"a": "name", "b": "weight"}, "weights", (7,)),
        ("a,b,c\nk,p,3\n", {"B": "family"}, "families", ("p",)),
        ("Job,Saw,Rev\nk,1,2\n", "Rev=note", "job_notes", {"Rev": ("2",)}),
        ("Job,Due,Saw\nk,1,2\n", "Due=machine", "machines", ("Due", "Saw")),
        ("Job,Op 1,Op 2\nk,1,2\n", ["Op 1=machine:Lathe", "Op 2=machine:Lathe"], "machines", ("Lathe",)),
        ("Job,Saw\nk,2\n", "Saw=machine (h)", "unit", "hours"),
        ("a,b,c\nk,Saw,1\nk,Oil,2\n", {"a": "name", "b": "machine", "c": "time"}, "machines", ("Saw", "Oil")),
    ],
)
def test_any_column_takes_any_meaning(file, table, column, attribute, value):
    assert getattr(read(file(table), column=column), attribute) == value


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"column": "Plnt=due"}, "no column is 'Plnt' (did you mean 'Plant'?)"),
        ({"column": "Plant=dew"}, "'dew' is not a meaning (did you mean 'due'?)"),
        ({"column": "Plant=machine (furlongs)"}, "'furlongs' is not a unit"),
        ({"column": "Plant"}, "is not like HEADING=MEANING"),
        ({"ignore": "Plnt"}, "no column is 'Plnt'"),
        ({"where": "Stat=REL"}, "no column is 'Stat'"),
        ({"where": "Status=OPEN"}, "no row has 'OPEN' here; there are 'REL', 'PART', 'CLSD'"),
        ({"mapping": {"processing": [[1]]}}, "this is not a mapping"),
        ({"mapping": {"format": "blockshop-mapping", "version": 2}}, "version 1, not 2"),
        ({"mapping": {"format": "blockshop-mapping", "version": 1, "tables": [{"role": 3}]}}, "table 1"),
    ],
)
def test_slips_in_the_options_are_named(file, refusal, options, words):
    assert words in refusal(file(EXPORT), **options)


def test_a_column_that_picks_rows_needs_no_meaning(file):
    got = read(file("Job,Site,Saw\nA,1,5\nB,2,6\n"), where={"Site": [2]})
    assert (got.jobs, got.machines, got.warnings) == (("B",), ("Saw",), ())


def test_inspect_does_not_stop_at_questions(file):
    found = inspect(file(EXPORT), where="Status=REL,PART", column="Gone=due", **START)
    columns = {one["heading"]: one for one in found.as_json()["tables"][0]["columns"]}
    assert found.instance is None and found.unmatched == ("Gone",)
    assert [(doubt.place.column, len(doubt.choices)) for doubt in found.problems] == [("C", 2), ("G", 3)]
    assert [columns["CUT_HRS"][key] for key in ("meaning", "unit", "sample")] == ["machine", "h", ["2", "1"]]
    assert [columns[heading]["certainty"] for heading in ("WO#", "Plant")] == ["sure", "guessed"]


def test_an_answer_settles_one_question_and_answers_add_up(file):
    path, options = file("Job,Mixer,Temp control,Filler,Crew size,Packer\nA,1,2,3,4,5\n"), {}
    for choice in (1, 0):
        options = merged(options, inspect(path, **options).problems[0].choices[choice].options)
    assert read(path, **options).machines == ("Mixer", "Temp control", "Filler", "Packer")


def test_a_mapping_of_version_1_reads_next_weeks_export(file):
    sample = DATA / "mapping-v1.json"
    got = read(file(NEXT_WEEK), mapping=sample, **START)
    assert (got.machines, got.processing.tolist(), got.due, got.warnings) == (
        ("CUT", "WELD"),
        [[1, 7]],
        (48,),
        (),
    )
    assert got == read(file(NEXT_WEEK), mapping=saved(file(EXPORT, "old.csv"), **ANSWERS), **START)


def test_a_new_or_missing_column_is_a_question(file):
    path = file(NEXT_WEEK.replace("CUT_HRS", "SAW_HRS"))
    lost, new = inspect(path, mapping=DATA / "mapping-v1.json").problems
    assert "'CUT_HRS', which is missing" in lost.cause and new.place.heading == "SAW_HRS"
    answers = merged(lost.choices[0].options, new.choices[0].options)
    assert {*read(path, mapping=DATA / "mapping-v1.json", **answers).machines} == {"SAW", "WELD"}


def test_a_mapping_leaves_open_what_was_in_question_or_empty(file, refusal):
    path = file("Job,Cut (h),Weld (h),Rev,Xq\nA,1,2,3,\n")
    assert "column D (Rev): these numbers have no unit" in refusal(path, mapping=saved(path))
    mapping = saved(path, ignore="Rev")
    assert "column E (Xq): the mapping has no such" in refusal(
        file("Job,Cut (h),Weld (h),Rev,Xq\nA,1,2,3,4\n"), mapping=mapping
    )


SAMPLES = [
    ("orders/orders.csv", {"products": "orders/products.csv", "setups": "orders/setups.csv"}),
    ("exports/labour-time.csv", {"products": "exports/labour-time-products.csv"}),
    ("exports/batch-size.csv", {"products": "exports/batch-size-products.csv"}),
    ("exports/tonnes.csv", {"products": "exports/tonnes-products.csv"}),
    ("exports/shift-status.csv", {"shifts": "exports/shift-status-shifts.csv"}),
    ("exports/due-time.csv", {"setups": "exports/due-time-setups.csv"}),
    ("misread/pots.csv", {"setups": "misread/to-rows-c.csv"}),
    ("misread/setup-column-wide.csv", {}),
    ("misread/cleaning-sheet.xlsx", {}),
    ("inputs/jobs-machines-as-rows.csv", {}),
    ("inputs/jobs-long.csv", {}),
    ("inputs/jobs-bare.csv", {}),
    ("formats/template-v1.xlsx", {}),
]


@pytest.mark.parametrize(("name", "tables"), SAMPLES, ids=[name for name, _ in SAMPLES])
def test_a_file_reads_the_same_by_its_own_mapping(name, tables):
    options = {key: DATA / path for key, path in tables.items()} | {"unit": "minutes", "start": "2027-01-04"}
    mapping = saved(DATA / name, **options)
    again = inspect(DATA / name, mapping=mapping, **options)
    assert again.instance == read(DATA / name, **options) and not again.problems
    assert all(one["certainty"] != "guessed" for table in again.tables for one in table["columns"])


def test_a_mapping_keeps_thousands(file):
    path = file("Job,Qty (000s),Fill (units/h)\nA,6,12000\n")
    assert read(path, mapping=saved(path)).processing.tolist() == [[30]]


def test_the_order_of_the_columns_does_not_matter(file):
    rows = [row.split(",") for row in ("Job,Saw setup,Saw,Oil,Pack,Wait", "A,1,2,3,9,5", "B,4,5,6,7,8")]
    first = file("\n".join(map(",".join, rows)))
    mapping, expected = saved(first, column="Wait=longest_wait"), read(first, column="Wait=longest_wait")
    for seed in range(8):
        order = random.Random(seed).sample(range(6), 6)
        text = "\n".join(",".join(row[at] for at in order) for row in rows)
        assert read(file(text), mapping=mapping) == expected


def test_the_plant_holds_all_that_does_not_change(file, book):
    sheets = {
        "Orders": [["Order", "Product", "Quantity"], [1, "A", 1]],
        "Products": [
            ["Product", "Family", "Mixer (min)", "Filler (units/h)"],
            ["A", "x", 10, 600],
            ["B", "y", 20, 300],
        ],
        "Setups": [["From", "To", "Time"], ["x", "y", 5], ["y", "x", 7]],
        "Machines": [["Machine", "Buffer"], ["Mixer", 1], ["Filler"], ["Kiln", 2]],
        "Closed": [["Date"], ["2027-01-07"]],
        "Settings": [["Start", "2027-01-04 06:00"], ["Unit", "minutes"], ["Objective", "tardiness"]],
        "Columns": [
            ["Column", "Meaning", "Where"],
            ["Dock", "due"],
            ["Kiln", "ignore"],
            ["St", None, "REL,PART"],
        ],
        "Progress": [["Order", "Machine", "Done"], [1, "Mixer", "x"]],
    }
    export = file("WO,St,Item,Qty,Dock\n1,REL,A,600,2027-01-05\n2,CLSD,Z,,\n3,PART,B,300,2027-01-06\n")
    got = read(export, plant=book(sheets), closed=file("Date\n2027-01-08\n", "off.csv"))
    assert (got.processing.tolist(), got.due, got.buffers, got.warnings) == (
        [[10, 60], [20, 60]],
        (2520, 3960),
        (1,),
        (),
    )
    assert (got.products, got.quantities, got.objective, len(got.closed)) == (
        ("A", "B"),
        (600, 300),
        "tardiness",
        2,
    )
    assert read(export, plant=book(sheets), where="St=REL").jobs == ("1",)
    del sheets["Orders"]
    assert role_of(book(sheets)) == "plant"


def test_a_source_may_be_a_dict_bytes_or_a_file(file):
    text = "Job,Saw\nA,1\n"
    expected = read(file(text))
    for source in (text.encode(), io.StringIO(text), io.BytesIO(text.encode())):
        assert read(source) == expected
    assert read({"processing": [[1]], "jobs": ["A"], "machines": ["Saw"]}) == expected
    with (DATA / "formats/template-v1.xlsx").open("rb") as workbook:
        assert read(workbook) == read(DATA / "formats/template-v1.xlsx")
    with pytest.raises(InputError, match="expected a path"):
        read(3)


def test_no_cause_names_a_flag():
    for path in [*(DATA / "misread").iterdir(), *(DATA / "exports").iterdir()]:
        found = inspect(path)
        assert not [
            doubt
            for doubt in (*found.problems, *found.warnings, *found.notes)
            if " --" in doubt.cause or "(--" in doubt.cause
        ]
