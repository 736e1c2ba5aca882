"""What the columns of a table of shifts or closures hold."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import role
from blockshop.formats.guessing.locate import locate
from blockshop.formats.mapping.data import GUESSED, MEANINGS, SURE
from blockshop.formats.tables.calendars import weekdays, words
from blockshop.formats.tables.calendars.weekdays import is_days
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Cell, Sheet, text_of
from blockshop.formats.tables.units import UNITS, Unit, split_unit
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.model.shifts import DAY_NAMES

_LOOK_AHEAD = 40
# A heading has the first meaning of which it has a word.
_WORDS = {
    "note": vocabulary("""
        note notes comment comments remark remarks reason description why bemerkung grund kommentar
        remarque motif commentaire nota notas motivo comentario observação opmerking reden created
        modified updated"""),
    "ignore": vocabulary("except excluding not außer sauf excepto exceto behalve"),
    "valid_from": vocabulary("valid validity effective gültig gültigkeit valable válido vigencia geldig"),
    "valid_to": vocabulary("expires expiry expiration"),
    "repeat": vocabulary(
        "repeat repeats recurs recurring recurrence frequency interval wiederholung turnus rhythmus"
    ),
    "break": words.BREAKS,
    "from": vocabulary("""
        from start starts begin begins beginning first opens opening since von ab beginn anfang startzeit
        startdatum schichtbeginn arbeitsbeginn début desde inicio inizio dalle van od başlangıç starttime
        startdate начало 开始 開始"""),
    "to": vocabulary("""
        to end ends finish stop last until till through close closes closing bis ende endzeit enddatum
        schichtende arbeitsende fin hasta até fim fine tot einde eind bitiş endtime enddate до конец 结束
        終了"""),
    "days": vocabulary("""
        day days dayofweek weekday weekdays workdays date dates when tag tage wochentag wochentage datum
        jour jours día días fecha data giorno giorni dag dagen dzień dni den dny gün günler tarih день
        дни дата 星期 日期 曜日 日付"""),
    "hours": vocabulary("""
        hours hour hrs time times duration length zeit zeiten uhrzeit arbeitszeit dauer stunden heures
        horaire horaires durée horas horario duración orario ore durata uren tijd godziny saat"""),
    "active": vocabulary("active enabled aktiv actif activo ativo attivo actief"),
    "name": vocabulary(
        "shift name id nr crew team schicht équipe turno ploeg zmiana směna vardiya смена 班次"
    ),
}
#: Too short to mean anything within a longer heading.
_ALONE = dict.fromkeys(("de", "du", "da", "dal", "das", "open"), "from")
_ALONE |= dict.fromkeys(("a", "au", "al", "as", "do", "alle"), "to")
_EQUIPMENT = vocabulary("equipment asset workcenter workcentre betriebsmittel équipement equipo")
_COUNTED_DAYS = vocabulary("days tage jours días giorni dagen")
_OF_A_DAY = vocabulary("hours per a day daily working work shift available")
# The headings of ticks.
_WORKING = vocabulary("working work worked workday workingday open available arbeitstag laborable")
_STOPPED = vocabulary("holiday closed off non nonworking downtime feiertag arbeitsfrei férié festivo")
_STATUS = vocabulary("status state availability zustand statut état estado stato")


def _meaning(cell: Cell) -> str | None:
    """By the heading alone."""
    parts = words_of(text_of(cell))
    found = [meaning for meaning, known in _WORDS.items() if not known.isdisjoint(parts)]
    ends = [meaning for meaning in found if meaning in ("from", "to")]
    if found[:1] in (["valid_from"], ["repeat"]) and ends:
        return f"valid_{ends[0]}"
    if found[:1] == ["break"] and len(ends) == 1:
        return f"break_{ends[0]}"
    if found[:2] == ["from", "to"]:
        return "hours"
    if found in ([], ["name"]) and ("machine" in map(role, parts) or _EQUIPMENT & {*parts, "".join(parts)}):
        return "machine"
    return next(iter(found), _ALONE.get("".join(parts)))


def _upright(sheet: Sheet) -> Sheet:
    """The sheet with hours and ticks spread over their merged cells, and its headings along the top."""
    spread = {at: cell for at, cell in sheet.merged.items() if words.is_spans(cell) or words.is_tick(cell)}
    rows = [
        [spread.get((number, index), cell) for index, cell in zip(sheet.column_indices, row, strict=True)]
        for number, row in zip(sheet.row_numbers, sheet.rows, strict=True)
    ]
    down = {_meaning(row[0]) for row in rows[:_LOOK_AHEAD] if any(map(words.is_value, row[1:]))}
    across = any({"from", "to"} <= set(map(_meaning, row)) for row in rows[:_LOOK_AHEAD])
    sheet = replace(sheet, rows=rows) if spread else sheet
    return sheet.transposed() if {"from", "to"} <= down and not across else sheet


def guess(sheet: Sheet, kind: str, machines: Machines, stated: Callable[[Draft], None]) -> Draft:
    """`kind` is "shifts" or "closed", and `stated` applies what the user has said about the table."""
    sheet = _upright(sheet)
    table = locate(sheet, leads=lambda cell: _meaning(cell) is not None, is_value=words.is_value)
    top = table.headings
    values = sum(map(words.is_value, top)) + (is_days(top[0]) and words.says_closed(top[-1]))
    if values and values >= sum(_meaning(text) is not None for text in top):  # Such as "Day shift, 6, 14".
        table = locate(sheet, 0, is_value=words.is_value)
    table.map.role = kind
    stated(table)
    initials = weekdays.initials(table.headings)
    for column in table.free:
        meaning = "on_day" if column in initials else _by_heading(table, column, machines)
        if meaning not in (None, "name") and meaning in MEANINGS[kind]:
            table.decide(column, meaning)
    _keep_true_days(table)
    for column in table.free:
        if meaning := _by_content(table, column, machines):
            table.decide(column, meaning, GUESSED)
        else:
            is_name = _meaning(table.headings[column]) == "name"
            table.decide(column, "name" if is_name else "ignore", SURE if is_name else GUESSED)
    if not table.having("days", "on_day", "from", "hours"):  # Then these are the only dates that it has.
        for column in table.having("valid_from", "valid_to"):
            table.decide(column, table.columns[column].meaning.removeprefix("valid_"))
    if not table.having("machine", "on_machine") and not table.map.machine:
        title = f" {sheet.name.replace('_', ' ')} "
        own = [name for name in machines.names if re.search(rf"(?i)\W{re.escape(name)}\W", title)]
        table.map.machine = max(own, key=len, default="")
    _give_units_and_days(table)
    return table


def decide_hours(table: Draft) -> None:
    """Finds working hours among the columns of a table of machines."""
    every = {at: _of_machines(table.headings[at], _filled(table, at)) for at in table.free}
    found = {at: meaning for at, meaning in every.items() if meaning}
    # "Available from" alone is when the machine is free.
    if "from" not in found.values() or {"to", "hours"}.isdisjoint(found.values()):
        found = {at: meaning for at, meaning in found.items() if meaning not in ("from", "to")}
    if any(meaning != "break" and _filled(table, at) for at, meaning in found.items()):
        for column, meaning in found.items():
            table.decide(column, meaning)
        _give_units_and_days(table)


def _of_machines(heading: str, filled: list[Cell]) -> str | None:
    meaning, parts = _meaning(heading), words_of(heading)
    if is_days(heading) and not meaning:
        return "on_day"
    if not filled or (meaning != "break" and any(map(words.says_stop, parts))):
        return None
    if all(map(words.is_spans, filled)):
        return "break" if meaning == "break" else "hours"
    if meaning == "days" and all(map(is_days, filled)):
        return "days"
    if meaning in ("from", "to") and all(map(_is_clock, filled)):
        return meaning
    is_length = _OF_A_DAY.issuperset(parts) and len(parts) > 1 and set(filled) != {24}
    return "hours" if is_length and "hours" in parts else None


def _is_clock(cell: Cell) -> bool:
    """Where times from the start may stand too, 600 is not six o'clock."""
    return words.is_time_of_day(cell) and not re.fullmatch(r"[1-9]\d\d+", text_of(cell))


def _filled(table: Draft, column: int) -> list[Cell]:
    """The column's cells, but those that are blank or say no."""
    return [cell for cell in dict.fromkeys(table.cells(column)) if not words.says_no(cell)]


def _by_heading(table: Draft, column: int, machines: Machines) -> str | None:
    """A heading such as Do or Open may be a day, a machine or a meaning. Ticks and ranges mark a grid."""
    heading, filled = table.headings[column], _filled(table, column)
    found, parts = _meaning(heading), set(words_of(heading))
    is_grid = all(words.is_tick(cell) or words.is_spans(cell) for cell in filled)
    if machines.find(heading) is not None and (not found or (is_grid and filled)):
        return "on_machine"
    days = [other for other in table.headings if is_days(other) and not _meaning(other)]
    if is_days(heading) and (not found or (is_grid and (filled or days))):
        return "on_day"
    has_end = "to" in map(_meaning, table.headings) and found == "from"
    if table.sample(column) and all(map(words.is_tick, filled)) and not (has_end and not filled):
        if parts & _STOPPED or parts & _WORKING:
            return "stopped" if parts & _STOPPED else "working"
        if found == "valid_from" or words.repeats_after(heading):
            return "active" if found else "repeat"
        if found in ("days", "from", "to") and any(text_of(cell) != "1" for cell in filled):
            return None  # Such as "All day" and "Ends next day".
    return found


def _keep_true_days(table: Draft) -> None:
    """A heading with the word "day" may be about something else, as "Day period" is."""
    dates = [at for at in table.having("from", "days") if any(map(words.is_date, _filled(table, at)))]
    true = [at for at in table.having("days") if at in dates or any(map(is_days, _filled(table, at)))]
    for column in table.having("days") if true or dates else ():
        filled = _filled(table, column)
        if column in true or not filled or table.is_stated(column):
            continue
        if not all(text_of(cell).isdecimal() for cell in filled):
            table.decide(column, "")
        elif _COUNTED_DAYS.intersection(words_of(table.headings[column])) and not table.having("to"):
            table.decide(column, "hours", GUESSED)
        else:
            table.decide(column, "note")


def _by_content(table: Draft, column: int, machines: Machines) -> str | None:
    heading, cells, filled = table.headings[column], set(table.cells(column)), _filled(table, column)
    parts = {part for cell in filled for part in (text_of(cell), *re.split(r"\s*[,;\n]\s*", text_of(cell)))}
    if any(machines.find(one) is not None or one in machines.groups for one in parts if not one.isdecimal()):
        # A list without quotes in a CSV file runs on into columns without a heading.
        return None if heading and table.having("machine", "on_machine") else "machine"
    if not cells - {""}:
        return None
    if status := _status(table, column, cells):
        return status
    firsts = [cell for at in table.having("from") for cell in _filled(table, at)]
    has_days = table.having("days", "on_day") or any(map(words.is_date, firsts))
    are_days = all(words.is_date(cell) or (is_days(cell) and len(str(cell)) > 1) for cell in filled)
    if filled and are_days and not has_days:
        return "days"
    if any(map(words.is_spans, filled)):
        is_second = firsts or table.having("on_machine") or (table.having("hours") and table.having("on_day"))
        return None if is_second else "hours"
    are_ends = filled and has_days and all(map(words.is_value, filled))
    if are_ends and table.header is None and not table.having("to"):
        return "to" if firsts or any(map(words.is_date, filled)) else "from"
    is_length = _unit_in(heading) or (words.says_stop(heading) and all(map(is_time, filled)))
    return "hours" if is_length and not table.having("to", "hours", "on_day") else None


def _status(table: Draft, column: int, cells: set[Cell]) -> str | None:
    """The meaning of a column that says which rows hold, or which are working time."""
    heading = table.headings[column]
    is_status = not _STATUS.isdisjoint(words_of(heading))
    if table.map.role == "closed":
        is_mixed = any(map(words.says_worked, cells)) and (is_status or "type" in words_of(heading))
        return "working" if is_mixed else "active" if any(map(words.says_void, cells)) else None
    says = (words.says_stop, words.says_closed, words.says_void, words.says_worked)
    is_marked = any(test(cell) for cell in cells for test in says) and _meaning(heading) != "name"
    is_plain = all(map(words.names_shift, cells))
    return "working" if heading and not is_plain and (is_marked or (is_status and len(cells) > 1)) else None


def _unit_in(heading: str) -> str | None:
    named = (UNITS.get(word) for word in words_of(heading) if len(word) > 1)
    return split_unit(heading)[1] or next(filter(None, named), "hours" if "uren" in heading.lower() else None)


def _give_units_and_days(table: Draft) -> None:
    for column in table.having("hours"):
        about = table.columns[column]
        table.decide(column, "hours", about.certainty, unit=Unit(_unit_in(about.heading)))
    initials = weekdays.initials(table.headings)
    week = weekdays.Week(table.headings[at] for at in table.having("on_day") if at not in initials)
    for column in table.having("on_day"):
        with suppress(ValueError):  # The builder names a heading that is no days.
            days = [initials[column]] if column in initials else week.days(table.headings[column])
            table.decide(column, "on_day", machine=",".join(DAY_NAMES[day][:3] for day in days))
