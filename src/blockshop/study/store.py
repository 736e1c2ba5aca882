"""A study's saved results: a line of settings, then one line of JSON for each finished run.

Lines are only appended, so a crash can tear no more than the last one, and that run is then done again.
Version 2 adds three keys to the rows that need them, and version 3 the routes. A file keeps its version until
it has such a row.
"""

import json
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from io import FileIO
from os import fsync
from pathlib import Path
from typing import Any

from blockshop._version import __version__
from blockshop.model.errors import InputError
from blockshop.model.files import check_writable
from blockshop.model.objective import NAMES, Objective

FILE_NAME = "results.jsonl"
_FORMAT, _VERSION = "blockshop-study", 3
_OPENING = json.dumps({"format": _FORMAT})[:-1].encode()
_SOLVED = ("optimal", "feasible", "time_limit", "memory_limit", "infeasible")
_OBJECTIVES = [str(Objective(name, tie_break)) for name in NAMES for tie_break in (False, True)]
#: The numbers that a row takes from its `Result`.
FIGURES = ("makespan", "value", "lower_bound", "nodes", "seconds")
#: The fields that a plain row can do without. Version 1 has none of them.
BEYOND_MAKESPAN = ("objective", "value", "forbidden")


@dataclass(frozen=True)
class Row:
    """One method on one instance.

    `status` is the solve's; or "refused" if the method cannot take the instance; or "failed" if the run
    crashed. Those two have a `message` and no figures, and a failed run is tried again by the next study.
    `value` and `lower_bound` belong to the first objective. `forbidden` counts forbidden changeovers.
    `routes` has the machines of each job of `sequence`, unless every job passes every machine.
    """

    instance: str
    method: str
    jobs: int
    machines: int
    fingerprint: str
    status: str
    makespan: float | None = None
    lower_bound: float | None = None
    nodes: int | None = None
    seconds: float | None = None
    sequence: tuple[str, ...] = ()
    message: str = ""
    blockshop: str = __version__
    objective: str = "makespan"
    value: float | None = None
    forbidden: int = 0
    routes: tuple[tuple[str, ...], ...] = ()

    def __post_init__(self) -> None:
        if self.objective == "makespan":
            object.__setattr__(self, "value", self.makespan)


def is_plain(row: Row) -> bool:
    """Whether its makespan says all: it has no other objective, and no forbidden changeover."""
    return row.objective == "makespan" and not row.forbidden


def is_proved(row: Row) -> bool:
    return row.status in ("optimal", "infeasible")


@dataclass(frozen=True)
class Settings:
    """What all runs in a folder have in common. None is no time limit, and the default memory limit."""

    time_limit: float | None
    memory_limit: int | None
    threads: int
    seed: int


#: For each instance's name, its objective and its fingerprint under that objective.
Subjects = dict[str, tuple[str, str]]


class Store:
    """The rows of a folder, by instance and method."""

    def __init__(self, file: FileIO, path: Path, settings: Settings, subjects: Subjects) -> None:
        self._file, self._path = file, path
        self.rows: dict[tuple[str, str], Row] = {}
        file.seek(0)
        content = file.readall()
        if not _OPENING.startswith(content[: len(_OPENING)]):
            raise InputError(f"{path}: not the results of a blockshop study; choose another --output folder")
        *lines, torn = content.split(b"\n")
        saved = self._load(lines)
        if self.rows:
            self._check(saved, settings, subjects)
            file.truncate(len(content) - len(torn))
        else:
            file.truncate(0)
            self._append({"format": _FORMAT, "version": 1, "settings": asdict(settings)})

    def add(self, row: Row) -> None:
        if row.status != "failed":
            version = 3 if row.routes else 1 if is_plain(row) else 2
            unknown = {1: (*BEYOND_MAKESPAN, "routes"), 2: ("routes",), 3: ()}[version]
            self._upgrade(version)
            self._append({key: value for key, value in asdict(row).items() if key not in unknown})
        self.rows[row.instance, row.method] = row

    def _upgrade(self, version: int) -> None:
        """Changes one byte of the first line, which no crash can tear."""
        with self._writing(), self._path.open("rb+") as file:
            digit = re.search(rb'"version"\s*:\s*(\d)\b', file.readline())
            if digit and int(digit[1]) < version:
                file.seek(digit.start(1))
                file.write(b"%d" % version)

    def _append(self, record: dict[str, Any]) -> None:
        line = json.dumps(record).encode() + b"\n"
        with self._writing():
            while line:
                line = line[self._file.write(line) :]
            fsync(self._file.fileno())

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None

    def _load(self, lines: list[bytes]) -> dict[str, Any]:
        settings: dict[str, Any] = {}
        for number, line in enumerate(lines, 1):
            try:
                record = json.loads(line)
                if number > 1:
                    row = _row(record)
                    self.rows.setdefault((row.instance, row.method), row)
                elif record["version"] > _VERSION:
                    raise InputError(
                        f"{self._path}: format version {record['version']} is newer than this blockshop "
                        f"reads ({_VERSION}); upgrade blockshop"
                    )
                else:
                    settings = asdict(Settings(**record["settings"]))
            except InputError:
                raise
            except (ValueError, TypeError, KeyError, RecursionError):
                mend = "choose another --output folder" if number == 1 else "delete it, and its run is redone"
                raise InputError(f"{self._path}: line {number} is damaged; {mend}") from None
        return settings

    def _check(self, saved: dict[str, Any], settings: Settings, subjects: Subjects) -> None:
        changes = [
            f"{key.replace('_', ' ')} {saved[key]}, not {value}".replace("None", "unset")
            for key, value in asdict(settings).items()
            if saved[key] != value
        ]
        if changes:
            raise InputError(
                f"{self._path.parent} holds runs with {'; '.join(changes)}. "
                "Repeat those settings, or choose another --output folder"
            )
        for row in self.rows.values():
            objective, fingerprint = subjects.get(row.instance, (row.objective, row.fingerprint))
            if objective != row.objective:
                raise InputError(
                    f"{self._path.parent} holds runs of {row.instance!r} with the objective {row.objective}, "
                    f"not {objective}. Repeat that objective, or choose another --output folder"
                )
            if fingerprint != row.fingerprint:
                raise InputError(
                    f"the instance {row.instance!r} has changed since its runs in {self._path.parent}; "
                    "choose another --output folder"
                )


def _row(record: dict[str, Any]) -> Row:
    routes = tuple(map(tuple, record.get("routes", ())))
    row = Row(**{**record, "sequence": tuple(record["sequence"]), "routes": routes})
    numbers = [row.jobs, row.machines, row.forbidden]
    figures = [] if row.status == "refused" else [getattr(row, name) for name in FIGURES]
    if not (
        row.status in (*_SOLVED, "refused")
        and row.objective in _OBJECTIVES
        and all(isinstance(number, int | float) for number in (*numbers, *figures))
        and all(isinstance(text, str) for text in (row.instance, row.method, row.message, *row.sequence))
    ):
        raise ValueError(row)
    return row


@contextmanager
def open_store(folder: Path, settings: Settings, subjects: Subjects) -> Iterator[Store]:
    """The folder's store, for this process alone. Other settings, objectives and data are refused."""
    path = folder / FILE_NAME
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(path)
        file = FileIO(path, "a+")
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"cannot keep a study in the folder {folder}: {cause}") from None
    with file:
        _lock(file, folder)
        yield Store(file, path, settings, subjects)


def _lock(file: FileIO, folder: Path) -> None:
    """The system drops this lock when the process dies, so none goes stale. That can take a moment."""
    for _ in range(10):
        try:
            if sys.platform == "win32":
                import msvcrt

                file.seek(2**31 - 2)  # Far past the rows, which others may go on reading.
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            time.sleep(0.05)
        except OSError as error:
            raise InputError(f"cannot lock {folder / FILE_NAME}: {error.strerror}") from None
        else:
            return
    raise InputError(f"another study is running in {folder}; wait for it, or choose another --output folder")
