"""The inside of an ods file: the extent of its sheets, and the cells that Calamine loses."""

import re
from datetime import timedelta
from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from blockshop.formats.tables.cells import clock_seconds
from blockshop.formats.tables.sheet import Broken, spelt
from blockshop.formats.tables.workbooks.amends import UNSAVED, Amends, check_extent, mark_placeholders

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPREADSHEETS = re.compile(rb"<meta:generator>[^<]*(?:Office|Gnumeric|Calligra|Collabora)")


class _Content:
    """Rows and cells are repeated by a count, so their places have to be added up."""

    def __init__(self) -> None:
        self.sheets: dict[str, Amends] = {}
        self._name = ""
        self._rows = self._columns = range(0)
        self._height = self._width = self._earlier_cells = 0
        self._cell: dict[str, str] = {}
        self._text: list[str] | None = None  # None until the cell has a paragraph.

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        def following(before: range, count: str) -> range:
            return range(before.stop, before.stop + int(attributes.get(f"table:number-{count}-repeated", 1)))

        if tag == "table:table":
            self._earlier_cells += self._height * self._width
            check_extent(self._name, self._earlier_cells, 1)
            self._name, self._rows, self._height, self._width = (
                attributes.get("table:name", ""),
                range(0),
                0,
                0,
            )
            self.sheets[self._name] = Amends()
        elif tag == "table:table-row":
            self._rows, self._columns = following(self._rows, "rows"), range(0)
        elif tag in _CELLS:
            self._columns, self._cell, self._text = following(self._columns, "columns"), attributes, None
        elif tag == "text:p":
            self._text = []  # The last one counts: a comment's paragraphs come first.

    def text(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def closed(self, tag: str) -> None:
        cell = self._cell
        if tag not in _CELLS or not any(key.startswith("office:") or key == "table:formula" for key in cell):
            return
        self._height, self._width = self._rows.stop, max(self._width, self._columns.stop)
        check_extent(self._name, self._height, self._width)
        amends, text = self.sheets.setdefault(self._name, Amends()), "".join(self._text or ()).strip()
        is_formula, seconds = "table:formula" in cell, clock_seconds(cell.get("office:time-value", ""))
        height, width = (int(cell.get(f"table:number-{side}-spanned", 1)) for side in ("rows", "columns"))
        # A row of # is only a column too narrow for its number.
        is_error = cell.get("calcext:value-type") == "error" or isinstance(spelt(text.rstrip("#")), Broken)
        for place in product(self._rows, self._columns):
            if height > 1 or width > 1:
                amends.merged.append((place, (place[0] + height - 1, place[1] + width - 1)))
            if is_error:
                amends.cells[place] = Broken(text or "#error")
            elif is_formula and self._is_unsaved():
                amends.cells[place] = UNSAVED
            elif is_formula:
                amends.formulas[place] = cell.get("office:value") in ("0", "0.0")
            if seconds is not None and place not in amends.cells:
                amends.add_duration(place, timedelta(seconds=seconds), _shown(text, seconds))

    def _is_unsaved(self) -> bool:
        """A formula whose result is empty text has no value either, but an empty paragraph."""
        has_value = any(key.startswith("office:") and key.endswith("value") for key in self._cell)
        return not has_value and (
            self._text is None or self._cell.get("office:value-type", "string") != "string"
        )


def _shown(text: str, seconds: float) -> str:
    """The parts of a duration that the cell's text shows."""
    if text.count(":") != 1:
        return "hms"
    return "ms" if text.partition(":")[0].lstrip("0") == str(int(seconds // 60) or "") else "hm"


def survey(archive: ZipFile) -> dict[str, Amends]:
    """By sheet name. Refuses a sheet that is too large to read."""
    content, parser = _Content(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = content.opened, content.closed
    parser.CharacterDataHandler = content.text
    parser.Parse(archive.read("content.xml"), True)
    about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else b""
    mark_placeholders(content.sheets.values(), calculated=bool(_SPREADSHEETS.search(about)))
    return content.sheets
