"""Decides what each column of a table of jobs or products is."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.options import Options, listed
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import is_machine_like, is_not_time, is_quantity, split_unit
from blockshop.formats.tables.jobs import shapes
from blockshop.formats.tables.measures import Basis, Measure, measure, measures
from blockshop.formats.tables.sheet import Cell, loose, text_of
from blockshop.formats.tables.table import Table

#: The details of a job, and the roles of the headings that give them.
DETAILS = {
    "family": ("family",),
    "release": ("release", "available"),
    "due": ("due",),
    "pinned": ("pinned",),
    "weights": ("weight",),
}
#: Reasons to leave a column out.
IGNORED, NOT_LISTED, NOT_USED = "--ignore", "not in --machines", "not used"


@dataclass(frozen=True)
class Request:
    """How to read one table of jobs or products."""

    options: Options
    findings: Findings
    known: Sequence[str] = ()  # The machines that the machines sheet lists.
    elsewhere: Collection[str] = ()  # What --ignore may name outside this table.
    is_lookup: bool = False  # Whether the rows are products, which orders refer to.

    def _by_letter(self, table: Table, column: int) -> str:
        """A bare letter is a column of the order list, so one of the products is written as in a formula."""
        return f"products!{table.sheet.column_label(column).split()[1]}"

    def ignored(self, table: Table) -> list[int]:
        names = self.options.ignored
        if self.is_lookup:
            found = [at for at in range(table.sheet.width) if self._by_letter(table, at) in names]
            return found + [at for at in map(table.find, names) if at is not None]
        return [
            table.chosen(name, IGNORED, self.findings)
            for name in names
            if table.find(name) is not None
            or not (name.startswith("products!") or loose(name) in self.elsewhere)
        ]

    def leaving_out(self, table: Table, column: int) -> Choice:
        name = table.name(column)
        if self.is_lookup and name != table.headings[column]:
            name = self._by_letter(table, column)
        return Choice(f"Leave out {table.label(column)}", self.options.ignoring(name))

    def one_of(self, table: Table, found: Sequence[int], what: str) -> int:
        """The first of these columns. If there are several, it asks."""
        if len(found) > 1:
            doubt = f"a second {what} column beside {table.label(found[0])}"
            self.findings.ask(
                table.place(found[1]), doubt, *(self.leaving_out(table, at) for at in found[::-1])
            )
        return found[0]


class Part(NamedTuple):
    column: int
    measure: Measure


@dataclass
class Stage:
    """A machine, and the columns that make up its times. The first is no setup."""

    name: str
    parts: list[Part]

    @property
    def column(self) -> int:
        return self.parts[0].column


@dataclass
class Columns:
    names: int | None = None
    stages: list[Stage] = field(default_factory=list)
    details: dict[str, int] = field(default_factory=dict)
    left_out: dict[int, str] = field(default_factory=dict)  # With the reason.
    dropped: list[str] = field(default_factory=list)  # Would be machines, but for an option.

    @property
    def machines(self) -> list[str]:
        return [stage.name for stage in self.stages]

    @property
    def parts(self) -> list[Part]:
        return [part for stage in self.stages for part in stage.parts]


def details_in(table: Table, free: Sequence[int], request: Request) -> tuple[dict[str, int], list[int]]:
    """The columns with details of the jobs, and the columns that are still free."""
    details, taken = {}, set()
    for detail, roles in DETAILS.items():
        found = [at for at in table.having(*roles) if at in free]
        if detail == "weights" and request.options.weights is not None:
            found = [table.chosen(request.options.weights, "--weights", request.findings)]
        elif detail == "weights":
            found = [at for at in found if shapes.time_share(table, at) == 1 or not any(table.texts(at))]
        taken.update(found)
        if used := [at for at in found if any(table.texts(at))]:
            details[detail] = request.one_of(table, used, detail)
    return details, [at for at in free if at not in taken]


def _is_amount(cell: Cell) -> bool:
    return is_time(cell) or text_of(cell)[:1].isdecimal()  # As "600 pcs" is.


def quantities_in(table: Table, columns: Columns) -> list[int]:
    return [
        at
        for at, reason in columns.left_out.items()
        if reason != IGNORED and is_quantity(table.headings[at]) and any(map(_is_amount, table.cells(at)))
    ]


def _names(table: Table, free: list[int]) -> int | None:
    for role in ("job", "id", "product"):
        if found := [at for at in table.having(role) if at in free and any(table.texts(at))]:
            return next((at for at in found if shapes.is_key(table, at)), found[0])
    padded = any(re.fullmatch(r"0\d+", text) for text in table.texts(0))
    if (
        0 in free
        and table.sheet.width > 1
        and (padded or (table.header is not None and not table.headings[0]))
    ):
        rest = [at for at in free[1:2] if shapes.time_share(table, at) == 0 and shapes.is_key(table, at)]
        return rest[0] if rest and shapes.counts_up(table, 0) else 0
    for at in free:
        if is_machine_like(table.headings[at]):
            break
        share = shapes.time_share(table, at)
        is_text = any(table.texts(at)) and (share <= 0.5 if at == 0 and len(free) > 1 else share == 0)
        if is_text and (shapes.is_key(table, at) or (at == 0 and not is_not_time(table.headings[at]))):
            return at
    return None


def _why_not_a_time(table: Table, column: int) -> str | None:
    heading = table.headings[column]
    if is_machine_like(heading):
        return None
    if not table.sample(column):
        return "empty"
    said = measure(heading)
    if table.roles[column] in ("job", "id", "product", "step", "machine", "weight") or (
        is_not_time(said.name) or is_quantity(said.name) if said.is_explicit else is_not_time(heading)
    ):
        return "not a time"
    if column == 0 and table.header is not None and not heading:
        return "an index"
    has_rows = table.header is not None or len(table.rows) > 1
    return "text" if has_rows and shapes.time_share(table, column) == 0 else None


def _attach_unnamed_setups(stages: list[Stage], table: Table, request: Request) -> None:
    """A column headed just "Setup" belongs to the only machine, to its neighbour, or to those asked for."""
    alone = [stage for stage in stages if stage.parts[0].measure.is_setup and not stage.parts[0].measure.name]
    others = [stage for stage in stages if stage not in alone]
    pairs = list(zip(alone, others, strict=False)) if len(alone) == len(others) else []
    if request.options.setup_on is not None:
        wanted = [loose(str(name)) for name in listed(request.options.setup_on)]
        pairs = [(one, stage) for one in alone for stage in others if {"all", loose(stage.name)} & {*wanted}]
        if len(alone) != 1 or len(pairs) < len(wanted):
            cause = "--setup-on needs one column headed setup, and all or some of the machines"
            raise request.findings.fatal(table.sheet.title, cause)
    for setup, stage in pairs:
        stage.parts.append(setup.parts[0])
        stages[:] = [one for one in stages if one is not setup]


def _stages(table: Table, sure: list[int], others: list[int], request: Request) -> list[Stage]:
    """Each sure column is a machine. The others join a machine whose name they bear, or stand alone."""
    said_of, stages = measures(table.headings, is_long=False), list[Stage]()
    for at in (at for at, heading in enumerate(table.headings) if heading in request.known):
        said_of[at] = Measure(table.headings[at])
    for at in [*sure, *sorted(others, key=lambda at: said_of[at].is_setup)]:
        said = said_of[at]
        joins = (one for one in stages if all(said.adds_to(part.measure) for part in one.parts))
        if at not in sure and (stage := next(joins, None)):
            stage.parts.append(Part(at, said))
        else:
            stages.append(
                Stage("", [Part(at, replace(said, is_setup=False, is_guess=False) if at in sure else said)])
            )
    if request.options.machines is None:
        stages.sort(key=lambda stage: stage.column)
    for number, stage in enumerate(stages, 1):
        heading, said = table.headings[stage.column], stage.parts[0].measure
        name = heading if heading in request.known else split_unit(heading)[0]
        if len(stage.parts) > 1 or said.is_explicit:
            name = f"M{said.name}" if said.name.isdecimal() else said.name
        stage.name = name or f"M{number}"
    _attach_unnamed_setups(stages, table, request)
    return stages


def _set_rates_aside(table: Table, columns: Columns, request: Request) -> None:
    """Beside finished times, a jobs table's rates are what those times were worked out from."""
    plain = [part for part in columns.parts if not part.measure.is_setup and part.measure.basis is None]
    has_quantity = bool(quantities_in(table, columns))
    for stage in columns.stages if plain and not request.is_lookup else ():
        for part in [part for part in stage.parts if part.measure.basis is Basis.RATE]:
            if not has_quantity or not part.measure.name or any(other in plain for other in stage.parts):
                stage.parts.remove(part)
                columns.left_out[part.column] = "a rate"
                request.findings.warn(f"{table.label(part.column)} is a rate beside times, and was left out.")
    columns.stages = [stage for stage in columns.stages if stage.parts]


def classify(table: Table, request: Request) -> Columns:
    """No doubt is raised here: see `suspects`."""
    options, findings = request.options, request.findings
    columns = Columns(left_out=dict.fromkeys(request.ignored(table), IGNORED))
    if options.machines is None:
        found = (table.find_machine(name) for name in request.known)
        sure = list(dict.fromkeys(at for at in found if at is not None and at not in columns.left_out))
    else:
        sure = [
            table.chosen(name, "--machines", findings)
            if (at := table.find_machine(str(name))) is None
            else at
            for name in listed(options.machines)
        ]
    free = [at for at in range(table.sheet.width) if at not in columns.left_out and at not in sure]
    if options.names not in (None, "none", "None"):
        columns.names = table.chosen(options.names, "--names", findings)
    columns.details, free = details_in(table, [at for at in free if at != columns.names], request)
    if options.names is None:
        columns.names = _names(table, free)
    reasons = {at: _why_not_a_time(table, at) for at in free if at != columns.names}
    columns.left_out |= {at: reason for at, reason in reasons.items() if reason}
    columns.stages = _stages(table, sure, [at for at, reason in reasons.items() if not reason], request)
    if options.machines is None:
        _set_rates_aside(table, columns, request)
    else:
        for stage in [stage for stage in columns.stages if stage.column not in sure]:
            columns.stages.remove(stage)
            columns.left_out |= {part.column: NOT_LISTED for part in stage.parts}
    columns.dropped = [
        name
        for at, why in columns.left_out.items()
        if why in (IGNORED, NOT_LISTED) and table.headings[at] and not _why_not_a_time(table, at)
        for name in (split_unit(table.headings[at])[0], measure(table.headings[at]).name)
        if name and name not in columns.machines
    ]
    columns.dropped = list(dict.fromkeys(columns.dropped))
    return columns
