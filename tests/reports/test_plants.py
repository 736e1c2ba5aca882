"""Reports on plants with links and routes, and on plans that were made again."""

import csv
import json
from dataclasses import replace
from itertools import pairwise

import openpyxl
import pytest
from matplotlib.figure import Figure
from plants import order_and_routes, plant_case
from reports.samples import cooled_and_held, result, text_in, two_lines

from blockshop import Instance, evaluate, plot_gantt, save
from blockshop.model.changes import Changes, Slot
from blockshop.reports import lists, tradeoff_table
from blockshop.reports.report import Report
from blockshop.reports.web_chart import chart_data
from blockshop.whatif.tradeoff import Point, Tradeoff


@pytest.mark.parametrize("seed", range(60))
def test_states_and_the_critical_path_account_for_all_the_time(seed):
    plant, _, plans = plant_case(seed)
    report = Report.of(evaluate(plant, *order_and_routes(plans[-1])), "makespan")
    assert all((ticks >= 0).all() for ticks in report.split.values())
    for k in range(plant.num_machines):
        setups = sum(row["setup"] for row in plans[-1] if row["machine"] == k)
        assert report.value(report.split["setup"][k]) == setups
    assert sum(step.end - step.start for step in report.path) == report.span
    assert all(one.end == following.start for one, following in pairwise(report.path))
    data = json.loads(json.dumps(chart_data(report.schedule)))
    assert sum(map(len, data["place"])) == len(lists.operations(report)[0].cells) == len(plans[-1])


def test_the_json_has_routes_lines_and_only_the_operations_that_take_place(tmp_path):
    found = json.loads(text_in("json", two_lines(), tmp_path))
    assert found["routes"] == {"a": ["Mixer", "Filler A"], "b": ["Filler B"], "c": ["Mixer", "Filler A"]}
    assert found["lines"] == {"A": ["a", "c"], "B": ["b"]}
    assert [(row["job"], row["start"]) for row in found["schedule"]] == [
        ("a", 0),
        ("a", 10),
        ("b", 0),
        ("c", 25),
        ("c", 40),
    ]
    found = json.loads(text_in("json", cooled_and_held(), tmp_path))
    assert (found["routes"]["B"], found["lines"]) == (["M1", "M2", "M3"], None)


def test_the_summary_gives_each_lines_jobs_and_the_loads(tmp_path):
    text = text_in("txt", two_lines(), tmp_path)
    assert (
        "Routes     Line A: a, c\n           Line B: b\nLoad       Mixer 40%, Filler A 80%, Filler B 40%"
        in text
    )


def test_work_lists_go_by_line(tmp_path):
    save(evaluate(Instance([[1, 2]] * 3, lines=2), list("123")), path := tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[4:] == ["M1 (line 1)", "M2 (line 1)", "M1 (line 2)", "M2 (line 2)"]
    assert [[row[1] for row in sheet.values][1:] for sheet in book.worksheets[4:]] == [["1", "3"]] * 2 + [
        ["2"]
    ] * 2
    assert [(row[1], row[-1]) for row in book["Machine time"].values][2::2] == [
        ("Line 1", 0.8),
        ("Line 2", 0.4),
    ]


@pytest.mark.parametrize("extension", ["html", "pdf", "xlsx", "csv"])
def test_a_start_that_was_put_off_is_not_before(extension, tmp_path):
    text = text_in(extension, two_lines(), tmp_path)
    assert "not before Mon 4 Jan 06:25 (longest wait)" in text
    assert "not before Mon 4 Jan 06:00" not in text


def test_lists_tell_of_transport_holding_and_running_together(tmp_path):
    rows = csv.DictReader(text_in("csv", cooled_and_held(), tmp_path).splitlines())
    told = ["5 of transport to M2", "held until 14", "", "not before 20 (release); 5 of transport to M2"]
    assert [row["instructions"] for row in rows][:4] == told
    belt = Report.of(evaluate(Instance([[1, 2]], links=[{"together": True}]), ["1"]))
    assert lists.instructions(belt) == ["together with M2", "together with M1"]


def test_a_breakdown_pauses_all_machines_that_run_together():
    stop = {"from": "2027-01-04 01:00", "to": "2027-01-04 04:00", "machines": ["M1"]}
    belt = Instance([[2, 1]], links=[{"together": True}], start="2027-01-04", unit="hours", closed=[stop])
    report = Report.of(evaluate(belt, ["1"]))
    assert [periods.tolist() for periods in report.closed] == [[[1, 4]], [[1, 4]]]
    assert (report.split["processing"].tolist(), report.split["idle"].tolist()) == ([2, 2], [0, 0])


def test_the_chart_draws_links_at_their_times():
    def drawn(schedule, name):
        ax = plot_gantt(schedule, Figure().subplots())
        return next(line for line in ax.lines if line.get_gid() == name).get_xdata()[:2].tolist()

    assert drawn(cooled_and_held(), "transport") == [2, 7]
    assert drawn(two_lines(), "put-off") == [10, 25]


def test_a_forbidden_changeover_names_what_the_machine_last_ran(tmp_path):
    plan = two_lines(families=["nut", "fruit", "plain"], forbidden=[["nut", "plain"]])
    assert "changes over from a (nut) to c (plain)." in text_in("txt", plan, tmp_path)


def replanned():
    """c went from line B to line A and is late now; b is new, and z is gone."""
    a, b = Slot(1, ("Mixer", "Filler A"), 0, 40, False), Slot(2, ("Filler B",), 0, 20, False)
    before = {"a": a, "c": Slot(2, ("Mixer", "Filler B"), 10, 30, False), "z": replace(b, position=3)}
    after = {"a": a, "b": b, "c": Slot(3, a.route, 25, 50, True)}
    return replace(result(two_lines()), changes=Changes(("c",), ("b",), ("z",), ("c",), before, after, 1))


@pytest.mark.parametrize("extension", ["txt", "html", "pdf", "xlsx"])
def test_what_changed_is_said_with_the_times_before_and_now(extension, tmp_path):
    text = text_in(extension, replanned(), tmp_path)
    assert "Moved: c (from Line B to Line A, finish Mon 4 Jan 06:50, was Mon 4 Jan 06:30). New: b" in text
    assert "Gone: z. Newly late: c" in text
    assert "moves at most 1 job" in text


def test_what_changed_has_a_sheet_and_a_key(tmp_path):
    save(replanned(), path := tmp_path / "out.xlsx")
    _, new, moved, gone = openpyxl.load_workbook(path)["Changes"].values
    assert moved[:6] == ("c", "moved, newly late", 2, 3, "Line B", "Line A")
    assert [f"{time:%H:%M}" for time in moved[6:]] == ["06:10", "06:25", "06:30", "06:50"]
    assert (new[:4], gone[:4]) == (("b", "new", None, 2), ("z", "gone", 3, None))
    assert json.loads(text_in("json", replanned(), tmp_path))["changes"]["moved"] == ["c"]


def test_a_tradeoff_by_moves_says_what_each_further_move_saves(tmp_path):
    line = Instance([[5], [1]], due=[9, 1])
    plans = (evaluate(line, order) for order in (["1", "2"], ["2", "1"]))
    points = [
        Point(plan.values["tardiness"], 6, plan.sequence, True, plan, moves)
        for moves, plan in enumerate(plans)
    ]
    found = Tradeoff("tardiness", tuple(points), True, False, 0.1, "moves")
    assert [row[1:4] for row in tradeoff_table.rows(found)[1:]] == [["0", "5", ""], ["1", "0", "5"]]
    for extension in ("html", "svg", "xlsx"):
        assert "Moving 1 job in place of 0 takes the tardiness from 5 to 0" in text_in(
            extension, found, tmp_path
        )
    assert text_in("csv", found, tmp_path).splitlines()[2] == '0,6,true,"2, 1",1'
