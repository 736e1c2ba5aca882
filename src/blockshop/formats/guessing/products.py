"""The table of jobs, and the tables of products that give its times, families or setups."""

import re
from collections.abc import Sequence
from contextlib import suppress

from blockshop.formats.building.listing import share
from blockshop.formats.guessing import details, shapes, wide
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.factors import units_in
from blockshop.formats.guessing.headings import hints
from blockshop.formats.guessing.long import decide_long
from blockshop.formats.guessing.stated import Statements
from blockshop.formats.guessing.topics import is_quantity, names_products
from blockshop.formats.mapping.data import GUESSED, LINKS, STATED, SURE
from blockshop.formats.options import JOBS_AS_ROWS, LONG, MACHINES_AS_ROWS
from blockshop.formats.tables.sheet import Sheet, loose, text_of
from blockshop.model.errors import InputError


def described(table: Draft, stated: Statements, known: Sequence[str], jobs: Draft | None = None) -> Draft:
    """A table with times, in whichever layout it has. With `jobs`, it is a table of their products."""
    layout, rows = stated.map_of(table.sheet).layout or stated.options.layout, table.rows
    table.map.layout = JOBS_AS_ROWS
    if layout != MACHINES_AS_ROWS:
        stated.state(table)
    if layout in (None, LONG) and table.rows:
        shared = [table.matching(jobs.headings[at]) for at in jobs.headed("product")] if jobs else []
        is_said = layout == LONG or all(map(table.having, ("time", "machine")))
        decide_long(table, is_said, next((at for found in shared for at in found), None))
    is_turned = not layout and not table.is_long and wide.machines_are_rows(table, known)
    if layout == MACHINES_AS_ROWS or is_turned:
        table.rows = rows
        table = stated.apply(wide.flipped(table))
    if jobs:  # Of a product, "Fixed" is a time.
        table.roles = [None if role == "pinned" else role for role in table.roles]
    if not table.is_long:
        wide.decide_wide(table, known)
    named = [at for at in table.open("product") if not re.search("(?i)lot|batch|charge", table.headings[at])]
    if named and not jobs and not table.having("product"):
        table.decide(named[0], "product")
    details.leave_the_rest(table)
    return table


def _may_name(table: Draft) -> list[int]:
    """The columns by which another table could refer to the rows, the likeliest first."""
    spare = [
        at
        for at in table.having("", "note", "ignore")
        if not table.is_stated(at) or table.columns[at].meaning == "note"
    ]
    return [*table.having("name"), *table.having("product"), *table.having("family"), *spare]


def link(jobs: Draft, products: Draft) -> bool:
    """Joins the tables by the columns that share the most names, a column of products first."""
    if products.map.key in jobs.headings and products.map.key and products.having("name", "product"):
        return True
    own = [at for at in _may_name(jobs) if not is_quantity(jobs.headings[at])]
    keys = [at for at in products.having("product") if products.is_stated(at)]
    keys = keys or (products.having("name") if products.is_long else _may_name(products))
    ranks = {}
    for key in keys:
        known = set(map(loose, products.texts(key)))
        for at in own:
            is_product = at in jobs.having("product") or jobs.roles[at] == "product"
            covered = share(jobs.texts(at), known)
            ranks[at, key] = (bool(covered), is_product, covered)
    if not ranks or not any(max(ranks.values())):
        return False
    at, key = max(ranks, key=ranks.__getitem__)
    for other in products.having("name"):
        products.columns[other].meaning, products.columns[other].why = "ignore", details.NOT_USED
    is_name = at in jobs.having("name") and jobs.roles[at] != "product"
    products.columns[key].meaning, products.columns[key].why = "name" if is_name else "product", ""
    products.map.key = jobs.headings[at] or jobs.columns[at].letter
    if jobs.columns[at].meaning in ("", "note", "ignore") and not jobs.having("product"):
        jobs.decide(at, "product")
    return True


def _as_order_list(table: Draft, products: Sequence[Draft]) -> None:
    table.map.layout = JOBS_AS_ROWS
    for at in table.having("machine"):
        if shapes.share_of(table, at):
            table.decide(at, "machine", machine=table.said[at].name, unit=table.said[at].unit)
        else:
            table.columns[at].meaning = "line"
    details.decide_details(table, is_order_list=True)
    for one in products:
        link(table, one)
    free = [at for at in table.free if not is_quantity(table.headings[at]) and table.sample(at)]
    hinted = [
        at
        for at in free
        if ({"job", "id"} & hints(table.headings[at]) or at == 0) and shapes.is_key(table, at)
    ]
    found = [at for at in [*table.headed("job", "id"), *sorted(hinted, key=lambda at: at == 0)] if at in free]
    found += [at for at in table.having("product") if shapes.is_key(table, at)]
    if found and not table.having("name") and table.options.names is None:
        table.decide(found[0], "name")
    details.leave_the_rest(table)


def _mentions(sheet: Sheet, jobs: Draft) -> bool:
    """Whether the sheet knows products of the order list."""
    texts = {loose(text_of(cell)) for cell in {cell for row in sheet.rows for cell in row} if cell != ""}
    keys = jobs.headed("product") or [at for at in range(jobs.sheet.width) if not shapes.share_of(jobs, at)]
    return any(share(jobs.texts(at), texts) for at in keys)


def _machines(table: Draft) -> set[str]:
    if table.is_long:
        return set(map(loose, table.texts(table.having("machine")[0])))
    return {loose(table.columns[at].machine) for at in table.having("machine")}


def _has_units(table: Draft) -> bool:
    return any(unit.per or unit.time for unit in units_in([table]))


def _gives_times(products: Draft, jobs: Draft) -> bool:
    """Beside a quantity, what would be the machines of the jobs table may be stray numbers."""
    own, theirs = _machines(jobs), _machines(products)
    if not own or not theirs or not any(map(is_quantity, jobs.headings)) or own & theirs:
        return bool(theirs) and not own
    is_richer = len(own) == 1 and (_has_units(products) or len(theirs) > 1)
    return is_richer or any(unit.scales for unit in units_in([products]))


def _covers(products: Draft, jobs: Draft) -> bool:
    known = set(map(loose, products.texts(products.having("product", "name")[0])))
    return share(jobs.texts(jobs.find(products.map.key)), known) == 1


def _only(table: Draft, wanted: Sequence[str]) -> Draft:
    """A further table of products gives only what the others lack."""
    for at, column in enumerate(table.columns):
        if column.meaning not in ("name", "ignore", *wanted):
            table.decide(at, "ignore", GUESSED if shapes.share_of(table, at) else SURE, why=details.NOT_USED)
    return table


def jobs_and_products(
    sheet: Sheet, asked: Sequence[Sheet], spare: Sequence[Sheet], stated: Statements, known: Sequence[str]
) -> list[Draft]:
    """The jobs table first. `asked` are said to be about the products, and `spare` sheets may be."""
    jobs = described(stated.located(sheet, "jobs"), stated, known)
    given = [described(stated.located(one, "products"), stated, known, jobs) for one in asked]
    found = list(given)
    for other in (one for one in spare if names_products(one.name) or _mentions(one, jobs)):
        with suppress(InputError):
            found.append(described(stated.located(other, "products"), stated, known, jobs))
    timed = [one for one in found if (one.runs if one in given else _gives_times(one, jobs))]
    ranks = {
        one: (one in given, one.is_long, _has_units(one), names_products(one.sheet.name)) for one in timed
    }
    best = [one for one in timed if ranks[one] == max(ranks.values())]
    if best[1:]:
        best[0].map.certainty, best[0].rivals = GUESSED, [one.sheet for one in best[1:]]
    needed = [one for one in given if one not in best and (not given[1:] or one.map.certainty == STATED)]
    lacks_families = not any(one.having("family") for one in [jobs, *best[:1]])
    wanted = [*["family"] * lacks_families, *([*details.FACTORS, *LINKS] if best else ())]
    useful = [
        one for one in found if one not in (*best, *needed) and one.having(*wanted) and (best or not one.runs)
    ]
    rest = [*needed, *(_only(one, wanted) for one in useful)]
    if best:
        jobs = stated.apply(stated.located(sheet, "jobs"))
        _as_order_list(jobs, [best[0], *rest])
    # A sheet that nobody asked for is of use only if it knows every product.
    return [
        jobs,
        *best[:1],
        *(one for one in rest if (link(jobs, one) and _covers(one, jobs)) or one in needed),
    ]
