"""A real server for each test, and one browser for all."""

import pytest
from board.driving import Api, Board
from playwright.sync_api import sync_playwright

from blockshop.board.server import serving


@pytest.fixture
def api():
    with serving() as (address, session):
        yield Api(address, session)
        session.stop()


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def board(browser, api, tmp_path):
    """The board in the browser. A console message, a script error or a request elsewhere fails the test."""
    page, problems = browser.new_page(viewport={"width": 1366, "height": 900}, has_touch=True), []
    page.set_default_timeout(20_000)
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error.message))
    page.on("request", lambda request: api.origin in request.url or problems.append(request.url))
    yield Board(page, api, tmp_path)
    page.close()
    assert problems == []
