"""Carries the fact that times were rounded through a file, which holds only the rounded times."""

from dataclasses import replace
from math import log10

from blockshop.model.errors import InputError
from blockshop.model.inside import set_scale, ticks_of
from blockshop.model.instance import Instance


def mark_rounded(instance: Instance, resolution: object) -> Instance:
    """Marks a freshly read instance, in place, as rounded to `resolution`."""
    if resolution is None:
        return instance
    if (
        isinstance(resolution, bool)
        or not isinstance(resolution, int | float)
        or not 1e-200 < resolution <= 1
    ):
        raise InputError(f"rounded_to: {resolution!r:.40} is not a resolution such as 0.000001")
    scale = ticks_of(instance).scale
    shift = max(0, round(-log10(resolution)) - scale.decimals)
    if scale.step * 10**shift * max(1, int(ticks_of(instance).processing.max())) < 2**62:
        marked = replace(scale, decimals=scale.decimals + shift, step=scale.step * 10**shift, rounded=True)
        set_scale(instance, marked)
    return instance
