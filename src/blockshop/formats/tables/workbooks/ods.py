"""The inside of an ods file: the extent of its sheets, and the cells that Calamine loses."""

import re
from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from blockshop.formats.tables.cells import clock_seconds
from blockshop.formats.tables.sheet import Broken, spelt
from blockshop.formats.tables.workbooks.amends import (
    DAY_ZERO,
    LONGEST_DAYS,
    UNSAVED,
    Amends,
    check_extent,
    mark_placeholders,
)
from blockshop.model.moments import iso_moment
from blockshop.model.shifts import DAY

_CELLS = ("table:table-cell", "table:covered-table-cell")
_MOST_SPACES = 1000
_SPREADSHEETS = re.compile(rb"<meta:generator>[^<]*(?:Office|Gnumeric|Calligra|Collabora)")


class _Content:
    """Rows and cells are repeated by a count, so their places have to be added up."""

    def __init__(self) -> None:
        self.sheets: dict[str, Amends] = {}
        self._name, self._day_zero = "", DAY_ZERO
        self._rows = self._columns = range(0)
        self._height = self._width = self._earlier_cells = 0
        self._cell: dict[str, str] = {}
        self._text: list[str] | None = None  # None until the cell has a paragraph.
        self._aside = 0  # The depth within a comment or a drawing, whose text is not the cell's.
        self._has_drawing = False

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        def following(before: range, count: str) -> range:
            return range(before.stop, before.stop + int(attributes.get(f"table:number-{count}-repeated", 1)))

        if self._aside or tag.startswith(("draw:", "office:annotation")):
            self._aside, self._has_drawing = self._aside + 1, True
        elif tag == "table:null-date":
            self._day_zero = iso_moment(attributes.get("table:date-value")) or DAY_ZERO
        elif tag == "table:table":
            self._earlier_cells += self._height * self._width
            check_extent(self._name, self._earlier_cells, 1)
            self._name, self._rows = attributes.get("table:name", ""), range(0)
            self._height = self._width = 0
        elif tag == "table:table-row":
            self._rows, self._columns = following(self._rows, "rows"), range(0)
        elif tag in _CELLS:
            self._columns, self._cell, self._text = following(self._columns, "columns"), attributes, None
            self._has_drawing = False
        elif tag == "text:p":
            self._text = [] if self._text is None else [*self._text, "\n"]
        elif tag == "text:s":
            self.text(" " * min(int(attributes.get("text:c", 1)), _MOST_SPACES))

    def text(self, data: str) -> None:
        if self._text is not None and not self._aside:
            self._text.append(data)

    def closed(self, tag: str) -> None:
        cell = self._cell
        if self._aside:
            self._aside -= 1
        elif tag in _CELLS and any(key.startswith("office:") or key == "table:formula" for key in cell):
            self._height, self._width = self._rows.stop, max(self._width, self._columns.stop)
            check_extent(self._name, self._height, self._width)
            self._amend(self.sheets.setdefault(self._name, Amends()), "".join(self._text or ()).strip())

    def _amend(self, amends: Amends, text: str) -> None:
        cell = self._cell
        is_formula, dated = "table:formula" in cell, self._days(text)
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
            elif dated:
                amends.add_days(place, *dated, self._day_zero)
            elif self._has_drawing and cell.get("office:value-type") == "string":
                amends.cells[place] = cell.get("office:string-value", text)
            if is_formula and not is_error and not self._is_unsaved():
                amends.formulas[place] = cell.get("office:value") in ("0", "0.0")

    def _days(self, text: str) -> tuple[float, str] | None:
        """The number in a date or time cell, and the parts that its text shows.

        It is saved as a date or as a duration by its format alone, so either may be the other.
        """
        if (seconds := clock_seconds(self._cell.get("office:time-value", ""))) is not None:
            in_minutes = text.partition(":")[0].lstrip("0") == str(int(seconds // 60) or "")
            return seconds / DAY, "hms" if text.count(":") != 1 else "ms" if in_minutes else "hm"
        if not (when := iso_moment(self._cell.get("office:date-value"))) or when.tzinfo:
            return None
        days = (when - self._day_zero).total_seconds() / DAY
        return days, "dhms" if ":" in text or days < LONGEST_DAYS else "ymd"

    def _is_unsaved(self) -> bool:
        """A formula whose result is empty text has no value either, but an empty paragraph."""
        has_value = any(key.startswith("office:") and key.endswith("value") for key in self._cell)
        return not has_value and (
            self._text is None or self._cell.get("office:value-type", "string") != "string"
        )


def survey(archive: ZipFile) -> dict[str, Amends]:
    """By sheet name. Refuses a sheet that is too large to read."""
    content, parser = _Content(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = content.opened, content.closed
    parser.CharacterDataHandler = content.text
    parser.Parse(archive.read("content.xml"), True)
    about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else b""
    mark_placeholders(content.sheets.values(), calculated=bool(_SPREADSHEETS.search(about)))
    return content.sheets
