"""The floor's own account of how far each order has come on each machine."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from blockshop.formats.tables import cells, csv_file, frames
from blockshop.formats.tables.sheet import Cell, Sheet, letters, loose, text_of
from blockshop.model.errors import Doubt, InputError, Place, suggestion
from blockshop.model.instance import Instance
from blockshop.replan.files import opened

#: A path, a frame, a sheet, or rows: each a mapping by heading, or an order, a machine and what is done.
ProgressLike: TypeAlias = Any

_HEADINGS = {
    "order": ("order", "job", "name", "order no", "order number", "order id", "job id", "batch"),
    "machine": ("machine", "step", "operation", "resource", "work centre", "work center"),
    "done": ("done", "progress", "status", "finished", "complete", "completed"),
    "quantity done": ("quantity done", "qty done", "done quantity", "done qty", "quantity made", "produced"),
    "per cent done": ("% done", "done %", "done (%)", "percent done", "per cent done", "% complete"),
}
_MEANINGS = {heading: meaning for meaning, headings in _HEADINGS.items() for heading in headings}
_AMOUNTS = ("quantity done", "per cent done", "done")
_WORDS = {
    **dict.fromkeys(("yes", "y", "x", "true", "done", "finished", "complete", "completed", "all", "✓"), 1.0),
    **dict.fromkeys(("no", "n", "false", "not done", "not started", "not begun", "none"), 0.0),
}
#: Titles may stand above the headings.
_HEADER_ROWS = 10


class Reported(NamedTuple):
    """Without a machine, it is the whole order that is done or not begun."""

    job: str
    machine: str | None
    share: float
    place: Place


def progress_sheet(path: str | os.PathLike[str]) -> Sheet | None:
    """The sheet Progress of a workbook that was read as a plan, if it has rows under its headings."""
    is_workbook = str(path).lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")) and os.path.isfile(path)
    sheets = opened(path) if is_workbook else ""
    found = [] if isinstance(sheets, str) else [sheet for sheet in sheets if loose(sheet.name) == "progress"]
    return found[0] if found and found[0].rows[1:] else None


def read_progress(source: ProgressLike, instance: Instance, gone: Collection[str]) -> list[Reported]:
    """Rows about the jobs that are `gone` from the plan are passed over."""
    table = _Table(_sheet_of(source), instance, gone)
    found: dict[tuple[str, str | None], Reported] = {}
    doubts: list[Doubt] = []
    for row in range(table.header + 1, len(table.sheet.rows)):
        try:
            if (one := table.reported(row)) and found.setdefault(one[:2], one).share != one.share:
                cause = f"row {found[one[:2]].place.row} says otherwise of order {one.job!r}"
                doubts.append(Doubt(cause, one.place))
        except InputError as error:
            doubts += error.doubts
    if doubts:
        raise InputError.of(*doubts)
    return list(found.values())


def _sheet_of(source: ProgressLike) -> Sheet:
    if isinstance(source, Sheet):
        return source
    if frames.is_frame(source):
        return frames.parse(source, "progress")
    if isinstance(source, str | os.PathLike):
        if isinstance(content := opened(source), str):
            return csv_file.parse(content, str(source), None)
        if named := [sheet for sheet in content if len(content) == 1 or loose(sheet.name) == "progress"]:
            return named[0]
        raise InputError.of(Doubt("the workbook has no sheet named Progress", Place(str(source))))
    rows = list(source) if isinstance(source, Iterable) else [source]
    rows = [dict(zip(_HEADINGS, row, strict=False)) if isinstance(row, tuple | list) else row for row in rows]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(f"progress: expected a function, a path, a frame or rows, found {source!r:.40}")
    headings = list(dict.fromkeys(heading for row in rows for heading in row)) or list(_HEADINGS)
    table = [["" if row.get(heading) is None else row[heading] for heading in headings] for row in rows]
    return Sheet.of("progress", "", [headings, *table])


class _Table:
    def __init__(self, sheet: Sheet, instance: Instance, gone: Collection[str]) -> None:
        self.sheet, self.instance, self.gone = sheet, instance, set(map(loose, gone))
        self.quantities = dict(zip(instance.jobs, instance.quantities or (), strict=False))
        for self.header, row in enumerate(sheet.rows[:_HEADER_ROWS]):
            meanings = [_MEANINGS.get(loose(text_of(cell)).replace("_", " ").rstrip(".")) for cell in row]
            self.columns = {meaning: meanings.index(meaning) for meaning in meanings if meaning}
            if "order" in self.columns and not self.columns.keys().isdisjoint(_AMOUNTS):
                return
        cause = "a table of progress needs the headings Order, Machine, and Done or Quantity done"
        raise InputError.of(Doubt(cause, Place(sheet.source, sheet.name or None)))

    def reported(self, row: int) -> Reported | None:
        """None for a row that says nothing, or speaks of a job that is gone."""
        given = [amount for amount in _AMOUNTS if self._cell(row, amount) != ""]
        job = text_of(self._cell(row, "order"))
        if not given or (job not in self.instance.jobs and loose(job) in self.gone):
            return None
        job = self._name(row, "order", self.instance.jobs)
        machine = self._name(row, "machine", self.instance.machines) if self._cell(row, "machine") else None
        # An order may be closed short of its quantity, so "done" outranks a number.
        is_closed = _WORDS.get(loose(text_of(self._cell(row, "done")))) == 1
        share = 1.0 if is_closed else self._share(row, given[0], job)
        if machine is None and 0 < share < 1:
            raise self._error(row, given[0], f"order {job!r} is partly done, so it needs a machine")
        return Reported(job, machine, share, replace(self._place(row, given[0]), column=None, heading=None))

    def _cell(self, row: int, meaning: str) -> Cell:
        return self.sheet.rows[row][self.columns[meaning]] if meaning in self.columns else ""

    def _place(self, row: int, meaning: str) -> Place:
        sheet, column = self.sheet, self.columns[meaning]
        cell = sheet.row_numbers[row], letters(sheet.column_indices[column])
        return Place(sheet.source, sheet.name or None, *cell, text_of(sheet.rows[self.header][column]))

    def _error(self, row: int, meaning: str, cause: str) -> InputError:
        return InputError.of(Doubt(cause, self._place(row, meaning)))

    def _name(self, row: int, meaning: str, known: Sequence[str]) -> str:
        name = text_of(self._cell(row, meaning))
        if found := [name] if name in known else [one for one in known if loose(one) == loose(name)]:
            return found[0]
        raise self._error(row, meaning, f"the plan has no {meaning} {name!r:.40}{suggestion(name, known)}")

    def _share(self, row: int, meaning: str, job: str) -> float:
        """Under Done, a number up to 1 is a share, as a spreadsheet holds a per cent. More is a quantity."""
        cell = self._cell(row, meaning)
        text = loose(text_of(cell))
        if text in _WORDS:
            return _WORDS[text]
        amount, is_text = self._number(row, meaning, text.removesuffix("%").strip()), text.endswith("%")
        if is_text or meaning == "per cent done":
            if amount > 100:
                raise self._error(row, meaning, f"{amount:g} is more than 100 per cent")
            return amount if amount <= 1 and not is_text and self.sheet.name else amount / 100
        if amount == 0 or (meaning == "done" and amount <= 1):
            return amount
        if not (quantity := self.quantities.get(job)):
            raise self._error(row, meaning, f"order {job!r} has no quantity; say yes, no or a per cent")
        return min(1.0, amount / quantity)

    def _number(self, row: int, meaning: str, text: str) -> float:
        is_typed = isinstance(self._cell(row, meaning), str) and not self.sheet.point_is_decimal
        try:
            amount = cells.number(text, None if is_typed else ".")
        except cells.AmbiguousError:
            raise self._error(row, meaning, f"{text!r} could have decimals or thousands") from None
        if amount is None or amount < 0:
            raise self._error(row, meaning, f"{text!r:.40} is not yes, no, a per cent or a quantity")
        return amount
