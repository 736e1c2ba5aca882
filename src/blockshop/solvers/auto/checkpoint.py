"""A solve's best order, bound and unfinished pieces, kept in a file so that a rerun goes on from there."""

import hashlib
import json
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.files import check_writable, write_text
from blockshop.model.inside import fingerprint_of, indices_of
from blockshop.solvers.auto.proof import Proof, Round, State
from blockshop.solvers.auto.rounds import Forecast
from blockshop.solvers.task import Task

_FORMAT, _VERSION = "blockshop-checkpoint", 1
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


def resume(path: str | PathLike[str], task: Task, proof: Proof | None) -> None:
    """Takes over what the file holds, if there is one."""
    check_writable(path)
    if not Path(path).exists():
        return
    content = _read(Path(path))
    if content["instance"] != fingerprint_of(task.instance):
        raise InputError(
            f"checkpoint {path}: it belongs to another instance, or to this one with other line details"
        )
    task.start_from(content["order"])
    task.best.raise_bound(content["bound"])
    if proof is not None and (saved := content["proof"]):
        unfinished = saved["unfinished"]
        if unfinished:
            pieces = tuple([tuple(cut) for cut in piece] for piece in unfinished["pieces"])
            unfinished = Round(unfinished["target"], pieces)
        proof.resume(State(saved["classes"], Forecast(**saved["forecast"]), unfinished))


def _snapshot(task: Task, proof: Proof | None) -> dict[str, Any]:
    # Pieces are finished against the best order of their time, so they are read before the order is.
    state = proof.state() if proof else None
    bound = task.best.bound
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "instance": fingerprint_of(task.instance),
        "bound": bound,
        "proof": asdict(state) if state else None,
        "order": indices_of(task.schedule(task.best.order)),
    }


@contextmanager
def saving(path: str | PathLike[str], task: Task, proof: Proof | None) -> Iterator[None]:
    """Saves at once, whenever there is news while the block runs, and at its end."""
    done = threading.Event()
    saved = None

    def save() -> None:
        nonlocal saved
        if (content := _snapshot(task, proof)) != saved:
            write_text(path, json.dumps({**content, "sha256": _digest(content)}) + "\n")
            saved = content

    def keep_saving() -> None:
        while not done.wait(_SAVE_SECONDS):
            with suppress(InputError):  # A full disk must not end the solve. The next turn tries again.
                save()

    save()
    saver = threading.Thread(target=keep_saving, name="blockshop-checkpoint")
    saver.start()
    try:
        yield
    finally:
        done.set()
        saver.join()
        try:
            save()
        except InputError as error:
            warnings.warn(f"the checkpoint is out of date: {error}", stacklevel=1)
