"""Files in and out, through the board's requests: what a drop does, and what a saved plan keeps."""

import pytest
from board.driving import dairy, order, three_lines
from support import ROOT

import blockshop
from blockshop import Instance, evaluate
from blockshop.formats.writing import saved_plan

JOBS, SETUPS = "Job,M1,M2\nA,1,2\nB,2,1\n", "from/to,A,B\nA,0,7\nB,7,0\n"
DAYS = {"days": "Mon-Fri", "from": "06:00", "to": "08:00"}


def roles(state):
    return {file["name"]: file["role"] for file in state["reading"]["files"]}


def values(state):
    return {card["name"]: card["value"] for card in state["plan"]["figures"]}


def example(name):
    return {name: (ROOT / "examples" / name).read_bytes()}


def reopen(api):
    return api.drop({"changed.xlsx": api.download("changed.xlsx")})


def test_other_jobs_keep_the_tables_the_answers_and_the_goal_and_say_so(api):
    assert "jobs are missing" in api.drop({"changeovers.csv": SETUPS})["reading"]["problems"][0]
    api.drop({"jobs.csv": JOBS})
    api.do("option", option="unit", value="hours")
    api.do("goal", goal="flow-time")
    for name in ("jobs (1).csv", "week 2.csv"):
        state = api.drop({name: JOBS.replace("A,1,2", "A,1,20")})
        assert roles(state) == {name: "jobs", "changeovers.csv": "setups"}
        assert "Still in use: changeovers.csv, your answers" in state["said"]
        assert (values(state)["makespan"], state["plan"]["goal"]) == (29, "flow-time")
        assert state["plan"]["line"]["unit"] == "hours"
    assert roles(api.do("alone")) == {"week 2.csv": "jobs"}


def test_a_second_table_of_changeovers_sets_the_first_aside(api):
    api.drop({"jobs.csv": JOBS, "changeovers.csv": SETUPS})
    state = api.drop({"setups.csv": SETUPS})
    assert roles(state)["changeovers.csv"] == "unused"
    assert state["said"] == "setups.csv takes the place of changeovers.csv."


def test_a_stray_file_changes_nothing(api):
    before = api.drop({"jobs.csv": JOBS, "setups.csv": SETUPS})
    state = api.drop({"invoice.pdf": b"%PDF-1.7\n\x00\xff"})
    assert "invoice.pdf holds no table" in state["error"]
    assert state["revision"] == before["revision"]


def test_the_orders_may_come_last(api):
    api.drop({"times.csv": "Product,Mixer,Filler\nVanilla,10,20\nPeach,15,5\n"})
    state = api.drop({"orders.csv": "Order,Product\n41,Peach\n42,Vanilla\n43,Peach\n"})
    assert roles(state) == {"times.csv": "products", "orders.csv": "jobs"}
    assert order(state) == ["41", "42", "43"]


def test_two_tables_of_closures_both_hold(api):
    api.drop({"jobs.csv": JOBS})
    api.do("settings", values={"unit": "hours", "start": "2027-01-04T06:00"})
    api.drop({"holidays.csv": "From,To\n2027-01-04 06:00,2027-01-04 07:00\n"})
    state = api.drop({"downtime.csv": "From,To\n2027-01-04 07:00,2027-01-04 09:00\n"})
    assert values(state)["makespan"] == 4 + 3


def test_ones_own_tables_do_not_join_the_template(api):
    api.do("template")
    assert roles(api.drop({"setups.csv": SETUPS})) == {"setups.csv": "setups"}


def test_only_the_changed_plan_saves_the_work(api):
    api.hold(dairy())
    for action, arguments in [
        ("move", {"job": 0, "place": 2}),
        ("goal", {"goal": "flow-time"}),
        ("pin", {"count": 1}),
    ]:
        assert api.do(action, **arguments)["unsaved"]
        api.download("schedule.csv")
        assert api.state()["unsaved"]
        api.download("changed.xlsx")
        assert not api.state()["unsaved"]


@pytest.mark.parametrize("name", ["orders.xlsx", "plan.xlsx", "jobs.csv", "worked.json"])
def test_each_example_opens_as_it_was_saved(api, name):
    api.drop(example(name))
    api.do("goal", goal="flow-time")
    api.do("move", job=0, place=2)
    saved, state = api.do("pin", count=1)["plan"], reopen(api)
    assert not state["unsaved"]
    assert [state["plan"][key] for key in ("goal", "pins")] == ["flow-time", 1]
    assert values(state) == values({"plan": saved})
    for column in ("names", "what", "finishes", "late"):
        assert state["plan"]["schedule"]["order"][column] == saved["schedule"]["order"][column]


def test_products_quantities_and_due_dates_show_as_typed(api):
    api.drop({"products.csv": "Product,Mixer (min),Filler (units/h)\n<b>,35,1800\n"})
    api.do("option", option="start", value="2027-01-04T06:00")
    state = api.drop({"orders.csv": "Order,Product,Quantity,Customer,Due\n41,<b>,900,=Spar,2027-01-07\n"})
    assert state["plan"]["schedule"]["order"]["what"] == ["<b> · 900"]
    facts = dict(api.state(("job", 0))["plan"]["job"]["facts"])
    assert (facts["Customer"], "7 Jan" in facts["Due"], ":" in facts["Due"]) == ("=Spar", True, False)


def test_a_reopened_plan_lists_its_changes_and_each_can_be_removed(api):
    links = [{"transport": 5}, {"after": ["Mixer"], "families": ["nut"], "transport": 20}]
    api.hold(line := dairy(shifts=[DAYS], buffers=[2, 0], links=links))
    api.do("buffer", after="Mixer", places=None)
    api.do("link", after="Mixer", kind="transport", value=1)
    api.do("copy", machine="Packer")
    api.do("downtime", machine="Packer (copy)", begins="2027-01-04T07:00", hours=0.5)
    api.do("shift", machine=None, begins="2027-01-04T08:00", hours=1)
    saved = api.do("fix", job=1, on="Packer (copy)")
    routes, state = api.session.plan.routes, reopen(api)
    assert len(state["plan"]["line"]["changes"]) == 5
    assert state["plan"]["line"]["changes"] == saved["plan"]["line"]["changes"]
    assert (values(state), api.session.plan.routes) == (values(saved), routes)
    assert "remove that first" in api.do("revert", change=2)["error"]
    for change in reversed(range(5)):
        api.do("revert", change=change)
    assert api.session.plan.schedule.values == evaluate(line, line.jobs).values


def test_a_saved_plan_keeps_routes_that_are_not_fixed(api):
    api.hold(three_lines())
    api.do("fix", job=0, on="C")
    api.do("fix", job=0, on="C", fixed=False)
    routes = api.session.plan.routes
    reopen(api)
    assert (api.session.plan.routes, dict(api.session.plan.fixed)) == (routes, {})


def test_no_open_table_overrides_a_saved_plan_in_silence(api):
    shifts = {"shifts.csv": "Days,From,To\nMon-Fri,06:00,08:00\n"}
    api.drop({"jobs.csv": JOBS})
    api.do("settings", values={"unit": "hours", "start": "2027-01-04T06:00"})
    api.drop(shifts)
    saved = api.do("shift", machine=None, begins="2027-01-04T08:00", hours=8)
    state = reopen(api)
    assert "No longer in use: shifts.csv" in state["said"]
    assert values(state) == values(saved)
    state = api.drop(shifts)
    assert "shifts.csv overrides" in state["said"]
    assert (values(state), len(state["plan"]["line"]["changes"])) == (values(saved), 1)


def test_a_dropped_schedule_is_the_previous_plan_and_outlasts_the_next_orders(api):
    api.drop({"monday.csv": JOBS + "C,3,3\n"})
    api.do("move", job=2, place=0)
    schedule = api.download("schedule.xlsx")
    api.drop({"tuesday.csv": "Job,M1,M2\nD,1,1\nB,2,1\nC,3,3\n"})
    state = api.drop({"schedule.xlsx": schedule})
    assert (order(state), state["plan"]["again"]["previous"]) == (["C", "B", "D"], "schedule.xlsx")
    assert "1 new, 1 gone" in state["plan"]["again"]["changed"]["summary"]
    assert order(api.drop({"wednesday.csv": "Job,M1,M2\nB,2,1\nC,3,3\n"})) == ["C", "B"]


def test_a_pdf_warns_of_letters_that_no_font_has(api):
    api.hold(dairy(jobs=["\U00013000", *"BCDE"]))
    assert "No%20font" in api.send("GET", api.target("/api/download/schedule.pdf")).getheader(
        "Blockshop-Note"
    )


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
    (path := tmp_path / "changed.xlsx").write_bytes(api.download("changed.xlsx"))
    copy = blockshop.read(path)
    assert copy.jobs == ("C", "A", "B")
    for jobs in ("CAB", "ABC", "BAC", "ACB"):
        assert evaluate(copy, list(jobs)).values == evaluate(line, list(jobs)).values


@pytest.mark.parametrize(
    ("record", "changes", "said"),
    [
        (
            '{"version":1,"changes":[{"kind":"Buffer","fields":{"after":"Mixer","places":1,"was":0}},'
            '{"kind":"Buffer","fields":{"after":"Filler","places":5,"was":0}}],"routes":{}}',
            ["1 buffer place after Mixer"],
            None,
        ),
        ('{"version":2}', [], "The saved changes cannot be listed. A newer blockshop wrote them."),
        ('{"version":1,"chan', [], "The saved changes cannot be listed. Their hidden sheet is damaged."),
    ],
)
def test_the_workbook_outranks_its_hidden_sheet(api, record, changes, said):
    state = api.drop({"saved.xlsx": saved_plan(dairy(buffers=1), [[f"|{record}|"]])[0]})
    assert (state["plan"]["line"]["changes"], state["plan"]["line"]["buffers"]) == (changes, [1, 1])
    assert state["said"] == said
