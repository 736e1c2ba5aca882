from datetime import date, datetime

import pytest

from blockshop import Instance, read
from blockshop.formats.doubts import Question
from blockshop.formats.text import decode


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
    with pytest.raises(Question, match=r"row 2, column B .*--clock mm:ss.*--clock h:mm"):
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


@pytest.mark.parametrize(
    "typed", ["2027-01-05 14.45", "2027-01-05T14.45.00", "5.1.2027 14.45", "5 Jan 2027 14.45"]
)
def test_a_time_of_day_with_a_dot(file, typed):
    path = file(f"Job;Saw;Release\nA;1;{typed}\n")
    assert read(path, start="2027-01-05 14.15", unit="minutes").release.tolist() == [30]


def test_a_closure_with_dots():
    closed = [{"from": "2027-01-05 14.45", "to": "2027-01-05 24.00"}]
    (period,) = Instance([[1]], start="2027-01-05", unit="hours", closed=closed).closed
    assert (period.begins, period.ends) == (datetime(2027, 1, 5, 14, 45), datetime(2027, 1, 6))


@pytest.mark.parametrize("typed", ["2027-01-05 14.5", "2027-01-05 14.75", "5.1.2027 14.5"])
def test_a_part_of_an_hour_is_no_time_of_day(file, refusal, typed):
    assert typed in refusal(file(f"Job;Saw;Release\nA;1;{typed}\n"), start="2027-01-05", unit="minutes")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("gbk", "不锈钢法兰盘订单"),
        ("big5", "這是我們的大型產品和一個小工作"),
        ("cp932", "ステンレスの注文です"),
    ],
)
@pytest.mark.parametrize("shift", ["", "1"])
def test_a_long_file_in_a_code_page_of_two_bytes(encoding, name, shift):
    text = f"Job{shift},Saw\n" + f"{name * 9},123\n" * 1500
    assert decode(text.encode(encoding), None, []).split("\n")[-2] == f"{name * 9},123"
