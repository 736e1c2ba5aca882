"""The columns of a table of jobs or products that are no times: details, links, factors, and the rest."""

import re
from collections.abc import Sequence

from blockshop.formats.building.dates import time_of_day
from blockshop.formats.guessing import shapes, topics
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import is_machine_like
from blockshop.formats.guessing.measures import Measure
from blockshop.formats.guessing.topics import has, is_fact, is_quantity
from blockshop.formats.mapping.data import GUESSED, SURE
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.sheet import Cell, loose, text_of
from blockshop.formats.tables.units import PIECES, Per, amount_in, split_unit
from blockshop.formats.tables.words import words_of

FACTORS = ("efficiency", "base_quantity", "batch_size")
AFTER = re.compile(r"\safter\s+(?:the\s+)?(.+)", re.IGNORECASE)
#: Reasons to leave a column out.
NOT_A_TIME, NOT_USED, EMPTY, DATES, PER_CENTS = "not a time", "not used", "empty", "dates", "per cents"
_TEXT, _PICKS, _INDEX = "text", "it picks the rows", "an index"


def _is_amount(cell: Cell) -> bool:
    return text_of(cell).lstrip("-")[:1].isdecimal() or text_of(cell).startswith("#")  # As "600 pcs" is.


def _is_pack_size(said: Measure) -> bool:
    """As "Units per case" is, and "Litres per case" is not."""
    goods = amount_in(said.name).goods
    is_per_pack = said.unit.per is Per.UNIT and said.unit.goods in ("cases", "pallets") and not said.unit.time
    return is_per_pack and (goods == PIECES or (goods is None and is_quantity(said.name)))


def _factor(table: Draft, at: int) -> str | None:
    heading, said = table.headings[at], table.said[at]
    found = next((one for one in FACTORS if has(heading.replace("/", " per "), one)), None)
    found = "pack_size" if _is_pack_size(said) else found
    if not found or said.unit.time or shapes.share_of(table, at, _is_amount) < 1:
        return None
    # "Oven capacity" beside "Oven" is a factor, while "Capacity test" is a machine.
    own = {*words_of(heading)} - {
        word for other in table.headings if other != heading for word in words_of(other)
    }
    return found if table.is_long or not any(has(word, "machine") for word in own) else None


def _meaning(table: Draft, at: int) -> str | None:
    heading, role = table.headings[at], table.roles[at]
    if role in ("family", "release", "available", "due", "pinned") and not shapes.are_per_cents(table, at):
        return "release" if role == "available" else role
    if role == "weight" and (shapes.share_of(table, at) == 1 or not table.sample(at)):
        return role
    return (AFTER.search(heading) and topics.link_in(heading)) or _factor(table, at)


def _is_clock(table: Draft, at: int, dates: int, is_order_list: bool) -> bool:
    """Whether the column is the time of day for these dates: by a like heading, or as "Time" next to them."""
    heading, sample = table.headings[at], table.sample(at)
    is_akin = (
        table.roles[at] == table.roles[dates] is not None
        or words_of(heading)[:1] == words_of(table.headings[dates])[:1]
    )
    is_bare = at == dates + 1 and (table.roles[at] == "time" or has(heading, "clock"))
    if not (is_akin or is_bare) or split_unit(heading)[1]:
        return False
    try:
        list(map(time_of_day, sample))
    except ValueError:
        return False
    is_spare = is_akin or is_order_list or sum(shapes.share_of(table, other) == 1 for other in table.free) > 1
    return is_spare and any(":" in text or (is_akin and len(text) > 3) for text in map(text_of, sample))


def decide_details(table: Draft, is_order_list: bool = False) -> None:
    """All that headings give away, but names and times."""
    for at in table.free:
        meaning = _meaning(table, at) or ""
        taken = table.having(meaning) if meaning in ("family", "release", "due", "pinned", "weight") else []
        if any(map(table.is_stated, taken)) or (taken and not table.sample(at)):
            table.decide(at, "ignore", why="another column gives this")
        elif meaning:
            table.decide(at, meaning)
    likely = [
        at for at in table.free if topics.may_be_due(table.headings[at]) and shapes.are_dates(table, at)
    ]
    if len(likely) == 1 and table.map.role == "jobs" and not any(map(table.sample, table.having("due"))):
        table.decide(likely[0], "due", GUESSED)
    for _, dates, column in list(columns_of([table], "due", "release")):
        for at in table.having("", column.meaning) if shapes.are_dates(table, dates) else ():
            if at != dates and _is_clock(table, at, dates, is_order_list):
                table.decide(at, f"{column.meaning}_time")


def quantities_in(table: Draft, among: Sequence[int]) -> list[int]:
    found = [at for at in among if is_quantity(table.headings[at]) and shapes.share_of(table, at, _is_amount)]
    return table.having("quantity") or found


def why_no_time(table: Draft, at: int) -> str | None:
    heading, said, share = table.headings[at], table.said[at], shapes.share_of(table, at)
    is_code = share == 1 and (table.roles[at] or has(heading, "number"))  # As the lot 20270104 is.
    is_other = is_fact(said.name) or is_quantity(said.name) if said.is_explicit else is_fact(heading)
    if is_machine_like(heading) and at not in table.where_columns:
        return None
    reasons = {
        _PICKS: at in table.where_columns,
        EMPTY: not table.sample(at),
        DATES: not is_code and shapes.are_dates(table, at),
        PER_CENTS: shapes.are_per_cents(table, at) and not topics.is_money(heading),
        NOT_A_TIME: is_other or table.roles[at] in ("job", "id", "product", "step", "machine", "weight"),
        _INDEX: at == 0 and table.header is not None and not heading,
        _TEXT: not share and (table.header is not None or len(table.rows) > 1),
    }
    return next(filter(reasons.get, reasons), None)


def leave_the_rest(table: Draft) -> None:
    """Text of the jobs is shown with them. What else is free is left out: surely, or as a guess."""
    for at in table.free:
        heading, said, why = table.headings[at], table.said[at], why_no_time(table, at) or NOT_USED
        why = _TEXT if why in (NOT_A_TIME, NOT_USED) and not shapes.share_of(table, at) else why
        is_fact_alone = table.roles[at] or is_fact(said.name if said.is_explicit else heading, surely=True)
        is_fact_alone = is_fact_alone and not (table.map.role != "jobs" and is_quantity(heading))
        is_price = topics.is_money(heading) and not topics.sounds_like_a_machine(heading)
        is_sure = {
            NOT_A_TIME: is_fact_alone or is_price,
            DATES: has(heading, "past"),
            NOT_USED: False,
            PER_CENTS: False,
        }
        if why == _TEXT and table.map.role == "jobs" and heading and not table.is_long:
            table.decide(at, "note")
        else:
            table.decide(at, "ignore", SURE if is_sure.get(why, True) else GUESSED, why=why)


def find_lines(tables: Sequence[Draft], names: Sequence[str], has_lines: bool) -> None:
    """Where there is a choice, a column may name each order's line or machine. `names` are the plant's."""
    known = set(map(loose, names))
    for table, at, column in columns_of(tables, "note", "ignore"):
        is_said, is_line = topics.names_a_line(column.heading), has(column.heading, "line")
        is_known = (is_said or has(column.heading, "assigned")) and known & set(
            map(loose, set(table.texts(at)))
        )
        if (
            (is_known or (is_said and has_lines))
            and shapes.may_be_lines(table, at)
            and (is_line or not table.is_long)
        ):
            table.decide(at, "line")
