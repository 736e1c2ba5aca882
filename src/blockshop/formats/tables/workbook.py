"""Workbooks (xlsx, xls, ods), measured before they are unpacked."""

import html
import io
import re
import zipfile
import zlib
from xml.parsers import expat

from blockshop.formats.tables.headings import role, words_of
from blockshop.formats.tables.sheet import MAX_CELLS, Sheet, letters
from blockshop.model.errors import InputError

MAX_UNPACKED_BYTES = 256 << 20
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>(?!</)"""
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def _check_extent(name: str, rows: int, columns: int) -> None:
    """The reader fills the whole rectangle, so one stray cell far away would take gigabytes."""
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"sheet {name!r} reaches row {rows:,} and column {letters(columns - 1)}, past the limit of "
            f"{MAX_CELLS:,} cells; delete any stray cell far from the table"
        )


def _xlsx_sheet_name(archive: zipfile.ZipFile, member: str) -> str:
    try:
        links, book = (
            archive.read(f"xl/{name}").decode() for name in ("_rels/workbook.xml.rels", "workbook.xml")
        )
        link = next(tag for tag in links.split("<") if f'/{member.rpartition("/")[2]}"' in tag)
        key = re.findall(r'\bId=("[^"]*")', link)[0]
        tag = next(tag for tag in book.split("<") if f":id={key}" in tag)
        return html.unescape(str(re.findall(r'\bname="([^"]*)"', tag)[0]))
    except (LookupError, StopIteration, UnicodeError):
        return member


def _check_xlsx(archive: zipfile.ZipFile, member: str, xml: bytes) -> None:
    rows, columns = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    last = max(columns, key=lambda column: (len(column), column.upper()), default=b"").upper()
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(last)))
    if not columns:  # Cells may leave out their address, and then follow one another.
        rows = max(map(int, re.findall(rb"""row\s+r=["'](\d{1,10})""", xml)), default=xml.count(b"row>") // 2)
        width = max(len(re.findall(rb"<(?:\w+:)?c[\s/>]", row)) for row in xml.split(b"row>"))
    if rows * width > MAX_CELLS:
        _check_extent(_xlsx_sheet_name(archive, member), rows, width)


def _check_ods(xml: bytes) -> None:
    """An ods file repeats rows and cells by a count, so their places have to be added up."""
    name, row, column, height, width, total = "", 0, 0, 0, 0, 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal name, row, column, height, width, total
        if tag == "table:table":
            total += height * width
            _check_extent(name, total, 1)
            name, row, height, width = attributes.get("table:name", ""), 0, 0, 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                height, width = row, max(width, column)
                _check_extent(name, height, width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    parser.Parse(xml, True)


def _measure(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # Reading a member stops at its declared size and checks its CRC, so a false size fails here.
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to {size >> 20:,} MB, past the limit of {MAX_UNPACKED_BYTES >> 20} MB"
            )
        for member in archive.infolist():
            with archive.open(member) as file:
                xml = file.read(member.file_size + 1)
            if member.filename == "content.xml":
                _check_ods(xml)
            elif b"sheetData" in xml:
                _check_xlsx(archive, member.filename, xml)


def _sheets(data: bytes, source: str, notes: list[str], wanted: object) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = []
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        standing = {"setup", "machine"}.intersection(map(role, words_of(about.name)))
        if about.visible != SheetVisibleEnum.Visible and about.name != wanted and not standing:
            notes.append(f"Left out: the hidden sheet {about.name!r}.")
            continue
        page = book.get_sheet_by_name(about.name)
        _check_extent(about.name, page.height, page.width)
        top, left = page.start or (0, 0)
        rows = page.to_python()
        for (first, column), (last, right) in page.merged_cell_ranges or ():
            # A cell merged down a column, as a family often is, speaks for each of its rows.
            if column == right and 0 <= column - left < page.width and 0 <= first - top < len(rows):
                for row in rows[first - top : last - top + 1]:
                    row[column - left] = rows[first - top][column - left]
        sheets.append(Sheet.of(source, about.name, rows, top + 1, left))
    return sheets


def parse(data: bytes, source: str, notes: list[str], wanted: object = None) -> list[Sheet]:
    """The visible sheets, and the hidden ones that are `wanted` or hold setups or machines."""
    from python_calamine import CalamineError, PasswordError

    try:
        if data.startswith(_ZIP):
            _measure(data)
        return _sheets(data, source, notes, wanted)
    except InputError:
        raise
    except PasswordError:
        raise InputError("the workbook has a password; save a copy without one") from None
    except BaseException as error:
        damage = (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            expat.ExpatError,
            ValueError,
            OSError,
            EOFError,
        )
        # A panic in the Rust reader is no Exception, and its class cannot be imported.
        if (
            not isinstance(error, (*damage, RuntimeError, OverflowError))
            and type(error).__name__ != "PanicException"
        ):
            raise
        raise InputError(f"the workbook is damaged, cut off or of another kind ({error!s:.100})") from None
