"""The cells of an xls file that Calamine loses, by way of xlrd."""

import io

from blockshop.formats.tables.sheet import Broken
from blockshop.formats.tables.workbooks.amends import DAY_ZERO, DAY_ZERO_1904, Amends, shown_by


def survey(data: bytes) -> dict[str, Amends]:
    """By sheet name. The format itself keeps a sheet small."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # It has no one error for a damaged file. Calamine reads the file next, and tells.
        return {}
    found, day_zero = {}, DAY_ZERO_1904 if book.datemode else DAY_ZERO
    for page in book.sheets():
        found[page.name] = amends = Amends()
        for row in range(page.nrows):
            for column, cell in enumerate(page.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    amends.cells[row, column] = Broken(xlrd.error_text_from_code.get(cell.value, "#error"))
                elif cell.ctype in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
                    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                    if shown := shown_by(style.format_str or "" if style else ""):
                        amends.add_days((row, column), cell.value, shown, day_zero)
    return found
