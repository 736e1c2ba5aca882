"""Each job's run time and own setup on each machine, from the parts that a table gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.doubts import Choice
from blockshop.formats.options import listed
from blockshop.formats.tables.headings import split_unit
from blockshop.formats.tables.jobs.columns import Columns, Part, Stage
from blockshop.formats.tables.measures import Basis, Measure, goods_in, unit_measure
from blockshop.formats.tables.sheet import loose, quoted, text_of
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.values import Values
from blockshop.model.units import SECONDS_IN

_BLANK = ("", "-", "–", "—")
_NO_WORK = Choice("Take a missing time as 0", {"missing": "zero"})
_RATES = {
    "per-order": "a time per order",
    "units/h": "units per hour",
    "units/min": "units per minute",
    "s/unit": "seconds per unit",
    "min/unit": "minutes per unit",
}


@dataclass
class Quantities:
    table: Table
    column: int
    amounts: NDArray[Any]


@dataclass
class Work:
    """Times are `[machine][job]`, and complex as `Values` explains."""

    times: NDArray[Any]
    setups: NDArray[Any] | None
    example: tuple[int, int, str] | None  # A machine, a job, and how its time follows from its quantity.


def _told(stages: Sequence[Stage], values: Values) -> list[Stage]:
    """The stages with what --rates says. Said for all, it yields to headings that give a unit."""
    rates, findings = values.options.rates, values.findings
    if isinstance(rates, Mapping):
        pairs = [(str(name), str(text)) for name, text in rates.items()]
    else:
        pairs = [str(item).rpartition("=")[::2] for item in listed(rates or [])]
    told = {loose(name): unit_measure(text.strip().replace("-", " ")) for name, text in pairs}
    machines = [stage.name for stage in stages]
    for name, text in pairs:
        if told[loose(name)].basis is None or told[loose(name)].name:
            raise findings.fatal("--rates", f"{text!r:.40} is not like {', '.join(_RATES)} or per-unit")
        if name and loose(name) not in map(loose, machines):
            raise findings.fatal("--rates", f"no machine is {name!r:.40}; there are {quoted(machines)}")
    runs = [part for stage in stages for part in stage.parts if not part.measure.is_setup]
    unsaid = [part for part in runs if _is_unsaid(part.measure)]
    if not unsaid and not any(part.measure.scales for part in runs):
        unsaid = [part for part in runs if part.measure.basis is None]

    def settled(stage: Stage, part: Part) -> Part:
        is_open = part in runs and (part in unsaid or not part.measure.basis)
        said = told.get(loose(stage.name)) if is_open else None
        said = said or (told.get("") if part in unsaid else None)
        return Part(part.column, part.measure.told(said)) if said else part

    return [Stage(stage.name, [settled(stage, part) for part in stage.parts]) for stage in stages]


def _is_unsaid(said: Measure) -> bool:
    """Whether a heading in a table of products leaves open what its numbers are."""
    return not said.is_setup and said.basis is None and (said.unit is None or said.is_speed)


def scales(stages: Sequence[Stage], values: Values) -> bool:
    """Whether any time depends on a quantity."""
    return any(part.measure.scales for stage in _told(stages, values) for part in stage.parts)


def ask_rates(table: Table, stages: Sequence[Stage], values: Values) -> None:
    """For orders with quantities: what the products' numbers are must be said, not guessed."""
    told = _told(stages, values)
    unsaid = [(stage, part) for stage in told for part in stage.parts if _is_unsaid(part.measure)]
    if unsaid:
        column = unsaid[0][1].column
        raise values.findings.stop(
            table.place(column),
            f"nothing says what the numbers for {quoted(dict.fromkeys(one.name for one, _ in unsaid))} are; "
            "head them like 'Filler (units/h)', 'Packer (s/unit)' or 'Mixer (min)', or say it for each "
            "(--rates Filler=units/h,Mixer=per-order)",
            *(Choice(f"Take them as {label}", {"rates": rates}) for rates, label in _RATES.items()),
            *[Choice(f"Leave out {table.label(column)}", values.options.ignoring(table.name(column)))]
            * (len(told) > 1),
        )
    if all(part.measure.basis is None for stage in told for part in stage.parts):
        values.findings.warn(
            "The quantities are not used: by their headings, all times are per order. "
            "If they are per unit, say --rates per-unit."
        )


def _plain(table: Table, rows: list[int], part: Part, values: Values) -> NDArray[Any]:
    heading, unit = table.headings[part.column], part.measure.unit
    if unit and split_unit(heading)[1] != unit:
        heading = f"{heading} ({unit})"
    return np.array(values.column(table.sheet, rows, part.column, heading), complex)


def _per_unit(table: Table, rows: list[int], part: Part, values: Values) -> NDArray[Any]:
    """The time that one unit takes."""
    (column, said), sheet = part, table.sheet
    heading, found = table.headings[column], []
    for row in rows:
        if said.basis is Basis.UNIT and not (
            said.unit in SECONDS_IN and values.is_number(sheet, row, column)
        ):
            found.append(values.time(sheet, row, column, heading, said.unit) / said.count)
            continue
        number = values.count(sheet, row, column, heading)
        seconds = SECONDS_IN[said.unit or "seconds"] * 1j
        if number == 0 and said.basis is Basis.RATE and not values.options.missing:
            doubt = "a rate of 0 would never finish, unless it means no work here"
            values.findings.ask(sheet.where(row, column, heading), doubt, _NO_WORK)
        found.append(
            seconds * (number if said.basis is Basis.UNIT else 1 / number) / said.count if number else 0
        )
    if said.unit in SECONDS_IN:
        values.rate_units.add(said.unit if said.basis is Basis.UNIT else None)
    return np.array(found, complex)


def _check_goods(table: Table, part: Part, quantities: Quantities, values: Values) -> None:
    counted, rated = goods_in(quantities.table.headings[quantities.column]), part.measure.goods
    if counted and rated and counted != rated:
        cause = f"this is for {rated}, while {quantities.table.label(quantities.column)} counts {counted}"
        if "pieces" in (counted, rated):
            values.findings.warn(f"{table.place(part.column)}: {cause}; they were taken to be the same.")
        else:
            values.findings.problem(table.place(part.column), f"{cause}; give both in the same measure")


def part_times(table: Table, part: Part, quantities: Quantities | None, values: Values) -> NDArray[Any]:
    """Each job's time from one column; 0 where it is blank. A row that many jobs share is read once."""
    sheet, (column, said) = table.sheet, part
    rows = [row for row in dict.fromkeys(table.rows) if sheet.rows[row][column] not in _BLANK]
    by_row = np.zeros(len(sheet.rows), complex)
    if said.scales and quantities:
        _check_goods(table, part, quantities, values)
        by_row[rows] = _per_unit(table, rows, part, values)
        return np.asarray(by_row[table.rows] * quantities.amounts)
    if said.scales and (said.basis is Basis.RATE or said.count > 1):
        values.findings.problem(
            table.place(column), "this needs each job's quantity, in a column headed quantity"
        )
    elif said.scales:
        values.findings.warn(
            f"{table.label(column)} is per unit, and no quantities are given: each job is one unit."
        )
    by_row[rows] = _plain(table, rows, part, values)
    return by_row[table.rows]


def _check_missing(table: Table, stage: Stage, names: int | None, values: Values) -> None:
    sheet, findings = table.sheet, values.findings
    runs = [part.column for part in stage.parts if not part.measure.is_setup] or [stage.column]
    for row in dict.fromkeys(table.rows):
        if any(sheet.rows[row][at] not in _BLANK for at in runs):
            continue
        if values.options.missing:
            findings.note("A missing time is 0; the job still passes through that machine in its turn.")
            return
        given = [at for at in runs if not sheet.parent or (row, at) in sheet.origins]
        if given:
            place = sheet.where(row, given[0], table.headings[given[0]])
            findings.ask(place, "the time is blank; write 0 for none", _NO_WORK)
        else:
            doubt = f"job {text_of(sheet.rows[row][names or 0])!r} has no row for {stage.name!r}"
            findings.ask(sheet.where(row, 0), doubt, _NO_WORK)


def _example(table: Table, stages: Sequence[Stage], quantities: Quantities) -> tuple[int, int, str] | None:
    for job, row in enumerate(table.rows):
        for machine, stage in enumerate(stages):
            given = [(table.sheet.rows[row][at], said) for at, said in stage.parts if not said.is_setup]
            given = [(cell, said) for cell, said in given if cell not in _BLANK]
            if any(said.scales for _, said in given):
                amount = np.format_float_positional(quantities.amounts[job], trim="-")
                return machine, job, " + ".join(_term(text_of(cell), said, amount) for cell, said in given)
    return None


def _term(cell: str, said: Measure, amount: str) -> str:
    unit = said.unit if said.unit in SECONDS_IN and cell[-1].isdigit() and ":" not in cell else ""
    count = f" {said.count}" if said.count > 1 else ""
    if said.basis is Basis.RATE:
        return f"{amount} at {cell}{count and ' x' + count} per {unit.removesuffix('s')}"
    time = f"{cell} {unit}".strip()
    return f"{amount} x {time}{count and ' per' + count}" if said.scales else time


def read_work(table: Table, columns: Columns, quantities: Quantities | None, values: Values) -> Work:
    """`table` has a row for each job. Jobs of one product may share a row."""
    stages = _told(columns.stages, values)
    times, setups = (np.zeros((len(stages), len(table.rows)), complex) for _ in range(2))
    for machine, stage in enumerate(stages):
        _check_missing(table, stage, columns.names, values)
        for part in stage.parts:
            (setups if part.measure.is_setup else times)[machine] += part_times(
                table, part, quantities, values
            )
    example = _example(table, stages, quantities) if quantities else None
    return Work(times, setups if setups.any() else None, example)
