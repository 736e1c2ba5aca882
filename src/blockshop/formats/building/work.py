"""Each job's run time and own setup on each machine, from the parts that the tables give."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.building.parts import Part, parts_of
from blockshop.formats.building.quantities import Floats, Quantities, numbers_in
from blockshop.formats.doubts import Choice
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Cell, loose, text_of
from blockshop.formats.tables.units import Per
from blockshop.formats.tables.values import Values
from blockshop.model.units import SECONDS_IN

_SKIP = Choice("Let it skip that machine", {"missing": "skip"})
_MISSING = (Choice("Take a missing time as 0", {"missing": "zero"}), _SKIP)


class Work:
    """`times` and `setups` are `[job][machine]`. `times` is masked where a job does not run."""

    def __init__(self, jobs: Jobs, line: Line, values: Values) -> None:
        self._jobs, self._line, self._values = jobs, line, values
        self._quantities = Quantities(jobs, values)
        self._runs = [one for one in jobs.labels("machine") if not one.table.is_long] + jobs.labels("time")
        shape = (len(jobs.names), len(line.machines.names))
        times, self.setups, given = np.zeros(shape), np.zeros(shape), np.zeros(shape, bool)
        self.terms: dict[tuple[int, int], list[str]] = {}  # How some times add up, by job and machine.
        self.example: tuple[int, int] | None = None  # One of them that depends on the quantity.
        for part in parts_of(self._runs + jobs.labels("setup"), jobs, line, values):
            found = self._times(part)
            np.add.at(
                (self.setups if part.is_setup else times)[:, part.machine], part.jobs, np.nan_to_num(found)
            )
            given[part.jobs[~np.isnan(found)], part.machine] |= not part.is_setup
        self.times = np.ma.array(times, mask=self._skipped(times, given))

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

    def _multiples(self, part: Part) -> Floats | None:
        """How many times each job needs the time in its cell, if that depends on its quantity."""
        table, column, findings = part.label.table, part.label.column, self._values.findings
        size = part.factors.get("batch_size") or part.factors.get("base_quantity")
        if not (size or part.unit.scales):
            return None
        if self._quantities.numbers is None:
            if size or part.unit.per is Per.TIME or part.unit.count > 1:
                findings.problem(
                    table.place(column), "this needs each job's quantity, in a column headed quantity"
                )
            findings.warn(
                f"{table.label(column)} is per unit, and no quantities are given: each job is one unit."
            )
            return None
        if not size:
            return self._quantities.counted_for(table, column, part.unit.goods)[part.jobs]
        goods, sizes = size.table.columns[size.column].unit.goods, size.numbers(self._values)
        multiples = self._quantities.counted_for(size.table, size.column, goods)[part.jobs] / np.where(
            sizes, sizes, 1
        )
        return np.where(sizes, np.ceil(multiples.round(9)), 1) if "batch_size" in part.factors else multiples

    def _times(self, part: Part) -> Floats:
        times = numbers_in(
            self._values, part.label.table, part.label.column, part.rows, partial(self._each, part)
        )
        multiples, efficiency = self._multiples(part), part.factors.get("efficiency")
        shares = efficiency.numbers(self._values) if efficiency else np.ones(1)
        shares[shares == 0] = 1
        if not part.is_setup:
            how = (
                ""
                if multiples is None
                else f"{multiples[0]:.10g} {'at' if part.unit.per is Per.TIME else 'x'} "
            )
            self._explain(part, how, shares[0])
        return (times if multiples is None else times * multiples) / shares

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
