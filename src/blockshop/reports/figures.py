"""What all Matplotlib figures share: fonts for users' text, the title, and saving."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any

from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from blockshop.reports.style import FORBIDDEN, GRID, INK, MUTED
from blockshop.reports.text import shorten

_WIDE_SCRIPT_FONTS = (
    *("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "PingFang SC", "Hiragino Sans"),
    *("Apple SD Gothic Neo", "WenQuanYi Micro Hei", "Arial Unicode MS"),
)
#: More lines of alerts than this would crowd out the chart.
_ALERT_LINES = 8


@cache
def as_typed() -> dict[str, Any]:
    """Text settings under which a name is not TeX, and finds its glyphs if any installed font has them."""
    installed = set(font_manager.get_font_names())
    fonts = ["sans-serif", *(font for font in _WIDE_SCRIPT_FONTS if font in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def tidy(ax: Axes) -> None:
    """Leaves a light grid and one axis line."""
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(MUTED)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", colors=MUTED, labelsize=9)
    ax.grid(axis="x", color=GRID, linewidth=0.7)


def add_legend(ax: Axes, handles: Sequence[Any]) -> None:
    """In one line above the axes."""
    spacing: dict[str, Any] = {
        "borderaxespad": 0.3,
        "borderpad": 0,
        "columnspacing": 1.4,
        "handleheight": 1.1,
    }
    above: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": len(handles)}
    ax.legend(handles=handles, frameon=False, fontsize=9, **above, **spacing)


def add_title(ax: Axes, title: str, alerts: Sequence[tuple[str, str]]) -> None:
    """The title, the alerts under it, and room for a legend of one line."""

    def wrapped(text: str, points: int) -> list[str]:
        return textwrap.wrap(text, max(60, int(ax.bbox.width / ax.figure.dpi * 72 / (0.55 * points))))

    lines = [line for topic, words in alerts for line in wrapped(shorten(f"{topic}: {words}", 600), 9)]
    if len(lines) > _ALERT_LINES:
        lines[_ALERT_LINES - 1 :] = ["There is more in the summary and on the page."]
    if lines:
        above: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "bottom"}
        ax.annotate("\n".join(lines), (0, 1), (0, 24), color=FORBIDDEN, fontsize=9, **above, **as_typed())
    heading: dict[str, Any] = {"color": INK, "fontsize": 12, "fontweight": "bold", **as_typed()}
    ax.set_title(
        "\n".join(wrapped(title, 13)), loc="left", pad=28 + 12 * len(lines) + 3 * bool(lines), **heading
    )


@contextmanager
def saved_axes(target: Path | IO[bytes], suffix: str, size: tuple[float, float]) -> Iterator[Axes]:
    """Axes on a figure that is saved once they are drawn. Text stays text in SVG and PDF, to be searched."""
    with rc_context({"svg.fonttype": "none", "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(size, layout=ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.12))
        yield figure.add_subplot()
        with rc_context({"pdf.fonttype": 3 if suffix == ".pdf" and _needs_cff_font(figure) else 42}):
            figure.savefig(target, format=suffix[1:], dpi=150, facecolor="white")


def _needs_cff_font(figure: Figure) -> bool:
    """Whether a character comes from a font with PostScript outlines, as most CJK fonts are.

    Matplotlib's type 42 would embed that as if it were TrueType, and strict viewers then draw nothing.
    """
    left = {ord(letter) for text in figure.findobj(Text) for letter in text.get_text()}
    for family in as_typed()["fontfamily"]:
        font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
        covered = {code for code in left if font.get_char_index(code)}
        profile = font.get_sfnt_table("maxp")
        if covered and not (profile and profile["version"] == (1, 0)):
            return True
        left -= covered
    return False
