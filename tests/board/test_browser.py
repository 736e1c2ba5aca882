"""What a planner does, in a headless browser against a real server."""

import csv
from itertools import permutations

import openpyxl
import pytest
from board.driving import centre, dairy, least, three_lines
from playwright.sync_api import expect

import blockshop
from blockshop import Instance, evaluate, generate
from blockshop.board.guards import MAX_UPLOAD_BYTES

DAYS = {"days": "Mon-Fri", "from": "06:00", "to": "10:00"}


def bars(page):
    return page.locator("#chart .gantt-plot").inner_html()


def test_the_template_and_each_goal(board):
    page = board.open()
    board.click("Start from the template")
    template = blockshop.read(board.download("Template"))
    assert board.order == list(template.jobs)
    assert page.locator("#notes li").count() > 0
    for goal, name in [
        ("On time first", "tardiness"),
        ("Finish soonest", "makespan"),
        ("Fewest changeover hours", "setup-time"),
    ]:
        page.get_by_label("Goal").select_option(label=goal)
        board.click("Solve")
        assert board.check_values(template)[name] == board.values["bound"] == least(template, name)
        expect(page.locator("#badge")).to_contain_text("Proved optimal")


def test_several_tables_and_their_roles(board):
    files = {
        "orders.csv": "Order,Product,Quantity\n41,Vanilla,1200\n42,Peach,600\n43,Vanilla,300\n",
        "products.csv": "Product,Family,Mixer (min),Filler (units/h)\n"
        "Vanilla,plain,35,1800\nPeach,fruit,40,2400\n",
        "setups.csv": "from/to,plain,fruit\nplain,0,10\nfruit,25,5\n",
    }
    paths = [board.folder / name for name in files]
    for path in paths:
        path.write_text(files[path.name])
    page = board.open()
    board.drop(files)
    board.check_values(blockshop.read(paths[0], products=paths[1], setups=paths[2]))
    page.get_by_label("What setups.csv holds").select_option(label="Jobs or orders")
    expect(page.locator("#problems")).to_contain_text("orders.csv and setups.csv are both marked")
    page.get_by_label("What setups.csv holds").select_option(label="Not used")
    board.wait()
    board.check_values(blockshop.read(paths[0], products=paths[1]))


def test_a_question_is_a_choice_and_an_error_names_its_cell(board):
    page = board.open()
    board.drop({"jobs.csv": "Job;Mixer;Filler\nA;1.250;2\nB;3;2.500\n"})
    expect(page.locator("#trouble-title")).to_contain_text("question")
    makespans = set()
    for choice in page.locator(".choices button").all_text_contents():
        board.click(choice)
        makespans.add(board.values["makespan"])
        board.click("Take back")
    assert makespans == {6.75, 3753}

    book = openpyxl.Workbook()
    book.active.title = "Jobs"
    for row in [["Job", "Mixer", "Filler"], ["A", 1, 2], ["B", 3, -4], ["C", 5, 6]]:
        book.active.append(row)
    book.save(path := board.folder / "week.xlsx")
    with page.expect_file_chooser() as chooser:
        page.click("#open")
    chooser.value.set_files(path)
    expect(page.locator("#problems")).to_contain_text("week.xlsx, sheet 'Jobs', row 3, column C")
    page.get_by_label("What Filler means").select_option(label="Leave out")
    board.wait()
    assert board.values["makespan"] == 9

    page.evaluate(
        """size => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(size)], "large.csv"));
            dispatchEvent(new DragEvent("drop", {dataTransfer}));
        }""",
        MAX_UPLOAD_BYTES + 1,
    )
    expect(page.locator("#message")).to_contain_text("the limit is 50 MB")
    assert board.order == ["A", "B", "C"]


def test_watching_a_search_and_stopping_it(board):
    instance = generate(60, 10, families=6)
    page = board.open(instance)
    typed, drawn = board.values["makespan"], bars(page)
    page.get_by_label("Search for up to").select_option(label="10 minutes")
    page.click("#solve")
    page.wait_for_selector("#figures > :first-child .better")
    expect(page.locator("#stage")).to_contain_text("of at most 600 s")
    watched = board.values
    assert watched["bound"] <= watched["makespan"] < typed
    assert bars(page) != drawn
    page.on("dialog", lambda dialog: dialog.accept())
    board.open()
    board.click("Stop")
    kept = evaluate(instance, board.api.session.plan.order)
    assert board.values["makespan"] == kept.makespan <= watched["makespan"]
    assert board.order[:5] == list(kept.sequence[:5])
    expect(page.locator("#badge")).to_contain_text("not proved")


def test_moving_pinning_and_undoing(board):
    line = dairy(start=None, unit=None)
    page = board.open(line)
    board.click("Solve")
    best, drawn = board.order, bars(page)

    page.mouse.move(*centre(board.row(best[4])))
    page.mouse.down()
    page.mouse.move(*centre(board.row(best[2])), steps=3)
    page.mouse.up()
    board.wait()
    assert board.order == [*best[:2], best[4], *best[2:4]]
    cost = board.check_values(line)["makespan"] - least(line)
    assert page.locator("#figures .change").first.inner_text() == f"+{cost}"
    assert page.inner_text("#against") == "Compared with the solver's order."
    assert bars(page) != drawn

    board.press("Shift+ArrowUp", "Shift+ArrowUp", "p")
    assert board.order == [best[4], *best[:4]]
    board.click("Solve the rest")
    assert board.order[0] == best[4]
    assert board.check_values(line)["makespan"] == least(line.replace(pinned=[best[4]])) > least(line)
    expect(page.locator("#against")).to_contain_text("before you pinned")
    expect(page.locator("#bound")).to_contain_text("with these pins")

    board.click("Undo")
    assert board.order == [best[4], *best[:4]]
    for _ in range(4):
        board.press("Control+z")
    assert (board.order, page.locator("#rows .pinned").count()) == (best, 0)
    expect(page.locator("#badge")).to_contain_text("Proved optimal")
    board.click("Redo")
    assert board.order[2] == best[4]


def test_moving_by_finger_on_a_tablet(board, browser):
    if browser.browser_type.name != "chromium":
        pytest.skip("only Chromium takes a drag by finger from a test")
    board.page.set_viewport_size({"width": 768, "height": 1200})
    page = board.open(dairy())
    board.row("Natural").scroll_into_view_if_needed()
    touches = page.context.new_cdp_session(page)
    for kind, job in [("touchStart", "Hazelnut"), ("touchMove", "Vanilla"), ("touchMove", "Berry")]:
        x, y = centre(board.row(job).locator(".grip"))
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touches.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator("#rows .name").nth(2)).to_have_text("Hazelnut")
    # So quick a drag can count as a fling, and the tap after a fling only stops it.
    for _ in range(2):
        board.row("Natural").tap()
    expect(board.row("Natural")).to_have_attribute("aria-selected", "true")
    board.click("Move the job up")
    assert board.order == ["Vanilla", "Berry", "Hazelnut", "Natural", "Almond"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


def test_changes_to_the_line_are_compared_and_saved(board):
    line = dairy(shifts=[DAYS])
    page = board.open(line)
    board.click("Change the line")
    board.click("Try it")
    page.get_by_label("Machine down").check()
    page.locator("#period-form select").select_option("Filler")
    page.get_by_label("From", exact=True).fill("2027-01-04T07:00")
    board.type("Hours", "1.5")
    board.click("Try it")
    page.get_by_label("Extra shift").check()
    expect(page.get_by_label("From", exact=True)).to_have_value("2027-01-04T10:00")
    board.click("Try it")
    changed = line.replace(
        buffers=[1, 0],
        closed=[{"from": "2027-01-04 07:00", "to": "2027-01-04 08:30", "machines": ["Filler"]}],
        shifts=[DAYS, {"days": "2027-01-04", "from": "10:00", "to": "18:00"}],
    )
    board.check_values(changed)
    board.click("Solve and compare")
    assert board.check_values(changed)["makespan"] == least(changed)
    assert page.locator("#comparison small").all_text_contents()[1:3] == ["proved best"] * 2
    assert board.compared[2].startswith("−")

    board.row(board.order[1]).click()
    board.click("Pin 1–2")
    order, saved = board.order, board.download("Changed plan")
    assert saved.name == "dairy-changed.xlsx"
    page.locator("#changes").get_by_text("Remove").first.click()
    board.wait()
    board.check_values(changed.replace(buffers=0))
    board.click("Undo")
    page.set_input_files("#picker", saved)
    expect(page.locator("#files")).to_contain_text(saved.name)
    assert (board.order, page.locator("#rows .pinned").count()) == (order, 2)
    board.check_values(changed)
    assert blockshop.read(saved).buffers == (1, 0)
    board.click("Change the line")
    page.locator("#changes li", has_text="Downtime").get_by_text("Remove").click()
    board.wait()
    board.check_values(changed.replace(closed=[]))


def test_downtime_on_a_plan_without_dates(board):
    page = board.open(Instance([[2, 3], [4, 1]]))
    board.click("Change the line")
    page.get_by_label("Extra shift").check()
    expect(page.locator("#no-form")).to_contain_text("runs at all hours")
    page.get_by_label("Machine down").check()
    page.get_by_label("The plan starts").fill("2027-01-04T06:00")
    page.get_by_label("Its times are in").select_option("hours")
    board.click("Continue")
    board.click("Try it")
    assert board.compared == ["7 h", "11 h", "+4 h"]


def test_picking_a_point_of_the_trade_off(board):
    line = dairy()
    values = (evaluate(line, order).values for order in permutations(line.jobs))
    pairs = {(one["makespan"], one["tardiness"]) for one in values}
    front = sorted(a for a in pairs if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in pairs))
    page = board.open(line)
    board.click("Trade-off")
    board.click("Find the trade-off")
    assert page.locator("#plot .point.proved").count() == len(front) > 1
    for at, pair in enumerate(front):
        page.locator("#points button" if at else "#plot .point").nth(at).click()
        board.wait()
        picked = board.check_values(line)
        assert (picked["makespan"], picked["tardiness"]) == pair
        expect(page.locator("#plot .point").nth(at)).to_contain_class("chosen")


def test_each_download_holds_the_order_on_show(board):
    board.open(dairy())
    board.row("Natural").click()
    board.press("Shift+Home")
    order = board.order
    rows = list(csv.reader(board.download("CSV").read_text(encoding="utf-8-sig").splitlines()))
    assert list(dict.fromkeys(cell for row in rows for cell in row if cell in order)) == order
    sheets = openpyxl.load_workbook(board.download("Workbook"))
    assert order in [[cell for row in sheet.values for cell in row if cell in order] for sheet in sheets]
    assert '"jobs":["Natural","Hazelnut"' in board.download("Page").read_text()
    assert board.download("PDF").read_bytes().startswith(b"%PDF")


def test_nothing_is_lost_without_a_warning(board):
    page, asked = board.open(dairy()), []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    board.row("Berry").click()
    board.open()
    assert asked == []
    board.row("Berry").click()
    board.press("Shift+Home", "p")
    order, values = board.order, board.values
    page.reload()
    page.wait_for_selector("body[data-ready]")
    assert asked == ["beforeunload"]
    assert (board.order, board.values, page.locator("#rows .pinned").count()) == (order, values, 1)

    other = {"other.csv": "Job,M1,M2\nA,1,2\nB,2,1\n"}
    board.drop(other)
    board.click("Go back")
    assert board.order == order
    board.drop(other)
    board.click("Start afresh")
    expect(page.locator("#rows .name")).to_have_text(["A", "B"])
    board.click("Undo")
    assert board.order == order


def test_a_failed_solve_shows_its_message(board, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("the kernels disagree")

    page = board.open(dairy())
    with monkeypatch.context() as patch:
        patch.setattr("blockshop.board.search.solve", fail)
        board.click("Solve")
    expect(page.locator("#alerts")).to_contain_text("the kernels disagree")
    board.click("Solve")
    expect(page.locator("#alerts")).to_be_hidden()
    assert board.values["makespan"] == least(dairy())


def test_names_stay_text_and_doubts_stand_beside_the_verdict(board):
    names = ["<b>bold</b>", "<img src=x>", "&amp; 'a' \"b\""]
    text = dict.fromkeys(("jobs", "machines", "families"), names) | {"name": names[0], "notes": names}
    line = Instance([[1, 2, 3]] * 3, [[0, 1, 1]] * 3, forbidden=[names[:2]], warnings=[names[1]], **text)
    board.api.hold(line)
    page = board.open()
    assert (board.order, page.inner_text("h1")) == (names, names[0])
    assert page.locator("#notes li").all_text_contents() == names
    expect(page.locator("#alerts")).to_contain_text(names[1])
    expect(page.locator("#rows .tag.bad")).to_have_count(1)
    board.click("Change the line")
    board.click("Try it")
    expect(page.locator("#changes")).to_contain_text(names[0])
    assert page.locator("main b, img").count() == 0
    board.drop({"<i>.csv": "Job,M1,M2\nA,1,2\nB,<img src=x>,1\nC,1,1\n"})
    board.click("Start afresh")
    expect(page.locator("#problems")).to_contain_text("<i>.csv")
    assert page.locator("#trouble i, img").count() == 0


def test_five_thousand_jobs(board):
    instance = generate(5000, 3, families=10)
    page = board.open(instance)
    board.type("Find a job", "4321")
    board.type("Position", "3")
    board.click("Move")
    assert board.order[:4] == ["1", "2", "4321", "3"]
    order = ["1", "2", "4321", *(job for job in instance.jobs[2:] if job != "4321")]
    assert board.values["makespan"] == evaluate(instance, order).makespan
    assert page.locator("*").count() < 1500


def test_the_mapping_is_a_grid_in_which_each_answer_is_about_one_column(board):
    page, table = (
        board.open(),
        "Job,Mixer,Temp control,Filler,Crew size,Packer\nA,10,5,20,3,7\nB,12,6,9,4,8\n",
    )
    board.drop({"jobs.csv": table})

    def mean(heading, meaning):
        page.get_by_label(f"What {heading} means").select_option(label=meaning)
        board.wait()

    def machines():
        return board.api.session.plan.instance.machines

    page.get_by_role("button", name="Take it as a machine").first.click()
    board.wait()
    expect(page.locator("#problems")).to_contain_text("Crew size")
    board.click("Take it as a machine")
    mean("Crew size", "Leave out")
    assert machines() == ("Mixer", "Temp control", "Filler", "Packer")
    mean("Packer", "Leave out")
    assert machines() == ("Mixer", "Temp control", "Filler")
    assert "--" not in page.inner_text("#tab-reading")
    (export := board.folder / "next.csv").write_text(table)
    assert (
        blockshop.read(export, mapping=board.fetched(page.locator("#download-mapping").click)).machines
        == machines()
    )

    board.drop({"jobs.csv": "Job,Mixer,Temp control,Filler\nA,10,5,20\nB,12,6,9\n"})
    expect(page.locator("#message")).to_contain_text("no column Crew size any more")
    assert machines() == ("Mixer", "Temp control", "Filler")


def test_a_missing_start_is_asked_for_with_a_date_field(board):
    page = board.open()
    board.drop(
        {"jobs.csv": "Job,Mixer (min),Filler (min),Due\nA,60,60,2027-01-04 07:00\nB,5,5,2027-01-05 07:00\n"}
    )
    assert "--" not in page.inner_text("main")
    field = page.locator(".doubts").get_by_label("Start of the plan")
    expect(field).to_have_attribute("type", "datetime-local")
    field.fill("2027-01-04T06:00")
    board.press("Enter")
    expect(board.row("A")).to_contain_text("1 h late")
    assert not board.has_focus("body")


def test_files_can_be_removed_and_a_folder_is_called_one(board):
    page = board.open()
    board.drop({"jobs.csv": "Job,M1,M2\nA,1,2\nB,2,1\n", "setups.csv": "from/to,A,B\nA,0,7\nB,7,0\n"})
    board.click("Remove setups.csv")
    assert board.values["makespan"] == 4
    page.evaluate(
        """() => {
            const items = [{webkitGetAsEntry: () => ({isDirectory: true, name: "Week 12"})}];
            const dataTransfer = {types: ["Files"], files: [], items};
            dispatchEvent(Object.assign(new Event("drop"), {dataTransfer}));
        }"""
    )
    expect(page.locator("#message")).to_contain_text("Week 12 is a folder")


def test_a_job_is_moved_to_another_line_and_fixed_there(board):
    page = board.open(plant := three_lines())
    board.click("Solve")
    board.row("Cups").click()
    board.wait()
    assert page.get_by_label("Line", exact=True).locator("option").all_text_contents() == ["A", "B"]

    def routes():
        return board.api.session.plan.routes

    other = "A" if routes()["Cups"][1] == "Filler B" else "B"
    page.get_by_label("Line", exact=True).select_option(other)
    board.wait()
    assert routes()["Cups"][1] == f"Filler {other}"
    board.check_values(plant, routes())
    expect(page.locator("#badge")).not_to_contain_text("Proved")

    board.row("Tubs").click()
    before = routes()["Tubs"][1]
    board.press("Shift+ArrowRight")
    fixed = {"Cups": [other], "Tubs": ["BCA"["ABC".index(before[-1])]]}
    expect(page.locator("#rows .fixed")).to_have_count(2)
    board.click("Solve")
    assert {job: [routes()[job][1][-1]] for job in fixed} == fixed
    assert board.values["makespan"] == blockshop.solve(plant.replace(assigned=fixed)).makespan
    page.get_by_label("Fixed").first.click()
    expect(page.locator("#rows .fixed")).to_have_count(1)


def test_a_bar_is_dragged_to_another_machine(board):
    page = board.open(three_lines())
    board.row("Tubs").click()
    board.wait()
    assert board.api.session.plan.routes["Tubs"] == ("Mixer 1", "Filler A")
    outline = page.locator(".gantt-plot .picked").last.bounding_box()
    x = outline["x"] + outline["width"] - 20
    here, there = (
        centre(page.locator(".gantt-plot .machine", has_text=f"Filler {line}"))[1] for line in "AC"
    )
    page.mouse.move(x, here)
    page.mouse.down()
    page.mouse.move(x, there, steps=4)
    page.mouse.up()
    expect(board.row("Tubs").locator(".fixed")).to_contain_text("Line C")


def test_links_and_a_copy_of_a_machine_are_tried_and_shown(board):
    page = board.open(line := dairy(buffers=1, links=[{"after": ["Filler"], "transport": 15}]))
    board.click("Change the line")
    expect(page.locator("#rules")).to_contain_text("15 min")
    page.get_by_label("Link", exact=True).check()
    board.type("Time in minutes", "0")
    board.press("Enter")
    expect(page.locator("#changes")).to_contain_text("Longest wait of 0")
    board.check_values(line.replace(links=[*line.links, {"after": ["Mixer"], "longest_wait": 0}]))
    board.click("Remove")

    page.get_by_label("Copy of a machine").check()
    board.click("Try it")
    board.click("Solve and compare")
    assert board.compared[2].startswith("−")
    expect(page.locator("#chart")).to_contain_text("Mixer (copy)")


def test_the_panel_says_why_and_one_click_tries_a_remedy(board):
    page = board.open(line := dairy(objective="tardiness", release=[0, 0, 0, 10, 0]))
    board.row("Almond").click()
    board.wait()
    expect(page.locator("#job-facts")).to_contain_text("ReleaseMon 4 Jan 06:10")
    expect(page.locator("#job-steps tr")).to_have_count(4)
    shares = page.eval_on_selector_all(
        "#job-causes .share", "all => all.map(({style}) => parseFloat(style.width))"
    )
    assert sum(shares) == pytest.approx(100, abs=0.01)
    late = evaluate(line, board.order).lateness["Almond"]
    board.click("Why? Find remedies")
    page.locator("#job-remedies button").first.click()
    board.wait()
    assert board.api.session.plan.schedule.lateness["Almond"] < late
    board.click("Undo")

    promised = blockshop.promise(line, "Almond", previous=evaluate(line, board.order))
    board.click("When can we have it?")
    board.click("Plan it for that date")
    assert evaluate(line, board.order)["Almond", "Packer"].end == promised.finish


def test_planning_again_on_a_later_hour(board):
    page = board.open(line := dairy(objective="tardiness"))
    previous = evaluate(line, board.order)
    board.click("Plan again")
    board.click("Take the plan on show")
    page.get_by_label("It is now").fill("2027-01-04T06:10")
    board.type("Most moves", "1")
    page.click("#solve-again")
    board.wait()
    result = blockshop.solve(line, previous=previous, now="2027-01-04 06:10", max_moves=1)
    assert (board.order[0], board.values["tardiness"]) == ("Hazelnut", result.value)
    expect(page.locator("#changed-summary")).to_contain_text("1 moved")
    expect(page.locator("#changed")).to_contain_text(board.api.session.plan.since_previous.moved[0])
    board.click("What does each move save?")
    expect(page.locator("#points button > :first-child")).to_have_text(["0", "1"])
    board.row("Hazelnut").click()
    board.press("Shift+ArrowDown")
    expect(page.locator("#message")).to_contain_text("has started")
