"""Which details of a line the methods understand. What is not named here is declined, and never ignored."""

from blockshop.model.details import ON_PLAIN_LINE, in_words
from blockshop.model.errors import InputError
from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance

#: The line of the paper's methods, and of its bounds and models.
PAPER = ON_PLAIN_LINE
#: What the kernels for a line in series are handed.
LINE = PAPER | {"shifts", "closed", "underway"}
#: What `Stages` does away with, where it comes to nothing or to a simpler line.
FOLDED = frozenset({"blanks", "stages", "lines", "assigned", "links"})
#: What the bounds and proofs for plants allow for.
PLANT = LINE | FOLDED
#: What the general step knows, and with it the heuristic search. A new detail is added here first.
GENERAL_STEP = PLANT


def require(instance: Instance, understood: frozenset[str], who: str) -> None:
    if unknown := ticks_of(instance).rules - understood:
        advice = "; the method auto does" if unknown <= GENERAL_STEP else ""
        raise InputError(f"{who} knows no {in_words(unknown)}{advice}")
