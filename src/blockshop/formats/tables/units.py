"""What a column's numbers count: minutes, minutes per batch, kilograms per hour."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

from blockshop.formats.options import Options, listed
from blockshop.formats.tables.sheet import loose
from blockshop.formats.tables.words import vocabulary
from blockshop.formats.text import fold
from blockshop.model.errors import InputError

UNITS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunden secondes segundos seg secondi",
        "minutes": "min mins minute minutes minuten minutos minuti mn m",
        "hours": "h hr hrs hour hours std stunden heures horas ore uur",
        "days": "d day days tage jours dias días giorni dagen",
    }.items()
    for word in words.split()
}
_SHORT = {"seconds": "s", "minutes": "min", "hours": "h", "days": "days"}
_TIMES = {fold(word): unit for word, unit in UNITS.items() if word != "m"} | {
    **dict.fromkeys(("stunde", "heure", "hora", "ora"), "hours"),
    **dict.fromkeys(("minuto",), "minutes"),
    **dict.fromkeys(("sekunde", "seconde", "segundo"), "seconds"),
}
#: Outside brackets, words such as "second" and "std" have other meanings.
_SURE_TIMES = vocabulary("hours hrs minutes mins seconds secs")
PIECES = "pieces"
GOODS = {
    word: goods
    for goods, words in {
        PIECES: """piece pieces pc pcs item items part parts ea each stk st stück stueck pièce pièces pieza
            piezas peça peças pezzo pezzi pz stuk stuks bottle bottles btl can cans jar jars""",
        None: "unit units u qty einheit einheiten unité unités unidad unidades ud uds un",
        "kg": "kg kgs kilo kilos kilogram kilograms",
        "g": "g gram grams",
        "tonnes": "t to mt ton tons tonne tonnes tonnen",
        "pounds": "lb lbs pounds",
        "litres": "l lt ltr litre litres liter liters",
        "millilitres": "ml millilitres",
        "hectolitres": "hl hectolitres",
        "m3": "m3 cbm",
        "metres": "m metre metres meter meters",
        "km": "km",
        "cases": "cs case cases box boxes carton cartons ctn",
        "pallets": "pal pallet pallets",
    }.items()
    for word in vocabulary(words)
}
#: Measures that convert into each other, and their sizes.
_METRIC = (
    {"g": 1, "kg": 10**3, "tonnes": 10**6},
    {"millilitres": 1, "litres": 10**3, "hectolitres": 10**5, "m3": 10**6},
    {"metres": 1, "km": 10**3},
)
PER_WORDS = {"/", "per", "pro", "je", "par", "por"}
_ORDERS = vocabulary("order job run auftrag commande pedido ordine")
_BATCHES = vocabulary("batch lot load los charge lote lotto ansatz")
_RATES = {"uph": "hours", "pph": "hours", "bph": "hours", "upm": "minutes", "bpm": "minutes"}
_THOUSANDS = vocabulary("k 000 000s 1000s x1000 thousand thousands tsd tausend mille milliers miles")
_EACH = vocabulary("each apiece stückzeit unittime piecetime")
SPEED_WORDS = vocabulary("rate speed throughput output cycle takt cadence leistung taktzeit velocidad ciclo")
_TOKEN = re.compile(
    r"/|\d{1,3}(?:[,. ]000)+|1(?:0+)(?=[a-z])|[^\W_]+?(?:(?<=[a-z\d])(?=[A-Z][a-z])|(?![^\W_]))"
)
BRACKETED = re.compile(r"(.*?)\s*[(\[（]([^()\[\]（）]*)[)\]）]", re.DOTALL)
_CLOCK_FORM = re.compile(
    r"(?<![a-z])(?:((?:hh?|hrs?|hours?|std):(?:mm?|mins?|minutes?))(?::(?:ss?|secs?))?"
    r"|(?:mm?|mins?|minutes?):(?:ss?|se[ckg]s?|seconds?))(?![a-z])",
    re.IGNORECASE,
)
_LONGEST = 200  # No heading is longer, and the patterns need not stay fast beyond.


class Per(Enum):
    ORDER = "order"
    BATCH = "batch"
    UNIT = "unit"
    TIME = "time"  # A rate.


@dataclass(frozen=True)
class Unit:
    time: str | None = None  # "seconds" to "days", or the clock "h:mm" or "mm:ss".
    per: Per | None = None
    count: int = 1  # As in "min/100 pcs" and "Quantity (000s)".
    goods: str | None = None  # As in "kg/h". A column of per cents has "%".

    @property
    def scales(self) -> bool:
        """Whether the time grows with every unit that is ordered."""
        return self.per in (Per.UNIT, Per.TIME)

    def told(self, other: "Unit") -> "Unit":
        """With what `other` says in place of what this says."""
        return replace(self if other == Unit(other.time) else other, time=other.time or self.time)

    def __str__(self) -> str:
        time, count = _SHORT.get(self.time or "", self.time or ""), f"{self.count} " * (self.count > 1)
        if self.per is None:
            return time or f"{count}{self.goods or ''}".strip()
        if self.per is Per.TIME:
            return f"{count}{self.goods or 'units'}/{time}"
        each = (
            count + (self.goods or ("units" if count else "unit")) if self.per is Per.UNIT else self.per.value
        )
        return f"{time}/{each}" if time else f"per {each}"

    @staticmethod
    @lru_cache(maxsize=256)
    def parse(text: str) -> "Unit | None":
        """What "min", "units/h" or "kg" says where it stands alone; None unless all of it is understood."""
        if text in ("", "%"):
            return Unit(goods=text or None)
        if re.fullmatch(r"(1000)? ?\w*", text) and text.lower() not in UNITS:
            amount = amount_in(f"({text})")
            if amount.goods or text == "1000":
                return amount
        name, _, per = text.partition("/")
        if _CLOCK_FORM.fullmatch(name) and (rest := Unit.parse(per and f"per {per}")):
            return replace(rest, time=clock_in(name))
        unit, words = take_unit(f"x ({text.replace('-', ' ')})")
        unit = words.take_time(unit)
        return unit if words.rest() == "x" else None


def ratio_of(goods: str, other: str) -> float | None:
    """How many of the `other` measure one of `goods` is, if they convert."""
    sizes = next((sizes for sizes in _METRIC if {goods, other} <= sizes.keys()), None)
    return 1 if goods == other else sizes[goods] / sizes[other] if sizes else None


def clock_in(heading: str) -> str | None:
    """Whether a heading says "h:mm" or "mm:ss", in any spelling, such as "min:sec"."""
    return ("h:mm" if match[1] else "mm:ss") if (match := _CLOCK_FORM.search(heading)) else None


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, str | None]:
    """A heading such as "Mixer (min)" or "time_min" as its name and its unit of time."""
    if len(heading) > _LONGEST:
        return heading, None
    if (match := BRACKETED.fullmatch(heading)) and match[1]:
        word = match[2].strip(" .").lower().removeprefix("in ")
        if word in UNITS and (len(word) > 1 or match[2] in "smhd"):
            return match[1], UNITS[word]
        if _CLOCK_FORM.fullmatch(word):
            return match[1], "mm:ss" if clock_in(word) == "mm:ss" else None
    match = re.fullmatch(
        r"(.+?)(?: in)?[ _/]+(min|mins|minutes|sec|secs|seconds|hrs|hours)", heading, re.IGNORECASE
    )
    return (match[1], UNITS[match[2].lower()]) if match else (heading, None)


class Words:
    """A heading's words. Those that are taken drop out of its name."""

    def __init__(self, heading: str) -> None:
        self.text = unicodedata.normalize("NFC", heading).translate(str.maketrans("（）［］／", "()[]/"))
        self.tokens = list(_TOKEN.finditer(self.text)) if len(heading) <= _LONGEST else []
        self.words = [fold(token[0]) or "/" for token in self.tokens]
        self.taken: set[int] = set()

    def __getitem__(self, at: int) -> str:
        return self.words[at] if 0 <= at < len(self.words) and at not in self.taken else ""

    def is_bracketed(self, at: int) -> bool:
        return bool(re.search(r"[(\[][^)\]]*$", self.text[: self.tokens[at].start()]))

    def take(self, is_known: Callable[[str], bool]) -> bool:
        """Takes the known words, and pairs such as "set up"."""
        before = len(self.taken)
        for span in (2, 1):
            for at in range(len(self.words) - span + 1):
                parts = [self[at + step] for step in range(span)]
                if all(parts) and is_known("".join(parts)):
                    self.taken.update(range(at, at + span))
        return len(self.taken) > before

    def take_time(self, unit: Unit) -> Unit:
        """For a heading that is known to be a time: takes the unit of "Run hours" or "Press (s each)"."""
        for at, word in enumerate(self.words):
            if self[at] in _TIMES and (word in _SURE_TIMES or len(self.words) == 1 or self.is_bracketed(at)):
                self.taken.add(at)
                unit = replace(unit, time=unit.time or _TIMES[word])
        return unit

    def rest(self) -> str:
        text = self.text
        for at in sorted(self.taken, reverse=True):
            text = text[: self.tokens[at].start()] + text[self.tokens[at].end() :]
        text = re.sub(r"[(\[][\W_]*[)\]]", "", text)
        return re.sub(r"([\s_])[\s_]+", r"\1", text).strip(" _-–:,./")


def _count(word: str) -> int | None:
    return 1000 if word in _THOUSANDS else int(word[:9]) if word.isdecimal() else None


def _ratio(words: Words, at: int) -> Unit | None:
    """What the "per" at this place says, if it stands in "units/h" or in "min per 100 pcs"."""
    left, bracketed = words[at - 1], words.is_bracketed(at)
    if (time := _TIMES.get(words[at + 1])) and left not in _TIMES:
        counted = left in GOODS or (at > 1 and re.fullmatch(r"\w+[^s]s", left) is not None)
        if not (counted or bracketed or words[at] != "/" or left in SPEED_WORDS):
            return None  # "Mixer/min" is a way to write "Mixer (min)".
        words.taken |= {at, at + 1}
        if left and (counted or words.is_bracketed(at - 1)):
            words.taken.add(at - 1)
        count = 1
        for place in (at - 1, at - 2):  # "(k/h)" and "(100 pcs/h)"
            if place >= 0 and (many := _count(words.words[place])) and words.is_bracketed(place):
                count = many
                words.taken.add(place)
        return Unit(time, Per.TIME, count, GOODS.get(left))
    has_count = _count(words[at + 1]) is not None
    goods, time = words[at + 1 + has_count], _TIMES.get(left)
    per = Per.ORDER if goods in _ORDERS else Per.BATCH if goods in _BATCHES else Per.UNIT
    is_known = goods in GOODS or per is not Per.UNIT or has_count
    if not (bracketed or words[at] != "/" or time) or not (is_known or (time and goods)):
        return None
    count = _count(words[at + 1]) or 1
    words.taken |= set(range(at - bool(time), min(at + 2 + has_count, len(words.words))))
    return Unit(time, per, count, GOODS.get(goods))


def take_unit(heading: str) -> tuple[Unit, Words]:
    """The time or rate that a heading spells out, and the words beside it."""
    words = Words(heading)
    ratios = (_ratio(words, at) for at, word in enumerate(words.words) if word in PER_WORDS)
    if found := next(filter(None, ratios), None):
        return found, words
    name, time = split_unit(heading)
    words = Words(name)
    if rate := next((word for word in words.words if word in _RATES), None):
        words.take(rate.__eq__)
        return Unit(_RATES[rate], Per.TIME), words
    return Unit(clock_in(heading) or time, Per.UNIT if words.take(_EACH.__contains__) else None), words


def amount_in(heading: str) -> Unit:
    """What a heading such as "Quantity (kg)" or "Qty (000s)" counts."""
    words = Words(heading)
    is_thousands = any(
        word in _THOUSANDS or (word == "1000" and words.is_bracketed(at))
        for at, word in enumerate(words.words)
    )
    # "TO" is a tonne in a cell, and a preposition in "Qty to make".
    named = [word for word in words.words if GOODS.get(word) and (word != "to" or len(words.words) == 1)]
    return Unit(count=1000 if is_thousands else 1, goods=GOODS[named[-1]] if named else None)


def rates_in(options: Options) -> dict[str, Unit]:
    """What the option `rates` says, by machine. What it says for all has no name."""
    given, found = options.rates, {}
    pairs = (
        given.items()
        if isinstance(given, Mapping)
        else (str(item).rpartition("=")[::2] for item in listed(given))
    )
    for name, text in pairs:
        if (unit := Unit.parse(str(text).strip())) is None or unit.per is None:
            raise InputError(f"rates: {text!r:.40} is not like per-order, per-unit, units/h or s/unit")
        found[loose(str(name))] = unit
    return found
