"""The board's rules, through its requests."""

import threading

import pytest
from board.driving import dairy, least, order, three_lines

from blockshop import Result, evaluate, generate
from blockshop.board import comparing

DAYS = {"days": "Mon-Fri", "from": "06:00", "to": "08:00"}


def proved(state):
    return state["plan"]["verdict"]["tone"] == "proved"


def download(api, kind, folder):
    (path := folder / kind).write_bytes(api.download(kind))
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
    assert comparing.before(api.session.plan).result.value == least(dairy(pinned=["Almond"]), "flow-time")


def test_a_line_that_was_hardly_searched_is_solved_again_to_compare(api):
    api.hold(dairy())
    plan = api.session.plan
    api.session.edit("search", plan.with_result(Result("interrupted", plan.schedule, 0, 0, 0.0, "auto")))
    assert api.do("buffer", after="Mixer", places=1)["plan"]["comparison"]["before"] == "stopped early"
    assert api.solve()["plan"]["comparison"]["before"] == "proved best"


def test_before_and_after_are_one_order_until_both_are_solved(api):
    api.hold(line := dairy())
    api.solve()
    api.do("move", job=0, place=3)
    api.do("buffer", after="Mixer", places=1)
    jobs = api.session.plan.order
    gain = evaluate(line, jobs).makespan - evaluate(line.replace(buffers=[1, 0]), jobs).makespan
    plan = api.state()["plan"]
    assert plan["comparison"]["rows"][0]["change"] == plan["figures"][0]["change"] == f"−{gain} min"


def test_a_breakdown_never_shortens_a_point_of_the_trade_off(api):
    api.hold(dairy(objective="tardiness"))
    api.solve()
    api.do("tradeoff", objective="tardiness", seconds=20)
    api.settled()
    api.do("pick", point=0)
    plan = api.do("downtime", machine="Packer", begins="2027-01-04T08:00", hours=0.25)["plan"]
    assert "better" not in {row["tone"] for row in plan["comparison"]["rows"]}


def test_the_trade_off_offers_nothing_worse_than_the_order_on_show(api):
    api.hold(generate(40, 5))
    api.do("solve", seconds=0.3)
    shown = api.settled()["plan"]["figures"][0]["value"]
    api.do("tradeoff", objective="flow-time", seconds=0.001)
    plan = api.settled()["plan"]
    assert plan["tradeoff"]["points"][0]["x"] <= shown
    assert "flow-time" in [card["name"] for card in plan["figures"]]


def test_late_jobs_are_counted_with_their_weight_beside(api):
    api.hold(line := dairy(weights=[50, 50, 50, 50, 50]))
    late = sum(by > 0 for by in evaluate(line, line.jobs).lateness.values())
    card = next(card for card in api.state()["plan"]["figures"] if card["name"] == "late-jobs")
    assert (card["text"], card["note"]) == (str(late), f"weighted: {50 * late}")


def test_a_change_that_does_nothing_says_so(api):
    api.hold(dairy(shifts=[{**DAYS, "to": "22:00"}]))
    for begins, words in [
        ("2027-01-04T07:00", ""),
        ("2027-02-01T07:00", "after the plan"),
        ("2027-01-04T03:00", ""),
    ]:
        state = api.do("downtime", machine=None, begins=begins, hours=4)
        assert words in state["plan"]["line"]["remarks"][-1]
        assert bool(words) == bool(state["plan"]["line"]["remarks"][-1])
    assert "already" in api.do("downtime", machine=None, begins=begins, hours=4)["error"]
    api.hold(dairy(shifts=[DAYS]))
    state = api.do("downtime", machine=None, begins="2027-01-04T12:00", hours=1)
    assert state["plan"]["line"]["remarks"] == ["No one works then anyway."]


def test_a_link_replaces_the_last_and_a_clash_is_refused(api):
    api.hold(dairy(links=[{"transport": 5, "longest_wait": 30}]))
    for value, changes in [
        (10, ["Transport of 10 min after Mixer"]),
        (None, ["No transport after Mixer"]),
        (5, []),
    ]:
        assert (
            api.do("link", after="Mixer", kind="transport", value=value)["plan"]["line"]["changes"] == changes
        )
    assert (
        "longer than the longest wait" in api.do("link", after="Filler", kind="transport", value=31)["error"]
    )


def test_a_route_is_fixed_as_far_as_it_can_be(api):
    api.hold(three_lines())
    for on, fixed in [
        ("Mixer 1", {"Mixer 1"}),
        ("Mixer 2", {"Mixer 2"}),
        ("Filler A", {"Mixer 2", "Filler A"}),
        ("B", {"Mixer 2", "B"}),
        ("C", {"Mixer 2", "C"}),
    ]:
        api.do("fix", job=0, on=on)
        assert set(api.session.plan.fixed["Tubs"]) == fixed
    assert api.session.plan.routes["Tubs"] == ("Mixer 2", "Filler C")
    assert "Cups" in api.do("fix", job=1, on="C")["error"]


def test_a_proof_holds_when_a_job_is_fixed_where_it_is_but_not_once_it_is_freed(api):
    api.hold(three_lines(assigned={"Tubs": "C"}))
    assert proved(api.solve())
    assert proved(api.do("fix", job=1, on=api.session.plan.routes["Cups"][0]))
    assert not proved(api.do("fix", job=0, on="C", fixed=False))


def test_an_order_that_names_two_lines_may_take_either_or_be_freed(api):
    api.hold(three_lines(assigned={"Tubs": ["B", "C"]}))
    line = api.state(("job", 0))["plan"]["job"]["forks"][0]
    assert (line["taken"], line["fixed"]) == ("B", False)
    api.do("fix", job=0, on="C")
    assert api.session.plan.fixed == {"Tubs": ("C",)}
    api.do("fix", job=0, on="C", fixed=False)
    assert api.session.plan.fixed == {}
