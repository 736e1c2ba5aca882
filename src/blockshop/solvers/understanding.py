"""Which details of a line the methods understand. What is not named here is declined, and never ignored."""

from blockshop.model.details import in_words, rules_of
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance

#: The line of the paper's methods, and of its bounds and models.
PAPER = frozenset(
    {
        *("processing", "setups", "families", "first_setups", "buffers", "release", "due", "weights"),
        *("available", "initial", "pinned", "unbroken", "forbidden"),
    }
)
#: What the kernels for a line in series are handed.
LINE = PAPER | {"shifts", "closed", "underway"}
#: What the general step adds. A line in series may name these too, where they come to nothing.
PLANT = LINE | {"blanks", "stages", "lines", "assigned", "links"}


def require(instance: Instance, understood: frozenset[str], who: str) -> None:
    if unknown := rules_of(instance) - understood:
        advice = "; the method auto does" if unknown <= PLANT else ""
        raise InputError(f"{who} knows no {in_words(unknown)}{advice}")
