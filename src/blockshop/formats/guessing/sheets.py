"""Which sheet holds what; and the columns of the tables of machines, settings and stated columns."""

from datetime import date, time

from blockshop.formats.guessing import routes, shapes
from blockshop.formats.guessing.calendars import decide_hours
from blockshop.formats.guessing.direction import pair_columns
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import corner_roles, role
from blockshop.formats.guessing.locate import locate
from blockshop.formats.guessing.stated import is_meaning
from blockshop.formats.guessing.topics import PREDECESSORS, TRANSPORT, has, is_money, link_in, topic
from blockshop.formats.mapping.data import GUESSED, SURE
from blockshop.formats.options import MACHINES_AS_ROWS
from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars.weekdays import is_days
from blockshop.formats.tables.sheet import Broken, Cell, Sheet, text_of
from blockshop.formats.tables.units import Unit, amount_in, split_unit
from blockshop.formats.tables.words import START_WORDS, vocabulary, words_of
from blockshop.formats.text import fold

_BY_NAME = dict.fromkeys(
    vocabulary("help readme instructions notes about info hilfe aide ayuda ajuda"), "help"
)
_BY_NAME["progress"] = "progress"
_OF_COLUMNS = {"heading": "column", "table": "sheet", "keep": "where", "filter": "where", "values": "where"}
_CALENDARS = {
    "closed": vocabulary("""closed closure closures closing holiday holidays downtime downtimes
        maintenance breakdowns shutdowns outages daysoff geschlossen feiertage stillstand stillstände
        wartung fermé fermetures fériés cerrado cierres festivos fechado feriados paradas chiusure"""),
    "shifts": vocabulary("""shift shifts calendar workinghours workhours openinghours workingtime
        workingtimes schicht schichten schichtplan arbeitszeiten kalender équipes horaires calendrier
        turnos horarios calendario turni ploegen"""),
}
_SETTINGS = {
    word: key
    for key, words in {
        "start": "start startdate starttime planstart beginn debut inicio",
        "unit": "unit units timeunit einheit zeiteinheit unite unidad unidade",
        "name": "name title planname titel",
        "buffers": "buffers buffer puffer",
        "objective": "objective goal minimise minimize ziel objectif objetivo",
        "initial": "initial initialproduct",
        "missing": "missing blanktimes",
        "version": "version formatversion",
    }.items()
    for word in words.split()
} | {"unbroken": "unbroken", "pinned": "pinned", "roundedto": "rounded_to"}
_OF_MACHINES = {"release": "available", "family": "initial", "product": "initial"}
_STAGES = vocabulary("stage stages stufe étape etapa estágio fase")


def calendar_named(title: str) -> str | None:
    words = words_of(title)
    return next((kind for kind, known in _CALENDARS.items() if {*words, "".join(words)} & known), None)


def _is_moment(cell: Cell) -> bool:
    return (
        isinstance(cell, date | time) or cells.clock_seconds(cell) is not None or bool(shapes.date_in(cell))
    )


def _calendar_kind(table: Draft, title: str) -> str | None:
    """By name "shifts" or "closed". Any other table that runs from one moment to another is "dated"."""
    top = [row[:20] for row in table.sheet.rows[:20]]
    if table.headed("job", "product"):
        return None
    if (kind := calendar_named(title)) and (
        kind in words_of(title) or any(_is_moment(cell) or is_days(cell) for row in top for cell in row)
    ):
        return kind
    ends = [cell for at in table.headed("from", "to") for cell in table.sample(at)[:20]]
    has_start = any(word in START_WORDS for text in table.headings for word in words_of(text))
    has_hours = has_start and any(any(map(is_days, row)) and sum(map(_is_moment, row)) > 1 for row in top)
    return "dated" if 2 * sum(map(_is_moment, ends)) > len(ends) or has_hours else None


def _setting(cell: Cell) -> str | None:
    return _SETTINGS.get(fold(text_of(cell)))


def kind_of(sheet: Sheet, title: str | None = None) -> str | None:
    """By the sheet's name or this `title`, or failing that by its headings. "table" is any with numbers."""
    title = sheet.name if title is None else title
    if fold(title) in _BY_NAME or stated_columns(sheet):
        return _BY_NAME.get(fold(title), "columns")
    table, is_setups = locate(sheet), "setup" in map(role, [title, *words_of(title)])
    has_jobs, keys = bool(table.headed("job")), {_setting(row[0]) for row in sheet.rows[:20]}
    # Costs and distances are laid out like changeovers, and a job shop's routes are named like the machines.
    is_other = is_money(title) or (topic(title) in (PREDECESSORS, TRANSPORT) and not is_setups)
    is_routes = role(title) == "machine" and not any(table.roles[1:])
    if (is_other and not has_jobs) or (
        is_routes and any(len(routes.in_table(table, table.headings[at:])) > 1 for at in (0, 1))
    ):
        return "table"
    if is_setups or role(title) in ("job", "time"):
        return "setups" if is_setups else "jobs"
    if role(title) != "machine" and (calendar := _calendar_kind(table, title)):
        return calendar
    is_list = not has_jobs and role(title) != "machine" and pair_columns(table)
    if is_list or corner_roles(table.headings[0]) in (["from", "to"], ["to", "from"]):
        return "setups"
    has_details = (
        table.headed("buffer", "initial", "available", "unbroken") or len(table.headed("machine")) > 1
    )
    if not has_jobs and (
        role(title) == "machine" or (table.headed("machine") and has_details and not table.headed("product"))
    ):
        return "machines"
    is_settings = keys & {"start", "unit", "version", "objective"} or all(map(_setting, sheet.rows[0]))
    if is_settings and len(sheet.rows) < 20 and (not has_jobs or "version" in keys):
        return "settings"
    top = (cell for row in sheet.rows[:50] for cell in row[:50] if not isinstance(cell, Broken))
    return "table" if has_jobs or any(map(cells.is_time, top)) else None


def settings_table(sheet: Sheet) -> Draft:
    """With a column for each setting, whichever way the sheet has them."""
    is_across = sheet.width > 1 and all(map(_setting, sheet.rows[0]))
    sheet = sheet if is_across else sheet.transposed()
    table = Draft(sheet, 0, list(range(1, len(sheet.rows)))[:1])
    table.map.role, table.map.layout = "settings", "" if is_across else MACHINES_AS_ROWS
    return table


def decide_settings(table: Draft) -> None:
    for at in table.free:
        is_title = all(role(text) == "time" or not text for text in table.texts(at))  # "Setting, Value"
        meaning = _setting(table.headings[at]) or "ignore"
        table.decide(at, meaning, GUESSED if meaning == "ignore" and not is_title else SURE)


def decide_machines(table: Draft) -> None:
    stages = [at for at in table.free if _STAGES & {*words_of(table.headings[at])}]
    names = [at for at in table.open("machine", "id") if at not in stages] or stages[:1] or table.free[:1]
    for at in (table.having("machine") or names)[:1]:
        table.decide(at, "machine")
    decide_hours(table)
    for at, column in enumerate(table.columns):
        heading, words = column.heading, {*words_of(column.heading)}
        meaning = _OF_MACHINES.get(table.roles[at] or "", table.roles[at])
        if meaning not in ("step", "buffer", "available", "initial", "unbroken") or shapes.are_per_cents(
            table, at
        ):
            is_unclear = words & {"before", "from", "previous"} or ("no" in words and shapes.sizes(table, at))
            link = None if is_unclear else link_in(heading)
            signs = (
                one for one in ("efficiency", "batch_size") if has(heading, one) and shapes.sizes(table, at)
            )
            meaning = (
                "stage"
                if at in stages
                else "line"
                if has(heading, "line")
                and len(words) < 3
                and not has(heading, "efficiency")
                and not table.said[at].is_speed
                else None
            )
            meaning = link or meaning or next(signs, None)
        if not column.meaning and (not meaning or table.having(meaning)):
            table.decide(
                at,
                "ignore",
                GUESSED if table.sample(at) else SURE,
                why="not used" if table.sample(at) else "empty",
            )
        elif (meaning := column.meaning or meaning or "") not in ("machine", "ignore"):
            unit = amount_in(heading) if meaning == "batch_size" else Unit(split_unit(heading)[1])
            table.decide(at, meaning, column.certainty or SURE, unit=unit)


def machine_names(table: Draft) -> list[str]:
    """In line order: that of a column of positions, or else of the rows."""
    names = table.texts(table.first("machine") or 0)
    for steps in map(table.texts, table.having("step", "stage")):
        if all(step.isdecimal() and len(step) < 10 for step in steps):
            names = [
                name for _, name in sorted(zip(map(int, steps), names, strict=True), key=lambda pair: pair[0])
            ]
            break
    return list(dict.fromkeys(names))


def stated_columns(sheet: Sheet) -> dict[str, dict[str, str]]:
    """The options `column` and `where` on a sheet Columns; nothing for any other. It may lack headings."""
    rows = (
        [list(map(text_of, row)) for row in sheet.rows] if fold(sheet.name) in ("columns", "mapping") else []
    )
    top = next((at for at, row in enumerate(rows) if "meaning" in map(fold, row)), -1)
    if top < 0 and not (rows and sheet.width == 2 and all(is_meaning(row[1]) for row in rows)):
        return {}
    keys = [_OF_COLUMNS.get(key, key) for key in map(fold, rows[top] if top >= 0 else ("column", "meaning"))]
    found: dict[str, dict[str, str]] = {"column": {}, "where": {}}
    for row in rows[top + 1 :]:
        said = {"machine": "", "unit": ""} | {key: text for key, text in zip(keys, row, strict=True) if text}
        name = "!".join(filter(None, (said.get("sheet"), said.get("column", row[0]))))
        if "meaning" in said:
            more = f":{said['machine']} ({said['unit']})" if said["machine"] or said["unit"] else ""
            found["column"][name] = said["meaning"] + more
        if "where" in said:
            found["where"][name] = said["where"]
    return found
