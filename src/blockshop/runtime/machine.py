"""The memory and cores that this process may use, on a bare machine or in a container."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import ceil
from pathlib import Path

_GROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")
#: Past `memory.high` a process is not killed, but slowed to a crawl. The last name is that of version 1.
_MEMORY_LIMITS = ("memory.max", "memory.high", "memory.limit_in_bytes")


def _group_folders(controller: str) -> Iterator[Path]:
    """This process's control groups and all above them, in either version: a limit on any of them binds."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                yield from (_GROUPS / controllers / folder for folder in (own, *own.parents))


def _numbers(*files: Path) -> list[int]:
    """The numbers in these files; none if a file is missing or says `max`."""
    try:
        return [int(word) for file in files for word in file.read_text().split()]
    except (OSError, ValueError):
        return []


def _physical_memory() -> int:
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong(4 << 20)
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


@cache
def usable_memory() -> int:
    limits = [_physical_memory()]
    for folder in _group_folders("memory"):
        for name in _MEMORY_LIMITS:
            limits += _numbers(folder / name)
    return min(limits)


@cache
def _quota_cores() -> tuple[int, ...]:
    quotas = [
        _numbers(folder / "cpu.max") or _numbers(folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us")
        for folder in _group_folders("cpu")
    ]
    return tuple(ceil(quota[0] / quota[1]) for quota in quotas if len(quota) == 2 and quota[0] > 0)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min((cores, *_quota_cores()))
