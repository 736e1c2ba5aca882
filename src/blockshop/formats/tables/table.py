"""Finds the table in a sheet: its headings below any titles, and its rows above any footer."""

from copy import copy
from dataclasses import dataclass
from itertools import islice
from statistics import median_high

from blockshop.formats.doubts import Findings
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import TOTAL_WORDS, UNITS, corner_roles, role, split_unit
from blockshop.formats.tables.measures import measure, measures
from blockshop.formats.tables.sheet import Cell, Sheet, loose, quoted, text_of
from blockshop.formats.text import fold
from blockshop.model.errors import suggestion

_LOOK_AHEAD, _SAMPLE = 40, 200
_LEADING = {"job", "id", "product", "machine", "from", "to", "family"}


@dataclass
class Table:
    sheet: Sheet
    header: int | None  # The index of the headings among the sheet's rows.
    rows: list[int]

    def __post_init__(self) -> None:
        top = [""] * self.sheet.width if self.header is None else self.sheet.rows[self.header]
        self.headings = [text_of(cell).replace("\n", " ") for cell in top]
        self.roles = list(map(role, self.headings))
        for at in self.having("pinned", "initial"):  # "Fixed (min)" and "Running (s/unit)" are times.
            self.roles[at] = None if measure(self.headings[at]).unit else self.roles[at]
        if self.having("from") and self.having("time", "setup") and not self.having("to"):
            # "A" is "to" in several languages, but elsewhere it is a likely name.
            self.roles = [
                "to" if fold(name) == "a" else own
                for name, own in zip(self.headings, self.roles, strict=True)
            ]

    def cells(self, column: int) -> list[Cell]:
        return [self.sheet.rows[row][column] for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return list(map(text_of, self.cells(column)))

    def sample(self, column: int) -> list[Cell]:
        """The first cells that are not blank: enough to tell what a column holds."""
        cells = (self.sheet.rows[row][column] for row in self.rows)
        return list(islice((cell for cell in cells if cell != ""), _SAMPLE))

    def with_rows(self, rows: list[int]) -> "Table":
        """The same table seen through other rows, which may repeat."""
        other = copy(self)
        other.rows = rows
        return other

    def having(self, *roles: str) -> list[int]:
        """The columns with these roles, those of the first role first."""
        return [at for wanted in roles for at, found in enumerate(self.roles) if found == wanted]

    def label(self, column: int) -> str:
        return f"{self.headings[column]!r:.60}" if self.headings[column] else self.sheet.column_label(column)

    def name(self, column: int) -> str:
        """What an option calls the column."""
        heading = self.headings[column]
        is_clear = heading and "," not in heading and self.headings.count(heading) == 1
        return heading if is_clear else self.sheet.column_label(column).split()[1]

    def where(self, at: int, column: int) -> str:
        """The place of a cell, by its position among the table's rows."""
        return self.sheet.where(self.rows[at], column, self.headings[column])

    def place(self, column: int) -> str:
        if self.header is None:
            return f"{self.sheet.title}, {self.sheet.column_label(column)}"
        return self.sheet.where(self.header, column, self.headings[column])

    def find(self, name: str) -> int | None:
        """The last column with this heading."""
        for spell in (str, lambda heading: loose(split_unit(heading)[0])):
            if found := [
                at for at, heading in enumerate(self.headings) if heading and spell(heading) == spell(name)
            ]:
                return found[-1]
        return None

    def find_machine(self, name: str) -> int | None:
        """The column with this heading, or with a machine's times: "Filler" finds "Filler (units/h)"."""
        if (found := self.find(name)) is not None:
            return found
        said = measures(self.headings, is_long=False)
        return next((at for at, one in enumerate(said) if one.is_run_on(name)), None)

    def chosen(self, name: object, flag: str, findings: Findings) -> int:
        """The column that an option names, by heading, letter or number from 1."""
        if (found := self.find(str(name))) is not None:
            return found
        for at, index in enumerate(self.sheet.column_indices):
            if str(name).upper() in (
                self.sheet.column_label(at).split()[1],
                str(index + (not self.sheet.flipped)),
            ):
                return at
        known = [heading for heading in self.headings if heading]
        choices = f"the columns are {quoted(known)}" if known else "give columns by letter, such as B"
        raise findings.fatal(
            self.sheet.title, f"{flag}: no column is {name!r:.40}{suggestion(str(name), known)}; {choices}"
        )


def filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _has_role(row: list[Cell]) -> bool:
    return any(
        isinstance(cell, str) and _LEADING.intersection(corner_roles(cell)) for cell in row[:4] if cell
    )


def _is_headings(row: list[Cell], below: list[list[Cell]]) -> bool:
    if not any(map(is_time, row)) or _has_role(row[:1]):
        return True
    if row[0] == "" and below and all(other[0] != "" for other in below):
        return True
    over_times = [
        cell for at, cell in enumerate(row) if cell != "" and any(is_time(other[at]) for other in below)
    ]
    return 2 * sum(not is_time(cell) for cell in over_times) > len(over_times)


def _find_header(sheet: Sheet) -> int | None:
    rows = sheet.rows[:_LOOK_AHEAD]
    usual = median_high([filled(row) for row in rows if filled(row) > 1] or [1])
    at = next(at for at, row in enumerate(rows) if filled(row) + (row[0] == "" and filled(row) > 0) >= usual)
    for later in range(at + 1, min(at + 6, len(rows) - 1)):
        # A title block may be as wide as the table, but it lacks the words that headings have.
        wordy = not any(map(is_time, rows[later])) and filled(rows[later]) >= usual
        if (
            wordy
            and _has_role(rows[later][:1])
            and not (_has_role(rows[at][:1]) and filled(rows[at]) >= filled(rows[later]))
        ):
            return later
    if _is_headings(rows[at], rows[at + 1 : at + 4]):
        return at
    for above in reversed(range(at)):
        if filled(rows[above]) >= max(2, usual / 2) and not any(map(is_time, rows[above])):
            return above
    return None


def _take_units_row(table: Table) -> None:
    """A row of units under the headings becomes part of them."""
    words = [text_of(cell).strip("()[]. ").lower() for cell in table.sheet.rows[table.rows[0]]]
    if words[0] in ("", "-", "unit", "units", *UNITS) and all(
        word in ("", "-", "pcs", "kg", "h:mm:ss", *UNITS) or measure(f"({word})").is_explicit
        for word in words[1:]
    ):
        del table.rows[0]
        for at, word in enumerate(words):
            if (
                word.strip("-")
                and table.headings[at]
                and not measure(table.headings[at]).unit
                and table.roles[at] in (None, "time", "setup", "due", "release", "available")
            ):
                table.headings[at] += f" ({word})"


def _take_group_row(table: Table, above: list[Cell]) -> bool:
    """Headings that repeat, as Setup and Run do, take the machine's name from the row above them."""
    parts = [at for at, heading in enumerate(table.headings) if heading and not measure(heading).name]
    if len({table.headings[at] for at in parts}) == len(parts) or above[parts[0]] == "" or filled(above) < 2:
        return False
    group = ""
    for at, cell in enumerate(above):
        group = text_of(cell) or group
        if at in parts:
            table.headings[at] = f"{group} {table.headings[at]}"
        table.headings[at] = table.headings[at] or text_of(cell)
    table.roles = list(map(role, table.headings))
    return True


def locate(sheet: Sheet, findings: Findings, header_number: int | None = None) -> Table:
    if not sheet.rows:
        raise findings.fatal(sheet.title, "the table is empty")
    number = sheet.header if header_number is None else header_number
    if number and number not in sheet.row_numbers:
        raise findings.fatal(sheet.title, f"--header: row {number} is empty")
    header = _find_header(sheet) if number is None else sheet.row_numbers.index(number) if number else None

    def is_remark(at: int) -> bool:
        return sheet.width > 1 and filled(sheet.rows[at]) == 1 and not any(map(is_time, sheet.rows[at]))

    first, end = 0 if header is None else header + 1, len(sheet.rows)
    while header is None and first < end and is_remark(first):
        first += 1
    # A lone cell right under the table is a job without times; after an empty row it is a footer.
    for at in range(len(sheet.rows) - 1, first, -1):
        if not is_remark(at):
            break
        numbers = sheet.row_numbers
        unbroken = numbers[at - 1] - numbers[first] == at - 1 - first
        if unbroken and numbers[at] > numbers[at - 1] + 1:
            end = at
    repeated = None if header is None else sheet.rows[header]
    rows = [at for at in range(first, end) if sheet.rows[at] != repeated or any(map(is_time, repeated))]
    table = Table(sheet, header, rows)
    titles = first - (header is not None)
    if header and _take_group_row(table, sheet.rows[header - 1]):
        titles -= 1
    for at in [*range(titles), *range(end, len(sheet.rows))][:5]:
        text = " ".join(text_of(cell) for cell in sheet.rows[at] if cell != "")
        findings.note(f"Left out: {sheet.row_label(at)} of {sheet.name or sheet.source}, {text[:60]!r}.")
    if len(rows) > 1 and fold(text_of(sheet.rows[rows[-1]][0])) in TOTAL_WORDS:
        findings.note(
            f"Left out: the totals in {sheet.row_label(rows.pop())} of {sheet.name or sheet.source}."
        )
    if header is not None and len(rows) > 1:
        _take_units_row(table)
    return table
