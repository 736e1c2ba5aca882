"""A table: its place in a sheet, and the map that says what its columns mean."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TypeVar

from blockshop.formats.mapping.data import Column, TableMap
from blockshop.formats.options import LONG
from blockshop.formats.tables.sheet import Cell, Sheet
from blockshop.model.errors import Place

_SAMPLE = 200


@dataclass(eq=False)
class Table:
    """Rows and columns are indices of the sheet's. The map has a column for each of the sheet's."""

    sheet: Sheet
    header: int | None
    rows: list[int]
    map: TableMap

    @property
    def columns(self) -> list[Column]:
        return self.map.columns

    @cached_property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def having(self, *meanings: str) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.meaning in meanings]

    def first(self, *meanings: str) -> int | None:
        return next(iter(self.having(*meanings)), None)

    def find(self, key: str) -> int:
        """The column with this heading, or without one and at this letter; else that of the names."""
        found = (at for at, one in enumerate(self.columns) if key and key == (one.heading or one.letter))
        return next(found, self.first("name") or 0)

    def cells(self, column: int) -> list[Cell]:
        return [self.sheet.rows[row][column] for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return list(map(self.sheet.texts(column).__getitem__, self.rows))

    def sample(self, column: int) -> list[Cell]:
        """The first cells that are not blank: enough to tell what a column holds."""
        cells = (self.sheet.rows[row][column] for row in self.rows)
        return list(islice((cell for cell in cells if cell != ""), _SAMPLE))

    def label(self, column: int) -> str:
        heading = self.columns[column].heading
        return f"{heading!r:.60}" if heading else self.sheet.column_label(column)

    def where(self, row: int, column: int) -> Place:
        return self.sheet.place(row, column, self.columns[column].heading)

    def place(self, column: int) -> Place:
        """That of the column's heading."""
        return self.sheet.place(self.header, column, self.columns[column].heading)

    @property
    def is_long(self) -> bool:
        return self.map.layout == LONG

    @property
    def runs(self) -> list[int]:
        """The columns of run times, in a table of jobs or products."""
        return self.having("time" if self.is_long else "machine")


_T = TypeVar("_T", bound=Table)


def columns_of(tables: Iterable[_T], *meanings: str) -> Iterator[tuple[_T, int, Column]]:
    """The columns of all these tables; only those with the meanings, if any are given."""
    for table in tables:
        for at in table.having(*meanings) if meanings else range(len(table.columns)):
            yield table, at, table.columns[at]
