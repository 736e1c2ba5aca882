"""An instance as the rows of its sheets. `mapping.own` reads them back."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from math import inf

import numpy as np

from blockshop.formats.guessing.headings import role
from blockshop.formats.mapping.own import HEADINGS, VERSION_SETTING, link_heading
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.sheet import Cell, loose
from blockshop.formats.tables.words import START_WORDS
from blockshop.formats.writers.files import Rows
from blockshop.model.details import version_of
from blockshop.model.errors import InputError
from blockshop.model.inside import shown
from blockshop.model.instance import Instance
from blockshop.model.links import RULES
from blockshop.model.shifts import DAY_NAMES, Period, Shift
from blockshop.model.units import CLOCK, SECONDS_IN

#: Within what a sheet holds, and what can be read back.
_MAX_SETUP_ROWS, _MAX_SETUP_CELLS = 1_000_000, 4_000_000
_YEARS_OF_DATE_CELLS = range(1931, 9999)
#: A time from the start that is longer than this stays a number.
_FARTHEST = timedelta(days=36_500)
Columns = list[tuple[str, Sequence[Cell | None]]]


def _rows(columns: Columns) -> Rows:
    cells = ([heading, *("" if cell is None else cell for cell in column)] for heading, column in columns)
    return list(map(list, zip(*cells, strict=True)))


def _headed(sheet: str, **columns: Sequence[Cell | None] | None) -> Columns:
    """The columns that are given, by their meanings."""
    return [(HEADINGS[sheet][meaning], cells) for meaning, cells in columns.items() if cells]


def _listed(names: Sequence[str] | None) -> str:
    return ("\n" if any(set(name) & set(",;") for name in names or ()) else ", ").join(names or ())


def _date(when: datetime) -> Cell:
    """A date cell, or text for what such a cell cannot hold."""
    fits = not (when.tzinfo or when.microsecond) and when.year in _YEARS_OF_DATE_CELLS
    return when if fits else when.isoformat(" ")


def _day_before(midnight: datetime) -> Cell:
    day = midnight - timedelta(days=1)
    return day.date() if day.year in _YEARS_OF_DATE_CELLS else day.date().isoformat()


def _moment(instance: Instance, value: float | None) -> datetime | None:
    """The time as a date, which stays put when the start is changed, if that holds it exactly."""
    if value is None or instance.start is None or instance.unit is None:
        return None
    seconds, start = round(value * SECONDS_IN[instance.unit]), instance.start.replace(tzinfo=None)
    is_exact = seconds / SECONDS_IN[instance.unit] == value and abs(seconds) < _FARTHEST.total_seconds()
    with suppress(OverflowError):
        if is_exact and isinstance(when := _date(start + timedelta(seconds=seconds)), datetime):
            return when
    return None


def _earliest(instance: Instance, times: Sequence[float]) -> list[Cell | None]:
    return [(time and _moment(instance, time)) or time for time in times]


def _due(instance: Instance) -> list[Cell | None]:
    """Where every date of a column is at 00:00, each means the end of its day."""
    moments, days = [_moment(instance, due) for due in instance.due or ()], set(instance.due_days)
    has_times = any(when and when.time() != time() for when in moments)
    cells: list[Cell | None] = []
    for job, due, when in zip(instance.jobs, instance.due or (), moments, strict=False):
        if when is None or when.time() != time():
            cells.append(when or due)
        else:
            cells.append(_day_before(when) if job in days else f"{when:%Y-%m-%d} 00:00" if has_times else due)
    return cells


def _job_columns(instance: Instance, release: Sequence[Cell | None], due: Sequence[Cell | None]) -> Columns:
    position = {job: at for at, job in enumerate(instance.pinned, 1)}
    return _headed(
        "Jobs",
        name=instance.jobs,
        family=instance.families,
        release=release if instance.release.any() else None,
        due=due,
        weight=instance.weights,
        pinned=list(map(position.get, instance.jobs)) if position else None,
    )


def table_rows(instance: Instance) -> Rows:
    """The jobs as a table that stands alone. It shows its unit, and has only notes that read as notes."""
    unit = f" ({instance.unit})" if instance.unit not in (None, CLOCK) else ""

    def times(values: Sequence[float | None]) -> list[Cell | None]:
        return [one if one is None or instance.unit != CLOCK else shown(instance, one) for one in values]

    columns = _job_columns(instance, times(instance.release.tolist()), times(instance.due or ()))
    columns = [(heading + unit * (heading in ("Release", "Due")), cells) for heading, cells in columns]
    columns += _headed("Notes", product=instance.products, quantity=instance.quantities)
    notes = instance.job_notes.items()
    columns += ((top, own) for top, own in notes if not (role(top) or any(map(is_time, own))))
    by_machine = zip(instance.machines, np.ma.filled(instance.processing, 0).T.tolist(), strict=True)
    return _rows(columns + [(machine + unit, times(column)) for machine, column in by_machine])


def link_cells(instance: Instance) -> dict[tuple[str, str], dict[str | None, Cell]]:
    """By rule and machine: the cell of each family that differs, and under None that of all others."""
    last_stage = instance.stages[-1] if instance.stages else instance.machines[-1:]
    found: dict[tuple[str, str], dict[str | None, Cell]] = {}
    for link, rule in ((link, rule) for link in instance.links for rule in RULES if rule in link):
        value = link[rule]
        cell = "yes" if value is True else "none" if value is None or value is False else value
        for machine in set(link.get("after", instance.machines)).difference(last_stage):
            earlier = found.get((rule, machine), {}) if "families" in link else {}
            found[rule, machine] = earlier | dict.fromkeys(link.get("families", [None]), cell)
    return found


def _jobs_rows(instance: Instance) -> Rows:
    columns = _job_columns(instance, _earliest(instance, instance.release.tolist()), _due(instance))
    if instance.assigned:
        columns += _headed("Jobs", line=[_listed(instance.assigned.get(job)) for job in instance.jobs])
    columns += zip(instance.machines, instance.processing.T.tolist(), strict=True)
    links = link_cells(instance)
    for rule, machine in ((rule, machine) for machine in instance.machines for rule in RULES):
        cells = list(map(links.get((rule, machine), {}).get, instance.families or instance.jobs))
        if set(cells) != {None}:
            columns.append((link_heading(rule, machine), cells))
    return _rows(columns)


def forbidden_on(instance: Instance) -> dict[tuple[str, str], set[str]]:
    """The machines on which each changeover is forbidden."""
    found: dict[tuple[str, str], set[str]] = {}
    for before, after, *machine in instance.forbidden:
        found.setdefault((before, after), set()).update(machine or instance.machines)
    return found


def _setup_rows(instance: Instance) -> Iterator[list[Cell]]:
    names, setups, first = instance.family_names or instance.jobs, instance.setups, instance.first_setups
    forbidden = forbidden_on(instance)
    if forbidden and setups is None:
        setups = np.broadcast_to(0, (instance.num_machines, len(names), len(names)))
    taken = set(map(loose, names))
    start = next((word for word in START_WORDS if word not in taken), "(start)")
    shared = all(tables is None or (tables == tables[0]).all() for tables in (setups, first))
    shared = shared and all(len(machines) == instance.num_machines for machines in forbidden.values())
    shared = shared and "Time" not in instance.machines  # That column would be this machine's alone.
    count = 1 if shared else instance.num_machines
    # A machine named like a heading cannot head a column.
    stacked = not shared and any(map(role, instance.machines))
    size = len(names) ** 2 if setups is not None else 0
    if size * (count if stacked else 1) > _MAX_SETUP_ROWS or size * (count + 2) > _MAX_SETUP_CELLS:
        raise InputError(f"setups of {len(names):,} x {len(names):,} do not fit a workbook; write .json")
    blocks = [] if first is None else [(start, first[:count].T)]
    if setups is not None:
        blocks += [(name, setups[:count, at].T) for at, name in enumerate(names)]
    columns = ["Time"] if shared or stacked else instance.machines
    yield [*["Machine"] * stacked, "From", "To", *columns]
    for before, block in blocks:
        for after, times in zip(names, block.tolist(), strict=True):
            if machines := forbidden.get((before, after)):
                # A forbidden changeover keeps its time, for an order that breaks the rule.
                mark = "forbidden" if before == after else "X"  # An X may only cross out the diagonal.
                times = [
                    f"{mark} {time or ''}".strip() if machine in machines else time
                    for machine, time in zip(instance.machines, times, strict=False)
                ]
            if stacked:
                rows = zip(instance.machines, times, strict=True)
                yield from ([machine, before, after, time] for machine, time in rows)
            else:
                yield [before, after, *times]


def _machines_rows(instance: Instance) -> Rows:
    machines, lines, links = instance.machines, instance.lines or {}, link_cells(instance)
    stage = {machine: number for number, own in enumerate(instance.stages or (), 1) for machine in own}
    by_rule = {rule: [links.get((rule, machine), {}).get(None) for machine in machines] for rule in RULES}
    on_lines = [_listed([line for line in lines if machine in lines[line]]) for machine in machines]
    unbroken = ["yes" if machine in instance.unbroken else "no" for machine in machines]
    columns = _headed(
        "Machines",
        machine=machines,
        stage=list(map(stage.get, machines)) if stage else None,
        line=on_lines if lines else None,
        buffer=[*("unlimited" if size == inf else size for size in instance.buffers), ""],
        available=_earliest(instance, instance.available.tolist()),
        initial=instance.initial,
        unbroken=unbroken if instance.unbroken else None,
        **{rule: cells for rule, cells in by_rule.items() if set(cells) != {None}},
    )
    return _rows(columns)


def _shift_row(shift: Shift | Period) -> list[Cell]:
    days = shift.days if isinstance(shift, Shift) else ()
    names, given = [DAY_NAMES[day][:3] for day in days], shift.as_json()
    is_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    spelt = f"{names[0]}-{names[-1]}" if is_run else ", ".join(names)
    return [spelt, given["from"], given["to"], _listed(shift.machines)]


def _closed_row(period: Period) -> list[Cell]:
    """Whole days are given by the first and the last."""
    ends = [_date(period.begins), _date(period.ends)]
    if period.begins.time() == period.ends.time() == time():
        ends = [_day_before(period.begins + timedelta(days=1)), _day_before(period.ends)]
    return [*ends, _listed(period.machines)]


def _settings_rows(instance: Instance) -> Rows:
    rows: Rows = [
        ["Setting", "Value"],
        ["Name", instance.name],
        ["Start", _date(instance.start) if instance.start else ""],
        ["Unit", instance.unit or ""],
    ]
    blanks = "skip" if np.ma.is_masked(instance.processing) else None
    optional = {"Objective": instance.objective, "Rounded to": instance.rounding, "Blank times": blanks}
    rows += ([setting, value] for setting, value in optional.items() if value)
    return [*rows, [VERSION_SETTING, version_of(instance)]]


def sheets_of(instance: Instance) -> dict[str, Rows]:
    sheets = {"Jobs": _jobs_rows(instance)}
    if instance.products or instance.quantities or instance.job_notes:
        blank = [None] * instance.num_jobs
        products, quantities = instance.products or blank, instance.quantities or blank
        columns = _headed("Notes", name=instance.jobs, product=products, quantity=quantities)
        sheets["Notes"] = _rows([*columns, *instance.job_notes.items()])
    if instance.setups is not None or instance.first_setups is not None or instance.forbidden:
        sheets["Setups"] = list(_setup_rows(instance))
    sheets["Machines"] = _machines_rows(instance)
    if instance.shifts:
        sheets["Shifts"] = [list(HEADINGS["Shifts"].values()), *map(_shift_row, instance.shifts)]
    if instance.closed:
        sheets["Closed"] = [list(HEADINGS["Closed"].values()), *map(_closed_row, instance.closed)]
    return sheets | {"Settings": _settings_rows(instance)}
