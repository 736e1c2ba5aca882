"""What takes all the tables to decide: the quantity, and the factors and links that apply."""

from collections.abc import Mapping, Sequence

from blockshop.formats.guessing import shapes
from blockshop.formats.guessing.details import AFTER, FACTORS, NOT_A_TIME, NOT_USED, quantities_in
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.topics import has
from blockshop.formats.mapping.data import GUESSED, LINKS, SURE
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.machine_names import stem
from blockshop.formats.tables.sheet import loose, quoted, text_of
from blockshop.formats.tables.units import GOODS, Per, Unit, amount_in, clock_in, rates_in, split_unit
from blockshop.formats.tables.words import words_of
from blockshop.formats.text import fold
from blockshop.model.errors import InputError


def units_in(tables: Sequence[Draft]) -> list[Unit]:
    """Those of all run times, by column and by row."""
    found = [one.columns[at].unit for one in tables for at in one.runs]
    by_row = {text for one, at, _ in columns_of(tables, "unit") for text in one.texts(at)}
    return [*found, *filter(None, map(Unit.parse, by_row)), *rates_in(tables[0].options).values()]


def _apply_rates(tables: Sequence[Draft], machines: Sequence[str]) -> None:
    """What the option `rates` says. Said for all, it yields to headings that give a unit."""
    rates = rates_in(tables[0].options)
    if unknown := rates.keys() - {"", *map(loose, machines)}:
        raise InputError(f"rates: no machine is {quoted(unknown)}; there are {quoted(machines)}")
    runs = [(one.columns[at], one.said[at].is_speed) for one in tables for at in one.runs]
    plain = [(column, is_speed or not column.unit.time) for column, is_speed in runs if not column.unit.per]
    is_narrow = any(is_unsaid for _, is_unsaid in plain) or any(column.unit.scales for column, _ in runs)
    for column, is_unsaid in plain:
        for_all = rates.get("") if is_unsaid or not is_narrow else None
        column.unit = column.unit.told(
            (column.machine and rates.get(loose(column.machine))) or for_all or Unit()
        )


def _decide_quantity(jobs: Draft, is_needed: bool) -> None:
    """If no time needs it, it is only shown. "Batch size" is the quantity of orders that have no other."""
    spare = [at for at in jobs.having("ignore", "note") if not jobs.is_stated(at)]
    found = quantities_in(jobs, spare) or quantities_in(jobs, jobs.having("batch_size"))
    for at in found if is_needed else found[:1]:
        jobs.decide(at, "quantity")
    for at in (at for at in spare if is_needed and at not in found):
        heading = jobs.headings[at]
        is_goods = shapes.share_of(jobs, at, lambda cell: fold(text_of(cell)) in GOODS)
        signs = (is_goods > 0, at - 1 in found, has(heading, "measure"))
        is_measure = has(heading, "uom") or (sum(signs) > 1 and at in jobs.having("note"))
        if found and is_measure and not jobs.having("measure"):
            jobs.decide(at, "measure")
        elif (
            not found
            and not jobs.runs
            and jobs.columns[at].why == NOT_USED
            and shapes.share_of(jobs, at) == 1
        ):
            jobs.decide(at, "quantity", GUESSED)


def _goods(jobs: Draft) -> set[str | None]:
    """What the orders count."""
    found = {GOODS.get(fold(text)) for at in jobs.having("measure") for text in set(jobs.texts(at))}
    return found | {amount_in(jobs.headings[at]).goods for at in jobs.having("quantity")}


def _owner(table: Draft, at: int, machines: Sequence[str], stages: Mapping[str, str]) -> str:
    """Whose link or factor this is: as the heading says; else a link is after the stage before it."""
    heading, is_link = table.headings[at], table.columns[at].meaning in LINKS
    if is_link and (after := AFTER.search(split_unit(heading)[0])):
        return after[1]
    if named := [name for name in machines if words_of(name) and {*words_of(name)} <= {*words_of(heading)}]:
        return max(named, key=lambda name: len(words_of(name)))
    if kin := [
        name
        for name in machines
        if name in stages and stem(name) and {*words_of(stem(name))} <= {*words_of(heading)}
    ]:
        return "\n".join(kin)
    if not is_link or table.is_long or not (table.runs and table.runs[0] < at < table.runs[-1]):
        return ""
    before = table.columns[max(other for other in table.runs if other < at)].machine
    return "\n".join(name for name in machines if stages.get(name, name) == stages.get(before, before))


def settle(tables: Sequence[Draft], machines: Sequence[str], stages: Mapping[str, str]) -> None:
    """`tables` are that of the jobs and those of products. `stages` has a label for some machines."""
    _apply_rates(tables, machines)
    jobs, units = tables[0], units_in(tables)
    kinds, scales = {unit.per for unit in units}, any(unit.scales for unit in units)
    sizes = columns_of(tables, "base_quantity", "batch_size")
    has_size = any(
        Per.BATCH in kinds or one.is_stated(at) or own.meaning != "batch_size" for one, at, own in sizes
    )
    _decide_quantity(jobs, scales or has_size or (Unit() in units and not jobs.runs))
    counts, goods = bool(jobs.having("quantity")), _goods(jobs)
    applies = {"efficiency": scales or not jobs.runs, "batch_size": counts and Per.BATCH in kinds}
    applies["base_quantity"] = counts and None in kinds
    for table, at, column in columns_of(tables):
        unit = Unit(clock_in(column.heading) or split_unit(column.heading)[1])
        if column.meaning in ("quantity", "batch_size", "base_quantity"):
            unit = amount_in(column.heading)
        elif column.meaning == "pack_size":
            unit = Unit(goods=table.said[at].unit.goods)
        if not applies.get(column.meaning, True) and not table.is_stated(at):
            table.decide(at, "ignore", GUESSED, why=NOT_USED)
        elif column.meaning == "pack_size" and not (table.is_stated(at) or (scales and unit.goods in goods)):
            table.decide(at, "ignore", SURE, why=NOT_A_TIME)
        elif at not in table.saved and column.meaning in (
            *LINKS,
            *FACTORS,
            "quantity",
            "pack_size",
            "due",
            "release",
        ):
            owner = _owner(table, at, machines, stages) if column.meaning in (*LINKS, *FACTORS) else ""
            table.decide(at, column.meaning, column.certainty, owner, unit)
