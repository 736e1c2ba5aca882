"""Recognises a long table or routing, by its headings and by the grid that its names form."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product

from blockshop.formats.doubts import Choice
from blockshop.formats.options import JOBS_AS_ROWS, LONG
from blockshop.formats.tables import unmodelled
from blockshop.formats.tables.headings import hints, is_machine_like, is_not_time, vocabulary, words_of
from blockshop.formats.tables.jobs import shapes
from blockshop.formats.tables.jobs.columns import DETAILS, Request
from blockshop.formats.tables.measures import measures, unit_measure
from blockshop.formats.tables.table import Table

#: The share of all pairs of job and machine that a routing has, if no heading vouches for it.
_FILL = 0.7
#: A smaller grid may be chance.
_FEWEST_ROWS = 6
#: Above names that repeat, these words head the steps of a routing.
_STEP_LIKE = vocabulary("task process activity phase department equipment tätigkeit proceso processo fase")
_DETAIL_ROLES = {role for roles in DETAILS.values() for role in roles}


@dataclass
class Keys:
    job: int
    machine: int
    times: list[int]  # Run times first, then setups.
    steps: list[int]  # Columns that may number a job's steps.
    units: dict[int, int]  # For a column of times, the column that gives each row's unit.


class _Search:
    def __init__(self, table: Table, request: Request) -> None:
        self.table, self.request = table, request
        ignored = request.ignored(table)
        self.free = [at for at in range(table.sheet.width) if at not in ignored]
        if request.options.weights is not None:
            self.free = [at for at in self.free if at != table.find(request.options.weights)]
        self.numeric = [at for at in self.free if shapes.time_share(table, at) > 0]
        self.texts = cache(table.texts)
        self.count = cache(lambda at: len(set(self.texts(at))))
        self.said = measures(table.headings, is_long=True)
        self.steps = self.hinting("step")

    def hinting(self, role: str) -> list[int]:
        """The columns with this role, and then those whose headings hint at it and are no times."""
        table = self.table
        hinted = [
            at
            for at in self.free
            if not table.roles[at]
            and role in hints(table.headings[at])
            and not (is_machine_like(table.headings[at]) or self.said[at].is_timed)
        ]
        return [at for at in table.having(role) if at in self.free] + hinted

    def repeats(self, at: int) -> bool:
        return self.count(at) < len(self.table.rows)

    def pairs(self, one: int, other: int) -> int:
        return len(set(zip(self.texts(one), self.texts(other), strict=True)))

    def is_grid(self, job: int, machine: int, fill: float) -> bool:
        rows, jobs, machines = len(self.table.rows), self.count(job), self.count(machine)
        fits = min(jobs, machines) > 1 and rows <= jobs * machines <= rows / fill
        return fits and self.pairs(job, machine) == rows

    def machines(self) -> list[int]:
        """Headed as machines, or else as steps: the names of steps come before their numbers."""
        named = [at for at in self.steps if at not in self.numeric and self.repeats(at)]
        named += [
            at
            for at in self.free
            if at not in self.numeric
            and self.repeats(at)
            and not _STEP_LIKE.isdisjoint(words_of(self.table.headings[at]))
        ]
        named.sort(key=lambda at: all(text[-1:].isdecimal() for text in self.texts(at)))
        hinted = [at for at in self.hinting("machine") if self.table.roles[at] or at not in self.numeric]
        return [*hinted, *named, *(at for at in self.steps if self.table.roles[at])]

    def jobs(self) -> list[int]:
        table, names = self.table, self.request.options.names
        if names is not None and table.find(names) is not None:
            return [table.chosen(names, "--names", self.request.findings)]
        roles = ("product", "job", "id") if self.request.is_lookup else ("job", "id", "product")
        return [at for at in table.having(*roles) if at in self.free]

    def times(self, job: int, machine: int) -> list[int]:
        """Columns whose headings speak of time. If none gives run times, any column of numbers."""
        table, found = self.table, []
        for at in self.free:
            heading, said = table.headings[at], self.said[at]
            if at in (job, machine, *self.steps) or table.roles[at] not in (None, "time", "setup"):
                continue
            is_other = is_not_time(said.name if said.is_explicit else heading) and table.roles[at] != "time"
            if (at in self.numeric or table.roles[at] == "time") and not is_other:
                found.append(at)
        runs = [at for at in found if not self.said[at].is_setup]
        plain = [at for at in runs if not unmodelled.topic(table.headings[at])]
        timed = [at for at in plain if (said := self.said[at]).is_timed or said.is_speed]
        # A number that goes with the machine, whatever the job, numbers the steps.
        varying = [at for at in plain if self.pairs(at, machine) > self.count(machine)]
        exact = [at for at in timed if table.roles[at] == "time"]
        # Beside a job's finished time, a rate is what it was worked out from. For a product it is a part.
        parts = [at for at in timed if self.said[at].basis and self.request.is_lookup]
        chosen = [at for at in timed if not exact or at in exact or at in parts]
        chosen = chosen or varying or plain
        return chosen and chosen + [at for at in found if at not in runs]

    def grids(self, machines: list[int], fill: float) -> Iterator[tuple[int, int]]:
        """Pairs of a job column and one of these. Numbers may be jobs where the heading speaks of no time."""
        table, headed = self.table, self.machines()
        for machine, job in product(machines, self.free):
            is_free = job not in (machine, *self.steps) and table.roles[job] not in _DETAIL_ROLES
            is_id = (
                job == 0
                or is_not_time(table.headings[job])
                or (machine in headed and not self.said[job].is_timed)
            )
            if is_free and (is_id or job not in self.numeric) and self.is_grid(job, machine, fill):
                yield job, machine

    def gives_units(self, at: int) -> bool:
        """Whether each cell is a unit, such as "min" or "units/h". A bare "m" is as likely metres."""
        texts = set(self.texts(at)) - {""}
        return bool(texts) and all(
            text != "m" and (said := unit_measure(text)).unit and not said.name for text in texts
        )

    def keys(self, job: int, machine: int) -> Keys | None:
        """A column headed just "Unit" is for all times before it; "Setup unit" is for its neighbour."""
        if not (times := self.times(job, machine)):
            return None
        units: dict[int, int] = {}
        for at in (at for at in self.free if at not in (job, machine) and self.gives_units(at)):
            before = sorted(time for time in times if time < at and time not in units)
            owners = before[-1:] if len(words_of(self.table.headings[at])) > 1 else before
            units |= {time: at for time in owners or times if not self.said[time].unit}
        return Keys(job, machine, times, self.steps, units)


def _by_headings(search: _Search) -> Keys | None:
    table, machines, jobs = search.table, search.machines(), search.jobs()
    if not machines:
        return None
    machine, rows = machines[0], len(table.rows)
    jobs = [at for at in jobs if at != machine]
    repeating = [at for at in jobs if search.repeats(at)]
    fitting = [at for at in repeating if search.pairs(at, machine) == rows]
    # Beside a key for each row, a column that repeats is the job only if it fills the grid.
    if jobs and not search.repeats(jobs[0]):
        repeating = fitting = [at for at in fitting if search.is_grid(at, machine, _FILL)]
    if repeating:
        return search.keys((fitting or repeating)[0], machine)
    if not table.having("job") and (grid := next(search.grids([machine], _FILL), None)):
        return search.keys(*grid)
    is_said = search.request.options.layout or (table.having("machine") and table.having("time"))
    return search.keys(jobs[0], machine) if jobs and is_said and not any(search.grids([machine], 1)) else None


def _by_grid(search: _Search) -> Keys | None:
    """Two columns that list every pair once, beside one run time. The job is the one that changes slower."""
    names = [
        at for at in search.free if at not in search.numeric and search.table.roles[at] not in _DETAIL_ROLES
    ]
    headed = search.machines()
    grids = list(search.grids(headed, _FILL)) or list(search.grids(names, 1))

    def changes(at: int) -> int:
        return sum(map(str.__ne__, search.texts(at), search.texts(at)[1:]))

    for job, machine in sorted(grids, key=lambda grid: changes(grid[0])):
        keys = search.keys(job, machine)
        if keys and sum(not search.said[at].is_setup for at in keys.times) == 1:
            return keys
    return None


def _by_shape(search: _Search) -> Keys | None:
    """A routing that only its grid shows. Unless the layout is given, that is a doubt."""
    table, options, findings = search.table, search.request.options, search.request.findings
    if options.layout:
        return _by_grid(search) or (Keys(0, 1, [2], [], {}) if table.sheet.width == 3 else None)
    is_headed = bool(search.machines())
    if (
        len(table.rows) < _FEWEST_ROWS
        or (options.machines and not is_headed)
        or not (keys := _by_grid(search))
    ):
        return None
    jobs, machines = (f"{search.count(at)} {table.label(at)}" for at in (keys.job, keys.machine))
    doubt = f"the rows pair {jobs} with {machines}, as a routing pairs jobs with machines"
    if table.having("job") and not is_headed:
        findings.warn(f"Each row was read as a job, though {doubt}; --layout long reads it so.")
        return None
    as_routing = Choice("Read it as a routing", {"layout": LONG})
    raise findings.stop(
        table.sheet.title, doubt, as_routing, Choice("Take each row as a job", {"layout": JOBS_AS_ROWS})
    )


def key_columns(table: Table, request: Request) -> Keys | None:
    """The columns of job, machine and times, if the table is long."""
    layout = request.options.layout
    if layout not in (None, LONG) or not table.rows:
        return None
    search = _Search(table, request)
    if (keys := _by_headings(search) or _by_shape(search)) is None:
        if layout:
            cause = "a long table needs one column each headed job, machine and time"
            raise request.findings.fatal(table.sheet.title, cause)
        return None
    # Times add up only if their headings say that they are different parts.
    kinds: dict[tuple[bool, bool], list[int]] = {}
    for at in keys.times:
        kinds.setdefault((search.said[at].is_setup, search.said[at].scales), []).append(at)
    if not layout and len(kinds) < len(keys.times) and not all(map(search.repeats, search.jobs())):
        return None  # With a name for each row, several columns of times are rather machines.
    for (is_setup, _), found in kinds.items():
        request.one_of(table, found, "setup" if is_setup else "time")
    return keys
