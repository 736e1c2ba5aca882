"""The sheets that no name or heading explains. They may hold changeovers, or routes that rule out a line."""

from collections.abc import Sequence

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.tables import unmodelled
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import is_money, names_cleaning
from blockshop.formats.tables.jobs.columns import Request
from blockshop.formats.tables.jobs.jobs_table import Jobs
from blockshop.formats.tables.jobs.listing import share
from blockshop.formats.tables.old_machines import Machines
from blockshop.formats.tables.setups import marks
from blockshop.formats.tables.setups.setup_entries import Entry, entries
from blockshop.formats.tables.sheet import Sheet, loose, quoted, text_of
from blockshop.formats.tables.table import locate
from blockshop.model.errors import InputError

#: Enough of a sheet to tell what it is.
_ROWS = 300


def _holds_other_routes(sheet: Sheet, jobs: Jobs) -> bool:
    table, machines = locate(sheet, Findings()), jobs.machines
    rows = [list(map(text_of, sheet.rows[at])) for at in table.rows]
    spellings = [rows, [row[1:] for row in rows], [unmodelled.route_in(row[-1], machines) for row in rows]]
    found = [unmodelled.routes(spelling, machines) for spelling in spellings]
    # A long list of job, step and machine.
    steps = [at for at in table.having("step") if all(map(str.isdecimal, table.texts(at)))]
    for job, machine, step in zip(
        table.having("job", "product"), table.having("machine"), steps, strict=False
    ):
        paths: dict[str, list[str]] = {}
        for row in sorted(rows, key=lambda row: int(row[step][:18])):
            paths.setdefault(row[job], []).append(row[machine])
        found.append(unmodelled.routes(paths.values(), machines))
    return any(map(unmodelled.strays, found))


def _as_changeovers(sheet: Sheet, jobs: Jobs, names: list[set[str]]) -> list[Entry]:
    """The sheet's entries, if it pairs the jobs, or any of these `names` of theirs, with each other."""
    trial, part = Findings(), sheet.take(range(min(len(sheet.rows), _ROWS)))
    try:
        found = entries(part, jobs.names, Machines(jobs.machines, trial), "from", trial)
    except InputError:
        return []
    befores, afters = {loose(one.before) for one in found}, {loose(one.after) for one in found}
    is_square = len(befores & afters) >= max(2, 0.6 * len(befores)) or any(entry.is_barred for entry in found)
    listed = afters | befores
    return found if is_square and any(share(own, listed) >= 0.5 or listed <= own for own in names) else []


def _is_doubtful(found: list[Entry]) -> bool:
    """Whether a square table may be something else: precedences, or numbers without names."""
    cells = {text_of(entry.sheet.rows[entry.row][entry.column]) for entry in found}
    is_unlabelled = found[0].before_at == found[0].after_at
    return cells <= {"", "-", "0", "1"} or is_unlabelled


def _pick(
    square: dict[Sheet, list[Entry]], read: Sequence[Sheet], jobs: Jobs, findings: Findings
) -> list[Sheet]:
    """Of the sheets that are shaped like changeovers, those that are."""
    cleaning = [sheet for sheet in square if names_cleaning(sheet.name)]
    if not (found := cleaning or ([] if read else list(square))):
        return []
    names, machines = quoted(sheet.name for sheet in found), Machines(jobs.machines, Findings())
    are_rivals = read or len({machines.within(sheet.name, "") for sheet in found}) < len(found)
    if are_rivals or (not cleaning and any(_is_doubtful(square[sheet]) for sheet in found)):
        picks = [[sheet.name] for sheet in found] + [[sheet.name for sheet in read]]
        choices = (
            Choice(f"Read {quoted(pick) or 'none'}", {"setups_sheet": pick or "none"}) for pick in picks
        )
        findings.ask(found[0].source, f"{names} may hold the changeovers", *choices)
        return []
    if not cleaning:
        findings.warn(
            f"Read as changeovers, by its shape: {names}. --setups-sheet confirms it, and "
            "--setups-sheet none leaves it out."
        )
    return found


def changeovers_among(
    sheets: Sequence[Sheet], jobs: Jobs, read: Sequence[Sheet], request: Request
) -> list[Sheet]:
    """The spare sheets that are changeovers too, beside those to be `read`. The rest are accounted for."""
    if not sheets:
        return []
    findings, options = request.findings, request.options
    names = [set(map(loose, texts)) for texts in (jobs.names, *(label.texts() for label in jobs.labels()))]
    words = [own for own in (*names, set(map(loose, jobs.machines))) if not all(map(is_time, own))]
    headings = set(map(loose, jobs.listings[0].table.headings)) - {""}
    square: dict[Sheet, list[Entry]] = {}
    for sheet in sheets:
        leave_out = Choice("Leave out the sheet", options.ignoring(sheet.name))
        texts = {loose(text_of(cell)) for row in sheet.rows[:_ROWS] for cell in row} - {""}
        topic, is_about_line = unmodelled.topic(sheet.name), any(share(own, texts) >= 0.5 for own in words)
        is_other_week = bool(headings) and headings <= texts
        topic = None if is_other_week else topic
        if _holds_other_routes(sheet, jobs):
            findings.ask(sheet.title, unmodelled.JOB_SHOP, leave_out)
        elif topic in (unmodelled.PREDECESSORS, unmodelled.TRANSPORT) and any(
            own & texts for own in names + words
        ):
            findings.ask(sheet.title, f"blockshop does not model {topic}", leave_out)
        elif options.setups_sheet is not None:
            continue
        elif not (topic or is_money(sheet.name)) and (found := _as_changeovers(sheet, jobs, names)):
            square[sheet] = found
        elif is_about_line and not (is_other_week and options.sheet) and any(map(is_time, texts)):
            findings.warn(
                f"The sheet {sheet.name!r} has numbers about these jobs or machines, and was left out. "
                "--ignore confirms that, and --setups-sheet reads it as changeovers."
            )
    taken = [sheet for sheet in square if marks.names_forbidden(sheet.name)]
    taken += _pick(
        {sheet: found for sheet, found in square.items() if sheet not in taken}, read, jobs, findings
    )
    for sheet in (sheet for sheet in square if sheet not in taken):
        findings.warn(
            f"The sheet {sheet.name!r} looks like changeovers, and was left out; see --setups-sheet."
        )
    return taken
