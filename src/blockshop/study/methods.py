"""A method with its options as one word, such as `bnb:tn2+dominance+pf`."""

from collections.abc import Iterable
from typing import Any

from blockshop.model.errors import InputError, suggestion
from blockshop.solvers.names import BOUNDS, HEURISTICS, METHODS, MODELS
from blockshop.solvers.options import Options

_INCUMBENTS = dict.fromkeys(HEURISTICS, "incumbent")
#: For each method, the argument of `solve` that each word sets.
_WORDS = {
    "bnb": {**dict.fromkeys(BOUNDS, "bound"), "dominance": "dominance", **_INCUMBENTS},
    "milp": {**dict.fromkeys(MODELS, "model"), **_INCUMBENTS},
}


def arguments(spelling: str) -> dict[str, Any]:
    """The arguments of `solve` that a spelling stands for."""
    method, *words = (word.strip() for word in spelling.lower().replace(":", "+").split("+"))
    if method not in METHODS:
        raise InputError(
            f"method: {method!r} is not one of {', '.join(METHODS)}{suggestion(method, METHODS)}"
        )
    known = _WORDS.get(method, {})
    found: dict[str, Any] = {"method": method}
    for word in words:
        if word not in known:
            takes = ", ".join(known) or "no options"
            raise InputError(
                f"method {spelling!r}: {method} takes {takes}; not {word!r}{suggestion(word, known)}"
            )
        if known[word] in found:
            raise InputError(f"method {spelling!r}: the {known[word]} is given twice")
        found[known[word]] = word == "dominance" or word
    return found


def labels(spellings: str | Iterable[str]) -> tuple[str, ...]:
    """One spelling for each distinct method, so that `bnb` and `bnb:neh+tn2` share their saved runs."""
    found = []
    for group in [spellings] if isinstance(spellings, str) else spellings:
        for spelling in str(group).split(","):
            options = Options(**arguments(spelling))
            label = options.method + {"bnb": f":{options.bound}", "milp": f":{options.model}"}.get(
                options.method, ""
            )
            label += "+dominance" if options.dominance else ""
            found.append(label + ("" if options.incumbent == Options.incumbent else f"+{options.incumbent}"))
    return tuple(dict.fromkeys(found))
