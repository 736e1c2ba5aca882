"""The look that the chart and the page share. States differ in pattern and height as well as in colour."""

from typing import NamedTuple

INK = "#17212f"
MUTED = "#5a6677"
GRID = "#dde2e9"
IDLE = "#f1f3f7"
#: Every other job is drawn in this shade, so that the eye can follow one down the line.
SECOND_SHADE = "#3d7cc0"


class Look(NamedTuple):
    fill: str
    line: str
    hatch: str
    height: float


LOOKS = {
    "setup": Look("#fcd888", "#b0770a", "/", 0.48),
    "processing": Look("#1f4e87", "#ffffff", "", 0.7),
    "blocked": Look("#f4a9a0", "#b3261e", "x", 0.3),
}
#: Steps between the ticks of a clock, in seconds.
CLOCK_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12)),
    *(86_400 * days for days in (1, 2, 4, 7, 14, 28, 56, 91, 182, 364)),
)
