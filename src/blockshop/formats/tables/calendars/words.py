"""The spellings of weekdays and of hours of the day. What is not understood raises a ValueError."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from blockshop.formats.tables.cells import clock_seconds, tidy
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.text import fold
from blockshop.model.shifts import DAY

HOUR = 3600
NOON = 12 * HOUR
#: Seconds from midnight. The end is after the beginning, and above DAY if the span runs past midnight.
Span = tuple[int, int]


def folded(words: str) -> frozenset[str]:
    return frozenset(map(fold, words.split()))


# Monday to Sunday, then the word for a day. A day may be cut short anywhere, as long as it stays distinct.
_WEEKS = {
    "English": "monday tuesday wednesday/weds thursday friday saturday sunday",
    "German": "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag tag",
    "French": "lundi mardi mercredi jeudi vendredi samedi dimanche jour",
    "Spanish": "lunes martes miércoles/x jueves viernes sábado domingo día",
    "Portuguese": "segunda terça quarta quinta sexta sábado domingo dia",
    "Italian": "lunedì martedì mercoledì giovedì venerdì sabato domenica giorn",
    "Dutch": "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag dag",
    "Swedish": "måndag tisdag onsdag torsdag fredag lördag söndag dag",
    "Polish": "poniedziałek/pn wtorek środa czwartek piątek/pt sobota/sb niedziela/nd dni",
    "Czech": "pondělí úterý středa čtvrtek/čt pátek sobota neděle dny",
    "Turkish": "pazartesi/pzt salı çarşamba/çrş perşembe/prş cuma cumartesi/cmt pazar/pzr gün",
    "Russian": "понедельник/пн вторник среда четверг/чт пятница/пт суббота/сб воскресенье/вс дни",
    "Chinese": "周一/星期一 周二/星期二 周三/星期三 周四/星期四 周五/星期五 周六/星期六 周日/星期日/星期天",
    "Japanese": "月曜日 火曜日 水曜日 木曜日 金曜日 土曜日 日曜日",
}
_NAMES = {
    language: [[fold(name) for name in day.split("/")] for day in week.split()]
    for language, week in _WEEKS.items()
}
#: Short forms that custom gives to one of the two days that they fit.
_CUSTOMARY = {("German", "so"): 6, ("German", "son"): 6, ("Turkish", "cum"): 4, ("Turkish", "paz"): 6}
_GROUPS = {
    word: days
    for days, words in {
        range(7): """daily everyday alldays allweek all 7days 24/7 täglich jedentag alletage touslesjours
            quotidien diario todoslosdías todososdias ognigiorno tuttiigiorni dagelijks elkedag codziennie
            denně hergün ежедневно 每天 毎日""",
        range(5): """weekday weekdays workdays workingdays businessdays wochentags ensemaine joursouvrés
            entresemana díaslaborables diasúteis doordeweeks werkdagen haftaiçi будни 工作日 平日""",
        range(5, 7): """weekend weekends wochenende findesemana fimdesemana finesettimana haftasonu
            выходные 周末 週末""",
    }.items()
    for word in folded(words)
}
_THROUGH = r"\s*(?:[-–—−‐‑~〜→至到]|\.{2,}|…)\s*|\s(?:to|through|thru|till?|until|bis|à|au|a|al|às|tot|t/m)\s"
_AND = r"\s*[,;/&+|、\n]\s*|\s(?:and|und|et|y|e|en)\s"
_OPENING = r"^(?:from|every|von|du|de|dal?|van)\s+"

_YES = folded("x y yes true 1 on open ja j wahr oui vrai sí sim tak ano evet да 是") | set("✓✔✅☑☒●•*")
_CLOSED = folded(
    "off closed dayoff frei geschlossen fermé cerrado fechado chiuso gesloten kapalı выходной 休"
)
_NO = (
    _CLOSED
    | folded("n no false 0 none free nein falsch non faux não nee nie ne hayır нет 否")
    | {"", *"-–—☐"}
)
_ALL_DAY = folded("24h 24hours 24hrs allday wholeday fullday ganztags ganztägig ganzertag") | {"24/7"}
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


@lru_cache(maxsize=1024)
def _meanings(word: str) -> dict[str, int]:
    """The day that a word is, in each language in which it is just one."""
    found: dict[str, int] = {}
    for language, week in _NAMES.items():
        whole = {day for day in range(7) if {word, word.removesuffix("s")} & set(week[day])}
        days = whole or {day for day in range(7) if any(name.startswith(word) for name in week[day])}
        if len(days) == 1 or (language, word) in _CUSTOMARY:
            found[language] = _CUSTOMARY.get((language, word), min(days))
    return found


def _ranges(text: str) -> list[list[str]]:
    """The words of "Mon-Wed, Fri" as [[mon, wed], [fri]]."""
    text = re.sub(rf"{_OPENING}|[- ]feira|(?<=week)-(?=end)", "", " ".join(text.lower().split()))
    if fold(text) in _GROUPS:
        return [[fold(text)]]
    parts = re.split(rf"{_AND}|\s", re.sub(_THROUGH, "-", text))
    return [[fold(word) for word in part.split("-")] for part in parts if part]


def _fitting(words: Iterable[str], among: Iterable[str] = _WEEKS) -> list[str]:
    days = set(words) - _GROUPS.keys()
    return [language for language in among if all(language in _meanings(word) for word in days)]


class Week:
    """Reads days in the language of a table's texts: `Do` is Thursday beside `Mo`, and Sunday beside `Lu`."""

    def __init__(self, texts: Iterable[str] = (), heading: str = "") -> None:
        words = [word for text in set(texts) for part in _ranges(text) for word in part if _meanings(word)]
        fitting = _fitting(words)
        headed = [name for name in fitting if any(day in fold(heading) for [day] in _NAMES[name][7:])]
        self._languages = headed or fitting

    def days(self, cell: Cell) -> tuple[int, ...]:
        """Monday is 0."""
        ranges = _ranges(text_of(cell))
        words = [word for part in ranges for word in part]
        languages = _fitting(words, self._languages) or _fitting(words)
        malformed = any(len(part) == 2 and _GROUPS.keys() & part for part in ranges)
        if not words or not languages or malformed:
            raise ValueError("is not days such as Mon-Fri, Saturday or daily, nor a date")
        readings = {_days(ranges, language): language for language in reversed(languages)}
        if len(readings) > 1 and "English" not in languages:
            raise ValueError(f"is other days in {' than in '.join(readings.values())}; write them in full")
        return _days(ranges, languages[0])


def _days(ranges: list[list[str]], language: str) -> tuple[int, ...]:
    days: set[int] = set()
    for part in ranges:
        if len(part) == 2:
            first, last = (_meanings(word)[language] for word in part)
            days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        else:  # One day, or a list such as Mon-Wed-Fri.
            days.update(day for word in part for day in _GROUPS.get(word) or [_meanings(word)[language]])
    return tuple(sorted(days))


def is_days(cell: Cell) -> bool:
    words = [word for part in _ranges(cell) for word in part] if isinstance(cell, str) else []
    return bool(words and _fitting(words))


def without_weekday(text: str) -> str:
    """The date in "Tue, 5 Jan 2027". The Mar of "Mar 5 2027" stays, though it is a day in French."""
    first, _, rest = text.partition(" ")
    return rest if is_days(first) and len(re.findall(r"[^\W_]+", re.sub(r"\S+:.*", "", rest))) > 2 else text


def serial_date(cell: Cell) -> datetime | date | None:
    """A date cell that has lost its format, such as 46392.25. No time of day has five digits."""
    if not re.fullmatch(r"[4-6]\d{4}([.,]\d+)?", text := text_of(cell)):
        return None
    when = datetime(1899, 12, 30) + timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
    return when.date() if text.isdecimal() else when


def initials(headings: list[str]) -> dict[int, int]:
    """The day of each column in a run such as M T W T F S S, where only their order tells them apart."""
    letters = [fold(heading) for heading in headings]
    for count, first in ((7, 0), (7, 6), (6, 0), (5, 0)):
        for at in range(len(letters) - count + 1):
            run = {at + step: (first + step) % 7 for step in range(count)}
            for week in _NAMES.values():
                if all(letters[column] in [name[0] for name in week[day]] for column, day in run.items()):
                    return run
    return {}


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
    return re.split(_THROUGH, re.sub(_OPENING, "", text.strip().lower()))


def spans(cell: Cell) -> list[Span]:
    """The hours of a cell such as "06:00-12:00, 12:30-14:00"; none for a blank or "closed"."""
    if says_no(cell):
        return []
    if _word(cell) in _ALL_DAY:
        return [(0, DAY)]
    parts = re.split(rf"{_AND}|(?<=:\d\d) +(?=\d)", text_of(cell).lower())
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
