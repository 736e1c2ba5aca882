import pytest


def assert_refused(run, *words):
    assert run.status == 2
    assert not run.out or all(word in run.json["errors"][0]["message"] for word in words)
    assert run.err.lower().count("error:") == 1
    assert all(word in run.err for word in words), run.err


FILES = {
    "empty.txt": ("", "empty"),
    "cut-off.txt": ("3 2\n1 2 3\n4", "line"),
    "cut-off.json": ('{"processing": [[1, 2], [3', "line 1"),
    "ragged.json": ('{"processing": [[1, 2], [3]]}', "processing[1]"),
    "ragged.csv": ("job,M1,M2\nA,1,2\nB,3\n", "row 3"),
    "negative.json": ('{"processing": [[1, -2]]}', "negative"),
    "negative.csv": ("job,M1,M2\nA,1,2\nB,-3,4\n", "row 3"),
    "word.csv": ("job,M1,M2\nA,1,2\nB,3,4\nC,5,soon\n", "soon"),
    "job-shop.txt": ("2 2\n0 5 1 3\n1 4 0 2\n", "order"),
    "deep.json": ('{"processing": ' + "[" * 100_000, "deep"),
    "huge.txt": ("1000000000 1000000\n1 2 3\n", "jobs"),
}


@pytest.mark.parametrize("name", FILES)
def test_bad_files(cli, folder, name):
    content, cause = FILES[name]
    (folder / ("in" + name[name.index(".") :])).write_text(content)
    assert_refused(cli("solve --json in" + name[name.index(".") :]), "in.", cause)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve missing.csv", "missing.csv"),
        ("solve taillard:ta999", "ta120"),
        ("solve abc.json --method nhe", "one of auto"),
        ("solve abc.json --time-limit -1", "negative"),
        ("solve abc.json --time-limit soon", "--time-limit"),
        ("solve abc.json --threads 0", "threads"),
        ("solve abc.json --memory-limit lots", "4GB"),
        ("solve abc.json --buffers -1", "buffer"),
        ("solve abc.json --pin Z", "'Z'"),
        ("solve abc.json --start 2027-01-04", "--unit"),
        ("solve abc.json --colour", "--colour"),
        ("evaluate abc.json --sequence A,B", "missing: ['C']"),
        ("evaluate abc.json --sequence A,B,B", "twice"),
        ("evaluate abc.json --sequence A,B,D", "place 3"),
        ("bounds abc.json --prefix A,A", "twice"),
        ("generate -n 0 -m 2 -o g.json", "jobs"),
        ("generate -n 2 -m 2 -o g.json --setups many", "1..99"),
        ("convert abc.json", "name one file"),
        ("convert abc.json abc.json", "is an input"),
        ("convert abc.json a.lp --model best", "tnzbs1"),
    ],
)
def test_bad_usage(cli, words, cause):
    assert_refused(cli(words), cause)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("abc.json -o a.csv -o a.docx", "extension"),
        ("abc.json -o nowhere/a.html", "does not exist"),
        ("abc.json -o ./abc.json", "is an input"),
        ("abc.json -o link.json", "is an input"),
        ("abc.json --checkpoint abc.json", "is an input"),
        ("abc.json --checkpoint a.json -o a.json", "both"),
        ("jobs.csv --setups setups.csv -o setups.csv", "is an input"),
    ],
)
def test_outputs_are_checked_before_solving(cli, folder, monkeypatch, words, cause):
    (folder / "link.json").symlink_to("abc.json")
    monkeypatch.setattr("blockshop.solvers.solve.solve", lambda *_, **__: pytest.fail("solved"))
    assert_refused(cli(f"solve {words}"), cause)


def test_a_message_cannot_act_on_the_terminal(cli):
    assert_refused(cli("solve", "\x1b[2J[/red].csv"), r"\x1b[2J[/red].csv")
