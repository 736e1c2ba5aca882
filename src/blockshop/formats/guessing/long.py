"""Recognises a long table or routing, by its headings and by the grid that its names form."""

from collections.abc import Iterator
from functools import cache
from itertools import product

from blockshop.formats.guessing import details, shapes
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import hints, is_machine_like
from blockshop.formats.guessing.measures import measures
from blockshop.formats.guessing.topics import has, is_fact, is_quantity, link_in, topic
from blockshop.formats.mapping.data import GUESSED, SURE
from blockshop.formats.options import LONG
from blockshop.formats.tables.units import Unit
from blockshop.formats.tables.words import vocabulary, words_of

#: The share of all pairs of job and machine that a routing has, if no heading vouches for it.
_FILL = 0.7
#: A smaller grid may be chance.
_FEWEST_ROWS = 6
#: Above names that repeat, these words head the steps of a routing.
_STEP_LIKE = vocabulary("task process activity phase department equipment tätigkeit proceso processo fase")
_DETAILS = ("family", "release", "available", "due", "pinned", "weight")
_AS_ROLE = {
    "name": "job",
    "product": "product",
    "machine": "machine",
    "step": "step",
    "time": "time",
    "setup": "setup",
}
Keys = tuple[int, int]  # The columns of the job and of the machine.


class _Search:
    """What is stated of a column counts as its heading."""

    def __init__(self, table: Draft, key: int | None) -> None:
        self.table, self.key = table, key
        self.free = [
            at for at in table.having("", *_AS_ROLE) if table.roles[at] or at not in table.where_columns
        ]
        self.numeric = [at for at in self.free if shapes.share_of(table, at) > 0]
        self.roles = {at: _AS_ROLE.get(table.columns[at].meaning, table.roles[at]) for at in self.free}
        self.texts = cache(table.texts)
        self.count = cache(lambda at: len(set(self.texts(at))))
        self.said = measures(table.headings, is_long=True)
        self.steps = [at for at in self.hinting("step") if not is_quantity(table.headings[at])]
        self.machines = self._machines()

    def headed(self, *roles: str) -> list[int]:
        found = [at for role in roles for at in self.free if self.roles[at] == role]
        return sorted(found, key=lambda at: not self.table.is_stated(at))

    def hinting(self, role: str) -> list[int]:
        """The columns with this role, and then those whose headings hint at it and are no times."""
        texts = {
            at: self.table.headings[at] for at in self.free if not (self.roles[at] or self.said[at].is_timed)
        }
        return self.headed(role) + [
            at for at, text in texts.items() if role in hints(text) and not is_machine_like(text)
        ]

    def repeats(self, at: int) -> bool:
        return self.count(at) < len(self.table.rows)

    def pairs(self, one: int, other: int) -> int:
        return len(set(zip(self.texts(one), self.texts(other), strict=True)))

    def is_grid(self, job: int, machine: int, fill: float) -> bool:
        rows, jobs, machines = len(self.table.rows), self.count(job), self.count(machine)
        return (
            min(jobs, machines) > 1
            and rows <= jobs * machines <= rows / fill
            and self.pairs(job, machine) == rows
        )

    def _machines(self) -> list[int]:
        """Headed as machines, or else as steps: the names of steps come before their numbers."""
        table, is_lookup = self.table, self.table.map.role != "jobs"
        alike = [
            at
            for at, text in enumerate(table.headings)
            if _STEP_LIKE & {*words_of(text)} or (is_lookup and has(text, "line"))
        ]
        named = [
            at
            for at in [*self.steps, *alike]
            if at in self.free and at not in self.numeric and self.repeats(at)
        ]
        named.sort(key=lambda at: all(text[-1:].isdecimal() for text in self.texts(at)))
        hinted = [
            at for at in self.hinting("machine") if table.roles[at] == "machine" or at not in self.numeric
        ]
        return [*hinted, *named, *self.headed("step")]

    def times(self, job: int, machine: int) -> list[int]:
        """Columns whose headings speak of time. If none gives run times, any column of numbers."""
        table, said, found = self.table, self.said, []
        for at, role in self.roles.items():
            is_other = (
                is_fact(said[at].name if said[at].is_explicit else table.headings[at]) and role != "time"
            )
            if at not in (job, machine, *self.steps) and role in (None, "time", "setup"):
                found += [at] * (
                    table.is_stated(at) or ((at in self.numeric or role == "time") and not is_other)
                )
        runs = [at for at in found if self.roles[at] == "time" or not (said[at].is_setup or self.roles[at])]
        plain = [
            at
            for at in runs
            if not (topic(text := table.headings[at]) or link_in(text) or has(text, "efficiency"))
        ]
        plain = [at for at in plain if not has(table.headings[at], "labour")] or plain
        timed = [at for at in plain if said[at].is_timed or said[at].is_speed]
        # A number that goes with the machine, whatever the job, numbers the steps.
        varying = [at for at in plain if self.pairs(at, machine) > self.count(machine)]
        exact = [at for at in timed if self.roles[at] == "time"]
        # Beside a job's finished time, a rate is what it was worked out from. For a product it is a part.
        parts = [at for at in timed if said[at].unit.per and table.map.role != "jobs"]
        chosen = (
            table.having("time")
            or [at for at in timed if not exact or at in exact or at in parts]
            or varying
            or plain
        )
        return chosen and chosen + [at for at in found if at not in runs]

    def grids(self, machines: list[int], fill: float) -> Iterator[Keys]:
        """Pairs of a job column and one of these. Numbers may be jobs where the heading speaks of no time."""
        for machine, job in product(machines, self.free):
            is_free = job not in (machine, *self.steps) and self.roles[job] not in _DETAILS
            is_id = (
                job == 0
                or is_fact(self.table.headings[job])
                or (machine in self.machines and not self.said[job].is_timed)
            )
            if is_free and (is_id or job not in self.numeric) and self.is_grid(job, machine, fill):
                yield job, machine

    def by_headings(self, is_said: bool) -> Keys | None:
        roles = ("job", "id", "product") if self.table.map.role == "jobs" else ("product", "job", "id")
        machine = self.machines[0]
        jobs = [
            at
            for at in (
                self.table.having("name") or ([self.key] if self.key is not None else self.headed(*roles))
            )
            if at != machine
        ]
        repeating = [at for at in jobs if self.repeats(at)]
        fitting = [at for at in repeating if self.pairs(at, machine) == len(self.table.rows)]
        # Beside a key for each row, a column that repeats is the job only if it fills the grid.
        if jobs and not self.repeats(jobs[0]):
            repeating = fitting = [at for at in fitting if self.is_grid(at, machine, _FILL)]
        if repeating:
            return (fitting or repeating)[0], machine
        if not self.headed("job") and (grid := next(self.grids([machine], _FILL), None)):
            return grid
        nameless = [
            at
            for at in self.numeric
            if self.said[at].is_timed and not (self.said[at].name or self.said[at].is_setup)
        ]
        is_said = is_said or bool(self.headed("machine") and (self.headed("time") or nameless))
        return (jobs[0], machine) if jobs and is_said and not any(self.grids([machine], 1)) else None

    def by_grid(self) -> Keys | None:
        """Two columns that list every pair once, beside one run time. The job changes slower."""
        names = [at for at in self.free if at not in self.numeric and self.roles[at] not in _DETAILS]
        grids = list(self.grids(self.machines, _FILL)) or list(self.grids(names, 1))
        grids.sort(key=lambda grid: sum(map(str.__ne__, self.texts(grid[0]), self.texts(grid[0])[1:])))
        return next(
            (one for one in grids if sum(not self.said[at].is_setup for at in self.times(*one)) == 1), None
        )


def _gives_units(table: Draft, at: int) -> bool:
    """Whether each cell is a unit, such as "min" or "units/h". A bare "m" is as likely metres."""
    texts = set(table.texts(at)) - {""}
    return bool(texts) and all(text != "m" and (Unit.parse(text) or Unit()).time for text in texts)


def decide_long(table: Draft, is_said: bool, key: int | None) -> bool:
    """Decides the columns if the table is long, which `is_said` vouches for. `key` may name its products."""
    search = _Search(table, key)
    keys = search.by_headings(is_said) if search.machines else None
    is_stated = is_said and table.having("machine") and table.having("time", "setup")
    if not (keys := keys if keys and (is_stated or search.times(*keys)) else None) and is_said:
        keys = search.by_grid() or ((0, 1) if table.sheet.width == 3 else None)
    elif not keys and len(table.rows) >= _FEWEST_ROWS and (search.machines or not table.options.machines):
        keys = search.by_grid()
        if keys:
            jobs, machines = (f"{search.count(at)} {table.label(at)}" for at in keys)
            table.map.certainty = GUESSED
            table.map.why = f"the rows pair {jobs} with {machines}, as a routing pairs jobs with machines"
            keys = None if search.headed("job") and not search.machines else keys
    if not keys:
        return False
    times, said = search.times(*keys) or table.having("setup") or [2], search.said
    kinds = {(said[at].is_setup, said[at].is_guess, said[at].unit.scales) for at in times}
    if not is_said and len(kinds) < len(times) and not search.repeats(keys[0]):
        return False  # With a name for each row, several columns of times are rather machines.
    table.map.layout, table.said = LONG, said
    table.decide(keys[0], "name")
    table.decide(keys[1], "machine")
    for at in times:
        meaning = table.columns[at].meaning or ("setup" if said[at].is_setup else "time")
        table.decide(at, meaning, GUESSED if said[at].is_guess else SURE, unit=said[at].unit)
    for at in table.free:
        if at in search.steps and any(char.isdecimal() for char in table.texts(at)[0]):
            table.decide(at, "step")
        elif _gives_units(table, at):
            table.decide(at, "unit")
    details.decide_details(table)
    return True
