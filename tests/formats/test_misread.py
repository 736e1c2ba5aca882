"""Files in the shapes that were once misread: each gives the right answer, or asks."""

import csv
import shlex

import pytest
from support import ROOT, optimum

from blockshop import InputError, Instance, evaluate, read
from blockshop.formats.doubts import Question

FOLDER = ROOT / "tests/data/misread"
ROWS = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
POTS = "Job,Press,Kiln\nCup,12,5\nJug,3,14\nBowl,9,9\nVase,6,2\n"
RUNS = [[12, 5], [3, 14], [9, 9], [6, 2]]
NAMES = ["Cup", "Jug", "Bowl", "Vase"]
JOBS = [["Job", "Press", "Kiln"], *([name, *run] for name, run in zip(NAMES, RUNS, strict=True))]
CLEANING = [[0, 9, 2, 14], [4, 0, 11, 3], [13, 6, 0, 8], [1, 10, 7, 0]]
MATRIX = [[None, *NAMES], *([name, *row] for name, row in zip(NAMES, CLEANING, strict=True))]
OWN = [[4, 1], [2, 6], [7, 3], [1, 5]]
PLAIN = Instance(RUNS, jobs=NAMES, machines=["Press", "Kiln"])
WITH_OWN = PLAIN.replace(setups=[[[own[machine] for own in OWN]] * 4 for machine in range(2)])


def question(source, **options):
    with pytest.raises(Question) as caught:
        read(source, **options)
    return caught.value


def answered(source, choice=0, **options):
    """The instance after one choice, whose flags the message must spell."""
    asked = question(source, **options)
    assert asked.choices[choice].flags.split()[0] in str(asked)
    return read(source, **options | asked.choices[choice].options)


def with_column(heading, cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(POTS.split(), [heading, *cells], strict=True))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}")
def test_every_expected_row(row):
    words = shlex.split(row["flags"])
    options = {
        flag[2:]: FOLDER / value if flag == "--setups" else value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    }
    path, named = FOLDER / row["file"], row["or_a_refusal_that_names"]
    try:
        instance = read(path, **options)
    except InputError as error:
        assert named and named in str(error).replace(str(path), "")
        if not (row["makespan"] and isinstance(error, Question)):
            return
        instance = answered(path, **options)

    assert optimum(instance) == pytest.approx(float(row["makespan"]))


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("Max wait", [20, 15, 20, 30], "a limit, and no machine"),
        ("max_oven_delay (min)", [20, 15, 20, 30], "a limit, and no machine"),
        ("Queue time", [20, 15, 20, 30], "a limit, and no machine"),
        ("Predecessor", ["", "Cup", "", "Cup;Jug"], "does not model predecessors"),
        ("Must come after", ["", "Cup", "", ""], "does not model predecessors"),
        ("Depends on", [0, 1, 0, 2], "does not model predecessors"),
        ("Transport time", [2, 3, 2, 4], "a transport time, and no machine"),
        ("Move Press to Kiln", [2, 3, 2, 4], "a transport time, and no machine"),
        ("Press to Kiln", [2, 3, 2, 4], "a transport time, and no machine"),
        ("Fragile", [0, 1, 0, 1], "flag"),
        ("is_rush", [0, 0, 0, 0], "flag"),
        ("Work", [17, 17, 18, 8], "sums"),
        ("Route", ["Press>Kiln", "Kiln>Press", "Press>Kiln", "Press"], "job shop"),
    ],
)
def test_a_column_that_is_no_machine_is_asked_about(file, heading, cells, words):
    path = file(with_column(heading, cells))
    assert heading[:12] in str(question(path)) and words in str(question(path))
    assert answered(path) == PLAIN and not answered(path).warnings


@pytest.mark.parametrize(
    "heading", ["Transfer belt", "Second coat", "Wash/Dry", "Hot run", "Fixed saw", "Cleaning"]
)
def test_a_machine_with_a_telling_word_stays_one(file, heading):
    got = read(file(with_column(heading, [2, 3, 2, 4])))
    assert (got.machines[2], got.unit, got.warnings) == (heading, None, ())


def test_columns_that_may_hold_changeovers(file):
    beside = file("Job,Press,Cup,Jug\nCup,12,0,9\nJug,3,4,0\n")
    assert "a table of their own" in str(question(beside)) and answered(beside).machines == ("Press",)


def test_answers_add_up(file):
    path = file("Job,Press,Max wait,Kiln,Transport\nCup,1,9,2,3\n")
    first = question(path).choices[0].options
    assert answered(path, **first).machines == ("Press", "Kiln")
    taken = question(path).choices[1].options  # It answers the first question alone.
    assert answered(path, **taken).machines == ("Press", "Max wait", "Kiln")
    assert answered(path, 1, **taken).num_machines == 4


def test_a_milder_doubt_is_a_warning(file):
    path = file("Job,M1,M2,M3,Xq\nA,1,2,3,9\nB,4,5,6,2\n")
    assert "'Xq'" in read(path).warnings[0] and not read(path, machines="M1,M2,M3,Xq").warnings
    assert "numbers" in read(file("Job,M2,M1\nA,1,2\n")).warnings[0]


def table(head, row):
    return (
        head
        + "\n"
        + "".join(
            row.format(name, *run, *own) + "\n" for name, run, own in zip(NAMES, RUNS, OWN, strict=True)
        )
    )


@pytest.mark.parametrize(
    "text",
    [
        table("Job,Press,Kiln,Setup Press,Setup Kiln", "{},{},{},{},{}"),
        table("job,Press_setup_time,Press_time,Kiln_setup_time,Kiln_time", "{0},{3},{1},{4},{2}"),
        table("Job,Press (set-up),Press,Kiln (set-up),Kiln", "{0},{3},{1},{4},{2}"),
        table("Job,PressRun,PressSetup,KilnRun,KilnSetup", "{0},{1},{3},{2},{4}"),
        table("Job,Setup on Press,Time on Press,Setup on Kiln,Time on Kiln", "{0},{3},{1},{4},{2}"),
        table("Job,Press,Setup,Kiln,Setup", "{0},{1},{3},{2},{4}"),
        table("Job,Press,,Kiln,\n,Setup,Run,Setup,Run", "{0},{3},{1},{4},{2}"),
        table(",Press,Press,Kiln,Kiln\nJob,Setup,Run,Setup,Run", "{0},{3},{1},{4},{2}"),
        table("Auftrag;Rüstzeit Press;Press;Rüstzeit Kiln;Kiln", "{0};{3};{1};{4};{2}"),
        table("Job,Machine,Time,Changeover", "{0},Press,{1},{3}\n{0},Kiln,{2},{4}"),
        table("Part no,Op no,Work center,Std setup,Std run", "{0},20,Kiln,{4},{2}\n{0},10,Press,{3},{1}"),
    ],
)
def test_a_setup_per_operation(file, text):
    assert read(file(text)) == WITH_OWN


@pytest.mark.parametrize(
    "text",
    [
        table("Job,Press prep,Press run,Kiln prep,Kiln run", "{0},{3},{1},{4},{2}"),
        table("Job,Press SU,Press PT,Kiln SU,Kiln PT", "{0},{3},{1},{4},{2}"),
        table("Job,Machine,Time,Cleaning", "{0},Press,{1},{3}\n{0},Kiln,{2},{4}"),
    ],
)
def test_a_likely_setup_is_read_with_a_warning(file, text):
    assert read(file(text)) == WITH_OWN and "Read as setups" in read(file(text)).warnings[0]
    assert read(file(text), machines="Press,Kiln").warnings == ()


def test_setups_per_operation_in_other_forms(file, book):
    coded = read(file(table("Job,P1,P2,S1,S2", "{},{},{},{},{}")))
    assert coded == WITH_OWN.replace(machines=None)
    own = [["Job", "Kiln", "Press"], *([name, *row[::-1]] for name, row in zip(NAMES, OWN, strict=True))]
    assert read(book({"Jobs": JOBS, "Setup times": own})) == WITH_OWN
    long = table("job,machine,setup", "{0},Press,{3}\n{0},Kiln,{4}")
    assert read(file(POTS), setups=file(long, "s.csv")) == WITH_OWN
    paired = FOLDER / "setup-column-wide.csv"
    assert read(paired, machines="Kiln,Press").setups.tolist() == WITH_OWN.setups[::-1].tolist()


def test_one_setup_column_for_several_machines(file):
    path = file(with_column("Setup", [4, 2, 7, 1]))
    assert answered(path).setups[:, 0].tolist() == [[4, 2, 7, 1]] * 2
    assert answered(path, 1).setups[:, 0].tolist() == [[4, 2, 7, 1], [0] * 4]
    assert answered(path, 2) == PLAIN


def test_own_setups_add_to_changeovers_by_family(file):
    jobs = file("Job,Family,Saw,Saw setup\nA,red,5,1\nB,red,5,2\nC,blue,5,4\n")
    setups = file(",red,blue\nstart,10,20\nred,30,40\nblue,X 50,0\n", "s.csv")
    by_job = [[11, 32, 44], [31, 12, 44], [51, 52, 24]]
    expected = Instance([[5]] * 3, by_job, jobs=["A", "B", "C"], forbidden=[["C", "A"], ["C", "B"]])
    for order in ("ABC", "BAC", "CAB", "BCA"):
        got, wanted = (evaluate(one, list(order)) for one in (read(jobs, setups=setups), expected))
        assert (got.makespan, bool(got.forbidden)) == (wanted.makespan, bool(wanted.forbidden))
    assert evaluate(read(jobs, setups=setups, initial="red"), list("ABC")).makespan == 15 + 31 + 32 + 44


@pytest.mark.parametrize(
    "text",
    [
        table("id,order,operation,minutes", "{0}1,{0},Press,{1}\n{0}2,{0},Kiln,{2}"),
        table("Job,Task,Duration", "{0},Press,{1}\n{0},Kiln,{2}"),
        table("key,route,seq,resource_name,std_time", "{0}1,{0},1,Press,{1}\n{0}2,{0},2,Kiln,{2}"),
        table("Job,Op,Operation name,Run hours", "{0},Op20,Kiln,{2}\n{0},Op10,Press,{1}"),
        table("job_name,machine_name,proc_time,start_time", "{0},Press,{1},0\n{0},Kiln,{2},7"),
    ],
)
def test_routings(file, text):
    assert read(file(text)).replace(unit=None) == PLAIN


def test_a_routing_in_unknown_words_is_asked_about(file):
    path = file(table("Avain,Tuote,Jno,Vaihe,Kesto", "{0}1,{0},1,Press,{1}\n{0}2,{0},2,Kiln,{2}"))
    assert answered(path) == PLAIN and answered(path, 1).num_jobs == 8


def test_a_routing_of_numbered_routes(file):
    got = read(file("Key,Route,Operation,Minutes\na,7,Saw,1\nb,7,Oil,2\nc,9,Saw,3\nd,9,Oil,4\n"))
    assert (got.jobs, got.processing.tolist()) == (("7", "9"), [[1, 2], [3, 4]])


def test_a_routing_may_give_each_row_its_unit(file):
    got = read(file("job,machine,time,unit\nA,Saw,30,min\nA,Oil,2,h\nB,Saw,1,h\nB,Oil,5,min\n"))
    assert (got.unit, got.processing.tolist()) == ("minutes", [[30, 120], [60, 5]])


def test_missing_steps(file):
    path = file("job,machine,time\nA,Saw,1\nA,Oil,2\nB,Plane,3\nB,Oil,4\nC,Saw,5\nC,Plane,6\n")
    assert answered(path).processing.tolist() == [[1, 0, 2], [0, 3, 4], [5, 6, 0]]
    assert answered(file("job,Saw,Oil\nA,,1\nB,2,-\n")).processing.tolist() == [[0, 1], [2, 0]]
    parallel = file("job,step,machine,time\nA,1,Saw,1\nA,2,Oil,2\nB,1,Axe,3\nB,2,Oil,4\n")
    assert "side by side" in str(question(parallel, missing="zero"))


def test_a_contradicted_line_order(file, book):
    long = file("job,machine,time\nA,M1,1\nA,M10,3\nA,M2,2\nB,M1,1\nB,M10,3\nB,M2,2\n")
    assert answered(long).machines == ("M1", "M2", "M10")
    assert answered(file("job,Oven 1,Oven 10,Oven 2,Pack\nA,1,2,3,4\n")).processing.tolist() == [[1, 3, 2, 4]]
    path = book({"Jobs": JOBS, "Machines": [["Machine", "Buffer"], ["Kiln", 2], ["Press", None]]})
    assert (answered(path).machines, answered(path).buffers) == (("Kiln", "Press"), (2,))
    assert answered(path, 1) == PLAIN
    assert (
        read(book({"Jobs": JOBS, "Machines": [["Machine", "Position"], ["Kiln", 2], ["Press", 1]]})) == PLAIN
    )


@pytest.mark.parametrize(
    "routes",
    [
        [["Job", "1st", "2nd"], ["Cup", "Press", "Kiln"], ["Jug", "Kiln", "Press"]],
        [[0, 1], [1, 0], [0, 1], [0, 1]],
        [["Job", "Route"], ["Cup", "Press - Kiln"], ["Jug", "Kiln - Press"]],
        [["Job", "Step", "Machine"], ["Cup", 2, "Press"], ["Cup", 1, "Kiln"]],
    ],
)
def test_routes_on_another_sheet(book, routes):
    path = book({"Jobs": JOBS, "Paths": routes})
    assert "job shop" in str(question(path)) and answered(path) == PLAIN


def test_sheets_of_what_is_not_modelled(book):
    for name, rows, words in (
        ("Machines", [[None, "1st", "2nd"], ["Cup", 1, 2], ["Jug", 2, 1]], "job shop"),
        ("Transport", [["From", "To", "Time"], ["Press", "Kiln", 3]], "a column Transport"),
        ("Precedence", [["Before", "After"], ["Cup", "Jug"]], "does not model predecessors"),
    ):
        path = book({"Jobs": JOBS, name: rows})
        assert words in str(question(path)) and answered(path) == PLAIN


def test_pairs_of_machine_and_time_are_a_job_shop(file):
    path = file("Job,Machine 1,Time 1,Machine 2,Time 2\nA,1,7,2,5\nB,2,4,1,9\n")
    assert "job shop" in str(question(path))


def test_which_sheet_holds_the_changeovers(book):
    expected = PLAIN.replace(setups=CLEANING)
    path = book({"Jobs": JOBS, "Sheet2": MATRIX})
    assert read(path) == expected and "by its shape" in read(path).warnings[0]
    assert read(path, setups_sheet=2) == expected and not read(path, setups_sheet=2).warnings
    assert read(path, setups_sheet="none") == read(path, ignore="Sheet2") == PLAIN
    path = book(
        {
            "Jobs": JOBS,
            "Winter": [MATRIX[0], *([row[0], *row[:0:-1]] for row in MATRIX[1:])],
            "Summer": MATRIX,
        }
    )
    assert answered(path, 1) == expected and answered(path, 2) == PLAIN
    assert answered(book({"Jobs": JOBS, "Sheet2": CLEANING})) == expected
    path = book({"Jobs": JOBS, "Changeover cost": MATRIX})
    assert read(path) == PLAIN and "'Changeover cost'" in read(path).warnings[0]
    assert not read(book({"Jobs": JOBS, "Staff": [["Name", "Age"], ["Ann", 41]]})).warnings


def rows(matrix, before="", first=""):
    return "".join(
        f"{before if at else first or before}{name},{','.join(map(str, row))}\n"
        for at, (name, row) in enumerate(zip(NAMES, matrix, strict=True))
    )


TOP, TURNED = ",".join(NAMES) + "\n", list(zip(*CLEANING, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{corner},{TOP}{rows(CLEANING)}"
            for corner in ("From → To", "From ↓ / To →", "To →", "from", "prev\\next")
        ),
        *(
            f"{corner},{TOP}{rows(TURNED)}"
            for corner in (
                "to \\ from",
                "→ From ↓ To",
                "From (columns) / To (rows)",
                "Next job / Previous job",
                "From →",
            )
        ),
        f"Rows: the job after; columns: the job before\n,{TOP}{rows(TURNED)}",
        f"Changeover from row to column\n,{TOP}{rows(CLEANING)}",
        f"Tiempos de cambio\n,{TOP}{rows(CLEANING)}",
        f",From\nTo,{TOP}{rows(TURNED)}",
        f",To\nFrom,{TOP}{rows(CLEANING)}",
        f",,To\n,,{TOP}{rows(CLEANING, ',', 'From,')}",
        f",,Previous product\n,,{TOP}{rows(TURNED, 'Next product,')}",
        f",,Von\nNach,,{TOP}{rows(TURNED, ',')}",
    ],
)
def test_the_direction_of_a_matrix(file, text):
    got = read(file(POTS), setups=file(text, "s.csv"))
    assert got == PLAIN.replace(setups=CLEANING) and "For example, Cup to Jug takes 9." in got.notes


def test_an_unclear_direction_is_asked_about(file):
    jobs, setups = file(POTS), file(f"To,{TOP}{rows(TURNED)}", "s.csv")
    assert answered(jobs, 1, setups=setups).setups[0].tolist() == CLEANING
    assert answered(jobs, 0, setups=setups).setups[0].T.tolist() == CLEANING
    assert (
        read(jobs, setups=file(f",{TOP}{rows(TURNED)}", "s.csv"), setups_rows="to").setups[0].tolist()
        == CLEANING
    )


@pytest.mark.parametrize(
    "head",
    [
        "FromColour,ToColour,Mins",
        "old product,new product,changeover_minutes",
        "colour_before,colour_after,Wash",
    ],
)
def test_lists_whose_headings_only_contain_from_and_to(book, head):
    jobs = [["Job", "Colour", "Saw"], ["A", "red", 1], ["B", "blue", 2]]
    path = book({"Jobs": jobs, "Sheet2": [head.split(","), ["blue", "red", 3], ["red", "blue", 4]]})
    assert any(note.startswith("For example, red to blue takes 4") for note in read(path).notes)
    assert not read(path).warnings


def test_defaults(file, refusal):
    def matrix(text):
        return read(file(POTS), setups=file("from,to,time\n" + text, "s.csv"))

    got = matrix("Cup,Jug,1\nCup,*,2\nany,any,8\nstart,*,3\n")
    assert got.setups[0].tolist()[:2] == [[0, 1, 2, 2], [8, 0, 8, 8]]
    assert got.first_setups[0].tolist() == [3] * 4
    assert matrix("*,*,8\n").setups[0].diagonal().tolist() == [0] * 4
    assert "did you mean 'Jug'" in matrix("*,*,8\nJugg,Cup,1\n").warnings[0]
    clash = file("from,to,time\nCup,*,2\n*,Jug,3\n*,*,4\n", "s.csv")
    assert "two defaults cover the changeover from 'Cup' to 'Jug'" in refusal(file(POTS), setups=clash)
    families = read(FOLDER / "glazes.csv", setups=file("from,to,time\n*,*,8\n", "s.csv"))
    assert families.setups[0].tolist() == [[0, 8], [8, 0]] and "within a family" in families.warnings[0]
