"""What a heading says of its numbers: a setup, a time per order, a time per unit or a rate."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from itertools import pairwise

from blockshop.formats.tables.headings import UNITS, role, split_unit, vocabulary
from blockshop.formats.text import fold


class Basis(Enum):
    ORDER = "a time per order"
    UNIT = "a time per unit"
    RATE = "units per time"


_WIDE = str.maketrans("（）［］／", "()[]/")
_PER = {"/", "per", "pro", "je", "par", "por"}
_ORDERS = vocabulary("order job batch lot run auftrag los charge commande pedido lote ordine")
_GOODS = {
    word: goods
    for goods, words in {
        "pieces": """
            unit units piece pieces pc pcs item items part parts ea each u qty stk st stück stueck
            einheit einheiten pièce pièces unité unités unidad unidades ud uds un pieza piezas peça
            peças pezzo pezzi pz stuk stuks""",
        "kg": "kg kilo kilos kilogram kilograms",
        "g": "g gram grams",
        "tonnes": "t ton tons tonne tonnes",
        "pounds": "lb lbs",
        "litres": "l litre litres liter liters",
        "hectolitres": "hl",
        "metres": "m metre metres meter meters",
        "cases": "case cases box boxes carton cartons",
        "pallets": "pallet pallets",
    }.items()
    for word in vocabulary(words)
}
_TIME_UNITS = {fold(word): unit for word, unit in UNITS.items() if word != "m"} | {
    **dict.fromkeys(("stunde", "heure", "hora", "ora"), "hours"),
    **dict.fromkeys(("minuto",), "minutes"),
    **dict.fromkeys(("sekunde", "seconde", "segundo"), "seconds"),
}
#: Outside brackets, words such as "second" and "std" have other meanings.
_SURE_UNITS = vocabulary("hours hrs minutes mins seconds secs")
_RATE_WORDS = {"uph": "hours", "pph": "hours", "bph": "hours", "upm": "minutes", "bpm": "minutes"}
_THOUSANDS = vocabulary("k 000 000s 1000s x1000 thousand thousands tsd tausend mille milliers miles")
#: How many hours of work these hold is not known.
_PERIODS = vocabulary("shift week month schicht woche monat équipe semaine mois turno semana mes")
_EACH = vocabulary("each apiece stückzeit unittime piecetime")
_FIXED = vocabulary("fixed fix fixe fijo fixo fisso")
_RUN = vocabulary("run running process proc work variable laufzeit bearbeitung")
_GLUE = vocabulary("on at for of in de en auf")
#: These may name a machine, unless they stand beside the run time of one.
_SETUP_LIKE = re.compile(
    r"(?<![^\W_])(?:prep|preparation|make[ -]?ready|tooling|clean|cleaning|c/?o|chg|s/?u|st|s(?=[ _]?\d))"
    r"(?![^\W\d_])",
    re.IGNORECASE,
)
_RUN_LIKE = re.compile(r"(?<![^\W_])(?:pt|rt|p(?=[ _]?\d))(?![^\W\d_])", re.IGNORECASE)
_SPEED = vocabulary("rate speed throughput output cycle takt cadence leistung taktzeit velocidad ciclo")
_TOKEN = re.compile(
    r"/|\d{1,3}(?:[,. ]000)+|1(?:0+)(?=[a-z])|[^\W_]+?(?:(?<=[a-z\d])(?=[A-Z][a-z])|(?![^\W_]))"
)


@dataclass(frozen=True)
class Measure:
    name: str  # What is left of the heading: the machine, if it names one.
    is_setup: bool = False
    basis: Basis | None = None
    unit: str | None = None  # Of time.
    count: int = 1  # As in "min/100 pcs".
    goods: str | None = None  # As in "kg/h".
    is_explicit: bool = False  # Whether the basis is spelt out, as in "s/unit" or "hours each".
    is_speed: bool = False  # Whether it is called a rate or a cycle, which is seldom a time per order.
    is_guess: bool = False  # Whether only the other headings suggest that this is a setup.
    is_timed: bool = False  # Whether any word says that this is a time.

    @property
    def scales(self) -> bool:
        """Whether the time grows with the quantity."""
        return self.basis in (Basis.UNIT, Basis.RATE) and not self.is_setup

    def is_run_on(self, machine: str) -> bool:
        return bool(self.name) and not self.is_setup and fold(self.name) == fold(machine)

    def adds_to(self, other: "Measure") -> bool:
        """Whether the two are different parts of one machine's time."""
        return fold(self.name) == fold(other.name) and (
            self.is_setup != other.is_setup or (not self.is_setup and self.basis != other.basis)
        )

    def told(self, other: "Measure") -> "Measure":
        """With what `other` says in place of what this says."""
        if other.basis is None:
            return replace(self, unit=other.unit or self.unit)
        return replace(other, name=self.name, is_setup=self.is_setup, unit=other.unit or self.unit)


def goods_in(heading: str) -> str | None:
    """What a heading such as "Quantity (kg)" counts."""
    return next((_GOODS[word] for word in map(fold, _TOKEN.findall(heading)[::-1]) if word in _GOODS), None)


def thousands_in(heading: str) -> bool:
    """Whether a heading such as "Quantity (000s)" counts in thousands."""
    words = _Words(heading[:200])
    return any(
        word in _THOUSANDS or (word == "1000" and words.is_bracketed(at))
        for at, word in enumerate(words.words)
    )


def is_per_period(heading: str) -> bool:
    """Whether the heading is a rate such as "units/shift"."""
    return any(one in _PER and other in _PERIODS for one, other in pairwise(_Words(heading[:200]).words))


def _count(word: str) -> int | None:
    return 1000 if word in _THOUSANDS else int(word[:9]) if word.isdecimal() else None


class _Words:
    """A heading's words. Those that are taken drop out of its name."""

    def __init__(self, heading: str) -> None:
        self.text = unicodedata.normalize("NFC", heading).translate(_WIDE)
        self.tokens = list(_TOKEN.finditer(self.text))
        self.words = [fold(token[0]) or "/" for token in self.tokens]
        self.taken: set[int] = set()

    def __getitem__(self, at: int) -> str:
        return self.words[at] if 0 <= at < len(self.words) and at not in self.taken else ""

    def is_bracketed(self, at: int) -> bool:
        return bool(re.search(r"[(\[][^)\]]*$", self.text[: self.tokens[at].start()]))

    def take(self, known: frozenset[str] = frozenset(), meaning: str = "") -> bool:
        """Takes the words, and pairs such as "set up", that are known or have this role."""
        before = len(self.taken)
        for span in (2, 1):
            for at in range(len(self.words) - span + 1):
                parts = [self[at + step] for step in range(span)]
                word = "".join(parts)
                if all(parts) and (word in known or (word not in UNITS and role(word) == meaning)):
                    self.taken.update(range(at, at + span))
        return len(self.taken) > before

    def rest(self) -> str:
        text = self.text
        for at in sorted(self.taken, reverse=True):
            text = text[: self.tokens[at].start()] + text[self.tokens[at].end() :]
        text = re.sub(r"[(\[][\W_]*[)\]]", "", text)
        return re.sub(r"([\s_])[\s_]+", r"\1", text).strip(" _-–:,./")


def _ratio(words: _Words, at: int) -> Measure | None:
    """What the "per" at this place says, if it stands in "units/h" or in "min per 100 pcs"."""
    left, bracketed = words[at - 1], words.is_bracketed(at)
    if (unit := _TIME_UNITS.get(words[at + 1])) and left not in _TIME_UNITS:
        counted = left in _GOODS or (at > 1 and re.fullmatch(r"\w+[^s]s", left) is not None)
        if not (counted or bracketed or words[at] != "/" or left in _SPEED):
            return None  # "Mixer/min" is a way to write "Mixer (min)".
        words.taken |= {at, at + 1}
        if left and (counted or words.is_bracketed(at - 1)):
            words.taken.add(at - 1)
        count = 1
        for place in (at - 1, at - 2):  # "(k/h)" and "(100 pcs/h)"
            if place >= 0 and (many := _count(words.words[place])) and words.is_bracketed(place):
                count = many
                words.taken.add(place)
        return Measure("", False, Basis.RATE, unit, count, _GOODS.get(left), is_explicit=True)
    has_count = _count(words[at + 1]) is not None
    goods, unit = words[at + 1 + has_count], _TIME_UNITS.get(left)
    is_known = goods in _GOODS or goods in _ORDERS or has_count
    if not (bracketed or words[at] != "/" or unit) or not (is_known or (unit and goods)):
        return None
    count = _count(words[at + 1]) or 1
    words.taken |= set(range(at - bool(unit), min(at + 2 + has_count, len(words.words))))
    basis = Basis.ORDER if goods in _ORDERS else Basis.UNIT
    return Measure("", False, basis, unit, count, _GOODS.get(goods), is_explicit=True)


@lru_cache(maxsize=4096)
def measure(heading: str) -> Measure:
    if len(heading) > 200:
        return Measure(heading)
    words = _Words(heading)
    ratios = (_ratio(words, at) for at, word in enumerate(words.words) if word in _PER)
    if (found := next(filter(None, ratios), None)) is None:
        name, unit = split_unit(heading)
        words, found = _Words(name), Measure("", unit=unit)
        if rate := next((word for word in words.words if word in _RATE_WORDS), None):
            words.take(frozenset([rate]))
            found = Measure("", False, Basis.RATE, _RATE_WORDS[rate], is_explicit=True)
        elif words.take(_EACH):
            found = replace(found, basis=Basis.UNIT, is_explicit=True)
    if words.take(_FIXED) and found.basis is None:
        found = replace(found, basis=Basis.ORDER)
    is_setup, is_speed = words.take(meaning="setup"), words.take(_SPEED)
    is_timed = words.take(_RUN, "time") or is_setup or found.basis is not None or role(heading) == "time"
    for at, word in enumerate(words.words):
        is_alone = len(words.words) == 1
        if (
            is_timed
            and words[at] in _TIME_UNITS
            and (word in _SURE_UNITS or is_alone or words.is_bracketed(at))
        ):
            words.taken.add(at)
            found = replace(found, unit=found.unit or _TIME_UNITS[word])
    for at, word in enumerate(words.words):  # "Setup time on Press"
        if word in _GLUE and at - 1 in words.taken:
            words.taken.add(at)
    is_timed = is_timed or found.unit is not None
    return replace(found, name=words.rest(), is_setup=is_setup, is_speed=is_speed, is_timed=is_timed)


def measures(headings: Sequence[str], is_long: bool) -> list[Measure]:
    """What the headings say together: "Press prep" and "Kiln prep" beside "Press" and "Kiln" are setups.

    So are S1 and S2 beside P1 and P2. In a long table no heading is a machine, so "Prep" alone is one too.
    """
    found = list(map(measure, headings))
    setups = {
        at: measure(_SETUP_LIKE.sub("setup ", text))
        for at, text in enumerate(headings)
        if _SETUP_LIKE.search(text)
    }
    setups = {at: replace(said, is_guess=not found[at].is_setup) for at, said in setups.items()}
    if is_long:
        return [setups[at] if at in setups and not setups[at].name else said for at, said in enumerate(found)]
    runs = {
        at: measure(_RUN_LIKE.sub("run ", text))
        for at, text in enumerate(headings)
        if setups and at not in setups
    }
    pairs = [(at, run) for at in setups for run in runs if runs[run].is_run_on(setups[at].name)]
    for at, run in pairs if len(pairs) == len(setups) > 1 else ():
        found[at], found[run] = setups[at], runs[run]
    return found


def unit_measure(text: str) -> Measure:
    """What "min" or "units/h" says, where it stands alone. Its name is empty if all of it is understood."""
    said = measure(f"x ({text})")
    return replace(said, name=said.name.removeprefix("x").strip())
