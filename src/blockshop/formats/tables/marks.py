"""What a changeover table holds beside names and times: marks that forbid, and names that stand for any."""

import re
from math import inf

from blockshop.formats.tables.sheet import Cell
from blockshop.formats.tables.words import ALL_WORDS, vocabulary, words_of
from blockshop.formats.text import fold

#: These also serve to cross out a diagonal.
_CROSSES = r"x+|[×✗✘∞]|\+?inf(?:inity|inite)?"
_WORDS = (
    "forbidden|never|prohibited|not allowed|impossible|banned|verboten|nie|gesperrt|interdit|jamais|"
    "prohibido|proibido|nunca|vietato|verboden"
)
_FORBIDS = re.compile(rf"(?:{_CROSSES}|{_WORDS})(?: +(\d.*))?", re.IGNORECASE)
_ANY = ALL_WORDS | vocabulary("other others default else rest andere sonstige autres otros outros")


def forbidding(cell: Cell) -> str | None:
    """For a mark such as "X" or "X 30", the time in it, or "". None for any other cell."""
    if isinstance(cell, str):
        return (match[1] or "") if (match := _FORBIDS.fullmatch(cell)) else None
    return "" if cell == inf else None


def is_cross(cell: Cell) -> bool:
    return cell == inf or (isinstance(cell, str) and bool(re.fullmatch(_CROSSES, cell, re.IGNORECASE)))


def names_forbidden(title: str) -> bool:
    return bool(re.search(rf"\b(?:{_WORDS})\b", " ".join(words_of(title))))


def is_any(name: str) -> bool:
    return name in ("*", ".*") or fold(name) in _ANY
