"""Signs that a table describes more than a flow line: limits, predecessors, transport, routes."""

import re
from collections.abc import Iterable, Sequence

from blockshop.formats.tables.headings import vocabulary, words_of
from blockshop.formats.tables.measures import measure
from blockshop.formats.tables.sheet import loose

PREDECESSORS = "predecessors (--pin fixes the first jobs)"
TRANSPORT = "transport times (add them to a machine's time, or list them as a machine)"
FLAGS = "flags on jobs"
JOB_SHOP = "jobs visit the machines in different orders, as in a job shop; blockshop plans one line for all"

#: For each topic, the words that mark it anywhere in a heading, and those that may also name a machine.
_TOPICS = {
    topic: (vocabulary(anywhere), vocabulary(alone))
    for topic, (anywhere, alone) in {
        PREDECESSORS: (
            """predecessor predecessors pred preds precedence precedences precedes successor successors
            depends dependency dependencies prerequisite prerequisites follows vorgänger nachfolger
            prédécesseur predecesor predecesora antecessor""",
            "after before previous prev next requires parent must come job order",
        ),
        "limits on waiting, or other limits": (
            """max maximum maximal minimum limit limits lag lags wait waiting nowait shelf expiry
            tolerance wartezeit liegezeit attente espera attesa""",
            "min delay queue hold capacity kapazität gap window",
        ),
        TRANSPORT: (
            "transport transportation travel transit transportzeit transporte trasporto distance",
            "transfer move moving handling",
        ),
        FLAGS: ("flag flags is has needs", "rush urgent optional active enabled skip include"),
    }.items()
}
_GLUE = vocabulary("to from at on in of for the between")


def topic(heading: str, machines: Iterable[str] = ()) -> str | None:
    """What blockshop does not model, if the heading names it. "Transfer press" does not; "Transfer" does."""
    words = words_of(measure(heading).name)
    inside = [name for name in map(words_of, machines) if name and {*name} < {*words}]
    if len(inside) == 2 and words in (
        [*inside[0], "to", *inside[1]],
        [*inside[0], *inside[1]] * (">" in heading or "→" in heading),
    ):
        return TRANSPORT
    named = {word for name in inside for word in name}
    own = set(words) - named - _GLUE
    own = {word for word in own if not word.isdecimal()}
    for found, (anywhere, alone) in _TOPICS.items():
        if not anywhere.isdisjoint(words) or (own and own <= alone and own - {"job", "order", "min"}):
            return found
    return None


def steps_in(text: str) -> list[str]:
    """The names in a cell such as "Saw > Drill" or "J1; J4"."""
    return [loose(part) for part in re.split(r"->|[,;>→|/]| - ", text) if part.strip()]


def names_other_jobs(cells: Sequence[str], jobs: Sequence[str]) -> bool:
    """Whether a column's cells are lists of jobs, other than their own."""
    known = set(map(loose, jobs))
    lists = [(steps_in(cell), loose(job)) for cell, job in zip(cells, jobs, strict=True) if cell.strip("-")]
    # Some job has no predecessor. A column that is filled for all is rather a family with like names.
    return 0 < len(lists) < len(jobs) and all(
        known.issuperset(named) and job not in named for named, job in lists
    )


def routes(rows: Iterable[Sequence[str]], machines: Sequence[str]) -> set[tuple[int, ...]]:
    """The routes, if each row lists distinct machines: by name, or all of them by number from 0 or 1."""
    index = {loose(name): at for at, name in enumerate(machines)}
    found = set()
    for row in rows:
        names = [loose(cell) for cell in row if cell]
        numbers = [re.fullmatch(r"(?:m|mc|machine)? ?(\d{1,4})", name) for name in names]
        route = [int(number[1]) for number in numbers if number]
        if all(name in index for name in names):
            route = [index[name] for name in names]
        elif sorted(route) in (list(range(len(machines))), list(range(1, len(machines) + 1))):
            route = [number - min(route) for number in route]
        else:
            return set()
        if len(set(route)) < len(names):
            return set()
        found.add(tuple(route))
    return found if any(len(route) > 1 for route in found) else set()


def route_in(cell: str, machines: Sequence[str]) -> list[str]:
    """The steps of a route that is written in one cell."""
    steps = steps_in(cell)
    return steps if len(steps) > 1 or loose(cell) in map(loose, machines) else re.split(r"[-\s]+", cell)


def strays(found: set[tuple[int, ...]]) -> bool:
    """Whether any of the routes runs against the line."""
    return any(list(route) != sorted(route) for route in found)
