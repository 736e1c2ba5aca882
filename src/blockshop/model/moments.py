"""Dates with a time of day, on the plant's wall clock."""

import re
from datetime import date, datetime, time, timedelta

from blockshop.model.errors import InputError

#: `fromisoformat` takes the .45 of 14.45 for a part of a second, and knows no 24:00.
_CLOCK = re.compile(r"([-\dW]{7,10}[^\d.:])(\d\d?)[.:,](\d+)(?:[.:](\d+))?(.*)")


def iso_moment(value: object) -> datetime | None:
    """A plain datetime, from a date of any class or from text such as 2027-01-05 14:45; else None."""
    if isinstance(value, datetime):
        # A pandas Timestamp adds real hours to itself, where a datetime adds hours on the clock.
        return datetime.combine(value.date(), value.timetz()) if value == value else None
    if isinstance(value, date):
        return datetime.combine(value, time())
    text, days = str(value).strip(), 0
    if match := _CLOCK.fullmatch(text):
        day, hours, minutes, seconds, rest = match.groups("00")
        days = (hours, minutes, seconds) == ("24", "00", "00")
        if len(minutes) != 2 or len(seconds) != 2:
            return None
        text = f"{day}{0 if days else int(hours):02}:{minutes}:{seconds}{rest}"
    try:
        return datetime.fromisoformat(text) + timedelta(days)
    except (ValueError, OverflowError):
        return None


def moment_of(value: object, place: str) -> datetime:
    if (moment := iso_moment(value)) is None:
        raise InputError(f"{place}: {value!r:.40} is not a date and time such as 2027-01-04 06:00")
    return moment


def on_wall_clock(moment: datetime, start: datetime | None) -> datetime:
    """What the clock shows at this moment in the time zone of the plan's start, without a zone."""
    moment = datetime.combine(moment.date(), moment.timetz())
    if moment.tzinfo and start and start.tzinfo:
        moment = moment.astimezone(start.tzinfo)
    return moment.replace(tzinfo=None)
