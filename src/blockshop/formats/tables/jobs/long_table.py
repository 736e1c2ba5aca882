"""A long table or routing, with a row per job and machine, turned into a wide one."""

import re
from dataclasses import replace
from statistics import fmean

from blockshop.formats.doubts import Choice
from blockshop.formats.options import listed
from blockshop.formats.tables import unmodelled
from blockshop.formats.tables.headings import is_quantity
from blockshop.formats.tables.jobs import line_order
from blockshop.formats.tables.jobs.columns import IGNORED, NOT_USED, Columns, Part, Request, Stage, details_in
from blockshop.formats.tables.jobs.long_keys import Keys
from blockshop.formats.tables.measures import measures, unit_measure
from blockshop.formats.tables.sheet import MAX_CELLS, Cell, loose, quoted, text_of
from blockshop.formats.tables.table import Table

#: The row of each job on each machine.
Routes = dict[str, dict[str, int]]


def _job_of_each_row(names: list[str]) -> list[str]:
    """Where every job is named just once, as in a printed routing, the name holds for the rows below it."""
    given = list(filter(None, names))
    if len(set(given)) < len(given):
        return names
    above = ""
    return [above := name or above for name in names]


def _routes(table: Table, keys: Keys, request: Request) -> Routes:
    sheet, findings = table.sheet, request.findings
    spelling = {loose(name): name for name in request.known}
    routes: Routes = {}
    jobs = _job_of_each_row(table.texts(keys.job))
    for row, job, machine in zip(table.rows, jobs, table.texts(keys.machine), strict=True):
        machine = spelling.setdefault(loose(machine), machine)
        if not job or not machine:
            findings.problem(sheet.where(row, keys.machine if job else keys.job), "the name is blank")
        elif (first := routes.setdefault(job, {}).setdefault(machine, row)) != row:
            cause = f"job {job!r} on {machine!r} appears twice, also in {sheet.row_label(first)}"
            findings.problem(sheet.where(row, keys.job), cause)
    if not routes:
        raise findings.fatal(sheet.title, "there are no jobs under the headings")
    return routes


def _step_numbers(table: Table, keys: Keys, routes: Routes) -> dict[int, float]:
    """Each row's step, from the first column that numbers a job's rows."""
    for at in keys.steps:
        found = [re.fullmatch(r"\D{0,12}(\d{1,18})(?:[.,]0)?", text) for text in table.texts(at)]
        numbers = {row: float(one[1]) for row, one in zip(table.rows, found, strict=True) if one}
        if all(found) and any(len({numbers[row] for row in rows.values()}) > 1 for rows in routes.values()):
            return numbers
    return {}


def _line(table: Table, keys: Keys, routes: Routes, request: Request) -> list[str]:
    """The machines in line order: by the steps, else by the machines sheet, else by the rows."""
    findings, place = request.findings, table.place(keys.machine)
    steps = _step_numbers(table, keys, routes)
    present = list(dict.fromkeys(name for rows in routes.values() for name in rows))
    known = [name for name in dict.fromkeys(request.known) if name in present]
    if not steps and len(known) == len(present):
        return known
    paths = {job: sorted(rows, key=lambda name: steps.get(rows[name], 0)) for job, rows in routes.items()}
    rank: dict[str, float] = {name: at for at, name in enumerate(known) if len(known) == len(present)}
    if steps and not rank:
        rank = {
            name: fmean(steps[rows[name]] for rows in routes.values() if name in rows) for name in present
        }
    found = line_order.merged(list(paths.values()), rank)
    order, undecided = found or (list(dict.fromkeys([*max(paths.values(), key=len), *present])), [])
    choice = Choice("Give one order for all jobs", {"machines": order})
    tied = (
        job for job, rows in routes.items() if steps and len({*map(steps.get, rows.values())}) < len(rows)
    )
    if found is None:
        job = next(job for job, path in paths.items() if path != [name for name in order if name in path])
        doubt = f"job {job!r} does not keep the order {', '.join(order)}: {unmodelled.JOB_SHOP}"
        findings.ask(table.sheet.where(min(routes[job].values()), keys.machine), doubt, choice)
    elif job := next(tied, ""):
        doubt = (
            f"job {job!r} has two machines for one step, and blockshop does not model a choice of machines"
        )
        findings.ask(table.sheet.where(min(routes[job].values()), keys.machine), doubt, choice)
    elif undecided:
        doubt = f"no job visits both {quoted(undecided)}; blockshop does not model machines side by side"
        findings.ask(place, doubt, choice)
    elif not steps or known:
        line_order.check(order, known, place, findings)
    return order


def _asked_line(table: Table, present: set[str], request: Request) -> list[str]:
    spelling = {loose(name): name for name in present}
    order = [spelling.get(loose(str(name)), str(name)) for name in listed(request.options.machines)]
    if unknown := [name for name in order if name not in present]:
        cause = f"--machines: no row is for {quoted(unknown)}; there are {quoted(sorted(present))}"
        raise request.findings.fatal(table.sheet.title, cause)
    if dropped := sorted(present - set(order)):
        request.findings.note(f"Left out: the rows for {quoted(dropped)} (not in --machines).")
    return order


def _shared_cell(table: Table, job: str, rows: list[int], at: int, request: Request | None) -> int:
    """The row that speaks for a job in this column. With a `request`, the others must agree with it."""
    sheet = table.sheet
    given = [row for row in rows if sheet.rows[row][at] != ""] or rows
    first = text_of(sheet.rows[given[0]][at])
    for row in given[1:] if request else ():
        if request and loose(text_of(sheet.rows[row][at])) != loose(first):
            cause = f"job {job!r} has {first!r} in {sheet.row_label(given[0])}, and something else here"
            request.findings.problem(sheet.where(row, at, table.headings[at]), cause)
    return given[0]


def widen(table: Table, keys: Keys, request: Request) -> tuple[Table, Columns]:
    sheet, findings, routes = table.sheet, request.findings, _routes(table, keys, request)
    present = {name for rows in routes.values() for name in rows}
    is_asked = request.options.machines is not None
    order = _asked_line(table, present, request) if is_asked else _line(table, keys, routes, request)
    if len(order) * len(routes) * len(keys.times) > MAX_CELLS:
        raise findings.fatal(sheet.title, f"{len(routes):,} jobs on {len(order):,} machines are too many")

    def unit_in(row: int, at: int) -> str:
        return text_of(sheet.rows[row][keys.units[at]]) if at in keys.units else ""

    ignored, used = request.ignored(table), {keys.job, keys.machine, *keys.times, *keys.units.values()}
    kept = [keys.job, *(at for at in range(sheet.width) if at not in used)]
    details, free = details_in(table, [at for at in kept[1:] if at not in ignored], request)
    columns = Columns(0, details={key: kept.index(at) for key, at in details.items()})
    columns.left_out = {
        kept.index(at): IGNORED if at in ignored else NOT_USED for at in ignored + free if at in kept
    }
    columns.dropped = sorted(present - set(order))
    top: list[Cell] = [table.headings[at] for at in kept]
    # Rows may give their times in different units, and each of those gets a column.
    said_of = measures(table.headings, is_long=True)
    sources: list[tuple[str, int, str]] = []
    for name in order:
        columns.stages.append(Stage(name, []))
        for at in keys.times:
            for unit in sorted({unit_in(rows[name], at) for rows in routes.values() if name in rows}):
                said = replace(said_of[at].told(unit_measure(unit)), name=name)
                columns.stages[-1].parts.append(Part(len(top), said))
                top.append(table.headings[at])
                sources.append((name, at, unit))

    wide = replace(sheet, rows=[top], parent=sheet, column_indices=list(range(len(top))))
    wide.row_numbers = [0, *(sheet.row_numbers[min(rows.values())] for rows in routes.values())]
    wide.origins = {
        (0, to): (table.header or 0, at) for to, at in enumerate(kept + [at for _, at, _ in sources])
    }
    binding = set(details.values())
    if any(part.measure.scales for part in columns.parts) and not request.is_lookup:
        binding |= {at for at in free if is_quantity(table.headings[at])}
    for number, (job, rows) in enumerate(routes.items(), 1):
        own = list(rows.values())
        cells: list[tuple[int, int] | None] = [
            (_shared_cell(table, job, own, at, request if at in binding else None), at) for at in kept
        ]
        for name, at, unit in sources:
            cells.append((rows[name], at) if name in rows and unit_in(rows[name], at) == unit else None)
        wide.rows.append([sheet.rows[cell[0]][cell[1]] if cell else "" for cell in cells])
        wide.origins.update(((number, at), cell) for at, cell in enumerate(cells) if cell)
    times = ", ".join(map(table.label, keys.times))
    findings.note(
        f"A row per job and machine: machines from {table.label(keys.machine)}, times from {times}."
    )
    return Table(wide, 0, list(range(1, len(wide.rows)))), columns
