"""Atomic writing: a file holds its old content or all of the new."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from blockshop.model.errors import InputError


def _is_read_only(path: Path) -> bool:
    """Replacing a file needs no right to write it, and root has every right. So its mode is read too."""
    anyone = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    return path.exists() and not (path.stat().st_mode & anyone and os.access(path, os.W_OK))


def _is_locked(path: Path) -> bool:
    """Whether a program holds the file, as Excel does on Windows and on shared drives."""
    try:
        path.open("r+b").close()
    except OSError as error:
        return error.errno in (errno.EACCES, errno.EBUSY, errno.ETXTBSY)
    return False


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuses a path that cannot be written, so that no work is spent before the failure."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {Path(path).parent} does not exist")
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not a regular file")
    if _is_read_only(target):
        raise InputError(f"cannot write {path}: it is read-only")
    if _is_locked(target):
        raise InputError(f"cannot write {path}: it is open in another program, such as Excel; close it first")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: no permission to write in its folder")


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a scratch path with the same extension, which replaces `path` if the block succeeds."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}{target.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        check_writable(path)  # It may have been protected or opened in the meantime.
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: str | os.PathLike[str], text: str, encoding: str = "utf-8") -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")
