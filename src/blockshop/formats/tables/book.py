"""Which sheet of a workbook holds what."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.options import Options, listed
from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars.words import is_days
from blockshop.formats.tables.headings import (
    START_WORDS,
    corner_roles,
    is_money,
    is_quantity,
    names_products,
    role,
    vocabulary,
    words_of,
)
from blockshop.formats.tables.line_sheets import is_settings
from blockshop.formats.tables.setups.direction import pair_columns
from blockshop.formats.tables.sheet import Broken, Cell, Sheet, loose, quoted, text_of
from blockshop.formats.tables.table import Table, locate
from blockshop.formats.tables.unmodelled import PREDECESSORS, TRANSPORT, routes, topic
from blockshop.model.errors import suggestion

_HELP = {"help", "readme", "instructions", "notes", "about", "info", "hilfe", "aide", "ayuda", "ajuda"}
_CALENDARS = {
    "closed": vocabulary("""
        closed closure closures closing holiday holidays downtime downtimes maintenance breakdowns
        shutdowns outages daysoff geschlossen feiertage stillstand stillstände wartung fermé fermetures fériés
        cerrado cierres festivos fechado feriados paradas chiusure"""),
    "shifts": vocabulary("""
        shift shifts calendar workinghours workhours openinghours workingtime workingtimes
        schicht schichten schichtplan arbeitszeiten
        kalender équipes horaires calendrier turnos horarios calendario turni ploegen"""),
}


@dataclass
class Book:
    jobs: Sheet
    setups: list[Sheet] = field(default_factory=list)
    machines: Sheet | None = None
    settings: Sheet | None = None
    calendars: dict[str, list[Sheet]] = field(default_factory=dict)  # "shifts" and "closed".
    others: list[Sheet] = field(default_factory=list)
    names: Sequence[str] = ()  # Of all sheets.


def calendar_named(title: str) -> str | None:
    words = words_of(title)
    return next((kind for kind, known in _CALENDARS.items() if {*words, "".join(words)} & known), None)


def _is_moment(cell: Cell) -> bool:
    try:
        return (
            isinstance(cell, date | time)
            or cells.clock_seconds(cell) is not None
            or bool(cells.moment(cell, "dmy") or cells.moment(cell, "mdy"))
        )
    except ValueError:
        return True


def _calendar_kind(table: Table, title: str) -> str | None:
    """By name "shifts" or "closed". Any other table that runs from one moment to another is "dated"."""
    if table.having("job", "product"):
        return None
    top = [row[:20] for row in table.sheet.rows[:20]]
    if (kind := calendar_named(title)) and (
        kind in words_of(title) or any(_is_moment(cell) or is_days(cell) for row in top for cell in row)
    ):
        return kind
    ends = [cell for at in table.having("from", "to") for cell in table.cells(at)[:20] if cell != ""]
    has_hours = any(word in START_WORDS for text in table.headings for word in words_of(text)) and any(
        any(map(is_days, row)) and sum(map(_is_moment, row)) > 1 for row in top
    )
    return "dated" if 2 * sum(map(_is_moment, ends)) > len(ends) or has_hours else None


def _routes(table: Table) -> set[tuple[int, ...]]:
    rows = [list(map(text_of, table.sheet.rows[at])) for at in table.rows]
    return routes(rows, table.headings) or routes((row[1:] for row in rows), table.headings[1:])


def kind_of(sheet: Sheet, title: str | None = None) -> str | None:
    """By the sheet's name or this `title`, or failing that by its headings."""
    title = sheet.name if title is None else title
    words, table = words_of(title), locate(sheet, Findings())
    if "".join(words) in _HELP:
        return "help"
    is_setups = role(title) == "setup" or any(role(word) == "setup" for word in words)
    # Costs and distances are laid out like changeovers, and a job shop's routes are named like the machines.
    is_other = is_money(title) or (topic(title) in (PREDECESSORS, TRANSPORT) and not is_setups)
    is_routes = role(title) == "machine" and not any(table.roles[1:]) and len(_routes(table)) > 1
    if is_routes or (is_other and not table.having("job")):
        return "table"
    if is_setups:
        return "setups"
    if role(title) in ("job", "time"):
        return "jobs"
    if calendar := _calendar_kind(table, title):
        return calendar
    is_list = pair_columns(table) and not table.having("job")
    if is_list or corner_roles(table.headings[0]) in (["from", "to"], ["to", "from"]):
        return "setups"
    if not table.having("job") and (
        role(title) == "machine"
        or (table.having("machine") and table.having("buffer", "initial", "available", "unbroken"))
    ):
        return "machines"
    if is_settings(sheet) and not table.having("job"):
        return "settings"
    if table.having("job") or any(
        cells.is_time(cell) and not isinstance(cell, Broken) for row in sheet.rows[:50] for cell in row[:50]
    ):
        return "table"
    return None


def chosen(sheets: Sequence[Sheet], wanted: object, flag: str, findings: Findings) -> Sheet:
    """The sheet that an option names, by name or by number from 1."""
    found = [sheet for sheet in sheets if loose(sheet.name) == loose(str(wanted))]
    if found := found or [sheet for at, sheet in enumerate(sheets, 1) if str(at) == str(wanted)]:
        return found[0]
    names = [sheet.name for sheet in sheets]
    cause = f"{flag}: no sheet is {wanted!r:.40}{suggestion(str(wanted), names)}; there are {quoted(names)}"
    raise findings.fatal(sheets[0].source, cause)


def setup_sheets(sheets: Sequence[Sheet], options: Options, findings: Findings) -> list[Sheet] | None:
    """The sheets that --setups-sheet picks, if it is given."""
    if (wanted := options.setups_sheet) is None:
        return None
    names = [wanted] if loose(str(wanted)) in (loose(sheet.name) for sheet in sheets) else listed(wanted)
    found = [
        chosen(sheets, name, "--setups-sheet", findings) for name in names if name not in ("none", "None")
    ]
    return [sheet for sheet in found if sheet.rows]


def _jobs_sheet(kinds: dict[Sheet, str | None], source: str, findings: Findings) -> Sheet:
    tables = {sheet: locate(sheet, Findings()) for sheet, kind in kinds.items() if kind in ("jobs", "table")}
    headed = [sheet for sheet, table in tables.items() if table.having("job")]
    found = [sheet for sheet in tables if kinds[sheet] == "jobs"] or headed or list(tables) or list(kinds)
    if not found:
        raise findings.fatal(source, "the workbook is empty")
    # An order list has quantities. Its table of products has none, or is named as such.
    counted = [sheet for sheet in found if sheet in tables and any(map(is_quantity, tables[sheet].headings))]
    counted = [sheet for sheet in counted if not names_products(sheet.name)]
    if len(counted) == 1 and all(
        names_products(one.name) or one not in headed for one in found if one not in counted
    ):
        return counted[0]
    if len(found) > 1:
        cause = f"the jobs could be on any of the sheets {quoted(sheet.name for sheet in found)}"
        choices = (Choice(f"The sheet {sheet.name!r}", {"sheet": sheet.name}) for sheet in found)
        raise findings.fatal(source, f"{cause}; choose one with --sheet", *choices)
    return found[0]


def sort_sheets(sheets: list[Sheet], options: Options, source: str, findings: Findings) -> Book:
    picked = setup_sheets(sheets, options, findings)
    ignored = [sheet for sheet in sheets if loose(sheet.name) in map(loose, options.ignored)]
    kinds = {sheet: kind_of(sheet) for sheet in sheets if sheet.rows and sheet not in (picked or ())}
    if options.sheet is not None:
        jobs = chosen(sheets, options.sheet, "--sheet", findings)
    else:
        wanted = {sheet: kind for sheet, kind in kinds.items() if sheet not in ignored}
        jobs = _jobs_sheet(wanted or kinds, source, findings)
    if len(sheets) > 1:
        findings.note(f"Jobs from the sheet {jobs.name!r}.")
    ignored += [sheet for sheet, kind in kinds.items() if kind == "setups" and picked is not None]
    if gone := [sheet.name for sheet in kinds if sheet in ignored and sheet is not jobs]:
        findings.note(f"Left out, as asked: the sheets {quoted(gone)}.")

    def of(*wanted: str | None) -> list[Sheet]:
        return [sheet for sheet, kind in kinds.items() if kind in wanted and sheet not in (jobs, *ignored)]

    for kind in ("machines", "settings"):
        if len(of(kind)) > 1:
            choices = (Choice(f"Leave out {one.name!r}", options.ignoring(one.name)) for one in of(kind))
            doubt = f"the sheets {quoted(sheet.name for sheet in of(kind))} both hold {kind}"
            raise findings.stop(source, doubt, *choices)
    for sheet in of("dated"):
        findings.warn(f"The sheet {sheet.name!r} was left out; name it Shifts or Closed if it is a calendar.")
    return Book(
        jobs,
        picked or of("setups"),
        next(iter(of("machines")), None),
        next(iter(of("settings")), None),
        {kind: of(kind) for kind in _CALENDARS},
        of("jobs", "table", None),
        [sheet.name for sheet in sheets],
    )
