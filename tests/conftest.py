import os
import shutil
import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_works():
    """A shell's background jobs ignore Ctrl-C. The tests that press it, and their children, must not."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def chromium():
    """The browser's path: `BLOCKSHOP_CHROMIUM`, or one on the PATH."""
    names = (os.environ.get("BLOCKSHOP_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("BLOCKSHOP_REQUIRE_BROWSER") else pytest.skip
        give_up("no Chromium on the PATH or in BLOCKSHOP_CHROMIUM")
    return path
