"""Doubts about a table's columns. None becomes a machine, or is dropped, on a doubtful guess."""

from blockshop.formats.doubts import Choice
from blockshop.formats.tables import unmodelled
from blockshop.formats.tables.headings import (
    hints,
    is_doubtful,
    is_machine_like,
    is_not_time,
    vocabulary,
    words_of,
)
from blockshop.formats.tables.jobs import shapes
from blockshop.formats.tables.jobs.columns import IGNORED, NOT_LISTED, NOT_USED, Columns, Request, Stage
from blockshop.formats.tables.measures import is_per_period, measure
from blockshop.formats.tables.sheet import Broken, loose, quoted
from blockshop.formats.tables.table import Table

_MAYBE_WEIGHTS = vocabulary("""
    priority prio weight weights importance urgency priorität gewicht priorité poids prioridad peso
    prioridade priorità prioriteit tardiness lateness delay""")


def _doubt(table: Table, columns: Columns, stage: Stage, request: Request) -> str | None:
    """Why this may be no machine."""
    column, said = stage.parts[0]
    heading, role = table.headings[column], table.roles[column]
    others = [one.column for one in columns.stages if one is not stage]
    if said.is_setup:
        return "this seems to be a setup, but its heading names no machine, as 'Press setup' would"
    if topic := unmodelled.topic(heading, columns.machines):
        return f"by its heading this is no machine, and blockshop does not model {topic}"
    if said.is_explicit and others and len(stage.parts) == 1:
        is_beside_times = (
            any(not part.measure.is_explicit for part in columns.parts) and not request.is_lookup
        )
        is_ratio = not said.unit and said.goods not in (None, "pieces")  # Such as "Bottles per case".
        if not said.name or is_ratio or (said.is_speed and is_beside_times):
            return "by its heading this may not be a machine"
    if len(stage.parts) > 1 or said.is_explicit or (request.is_lookup and said.is_speed and said.name):
        return None
    if heading and others and shapes.is_ranking(table, column):
        return f"these look like ranks from 1 to {len(table.rows)}"
    if is_doubtful(heading) or role in ("buffer", "from", "to") or (role == "time" and others):
        return "by its heading this may not be a machine"
    if heading and shapes.is_flag(table, column, others):
        return "only 0 and 1, like a flag, and blockshop does not model flags on jobs"
    if heading and stage is columns.stages[-1] and shapes.is_sum(table, column, others):
        return "these are the sums of the other times"
    if column and not request.is_lookup and shapes.is_out_of_scale(table, column, others):
        return "these numbers are far larger than the other times"
    return "mostly text, with some numbers" if 0 < shapes.time_share(table, column) < 0.5 else None


def _question(table: Table, columns: Columns, stage: Stage, request: Request) -> None:
    findings, column, said = request.findings, stage.column, stage.parts[0].measure
    others = [one for one in columns.stages if one is not stage]
    choices = [
        request.leaving_out(table, column),
        Choice("Take it as a machine", {"machines": [table.name(one.column) for one in columns.stages]}),
    ]
    if table.header is not None and not table.headings[column]:
        row = next(row for row in table.rows if table.sheet.rows[row][column] != "")
        doubt = "a number under no heading; is the row too long? Otherwise give the column a heading"
        findings.ask(table.sheet.where(row, column), doubt, *choices)
    elif (
        column == 0
        and columns.names is None
        and others
        and (shapes.counts_up(table, 0) or shapes.is_out_of_scale(table, 0, [one.column for one in others]))
    ):
        names = Choice("Take them as names", {"names": table.name(0)})
        times = Choice("Take them as times", {"names": "none"})
        findings.ask(table.place(0), "these could be job numbers or times", names, times)
    elif doubt_found := _doubt(table, columns, stage, request):
        if said.is_setup and not said.name and others:
            choices[:0] = [
                Choice("Apply it to every machine", {"setup_on": "all"}),
                Choice(f"Apply it to {others[0].name!r} alone", {"setup_on": [others[0].name]}),
            ]
        findings.ask(table.place(column), doubt_found, *choices)


def _check_job_shop(table: Table, columns: Columns, request: Request) -> None:
    """Pairs of columns such as "Machine 1" and "Time 1" give each job a route of its own."""
    stems = [heading.rstrip("0123456789 _").lower() for heading in table.headings]
    headed = [
        stage.column
        for stage in columns.stages
        if stems[stage.column] == "m" or "machine" in hints(stems[stage.column])
    ]
    if len(headed) > 1 and len(columns.stages) == 2 * len(headed):
        rows = list(zip(*map(table.texts, headed), strict=True))
        found = (
            unmodelled.routes(rows, [f"M{at}" for at in range(1, len(headed) + 1)])
            if len(rows) > 1
            else set()
        )
        if found:
            times = [table.name(stage.column) for stage in columns.stages if stage.column not in headed]
            choice = Choice("Take the other columns as one line", {"machines": times})
            doubt = unmodelled.JOB_SHOP if len(found) > 1 else "these are numbers of machines, not times"
            raise request.findings.stop(table.place(headed[0]), doubt, choice)


def _check_matrix(table: Table, columns: Columns, request: Request) -> None:
    """A column for each job, beside those of the machines, is a matrix of changeovers."""
    jobs = set() if columns.names is None else set(map(loose, table.texts(columns.names)))
    named = [stage for stage in columns.stages if loose(stage.name).removeprefix("to ") in jobs]
    if 1 < len(jobs) == len(named) < len(columns.stages) and not any(
        is_machine_like(job) or job.isdecimal() for job in jobs
    ):
        choice = Choice(
            "Leave them out",
            {"machines": [table.name(one.column) for one in columns.stages if one not in named]},
        )
        doubt = (
            "these columns are named after the jobs; changeovers need a sheet or file of their own (--setups)"
        )
        raise request.findings.stop(table.place(named[0].column), doubt, choice)


def check_headings(table: Table, request: Request) -> None:
    """A spreadsheet's error in a heading hides what the column is."""
    ignored = request.ignored(table) if any(heading.startswith("#") for heading in table.headings) else []
    for at, cell in enumerate(() if table.header is None else table.sheet.rows[table.header]):
        if isinstance(cell, Broken) and at not in ignored and any(table.texts(at)):
            request.findings.problem(table.sheet.where(table.header or 0, at), f"{str(cell)!r} {cell.cause}")


def check_machines(table: Table, columns: Columns, request: Request) -> None:
    """Asks about the columns that were only guessed to be machines."""
    findings, known = request.findings, set(map(loose, request.known))
    _check_job_shop(table, columns, request)
    _check_matrix(table, columns, request)
    first, last = columns.stages[0].column, columns.stages[-1].column
    for at, why in columns.left_out.items():
        heading = table.headings[at]
        is_part = measure(heading).is_setup or any(map(measure(heading).is_run_on, columns.machines))
        if why == "empty" and first < at < last and not (table.roles[at] or is_not_time(heading) or is_part):
            findings.ask(
                table.place(at),
                "every time is blank, where 0 would mean none",
                request.leaving_out(table, at),
            )
    guessed = [
        stage
        for stage in columns.stages
        if loose(stage.name) not in known
        and not (table.headings[stage.column] and is_machine_like(stage.name))
    ]
    for stage in guessed:
        if not (stage.column == 0 and request.options.names in ("none", "None")):
            _question(table, columns, stage, request)
    if 0 < 2 * len(guessed) <= len(columns.stages) - len(guessed):
        findings.warn(
            f"Read as a machine, though unlike the others: {quoted(stage.name for stage in guessed)}. "
            "--ignore leaves a column out, and --machines confirms the line."
        )


def check_left_out(table: Table, columns: Columns, machines: list[str], request: Request) -> None:
    """Asks about a column that is dropped though it may bind the order, and points to possible weights."""
    findings = request.findings
    for at, why in columns.left_out.items():
        if why in (IGNORED, NOT_LISTED, "empty"):
            continue
        heading, texts = table.headings[at], table.texts(at)
        if all(text.lower() in ("", "-", "0", "no", "none", "false") for text in texts):
            continue
        topic = unmodelled.topic(heading, machines)
        jobs = [] if columns.names is None else table.texts(columns.names)
        names_jobs = bool(jobs) and unmodelled.names_other_jobs(texts, jobs)
        steps = (unmodelled.route_in(text, machines) for text in set(texts))
        is_number = why == NOT_USED and shapes.time_share(table, at) > 0 and not is_not_time(heading)
        if topic and topic != unmodelled.FLAGS and (names_jobs or is_number):
            doubt = f"blockshop does not model {topic}"
            findings.ask(table.place(at), doubt, request.leaving_out(table, at))
        elif request.is_lookup and is_per_period(heading) and shapes.time_share(table, at) > 0:
            doubt = "if this is a machine's rate, give it per hour: the hours in such a period are not known"
            findings.ask(table.place(at), doubt, request.leaving_out(table, at))
        elif request.options.machines is None and unmodelled.strays(unmodelled.routes(steps, machines)):
            doubt = f"a route here runs against the line {', '.join(machines)}; {unmodelled.JOB_SHOP}"
            findings.ask(table.place(at), doubt, request.leaving_out(table, at))
        elif topic or (names_jobs and why == "text"):
            topic = topic or unmodelled.PREDECESSORS
            findings.warn(f"{table.label(at)} was left out: blockshop does not model {topic}.")
        elif table.roles[at] == "weight" and "weights" not in columns.details:
            findings.warn(f"{table.label(at)} is not all numbers, so every job has the lateness weight 1.")
        elif "weights" not in columns.details and (
            "weight" in hints(heading) or not _MAYBE_WEIGHTS.isdisjoint(words_of(heading))
        ):
            flags = Choice("", {"weights": table.name(at)}).flags
            findings.note(f"If a higher {table.label(at)} makes lateness count more, say {flags}.")
        elif is_number and {"step", "id", "job", "product", "machine"}.isdisjoint(hints(heading)):
            findings.warn(f"The numbers under {table.label(at)} were left out; --ignore confirms it.")
