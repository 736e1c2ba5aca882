from datetime import date, datetime

import pytest

from blockshop import read
from blockshop.formats.doubts import Question


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("Saw", "PT1H30M", 5400),
        ("Saw", "pt0,5h", 1800),
        ("Saw", "P1DT2H3M4.5S", 93784.5),
        ("Saw", "P1W", 604800),
        ("Saw", "1:30", 5400),
        ("Saw", "1:30 h", 5400),
        ("Saw", "3:20 min", 200),
        ("Saw", "3:20Min.", 200),
        ("Saw", "3:20.5", 200.5),
        ("Saw (h)", "1:30", 5400),
        ("Saw (mm:ss)", "75:00", 4500),
        ("Saw (min)", "0:03:20", 200),
        ("Saw (min)", "3:20 min", 200),
    ],
)
def test_durations(file, heading, cell, seconds):
    got = read(file(f"Job;{heading}\nA;{cell}\n"))
    assert (got.processing.tolist(), got.unit, got.warnings) == ([[seconds]], "h:mm:ss", ())


@pytest.mark.parametrize("cell", ["P1M", "P1Y2D", "PT", "3:20 days"])
def test_a_month_is_no_duration(file, refusal, cell):
    assert f"'{cell}' is not a time" in refusal(file(f"Job;Saw\nA;PT1H\nB;PT2H\nC;{cell}\n"))


@pytest.mark.parametrize("heading", ["Saw (min)", "Saw [s]", "Saw in minutes"])
def test_two_parts_under_minutes_are_a_question(file, heading):
    path = file(f"Job,{heading},Kiln (h:mm)\nA,3:20,1:00\n")
    with pytest.raises(Question, match=r"row 2, column B .* say --clock mm:ss or --clock h:mm"):
        read(path)
    assert read(path, clock="mm:ss").processing.tolist() == [[200, 3600]]
    assert read(path, clock="h:mm").processing.tolist() == [[12000, 3600]]


def test_a_stopwatchs_times_get_a_warning(file):
    path = file("Job,Saw\nA,45:10\nB,1:02:30\n")
    assert "--clock mm:ss" in read(path).warnings[0]
    settled = read(path, clock="mm:ss")
    assert (settled.processing.T.tolist(), settled.warnings) == ([[2710, 3750]], ())


def test_a_due_day_among_due_times(book):
    def plan(due):
        rows = [["Job", "Saw", "Due"], ["A", 1, datetime(2027, 1, 4, 14)], ["B", 1, due]]
        got = read(book({"Jobs": rows}), start="2027-01-04", unit="hours")
        return got.due, len(got.warnings)

    assert plan("2027-01-05") == plan(date(2027, 1, 5)) == ((14, 48), 0)
    assert plan("2027-01-05 00:00") == ((14, 24), 0)
    assert plan(datetime(2027, 1, 5)) == ((14, 24), 1)
