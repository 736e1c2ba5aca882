"""`write`: an instance in the format of a path's extension, and what that format loses."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from blockshop.formats import benchmark, json_file
from blockshop.formats.reading import read_bytes
from blockshop.formats.tables import render
from blockshop.model.arrays import Times
from blockshop.model.errors import InputError
from blockshop.model.files import atomic_path, check_writable
from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance
from blockshop.model.limits import check_size

_SUFFIXES = (".json", ".xlsx", ".csv", ".txt")
_PARTS = {
    "processing": "processing times",
    "setups": "setups",
    "first_setups": "first setups",
    "jobs": "job names",
    "machines": "machine names",
    "families": "families",
    "buffers": "buffers",
    "release": "release times",
    "due": "due dates",
    "available": "the times from which machines are free",
    "initial": "initial products",
    "pinned": "pinned jobs",
    "weights": "lateness weights",
    "objective": "the objective",
    "shifts": "shifts",
    "closed": "closures",
    "unbroken": "which machines are unbroken",
    "forbidden": "forbidden changeovers",
    "start": "the start date",
    "unit": "the unit",
    "rounding": "the fact that times were rounded",
}


def _differences(instance: Instance, copy: Instance, but: Iterable[str] = ()) -> list[str]:
    def same(key: str) -> bool:
        ours, theirs = getattr(instance, key), getattr(copy, key)
        if key == "forbidden":
            return render.forbidden_on(instance) == render.forbidden_on(copy)
        if key == "setups" and ours is None and theirs is not None:  # A table of only X and 0.
            return not theirs.any()
        return bool(
            np.array_equal(ours, theirs)
            if isinstance(ours, np.ndarray)
            else ours is theirs or (not isinstance(theirs, np.ndarray) and ours == theirs)
        )

    lost = [words for key, words in _PARTS.items() if key not in but and not same(key)]
    if "families" not in lost and set(instance.family_names or ()) != set(copy.family_names or ()):
        lost.append("families that no job has")
    return lost


def _table(instance: Instance, suffix: str) -> tuple[bytes, list[str]]:
    """The losses of a table are found by reading it back, so that an awkward name cannot slip through."""
    is_csv = suffix == ".csv"
    data = (
        render.csv_bytes(render.jobs_rows(instance, alone=True))
        if is_csv
        else render.workbook_bytes(render.sheets_of(instance))
    )
    try:
        return data, _differences(instance, read_bytes(data, "the copy"))
    except InputError as error:
        lost = _differences(
            instance,
            Instance(instance.processing),
            but=("jobs", "machines", "families", "release", "due", "weights", "pinned", "unit"),
        )
        return data, [*(lost if is_csv else ()), f"names that do not read back without options ({error})"]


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
    if (suffix := Path(path).suffix.lower()) not in _SUFFIXES:
        raise InputError(f"cannot write {path}: the extension must be one of {', '.join(_SUFFIXES)}")
    if suffix == ".txt" and (instance.setups is not None or instance.first_setups is not None):
        check_size(instance.num_jobs, instance.num_machines, instance.num_jobs)
    return suffix


def losses(instance: Instance, path: str | os.PathLike[str]) -> list[str]:
    """What `write` would return, without writing."""
    suffix = _suffix(instance, path)
    if suffix == ".txt":
        bare = Instance(instance.processing)
        return [
            part
            for part in _differences(instance, bare, but=("setups", "first_setups"))
            if part != "families that no job has"
        ]
    return [] if suffix == ".json" else _table(instance, suffix)[1]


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
