import json
from datetime import datetime

import pandas as pd
import pytest

from blockshop import Instance, read, write


def test_hand_typed_spellings(file):
    text = """{"Processing": [["1.5", 2], [3, 4]], "comment": "mine", "families": [" A", "b"],
        "Family Names": ["a", "b"], "release": [null, 2], "start": "31.01.2027 06:00", "unit": "min"}"""
    assert read(file(text.encode("utf-16"), "plan.dat")) == Instance(
        [[1.5, 2], [3, 4]],
        families=["a", "b"],
        release=[0, 2],
        start=datetime(2027, 1, 31, 6),
        unit="minutes",
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"processing": [[1, 2],', "line 1, column 24: not valid JSON: the file is cut off"),
        ('{"processing": [[1, 2], [3]]}', "processing[1]: 1 entries"),
        ('{"processing": [[1, -2]]}', "processing[0][1]"),
        ('{"processing": [[1, NaN]]}', "processing[0][1]"),
        ('{"processing": [[1, "x"]]}', "processing[0][1]"),
        ('{"processing": [[1, true]]}', "processing[0][1]"),
        ('{"processing": [[1]], "processing": [[2]]}', "'processing' appears twice"),
        ('{"processing": [[1]], "setup": [[2]]}', "did you mean 'setups'"),
        ('{"processing": [[1]], "version": 4}', "version 4 is newer"),
        ('{"processing": [[1]], "rounded_to": 0}', "rounded_to"),
        ('{"setups": [[1]]}', "'processing' is missing"),
        ("[1, 2]", "expected a JSON object"),
        pytest.param('{"processing":\n' + "[" * 100_000, "line 2, column 8: the JSON is nested", id="deep"),
        pytest.param('{"processing": [[' + "9" * 5000 + "]]}", "line 1: a number has", id="long"),
    ],
)
def test_bad_json_names_the_place(file, refusal, text, words):
    assert words in refusal(file(text, "bad.json"))


def test_details_as_the_command_line_gives_them(file, refusal):
    path = file('{"processing": [[1, 2], [3, 4]], "jobs": ["A", "B"]}', "a.json")
    got = read(
        path,
        buffers="inf",
        release="B=2027-01-04 07:30",
        available="0,1:00",
        initial="M2=a",
        pinned="b",
        start="2027-01-04",
        unit="h",
    )
    assert (got.release.tolist(), got.available.tolist()) == ([0, 7.5], [0, 1])
    assert (got.initial, got.pinned, got.buffers) == ((None, "A"), ("B",), (float("inf"),))
    assert "release, entry 2: 'x'" in refusal(path, release="1,x")
    assert "--unit" in refusal(path, release="0,0:10")
    assert "--machines is for tables" in refusal(path, machines="M1")


def test_a_setups_table_joins_any_format(file):
    got = read(
        file('{"processing": [[1], [3]], "jobs": ["A", "B"]}', "a.json"), setups=file(",B,A\nA,2,1\nB,4,3")
    )
    assert got.setups.tolist() == [[[1, 2], [3, 4]]]


def test_missing_file_and_folder(file, refusal, tmp_path):
    file("x", "plan.json")
    assert "did you mean 'plan.json'" in refusal(tmp_path / "plna.json")
    assert "folder" in refusal(tmp_path)
    assert "neither text nor a workbook" in refusal(file(bytes(range(256)) * 2 + bytes(5) + b"x"))


NEW_KEYS = {
    "weights": [2, 0.5],
    "objective": "tardiness,makespan",
    "shifts": [{"days": "Mon,Tue", "from": "22:00", "to": "06:00", "machines": ["M2"]}],
    "closed": [{"from": "2027-01-05 10:00:00", "to": "2027-01-05 14:00:00"}],
    "unbroken": ["M1"],
    "forbidden": [["1", "2"]],
}


@pytest.mark.parametrize("key", [None, *NEW_KEYS])
def test_only_a_new_key_raises_the_version(file, tmp_path, key):
    given = {"processing": [[1, 2], [3, 4]], "due": [5, 6], "start": "2027-01-04", "unit": "minutes"}
    new = {key: NEW_KEYS[key]} if key else {}
    instance = read(file(json.dumps(given | new), "in.json"))
    assert instance == Instance(**given, **new)
    assert write(instance, tmp_path / "out.json") == []
    written = json.loads((tmp_path / "out.json").read_text())
    assert written["version"] == (2 if key else 1)
    assert {key: written[key] for key in written.keys() & NEW_KEYS} == new
    assert read(tmp_path / "out.json") == instance


def test_dates_for_due_and_release_times(file, refusal):
    given = {
        "processing": [[1]] * 4,
        "due": ["2027-01-04T14:00", "2027-01-05", 30, None],
        "release": ["2027-01-04 06.30", "2026-12-01", "15", None],
    }
    path = file(json.dumps(given), "a.json")
    assert "release[0]: a date needs the plan's start and unit (--start, --unit)" in refusal(path)
    got = read(path, start="2027-01-04 06:00", unit="minutes")
    assert (got.due, got.due_days, got.release.tolist()) == ((480, 2520, 30, None), ("2",), [30, 0, 15, 0])
    assert read(given | {"start": datetime(2027, 1, 4, 6), "unit": "min"}) == got
    assert given["due"][1] == "2027-01-05"
    assert "due[0]: '2027-02-30'" in refusal({"processing": [[1]], "due": ["2027-02-30"]})


def test_dates_count_on_the_wall_clock_of_the_start(file):
    start, due = pd.Timestamp("2027-03-27 12:00", tz="Europe/Berlin"), pd.Timestamp("2027-03-29 10:00Z")
    frame = pd.DataFrame({"Job": ["A"], "Saw": [48], "Due": [due]})
    for source in ({"processing": [[48]], "due": [due]}, frame):
        got = read(source, start=start, unit="hours")
        assert (got.due, f"{got.clock(48):%d %H:%M}") == ((48,), "29 12:00")


def test_a_name_may_be_spelt_like_a_key():
    given = {"processing": [[1, 2]], "jobs": ["Due"], "stages": [["M1", "M2"]], "assigned": {"Due": "Start"}}
    got = read(given | {"lines": {"Start": ["M1"], "START": ["M2"]}, "links": [{"Longest Wait": 5}]})
    assert (list(got.lines), got.assigned) == (["Start", "START"], {"Due": ("Start",)})
