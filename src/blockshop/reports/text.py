"""Users' text and numbers, made fit to show."""

import math
import re

# Control characters, line separators, direction overrides, and what XML or UTF-8 cannot hold.
_UNSEEN = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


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
