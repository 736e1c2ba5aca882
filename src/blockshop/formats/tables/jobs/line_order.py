"""The order of the machines, and what in a file speaks against it."""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.tables.headings import is_machine_like


def _choice(order: Sequence[str], label: str) -> Choice:
    return Choice(f"Take them {label}", {"machines": list(order)})


def _by_number(names: Sequence[str]) -> list[str]:
    """Names that begin alike and have a number, as M2 and M10 or "Op20 Saw" do, sorted among their places."""
    places: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        if len(re.findall(r"\d+", name)) == 1 and len(name) < 200:
            before, after = re.split(r"\d+", name.casefold())
            places.setdefault(before or f"#{after}", []).append(at)
    order = list(names)
    for group in places.values():
        ranked = sorted(group, key=lambda at: int(re.findall(r"\d+", names[at])[0]))
        for place, at in zip(group, ranked, strict=True):
            order[place] = names[at]
    return order


def check(names: Sequence[str], listed: Sequence[str], place: str, findings: Findings) -> None:
    """`listed` is the order on the machines sheet, spelt as in `names`."""
    if len(set(names)) < len(names):
        return  # That is reported as a duplicate.
    if listed != [name for name in names if name in listed]:
        queue = iter(listed)
        other = [next(queue) if name in listed else name for name in names]
        doubt = "the sheet of machines lists them in another order than the times do"
        findings.ask(place, doubt, _choice(other, "as that sheet does"), _choice(names, "as the times do"))
    elif len(listed) < len(names) and (counted := _by_number(names)) != list(names):
        moved = [name for name, other in zip(names, counted, strict=True) if name != other]
        # In "Press 200 big, Press 50 small" the numbers need not count anything.
        are_counted = all(re.search(r"\d\W*$", name) or is_machine_like(name.split()[0]) for name in moved)
        is_alike = len({re.sub(r"\d+", "#", name.casefold()) for name in moved}) == 1
        if moved == sorted(moved, key=str.casefold) and (are_counted or is_alike):
            doubt = "the machines are sorted as text, which may not be the line order"
            findings.ask(place, doubt, _choice(counted, "by number"), _choice(names, "as they stand"))
        else:
            findings.warn(
                f"The line order {', '.join(names)} is not that of the machines' numbers; "
                "--machines gives another."
            )


def merged(routes: Sequence[Sequence[str]], rank: dict[str, float]) -> tuple[list[str], list[str]] | None:
    """The one line that holds every route, or None if they cross. Where no route decides, `rank` does.

    Returns:
        The line, and two machines whose order nothing decides, if there are such.
    """
    sorter = TopologicalSorter[str]({name: () for route in routes for name in route})
    for before, after in dict.fromkeys(pair for route in routes for pair in pairwise(route)):
        sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError:
        return None
    line, ready, undecided = list[str](), list[str](), list[str]()
    while ready := sorted([*ready, *sorter.get_ready()], key=lambda name: rank.get(name, 0)):
        if len(ready) > 1 and rank.get(ready[0]) == rank.get(ready[1]):
            undecided = undecided or ready[:2]
        line.append(ready.pop(0))
        sorter.done(line[-1])
    return line, undecided
