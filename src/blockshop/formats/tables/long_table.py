"""A long table, with a row per job and machine, turned into a wide one."""

from collections.abc import Sequence
from dataclasses import replace

from blockshop.formats.doubts import Findings
from blockshop.formats.options import LONG, Options, listed
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.columns import DETAILS, Columns
from blockshop.formats.tables.headings import is_not_time, split_unit
from blockshop.formats.tables.sheet import MAX_CELLS, Cell, loose, quoted, text_of
from blockshop.formats.tables.table import Table


def key_columns(table: Table, options: Options, findings: Findings) -> tuple[int, int, int] | None:
    """The columns of job, machine and time, if the table is long."""
    if options.layout not in (None, LONG):
        return None
    ignored = {table.find(str(name)) for name in listed(options.ignore or [])}
    jobs = table.having("job", "id", "product")
    if options.names is not None and table.find(options.names) is not None:
        jobs = [table.chosen(options.names, "--names", findings)]
    machines = table.having("machine", "step")
    times = table.having("time") or [
        at
        for at, heading in enumerate(table.headings)
        if machines
        and not table.roles[at]
        and at not in ignored
        and not is_not_time(heading)
        and any(map(is_time, table.cells(at)[:20]))
    ]
    jobs, machines, times = ([at for at in found if at not in ignored] for found in (jobs, machines, times))
    if jobs and machines and len(times) == 1:
        names = table.texts(jobs[0])
        if (
            options.layout
            or len(set(names)) < len(names)
            or (table.having("machine") and table.having("time"))
        ):
            return jobs[0], machines[0], times[0]
    if options.layout and table.sheet.width == 3:
        return 0, 1, 2
    if options.layout:
        raise findings.fatal(
            table.sheet.title, "a long table needs one column each headed job, machine and time"
        )
    return None


def _line_order(
    table: Table, routes: dict[str, dict[str, int]], column: int, findings: Findings
) -> list[str]:
    steps = [at for at in table.having("step") if at != column and all(map(str.isdecimal, table.texts(at)))]

    def route(rows: dict[str, int]) -> list[str]:
        if not steps:
            return list(rows)
        return sorted(rows, key=lambda machine: int(text_of(table.sheet.rows[rows[machine]][steps[0]])[:18]))

    model = max(routes, key=lambda job: len(routes[job]))
    order = route(routes[model])
    for job, rows in routes.items():
        if [name for name in route(rows) if name in routes[model]] != [
            name for name in order if name in rows
        ]:
            findings.problem(
                table.sheet.where(min(rows.values()), column),
                f"job {job!r} lists the machines in another order than job {model!r}; a flow shop has one "
                "order for all jobs: give it with --machines",
            )
            break
    return list(dict.fromkeys([*order, *(name for rows in routes.values() for name in rows)]))


def widen(
    table: Table, keys: tuple[int, int, int], options: Options, known: Sequence[str], findings: Findings
) -> tuple[Table, Columns]:
    sheet, (job_at, machine_at, time_at) = table.sheet, keys
    spelling = {loose(name): name for name in known}
    routes: dict[str, dict[str, int]] = {}
    for row, job, machine in zip(table.rows, table.texts(job_at), table.texts(machine_at), strict=True):
        machine = spelling.setdefault(loose(machine), machine)
        if not job or not machine:
            findings.problem(sheet.where(row, machine_at if job else job_at), "the name is blank")
        elif (first := routes.setdefault(job, {}).setdefault(machine, row)) != row:
            cause = f"job {job!r} on {machine!r} appears twice, also in {sheet.row_label(first)}"
            findings.problem(sheet.where(row, job_at), cause)
    if not routes:
        raise findings.fatal(sheet.title, "there are no jobs under the headings")
    present = {name for rows in routes.values() for name in rows}
    if options.machines is not None:
        order = [spelling.get(loose(str(name)), str(name)) for name in listed(options.machines)]
        if unknown := [name for name in order if name not in present]:
            raise findings.fatal(
                sheet.title,
                f"--machines: no row is for {quoted(unknown)}; there are {quoted(sorted(present))}",
            )
        if present - set(order):
            findings.note(
                f"Left out: the rows for {quoted(sorted(present - set(order)))} (not in --machines)."
            )
    else:
        order = list(known) if set(known) == present else _line_order(table, routes, machine_at, findings)
    if len(order) * len(routes) > MAX_CELLS:
        raise findings.fatal(sheet.title, f"{len(routes):,} jobs on {len(order):,} machines are too many")

    ignored = [table.chosen(name, "--ignore", findings) for name in listed(options.ignore or [])]
    others = [at for at in range(sheet.width) if at not in keys]
    details = {
        detail: found[0]
        for detail, roles in DETAILS.items()
        if (found := [at for at in table.having(*roles) if at not in ignored and any(table.texts(at))])
    }
    unit = split_unit(f"time ({table.headings[time_at]})")[1] or split_unit(table.headings[time_at])[1]
    top: list[Cell] = [table.headings[at] for at in (job_at, *others)]
    wide = replace(sheet, rows=[top + [f"{name} ({unit})" if unit else name for name in order]], parent=sheet)
    wide.origins = {(0, 0): (table.header or 0, machine_at)}
    wide.column_indices = list(range(len(wide.rows[0])))
    wide.row_numbers = [0, *(sheet.row_numbers[min(rows.values())] for rows in routes.values())]
    for number, (job, rows) in enumerate(routes.items(), 1):
        sources: list[tuple[int, int] | None] = []
        for at in (job_at, *others):
            given = [row for row in rows.values() if sheet.rows[row][at] != ""] or list(rows.values())
            sources.append((given[0], at))
            for row in given if at in details.values() else ():
                if loose(text_of(sheet.rows[row][at])) != loose(text_of(sheet.rows[given[0]][at])):
                    cause = (
                        f"job {job!r} has {text_of(sheet.rows[given[0]][at])!r} in "
                        f"{sheet.row_label(given[0])}"
                    )
                    findings.problem(
                        sheet.where(row, at, table.headings[at]), f"{cause}, and something else here"
                    )
        sources += [(rows[name], time_at) if name in rows else None for name in order]
        if missing := [name for name in order if name not in rows]:
            cause = (
                f"job {job!r} has no row for {quoted(missing)}; write one with the time 0 if it has no "
                "work there"
            )
            findings.problem(sheet.where(min(rows.values()), job_at), cause)
        wide.rows.append([sheet.rows[cell[0]][cell[1]] if cell else 0 for cell in sources])
        wide.origins.update(((number, at), cell) for at, cell in enumerate(sources) if cell)
    findings.note(
        f"A row per job and machine: machines from {table.label(machine_at)}, times from "
        f"{table.label(time_at)}."
    )
    columns = Columns(
        0, list(range(len(top), wide.width)), {key: others.index(at) + 1 for key, at in details.items()}
    )
    columns.dropped = sorted(present - set(order))
    columns.left_out = {place: "not used" for place, at in enumerate(others, 1) if at not in details.values()}
    return Table(wide, 0, list(range(1, len(wide.rows)))), columns
