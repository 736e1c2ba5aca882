"""The spellings of numbers, durations and dates."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from blockshop.formats.tables.sheet import Broken, Cell, HoursMinutes
from blockshop.formats.tables.units import UNITS
from blockshop.model.errors import Choice
from blockshop.model.moments import iso_moment

_CLOCK = re.compile(r"([-+]?)(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?")
_SHORT_CLOCK = re.compile(r"([-+]?)(\d{1,9}):([0-5]\d)([.,]\d+)? ?(?:([^\W\d]+)\.?)?")
_ISO_DURATION = re.compile(
    r"(-?)P(?=.*\d)(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?".replace("#", r"(\d{1,12}(?:[.,]\d+)?)"), re.I
)
_ISO_SECONDS = (604_800, 86_400, 3600, 60, 1)
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d\d)+(?=,))?([ '’.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\W\d]+)\.? ?")
_BARE_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{2,4}|\d)\.?(?:,? (.+))?")
_NAMED_DATES = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_TIMES_OF_DAY = ("%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p", "%I:%M%p", "%I %p")
#: Spreadsheets store a duration of over a day as a date counted from here.
_DAY_ZERO = datetime(1899, 12, 31)
#: They count a 29 February 1900, which never was.
_AFTER_LEAP_DAY = datetime(1900, 3, 1)
_DECIMALS = (
    Choice("1.5 is one and a half", {"decimal": "point"}),
    Choice("1,5 is one and a half", {"decimal": "comma"}),
)
_DATES = (Choice("The day comes first", {"dates": "dmy"}), Choice("The month comes first", {"dates": "mdy"}))


class AmbiguousError(ValueError):
    """A cell with two readings. Each of the `choices` settles it."""

    def __init__(self, message: str, *choices: Choice) -> None:
        super().__init__(message)
        self.choices = choices


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    if text.endswith((")", "-")) and (negative := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", text)):
        return f"-{negative[1] or negative[2]}"  # As accountants and SAP write them.
    return text.lstrip("'")


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this spelling proves, if it proves one."""
    if grouped := _GROUPED.fullmatch(text):
        return grouped[2] or ({".": ",", ",": "."}.get(grouped[1]) if text.count(grouped[1]) > 1 else None)
    return next((mark for mark in ".," if mark in text), None) if _PLAIN.fullmatch(text) else None


def number(text: str, mark: str | None, strict: bool = False) -> float | None:
    """The number, or None. `mark` settles 1,234; if `strict`, the other mark is never a decimal one."""
    grouped, plain = _GROUPED.fullmatch(text), _PLAIN.fullmatch(text)
    if not grouped and not plain:
        return None
    if grouped and plain and mark is None:
        raise AmbiguousError("could have decimals or thousands", *_DECIMALS)
    if strict and decimal_mark(text) not in (None, mark):
        raise AmbiguousError("does not have the decimal mark that was given")
    if grouped and not (plain and grouped[1] == mark):
        text = text.replace(grouped[1], "")
    return float(text.replace(",", "."))


def has_two_parts(cell: Cell) -> bool:
    """Whether the cell is like 3:20, with nothing in it to tell h:mm from mm:ss."""
    match = _SHORT_CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    return isinstance(cell, HoursMinutes) or bool(match and not match[4] and not match[5])


def clock_seconds(cell: Cell, minutes_first: bool = False) -> float | None:
    """The seconds of a duration such as 1:28:30 or PT90M. As in a spreadsheet, 1:30 is an hour and a half."""
    if isinstance(cell, str):
        return _spelt_seconds(cell, minutes_first)
    if type(cell) is date:
        cell = datetime.combine(cell, time())
    if isinstance(cell, datetime) and cell.year <= 1900 and cell.tzinfo is None:
        cell = cell - _DAY_ZERO + timedelta(days=cell >= _AFTER_LEAP_DAY)
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second + cell.microsecond / 1e6)
    if not isinstance(cell, timedelta):
        return None
    return round(cell.total_seconds() / (60 if minutes_first and has_two_parts(cell) else 1), 3)


def _spelt_seconds(text: str, minutes_first: bool) -> float | None:
    def amount(digits: str | None) -> float:
        return float((digits or "0").replace(",", "."))

    if match := _SHORT_CLOCK.fullmatch(text):
        unit = (
            UNITS.get(match[5].lower()) if match[5] else "minutes" if match[4] or minutes_first else "hours"
        )
        if unit not in ("minutes", "hours"):
            return None
        seconds = (int(match[2]) * 60 + amount(match[3] + (match[4] or ""))) * (60 if unit == "hours" else 1)
    elif match := _CLOCK.fullmatch(text):
        seconds = (int(match[2] or 0) * 1440 + int(match[3]) * 60 + int(match[4])) * 60 + amount(match[5])
    elif match := _ISO_DURATION.fullmatch(text):
        seconds = sum(
            amount(part) * size for part, size in zip(match.groups()[1:], _ISO_SECONDS, strict=True)
        )
    else:
        return None
    return -seconds if match[1] == "-" else seconds


def with_units(text: str) -> list[tuple[str, str]]:
    """The amounts and units of "12 min", "1 h 30 min" or "1h30"; empty for anything else."""
    if _BARE_MINUTES.fullmatch(text):
        text += "min"
    parts = list(_WITH_UNIT.finditer(text)) if len(text) < 60 else []
    if "".join(part[0] for part in parts) != text or any(part[2].lower() not in UNITS for part in parts):
        return []
    return [(part[1], UNITS[part[2].lower()]) for part in parts]


def is_time(cell: Cell) -> bool:
    """Whether a cell is spelt like a number or a duration. A broken one may be, so that it is not dropped."""
    if isinstance(cell, str):
        text = tidy(cell)
        spelt = _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text) or with_units(text)
        return bool(spelt) or clock_seconds(text) is not None or isinstance(cell, Broken)
    return not isinstance(cell, bool) and (isinstance(cell, int | float) or clock_seconds(cell) is not None)


def date_order(text: str) -> str | None:
    """Whether this spelling proves that the day ("dmy") or the month ("mdy") comes first."""
    if not (match := _NUMERIC_DATE.fullmatch(text)) or len(match[1]) > 2:
        return None
    return "dmy" if int(match[1]) > 12 or match[2] == "." else "mdy" if int(match[3]) > 12 else None


def _first_fit(text: str, patterns: tuple[str, ...]) -> datetime:
    for pattern in patterns:
        with suppress(ValueError):
            return datetime.strptime(text, pattern)
    raise ValueError(text)


def moment(cell: Cell, order: str | None) -> datetime | None:
    """The date and time in a cell, or None. `order` settles 01/02/2027."""
    if isinstance(cell, date):
        return iso_moment(cell)
    if not isinstance(cell, str) or not 6 <= len(cell) < 50:
        return None
    text = tidy(cell)
    match = _NUMERIC_DATE.fullmatch(text)
    if match and len(match[1]) < 3 and int(match[1]) != int(match[3]) and not (order or date_order(text)):
        raise AmbiguousError("could have the day or the month first", *_DATES)
    if text[4:5] == "-" and (found := iso_moment(text)):
        return found
    with suppress(ValueError):
        if match:
            a, b, c = int(match[1]), int(match[3]), int(match[4])
            if len(match[1]) < 3:
                day_first = (order or date_order(text)) != "mdy"
                a, b, c = c + 2000 * (c < 100), b if day_first else a, a if day_first else b
            day, rest = date(a, b, c), match[5]
        else:
            words = re.sub("[-,/]", " ", text).split()
            day, rest = _first_fit(" ".join(words[:3]), _NAMED_DATES).date(), " ".join(words[3:])
        rest = re.sub(r"^(\d\d?)\.(?=\d\d\b)", r"\1:", rest or "")  # 14.45, but not 14.5.
        return datetime.combine(day, _first_fit(rest, _TIMES_OF_DAY).time() if rest else time())
    return None
