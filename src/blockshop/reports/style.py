"""The look that the chart and the page share. States differ in pattern and height as well as in colour."""

from typing import NamedTuple

INK = "#17212f"
MUTED = "#5a6677"
GRID = "#dde2e9"
IDLE = "#f1f3f7"
#: Every other job is drawn in this shade, so that the eye can follow one down the line.
SECOND_SHADE = "#3d7cc0"
CLOSED = "#d3d8e0"
LATE = "#c2188b"
FORBIDDEN = "#d40000"
TRANSPORT = "#0b7a6b"
PUT_OFF = "#a34a00"
#: For products. All are dark enough for white labels, and none looks like a setup or blocking.
PRODUCTS = (
    *("#1f4e87", "#1b8a5a", "#7b4bb7", "#0e8f9e", "#8a5a2b", "#4a5560"),
    *("#6b8e12", "#3d7cf0", "#7a1f4b", "#c85a14", "#14502e", "#9a6f9e"),
)


class Look(NamedTuple):
    fill: str
    line: str
    hatch: str
    height: float


LOOKS = {
    "setup": Look("#fcd888", "#b0770a", "/", 0.48),
    "processing": Look("#1f4e87", "#ffffff", "", 0.7),
    "blocked": Look("#f4a9a0", "#b3261e", "x", 0.3),
    "held": Look("#d9cff2", "#5b3fa8", "|", 0.3),
}
#: Steps between the ticks of a clock, in seconds.
CLOCK_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12)),
    *(86_400 * days for days in (1, 2, 4, 7, 14, 28, 56, 91, 182, 364)),
)
