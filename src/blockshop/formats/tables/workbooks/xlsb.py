"""The inside of an xlsb file: the extent of its sheets, and the cells that Calamine loses."""

from collections.abc import Iterator
from struct import pack, unpack_from

from blockshop.formats.tables.sheet import Broken
from blockshop.formats.tables.workbooks.amends import DAY_ZERO, DAY_ZERO_1904, Amends, check_extent
from blockshop.formats.tables.workbooks.parts import Parts, shown_by_style

# The kinds of record. A cell's begins with its column and its style, of four bytes each.
_ROW, _PACKED, _ERRORS, _NUMBERS, _FILLED = 0, 2, (3, 11), (5, 9), range(2, 12)
_FORMAT, _STYLE, _SETTINGS, _SHEET, _MERGED, _CELL_STYLES = 44, 47, 153, 156, 176, 617


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each has its kind and its length in front, in groups of seven bits."""
    at = 0
    while at < len(data):
        head = [0, 0]
        for field in range(2):
            for shift in range(0, 28, 7):
                head[field], at = head[field] | (data[at] & 0x7F) << shift, at + 1
                if data[at - 1] < 0x80:
                    break
        yield head[0], data[at : (at := at + head[1])]


def _text(record: bytes, at: int) -> str:
    return record[at + 4 : at + 4 + 2 * unpack_from("<I", record, at)[0]].decode("utf-16-le", "replace")


def _number(kind: int, record: bytes) -> float:
    """A packed one is an integer or the top of a double, and may count hundredths."""
    if kind != _PACKED:
        return float(unpack_from("<d", record, 8)[0])
    (bits,) = unpack_from("<i", record, 8)
    number = float(bits >> 2 if bits & 2 else unpack_from("<d", pack("<ii", 0, bits & ~3))[0])
    return number / 100 if bits & 1 else number


def _shown(parts: Parts) -> dict[int, str]:
    own, formats = {}, list[int]()
    for kind, record in _records(parts.read(parts.styles)):
        if kind == _FORMAT:
            own[unpack_from("<H", record)[0]] = _text(record, 2)
        elif kind == _CELL_STYLES:
            formats.clear()  # Those before are the named styles.
        elif kind == _STYLE:
            formats += unpack_from("<H", record, 2)
    return shown_by_style(formats, own)


def survey(parts: Parts) -> dict[str, Amends]:
    """By sheet name. Refuses a sheet that is too large to read."""
    from xlrd import error_text_from_code

    book, shown, found = list(_records(parts.read(parts.book))), _shown(parts), {}
    day_zero = (
        DAY_ZERO_1904 if any(kind == _SETTINGS and record[0] & 1 for kind, record in book) else DAY_ZERO
    )
    for sheet in (record for kind, record in book if kind == _SHEET):
        link = _text(sheet, 8)
        name, row, height, width = _text(sheet, 12 + 2 * len(link)), 0, 0, 0
        found[name] = amends = Amends()
        for kind, record in _records(parts.read(parts.linked.get(link, ""))):
            if kind == _ROW:
                (row,) = unpack_from("<I", record)
            elif kind == _MERGED:
                top, bottom, left, right = unpack_from("<4I", record)
                amends.merged.append(((top, left), (bottom, right)))
            elif kind in _FILLED:
                column, style = unpack_from("<IH", record)
                height, width = max(height, row + 1), max(width, column + 1)
                if kind in _ERRORS:
                    amends.cells[row, column] = Broken(error_text_from_code.get(record[8], "#error"))
                elif kind in (_PACKED, *_NUMBERS) and style in shown:
                    amends.add_days((row, column), _number(kind, record), shown[style], day_zero)
        check_extent(name, height, width)
    return found
