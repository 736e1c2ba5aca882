"""Checks for the arguments of an instance that are not times: names, families, buffers, the start."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from math import inf
from numbers import Integral, Real
from typing import Any

from blockshop.model.arrays import is_list
from blockshop.model.errors import InputError, suggestion
from blockshop.model.moments import moment_of


def one_each(value: Any, name: str, count: int, per: str) -> list[Any]:
    if not is_list(value):
        raise InputError(f"{name}: expected a list with one entry per {per}, found {value!r:.40}")
    if len(value) != count:
        raise InputError(f"{name}: {len(value)} entries, expected {count}, one per {per}")
    return list(value)


def label(value: object, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral) or not str(value).strip():
        found = "a list" if is_list(value) else f"{value!r:.40}"
        raise InputError(f"{place}: {found} is not a name")
    try:
        str(value).encode()
    except UnicodeEncodeError:
        raise InputError(f"{place}: {value!a:.40} is not valid Unicode text") from None
    return str(value)


def names(value: Any, name: str, count: int, per: str) -> tuple[str, ...]:
    labels = tuple(label(item, f"{name}[{at}]") for at, item in enumerate(one_each(value, name, count, per)))
    twice = [item for item, uses in Counter(labels).items() if uses > 1]
    if twice:
        raise InputError(f"{name}: {twice[0]!r} appears more than once")
    return labels


def indices(wanted: Any, known: Sequence[str], name: str, kind: str, distinct: bool = False) -> list[int]:
    """Where each wanted name stands among the known ones. The number 3 is the name "3"."""
    if not is_list(wanted):
        raise InputError(f"{name}: expected a list of {kind} names, found {wanted!r:.40}")
    index = {item: at for at, item in enumerate(known)}
    found: list[int] = []
    seen: dict[str, int] = {}
    for place, item in enumerate(wanted, 1):
        text = label(item, f"{name}, place {place}")
        if text not in index:
            raise InputError(f"{name}, place {place}: no {kind} is named {text!r}{suggestion(text, known)}")
        if distinct and seen.setdefault(text, place) != place:
            raise InputError(f"{name}: {kind} {text!r} appears twice, in places {seen[text]} and {place}")
        found.append(index[text])
    return found


def families_of(families: Any, family_names: Any, jobs: int, side: int) -> tuple[tuple[str, ...], list[int]]:
    """The family names in the order of the setup tables, and each job's index among them."""
    given = one_each(families, "families", jobs, "job")
    labels = [label(item, f"families[{at}]") for at, item in enumerate(given)]
    if family_names is not None:
        known = names(
            family_names, "family_names", side or (is_list(family_names) and len(family_names)), "family"
        )
        # Numbers are names if all of them are among the names, and else they index the tables, from 0.
        if all(isinstance(item, Integral) for item in given) and not set(labels) <= set(known):
            for at, item in enumerate(given):
                if not 0 <= item < len(known):
                    raise InputError(
                        f"families[{at}]: {item} is no name, nor an index from 0 to {len(known) - 1}"
                    )
            return known, [int(item) for item in given]
    elif side and all(isinstance(item, Integral) for item in given):
        known = tuple(map(str, range(side)))  # Numbers index the tables, from 0.
    else:
        known = tuple(dict.fromkeys(labels))
    return known, indices(labels, known, "families", "family")


def forbidden_changeovers(
    given: Any, rows: Sequence[str], kind: str, machines: Sequence[str]
) -> tuple[tuple[str, ...], ...]:
    """Each as `(from, to)` or `(from, to, machine)`, by name. No job changes over to itself."""
    if given is not None and not is_list(given):
        raise InputError(f"forbidden: expected a list of [from, to] pairs, found {given!r:.40}")
    entries, known = [], (set(rows), set(rows), set(machines))
    for at, entry in enumerate(() if given is None else given):
        if not is_list(entry) or len(entry) not in (2, 3):
            raise InputError(f"forbidden[{at}]: expected [from, to], found {entry!r:.40}")
        named = tuple(label(item, f"forbidden[{at}]") for item in entry)
        for name, among, what in zip(named, known, (kind, kind, "machine"), strict=False):
            if name not in among:
                raise InputError(f"forbidden[{at}]: no {what} is named {name!r}{suggestion(name, among)}")
        if kind != "job" or named[0] != named[1]:
            entries.append(named)
    given = set(entries)
    return tuple(sorted(entry for entry in given if len(entry) == 2 or entry[:2] not in given))


def forbidden_rows(
    forbidden: Sequence[Sequence[str]], rows: Sequence[str], machines: Sequence[str]
) -> dict[tuple[int, int], frozenset[int]]:
    """The forbidden pairs of rows, each with the machines for which it holds."""
    row = {name: at for at, name in enumerate(rows)}
    everywhere = frozenset(range(len(machines)))
    pairs: dict[tuple[int, int], frozenset[int]] = {}
    for source, to, *machine in forbidden:
        pair = row[source], row[to]
        pairs[pair] = pairs.get(pair, frozenset()) | {machines.index(machine[0])} if machine else everywhere
    return pairs


def _places(value: object, place: str) -> float:
    if isinstance(value, str):
        word = value.strip().lower()
        if word in ("inf", "infinite", "infinity", "unlimited", "∞"):
            return inf
        if word.isascii() and word.isdigit() and len(word) < 16:
            return int(word)
    elif isinstance(value, Real) and not isinstance(value, bool) and not value < 0:
        if value == inf:
            return inf
        if value % 1 == 0:
            return 10**15 if value >= 10**15 else int(float(value))  # type: ignore[operator]
    raise InputError(f"{place}: {value!r:.40} is not a buffer size; give 0, a whole number of places, or inf")


def buffer_sizes(value: Any, machines: int, last_leads_on: bool = False) -> tuple[float, ...]:
    """The places after each machine but the last, from one size for all or one size each.

    The last has an entry too if it is listed last without being of the last stage.
    """
    count = machines if last_leads_on else machines - 1
    if isinstance(value, str) and "," in value:
        value = value.split(",")
    if not is_list(value):
        return (_places(value, "buffers"),) * count
    sizes = tuple(_places(item, f"buffers, entry {at}") for at, item in enumerate(value, 1))
    if len(sizes) not in (machines - 1, machines):
        raise InputError(
            f"buffers: {len(sizes)} sizes for {machines} machines; give one size for all, "
            f"or {machines - 1}, one after each machine but the last"
        )
    return (*sizes, 0)[:count]


def start_time(value: object) -> datetime:
    return moment_of(value, "start")
