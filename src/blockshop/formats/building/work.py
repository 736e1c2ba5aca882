"""Each job's run time and own setup on each machine, from the parts that the tables give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.building.listing import Label
from blockshop.formats.building.quantities import Floats, Quantities, numbers_in
from blockshop.formats.doubts import Choice
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Cell, loose, text_of
from blockshop.formats.tables.units import Per, Unit, rates_in
from blockshop.formats.tables.values import Values
from blockshop.formats.tables.words import BLANKS
from blockshop.model.arrays import Ints
from blockshop.model.units import SECONDS_IN

_SKIP = Choice("Let it skip that machine", {"missing": "skip"})
_MISSING = (Choice("Take a missing time as 0", {"missing": "zero"}), _SKIP)
#: For each factor, the kinds of time that it is for; and those that it is for if there are none of them.
_FACTORS: dict[str, tuple[tuple[Per | None, ...], ...]] = {
    "efficiency": ((Per.UNIT, Per.TIME), (None, Per.ORDER, Per.BATCH)),
    "batch_size": ((Per.BATCH,), (None,)),
    "base_quantity": ((None,), (Per.UNIT,)),
}
_ALL_OF_IT = 1.5  # A larger efficiency is in per cent.


@dataclass(eq=False)
class Part:
    """The cells of one column that are for one machine, and in one unit."""

    label: Label
    machine: int
    unit: Unit
    jobs: Ints
    rows: Ints

    @property
    def is_setup(self) -> bool:
        return self.label.table.columns[self.label.column].meaning == "setup"


def _parts(label: Label, line: Line, values: Values) -> Iterator[Part]:
    """In a long table, a column of units is for the times before it."""
    table, own = label.table, label.table.columns[label.column]
    units = table.having("unit") if not own.unit.time else []
    by_row = next((at for at in units if at > label.column), units[-1] if units else None)
    for machine, jobs, rows in label.listing.steps(label.column, line.machines):
        texts = (
            np.array(table.sheet.texts(by_row), object)[rows]
            if by_row is not None
            else np.full(len(rows), "")
        )
        for text in dict.fromkeys(texts.tolist()):
            if (said := Unit.parse(text)) is None:
                values.findings.problem(
                    table.where(rows[texts == text][0], by_row or 0), f"{text!r:.40} is no unit"
                )
            unit, told = (
                own.unit.told(said or Unit()),
                rates_in(values.options).get(loose(line.machines.names[machine])),
            )
            unit = unit.told(told) if told and not unit.per and own.meaning == "time" else unit
            unit = Unit(unit.time) if own.meaning == "setup" and unit.scales else unit
            yield Part(label, machine, unit, jobs[texts == text], rows[texts == text])


class Work:
    """`times` and `setups` are `[job][machine]`. `times` is masked where a job does not run."""

    def __init__(self, jobs: Jobs, line: Line, values: Values) -> None:
        self._jobs, self._line, self._values = jobs, line, values
        self._quantities = Quantities(jobs, values)
        self._runs = [one for one in jobs.labels("machine") if not one.table.is_long] + jobs.labels("time")
        parts = [part for one in self._runs + jobs.labels("setup") for part in _parts(one, line, values)]
        self._factors = {meaning: self._factors_for(meaning, parts) for meaning in _FACTORS}
        shape = (len(jobs.names), len(line.machines.names))
        times, self.setups, given = np.zeros(shape), np.zeros(shape), np.zeros(shape, bool)
        self.terms: dict[tuple[int, int], list[str]] = {}  # How some times add up, by job and machine.
        self.example: tuple[int, int] | None = None  # One of them that depends on the quantity.
        for part in parts:
            found = self._times(part)
            np.add.at(
                (self.setups if part.is_setup else times)[:, part.machine], part.jobs, np.nan_to_num(found)
            )
            given[part.jobs[~np.isnan(found)], part.machine] |= not part.is_setup
        self.times = np.ma.array(times, mask=self._skipped(times, given))

    def _factors_for(self, meaning: str, parts: Sequence[Part]) -> dict[Part, tuple[Table, int, Ints]]:
        """The cells of this factor for each part that it applies to. The more specific column holds."""
        line, found = self._line, {}
        sources: list[tuple[Table, int, Label | None, int | None]] = [
            (one.table, one.column, one, line.machines.find(one.table.columns[one.column].machine))
            for one in self._jobs.labels(meaning)
        ]
        sources.sort(key=lambda source: source[3] is not None)
        if (table := line.table) and (at := table.first(meaning)) is not None:
            sources[:0] = [(table, at, None, k) for k, row in line.rows.items() if table.sheet.texts(at)[row]]
        for table, at, label, machine in sources:
            own = [one for one in parts if machine in (None, one.machine)]
            own = [
                one for one in own if not one.is_setup or (meaning, one.unit.per) == ("batch_size", Per.BATCH)
            ]
            first, second = ([one for one in own if one.unit.per in kinds] for kinds in _FACTORS[meaning])
            for part in first or second:
                if label is None:
                    rows = np.full(len(part.jobs), line.rows[part.machine])
                else:
                    rows = (
                        part.rows
                        if label.listing is part.label.listing
                        else np.array(label.rows())[part.jobs]
                    )
                found[part] = table, at, rows
        return found

    def _factor(self, table: Table, column: int, cell: Cell) -> float:
        """0 where there is none."""
        own, text = table.columns[column], text_of(cell)
        if cell in BLANKS:
            return 0
        number = self._values.count(table.sheet, column, text.rstrip("% ") if text.endswith("%") else cell)
        if own.meaning != "efficiency":
            return number * own.unit.count
        if not number:
            raise ValueError("would never finish; give an efficiency such as 85%")
        return number / 100 if number > _ALL_OF_IT or text.endswith("%") else number

    def _each(self, part: Part, cell: Cell) -> float:
        """The time in a cell, or the time that one unit takes. NaN for a rate that means no work."""
        values, unit, sheet = self._values, part.unit, part.label.table.sheet
        is_bare = cells.clock_seconds(cell) is None and not cells.with_units(str(cell))
        if unit.per is not Per.TIME and not (unit.scales and unit.time in SECONDS_IN and is_bare):
            return values.time(sheet, unit.time, cell) / unit.count
        number, seconds = values.count(sheet, part.label.column, cell), SECONDS_IN[unit.time or "hours"]
        values.rate_units.add(unit.time if unit.per is Per.UNIT else None)
        if unit.per is Per.UNIT:
            return values.of_seconds(seconds * number) / unit.count
        if not number and not (values.options.missing or self._line.has_routes):
            raise cells.AmbiguousError("is a rate of 0, which would never finish", *_MISSING)
        return values.of_seconds(seconds / number) / unit.count if number else np.nan

    def _times(self, part: Part) -> Floats:
        (table, column), unit, findings = (
            (part.label.table, part.label.column),
            part.unit,
            self._values.findings,
        )
        times, how = numbers_in(self._values, table, column, part.rows, partial(self._each, part)), ""
        factors = {meaning: found[part] for meaning, found in self._factors.items() if part in found}
        sizes = {
            key: numbers_in(self._values, *one, partial(self._factor, *one[:2]))
            for key, one in factors.items()
        }
        counted = [key for key in sizes if key != "efficiency"]
        if (unit.scales or counted) and self._quantities.numbers is None:
            if unit.per is Per.TIME or unit.count > 1 or counted:
                findings.problem(
                    table.place(column), "this needs each job's quantity, in a column headed quantity"
                )
            else:
                findings.warn(
                    f"{table.label(column)} is per unit, and no quantities are given: each job is one unit."
                )
        elif counted:
            source, at, _ = factors[counted[0]]
            amounts = self._quantities.counted_for(source, at, source.columns[at].unit.goods)[part.jobs]
            size = sizes[counted[0]]
            if counted[0] == "batch_size":
                amounts = np.ceil(np.round(amounts / np.where(size, size, np.inf), 9)) + (size == 0)
            else:
                amounts = amounts / np.where(size, size, 1)
            times, how = times * amounts, f"{amounts[0]:.10g} x "
        elif unit.scales:
            amounts = self._quantities.counted_for(table, column, unit.goods)[part.jobs]
            times, how = times * amounts, f"{amounts[0]:.10g} {'at' if unit.per is Per.TIME else 'x'} "
        shares = (
            np.where(sizes["efficiency"], sizes["efficiency"], 1) if "efficiency" in sizes else np.ones(1)
        )
        if not part.is_setup:
            self._explain(part, how, shares[0])
        return times / shares

    def _explain(self, part: Part, how: str, share: float) -> None:
        cell, unit = text_of(part.label.table.sheet.rows[part.rows[0]][part.label.column]), part.unit
        name = unit.time if unit.time in SECONDS_IN and cell[-1].isdigit() and ":" not in cell else ""
        many = (unit.count > 1 and f" {'x' if unit.per is Per.TIME else 'per'} {unit.count}") or ""
        term = f"{many} per {name.removesuffix('s')}" if unit.per is Per.TIME else f" {name}".rstrip() + many
        key = int(part.jobs[0]), part.machine
        self.terms.setdefault(key, []).append(f"{how}{cell}{term}" + f" / {share:.0%}" * bool(share != 1))
        if how and (self.example is None or key < self.example):
            self.example = key

    def _skipped(self, times: Floats, given: Any) -> Any:
        """Where a job does not run. Among alternatives a missing time can mean nothing else."""
        line, findings, missing = self._line, self._values.findings, self._values.options.missing
        has_others = np.array([len(line.stage_of(machine)) > 1 for machine in line.machines.names])
        skips = has_others | (missing == "skip" or (line.has_routes and not missing))
        if (~given & ~skips).any() and missing:
            findings.note("A missing time is 0; the job still passes through that machine in its turn.")
        if (~given & skips).any():
            findings.note("A job does not run on a machine for which it has no time.")
        if not missing:
            for job, machine in np.argwhere(~given & ~skips).tolist():
                self._ask(job, machine, "the time is blank; write 0 for none", _MISSING)
        idle = given & (times == 0) & has_others & (not self._runs[0].table.map.exact)
        for job, machine in np.argwhere(idle & (missing != "skip")).tolist():
            self._ask(job, machine, "a time of 0 would make this the best machine of its stage", [_SKIP])
        return (~given & skips) | idle

    def _ask(self, job: int, machine: int, cause: str, choices: Sequence[Choice]) -> None:
        machines, findings = self._line.machines, self._values.findings
        name = machines.names[machine]
        owners = (one for one in self._runs if loose(one.table.columns[one.column].machine) == loose(name))
        label = next(owners, self._runs[-1])
        table, rows = label.table, label.listing.groups[job]
        if (at := table.first("machine")) is None or not table.is_long:
            findings.problem(table.where(rows[0], label.column), cause, *choices)
        elif own := [row for row in rows if machines.find(table.sheet.texts(at)[row]) == machine]:
            findings.problem(table.where(own[0], label.column), cause, *choices)
        else:
            key = table.sheet.texts(table.first("product", "name") or 0)[rows[0]]
            findings.problem(
                table.sheet.place(rows[0]), f"job {key!r} has no row for {name!r}", *choices, kind="row"
            )
