"""A real server for each test, and one browser for all."""

import os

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
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def browser(request, downloads):
    """Chromium, unless `BLOCKSHOP_FIREFOX` is the path of a stock Firefox to drive over WebDriver BiDi."""
    with sync_playwright() as playwright:
        if firefox := os.environ.get("BLOCKSHOP_FIREFOX"):
            yield playwright.firefox.launch(
                channel="moz-firefox", executable_path=firefox, downloads_path=downloads
            )
        else:
            yield playwright.chromium.launch(executable_path=request.getfixturevalue("chromium"))


@pytest.fixture
def board(browser, api, tmp_path, downloads):
    """The board in the browser. A console message, a script error or a request elsewhere fails the test."""
    page = browser.new_page(viewport={"width": 1366, "height": 900}, has_touch=True)
    page.set_default_timeout(20_000)
    board = Board(page, api, tmp_path, downloads if browser.browser_type.name == "firefox" else None)
    page.on("console", lambda message: board.problems.append(message.text))
    page.on("pageerror", lambda error: board.problems.append(error.message))
    page.on("request", lambda request: api.origin in request.url or board.problems.append(request.url))
    yield board
    page.close()
    assert board.problems == []
