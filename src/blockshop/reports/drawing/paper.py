"""A4 pages that fill from the top with headings, paragraphs, tables and axes. Lengths are in points."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.textpath import text_to_path
from matplotlib.transforms import IdentityTransform

from blockshop.reports.drawing.figures import A4, quietly
from blockshop.reports.drawing.fonts import as_typed, pdf_font_type
from blockshop.reports.style import GRID, INK, MUTED
from blockshop.reports.text import shorten, visible

_ACROSS, _DOWN = (72 * inches for inches in A4)
#: Wide enough for a hole punch, and to print on Letter without scaling.
_MARGIN = 40
WIDTH, _HEIGHT = _ACROSS - 2 * _MARGIN, _DOWN - 2 * _MARGIN
_TEXT, _LEADING, _TOPIC = 9, 11.5, 90
#: Between columns, as a share of the size of their text.
_GUTTER = 1.2
#: A cell or paragraph of more letters than this loses its middle.
_CELL_LETTERS, _PARAGRAPH_LETTERS = 300, 4000
#: A table that is too wide is set smaller, down to this size, before its texts wrap.
_SMALLEST = 7.5
#: No text wraps in a column narrower than this many times its size: about a dozen letters.
_NARROWEST = 8


class Heading(NamedTuple):
    text: str
    right: bool  # Whether its column aligns right.
    wraps: bool


@cache
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(family=as_typed()["fontfamily"], size=size, weight="bold" if bold else "normal")


@cache
def _letter_width(letter: str, bold: bool) -> float:
    """At a size of 1. It is measured between two others, as a space alone has no extent."""
    measure = text_to_path.get_text_width_height_descent
    return float(measure(f"|{letter}|", _font(1, bold), False)[0] - measure("||", _font(1, bold), False)[0])


class _Print(Artist):
    """A page's text and rules. A `Text` for each cell would spend minutes on the layout of a long list."""

    def __init__(self) -> None:
        super().__init__()
        self.words: list[tuple[float, float, str, FontProperties, str]] = []
        self.rules: list[float] = []

    def draw(self, renderer: Any) -> None:
        pen = renderer.new_gc()
        pen.set_foreground(GRID)
        pen.set_linewidth(0.6)
        for y in self.rules:
            renderer.draw_path(pen, Outline([(_MARGIN, y), (_MARGIN + WIDTH, y)]), IdentityTransform())
        for x, y, text, font, colour in self.words:
            pen.set_foreground(colour)
            renderer.draw_text(pen, x, y, text, font, 0)
        pen.restore()


class Paper:
    def __init__(self, file: PdfPages, footer: str) -> None:
        self._file, self._footer, self.pages = file, footer, 0
        self._begin_page()

    def _begin_page(self) -> None:
        self._figure, self._print, self._used = Figure(A4, dpi=72, facecolor="white"), _Print(), 0.0
        self._figure.add_artist(self._print)
        self.pages += 1

    def turn(self) -> None:
        """Goes on to a new page, unless this one is empty."""
        if not self._used:
            return
        number, self._used = f"Page {self.pages}", _HEIGHT + 8
        self._write(0, self._footer, 8, colour=MUTED)
        self._write(WIDTH - self.width_of(number, 8), number, 8, colour=MUTED)
        self._file.savefig(self._figure, dpi=150)  # type: ignore[no-untyped-call]
        self._begin_page()

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return _HEIGHT - self._used

    def keep_together(self, height: float) -> None:
        if height > self.room:
            self.turn()

    @staticmethod
    def width_of(text: str, size: float = _TEXT, bold: bool = False) -> float:
        return size * sum(_letter_width(letter, bold) for letter in text)

    def _write(
        self, x: float, text: str, size: float, bold: bool = False, colour: str = INK, line: int = 0
    ) -> None:
        y = _DOWN - _MARGIN - self._used - size * (1 + line * _LEADING / _TEXT)
        if text:
            self._print.words.append((_MARGIN + x, y, text, _font(size, bold), colour))

    def _wrapped(self, text: str, room: float, size: float = _TEXT, bold: bool = False) -> list[str]:
        """Lines that break at spaces, or inside a word that is too long."""
        lines, begin, used = [], 0, 0.0
        for at, letter in enumerate(text):
            used += size * _letter_width(letter, bold)
            if used > room + 0.01 and at > begin:
                end = text.rfind(" ", begin + 1, at + 1) + 1 or at
                lines.append(text[begin:end].rstrip())
                begin, used = end, self.width_of(text[end : at + 1], size, bold)
        return [*lines, text[begin:]]

    def heading(self, title: str, beside: str = "", size: float = 13) -> None:
        self._used += 8 * bool(self._used)
        for line in self._wrapped(shorten(title, _CELL_LETTERS), WIDTH, size, bold=True):
            self._write(0, line, size, bold=True)
            self._used += 1.35 * size
        for line in self._wrapped(beside, WIDTH) if beside else ():
            self._write(0, line, _TEXT, colour=MUTED)
            self._used += _LEADING + 4

    def paragraphs(self, rows: Sequence[tuple[str, str]], colour: str = INK) -> None:
        """Each hangs from its topic."""
        for topic, words in rows:
            for at, line in enumerate(self._wrapped(shorten(words, _PARAGRAPH_LETTERS), WIDTH - _TOPIC)):
                self.keep_together(_LEADING)
                self._write(0, "" if at else topic, _TEXT, bold=True, colour=colour)
                self._write(_TOPIC, line, _TEXT, colour=colour)
                self._used += _LEADING
            self._used += 2

    def legend(self, entries: Sequence[Any], height: float, **options: Any) -> None:
        corner = _MARGIN / _ACROSS, 1 - (_MARGIN + self._used) / _DOWN
        self._figure.legend(handles=entries, loc="upper left", bbox_to_anchor=corner, **options)
        self._used += height

    def axes(self, indent: float, width: float, height: float, under: float) -> Axes:
        self._used += height
        left, bottom = (_MARGIN + indent) / _ACROSS, 1 - (_MARGIN + self._used) / _DOWN
        self._used += under
        ax = self._figure.add_axes((left, bottom, width / _ACROSS, height / _DOWN))
        ax.tick_params(axis="y", labelsize=_TEXT)
        return ax

    def table(
        self, title: str, beside: str, headings: Sequence[Heading], rows: Sequence[Sequence[str]]
    ) -> None:
        """The title and the headings repeat on every page."""
        top = [visible(heading.text) for heading in headings]
        top, *body = [[shorten(cell, _CELL_LETTERS) for cell in row] for row in (top, *rows)]
        wanted = [
            _GUTTER + max(self.width_of(name, 1, bold=True), *(self.width_of(cell, 1) for cell in set(cells)))
            for name, *cells in zip(top, *body, strict=True)
        ]
        size, widths = _fitted(wanted, [heading.wraps for heading in headings])
        rooms = [width - _GUTTER * size for width in widths]

        def wrapped(row: Sequence[str], bold: bool) -> tuple[list[list[str]], float]:
            cells = [self._wrapped(cell, room, size, bold) for cell, room in zip(row, rooms, strict=True)]
            return cells, max(map(len, cells)) * _LEADING * size / _TEXT + 3

        def put(cells: list[list[str]], height: float, bold: bool) -> None:
            for at, lines in enumerate(cells):
                for number, line in enumerate(lines):
                    spare = rooms[at] - self.width_of(line, size, bold) if headings[at].right else 0
                    self._write(sum(widths[:at]) + spare, line, size, bold, line=number)
            self._used += height
            self._print.rules.append(_DOWN - _MARGIN - self._used + 1)

        self.keep_together(100)
        for at, row in enumerate(body):
            cells, height = wrapped(row, bold=False)
            self.keep_together(height)
            if not (at and self._used):
                self.heading(title, beside + ", continued" * bool(at))
                put(*wrapped(top, bold=True), bold=True)
            put(cells, height, bold=False)


def _fitted(wanted: Sequence[float], wraps: Sequence[bool]) -> tuple[float, list[float]]:
    """The size of a table's text and its columns' widths, from the widths that they want at a size of 1.

    If room is short, the widest of the columns that may wrap give way.
    """
    least = sum(min(width, _NARROWEST) if may else width for width, may in zip(wanted, wraps, strict=True))
    size = min(_TEXT, max(_SMALLEST, WIDTH / sum(wanted)), WIDTH / least)
    widths = [width * size for width in wanted]
    giving = sorted((at for at, may in enumerate(wraps) if may), key=widths.__getitem__)
    room = WIDTH - sum(widths) + sum(widths[at] for at in giving)
    for done, at in enumerate(giving):
        widths[at] = min(widths[at], room / (len(giving) - done))
        room -= widths[at]
    return size, [width + min(30, room / len(widths)) for width in widths]


@contextmanager
def printed(path: Path, footer: str, text: str) -> Iterator[Paper]:
    """Paper that is saved once it is filled. `text` has the letters that may need another font."""
    content = BytesIO()
    with quietly({"pdf.fonttype": pdf_font_type(text)}), PdfPages(content) as file:
        paper = Paper(file, footer)
        yield paper
        paper.turn()
    path.write_bytes(content.getvalue())
