"""A solve's best order, bound and unfinished pieces, kept in a file so that a rerun goes on from there."""

import hashlib
import json
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.files import check_writable, write_text
from blockshop.model.inside import fingerprint_of, indices_of, routes_by_place, ticks_of
from blockshop.model.schedule import Schedule
from blockshop.solvers.auto.engine import Shared
from blockshop.solvers.stages import in_series
from blockshop.solvers.task import AnyTask

#: Version 2 is for objectives other than the makespan, whose files have a second stage. Version 3 is for
#: plants
#: with links or routes, whose files have the routes.
_FORMAT, _VERSION = "blockshop-checkpoint", 3
_SAVE_SECONDS = 0.5
_MOST_BYTES = 64 << 20


def _digest(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _read(path: Path) -> dict[str, Any]:
    advice = "It was left as it is; delete it, or name another file"
    try:
        with path.open("rb") as file:
            content = json.loads(file.read(_MOST_BYTES))
    except OSError as error:
        raise InputError(f"checkpoint {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise InputError(f"checkpoint {path}: the file is damaged, or is no blockshop checkpoint. {advice}")
    version = content.get("version")
    if isinstance(version, int) and version > _VERSION:
        raise InputError(f"checkpoint {path}: its version {version} needs a newer blockshop. {advice}")
    if content.pop("sha256", None) != _digest(content):
        raise InputError(f"checkpoint {path}: the file is damaged, as its checksum shows. {advice}")
    return content


class Checkpoint:
    """Follows a solve from its first objective to its tie-break."""

    def __init__(self, path: str | PathLike[str], task: AnyTask) -> None:
        self._path, self._task = path, task
        self._fingerprint = fingerprint_of(task.instance, task.options.objective)
        self._shared: Shared[Any] | None = None
        self._lock = threading.Lock()
        check_writable(path)
        #: What the file holds.
        self._saved = _read(Path(path)) if Path(path).exists() else None
        if self._saved is None:
            return
        if self._saved["instance"] != self._fingerprint:
            raise InputError(
                f"checkpoint {path}: it belongs to another instance, "
                "or to this one with other line details or another objective"
            )
        # Under a tolerance, the tie-break's plan is not the one that proved the first objective.
        first = self._saved.get("first", self._saved)
        task.start_from(_schedule(task, first))
        proved = first.get("settled")
        task.best.raise_bound(self._saved["bound"] if proved is None else task.problem.from_ticks(proved))

    def follow(self, shared: Shared[Any]) -> None:
        """From now on it saves these engines, which first take over what the file holds for them."""
        saved, task = self._saved, shared.task
        if saved is not None and saved.get("settled") != task.options.settled:
            if task.options.settled is None:
                return  # The file is past this stage.
            saved = None
        if saved is not None:
            task.start_from(_schedule(task, saved))
            task.best.raise_bound(saved["bound"])
            for engine in shared.engines:
                if engine.saved_as and saved.get(engine.saved_as):
                    engine.resume(saved[engine.saved_as])
        self._shared = shared
        self.save()

    def save(self) -> None:
        """Writes the file if there is news."""
        with self._lock:
            if self._shared and (content := self._snapshot(self._shared)) != self._saved:
                write_text(self._path, json.dumps({**content, "sha256": _digest(content)}) + "\n")
                self._saved = content

    def _snapshot(self, shared: Shared[Any]) -> dict[str, Any]:
        task = shared.task
        # Pieces are finished against the best order of their time, so they are read before the order is.
        states = {engine.saved_as: engine.state() for engine in shared.engines if engine.saved_as}
        content = {"format": _FORMAT, "version": 1, "instance": self._fingerprint, "bound": task.best.bound}
        if task.options.objective.name != "makespan":
            content |= {"version": 2, "settled": task.options.settled}
        if task.options.settled not in (None, self._task.first_value):
            first = {**_plan(self._task.held().schedule), "settled": self._task.first_value}
            content |= {"version": _VERSION, "first": first}
        # On a line that is not faithful, a better order may be a worse one to the pieces.
        plan = _plan((self._task.latest if task.faithful else task).held().schedule)
        return {
            **content,
            "proof": None,
            **states,
            **plan,
            **({"version": _VERSION} if "routes" in plan else {}),
        }


def _plan(schedule: Schedule) -> dict[str, Any]:
    routes = {} if in_series(ticks_of(schedule.instance)) else {"routes": routes_by_place(schedule)}
    return {"order": indices_of(schedule), **routes}


def _schedule(task: AnyTask, plan: dict[str, Any]) -> Schedule:
    routes = tuple(map(tuple, plan["routes"])) if "routes" in plan else None
    return Schedule(task.instance, tuple(plan["order"]), routes)


@contextmanager
def saving(task: AnyTask) -> Iterator[Checkpoint | None]:
    """Resumes the task's checkpoint, if it has one; and saves it while the block runs, and at its end."""
    if task.options.checkpoint is None:
        yield None
        return
    checkpoint, done = Checkpoint(task.options.checkpoint, task), threading.Event()

    def keep_saving() -> None:
        while not done.wait(_SAVE_SECONDS):
            with suppress(InputError):  # A full disk must not end the solve. The next turn tries again.
                checkpoint.save()

    saver = threading.Thread(target=keep_saving, name="blockshop-checkpoint")
    saver.start()
    try:
        yield checkpoint
    finally:
        done.set()
        saver.join()
        try:
            checkpoint.save()
        except InputError as error:
            warnings.warn(f"the checkpoint is out of date: {error}", stacklevel=1)
