"""The inside of an xlsx file: the extent of its sheets, and the cells that Calamine loses."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from blockshop.formats.tables.sheet import Broken
from blockshop.formats.tables.workbooks.amends import (
    DAY_ZERO,
    DAY_ZERO_1904,
    UNSAVED,
    Amends,
    Place,
    check_extent,
    mark_placeholders,
)
from blockshop.formats.tables.workbooks.parts import Parts, shown_by_style

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>(?!</)"""
)
_ADDRESS = re.compile(r"([A-Za-z]{1,7})(\d{1,10})")
_COLUMN_TOTAL = re.compile(r"(?:SUM|AVERAGE|MIN|MAX)\(\$?([A-Z]{1,3})\$?\d+:\$?\1\$?\d+\)")
_YES = ("1", "true")


def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(letters.upper())))


def _check_size(name: str, xml: bytes) -> None:
    rows, columns = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    width = max((_column(letters.decode()) for letters in columns), default=0)
    if not columns:  # Cells may leave out their address, and then follow one another.
        rows = max(map(int, re.findall(rb"""row\s+r=["'](\d{1,10})""", xml)), default=xml.count(b"row>") // 2)
        width = max(len(re.findall(rb"<(?:\w+:)?c[\s/>]", row)) for row in xml.split(b"row>"))
    check_extent(name, rows, width)


class _Package:
    """The parts that say which sheets there are, and how their numbers are shown."""

    def __init__(self, parts: Parts) -> None:
        book, styles = parts.xml(parts.book), parts.xml(parts.styles)
        #: By the path of the sheet's part.
        self.sheet_names = {
            parts.linked.get(link): sheet.get("name", "")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        from_1904 = any(one.get("date1904") in _YES for one in book.iterfind("{*}workbookPr"))
        self.day_zero = DAY_ZERO_1904 if from_1904 else DAY_ZERO
        # Only Excel keeps a chain of calculations. A program that cannot calculate asks the next one to.
        asks = any(one.get("fullCalcOnLoad") in _YES for one in book.iterfind("{*}calcPr"))
        self.calculated = True if parts.read("xl/calcchain.xml") else False if asks else None
        own = {
            int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")
        }
        self.shown = shown_by_style(
            (int(one.get("numFmtId", 0)) for one in styles.iterfind("{*}cellXfs/*")), own
        )

    def may_lose(self, xml: bytes) -> bool:
        """A quick look, which spares a large sheet of plain numbers from being parsed twice."""
        if 0 in self.shown or re.search(rb"""<(?:\w+:)?f[\s/>]|\st=["']e["']""", xml):
            return True
        return any(int(style) in self.shown for style in set(re.findall(rb"""\ss=["'](\d+)""", xml)))


def _cells(xml: bytes) -> Iterator[tuple[Place, Element]]:
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                address = _ADDRESS.fullmatch(cell.get("r", ""))
                row, column = (int(address[2]), _column(address[1])) if address else (row, column + 1)
                yield (row - 1, column - 1), cell
            element.clear()


def _amends(xml: bytes, package: _Package) -> Amends:
    amends = Amends()
    for place, cell in _cells(xml):
        parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
        kind, value = cell.get("t", "n"), parts.get("v", "").strip()
        if kind == "e":
            amends.cells[place] = Broken(value or "#error")
        elif "f" in parts and not value and "is" not in parts and not (kind == "str" and "v" in parts):
            total = _COLUMN_TOTAL.fullmatch(parts["f"])
            if not (total and _column(total[1]) == place[1] + 1):  # A total under a table is not needed.
                amends.cells[place] = UNSAVED
        elif "f" in parts and parts["f"] != "0":
            amends.formulas[place] = kind in ("n", "str") and value in ("0", "0.0")
        if kind == "n" and value and (shown := package.shown.get(int(cell.get("s", 0)))):
            amends.add_days(place, float(value), shown, package.day_zero)
    return amends


def survey(parts: Parts) -> dict[str, Amends]:
    """By sheet name. Refuses a sheet that is too large to read."""
    package, found = _Package(parts), {}
    for member in parts.members:
        if b"sheetData" in (xml := parts.read(member)):
            name = package.sheet_names.get(member, member)
            _check_size(name, xml)
            if package.may_lose(xml):
                found[name] = _amends(xml, package)
    mark_placeholders(found.values(), package.calculated)
    return found
