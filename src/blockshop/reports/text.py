"""Users' text and numbers, made fit to show."""

import math
import re
from collections.abc import Sequence

from blockshop.model.units import CLOCK, SECONDS_IN, show_time

# Control characters, line separators, direction overrides, and what XML or UTF-8 cannot hold.
_UNSEEN = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
#: A sentence with more names than this is no longer read.
_LISTED = 8
#: From this many of its unit on, a reader would have to divide to grasp a length of time.
LONG_FROM = {"seconds": 600, "minutes": 600, "hours": 48, CLOCK: 48 * 3600}


def visible(text: str) -> str:
    r"""The text with each control character spelt out, as `\n` or `\x1b`, so that none can act."""
    return _UNSEEN.sub(lambda found: ascii(found.group())[1:-1], text)


def shorten(text: str, most: int) -> str:
    """At most this many characters. The middle goes, because order names tend to differ at either end."""
    if len(text) <= most:
        return text
    tail = (most - 1) // 3
    return f"{text[: most - 1 - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(fraction: float) -> str:
    return "under 0.1%" if 0 < fraction < 0.0005 else f"{fraction:.1%}"


def gap_percent(gap: float) -> str:
    """A gap is a guarantee, so it is rounded up: one that is not zero never reads as zero."""
    return f"{max(1, math.ceil(round(gap * 10_000, 6))) / 100:.2f}%" if gap > 0 else "0%"


def listing(items: Sequence[str], separator: str = ", ") -> str:
    """The first few items, and how many more there are."""
    more = [f"and {len(items) - _LISTED:,} more"] if len(items) > _LISTED else []
    return separator.join([*items[:_LISTED], *more])


def length(time: float, unit: str | None, beside: float = 0) -> str:
    """A length of time as people say it: `45 minutes`, or `4 d 4 h 17 min` if it or `beside` is long."""
    seconds = round(abs(time) * SECONDS_IN[unit], 3) if unit else 0
    if unit not in LONG_FROM or max(abs(time), beside) < LONG_FROM[unit] or seconds % 1 or not seconds:
        return in_units(time, unit)
    parts = []
    for name, size in (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)):
        whole, seconds = divmod(int(seconds), size)
        parts += [f"{whole} {name}"] if whole else []
    return "-" * (time < 0) + " ".join(parts)


def in_units(time: float, unit: str | None) -> str:
    if unit is None or unit == CLOCK:
        return show_time(time, unit)
    return f"{show_time(time)} {unit[:-1] if abs(time) == 1 else unit}"
