"""The spellings of weekdays. What is not understood raises a ValueError."""

import re
from collections.abc import Iterable
from functools import lru_cache

from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.tables.words import vocabulary
from blockshop.formats.text import fold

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
    for word in vocabulary(words)
}
#: What stands between the ends of a range.
THROUGH = r"\s*(?:[-–—−‐‑~〜→至到]|\.{2,}|…)\s*|\s(?:to|through|thru|till?|until|bis|à|au|a|al|às|tot|t/m)\s"
#: What stands between the entries of a list.
AND = r"\s*[,;/&+|、\n]\s*|\s(?:and|und|et|y|e|en)\s"
OPENING = r"^(?:from|every|von|du|de|dal?|van)\s+"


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
    text = re.sub(rf"{OPENING}|[- ]feira|(?<=week)-(?=end)", "", " ".join(text.lower().split()))
    if fold(text) in _GROUPS:
        return [[fold(text)]]
    parts = re.split(rf"{AND}|\s", re.sub(THROUGH, "-", text))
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


@lru_cache(maxsize=4096, typed=True)
def is_days(cell: Cell) -> bool:
    words = [word for part in _ranges(cell) for word in part] if isinstance(cell, str) else []
    return bool(words and _fitting(words))


def without_weekday(text: str) -> str:
    """The date in "Tue, 5 Jan 2027". The Mar of "Mar 5 2027" stays, though it is a day in French."""
    first, _, rest = text.partition(" ")
    return rest if is_days(first) and len(re.findall(r"[^\W_]+", re.sub(r"\S+:.*", "", rest))) > 2 else text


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
