import csv
from datetime import timedelta

import pandas as pd
import polars as pl
import pytest
from support import ROOT, optimum

from blockshop import Instance, read

INPUTS = ROOT / "tests/data/inputs"
LINE = Instance([[1.5, 5], [4, 2], [3, 6]], jobs=["A", "B", "C"], machines=["Saw", "Drill"])
ROWS = "A,1.5,5\nB,4,2\nC,3,6\n"
TABLE = "job,Saw,Drill\n" + ROWS


@pytest.mark.parametrize(
    "row", list(csv.DictReader((INPUTS / "expected.csv").read_text().splitlines())), ids=str
)
def test_the_sample_files_give_their_optima(row):
    setups = INPUTS / row["setups"] if row["setups"] else None
    instance = read(INPUTS / row["jobs"], setups=setups, buffers=row["buffers"])
    assert instance._show(optimum(instance)) == row["optimum"]
    assert instance.num_machines == 3


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace(",", "|"),
        TABLE.replace(",", " , "),
        TABLE.replace(",", "   "),
        TABLE.replace(",", " "),
        TABLE.replace("\n", "\r"),
        TABLE.replace("\n", ",,\n\n"),
        TABLE.encode("utf-16-be"),
        TABLE.encode("utf-32"),
        "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace("1.5", '"1,5"'),
        TABLE.replace("1.5", "１５e-1"),
        "Plan, week 12\nPlant:,North,Line 2\n\n" + TABLE,
        "Week,12\n" + TABLE,
        ",Times,\n" + TABLE,
        "# made by hand, on Monday\n" + TABLE + "\nChecked by the shift lead\n",
        TABLE + "Total,8.5,13\n",
        "Widget,Saw,Drill\n" + ROWS,
        ",job,Saw,Drill\n0,A,1.5,5\n1,B,4,2\n2,C,3,6\n",
        "Saw,Drill,Job No.\n1.5,5,A\n4,2,B\n3,6,C\n",
        "job,Saw,remark,Drill\nA,1.5,rush,5\nB,4,,2\nC,3,,6\n",
        "Machine / Job,A,B,C\nSaw,1.5,4,3\nDrill,5,2,6\n",
        "Maschine;Auftrag;Dauer\nSaw;A;1,5\nSaw;B;4\nSaw;C;3\nDrill;A;5\nDrill;B;2\nDrill;C;6\n",
        "job,step,machine,time\nA,20,Drill,5\nA,10,Saw,1.5\nB,10,Saw,4\nB,20,Drill,2\nC,10,Saw,3\nC,20,Drill,6\n",
    ],
)
def test_spellings_of_one_table(file, content):
    assert read(file(content)) == LINE


@pytest.mark.parametrize(
    "heading",
    [
        "Qty",
        "Order quantity",
        "priority",
        "Losgröße",
        "Stückzahl",
        "Priorité",
        "Cantidad",
        "Qtde",
        "ID",
        "Mass (kg)",
    ],
)
def test_a_quantity_is_left_out_and_said_to_be(file, heading):
    path = file(f"job,{heading},Saw,Drill\nA,2,1.5,5\nB,9,4,2\nC,4,3,6\n")
    assert read(path) == LINE
    assert f"Left out: {heading!r} (not a time)." in read(path).notes
    assert read(path, machines=["Drill", heading]).machines == ("Drill", heading)


@pytest.mark.parametrize(
    ("text", "flag", "options", "first_row"),
    [
        ("job,Batch mixer,Saw\nA,1,2\n", "--column", {"column": "Batch mixer=machine"}, [1, 2]),
        ("job,Xq,Saw\nA,5000,2\nB,7000,3\nC,900,1\n", "--ignore", {"ignore": "Xq"}, [2]),
        ("Xq,Saw\n1,7\n2,8\n3,5\n", "--names", {"names": "Xq"}, [7]),
        ("job,Xq,Saw\nA,2,9\nB,1,9\nC,5,9\nD,3,9\nE,4,9\n", "--ignore", {"ignore": "Xq"}, [9]),
        ("1,7\n2,8\n3,5\n", "--names", {"names": "none"}, [1, 7]),
        ("job;Saw\nA;1.250\nB;3\n", "--decimal", {"decimal": "comma"}, [1250]),
        ('job,Saw\nA,"1,250"\nB,3\n', "--decimal", {"decimal": ","}, [1.25]),
        ("job,Saw,Drill\nA,0:10:00,5\n", "--unit", {"unit": "minutes"}, [10, 5]),
        ("job,Saw\nA,1,5\nB,2\n", "--ignore", {"ignore": "C"}, [1]),
        ("job,machine,time\nA,S,1\nA,D,2\nB,D,3\nB,S,4\n", "--machines", {"machines": "D,S"}, [2, 1]),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(file, refusal, text, flag, options, first_row):
    assert flag in refusal(file(text))
    assert read(file(text), **options).processing[0].tolist() == first_row


@pytest.mark.parametrize(
    ("text", "unit", "times"),
    [
        ("job;M1;M2\nA;1.250;0,5\n", None, [1250, 0.5]),
        ("job;M1;M2\nA;1 250,5;1.000.000\n", None, [1250.5, 1e6]),
        ("job,M1,M2\nA,1.250,2\n", None, [1.25, 2]),
        ("job,1,2\nA,7,8\n", None, [7, 8]),
        ("job,M1,M2\nA,26:00:00,1:30\n", "h:mm:ss", [93600, 5400]),
        ("job,M1 (min),M2 [h]\nA,12,0.5\n", "minutes", [12, 30]),
        ("job,M1,M2\n,min,min\nA,12,3\n", "minutes", [12, 3]),
        ("job,M1,M2\nA,12 min,1.5h\n", "minutes", [12, 90]),
    ],
)
def test_numbers_and_units(file, text, unit, times):
    instance = read(file(text))
    assert (instance.unit, instance.processing[0].tolist()) == (unit, times)


def test_names_stay_as_typed(file):
    names = ("007", "NA", "1e3", "7", "=1+1", "nan", "1.50")
    assert read(file("job,M1\n" + "".join(f"{name},1\n" for name in names))).jobs == names


@pytest.mark.parametrize(("name", "page"), [("Crème brûlée", "cp1252"), ("Ванильное мороженое", "cp1251")])
def test_code_pages_are_guessed_aloud(file, name, page):
    instance = read(file(f"job,M1\n{name},1\n".encode(page)))
    assert instance.jobs == (name,) and any("--encoding" in note for note in instance.notes)
    assert read(file("job,M1\nČaj,1\n".encode("cp1250")), encoding="cp1250").jobs == ("Čaj",)


def test_all_problems_come_in_one_go(file, refusal):
    message = refusal(file("job,Saw,Drill\nA,1,\n\nA,x,2\nC,-3,4\nD,1\nE,x,1\n"))
    for words in (
        "4 problems",
        "row 2, column C (Drill): the time is blank; write 0 for none [likewise row 6, column C (Drill)]",
        "row 4, column A (job): duplicate job: 'A' is also in row 2",
        "row 4, column B (Saw): 'x' is not a time",
        "row 5, column B (Saw): '-3' is negative",
        "[likewise row 7, column B (Saw)]",
    ):
        assert words in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("job,M1,M2\n", "no jobs"),
        ("job,M1,M2\nA,1,abc\n", "row 2, column C (M2)"),
        ("job,Saw,Drill\nA,1,abc\nB,2,3\n", "row 2, column C (Drill)"),
        ("job,Saw,Drill\nA,1,2\nB\n", "row 3, column B (Saw)"),
        ("1,9,3\n4,5\n8,2,7\n", "row 2, column C"),
        ("9,9\n4,5,6\n8,2,7\n", "row 1, column C"),
        ("9,x,3\n4,5,6\n8,2,7\n", "row 1, column B"),
        ("x,9,3\n4,5,6\n8,2,7\n", "row 1, column A"),
        ("job,Saw,Saw\nA,1,2\n", "duplicate machine"),
        ('job,Saw,note\nA,1,"open\nB,2,\n', "row 2: a quotation mark"),
        ("machine,A,B\nSaw,1,\nDrill,2,3\n", "row 2, column C (Saw)"),
        ("job,machine,time\nA,S,1\nA,D,\nB,S,2\nB,D,1\n", "row 3, column C"),
        ("job,machine,time\nA,S,1\nA,D,2\nB,S,2\n", "job 'B' has no row for 'D'"),
        ("job,machine,time\nA,S,1\nA,S,2\n", "appears twice, also in row 2"),
        ("job,M1,release\nA,1,2027-01-04\n", "--start"),
        ("job,M1,pinned\nA,1,2\nB,1,2\n", "position 2"),
    ],
)
def test_bad_tables_name_the_place(file, refusal, text, words):
    assert words in refusal(file(text))


def test_dates_and_pins(file, refusal):
    path = file("job,M1,Release,Due date,Pinned\nA,1,2027-01-04 08:00,01/05/2027,2\nB,2,,,\nC,3,1,-4,1\n")
    assert "--dates" in refusal(path, start="2027-01-04 06:00", unit="hours")
    got = read(path, start="2027-01-04 06:00", unit="hours", dates="mdy")
    assert (got.release.tolist(), got.due, got.pinned) == ([2, 0, 1], (42, None, -4), ("C", "A"))
    undated = read(file("job,M1,due\nA,1,2027-01-05\n"))
    assert undated.due is None and any("--start" in note for note in undated.notes)


def test_frames(refusal):
    data = {"job": ["A", "B", "C"], "Saw": [1.5, 4, 3], "Drill": [5, 2, 6]}
    frame, polars = pd.DataFrame(data), pl.DataFrame(data, strict=False)
    indexed = frame.set_index("job")
    for source in (
        frame,
        indexed,
        indexed.rename_axis(None),
        frame.set_axis([7, 3, 5]),
        polars,
        polars.lazy(),
    ):
        assert read(source) == LINE
    assert read(pd.DataFrame([[1, 2], [3, 4]])) == Instance([[1, 2], [3, 4]])
    assert read(pd.DataFrame({"M1": [0.1]}, dtype="float32")).processing.tolist() == [[0.1]]
    assert read(pl.DataFrame({"M1": [timedelta(minutes=2)]})).processing.tolist() == [[120]]
    matrix = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], index=list("ABC"), columns=list("ABC"))
    assert read(polars, setups=matrix).setups[1].tolist() == matrix.to_numpy().tolist()
    assert "row 3, column B (Saw): the time is blank" in refusal(frame.assign(Saw=[1, None, 3]))


def test_a_first_job_named_like_a_short_word_is_no_heading(file):
    assert read(file(ROWS)) == LINE.replace(machines=None)


def test_numbered_jobs_along_the_top(file):
    assert read(file(",Job 1,Job 2\nSaw,1,2\nDrill,3,4\n")).processing.tolist() == [[1, 3], [2, 4]]


def test_a_blank_column_between_machines_is_asked_about(file, refusal):
    assert "column C (Oven): every time is blank" in refusal(file("job,Saw,Oven,Drill\nA,1,,2\nB,3,,4\n"))
