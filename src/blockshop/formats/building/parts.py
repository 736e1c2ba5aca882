"""The parts that make up the times, and the factors that bear on them: efficiencies, batch and base sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.building.listing import Label
from blockshop.formats.building.quantities import Floats, numbers_in
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.machine_names import ALL
from blockshop.formats.tables.sheet import Cell, loose, text_of
from blockshop.formats.tables.units import Per, Unit, rates_in
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import BLANKS
from blockshop.model.arrays import Ints

#: For each factor, the kinds of time that it is for; and those that it is for if there are none of them.
_APPLIES: dict[str, tuple[tuple[Per | None, ...], ...]] = {
    "efficiency": ((Per.UNIT, Per.TIME), (None, Per.ORDER, Per.BATCH)),
    "batch_size": ((Per.BATCH,), (None,)),
    "base_quantity": ((None,), (Per.UNIT,)),
}
_ALL_OF_IT = 1.5  # A larger efficiency is in per cent.


class Factor(NamedTuple):
    """Its cell for each job of a part."""

    table: Table
    column: int
    rows: Ints

    def numbers(self, values: Values) -> Floats:
        """0 where there is none."""
        return numbers_in(values, *self, partial(self._number, values))

    def _number(self, values: Values, cell: Cell) -> float:
        own, is_per_cent = self.table.columns[self.column], text_of(cell).endswith("%")
        if cell in BLANKS:
            return 0
        number = values.count(
            self.table.sheet, self.column, text_of(cell).rstrip("% ") if is_per_cent else cell
        )
        if own.meaning != "efficiency":
            return number * own.unit.count
        if not number:
            raise ValueError("would never finish; give an efficiency such as 85%")
        return number / 100 if number > _ALL_OF_IT or is_per_cent else number


@dataclass(eq=False)
class Part:
    """The cells of one column that are for one machine, and in one unit."""

    label: Label
    machine: int
    unit: Unit
    jobs: Ints
    rows: Ints
    is_setup: bool
    factors: dict[str, Factor] = field(default_factory=dict)  # By meaning.


def _parts(label: Label, line: Line, values: Values) -> Iterator[Part]:
    """In a long table, a column of units is for the times before it."""
    table, meaning = label.table, label.table.columns[label.column].meaning
    units = [] if label.unit.time else table.having("unit")
    by_row = next((at for at in units if at > label.column), max(units, default=None))
    every = np.array([""] * len(table.sheet.rows) if by_row is None else table.sheet.texts(by_row), object)
    for machine, jobs, rows in label.listing.steps(label.column, line.machines):
        told = rates_in(values.options).get(loose(line.machines.names[machine]))
        for text in dict.fromkeys(every[rows].tolist()):
            own, unit = every[rows] == text, label.unit.told(Unit.parse(text) or Unit())
            if Unit.parse(text) is None:
                values.findings.problem(table.where(rows[own][0], by_row or 0), f"{text!r:.40} is no unit")
            if meaning == "setup" and unit.scales:
                unit = Unit(unit.time)
            elif meaning == "time" and told and not unit.per:
                unit = unit.told(told)
            yield Part(label, machine, unit, jobs[own], rows[own], meaning == "setup")


def _open_to(meaning: str, parts: Sequence[Part], machines: Sequence[int]) -> list[Part]:
    """The parts that a factor for these machines applies to. Only a batch size multiplies a setup."""
    own = [one for one in parts if ALL in machines or one.machine in machines]
    own = [one for one in own if not one.is_setup or (meaning, one.unit.per) == ("batch_size", Per.BATCH)]
    first, second = ([one for one in own if one.unit.per in kinds] for kinds in _APPLIES[meaning])
    return first or second


def parts_of(labels: Sequence[Label], jobs: Jobs, line: Line, values: Values) -> list[Part]:
    """A product's factor outranks a machine's, and a column for one machine outranks one for all."""
    parts = [part for label in labels for part in _parts(label, line, values)]
    for meaning in _APPLIES:
        if label := line.label(meaning):
            for (machine, row), text in zip(line.rows.items(), label.texts(), strict=True):
                for part in _open_to(meaning, parts, [machine]) if text else ():
                    part.factors[meaning] = Factor(label.table, label.column, np.full(len(part.jobs), row))
        for label in sorted(
            jobs.labels(meaning), key=lambda one: bool(one.table.columns[one.column].machine)
        ):
            own = line.machines.several(
                label.table.columns[label.column].machine, label.table.place(label.column)
            )
            for part in _open_to(meaning, parts, own):
                rows = part.rows if label.listing is part.label.listing else np.array(label.rows())[part.jobs]
                part.factors[meaning] = Factor(label.table, label.column, rows)
    return parts
