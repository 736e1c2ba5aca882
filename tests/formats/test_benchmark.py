import json

import numpy as np
import pytest
from support import DATA, needs_data

import blockshop
from blockshop import Instance, generate, read
from blockshop.formats import read_all

TIMES = [[1, 5], [4, 2], [3, 6]]
TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
ONE = TAILLARD + " 3 2 123456 9 9\nprocessing times :\n 1 4 3\n 5 2 6\n"
SETUPS = "0 1 2\n3 0 4\n5 6 0\n"


@pytest.mark.parametrize(
    "text",
    [
        ONE,
        "3 2 123456 9 9\n1 4 3\n5 2 6",
        "3\n2\n1\t5\t\n4\t2\t\n3\t6\t\n",
        "3 2\n1 5\n4 2\n3 6\n",
        "3 2\r\n1 4 3\r\n5 2 6\r\n",
        "\ufeff# a remark\n3 2\n0 1 1 5\n\n0 4 1 2\n0 3 1 6\n",
        "3 2\n1 1 2 5\n1 4 2 2\n1 3 2 6\n",
        "A small line\n3 2\n0 1 1 5\n0 4 1 2\n0 3 1 6\n",
    ],
)
def test_layouts_are_known_by_content(file, text):
    assert read(file(text, "any.dat")) == Instance(TIMES)


def test_setups_with_and_without_labels(file):
    plain = read(file("3\n2\n1 5\n4 2\n3 6\n" + SETUPS * 2, "a.txt"))
    labelled = read(file(f"3 2\n0 1 1 5\n0 4 1 2\n0 3 1 6\nSSD\nM0\n{SETUPS}M1\n{SETUPS}", "b.txt"))
    assert plain == labelled == Instance(TIMES, [[0, 1, 2], [3, 0, 4], [5, 6, 0]])


@pytest.mark.parametrize("word", ["5.5", "25e-1", "4294967301"])
def test_decimals_and_large_numbers_are_read_whole(file, word):
    number = float(word)
    text = f"3 2\n0 1 1 {word}\n0 4 1 2\n0 3 1 6\nSSD\n"
    text += "".join(f"M{machine}\n{SETUPS.replace('6', word)}" for machine in range(2))
    meant = Instance(
        [[1, number], [4, 2], [3, 6]], [[0, 1, 2], [3, 0, 4], [5, number, 0]], due=[7, 8, -number]
    )
    assert read(file(f"{text}due: 7 8 -{word}\n", "a.txt")) == meant


def test_a_square_matrix_needs_its_layout(file, refusal):
    path = file("2 2\n1 2\n3 4\n", "a.txt")
    assert "--layout" in refusal(path)
    assert read(path, layout="machines-as-rows").processing.tolist() == [[1, 3], [2, 4]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("20 5\n", "line 1: the file is cut off"),
        ("20\n", "line 1: expected the number of machines"),
        ("3 2\n1 5\n4 2\n", "line 3: the file is cut off"),
        (ONE[:-7], "line 4: the file is cut off"),
        (ONE + TAILLARD, "line 6: the file ends"),
        ("3 2\n1 5\n4\n3 6\n", "line 3: 1 numbers, expected 2"),
        ("3 2\n1 5\n4 -2\n3 6\n", "line 3, entry 2: '-2' is negative"),
        ("3 2\n1 5\n4 x\n3 6\n", "line 3, entry 2: 'x' is not a number"),
        ("3 2\n1 5\n4 nan\n3 6\n", "line 3, entry 2: 'nan' is not a number"),
        ("3 2\n1 5\n4,5 2\n3 6\n", "line 3, entry 1"),
        ("3 2\n1 5\n4 2\n3 6\n7 8\n", "line 5: more rows"),
        ("3 2\n0 1 1 5\n1 4 0 2\n0 3 1 6\n", "line 3: job 2 visits the machines in the order 1 0"),
        ("3\n2\n1 5\n4 2\n3 6\n" + SETUPS, "the setups of machine 2 have 0 of 3 rows"),
        ("1000000000 1000000\n1 2 3\n", "line 1: 1,000,000,000 jobs"),
        ("3 9999\n1 2 3\n", "line 1: 9,999 machines"),
        ("0 0\n", "line 1: 0 jobs"),
    ],
)
def test_bad_files_name_the_place(file, refusal, text, words):
    message = refusal(file(text, "bad.txt"))
    assert words in message and "bad.txt" in message


def test_one_of_several_by_number_or_name(file, refusal):
    block = "+++++++\ninstance {}\n+++++++\nSome 1x2 instance\n1 2\n0 {} 1 5\n"
    path = file(block.format("car1", 7) + block.format("reC05", 8), "set.txt")
    assert "1 car1 (1 x 2), 2 reC05 (1 x 2)" in refusal(path)
    assert "1 car1" in refusal(path, instance=0)
    assert read(path, instance=2) == read(path, instance="rec05") == read_all(path)[1] == Instance([[8, 5]])


def test_taillard_without_files(refusal):
    assert read("taillard:ta001").processing[0].tolist() == [54, 79, 16, 66, 58]
    assert [one.name for one in read_all("taillard:ta119-ta120")] == ["ta119", "ta120"]
    assert "ta001 to taillard:ta120" in refusal("taillard:ta121")


@needs_data
def test_the_generator_gives_all_of_taillards_files():
    found = {one.name: one for path in (DATA / "taillard").glob("tai*") for one in read_all(path)}
    assert found == {one.name: one for one in read_all("taillard:ta001-ta120")}


@needs_data
def test_published_layouts():
    ta001 = read("taillard:ta001")
    for name in (
        "plain_jobs_as_rows_ta001.txt",
        "taillard_bare_header_Ta001.txt",
        "taillard_single_tai20_5_0.fsp",
    ):
        assert read(DATA / "layouts" / name) == ta001
    assert read(DATA / "layouts/ruiz_SSD_SDST10_ta001.txt") == read(DATA / "ruiz/SDST10_ta001.txt")
    assert read(DATA / "layouts/VFR10_5_1_Gap.txt").processing[0].tolist() == [45, 31, 54, 54, 64]
    assert len(read_all(DATA / "layouts/orlib_flowshop1.txt")) == 31
    for path in (DATA / "ruiz").glob("SDST50*"):
        assert np.array_equal(read(path).processing, read(f"taillard:{path.stem[-5:]}").processing)


@needs_data
def test_the_steel_line_solves_with_its_rounding_stated(tmp_path):
    given = json.loads((DATA / "steel/instance1_parameters.json").read_text())["Parameters"]
    instance = Instance(given["ProcessTimeByJobAndMachine"], np.moveaxis(given["SetupTime"], 2, 0))
    result = blockshop.solve(instance, time_limit=0.3, threads=1)
    assert instance.rounding == 1e-6
    assert result.lower_bound <= result.makespan == blockshop.evaluate(instance, result.sequence).makespan


def test_generate_is_seeded_and_in_range():
    one = generate(30, 4, seed=7, processing=(3, 5), setups=(0, 1), families=6)
    assert one == generate(30, 4, seed=7, processing=(3, 5), setups=(0, 1), families=6)
    assert set(one.processing.flat) == {3, 4, 5} and set(one.setups.flat) == {0, 1}
    assert one.setups.shape == (4, 6, 6) and len(set(one.families)) == 6
    assert generate(5, 2, seed=1) != generate(5, 2, seed=2) and generate(5, 2, setups=None).setups is None


@pytest.mark.parametrize("options", [{"seed": -1}, {"processing": (5, 1)}, {"families": 9}, {"setups": (1,)}])
def test_generate_refuses(options):
    with pytest.raises(blockshop.InputError, match=next(iter(options))):
        generate(3, 2, **options)


PAIRS = "3 2\n0 1 1 5\n0 4 1 2\n0 3 1 6\n"
RELDUE = "Reldue\n-1 7 -1 2\n4 -1 -1 -1\n0 9 -1 3\n"


@pytest.mark.parametrize(
    "text",
    [
        "3\n2\n7\t8\t9\t\n1\t5\t\n4\t2\t\n3\t6\t\n",
        "3 2\n7 8 9\n1 5\n4 2\n3 6\n",
        PAIRS + "Reldue\n-1 7 -1 -1\n-1 8 -1 -1\n-1 9 -1 -1\n",
        PAIRS + "duedates\n7\n8\n9\n",
        "3 2\nDue dates:\n7 8 9\n1 5\n4 2\n3 6\n",
        "3 2\n1 4 3\n5 2 6\ndue: 7 8 9\n",
        "M1: 1 4 3\ndue: 7 8 9\nM2: 5 2 6\n",
    ],
)
def test_due_dates(file, text):
    assert read(file(text, "a.txt")) == Instance(TIMES, due=[7, 8, 9])


def test_the_reldue_block_beside_setups(file, refusal):
    ssd = f"SSD\nM0\n{SETUPS}M1\n{SETUPS}"
    meant = Instance(
        TIMES, [[0, 1, 2], [3, 0, 4], [5, 6, 0]], release=[0, 4, 0], due=[7, None, 9], weights=[2, 1, 3]
    )
    assert read(file(PAIRS + ssd + RELDUE, "a.txt")) == read(file(PAIRS + RELDUE + ssd, "b.txt")) == meant
    assert "the Reldue block have 2 of 3 rows" in refusal(file(PAIRS + RELDUE[:-9], "c.txt"))


def test_due_dates_above_a_square(file):
    assert read(file("2\n2\n-3 9\n1 5\n4 2\n", "a.txt")) == Instance(TIMES[:2], due=[-3, 9])


@needs_data
def test_valladas_files():
    paths = list((DATA / "vallada").glob("I_*.txt"))
    assert len(paths) == 18
    for path in paths:
        n, m, *numbers = map(int, path.read_text().split())
        got = read(path)
        assert (got.due, got.warnings) == (tuple(numbers[:n]), ())
        assert got.processing.tolist() == np.reshape(numbers[n:], (n, m)).tolist()


@pytest.mark.parametrize(
    ("rows", "layout"), [("1 4 3\n5 2 6\n", "machines-as-rows"), ("1 5\n4 2\n3 6\n", "jobs-as-rows")]
)
@pytest.mark.parametrize("header", ["2 3\n", "2\n3\n"])
def test_machines_before_jobs_get_a_warning_that_names_the_flag(file, header, rows, layout):
    path = file(header + rows, "a.txt")
    (warning,) = read(path).warnings
    assert "more machines than jobs" in warning and f"--layout {layout}" in warning
    assert (read(path, layout=layout), read(path, layout=layout).warnings) == (Instance(TIMES), ())


@pytest.mark.parametrize(
    "text",
    [
        "machines jobs\n2 3\n1 4 3\n5 2 6\n",
        "number of machines, number of jobs :\n2 3\n1 5\n4 2\n3 6\n",
        "Machines: 2\nJobs: 3\n1 4 3\n5 2 6\n",
        "n=3 m=2\n1 5\n4 2\n3 6\n",
        "Machine scheduling with few jobs\n3 2\n1 5\n4 2\n3 6\n",
        "2 3\n0 1 1 5\n0 4 1 2\n0 3 1 6\n",
        "3 2\n1 5\n4 2\n3 6\n1 2\n1 2\n1 2\n",
        "# a line per machine\nM1: 1 4 3\nM2: 5 2 6\n",
        "M1 = [1, 4, 3]\nM2 = [5, 2, 6]\n",
        "M1:1,4,3\nM2:5,2,6\n",
        "3 2\nM1 1 4 3\nM2 5 2 6\n",
    ],
)
def test_files_that_say_which_is_which(file, text):
    got = read(file(text, "a.txt"))
    assert (got, got.warnings) == (Instance(TIMES), ())


@pytest.mark.parametrize("rows", ["1 4 3\n5 2 6\n", "1 5\n4 2\n3 6\n"])
def test_setups_show_which_number_counts_the_jobs(file, rows):
    assert read(file("2 3\n" + rows + SETUPS * 2, "a.txt")) == Instance(
        TIMES, [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    )


def test_labels_are_names(file, refusal):
    assert read(file("Job 1: 1 5\nJob 2: 4 2\n", "a.txt")) == Instance(TIMES[:2], jobs=["Job 1", "Job 2"])
    path = file("Mixer: 1 4 3\nOven: 5 2 6\n", "b.txt")
    assert "--layout machines-as-rows" in read(path).warnings[0]
    assert read(path, layout="machines-as-rows") == Instance(TIMES, machines=["Mixer", "Oven"])
    assert "line 2: 2 numbers, expected 3" in refusal(file("M1: 1 4 3\nM2: 5 2\n", "c.txt"))
    assert "do not fit the size" in refusal(file("3 3\nM1: 1 4 3\nM2: 5 2 6\n", "d.txt"))
