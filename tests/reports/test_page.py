"""The page in headless Chromium."""

import json

import pytest
from playwright.sync_api import sync_playwright
from reports.samples import (
    SHOWN,
    abc,
    cooled_and_held,
    hostile,
    nut_to_plain,
    over_the_weekend,
    result,
    two_lines,
)

from blockshop import Instance, evaluate, generate, save
from blockshop.reports.style import PRODUCTS
from blockshop.reports.web_chart import chart_data


@pytest.fixture(scope="module")
def window(chromium):
    """One page for all tests, as a new one takes longer than most of them. With it, what went wrong in it."""
    problems = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(offline=True, timezone_id="Asia/Kolkata")
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error.message))
        page.on("request", lambda request: request.is_navigation_request() or problems.append(request.url))
        yield page, problems


@pytest.fixture
def show(window, tmp_path):
    """Opens a schedule's page. Any console message, script error or request fails the test."""
    path, (page, problems) = tmp_path / "page.html", window
    problems.clear()
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.mouse.move(0, 0)

    def open_page(source):
        save(source, path)
        page.goto(path.as_uri())
        page.wait_for_selector("#chart[data-ready]", timeout=5000)
        return page

    yield open_page
    assert problems == []


def point(page, across, down):
    """A point of the plot, by its fractions of the width and height."""
    box = page.locator("#chart path.idle").bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def axis(page):
    return page.locator("#chart .time").all_text_contents()


def test_page_states_its_findings(show):
    page = show(
        result(abc(due=[9, 9, 9], start="2027-01-04 06:00", unit="hours", notes=["Left out: Qty"]), 9)
    )
    text = page.inner_text("main")
    for expected in ("12 h", "gap 25.00%", "3 h late", "objective is the makespan", "Left out: Qty"):
        assert expected in text
    assert "optimal" not in text.lower()
    assert page.locator("#order td button").all_text_contents() == ["A", "B", "C"]
    takes = page.locator("#critical tbody td:last-child").all_text_contents()
    assert takes == ["1 h", "5 h", "5 h", "1 h"]
    assert page.locator("#machines tbody tr").first.inner_text().split()[1:-1:3] == ["0", "7", "4", "1"]
    assert axis(page)[:2] == ["06:00", "Mon 4 Jan"]


def test_bars_lie_at_their_times_and_differ_without_colour(show):
    page = show(abc(first_setups=[[0, 0, 0], [1, 1, 1]]))
    line, blocked = (page.locator(f"#chart path.{state}").first for state in ("idle", "blocked"))
    left, width = line.evaluate("path => [path.getBBox().x, path.getBBox().width]")
    edges = blocked.evaluate("path => [path.getBBox().x, path.getBBox().x + path.getBBox().width]")
    assert [(edge - left) / width * 12 for edge in edges] == pytest.approx([2, 6], abs=0.01)
    assert blocked.get_attribute("fill") == "url(#gantt1-blocked)"
    assert page.get_attribute("#gantt1-setup path", "d") != page.get_attribute("#gantt1-blocked path", "d")


def test_hover_names_the_job_and_its_state(show):
    page = show(abc())
    page.mouse.move(*point(page, 4 / 12, 0.2))
    assert page.inner_text(".gantt-tip b") == "B"
    assert "▸ Blocked: 2 to 6 (4)" in page.inner_text(".gantt-tip")
    page.mouse.move(*point(page, 9 / 12, 0.8))
    assert "▸ Idle: 7 to 11 (4)" in page.inner_text(".gantt-tip")


def test_zoom_by_drag_button_and_job(show):
    page = show(abc())
    whole, (begin, end) = axis(page), (point(page, time / 12, 0.2) for time in (6.9, 10.1))
    page.mouse.move(*begin)
    page.mouse.down()
    page.mouse.move(*end)
    page.mouse.up()
    assert (axis(page)[0], axis(page)[-2]) == ("7", "10")
    assert page.locator("#chart .job").all_text_contents() == ["C", "B"]
    page.mouse.dblclick(*end)
    assert axis(page) == whole
    page.click("[aria-label='Zoom in']")
    assert axis(page) != whole
    page.click("#order td button >> text=B")
    assert page.is_visible("#chart .picked")
    page.get_by_label("Critical path").uncheck()
    assert page.locator("#chart .critical").count() == 0


def test_names_stay_text(show):
    page = show(hostile())
    assert page.title().startswith(r"=</title>$\frac$\x07")
    assert page.locator("#order td button").all_text_contents() == SHOWN
    assert page.locator("#order td:nth-child(3)").all_text_contents() == SHOWN
    assert page.locator("#chart .machine").all_text_contents() == SHOWN
    page.click("#order [data-place='1']")
    page.click("[aria-label='Zoom in']")
    label = page.locator("#chart .job").get_by_text(SHOWN[1]).first.bounding_box()
    page.mouse.move(label["x"] + label["width"] / 2, label["y"] + label["height"] / 2)
    assert page.inner_text(".gantt-tip b") == SHOWN[1]
    assert page.locator("main b:not(.gantt-tip > b), img, .gantt-tip b *").count() == 0


def test_a_large_page_gains_detail_when_zoomed(show):
    instance = generate(500, 20, families=8)
    page = show(evaluate(instance, instance.jobs))
    assert page.locator("#chart *").count() < 200
    page.click("#order [data-place='2']")
    assert "3" in page.locator("#chart .job").all_text_contents()


@pytest.mark.parametrize(
    ("time", "unit", "tick"),
    [(0, None, "1"), (5400, "h:mm:ss", "1:30:00"), (10**15, None, "400,000,000,000,000")],
)
def test_odd_time_scales(show, time, unit, tick):
    assert tick in axis(show(evaluate(Instance([[time]], unit=unit), ["1"])))


def extent(page, name):
    """Where the first path of this class begins and ends, as fractions of the plan."""
    (left, width), (begin, length) = (
        page.locator(f"#chart path.{part}").first.evaluate("path => [path.getBBox().x, path.getBBox().width]")
        for part in ("idle", name)
    )
    return pytest.approx([(begin - left) / width, (begin + length - left) / width], abs=0.002)


def test_closed_time_is_shaded_and_folds_away(show):
    page = show(over_the_weekend(due=[69, 67]))
    assert extent(page, "closed") == [1 / 70, 65 / 70]
    assert extent(page, "in-processing") == [1 / 70, 65 / 70]
    assert extent(page, "late-by") == [67 / 70, 1]
    assert "2 d 16 h of closed time" in page.inner_text("#critical")
    page.mouse.move(*point(page, 0.5, 0.2))
    assert "(2 h, and 2 d 16 h closed)" in page.inner_text(".gantt-tip")
    page.get_by_label("Fold closed time").check()
    assert extent(page, "closed") == [1 / 6.048, 1.048 / 6.048]
    assert "Mon 11 Jan" in axis(page)
    page.mouse.move(*point(page, 0.95, 0.8))
    assert "Due Mon 11 Jan 2027 08:00: 3 h late" in page.inner_text(".gantt-tip")


def test_colour_by_product_and_the_mark_of_a_forbidden_changeover(show):
    page = show(nut_to_plain())
    assert not page.get_by_label("Fold closed time").is_visible()
    assert page.get_attribute("#chart path.forbidden", "d").count("l12 12") == 2
    page.get_by_label("Colour by product").check()
    assert page.locator(".gantt-products span").all_text_contents() == ["plain", "nut"]
    bars = page.locator("#chart path.processing").all()[:2]
    assert [(bar.get_attribute("fill"), bar.get_attribute("d").count("M")) for bar in bars] == [
        (PRODUCTS[0], 2),
        (PRODUCTS[1], 1),
    ]


def test_the_axis_has_the_year_where_the_plan_crosses_one(show):
    days = axis(show(abc(start="2026-12-30", unit="days")))
    assert next(day for day in days if day[-4:].isdigit()) == "Wed 30 Dec 2026"
    assert sum(day.endswith("2027") for day in days) == 1


def test_the_rows_share_the_height_that_is_asked_for(show):
    page = show(abc())
    script = "data => { blockshopChart(document.getElementById('chart'), data, { height: 60 }); }"
    page.evaluate(script, json.loads(json.dumps(chart_data(abc()))))
    assert page.locator("#chart path.idle").bounding_box()["height"] == pytest.approx(30 * 1.7, abs=1)


def test_an_update_keeps_the_zoom_and_the_picked_job(show):
    page = show(abc())
    before, after = chart_data(abc()), chart_data(evaluate(abc().instance, list("CBA")))
    script = """([before, after]) => {
        const onPick = (place) => (self.got = place);
        const chart = blockshopChart(document.getElementById("chart"), before, { onPick });
        const times = () => [...document.querySelectorAll("#chart .time")].map((text) => text.textContent);
        chart.pick(0, { zoom: true });
        const zoomed = times();
        chart.update(after);
        return [zoomed, times()];
    }"""
    zoomed, updated = page.evaluate(script, json.loads(json.dumps([before, after])))
    assert zoomed == updated
    assert "12" not in zoomed
    assert extent(page, "picked") == [6 / 10.2, 1]
    page.mouse.click(*point(page, 0.2, 0.2))
    assert page.evaluate("self.got") == 0


def tip(page):
    return page.inner_text(".gantt-tip")


def test_transport_a_held_machine_and_a_release_are_drawn_and_told(show):
    page = show(cooled_and_held())
    assert extent(page, "transport") == [2 / 34, 27 / 34]
    assert extent(page, "held") == [10 / 34, 1]
    assert extent(page, "wait.release") == [2 / 34, 20 / 34]
    page.mouse.move(*point(page, 15 / 34, 0.1))
    assert "▸ Waits for the job's release: 2 to 20 (18)" in tip(page)
    assert "Transport to M2: 22 to 27 (5)" in tip(page)
    page.mouse.move(*point(page, 12 / 34, 0.5))
    assert "▸ Held for the next step: 10 to 14 (4)" in tip(page)


def test_the_keys_reach_every_operation_of_a_plant(show):
    page = show(two_lines(products=["Jam", None, "Curd"]))
    assert page.locator("#chart .group").all_text_contents() == ["Shared by all lines", "Line A", "Line B"]
    assert page.locator("#chart .load").all_text_contents() == ["40%", "80%", "40%", "Load"]
    assert extent(page, "wait.put-off") == [10 / 50, 25 / 50]
    page.focus("[aria-label='Whole plan']")
    for key in ("Tab", "Enter", "ArrowRight"):
        page.keyboard.press(key)
    assert tip(page).startswith(
        "c\nProduct: Curd\nOn Mixer, position 3\nPut off to keep a longest wait: 06:10"
    )
    page.keyboard.press("ArrowDown")
    assert "On Filler A, position 3" in tip(page)
    page.keyboard.press("Home")
    assert "On Filler A, position 1" in tip(page)


def test_a_picked_job_comes_into_view_and_zooming_keeps_it_there(show):
    line = generate(60, 3)
    page = show(schedule := evaluate(line, line.jobs))
    script = (
        "data => { self.chart = blockshopChart(document.getElementById('chart'), data); chart.pick(57); }"
    )
    page.evaluate(script, json.loads(json.dumps(chart_data(schedule))))
    for _ in range(4):
        page.click("[aria-label='Zoom in']")
    assert "58" in page.locator("#chart .job").all_text_contents()
    page.evaluate("chart.pick(2)")
    labels = page.locator("#chart .job").all_text_contents()
    assert "3" in labels
    assert "58" not in labels


def test_a_bar_that_is_dragged_to_another_row_is_reported(show):
    page = show(two_lines())
    script = """data => {
        blockshopChart(document.getElementById("chart"), data, { onMove: (...move) => (self.got = move) });
    }"""
    page.evaluate(script, json.loads(json.dumps(chart_data(two_lines()))))
    page.mouse.move(*point(page, 0.2, 0.95))
    page.mouse.down()
    page.mouse.move(*point(page, 0.21, 0.5))
    page.mouse.up()
    assert page.evaluate("self.got") == [1, "Filler A"]


def test_many_late_jobs_each_have_a_mark_whose_tip_names_them(show):
    line = Instance([[1]] * 20, due=[0] * 20)
    page = show(evaluate(line, line.jobs))
    assert page.get_attribute("#chart path.late-by", "d") == ""
    marks = page.locator("#chart path.late-at").bounding_box()
    for job in (3, 17):
        page.mouse.move(point(page, job / 20, 0)[0], marks["y"] + marks["height"] / 2)
        assert tip(page) == f"{job}\nDue 0\nDone {job}: {job} late"


def test_every_column_fits_on_a_printed_page(show):
    notes = {"Customer": ["Wholesale Distribution Centre North"] * 3, "Remark": ["x" * 60] * 3}
    page = show(two_lines(due=[5, 5, 5], products=["Strawberry yoghurt 500 ml"] * 3, job_notes=notes))
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 less its margins.
    edges = page.locator("main table:visible").evaluate_all(
        "all => all.map(t => t.getBoundingClientRect().right)"
    )
    assert 600 < max(edges) <= 703
