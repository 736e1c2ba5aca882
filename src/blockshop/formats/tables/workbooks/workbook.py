"""Workbooks (xlsx, xlsb, xls, ods), measured before they are unpacked."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterable
from itertools import product
from typing import TYPE_CHECKING
from xml.etree.ElementTree import ParseError
from xml.parsers import expat

from blockshop.formats.tables.sheet import Cell, Sheet
from blockshop.formats.tables.workbooks import ods, xls, xlsb, xlsx
from blockshop.formats.tables.workbooks.amends import Amends, Place, check_extent
from blockshop.formats.tables.workbooks.parts import Parts
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MAX_UNPACKED_BYTES = 256 << 20
#: The hidden sheet on which a saved plan keeps what only the board needs.
BOARD_SHEET = "Board"
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LOCKED = "the workbook has a password; save a copy without one"
#: An xlsx file with a password is wrapped in the container of an xls file, in a stream of this name.
_LOCKED_STREAM = "EncryptedPackage".encode("utf-16-le")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    expat.ExpatError,
    ParseError,
    ValueError,
    OSError,
    EOFError,
    RuntimeError,
    OverflowError,
    LookupError,
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def _survey(data: bytes) -> dict[str, Amends]:
    if data.startswith(_XLS):
        if _LOCKED_STREAM in data:
            raise InputError(_LOCKED)
        return xls.survey(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members, manifest = archive.infolist(), "META-INF/manifest.xml"
        if (size := sum(member.file_size for member in members)) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to {size >> 20:,} MB, past the limit of {MAX_UNPACKED_BYTES >> 20} MB"
            )
        if any(member.flag_bits & 1 for member in members):
            raise InputError(_LOCKED)
        for member in members:
            # Reading a member stops at its declared size and checks its CRC, so a false size fails here.
            with archive.open(member) as file:
                file.read(member.file_size + 1)
        if manifest in archive.namelist() and b":encryption-data" in archive.read(manifest):
            raise InputError(_LOCKED)
        if "content.xml" in archive.namelist():
            return ods.survey(archive)
        parts = Parts(archive)
        return xlsb.survey(parts) if parts.book.endswith(".bin") else xlsx.survey(parts)


def _grid(page: "CalamineSheet", amended: dict[Place, Cell]) -> tuple[list[list[Cell]], Place]:
    """The rectangle that holds all cells, and the place of its first."""
    check_extent(page.name, page.height, page.width)
    start, given = page.start or (0, 0), page.to_python()
    if not amended:
        return list(map(list[Cell], given)), start
    corners = [start, (start[0] + page.height - 1, start[1] + page.width - 1), *amended]
    (top, left), (bottom, right) = (map(end, zip(*corners, strict=True)) for end in (min, max))
    check_extent(page.name, bottom - top + 1, right - left + 1)
    rows: list[list[Cell]] = [[""] * (right - left + 1) for _ in range(top, bottom + 1)]
    for row, cells in enumerate(given, start[0] - top):
        rows[row][start[1] - left : start[1] - left + len(cells)] = cells
    for (row, column), cell in amended.items():
        rows[row - top][column - left] = cell
    return rows, (top, left)


def _spread(rows: list[list[Cell]], start: Place, merged: Iterable[tuple[Place, Place]]) -> dict[Place, Cell]:
    """A cell merged down a column, as a family often is, speaks for each of its rows.

    One merged across columns is mostly a title, so it is only returned, as `Sheet.merged` has it.
    """
    top, left = start
    across = {}
    for (first, column), (last, right) in merged:
        if not (0 <= first - top < len(rows) and 0 <= column - left < len(rows[0])):
            continue
        cell = rows[first - top][column - left]
        down, along = (
            range(first, min(last + 1, top + len(rows))),
            range(column, min(right + 1, left + len(rows[0]))),
        )
        for row, at in product(down, along):
            if column == right:
                rows[row - top][at - left] = cell
            else:
                across[row + 1, at] = cell
    return across


def _sheets(data: bytes, source: str, notes: list[str], wanted: Callable[[str], bool]) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    surveyed, sheets = _survey(data), []
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible and not wanted(about.name):
            notes += [f"Left out: the hidden sheet {about.name!r}."] * (about.name != BOARD_SHEET)
            continue
        page, amends = book.get_sheet_by_name(about.name), surveyed.get(about.name, Amends())
        rows, (top, left) = _grid(page, amends.finished())
        across = _spread(rows, (top, left), page.merged_cell_ranges or amends.merged)
        sheets.append(Sheet.of(source, about.name, rows, top + 1, left))
        sheets[-1].merged = across
    return sheets


def parse(data: bytes, source: str, notes: list[str], wanted: Callable[[str], bool]) -> list[Sheet]:
    """The visible sheets, and the hidden ones that are `wanted`."""
    from python_calamine import CalamineError, PasswordError

    try:
        return _sheets(data, source, notes, wanted)
    except InputError:
        raise
    except PasswordError:
        raise InputError(_LOCKED) from None
    except BaseException as error:
        # A panic in the Rust reader is no Exception, and its class cannot be imported.
        if not isinstance(error, (CalamineError, *_DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"the workbook is damaged, cut off or of another kind ({error!s:.100})") from None
