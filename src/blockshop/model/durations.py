"""Lengths of time and other numbers, as every message and output shows them."""

from blockshop.model.units import SECONDS_IN, show_time

_PARTS = {"d": 86_400, "h": 3600, "min": 60}
_SYMBOLS = {"days": "d", "hours": "h", "minutes": "min"}
#: A number with more decimals than this is a fraction that no decimal holds, such as a third.
_EXACT_DECIMALS = 8


def is_endless(value: float) -> bool:
    return isinstance(value, float) and value != round(value, _EXACT_DECIMALS)


def number(value: float, unit: str | None = None) -> str:
    """A bare number, or h:mm:ss in that unit. A fraction that never ends is cut: `18065.833`."""
    if is_endless(value):
        value = round(value, 3) if abs(value) >= 1 else float(f"{value:.4g}")
    return show_time(value, unit)


def length(time: float, unit: str | None) -> str:
    """A length of time in the one style of all outputs, `4 d 4 h 17 min`. Without a unit it is a number."""
    if unit is None:
        return number(time)
    exact = abs(time) * SECONDS_IN[unit]
    seconds, parts = round(exact, 3) or exact, []
    for name, size in _PARTS.items():
        whole, seconds = divmod(seconds, size)
        parts += [f"{int(whole)} {name}"] if whole else []
    if seconds:
        parts.append(f"{number(round(seconds, 3) or seconds)} s")
    return "-" * (time < 0) + (" ".join(parts) or f"0 {_SYMBOLS.get(unit, 's')}")
