"""Users' text and numbers, made fit to show."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime

from blockshop.model.durations import is_endless as is_endless
from blockshop.model.durations import length as length
from blockshop.model.durations import number as number
from blockshop.model.instance import Instance

# Control characters, line separators, direction overrides, and what XML or UTF-8 cannot hold.
_UNSEEN = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
#: A sentence with more names than this is no longer read.
_LISTED = 8


def visible(text: str) -> str:
    r"""The text with each control character spelt out, as `\n` or `\x1b`, so that none can act."""
    return _UNSEEN.sub(lambda found: ascii(found.group())[1:-1], text)


def names_in(instance: Instance) -> str:
    """All that the user has named or noted of the jobs and the plant, run together."""
    notes = instance.job_notes
    names = (instance.jobs, instance.machines, instance.family_names, instance.products, instance.lines)
    texts = [text for column in (*names, notes, *notes.values()) for text in column or () if text]
    return "".join(texts)


def shorten(text: str, most: int) -> str:
    """At most this many characters. The middle goes, because order names tend to differ at either end."""
    if len(text) <= most:
        return text
    tail = (most - 1) // 2
    return f"{text[: most - 1 - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"


def count(many: int, noun: str) -> str:
    return f"{many:,} {noun}{'' if many == 1 else 's'}"


def percent(fraction: float) -> str:
    return "under 0.1%" if 0 < fraction < 0.0005 else f"{fraction:.1%}"


def gap_percent(gap: float) -> str:
    """A gap is a guarantee, so it is rounded up: one that is not zero never reads as zero."""
    return f"{max(1, math.ceil(round(gap * 10_000, 6))) / 100:.2f}%" if gap > 0 else "0%"


def cell(value: str | float | None) -> str:
    """A text, a count or a quantity in a table."""
    if value is None or isinstance(value, str):
        return visible(value or "")
    return number(int(value) if value % 1 == 0 else value)


def listing(items: Sequence[str], separator: str = ", ", most: int = _LISTED) -> str:
    """The first few items, and how many more there are."""
    more = [f"and {len(items) - most:,} more"] if len(items) > most else []
    return separator.join([*items[:most], *more])


def day(when: date, year: bool = True) -> str:
    return f"{when:%a} {when.day} {when:%b}" + f" {when.year}" * year


def clock(when: datetime, year: bool = True) -> str:
    """`Mon 4 Jan 2027 06:00`, with seconds only if there are any."""
    return f"{day(when, year)} {when:%H:%M}" + (f":{when:%S}" if when.second else "")
