"""The line that the jobs' routes make, and the one test for a job shop, in which they make none."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from statistics import fmean

from blockshop.formats.building.listing import routes_of
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.tables.sheet import loose

JOB_SHOP = "jobs visit the machines in different orders, as in a job shop; blockshop plans one line for all"
Route = tuple[str, ...]


def strays(route: Sequence[str], line: Sequence[str]) -> bool:
    """Whether the route runs against the line."""
    places = [line.index(name) for name in route if name in line]
    return places != sorted(places)


def steps_in(text: str) -> list[str]:
    """The names in a cell such as "Saw > Drill" or "J1; J4"."""
    return [loose(part) for part in re.split(r"->|[,;>→|/]| - ", text) if part.strip()]


def as_routes(rows: Iterable[Sequence[str]], machines: Sequence[str]) -> set[Route]:
    """The routes, if each row lists distinct machines: by name, or all of them by number from 0 or 1."""
    index, found = {loose(name): name for name in machines}, set[Route]()
    for row in rows:
        names = [loose(cell) for cell in row if cell]
        numbers = [
            int(one[1]) for name in names if (one := re.fullmatch(r"(?:m|mc|machine)? ?(\d{1,4})", name))
        ]
        if all(name in index for name in names):
            route = tuple(index[name] for name in names)
        elif sorted(numbers) in (list(range(len(machines))), list(range(1, len(machines) + 1))):
            route = tuple(machines[number - min(numbers)] for number in numbers)
        else:
            return set()
        if len(set(route)) < len(names):
            return set()
        found.add(route)
    return found if any(len(route) > 1 for route in found) else set()


def in_cells(texts: Iterable[str], machines: Sequence[str]) -> set[Route]:
    """The routes in a column that has one in each cell."""
    known = set(map(loose, machines))
    cut = (
        steps_in(one) if steps_in(one)[1:] or loose(one) in known else re.split(r"[-\s]+", one)
        for one in set(texts)
    )
    return as_routes(cut, machines)


def in_table(table: Draft, machines: Sequence[str]) -> set[Route]:
    """The routes in a table of nothing else: a step in each column, all in the last, or a row for each."""
    rows = list(zip(*map(table.texts, range(table.sheet.width)), strict=True))
    found = as_routes(rows, machines) | as_routes((row[1:] for row in rows), machines)
    for job, machine, step in zip(
        table.headed("job", "product"), table.headed("machine"), table.headed("step"), strict=False
    ):
        paths: dict[str, list[str]] = {}
        for row in sorted(rows, key=lambda row: row[step].zfill(18)):
            paths.setdefault(row[job], []).append(row[machine])
        found |= as_routes(paths.values(), machines)
    return found | in_cells((row[-1] for row in rows), machines)


class Routing:
    """The steps of a long table. `stages` has the stage of each machine that is said to have one."""

    def __init__(self, table: Draft, known: Sequence[str], stages: Mapping[str, str], joins: bool) -> None:
        self.table, self.column = table, table.having("machine")[0]
        self.rows = routes_of(table, (table.having("name") or table.having("product"))[0])
        spelling = {loose(name): name for name in known}
        self.machine = {
            row: spelling.setdefault(loose(name), name)
            for row, name in zip(table.rows, table.texts(self.column), strict=True)
        }
        self.present = [name for name in dict.fromkeys(self.machine.values()) if name]
        self.steps = self._steps()
        for rows in self.rows.values():
            rows.sort(key=lambda row: self.steps.get(row, 0))
        #: The machines that some job lists for one step.
        self.tied = list(dict.fromkeys(self._tied()))
        self.stage = {name: stages.get(name, name) for name in self.present}
        for names in self.tied if joins else ():
            old = {self.stage[name] for name in names}
            self.stage |= {name: self.stage[names[0]] for name, own in self.stage.items() if own in old}
        self.undecided: list[str] = []  # Two machines whose order nothing decides.
        self.order = self._order([name for name in dict.fromkeys(known) if name in self.present])

    def _steps(self) -> dict[int, float]:
        """Each row's step, from the first column that numbers a job's rows."""
        for at in self.table.having("step"):
            found = [re.fullmatch(r"\D{0,12}(\d{1,18})(?:[.,]0)?", text) for text in self.table.texts(at)]
            numbers = {row: float(one[1]) for row, one in zip(self.table.rows, found, strict=True) if one}
            varies = all(found) and any(
                len({numbers[row] for row in rows}) > 1 for rows in self.rows.values()
            )
            if varies or (all(found) and len({*numbers.values()}) == 1):
                return numbers
        return {}

    def _tied(self) -> Iterator[Route]:
        for rows in self.rows.values() if self.steps else ():
            steps = (
                tuple(dict.fromkeys(map(self.machine.__getitem__, own)))
                for _, own in groupby(rows, self.steps.get)
            )
            yield from (names for names in steps if len(names) > 1)

    def path(self, rows: Sequence[int]) -> list[str]:
        """The stages that these rows pass, in order."""
        names = filter(None, map(self.machine.__getitem__, rows))
        return [stage for stage, _ in groupby(map(self.stage.__getitem__, names))]

    def _order(self, known: list[str]) -> list[str]:
        """The machines in line order: by the steps, else by the table of machines, else by the rows."""
        is_listed = len(known) == len(self.present)
        paths = list(dict.fromkeys(map(tuple, map(self.path, self.rows.values()))))
        if is_listed and not self.steps:
            return known
        numbers: dict[str, list[float]] = {}
        for row, step in self.steps.items():
            numbers.setdefault(self.stage.get(self.machine[row], ""), []).append(step)
        rank = {self.stage[name]: float(at) for at, name in enumerate(known)} if is_listed else {}
        rank = rank or {stage: fmean(own) for stage, own in numbers.items()}
        sorter = TopologicalSorter[str](dict.fromkeys(self.stage.values(), ()))
        line = list[str]()
        ready = list[str]()
        for before, after in dict.fromkeys(pair for path in paths for pair in pairwise(path)):
            sorter.add(after, before)
        try:
            sorter.prepare()
        except CycleError:
            line = list(dict.fromkeys([*max(paths, key=len), *self.stage.values()]))
        while len(line) < len({*self.stage.values()}):
            ready = sorted([*ready, *sorter.get_ready()], key=lambda stage: rank.get(stage, 0))
            if not self.undecided and len(ready) > 1 and rank.get(ready[0]) == rank.get(ready[1]):
                self.undecided = [name for name in self.present if self.stage[name] in ready[:2]]
            line.append(ready.pop(0))
            sorter.done(line[-1])
        return sorted(self.present, key=lambda name: line.index(self.stage[name]))
