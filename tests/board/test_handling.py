"""Slips of the hand and of the network, with real key presses and clicks."""

import re

from board.driving import centre, dairy, least
from playwright.sync_api import expect

import blockshop
from blockshop import Instance, generate


def double_click(board, locator):
    """As slowly as a hand, so that the first click can be answered before the second."""
    locator.scroll_into_view_if_needed()
    # With a pause, Firefox's driver would send two single clicks.
    is_firefox = board.page.context.browser.browser_type.name == "firefox"
    board.page.mouse.dblclick(*centre(locator), delay=0 if is_firefox else 100)
    board.page.wait_for_selector("body[aria-busy=false]")


def chosen(page):
    return page.locator("#rows [aria-selected=true] .name").text_content()


def test_a_whole_plan_by_keyboard_alone(board):
    page = board.open()
    board.tab_to("#template")
    board.press("Enter")
    template = board.api.session.plan.instance
    assert board.has_focus("#solve")
    board.tab_to("#goal", "Shift+Tab")
    board.press("Home")
    board.tab_to("#solve")
    board.press("Enter")
    assert board.values["tardiness"] == least(template, "tardiness")

    last = board.order[-1]
    board.tab_to("#find")
    page.keyboard.type(last)
    board.press("Enter", "Shift+Home", "p", "Enter")
    assert board.has_focus("#job")
    expect(page.locator("#job-steps")).to_contain_text(template.machines[-1])

    board.tab_to("[role=tab]")
    board.press("ArrowRight")
    board.tab_to("[name=places]")
    board.press("Control+a", "2", "Enter")
    board.tab_to("#solve-changed")
    board.press("Enter")
    changed = template.replace(buffers=[2, *template.buffers[1:]], pinned=[last])
    assert board.values["tardiness"] == least(changed, "tardiness")

    board.tab_to("#download", "Shift+Tab")
    board.press("Enter")
    board.tab_to("[data-download='changed.xlsx']")
    saved = blockshop.read(board.fetched(lambda: page.keyboard.press("Enter")))
    assert (list(saved.jobs), saved.pinned, saved.buffers) == (board.order, (last,), changed.buffers)
    expect(page.locator("#unsaved")).to_be_hidden()


def test_finding_a_job(board):
    page = board.open(generate(60, 2))
    board.type("Find a job", "5")
    assert (page.input_value("#find"), chosen(page)) == ("5", "5")
    board.press("Enter")
    assert chosen(page) == "5"
    page.click("#find")
    board.press("Tab")
    assert not board.has_focus("#find")


def test_a_double_click_acts_once(board):
    page = board.open(generate(60, 10).replace(start="2027-01-04 06:00", unit="minutes"))
    page.click("#solve")
    double_click(board, page.locator("#stop"))
    assert board.api.state()["search"] is None

    board.click("Change the line")
    board.click("Try it")
    page.get_by_label("Machine down").check()
    double_click(board, page.locator("#period-form button"))
    expect(page.locator("#changes li")).to_have_count(2)
    expect(page.locator("#message")).to_be_hidden()
    double_click(board, page.locator("#changes button").first)
    expect(page.locator("#changes li")).to_have_count(1)
    assert board.has_focus("#changes button")


def test_a_double_click_answers_one_question_and_the_next_has_the_focus(board):
    page = board.open()
    board.drop({"jobs.csv": "Job,Mixer,Temp control,Filler,Crew size,Packer\nA,10,5,20,3,7\nB,12,6,9,4,8\n"})
    double_click(board, page.locator(".choices button").first)
    expect(page.locator("#answers li")).to_have_count(1)
    assert not board.has_focus("body")
    assert "Crew size" not in page.inner_text("#answers")


def test_undo_by_key_works_from_anywhere_and_on_any_layout(board):
    page = board.open(line := dairy())

    def move_by_position():
        board.row("Natural").click()
        board.type("Position", "1")
        board.press("Enter")
        assert board.order[0] == "Natural"

    move_by_position()
    board.press("Control+z")
    assert board.order == list(line.jobs)
    move_by_position()
    page.get_by_label("Critical path").click()
    board.press("Control+z")
    assert board.order == list(line.jobs)
    move_by_position()
    # Playwright's keyboard has only the US layout.
    page.dispatch_event("#order", "keydown", {"key": "я", "code": "KeyZ", "ctrlKey": True})
    board.wait()
    assert board.order == list(line.jobs)


def test_a_held_key_is_one_step_and_moving_back_restores_a_pin(board):
    page = board.open(line := dairy(pinned=["Hazelnut", "Vanilla"]))
    board.row("Vanilla").click()
    board.press("Shift+ArrowDown", "Shift+ArrowUp")
    expect(page.locator("#rows .pinned")).to_have_count(2)
    page.keyboard.down("Shift")
    for _ in range(3):
        page.keyboard.down("ArrowDown")
        board.wait()
    page.keyboard.up("ArrowDown")
    page.keyboard.up("Shift")
    assert board.order[-1] == "Vanilla"
    board.press("Control+z")
    assert board.order == list(line.jobs)


def test_the_focus_stays_with_a_job(board):
    board.open(dairy())
    board.row("Vanilla").click()
    assert board.has_focus("#order")
    board.click("Move the job up")
    assert (board.order[0], board.has_focus("#move-up")) == ("Vanilla", True)


def test_a_slip_or_letting_go_far_away_moves_nothing(board):
    page = board.open(generate(60, 2))
    box = page.locator("#order").bounding_box()
    x, edge = box["x"] + 150, box["y"] + box["height"] - 10
    for begin, end in [((x, edge), (x, edge + 6)), (centre(board.row("2")), (x + 700, edge - 100))]:
        page.mouse.move(*begin)
        page.mouse.down()
        page.mouse.move(*end, steps=3)
        page.wait_for_timeout(100)
        page.mouse.up()
        board.wait()
        assert not board.api.state()["unsaved"]


def test_long_names_show_their_ends_and_nothing_covers_the_axis(board):
    board.page.set_viewport_size({"width": 1366, "height": 650})
    names = [f"Strawberry yoghurt with pieces, 12 x 500 ml, batch {number}" for number in (101, 102)]
    page = board.open(Instance([[1, 2, 3, 4]] * 2, jobs=names))
    script = """name => {
        const end = new Range(), box = name.closest(".job").getBoundingClientRect();
        end.selectNode(name.lastChild);
        return end.getBoundingClientRect().right <= box.right && name.lastChild.data;
    }"""
    assert [name.evaluate(script).strip() for name in page.locator("#rows .name").all()] == [
        "batch 101",
        "batch 102",
    ]
    plot = page.locator(".gantt-plot").bounding_box()
    assert plot["y"] + plot["height"] <= min(650, page.get_by_role("tablist").bounding_box()["y"])


def test_the_chart_follows_the_chosen_job(board):
    page = board.open(generate(200, 3))
    for _ in range(4):
        board.click("Zoom in")
    board.type("Find a job", "190")
    board.click("Zoom in")
    plot, (x, _) = (
        page.locator(".gantt-plot").bounding_box(),
        centre(page.locator(".gantt-plot .picked").first),
    )
    assert plot["x"] < x < plot["x"] + plot["width"]


def test_the_trade_off_comes_into_sight_and_keeps_its_menu(board):
    board.page.set_viewport_size({"width": 1366, "height": 650})
    page = board.open(dairy())
    board.click("Trade-off")
    page.select_option("#weighed", "flow-time")
    board.click("Find the trade-off")
    expect(page.locator("#plot svg")).to_be_in_viewport(ratio=0.9)
    board.open()
    assert page.input_value("#weighed") == "flow-time"


def test_a_failed_poll_is_tried_again(board):
    page = board.open(generate(60, 10))
    page.click("#solve")
    page.route(polls := re.compile("/api/state"), lambda route: route.abort())
    expect(page.locator("#message")).to_contain_text("does not answer")
    board.api.do("stop")
    page.unroute(polls)
    board.wait()
    expect(page.locator("#message")).to_be_hidden()
    board.problems[:] = [problem for problem in board.problems if "Failed to load" not in problem]


def test_a_tab_that_is_behind_changes_nothing_and_catches_up(board):
    page = board.open(dairy())
    board.row("Vanilla").click()
    board.wait()
    page.route(re.compile("news=1"), lambda route: route.fulfill(status=204))
    board.api.do("move", job=4, place=0)
    board.click("Pin 1–2")
    expect(page.locator("#message")).to_contain_text("another tab")
    assert (board.order[0], board.api.state()["plan"]["pins"]) == ("Natural", 0)
    board.problems[:] = [problem for problem in board.problems if "409" not in problem]


def test_the_page_works_without_storage(board):
    blocked = "Object.defineProperty(window, 'sessionStorage', {get() { throw new Error('blocked') }})"
    board.page.add_init_script(blocked)
    board.open(dairy())
    board.click("Trade-off")
    board.click("Solve")
    assert board.values["makespan"] == least(dairy())
