"""What all Matplotlib figures share: the title, the legend, and saving."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from blockshop.reports.drawing.fonts import as_typed, pdf_font_type
from blockshop.reports.style import FORBIDDEN, GRID, INK, MUTED
from blockshop.reports.text import shorten

#: In inches, lying.
A4 = (297 / 25.4, 210 / 25.4)
#: More lines of alerts than this would crowd out the chart.
_ALERT_LINES = 8


def tidy(ax: Axes) -> None:
    """Leaves a light grid and one axis line."""
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(MUTED)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(axis="x", colors=MUTED, labelsize=9)
    ax.grid(axis="x", color=GRID, linewidth=0.7)


def legend_options(entries: Sequence[Any], width: float, size: float) -> dict[str, Any]:
    """For a legend in as few rows as fit this width. Both that and the size of its text are in points."""
    needed = size * sum(4.2 + 0.6 * len(entry.get_label()) for entry in entries)
    columns = math.ceil(len(entries) / math.ceil(needed / width))
    spacing = {"borderaxespad": 0.3, "borderpad": 0, "columnspacing": 1.4, "handleheight": 1.1}
    return {"ncols": columns, "frameon": False, "fontsize": size, **spacing}


def add_legend(ax: Axes, entries: Sequence[Any]) -> int:
    """Above the axes. Returns the number of its rows."""
    options = legend_options(entries, ax.bbox.width / ax.figure.dpi * 72 * 1.1, 9)
    ax.legend(handles=entries, loc="lower left", bbox_to_anchor=(0, 1), **options)
    return math.ceil(len(entries) / int(options["ncols"]))


def add_title(ax: Axes, title: str, alerts: Sequence[tuple[str, str]], legend_rows: int) -> None:
    """The title and the alerts under it, above the legend."""
    legend = 10 + 14 * legend_rows

    def wrapped(text: str, points: int) -> list[str]:
        return textwrap.wrap(text, max(60, int(ax.bbox.width / ax.figure.dpi * 72 / (0.55 * points))))

    lines = [line for topic, words in alerts for line in wrapped(shorten(f"{topic}: {words}", 600), 9)]
    if len(lines) > _ALERT_LINES:
        lines[_ALERT_LINES - 1 :] = ["There is more in the summary and on the page."]
    if lines:
        above: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "bottom"}
        ax.annotate("\n".join(lines), (0, 1), (0, legend), color=FORBIDDEN, fontsize=9, **above, **as_typed())
    heading: dict[str, Any] = {"color": INK, "fontsize": 12, "fontweight": "bold", **as_typed()}
    ax.set_title(
        "\n".join(wrapped(title, 13)),
        loc="left",
        pad=legend + 4 + 12 * len(lines) + 3 * bool(lines),
        **heading,
    )


@contextmanager
def quietly(settings: Any = None) -> Iterator[None]:
    """Text stays text, to be searched. A letter that no font has is not warned of here, but by the caller."""
    with (
        rc_context({"svg.fonttype": "none", "text.usetex": False, **(settings or {})}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


@contextmanager
def saved_axes(target: Path | BytesIO, suffix: str, size: tuple[float, float]) -> Iterator[Axes]:
    """Axes on a figure that is saved once they are drawn."""
    # Matplotlib hides the error of a full disk behind one of its own, so it gets no file.
    content = target if isinstance(target, BytesIO) else BytesIO()
    with quietly():
        figure = Figure(size, layout=ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.12))
        yield figure.add_subplot()
        text = "".join(text.get_text() for text in figure.findobj(Text)) if suffix == ".pdf" else ""
        with rc_context({"pdf.fonttype": pdf_font_type(text)}):
            figure.savefig(content, format=suffix[1:], dpi=150, facecolor="white")
    if isinstance(target, Path):
        target.write_bytes(content.getvalue())
