"""The columns of a table of jobs or products that are no times: details, links, factors, and the rest."""

import re
from collections.abc import Sequence

from blockshop.formats.building.dates import time_of_day
from blockshop.formats.guessing import shapes
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import is_machine_like
from blockshop.formats.guessing.topics import has, is_fact, is_quantity, link_in
from blockshop.formats.mapping.data import GUESSED, LINKS, SURE
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.options import LONG
from blockshop.formats.tables.sheet import Cell, text_of
from blockshop.formats.tables.units import GOODS, Per, Unit, amount_in, clock_in, split_unit
from blockshop.formats.tables.words import words_of
from blockshop.formats.text import fold

_BY_ROLE = {
    "family": "family",
    "release": "release",
    "available": "release",
    "due": "due",
    "pinned": "pinned",
}
FACTORS = ("efficiency", "base_quantity", "batch_size")
NOT_A_TIME, NOT_USED = "not a time", "not used"


def _is_amount(cell: Cell) -> bool:
    return text_of(cell).lstrip("-")[:1].isdecimal() or text_of(cell).startswith("#")  # As "600 pcs" is.


def _is_clock_of(table: Draft, at: int, is_order_list: bool) -> bool:
    """Whether the column is the time of day for the dates before it."""
    heading, sample = table.headings[at], table.sample(at)
    try:
        list(map(time_of_day, sample))
    except ValueError:
        return False
    is_akin = table.roles[at] == table.roles[at - 1] is not None
    is_akin = is_akin or bool({*words_of(heading)[:1]} & {*words_of(table.headings[at - 1])})
    has_clocks = any(":" in text_of(cell) or (is_akin and len(text_of(cell)) > 3) for cell in sample)
    is_spare = is_order_list or sum(shapes.share_of(table, other) == 1 for other in table.free) > 1
    is_bare = (table.roles[at] == "time" or fold(heading) in ("uhrzeit", "heure", "hora")) and is_spare
    return (
        has_clocks and (is_akin or is_bare) and not split_unit(heading)[1] and shapes.are_dates(table, at - 1)
    )


def _meaning(table: Draft, at: int) -> str | None:
    heading, role = table.headings[at], table.roles[at]
    is_numeric = shapes.share_of(table, at, _is_amount) == 1
    if shapes.are_per_cents(table, at) and not has(heading, "efficiency"):
        return None
    if role in _BY_ROLE or (role == "weight" and (shapes.share_of(table, at) == 1 or not table.sample(at))):
        return _BY_ROLE.get(role or "", role)
    if re.search(r"(?i)\safter\s+\S", heading) and (link := link_in(heading)):
        return link
    factor = next((one for one in FACTORS if has(re.sub("/", " per ", heading), one)), None)
    return factor if is_numeric and not table.said[at].unit.time else None


def decide_details(table: Draft, is_order_list: bool = False) -> None:
    """All that headings give away, but names and times."""
    for at in table.free:
        if meaning := _meaning(table, at):
            is_spare = meaning in _BY_ROLE and any(map(table.is_stated, table.having(meaning)))
            if is_spare or (not table.sample(at) and table.having(meaning)):
                table.decide(at, "ignore", why="another column gives this")
            else:
                table.decide(at, meaning)
    likely = [at for at in table.free if has(text := table.headings[at], "due") and not has(text, "not due")]
    likely = [at for at in likely if shapes.are_dates(table, at) and not has(table.headings[at], "past")]
    if len(likely) == 1 and table.map.role == "jobs" and not any(map(table.sample, table.having("due"))):
        table.decide(likely[0], "due", GUESSED)
    for at in (at + 1 for at in table.having("due", "release") if at + 1 < table.sheet.width):
        meaning = table.columns[at - 1].meaning
        if table.columns[at].meaning in ("", meaning) and _is_clock_of(table, at, is_order_list):
            table.decide(at, f"{meaning}_time")


def quantities_in(table: Draft, among: Sequence[int]) -> list[int]:
    found = [at for at in among if is_quantity(table.headings[at]) and shapes.share_of(table, at, _is_amount)]
    return table.having("quantity") or found


def why_no_time(table: Draft, at: int) -> str | None:
    heading, said = table.headings[at], table.said[at]
    if is_machine_like(heading):
        return None
    if not table.sample(at):
        return "empty"
    if shapes.are_dates(table, at):
        return "dates"
    is_other = is_fact(said.name) or is_quantity(said.name) if said.is_explicit else is_fact(heading)
    if is_other or table.roles[at] in ("job", "id", "product", "step", "machine", "weight"):
        return NOT_A_TIME
    if at == 0 and table.header is not None and not heading:
        return "an index"
    return (
        "text"
        if (table.header is not None or len(table.rows) > 1) and not shapes.share_of(table, at)
        else None
    )


def leave_the_rest(table: Draft) -> None:
    """Text of the jobs is shown with them. What else is free is left out: surely, or as a guess."""
    for at in table.free:
        heading, why = table.headings[at], why_no_time(table, at) or NOT_USED
        is_text = why in ("text", NOT_A_TIME, NOT_USED) and not shapes.share_of(table, at)
        is_plain = table.roles[at] or is_fact(
            table.said[at].name if table.said[at].is_explicit else heading, surely=True
        )
        if shapes.are_per_cents(table, at):
            table.decide(at, "ignore", GUESSED, why="per cents")
        elif is_text and table.map.role == "jobs" and heading and table.map.layout != LONG:
            table.decide(at, "note")
        elif why == "dates":
            table.decide(at, "ignore", SURE if has(heading, "past") else GUESSED, why=why)
        else:
            is_sure = is_text or why in ("empty", "an index") or (why == NOT_A_TIME and is_plain)
            table.decide(at, "ignore", SURE if is_sure else GUESSED, why="text" if is_text else why)


def units_in(tables: Sequence[Draft]) -> list[Unit]:
    """Those of all run times, by column and by row."""
    found = [
        one.columns[at].unit
        for one in tables
        for at in one.having("time" if one.map.layout == LONG else "machine")
    ]
    by_row = {text for one in tables for at in one.having("unit") for text in one.texts(at)}
    return [*found, *filter(None, map(Unit.parse, by_row)), *tables[0].options.units.values()]


def _decide_quantity(jobs: Draft, is_needed: bool) -> None:
    spare = [at for at in jobs.having("ignore", "note", "batch_size") if not jobs.is_stated(at)]
    found = quantities_in(jobs, [at for at in spare if at not in jobs.having("batch_size")]) or quantities_in(
        jobs, spare
    )
    for at in found if is_needed else found[:1]:
        jobs.decide(at, "quantity")
    for at in spare if is_needed and not found and not jobs.having("machine") else ():
        if jobs.columns[at].why == NOT_USED and shapes.share_of(jobs, at) == 1:
            jobs.decide(at, "quantity", GUESSED)
    for at in jobs.having("note", "ignore") if jobs.having("quantity") and not jobs.having("measure") else ():
        is_goods = shapes.share_of(jobs, at, lambda cell: fold(text_of(cell)) in GOODS)
        is_next = at - 1 in jobs.having("quantity") and is_goods == 1
        if is_needed and (is_next or (is_goods and has(jobs.headings[at], "measure"))):
            jobs.decide(at, "measure")


def _owner(table: Draft, at: int, machines: Sequence[str], stages: dict[str, str]) -> str:
    """Whose link or factor this is: as the heading says; else a link is after the machine before it."""
    heading, words = split_unit(table.headings[at])[0], set(words_of(table.headings[at]))
    if table.columns[at].meaning in LINKS and (after := re.search(r"(?i)\safter\s+(?:the\s+)?(.+)", heading)):
        return after[1]
    if named := [name for name in machines if words_of(name) and {*words_of(name)} <= words]:
        return max(named, key=lambda name: len(words_of(name)))
    around = (
        [] if table.map.layout == LONG or table.columns[at].meaning not in LINKS else table.having("machine")
    )
    if not around or not around[0] < at < around[-1]:
        return ""
    before = table.columns[max(other for other in around if other < at)].machine
    return "\n".join(name for name in machines if stages.get(name, name) == stages.get(before, before))


def settle(tables: Sequence[Draft], machines: Sequence[str], stages: dict[str, str]) -> None:
    """What takes all the tables to decide: the quantity, the factors that apply, and whose they are."""
    kinds = {unit.per for unit in units_in(tables)}
    has_size = any(
        one.having("base_quantity") or (Per.BATCH in kinds and one.having("batch_size")) for one in tables
    )
    is_stated = any(one.is_stated(at) for one in tables for at in one.having("batch_size"))
    _decide_quantity(
        tables[0],
        bool(kinds & {Per.UNIT, Per.TIME})
        or has_size
        or is_stated
        or (Unit() in units_in(tables) and not tables[0].having("machine")),
    )
    counts = bool(tables[0].having("quantity"))
    applies = {
        "efficiency": bool(kinds & {Per.UNIT, Per.TIME}) or not tables[0].having("machine"),
        "batch_size": counts and Per.BATCH in kinds,
        "base_quantity": counts and None in kinds,
    }
    for table, at, column in columns_of(tables):
        if not applies.get(column.meaning, True):
            table.decide(at, "ignore", GUESSED, why=NOT_USED)
        owner = _owner(table, at, machines, stages) if column.meaning in (*LINKS, *FACTORS) else ""
        if column.meaning in ("quantity", "batch_size", "base_quantity"):
            table.decide(at, column.meaning, column.certainty, owner, amount_in(column.heading))
        elif column.meaning in (*LINKS, "efficiency", "due", "release"):
            unit = Unit(clock_in(column.heading) or split_unit(column.heading)[1])
            table.decide(at, column.meaning, column.certainty, owner, unit)
