"""The columns of a table of jobs or products that are no times: details, links, factors, and the rest."""

import re
from collections.abc import Sequence

from blockshop.formats.building.dates import time_of_day
from blockshop.formats.guessing import shapes
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import is_machine_like
from blockshop.formats.guessing.topics import (
    has,
    is_fact,
    is_money,
    is_quantity,
    link_in,
    names_a_line,
    sounds_like_a_machine,
)
from blockshop.formats.mapping.data import GUESSED, LINKS, SURE
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.sheet import Cell, loose, quoted, text_of
from blockshop.formats.tables.units import GOODS, PIECES, Per, Unit, amount_in, clock_in, rates_in, split_unit
from blockshop.formats.tables.words import words_of
from blockshop.formats.text import fold
from blockshop.model.errors import InputError

_BY_ROLE = {
    "family": "family",
    "release": "release",
    "available": "release",
    "due": "due",
    "pinned": "pinned",
}
_PICKS = "it picks the rows"
_PACKS = ("cases", "pallets")
FACTORS = ("efficiency", "base_quantity", "batch_size")
#: Reasons to leave a column out.
NOT_A_TIME, NOT_USED, EMPTY, DATES, PER_CENTS = "not a time", "not used", "empty", "dates", "per cents"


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
    unit = table.said[at].unit
    if (
        unit.per is Per.UNIT
        and unit.goods in _PACKS
        and not unit.time
        and amount_in(table.said[at].name).goods in (None, PIECES)
    ):
        return (
            "pack_size"
            if is_numeric and (is_quantity(table.said[at].name) or amount_in(table.said[at].name).goods)
            else None
        )
    factor = next((one for one in FACTORS if has(re.sub("/", " per ", heading), one)), None)
    beside = {word for other in table.headings if other != heading for word in words_of(other)}
    is_machine = not table.is_long and any(has(word, "machine") for word in {*words_of(heading)} - beside)
    return factor if is_numeric and not unit.time and not is_machine else None  # As "Capacity test" is.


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
    if at in table.where_columns:
        return _PICKS
    if is_machine_like(heading):
        return None
    if not table.sample(at):
        return EMPTY
    is_code = (table.roles[at] or has(heading, "number")) and shapes.share_of(table, at) == 1  # Lot 20270104
    if not is_code and shapes.are_dates(table, at):
        return DATES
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
        if is_money(heading) and not is_text and not sounds_like_a_machine(heading):
            table.decide(at, "ignore", why=NOT_A_TIME if why == NOT_USED else why)
        elif shapes.are_per_cents(table, at):
            table.decide(at, "ignore", GUESSED, why=PER_CENTS)
        elif is_text and table.map.role == "jobs" and heading and not table.is_long:
            table.decide(at, "note")
        elif why == DATES:
            table.decide(at, "ignore", SURE if has(heading, "past") else GUESSED, why=why)
        else:
            is_sure = is_text or why in (EMPTY, _PICKS, "an index") or (why == NOT_A_TIME and is_plain)
            table.decide(at, "ignore", SURE if is_sure else GUESSED, why="text" if is_text else why)


def units_in(tables: Sequence[Draft]) -> list[Unit]:
    """Those of all run times, by column and by row."""
    found = [one.columns[at].unit for one in tables for at in one.runs]
    by_row = {text for one in tables for at in one.having("unit") for text in one.texts(at)}
    return [*found, *filter(None, map(Unit.parse, by_row)), *rates_in(tables[0].options).values()]


def apply_rates(tables: Sequence[Draft], machines: Sequence[str]) -> None:
    """What the option `rates` says. Said for all, it yields to headings that give a unit."""
    rates, runs = (
        rates_in(tables[0].options),
        [(one.columns[at], one.said[at]) for one in tables for at in one.runs],
    )
    if unknown := rates.keys() - {"", *map(loose, machines)}:
        raise InputError(f"rates: no machine is {quoted(unknown)}; there are {quoted(machines)}")
    plain = [(column, said.is_speed or not column.unit.time) for column, said in runs if not column.unit.per]
    is_for_all = not any(is_unsaid for _, is_unsaid in plain) and not any(
        column.unit.scales for column, _ in runs
    )
    for column, is_unsaid in plain:
        told = rates.get(loose(column.machine)) if column.machine else None
        column.unit = column.unit.told(told or ((is_unsaid or is_for_all) and rates.get("")) or Unit())


def find_lines(tables: Sequence[Draft], names: Sequence[str] | None) -> None:
    """Where there is a choice, a column may name each order's line or machine: of `names`, or any."""
    known = {loose(f"{prefix}{name}") for name in names or () for prefix in ("", "line ")}
    for table, at, column in columns_of(tables, "note", "ignore"):
        is_known = names is None or not known.isdisjoint(map(loose, set(table.texts(at))))
        if (
            (names_a_line(column.heading) or has(column.heading, "assigned"))
            and shapes.may_be_lines(table, at)
            and is_known
        ):
            table.decide(at, "line")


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
        if is_needed and (
            is_next or (has(jobs.headings[at], "measure") and (is_goods or has(jobs.headings[at], "uom")))
        ):
            jobs.decide(at, "measure")


def _owner(table: Draft, at: int, machines: Sequence[str], stages: dict[str, str]) -> str:
    """Whose link or factor this is: as the heading says; else a link is after the machine before it."""
    heading, words = split_unit(table.headings[at])[0], set(words_of(table.headings[at]))
    if table.columns[at].meaning in LINKS and (after := re.search(r"(?i)\safter\s+(?:the\s+)?(.+)", heading)):
        return after[1]
    if named := [name for name in machines if words_of(name) and {*words_of(name)} <= words]:
        return max(named, key=lambda name: len(words_of(name)))
    around = [] if table.is_long or table.columns[at].meaning not in LINKS else table.having("machine")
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
    goods = {GOODS.get(fold(text)) for at in tables[0].having("measure") for text in set(tables[0].texts(at))}
    goods |= {amount_in(tables[0].headings[at]).goods for at in tables[0].having("quantity")}
    for table, at, _ in columns_of(tables, "pack_size"):
        is_used = table.is_stated(at) or (table.said[at].unit.goods in goods and kinds & {Per.UNIT, Per.TIME})
        table.decide(
            at,
            "pack_size" if is_used else "ignore",
            unit=Unit(goods=table.said[at].unit.goods),
            why=NOT_A_TIME * (not is_used),
        )
    for table, at, column in columns_of(tables):
        if not applies.get(column.meaning, True):
            table.decide(at, "ignore", GUESSED, why=NOT_USED)
        owner = _owner(table, at, machines, stages) if column.meaning in (*LINKS, *FACTORS) else ""
        if column.meaning in ("quantity", "batch_size", "base_quantity"):
            table.decide(at, column.meaning, column.certainty, owner, amount_in(column.heading))
        elif column.meaning in (*LINKS, "efficiency", "due", "release") and not (
            table.map.exact and table.is_stated(at)
        ):
            unit = Unit(clock_in(column.heading) or split_unit(column.heading)[1])
            table.decide(at, column.meaning, column.certainty, owner, unit)
