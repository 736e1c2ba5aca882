"""How much each job is, in the measure that a rate or a batch size is for."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.listing import Label
from blockshop.formats.doubts import Choice
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.sheet import Cell, quoted
from blockshop.formats.tables.units import GOODS, PIECES, ratio_of
from blockshop.formats.tables.values import Values
from blockshop.formats.text import fold
from blockshop.model.arrays import Ints

Floats = NDArray[np.float64]


def numbers_in(
    values: Values, table: Table, column: int, rows: Ints, parse: Callable[[Cell], float]
) -> Floats:
    """A row that many jobs share is read once. A bad cell is reported, and counts as 1."""
    distinct, back = np.unique(rows, return_inverse=True)
    found = values.column(table.sheet, distinct.tolist(), column, table.headings[column], parse)
    return np.array([1 if number is None else number for number in found], float)[back]


class Quantities:
    def __init__(self, jobs: Jobs, values: Values) -> None:
        self._values = values
        self._quantity, self._measure, self._pack = map(jobs.detail, ("quantity", "measure", "pack_size"))

    def _counts(self, label: Label, rows: Ints) -> Floats:
        count = partial(self._values.count, label.table.sheet, label.column)
        return numbers_in(self._values, label.table, label.column, rows, count) * label.unit.count

    @cached_property
    def numbers(self) -> Floats | None:
        """Read only when a time needs them."""
        if label := self._quantity:
            label.listing.check_agreement(label.column, self._values.findings)
            return self._counts(label, np.array(label.rows()))
        return None

    def counted_for(self, table: Table, column: int, goods: str | None) -> Floats:
        """In the measure of this column. Metric measures convert, and cases do by their size."""
        assert self._quantity and self.numbers is not None
        texts = self._measure.texts() if self._measure else [""] * len(self.numbers)
        kind_of = {text: GOODS.get(fold(text), text) or self._quantity.unit.goods for text in set(texts)}
        kinds, numbers = np.array([kind_of[text] for text in texts], object), self.numbers.copy()
        if self._pack and goods in (None, PIECES):
            is_packed = kinds == (self._pack.unit.goods or "cases")
            numbers[is_packed] *= self._counts(self._pack, np.array(self._pack.rows())[is_packed])
            kinds[is_packed] = PIECES
        ratios = {kind: ratio_of(kind, goods) if kind and goods else 1 for kind in kinds.tolist()}
        if None in ratios.values() or (not goods and len(ratios.keys() - {None}) > 1):
            self._report(table, column, goods, ratios)
        numbers *= [ratios[kind] or 1 for kind in kinds.tolist()]
        return numbers

    def _report(self, table: Table, column: int, goods: str | None, ratios: dict[str, float | None]) -> None:
        """Pieces may stand for anything, unless all the orders are said to count something else."""
        label = self._measure or self._quantity
        findings = self._values.findings
        odd = {kind for kind, ratio in ratios.items() if not ratio}
        assert label
        kinds = (
            f"in {quoted(filter(None, dict.fromkeys(label.texts())))}" if self._measure else label.unit.goods
        )
        cause = (
            f"this is for {goods or 'one measure'}, while {label.table.label(label.column)} counts {kinds}"
        )
        leave_out = self._values.options.adding(ignore=[label.table.headings[label.column]])
        choices = [Choice("Take them to be the same", leave_out)] * bool(self._measure)
        is_other = self._measure and len(ratios) == 1 and odd <= {*GOODS.values()}
        if odd <= {PIECES} or (goods == PIECES and not is_other):
            findings.warn(f"{cause}; nothing was converted", *choices, place=table.place(column))
        else:
            findings.problem(table.place(column), f"{cause}; give both in the same measure", *choices)
