"""The spellings of hours of the day, and of whether they are worked. A bad one raises a ValueError."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from blockshop.formats.tables.calendars.weekdays import AND, OPENING, THROUGH, is_days, without_weekday
from blockshop.formats.tables.cells import AmbiguousError, clock_seconds, is_time, moment, tidy
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.formats.text import fold
from blockshop.model.moments import iso_moment
from blockshop.model.shifts import DAY

HOUR = 3600
NOON = 12 * HOUR
#: Seconds from midnight. The end is after the beginning, and above DAY if the span runs past midnight.
Span = tuple[int, int]


_YES = vocabulary("x y yes true 1 on open ja j wahr oui vrai sí sim tak ano evet да 是 active enabled")
_YES |= set("✓✔✅☑☒●•*")
_CLOSED = vocabulary("""
    off closed dayoff restday rest holiday publicholiday bankholiday nonworking nonworkingday notworking
    nowork noshift frei arbeitsfrei feiertag geschlossen fermé férié cerrado festivo fechado feriado
    chiuso gesloten kapalı выходной 休""")
_NO = _CLOSED | vocabulary("n no false 0 none free nein falsch non faux não nee nie ne hayır нет 否")
_NO |= {"", *"-–—☐"}
_WORKED = vocabulary("""
    available working work workday workingday workingtime worktime production productive run running
    operating up uptime regular normal standard shift overtime extra extrashift verfügbar arbeit
    arbeitstag arbeitszeit produktion disponible laborable ouvré""")
PARTS_OF_A_DAY = vocabulary("morning afternoon evening night early late am pm früh spät nacht vormittag")
_OF_SHIFTS = PARTS_OF_A_DAY | vocabulary("day weekday weekend planned confirmed approved scheduled released")
_STOPS = vocabulary("""
    maintenance service repair down downtime breakdown shutdown stop stopped stoppage outage unavailable
    notavailable blocked offline idle cleaning cip inspection meeting training wartung reparatur
    stillstand störung gesperrt reinigung entretien panne arrêt mantenimiento parada manutenção
    manutenzione onderhoud""")
BREAKS = vocabulary(
    "break breaks lunch pause pausen mittagspause pausa descanso intervalo pauze przerwa mola"
)
_OF_STOPS = vocabulary("planned unplanned scheduled preventive weekly daily under in for tea coffee meal")
_VOID = vocabulary("""
    cancelled canceled inactive disabled deleted obsolete rejected withdrawn void storniert abgesagt
    inaktiv annulé annulée cancelado annullato geannuleerd""")
#: The days from one time to the next.
_REPEATS = {
    **dict.fromkeys(vocabulary("weekly everyweek eachweek wöchentlich hebdomadaire semanal wekelijks"), 7),
    **dict.fromkeys(vocabulary("daily everyday eachday täglich quotidien diario dagelijks"), 1),
    **dict.fromkeys(vocabulary("once oneoff onetime single never einmalig"), 0),
}
_ALL_DAY = vocabulary("24h 24hours 24hrs allday wholeday fullday ganztags ganztägig ganzertag") | {"24/7"}
_NAMED_HOURS = {"noon": NOON, "midday": NOON, "12noon": NOON, "midnight": 0, "12midnight": 0, "minuit": 0}
_TIME = re.compile(
    r"(\d{1,2}?)(?:(?:[:.hu]| h )?([0-5]\d)(?::([0-5]\d)(?:[.,]0+)?)?)?"
    r" ?(?:([ap])\.? ?(?:m\.?)?|h|hrs?|uhr|uur|u)?"
)


def _word(cell: Cell) -> str:
    text = text_of(cell).removesuffix("\ufe0f")
    return (fold(text) or text) if len(text) < 2 or not text[0].isdigit() else text.lower().replace(" ", "")


def says_no(cell: Cell) -> bool:
    """Whether the cell is blank, or a word such as no or off."""
    return _word(cell) in _NO


def says_closed(cell: Cell) -> bool:
    return _word(cell) in _CLOSED


def is_tick(cell: Cell) -> bool:
    """Whether the cell says yes or no."""
    return _word(cell) in _YES or says_no(cell)


def says_worked(cell: Cell) -> bool:
    """Whether the cell is a word for working time, such as available."""
    return _word(cell) in _WORKED


def names_shift(cell: Cell) -> bool:
    """Whether the cell, in a table of shifts, says no more than what kind of shift this is."""
    words = set(words_of(text_of(cell)))
    return says_worked(cell) or is_days(cell) or bool(words and words <= _OF_SHIFTS | _WORKED)


def says_stop(cell: Cell) -> bool:
    """Whether the cell is no more than a reason to stand still, such as "planned maintenance"."""
    words = set(words_of(text_of(cell))) - _OF_STOPS
    return _word(cell) in _STOPS or (bool(words) and words <= _STOPS | BREAKS)


def says_void(cell: Cell) -> bool:
    return _word(cell) in _VOID


def repeats_after(cell: Cell) -> int | None:
    """The days after which a row such as "weekly" comes again: 0 for never, and None if it does not say."""
    return 0 if says_no(cell) else _REPEATS.get(_word(cell))


def numbered_date(cell: Cell) -> datetime | date | None:
    """20270105, or a date cell that has lost its format, such as 46392.25. No time of day has five digits."""
    if re.fullmatch(r"(?:19|2\d|99)\d\d[01]\d[0-3]\d", text := text_of(cell)):
        return (when := iso_moment(text)) and when.date()
    if not re.fullmatch(r"[4-6]\d{4}([.,]\d+)?", text):
        return None
    when = datetime(1899, 12, 30) + timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
    return when.date() if text.isdecimal() else when


def is_date(cell: Cell) -> bool:
    cell = numbered_date(cell) or (without_weekday(cell) if isinstance(cell, str) else cell)
    try:
        return not is_time(cell) and moment(cell, None) is not None
    except AmbiguousError:
        return True


def is_value(cell: Cell) -> bool:
    """Whether a cell is a time, hours or a date, and so no heading."""
    return is_time_of_day(cell) or is_spans(cell) or is_date(cell)


@lru_cache(maxsize=4096, typed=True)
def time_of_day(cell: Cell) -> int:
    """Seconds from midnight. The end of a night shift may be written as up to 48:00."""
    text = " ".join(tidy(text_of(cell)).lower().split())
    seconds = None if isinstance(cell, str) else clock_seconds(cell)
    if isinstance(cell, float) and 0 < cell < 1:  # A time cell that has lost its format.
        seconds = cell * DAY
    elif fold(text) in _NAMED_HOURS:
        seconds = _NAMED_HOURS[fold(text)]
    elif re.fullmatch(r"\d{1,2}[.,](\d|25|50|75)", text) and not text.endswith((".0", ",0")):
        raise ValueError("could have minutes or parts of an hour; write a time such as 6:30")
    elif seconds is None and (match := _TIME.fullmatch(re.sub(r"[.,]00?$", "", text))):
        hours, minutes, rest = (int(part or 0) for part in match.groups()[:3])
        if not match[4] or 1 <= hours <= 12:
            hours = hours % 12 + 12 * (match[4] == "p") if match[4] else hours
            seconds = hours * HOUR + minutes * 60 + rest
    if seconds is None or not 0 <= seconds <= 2 * DAY:
        raise ValueError("is not a time of day such as 06:00, 6 am or 24:00")
    return round(seconds)


def span(first: Cell, last: Cell) -> Span:
    begins, ends = time_of_day(first), time_of_day(last)
    opening, closing = text_of(first).lower(), text_of(last).lower()
    if isinstance(first, float) and 0 < first < 1 and last == 1:
        ends = DAY
    if "p" in closing and re.fullmatch(r"[1-9][\d:.]*", opening) and begins + NOON < ends:
        begins += NOON  # 2-10 pm
    if re.fullmatch("[1-9]", closing) and ends < begins <= NOON:
        raise ValueError("could end in the afternoon or at night; write hours such as 09:00-17:00")
    if begins > DAY or ends > begins + DAY:
        raise ValueError("is not within a day; write hours such as 22:00-06:00")
    begins %= DAY
    return begins, begins + ((ends - begins) % DAY or DAY)


def _ends(text: str) -> list[str]:
    """The parts of "6 am to 2 pm"."""
    return re.split(THROUGH, re.sub(OPENING, "", text.strip().lower()))


def spans(cell: Cell) -> list[Span]:
    """The hours of a cell such as "06:00-12:00, 12:30-14:00"; none for a blank or "closed"."""
    if says_no(cell):
        return []
    if _word(cell) in _ALL_DAY:
        return [(0, DAY)]
    parts = re.split(rf"{AND}|(?<=:\d\d) +(?=\d)", text_of(cell).lower())
    pairs = [_ends(part) for part in parts if part]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise ValueError("is not hours such as 06:00-14:00")
    return [span(*pair) for pair in pairs]


def is_spans(cell: Cell) -> bool:
    try:
        return bool(spans(cell))
    except ValueError:
        return False


def is_time_of_day(cell: Cell) -> bool:
    try:
        time_of_day(cell)
    except ValueError:
        return False
    return True


def without(hours: Iterable[Span], gaps: Iterable[Span]) -> list[Span]:
    rest = list(hours)
    for begins, ends in gaps:
        pieces = (piece for a, b in rest for piece in ((a, min(b, begins)), (max(a, ends), b)))
        rest = [(a, b) for a, b in pieces if a < b]
    return rest


def length_of(hours: Iterable[Span]) -> int:
    return sum(ends - begins for begins, ends in hours)
