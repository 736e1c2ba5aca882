"""Seeded random instances."""

from math import prod
from numbers import Integral

import numpy as np

from blockshop.model.arrays import Ints, is_list
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.limits import MAX_HORIZON, check_size


def _whole(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{name}: {value!r:.40} is not a whole number from 0 up")
    return int(value)


def _span(value: tuple[int, int], name: str) -> tuple[int, int]:
    if not is_list(value) or len(value) != 2:
        raise InputError(f"{name}: expected the lowest and the highest time, such as (1, 99)")
    low, high = _whole(value[0], name), _whole(value[1], name)
    if not low <= high <= MAX_HORIZON:
        raise InputError(f"{name}: {low} to {high} is not a rising range within {MAX_HORIZON:,}")
    return low, high


def generate(
    jobs: int,
    machines: int,
    *,
    seed: int = 0,
    processing: tuple[int, int] = (1, 99),
    setups: tuple[int, int] | None = (1, 99),
    families: int | None = None,
) -> Instance:
    """A random instance with uniform whole times. The same arguments always give the same instance.

    Args:
        jobs: The number of jobs.
        machines: The number of machines.
        seed: Any whole number from 0 up.
        processing: The lowest and the highest processing time.
        setups: The lowest and the highest setup, the first job's too; None for no setups.
        families: A number of families, each with at least one job, to give setups by family.
    """
    n, m = _whole(jobs, "jobs"), _whole(machines, "machines")
    side = n if families is None else _whole(families, "families")
    check_size(n, m, 0 if setups is None else side)
    if not 1 <= side <= n:
        raise InputError(f"families: {side} families for {n} jobs; give from 1 to {n}")
    # NumPy keeps a bit generator's raw stream the same in every release, but not Generator.integers.
    stream = np.random.PCG64(_whole(seed, "seed"))

    def draw(span: tuple[int, int], *shape: int) -> Ints:
        raw = stream.random_raw(prod(shape))
        raw %= np.uint64(span[1] - span[0] + 1)
        raw += np.uint64(span[0])
        return raw.view(np.int64).reshape(shape)

    name = f"random-{n}x{m}-seed{seed}"
    times = draw(_span(processing, "processing"), n, m)
    span = None if setups is None else _span(setups, "setups")
    tables = None if span is None else draw(span, m, side, side)
    if families is None:
        return Instance(times, tables, name=name)
    names = [f"F{at + 1}" for at in range(side)]
    members = np.concatenate([np.arange(side), draw((0, side - 1), n - side)])
    members = members[np.argsort(stream.random_raw(n), kind="stable")]
    return Instance(
        times,
        tables,
        families=[names[at] for at in members],
        family_names=names,
        first_setups=None if span is None else draw(span, m, side),
        name=name,
    )
