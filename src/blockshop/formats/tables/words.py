"""How cells spell yes, no, all and nothing. What headings mean is known only to `guessing`."""

import re
import unicodedata
from functools import lru_cache

from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.text import fold


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(map(fold, text.split()))


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", text[:200]))
    return tuple(fold(word) for word in re.split(r"[\W_]+", spaced) if word)


BLANKS = ("", "-", "–", "—")
YES_WORDS = {"x", "yes", "y", "true", "ja", "j", "oui", "si", "sí", "sim", "wahr", "✓", "✔", "pinned"}
NO_WORDS = {"", "0", "-", "no", "n", "false", "nein", "non", "não", "falsch"}
ALL_WORDS = vocabulary("all any every alle tous toutes todas todos tutte allmachines")
#: The names of a changeover table's row of first setups.
START_WORDS = ("start", "initial", "first", "begin", "idle", "none", "anfang", "debut", "inicio", "inizio")


def is_yes(cell: Cell, also: str = "1") -> bool:
    """Raises a ValueError for what is neither yes nor no."""
    if (mark := text_of(cell).lower()) not in (*YES_WORDS, *NO_WORDS, "none", "1", also):
        raise ValueError("is neither yes nor no")
    return mark not in (*NO_WORDS, "none")
