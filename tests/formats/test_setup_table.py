import pytest

from blockshop import read

JOBS = "job,family,Saw,Drill\nA,red,1,2\nB,blue,3,4\nC,red,5,6\n"
SAW, DRILL = [[0, 1], [2, 0]], [[0, 3], [4, 0]]


def tables(instance):
    order = [instance.family_names.index(name) for name in ("red", "blue")]
    return instance.setups[:, order][:, :, order].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "machine,from,to,time\nSaw,red,blue,1\nSaw,blue,red,2\nDrill,red,blue,3\nDrill,blue,red,4\n",
        "To family,From,Machine,Minutes\nBLUE,Red,saw,1\nred,blue,saw,2\nblue,red,*,3\nred,blue,all,4\n",
        "from,to,Drill,Saw\nred,blue,3,1\nblue,red,4,2\n",
        "Máquina;De;A;Tiempo\nSaw;red;blue;1\nSaw;blue;red;2\nDrill;red;blue;3\nDrill;blue;red;4\n",
        "machine,from,blue,red\nSaw,red,1,\n,blue,-,2\nDrill,red,3,0\n,blue,0,4\n",
        "Saw,red,blue\nred,0,1\nblue,2,0\n\nDrill,blue,red\nred,3,0\nblue,0,4\n",
        "Saw\n,red,blue\nred,0,1\nblue,2,0\nSetups Drill\n,red,blue\nred,0,3\nblue,4,0\n",
        "machine,to/from,red,blue,note\nSaw,red,0,2,ok\nSaw,blue,1,0,\nDrill,red,0,4,\nDrill,blue,3,0,\n",
    ],
)
def test_layouts_are_matched_by_name(file, text):
    instance = read(file(JOBS), setups=file(text, "setups.csv"))
    assert tables(instance) == [SAW, DRILL] and instance.first_setups is None


def test_by_job_the_diagonal_is_the_first_setup_unless_a_start_row_says(file):
    jobs = file("job,M1\nA,1\nB,2\n")
    assert read(jobs, setups=file(",B,A\nA,1,7\nB,8,2\n", "s.csv"))._ticks.first.tolist() == [[7], [8]]
    assert read(jobs, setups=file("7,1\n2,8\n", "s.csv")).setups.tolist() == [[[7, 1], [2, 8]]]
    assert read(jobs, setups=file(",B,A\nA,1,7\nB,8,2\nStart,5,6\n", "s.csv")).first_setups.tolist() == [
        [6, 5]
    ]


@pytest.mark.parametrize("corner", ["", "from/to", "family", "Rüstzeit", "anything"])
def test_numbered_families(file, corner):
    got = read(file("job,family,M1\nA,1,5\nB,2,5\n"), setups=file(f"{corner},2,1\n1,3,0\n2,0,4\n", "s.csv"))
    assert got.family_names == ("2", "1") and got.setups.tolist() == [[[0, 4], [3, 0]]]


def test_families_named_like_headings(file):
    got = read(file("job,family,M1\nX,A,5\nY,B,5\n"), setups=file("from,A,B\nA,0,1\nB,2,0\n", "s.csv"))
    assert got.setups.tolist() == [[[0, 1], [2, 0]]]


def test_any_column_that_the_table_uses_is_the_family(file):
    setups = file(",red,blue,green\nred,0,1,9\nblue,2,0,9\ngreen,7,8,0\n", "s.csv")
    got = read(file(JOBS.replace("family", "Paint")), setups=setups, initial="green")
    assert tables(got) == [SAW, SAW] and got._ticks.first[:2, 0].tolist() == [7, 8]


@pytest.mark.parametrize(
    ("jobs", "text", "words"),
    [
        (
            JOBS,
            ",red,blue\nred,0,\nblue,2,0\n",
            "row 2, column C: the changeover from 'red' to 'blue' is missing",
        ),
        (JOBS, "machine,from,to,time\nSaw,red,blue,1\n", "from 'blue' to 'red' on 'Saw' is missing"),
        (
            JOBS,
            "from,to,time\nred,blue,1\nblue,red,1\nstart,bleu,4\n",
            "row 4, column B: unknown family 'bleu'",
        ),
        (JOBS, "from,to,time\nred,blue,1\nblue,red,1\nstrat,red,4\n", "did you mean 'start'"),
        (JOBS, "from,to,time\nred,blue,1\nblue,red,1\nred,blue,4\n", "row 4, column C: the changeover"),
        (JOBS, "machine,from,to,time\nSwa,red,blue,1\n", "unknown machine 'Swa' (did you mean 'Saw'?)"),
        (JOBS, "from,to,time\n", "no changeovers"),
        (JOBS, ",x,y\nx,0,1\ny,2,0\n", "neither the jobs nor their families"),
        (JOBS + "D,rde,1,1\n", ",red,blue\nred,0,1\nblue,2,0\n", "row 5, column B (family): family 'rde'"),
        (
            JOBS + "D,,1,1\n",
            ",red,blue\nred,0,1\nblue,2,0\n",
            "row 5, column B (family): the family is blank",
        ),
    ],
)
def test_slips_are_named(file, refusal, jobs, text, words):
    assert words in refusal(file(jobs), setups=file(text, "s.csv"))


def test_problems_of_both_files_come_together(file, refusal):
    message = refusal(file(JOBS + "A,red,,1\n"), setups=file(",red,blue\nred,0,\nblue,?,0\n", "s.csv"))
    assert message.startswith("4 problems") and message.count("s.csv, row") == 4


def test_a_misspelt_machine_does_not_stand_for_all(file, refusal):
    setups = file("Saw,red,blue\nred,0,1\nblue,2,0\nDril,red,blue\nred,0,3\nblue,4,0\n", "s.csv")
    assert "row 4, column A: unknown machine 'Dril' (did you mean 'Drill'?)" in refusal(
        file(JOBS), setups=setups
    )


def test_a_machine_taken_off_the_line_takes_its_setups_along(file):
    setups = file(
        "Kit,from,to,time\nSaw,red,blue,1\nSaw,blue,red,2\nDrill,red,blue,3\nDrill,blue,red,4\n", "s.csv"
    )
    assert tables(read(file(JOBS), setups=setups, ignore="Saw")) == [DRILL]


def test_a_setup_for_each_family_is_ambiguous(file, refusal):
    setups = file("Family,Saw,Drill\nred,1,2\nblue,3,4\n", "s.csv")
    assert "only when the family changes" in refusal(file(JOBS), setups=setups)
