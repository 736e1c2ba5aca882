"""A grid of cells that remembers where each came from."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from functools import lru_cache
from itertools import zip_longest

from blockshop.model.errors import InputError, Place

#: A blank cell is "".
Cell = str | float | bool | date | time | timedelta
MAX_CELLS = 12_000_000
_INVISIBLE = "\x00  \t\n\r\xa0\u202f\u2007\u2009\u3000\u200b\u200e\u200f\u2060\ufeff"
#: A spreadsheet's errors as it exports them in the larger languages, and a column too narrow for its number.
_ERROR = re.compile(r"#(?:N/[ADB]|NV|Н/Д|YOK|[¡¿]?[^\W\d][\w/]{1,20}[!?]|GETTING_DATA|###+)|Err:5\d\d")


class Broken(str):
    """A cell whose value is unknown. It is no blank, and is refused wherever its value is needed."""

    cause = "is a spreadsheet's error; mend the cell, or type its value"


class Unsaved(Broken):
    cause = "needs calculating: open the workbook in a spreadsheet, recalculate it, and save it"


class DoubtfulZero(float):
    """The saved value of a formula, where it may be a placeholder."""


class HoursMinutes(timedelta):
    """What a spreadsheet makes of a typed 3:20, whether hours or minutes were meant."""


def letters(column: int) -> str:
    """A spreadsheet's name for the column with this index."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def text_of(cell: Cell) -> str:
    """A cell as a name. A workbook holds the id 7 as 7.0."""
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        clock = f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}"
        return clock if isinstance(cell, HoursMinutes) else f"{clock}:{seconds:02}"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def clean(text: str) -> str:
    """Text without the invisible differences that copying brings."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")
    return text.strip(_INVISIBLE)


def spelt(text: str) -> str:
    """A cell of text, cleaned, or marked as broken."""
    if isinstance(text, Broken):
        return text
    text = clean(text)
    return Broken(text) if text.startswith(("#", "Err:")) and _ERROR.fullmatch(text) else text


@lru_cache(maxsize=4096)
def loose(name: str) -> str:
    """A name without the case and spacing in which two spellings of it may differ."""
    return re.sub(r"\s+", " ", unicodedata.normalize("NFKC", name)).strip().casefold()


def quoted(names: Iterable[str], most: int = 30) -> str:
    every = [f"{name!r:.60}" for name in names]
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")


@dataclass(eq=False)
class Sheet:
    """The filled rows and columns of a table, as a rectangle."""

    source: str
    name: str  # The name of a workbook's sheet, else "".
    rows: list[list[Cell]]
    row_numbers: list[int]
    column_indices: list[int]
    header: int | None = None  # The row number of the headings, where the source knows it; 0 for none.
    point_is_decimal: bool = False  # Whether 1.234 is plainly no thousand here.
    flipped: bool = False
    argument: str = "source"  # That of `read` which brought it.
    #: What cells merged across columns show, by row number and column index. `rows` has blanks there.
    merged: dict[tuple[int, int], Cell] = field(default_factory=dict)
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(
        cls, source: str, name: str, cells: Iterable[Sequence[Cell]], top: int = 1, left: int = 0
    ) -> "Sheet":
        rows, numbers, width = [], [], 0
        for number, raw in enumerate(cells, top):
            row = [spelt(cell) if isinstance(cell, str) else cell for cell in raw]
            while row and row[-1] == "":
                row.pop()
            if row:
                rows.append(row)
                numbers.append(number)
                width = max(width, len(row))
                if width * len(rows) > MAX_CELLS:
                    raise InputError(f"row {number}: the table passes the limit of {MAX_CELLS:,} cells")
        used = [
            at for at, column in enumerate(zip_longest(*rows, fillvalue="")) if column.count("") < len(rows)
        ]
        for row in rows:
            row += [""] * (width - len(row))
        if len(used) < width:
            rows = [[row[at] for at in used] for row in rows]
        return cls(source, name, rows, numbers, [left + at for at in used])

    @property
    def width(self) -> int:
        return len(self.column_indices)

    @property
    def short(self) -> str:
        return self.name or self.source

    def is_same(self, other: "Sheet") -> bool:
        """Whether one is the other, though it may be turned or trimmed."""
        return (self.source, self.name, self.argument) == (other.source, other.name, other.argument)

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            cells = (row[column] for row in self.rows)
            self._texts[column] = [cell if type(cell) is str else text_of(cell) for cell in cells]
        return self._texts[column]

    def row_label(self, row: int) -> str:
        number = self.row_numbers[row]
        return f"column {letters(number)}" if self.flipped else f"row {number}"

    def column_label(self, column: int) -> str:
        index = self.column_indices[column]
        return f"row {index}" if self.flipped else f"column {letters(index)}"

    def place(self, row: int | None = None, column: int | None = None, heading: str = "") -> Place:
        """That of a cell, a row, a column or the whole sheet, as it stands in the file."""
        down = None if row is None else self.row_numbers[row]
        across = None if column is None else self.column_indices[column]
        down, across = (across, down) if self.flipped else (down, across)
        letter = None if across is None else letters(across)
        return Place(self.source, self.name or None, down, letter, heading[:40] or None)

    def take(self, rows: Sequence[int]) -> "Sheet":
        return replace(
            self, rows=[self.rows[at] for at in rows], row_numbers=[self.row_numbers[at] for at in rows]
        )

    def transposed(self) -> "Sheet":
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        return replace(
            self, rows=rows, row_numbers=self.column_indices, column_indices=self.row_numbers, flipped=True
        )
