"""The board's rules, through its requests."""

import threading

import pytest
from board.driving import dairy, least

import blockshop
from blockshop import Instance, Result, evaluate, generate

JOBS, SETUPS = "Job,M1,M2\nA,1,2\nB,2,1\n", "from/to,A,B\nA,0,7\nB,7,0\n"
DAYS = {"days": "Mon-Fri", "from": "06:00", "to": "08:00"}


def order(state):
    return state["plan"]["schedule"]["order"]["names"]


def proved(state):
    return state["plan"]["verdict"]["tone"] == "proved"


def roles(state):
    return {file["name"]: file["role"] for file in state["reading"]["files"]}


def download(api, kind, folder):
    (path := folder / kind).write_bytes(api.send("GET", api.target(f"/api/download/{kind}")).content)
    return path


@pytest.mark.parametrize(
    ("action", "arguments"),
    [
        ("move", {"job": 3, "place": 1}),
        ("pin", {"count": 0}),
        ("goal", {"goal": "flow-time"}),
        ("buffer", {"after": "Mixer", "places": 1}),
        ("downtime", {"machine": None, "begins": "2027-01-04T08:00", "hours": 1}),
    ],
)
def test_a_proof_does_not_outlive_what_it_was_about(api, tmp_path, action, arguments):
    api.hold(dairy(pinned=["Berry"]))
    assert proved(api.solve())
    state = api.do(action, **arguments)
    assert not proved(state)
    assert state["plan"]["bound"] is None
    assert "optimal" not in download(api, "schedule.html", tmp_path).read_text().lower()
    assert proved(api.do("undo"))
    assert "Proved optimal" in download(api, "schedule.html", tmp_path).read_text()


def test_a_proof_holds_under_more_pins(api):
    api.hold(dairy())
    api.solve()
    assert proved(api.do("pin", count=2))


def test_a_job_is_pinned_while_it_is_among_the_pinned(api):
    api.hold(dairy(pinned=["Hazelnut", "Vanilla"]))
    for place, pinned in [(2, "HV"), (1, "HNV"), (0, "NHV"), (2, "HVN"), (3, "HV")]:
        api.do("move", job=4, place=place)
        assert "".join(job[0] for job in api.session.plan.instance.pinned) == pinned


def test_a_new_solve_cancels_the_old(api):
    api.hold(generate(100, 10))
    api.do("solve", seconds=600)
    first = api.session.search
    assert api.do("solve", seconds=500)["search"]["seconds"] == 500
    assert not first.running
    assert [thread.name for thread in threading.enumerate()].count("search") == 1
    assert first.plan.result.status == "interrupted"
    assert api.do("stop")["plan"]["figures"][0]["value"] <= first.plan.result.makespan


def test_an_extra_shift_takes_no_hours_from_a_machine_that_never_stops(api):
    api.hold(dairy(shifts=[{**DAYS, "machines": ["Filler"]}]))
    extra = {"begins": "2027-01-04T08:00", "hours": 8}
    assert "runs at all hours" in api.do("shift", machine="Mixer", **extra)["error"]
    assert "worked already" in api.do("shift", machine="Filler", begins="2027-01-05T06:30", hours=1)["error"]
    state = api.do("shift", machine=None, **extra)
    assert state["plan"]["figures"][0]["value"] == evaluate(dairy(), order(state)).makespan
    api.hold(dairy())
    assert "runs at all hours" in api.do("shift", machine=None, **extra)["error"]


def test_downtime_must_fall_in_the_plan(api):
    down = {"machine": "Mixer", "begins": "2026-01-04T08:00", "hours": 1}
    api.hold(dairy())
    assert "before the plan starts" in api.do("downtime", **down)["error"]
    api.hold(dairy(start=None))
    assert "when the plan starts" in api.do("downtime", **down)["error"]


def test_a_buffer_has_one_change_at_most(api):
    api.hold(dairy())
    for places, changes in [
        (1, ["1 buffer place after Mixer"]),
        (None, ["Unlimited buffer after Mixer"]),
        (0, []),
    ]:
        assert api.do("buffer", after="Mixer", places=places)["plan"]["line"]["changes"] == changes
    assert "has that already" in api.do("buffer", after="Mixer", places=0)["error"]


def test_before_and_after_have_the_same_pins_and_goal(api):
    api.hold(dairy())
    api.solve()
    api.do("buffer", after="Mixer", places=1)
    api.do("move", job=3, place=0)
    api.do("pin", count=1)
    api.do("goal", goal="flow-time")
    assert api.state()["plan"]["comparison"]["before"] == "not solved"
    assert api.solve()["plan"]["comparison"]["before"] == "proved best"
    assert api.session.plan.unchanged.result.value == least(dairy(pinned=["Almond"]), "flow-time")


def test_a_line_that_was_hardly_searched_is_solved_again_to_compare(api):
    api.hold(dairy())
    plan = api.session.plan
    api.session.edit("search", plan.with_result(Result("interrupted", plan.schedule, 0, 0, 0.0, "auto")))
    assert api.do("buffer", after="Mixer", places=1)["plan"]["comparison"]["before"] == "stopped early"
    assert api.solve()["plan"]["comparison"]["before"] == "proved best"


def test_a_later_drop_adds_mends_or_replaces(api):
    assert "jobs are missing" in api.drop({"changeovers.csv": SETUPS})["reading"]["problems"][0]
    both = {"week 1.csv": "jobs", "changeovers.csv": "setups"}
    assert roles(api.drop({"week 1.csv": JOBS})) == both
    assert roles(api.drop({"setups.csv": SETUPS}))["changeovers.csv"] == "unused"
    api.do("undo")
    state = api.drop({"week 1.csv": JOBS.replace("A,1,2", "A,1,20")})
    assert (roles(state), state["plan"]["figures"][0]["value"]) == (both, 29)
    assert roles(api.drop({"week 2.csv": JOBS})) == {"week 2.csv": "jobs"}
    assert roles(api.do("undo")) == both


def test_work_is_unsaved_until_a_file_holds_all_of_it(api, tmp_path):
    api.hold(dairy())
    assert api.do("move", job=0, place=2)["unsaved"]
    download(api, "schedule.csv", tmp_path)
    assert not api.state()["unsaved"]
    api.do("pin", count=1)
    download(api, "schedule.csv", tmp_path)
    assert api.state()["unsaved"]
    download(api, "changed.xlsx", tmp_path)
    assert not api.state()["unsaved"]


def test_the_changed_plan_keeps_setups_by_job_with_their_jobs(api, tmp_path):
    setups = [[[0, 2, 3], [4, 0, 6], [7, 8, 0]], [[0, 1, 9], [5, 0, 2], [3, 11, 0]]]
    details = {
        "first_setups": [[1, 2, 3], [6, 5, 4]],
        "release": [0, 9, 1],
        "due": [9, None, 12],
        "weights": [1, 2, 3],
    }
    line = Instance([[1, 2], [3, 4], [6, 5]], setups, jobs=["A", "B", "C"], **details)
    api.hold(line)
    api.do("move", job=2, place=0)
    copy = blockshop.read(download(api, "changed.xlsx", tmp_path))
    assert copy.jobs == ("C", "A", "B")
    for jobs in ("CAB", "ABC", "BAC", "ACB"):
        assert evaluate(copy, list(jobs)).values == evaluate(line, list(jobs)).values
