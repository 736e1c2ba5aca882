"""Finds the table in a sheet: its headings below any titles, and its rows above any footer."""

from collections.abc import Callable
from statistics import median_high

from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import TOTAL_WORDS, corner_roles, role
from blockshop.formats.guessing.measures import measure
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.sheet import Cell, Sheet, text_of
from blockshop.formats.tables.units import UNITS, Unit
from blockshop.formats.text import fold
from blockshop.model.errors import Doubt, InputError

_LOOK_AHEAD, _MOST_TOLD = 40, 5
_LEADING = {"job", "id", "product", "machine", "from", "to", "family"}
Test = Callable[[Cell], bool]


def filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _leads(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_LEADING.intersection(corner_roles(cell)))


def find_header(sheet: Sheet, leads: Test = _leads, is_value: Test = is_time) -> int | None:
    """The row of headings. `leads` knows the headings that begin one, and `is_value` what is no heading."""
    rows = sheet.rows[:_LOOK_AHEAD]
    usual = median_high([filled(row) for row in rows if filled(row) > 1] or [1])
    at = next(at for at, row in enumerate(rows) if filled(row) + (row[0] == "" and filled(row) > 0) >= usual)
    row, below = rows[at], rows[at + 1 : at + 4]
    for later in range(at + 1, min(at + 6, len(rows) - 1)):
        # A title block may be as wide as the table, but it lacks the words that headings have.
        is_wordy = not any(map(is_value, rows[later])) and filled(rows[later]) >= usual
        if is_wordy and leads(rows[later][0]) and not (leads(row[0]) and filled(row) >= filled(rows[later])):
            return later
    over_values = [
        cell for k, cell in enumerate(row) if cell != "" and any(is_value(one[k]) for one in below)
    ]
    has_corner = leads(row[0]) or (row[0] == "" and below and all(other[0] != "" for other in below))
    if has_corner or not any(map(is_value, row)) or 2 * sum(map(is_value, over_values)) < len(over_values):
        return at
    wordy = (k for k in range(at) if filled(rows[k]) >= max(2, usual / 2) and not any(map(is_value, rows[k])))
    return max(wordy, default=None)


def _take_units_row(table: Draft) -> None:
    """A row of units under the headings becomes part of them."""
    words = [text_of(cell).strip("()[]. ").lower() for cell in table.sheet.rows[table.rows[0]]]
    if words[0] in ("", "-", "unit", "units", *UNITS) and all(
        word == "-" or (Unit.parse(word) and word != "1000") for word in words[1:]
    ):
        del table.rows[0]
        for column, word in zip(table.columns, words, strict=True):
            is_timed = role(column.heading) in (None, "time", "setup", "due", "release", "available")
            if word.strip("-") and column.heading and is_timed and not measure(column.heading).unit.time:
                column.heading += f" ({word})"


def _take_group_row(table: Draft, above: list[Cell]) -> bool:
    """Headings that repeat, as Setup and Run do, take the machine's name from the row above them."""
    headings = [column.heading for column in table.columns]
    parts = [at for at, heading in enumerate(headings) if heading and not measure(heading).name]
    if len({headings[at] for at in parts}) == len(parts) or above[parts[0]] == "" or filled(above) < 2:
        return False
    group = ""
    for at, (column, cell) in enumerate(zip(table.columns, above, strict=True)):
        group = text_of(cell) or group
        column.heading = f"{group} {column.heading}" if at in parts else column.heading or text_of(cell)
    return True


def _drop_totals(table: Draft, exact: bool) -> None:
    """Where a job may be named Total, only the sums themselves give a row of totals away."""
    sheet, rows = table.sheet, table.rows
    if len(rows) < 2 + exact or fold(text_of(sheet.rows[rows[-1]][0])) not in TOTAL_WORDS:
        return
    columns = (
        [cell for cell in table.cells(at) if isinstance(cell, int | float)] for at in range(sheet.width)
    )
    sums = [sum(cells[:-1]) == cells[-1] for cells in columns if len(cells) == len(rows) and any(cells)]
    if not exact or (sums and all(sums)):
        table.remarks.append(f"Left out: the totals in {sheet.row_label(rows.pop())} of {sheet.short}.")


def locate(
    sheet: Sheet,
    number: int | None = None,
    exact: bool = False,
    leads: Test = _leads,
    is_value: Test = is_time,
) -> Draft:
    """`number` is that of the row of headings, where it is known, and `exact` is as in `TableMap`."""
    number = sheet.header if number is None else number
    if not sheet.rows or (number and number not in sheet.row_numbers):
        cause = f"the row {number} of headings is empty" if sheet.rows else "the table is empty"
        raise InputError.of(Doubt(cause, sheet.place(), wants=("header",) * bool(sheet.rows)))
    header = sheet.row_numbers.index(number) if number else None
    header = find_header(sheet, leads, is_value) if number is None else header

    def is_remark(at: int) -> bool:
        row = sheet.rows[at]
        return not exact and sheet.width > 1 and filled(row) == 1 and not any(map(is_value, row))

    first, end, numbers = 0 if header is None else header + 1, len(sheet.rows), sheet.row_numbers
    while header is None and first < end and is_remark(first):
        first += 1
    # A lone cell right under the table is a job without times; after an empty row it is a footer.
    for at in range(len(sheet.rows) - 1, first, -1):
        if not is_remark(at):
            break
        if numbers[at - 1] - numbers[first] == at - 1 - first and numbers[at] > numbers[at - 1] + 1:
            end = at
    top = None if header is None or exact or any(map(is_value, sheet.rows[header])) else sheet.rows[header]
    table = Draft(sheet, header, [at for at in range(first, end) if sheet.rows[at] != top])
    titles = first - (header is not None) - bool(header and _take_group_row(table, sheet.rows[header - 1]))
    for at in [*range(titles), *range(end, len(sheet.rows))][:_MOST_TOLD]:
        text = " ".join(text_of(cell) for cell in sheet.rows[at] if cell != "")
        table.remarks.append(f"Left out: {sheet.row_label(at)} of {sheet.short}, {text[:60]!r}.")
    _drop_totals(table, exact)
    if header is not None and len(table.rows) > 1 and not exact:
        _take_units_row(table)
    return table
