"""Keeps a spreadsheet from running the text of a CSV cell as a formula.

Where a spreadsheet splits lines at semicolons or tabs, it does not see a comma-separated cell's quotes, so a
cell may also begin after any of these, or after a line break.
"""

import re

_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"""(?=(?:['"]|[^\S\t\r\n])*[=+\-@])"""
_BREAK = r"(?='*[\t\r\n])"
_UNGUARDED = re.compile(f"{_CELL_START}{_FORMULA}|^{_BREAK}")
_GUARD = re.compile(f"{_CELL_START}'{_FORMULA}|^'{_BREAK}")


def guarded(text: str) -> str:
    """The text with an apostrophe wherever a formula could begin."""
    return _UNGUARDED.sub("'", text)


def unguarded(cell: str) -> str:
    """The text that `guarded` was given."""
    return _GUARD.sub("", cell)
