import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_works():
    """A shell's background jobs ignore Ctrl-C. The tests that press it, and their children, must not."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
