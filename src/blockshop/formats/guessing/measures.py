"""What a heading says of its numbers: whose they are, and whether they are a setup, a time or a rate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from blockshop.formats.guessing.headings import role
from blockshop.formats.tables.units import SPEED_WORDS, UNITS, Per, Unit, take_unit
from blockshop.formats.tables.words import vocabulary
from blockshop.formats.text import fold

_FIXED = vocabulary("fixed fix fixe fijo fixo fisso")
_RUN = vocabulary("run running process proc work variable laufzeit bearbeitung")
_GLUE = vocabulary("on at for of in de en auf")
#: These may name a machine, unless they stand beside the run time of one.
_SETUP_LIKE = re.compile(
    r"(?<![^\W_])(?:prep|preparation|make[ -]?ready|tooling|c/?o|chg|s/?u|st|s(?=[ _]?\d)|"
    r"(clean(?:ing|[ -]?(?:up|down|out))?|cip|wash(?:ing|[ -]?(?:up|down|out))?|saniti[sz]\w+|"
    r"rinse|flush|purge|sanitation|reinigung|nettoyage|limpieza|limpeza|pulizia|tear[ -]?down))(?![^\W\d_])",
    re.IGNORECASE,
)
_RUN_LIKE = re.compile(r"(?<![^\W_])(?:pt|rt|p(?=[ _]?\d))(?![^\W\d_])", re.IGNORECASE)


@dataclass(frozen=True)
class Measure:
    name: str  # What is left of the heading: the machine, if it names one.
    unit: Unit = Unit()  # noqa: RUF009 (it is frozen)
    is_setup: bool = False
    is_explicit: bool = False  # Whether it spells out what the time is per, as "s/unit" and "hours each" do.
    is_speed: bool = False  # Whether it is called a rate or a cycle, which is seldom a time per order.
    is_guess: bool = False  # Whether only the other headings suggest that this is a setup.
    is_timed: bool = False  # Whether any word says that this is a time.

    def is_run_on(self, machine: str) -> bool:
        return bool(self.name) and not self.is_setup and fold(self.name) == fold(machine)

    def adds_to(self, other: "Measure") -> bool:
        """Whether the two are different parts of one machine's time."""
        are_unlike = self.is_guess != other.is_guess if self.is_setup else self.unit.per != other.unit.per
        return fold(self.name) == fold(other.name) and (self.is_setup != other.is_setup or are_unlike)


@lru_cache(maxsize=4096)
def measure(heading: str) -> Measure:
    unit, words = take_unit(heading)
    is_explicit = unit.per is not None
    if words.take(_FIXED.__contains__) and not is_explicit:
        unit = replace(unit, per=Per.ORDER)
    is_setup = words.take(lambda word: role(word) == "setup")
    is_speed = words.take(SPEED_WORDS.__contains__)
    is_run = words.take(lambda word: word in _RUN or (word not in UNITS and role(word) == "time"))
    if is_timed := is_run or is_setup or unit.per is not None or role(heading) == "time":
        unit = words.take_time(unit)
    for at, word in enumerate(words.words):  # "Setup time on Press"
        if word in _GLUE and at - 1 in words.taken:
            words.taken.add(at)
    return Measure(words.rest(), unit, is_setup, is_explicit, is_speed, False, is_timed or bool(unit.time))


def measures(headings: Sequence[str], is_long: bool = False) -> list[Measure]:
    """What the headings say together: "Press prep" and "Kiln prep" beside "Press" and "Kiln" are setups.

    So are S1 and S2 beside P1 and P2, and a single "Press cleaning" beside "Press". In a long table no
    heading is a machine, so "Prep" alone is one too.
    """
    found = list(map(measure, headings))
    likely = {at: match for at, text in enumerate(headings) if (match := _SETUP_LIKE.search(text))}
    setups = {
        at: replace(measure(_SETUP_LIKE.sub("setup ", headings[at])), is_guess=not found[at].is_setup)
        for at in likely
    }
    if is_long:
        return [setups[at] if at in setups and not setups[at].name else said for at, said in enumerate(found)]
    others = [at for at in range(len(headings)) if setups and not (at in setups and setups[at].name)]
    runs = {at: measure(_RUN_LIKE.sub("run ", headings[at])) for at in others}
    pairs = [(at, run) for at in setups for run in runs if runs[run].is_run_on(setups[at].name)]
    paired = {at for at, _ in pairs}
    for at, run in pairs:
        if likely[at][1] or (len(paired) > 1 and all(one in paired or likely[one][1] for one in setups)):
            found[at], found[run] = setups[at], runs[run]
    return found
