"""`write`: an instance in the format of a path's extension, and what that format loses."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from blockshop.formats import benchmark, json_file
from blockshop.formats.mapping.own import is_own
from blockshop.formats.reading import read_bytes
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.workbooks import workbook
from blockshop.formats.text import load
from blockshop.formats.writers import sheets
from blockshop.formats.writers.files import Rows, csv_bytes, workbook_bytes
from blockshop.model.arrays import Times
from blockshop.model.details import DETAILS, Detail
from blockshop.model.errors import InputError
from blockshop.model.files import atomic_path, check_writable
from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.limits import check_size

#: The details that each format is made to hold. It lists any other as lost, a new one too.
_OF_TABLES = {"processing", "jobs", "machines", "families", "release", "due", "weights", "pinned", "unit"}
_HELD = {
    ".json": json_file.HELD,
    ".xlsx": json_file.HELD,
    ".csv": {*_OF_TABLES, "products", "quantities", "job_notes"},
    ".txt": {"processing", "setups", "first_setups"},
}
#: They tell of the reading and of the file, not of the plan.
_NEVER_LOST = {"name", "notes", "warnings"}
#: How `write` has always named these.
_WORDS = {
    "setups": "setups",
    "family_names": "families that no job has",
    "available": "the times from which machines are free",
    "weights": "lateness weights",
    "objective": "the objective",
    "unbroken": "which machines are unbroken",
    "start": "the start date",
    "unit": "the unit",
}


def _links(instance: Instance) -> object:
    """The rules that hold for each job, however the rows give them."""
    return {
        (rule, machine, job, cell)
        for (rule, machine), cells in sheets.link_cells(instance).items()
        for job, family in enumerate(instance.families or instance.jobs)
        if (cell := cells.get(family, cells.get(None, "none"))) != "none" and (cell or rule != "transport")
    }


def _setups(instance: Instance) -> object:
    """A table with nothing but X and 0 stands for none."""
    return instance.setups if instance.setups is not None and instance.setups.any() else None


#: What counts of a detail that has several spellings.
_ESSENCE: dict[str, Callable[[Instance], object]] = {
    "processing": lambda plan: np.ma.filled(plan.processing, 0),
    "blanks": lambda plan: np.ma.getmaskarray(plan.processing),
    "setups": _setups,
    "family_names": lambda plan: set(plan.family_names or ()) - set(plan.families or ()),
    "forbidden": sheets.forbidden_on,
    "links": _links,
    "stages": lambda plan: list(map(set, plan.stages or ())),
    "lines": lambda plan: {line: set(own) for line, own in (plan.lines or {}).items()},
    "assigned": lambda plan: {job: set(own) for job, own in plan.assigned.items()},
    "job_notes": lambda plan: {heading: texts for heading, texts in plan.job_notes.items() if any(texts)},
}


def _differs(detail: Detail, instance: Instance, copy: Instance) -> bool:
    ours, theirs = map(_ESSENCE.get(detail.name, detail.value), (instance, copy))
    if isinstance(ours, np.ndarray) or isinstance(theirs, np.ndarray):
        return not np.array_equal(np.asarray(ours), np.asarray(theirs))
    return bool(ours != theirs)


def _lost(instance: Instance, suffix: str, copy: Instance | None = None) -> list[str]:
    """By the `copy` that was read back, or else by what the format is made to hold."""
    details = [one for one in DETAILS if one.name not in _NEVER_LOST]
    keeps_rounding = copy.rounding == instance.rounding if copy else suffix in (".json", ".xlsx")
    if copy is None:
        details = [one for one in details if one.name not in _HELD[suffix]]
        copy = Instance(np.ma.filled(instance.processing, 0))
    lost = [one for one in details if _differs(one, instance, copy)]
    if any(one.name == "start" for one in lost):  # Then there are no dates at all.
        lost = [one for one in lost if one.name != "due_days"]
    rounding = ["the fact that times were rounded"] * (bool(instance.rounding) and not keeps_rounding)
    return [_WORDS.get(one.name, one.words) for one in lost] + rounding


def _read_back(instance: Instance, data: bytes, suffix: str) -> list[str]:
    """The losses of a table are found by reading it, so that an awkward name cannot slip through."""
    try:
        return _lost(instance, suffix, read_bytes(data, "the copy"))
    except InputError as error:
        cause = error.doubts[0].cause
        return [*_lost(instance, suffix), f"names that do not read back without options ({cause})"]


def saved_plan(instance: Instance, tried: Rows) -> tuple[bytes, list[str]]:
    """The workbook of a plan and what it loses. The board keeps the changes that were `tried` in it."""
    data = workbook_bytes(sheets.sheets_of(instance) | ({workbook.BOARD_SHEET: tried} if tried else {}))
    return data, _read_back(instance, data, ".xlsx")


def tried_changes(path: str | os.PathLike[str]) -> Rows | None:
    """What `saved_plan` was given, without trailing blanks; None for a file that blockshop did not write."""
    with suppress(InputError):
        data = load(Path(path))
        found = workbook.parse(data, str(path), [], lambda name: True) if workbook.is_workbook(data) else []
        if is_own(found) and all(sheet.name != "Help" for sheet in found):
            return [row for sheet in found if sheet.name == workbook.BOARD_SHEET for row in _as_typed(sheet)]
    return None


def _as_typed(sheet: Sheet) -> Rows:
    """The rows with the empty columns that a sheet leaves out."""
    filled = (
        {at: cell for at, cell in zip(sheet.column_indices, row, strict=True) if cell != ""}
        for row in sheet.rows
    )
    return [[cells.get(at, "") for at in range(max(cells) + 1)] for cells in filled]


def _table(instance: Instance, suffix: str) -> tuple[bytes, list[str]]:
    if suffix == ".xlsx":
        return saved_plan(instance, [])
    data = csv_bytes(sheets.table_rows(instance))
    return data, _read_back(instance, data, suffix)


def _job_setups(instance: Instance) -> Times | None:
    """Setups as Ruiz's layout has them: job by job, with the first setups on the diagonal."""
    setups, first, family = instance.setups, instance.first_setups, ticks_of(instance).family
    if first is None and (setups is None or instance.families is None):
        return setups
    n, m = instance.num_jobs, instance.num_machines
    tables = (
        np.zeros((m, n, n), instance.processing.dtype)
        if setups is None
        else setups[:, family[:, None], family]
    )
    tables[:, range(n), range(n)] = 0 if first is None else first[:, family]
    return tables


def _suffix(instance: Instance, path: str | os.PathLike[str]) -> str:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance to write, found {type(instance).__name__}; `save` writes results"
        )
    if (suffix := Path(path).suffix.lower()) not in _HELD:
        raise InputError(f"cannot write {path}: the extension must be one of {', '.join(_HELD)}")
    if suffix == ".txt" and (instance.setups is not None or instance.first_setups is not None):
        check_size(instance.num_jobs, instance.num_machines, instance.num_jobs)
    return suffix


def losses(instance: Instance, path: str | os.PathLike[str]) -> list[str]:
    """What `write` would return, without writing."""
    suffix = _suffix(instance, path)
    return _table(instance, suffix)[1] if suffix in (".xlsx", ".csv") else _lost(instance, suffix)


def write(instance: Instance, path: str | os.PathLike[str]) -> list[str]:
    """Writes an instance, and returns what the format could not hold: an empty list if nothing is lost.

    The extension picks the format: .json and .xlsx hold everything, .csv the jobs table, and .txt the
    times and setups in Ruiz's benchmark layout.
    """
    suffix = _suffix(instance, path)
    check_writable(path)
    chunks: Iterable[bytes]
    if suffix in (".xlsx", ".csv"):
        data, lost = _table(instance, suffix)
        chunks = [data]
    else:
        lines = (
            json_file.render(instance)
            if suffix == ".json"
            else benchmark.render(instance, _job_setups(instance))
        )
        chunks, lost = (line.encode(errors="backslashreplace") for line in lines), losses(instance, path)
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        file.writelines(chunks)
    return lost
