"""Links: how a job goes from a machine to its next step."""

from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from math import inf
from typing import Any, NamedTuple

import numpy as np

from blockshop.model.arrays import Flags, Ints, Times, frozen, is_list, times
from blockshop.model.errors import InputError, suggestion
from blockshop.model.line_details import indices
from blockshop.model.units import Scale

RULES = ("transport", "longest_wait", "held_until", "together")
#: In place of a longest wait, where there is none.
ANY_WAIT = -1


class Held(IntEnum):
    """Until which moment of the next step a machine stays taken."""

    NO = 0
    END = 1
    DEPARTURE = 2


_HELD = {None: Held.NO, "end": Held.END, "departure": Held.DEPARTURE}


class Link(Mapping[str, Any]):
    """One row of `Instance.links`: a mapping that cannot be changed."""

    def __init__(self, row: Mapping[str, Any]) -> None:
        self._row = dict(row)

    def __getitem__(self, key: str) -> Any:
        value = self._row[key]
        return list(value) if isinstance(value, tuple) else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._row)

    def __len__(self) -> int:
        return len(self._row)

    def __hash__(self) -> int:
        return hash(tuple(self._row.items()))

    def __repr__(self) -> str:
        return repr(dict(self))


class Links(NamedTuple):
    """The rules after each machine, as `[family][machine]`, in ticks."""

    transport: Ints
    longest_wait: Ints
    held: Ints
    together: Ints

    def finer(self, factor: int) -> "Links":
        waits = np.where(self.longest_wait == ANY_WAIT, ANY_WAIT, self.longest_wait * factor)
        return self._replace(transport=self.transport * factor, longest_wait=waits)

    @property
    def has_waits(self) -> bool:
        return bool((self.longest_wait != ANY_WAIT).any())


def links_of(given: Any, machines: Sequence[str], families: Sequence[str], kind: str) -> tuple[Link, ...]:
    """Checked rows, in one spelling. `kind` is "job" where the jobs are their own families."""
    if given is None:
        return ()
    rows = [given] if isinstance(given, Mapping) else given
    if not is_list(rows):
        raise InputError(f"links: expected a list of rows with {', '.join(RULES)}, found {given!r:.40}")
    return tuple(_link(row, f"links[{at}]", machines, families, kind) for at, row in enumerate(rows))


def _link(row: Any, place: str, machines: Sequence[str], families: Sequence[str], kind: str) -> Link:
    if not isinstance(row, Mapping):
        raise InputError(f"{place}: expected a row with any of {', '.join(RULES)}, found {row!r:.40}")
    keys = ("after", "families", *RULES)
    for key in row:
        if key not in keys:
            raise InputError(f"{place}: unknown key {key!r:.40}{suggestion(str(key), keys)}")
    if not any(rule in row for rule in RULES):
        raise InputError(f"{place}: the row has none of {', '.join(RULES)}")
    checked: dict[str, Any] = {}
    for key, known, what in (("after", machines, "machine"), ("families", families, kind)):
        if (names := row.get(key)) is not None:
            found = indices(names if is_list(names) else [names], known, f"{place}, {key}", what)
            if not found:
                raise InputError(f"{place}, {key}: the list is empty; leave it out for every {what}")
            checked[key] = tuple(known[at] for at in sorted(set(found)))
    return Link(checked | {rule: _rule(rule, row[rule], f"{place}, {rule}") for rule in RULES if rule in row})


def _rule(rule: str, value: Any, place: str) -> Any:
    if rule == "together":
        if value is not None and not isinstance(value, bool | np.bool_):
            raise InputError(f"{place}: {value!r:.40} is not true or false")
        return bool(value)
    if rule == "held_until":
        if not (value is None or (isinstance(value, str) and value in _HELD)):
            raise InputError(f"{place}: {value!r:.40} is not 'end' or 'departure'")
        return value
    if value is None or (rule == "longest_wait" and isinstance(value, float) and value == inf):
        return 0 if rule == "transport" else None
    try:
        time = times([value], place, (1,), ("entry",)).item()
    except InputError:
        raise InputError(f"{place}: {value!r:.40} is not a time of 0 or more") from None
    return int(time) if time % 1 == 0 else time


def link_times(links: Sequence[Link]) -> Times | None:
    """The times that the tick must hold."""
    found = [link[rule] for link in links for rule in RULES[:2] if link.get(rule)]
    return np.array(found) if found else None


def link_tables(
    links: Sequence[Link], machines: Sequence[str], families: Sequence[str], leads_on: Ints, scale: Scale
) -> Links | None:
    """None if no rule is left. `leads_on` is 1 for each machine that is not of the last stage."""
    if not links:
        return None
    none = np.array([0, ANY_WAIT, Held.NO, 0], np.int64)
    tables = np.tile(none, (len(families), len(machines), 1))
    row_of, column_of = ({name: at for at, name in enumerate(names)} for names in (families, machines))
    for link in links:
        rows = [row_of[name] for name in link.get("families", families)]
        columns = [k for name in link.get("after", machines) if leads_on[k := column_of[name]]]
        for at, rule in enumerate(RULES):
            if rule in link:
                tables[..., at][np.ix_(rows, columns)] = _number(rule, link[rule], scale)
    return None if (tables == none).all() else Links(*frozen(np.moveaxis(tables, -1, 0).copy()))


def _number(rule: str, value: Any, scale: Scale) -> int:
    if rule == "held_until":
        return _HELD[value]
    if rule == "together":
        return int(value)
    return ANY_WAIT if value is None else int(scale.ticks(np.array([value]))[0])


def contradictions(links: Links, buffers: Sequence[float]) -> Iterator[tuple[Flags, str]]:
    """For each way in which links can clash: where they do, as `[family][machine]`, and the cause."""
    together, waits, room = links.together > 0, links.longest_wait != ANY_WAIT, np.array(buffers) > 0
    one_step = "they run together, as one step, so there can be no"
    yield together & (links.transport > 0), f"{one_step} transport between them"
    yield together & waits, f"{one_step} longest wait between them"
    yield together & (links.held > 0), f"{one_step} held_until between them"
    yield together & room, f"{one_step} buffer between them"
    yield (links.held > 0) & room, "the first is held until the next step is over, so it can have no buffer"
    yield waits & (links.longest_wait < links.transport), "the transport takes longer than the longest wait"
