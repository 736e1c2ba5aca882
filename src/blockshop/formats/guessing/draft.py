"""A table while its meanings are being decided."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

from blockshop.formats.guessing.headings import role
from blockshop.formats.guessing.measures import Measure, measures
from blockshop.formats.mapping.data import STATED, SURE, Column, TableMap
from blockshop.formats.mapping.table import Table
from blockshop.formats.options import Options
from blockshop.formats.tables.sheet import Sheet, loose, text_of
from blockshop.formats.tables.units import Unit, split_unit, take_unit
from blockshop.formats.text import fold


class Draft(Table):
    """`roles` are what the headings say by themselves. The columns' meanings are what is decided."""

    def __init__(self, sheet: Sheet, header: int | None, rows: list[int]) -> None:
        top = [""] * sheet.width if header is None else sheet.rows[header]
        columns = [
            Column(text_of(cell).replace("\n", " "), certainty="", letter=sheet.column_label(at).split()[1])
            for at, cell in enumerate(top)
        ]
        number = 0 if header is None else sheet.row_numbers[header]
        super().__init__(
            sheet,
            header,
            rows,
            TableMap(sheet.name, "", sheet.argument, header=number, certainty=SURE, columns=columns),
        )
        #: What was left out around and among its rows.
        self.remarks: list[str] = []
        self.asked: set[int] = set()  # The columns about which a question is open.
        self.asked_before = False  # Whether one was open when the mapping was saved.
        self.where_columns: list[int] = []
        self.rivals: list[Sheet] = []  # Other sheets that could have its role.
        self.saved: set[int] = set()  # The columns that are just as a saved mapping has them.
        self.new: list[int] = []  # The columns that a saved mapping lacks.
        self.lost: list[Column] = []  # Those of the mapping that the table lacks.
        self.options = Options()  # Those that an answer must repeat.
        self.shadowed: Collection[str] = ()  # The headings that the jobs table has too.

    @cached_property
    def roles(self) -> list[str | None]:
        roles = list(map(role, self.headings))
        for at, heading in enumerate(self.headings):
            if roles[at] in ("pinned", "initial", "machine") and take_unit(heading)[0] != Unit():
                roles[at] = None  # "Fixed (min)" and "Machine (s/unit)" are times.
            elif (
                fold(heading) == "a"
                and "from" in roles
                and {"time", "setup"} & {*roles}
                and "to" not in roles
            ):
                roles[at] = "to"  # In several languages. Elsewhere it is a likely name.
        return roles

    @cached_property
    def said(self) -> list[Measure]:
        return measures(self.headings)

    def headed(self, *roles: str) -> list[int]:
        """The columns with these roles, those of the first role first."""
        return [at for wanted in roles for at, found in enumerate(self.roles) if found == wanted]

    @property
    def free(self) -> list[int]:
        """The columns whose meaning is still open."""
        return self.having("")

    def open(self, *roles: str) -> list[int]:
        return [at for at in self.headed(*roles) if not self.columns[at].meaning]

    def is_stated(self, column: int) -> bool:
        return self.columns[column].certainty == STATED

    def decide(
        self,
        at: int,
        meaning: str,
        certainty: str = SURE,
        machine: str = "",
        unit: Unit | None = None,
        why: str = "",
    ) -> None:
        """Gives a column its meaning. What was stated stands, and only what it left open is filled in."""
        column = self.columns[at]
        if not self.is_stated(at):
            column.meaning, column.certainty, column.why = meaning, certainty, why
        if column.meaning == meaning:
            column.machine, column.unit = column.machine or machine, (unit or Unit()).told(column.unit)

    def state(self, at: int, said: Column) -> None:
        own = self.columns[at]
        self.saved.discard(at)
        self.columns[at] = replace(said, heading=own.heading, letter=own.letter, certainty=STATED)

    def matching(self, name: str) -> Sequence[int]:
        """The columns with this heading: as it is spelt, or else whatever its case, or else its unit."""
        for spell in (str, loose, lambda heading: loose(split_unit(heading)[0])):
            if found := [at for at, own in enumerate(self.headings) if own and spell(own) == spell(name)]:
                return found
        return ()

    def lettered(self, name: str) -> Sequence[int]:
        """The column with this letter, or with this number from 1."""
        numbers = [str(index + (not self.sheet.flipped)) for index in self.sheet.column_indices]
        return [at for at, column in enumerate(self.columns) if name.upper() in (column.letter, numbers[at])]

    def name(self, column: int) -> str:
        """What an option calls the column. One of another table than the jobs is written as in a formula."""
        heading, letter = self.columns[column].heading, self.columns[column].letter
        name = heading if heading and "," not in heading and self.headings.count(heading) == 1 else letter
        if self.map.role == "jobs" or (self.map.role == "products" and name == heading not in self.shadowed):
            return name
        return f"{self.sheet.name or self.map.role}!{name}"
