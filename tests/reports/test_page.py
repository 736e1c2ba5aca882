"""The page in headless Chromium."""

import pytest
from playwright.sync_api import sync_playwright
from reports.samples import SHOWN, abc, hostile, result

from blockshop import Instance, evaluate, generate, save


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a schedule's page. Any console message, script error or request fails the test."""
    path, problems = tmp_path / "page.html", []
    page = browser.new_page(offline=True, timezone_id="Asia/Kolkata")
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))

    def open_page(source):
        save(source, path)
        page.goto(path.as_uri())
        page.wait_for_selector("#chart[data-ready]", timeout=5000)
        return page

    yield open_page
    page.close()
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
    for expected in ("12 hours", "gap 25.00%", "3 hours late", "objective is the makespan", "Left out: Qty"):
        assert expected in text
    assert "optimal" not in text.lower()
    assert page.locator("#order td button").all_text_contents() == ["A", "B", "C"]
    assert page.locator("#critical tbody td:last-child").all_text_contents() == ["1", "5", "5", "1"]
    assert page.locator("#machines tbody tr").first.inner_text().split()[1::2] == ["0", "7", "4", "1"]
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
