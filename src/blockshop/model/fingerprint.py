"""A digest of all that decides an order's times. Checkpoints and studies store it, so it must not change."""

import hashlib

import numpy as np

from blockshop.model.details import DETAILS, Role, comparable
from blockshop.model.ticks import Ticks

#: Details up to this format version go in as ticks, the way that stored files have them.
_BY_TICKS_UP_TO = 2


def fingerprint(instance: object, ticks: Ticks) -> str:
    digest = hashlib.sha256(f"{ticks.scale.tick} {ticks.buffers[:-1]} {ticks.pinned}".encode())
    for array in (ticks.processing, ticks.family, ticks.setups, ticks.first, ticks.release, ticks.available):
        digest.update(b"none" if array is None else str(array.shape).encode())
        digest.update(b"" if array is None else np.ascontiguousarray(array, "<i8").data)
    if ticks.forbidden:
        digest.update(f"{sorted(ticks.forbidden)} {sorted(ticks.forbidden_first)}".encode())
    for machine, calendar in enumerate(ticks.calendars):
        if calendar is not None:
            digest.update(f"{machine} {machine in ticks.unbroken}".encode())
            digest.update(np.concatenate([calendar.opens, calendar.closes]).astype("<i8").data)

    rules = [detail for detail in DETAILS if detail.role == Role.TIMES]
    if any(detail.since > _BY_TICKS_UP_TO and detail.used(instance) for detail in rules):
        # These details speak of jobs and machines by name, and change what the older ones mean.
        names = [detail for detail in DETAILS if detail.name in ("jobs", "machines", "family_names")]
        for detail in (*names, *rules):
            value = detail.held(instance)
            if detail.resolved:
                digest.update(np.array(getattr(ticks, detail.name) or (), "<i8").tobytes())
            elif np.ma.is_masked(value):
                digest.update(np.ma.getmaskarray(value).tobytes())
            elif detail.used(instance) and not isinstance(value, np.ndarray):
                digest.update(f"{detail.name} {comparable(value)!r}".encode())
    return digest.hexdigest()
