"""Checks that turn a caller's nested lists into arrays of times, naming the entry at fault."""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.model.errors import InputError
from blockshop.model.limits import MAX_HORIZON

Times = NDArray[Any]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def depth(value: Any) -> int:
    """How deep the first entry is nested, counted no further than any argument goes."""
    levels = 0
    while is_list(value) and levels < 4:
        levels += 1
        value = value[0] if len(value) else None
    return levels


def _check_nested(value: Any, place: str, shape: tuple[int, ...], axes: tuple[str, ...]) -> None:
    if not is_list(value):
        raise InputError(f"{place}: expected a list with one entry per {axes[0]}, found {value!r:.40}")
    if len(value) != shape[0]:
        raise InputError(f"{place}: {len(value)} entries, expected {shape[0]}, one per {axes[0]}")
    if len(shape) > 1:
        for index, row in enumerate(value):
            _check_nested(row, f"{place}[{index}]", shape[1:], axes[1:])
    elif not set(map(type, value)) <= {int, float}:
        for index, item in enumerate(value):
            if isinstance(item, bool) or not isinstance(item, Real | Decimal):
                found = "a list" if is_list(item) else f"{item!r:.40}"
                raise InputError(f"{place}[{index}]: {found} is not a number")


def times(
    value: Any, name: str, shape: tuple[int, ...], axes: tuple[str, ...], signed: bool = False
) -> Times:
    """`value` as an int64 or float64 array of this shape, with finite times in range."""
    if not (isinstance(value, np.ndarray) and value.shape == shape and value.dtype.kind in "iuf"):
        _check_nested(value, name, shape, axes)
    array = np.asarray(value)
    if array.dtype in (np.float16, np.float32):
        array = array.astype(str).astype(np.float64)  # The decimal that was meant, not its binary neighbour.
    elif array.dtype.kind not in "iu":
        try:
            array = array.astype(np.float64, copy=False)
        except OverflowError:
            raise InputError(f"{name}: a time passes the limit of {MAX_HORIZON:,}") from None
    lowest = -MAX_HORIZON if signed else 0
    if not (lowest <= array.min() and array.max() <= MAX_HORIZON):
        index = tuple(np.argwhere(~((array >= lowest) & (array <= MAX_HORIZON)))[0])
        bad = array[index].item()
        cause = "is negative" if not signed and bad < 0 else f"passes the limit of {MAX_HORIZON:,}"
        where = ", ".join(f"{axis} {at + 1}" for axis, at in zip(axes, index, strict=True))
        place = name + "".join(f"[{at}]" for at in index)
        raise InputError(
            f"{place} ({where}): {bad} {cause if np.isfinite(bad) else 'is not a finite number'}"
        )
    return array.astype(np.int64, copy=False) if array.dtype.kind in "iu" else array


def frozen(array: Times) -> Times:
    array.flags.writeable = False
    return array
