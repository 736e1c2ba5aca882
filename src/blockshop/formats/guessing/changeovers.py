"""A sheet of changeovers as tables: a list, or a matrix for each block of it, or each job's own setups."""

from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from pathlib import Path

from blockshop.formats.building.listing import share
from blockshop.formats.guessing import direction, products, shapes
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import role
from blockshop.formats.guessing.locate import filled, locate
from blockshop.formats.guessing.measures import measure
from blockshop.formats.guessing.stated import AS_ASKED, Statements
from blockshop.formats.guessing.topics import has, is_fact
from blockshop.formats.mapping.data import GUESSED, LIST, MATRIX, SURE
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.marks import forbidding, is_any, names_forbidden
from blockshop.formats.tables.sheet import Cell, Sheet, loose, text_of
from blockshop.formats.tables.units import Unit, split_unit
from blockshop.formats.tables.words import START_WORDS, words_of
from blockshop.formats.text import fold

Stated = Callable[[Draft], Draft]


def _is_entry(cell: Cell) -> bool:
    return is_time(cell) or forbidding(cell) is not None


def machine_in(title: str, machines: Machines) -> str:
    """The machine in a title such as "Setups Mixer". A near miss is kept, lest it stand for all."""
    rest = [word for word in words_of(title) if role(word) in (None, "machine") and word not in ("for", "on")]
    own = [word for word in rest if role(word) != "machine"]
    folded = {fold(name): name for name in machines.names if fold(name)}
    for words in (words_of(split_unit(title)[0]), rest, own, words_of(title)[1:]):
        if "".join(words) in folded:
            return folded["".join(words)]
    near = get_close_matches("".join(own), folded, n=1, cutoff=0.75)
    return " ".join(word for word in title.split() if fold(word) in own) or title if near else ""


def _list(table: Draft, pair: tuple[int, int, bool], machines: Machines) -> Draft:
    table.map.layout = LIST
    for at, side in zip(pair[:2], ("from", "to"), strict=True):
        table.decide(at, side, SURE if pair[2] else GUESSED)
    firsts = {at: table.texts(at)[0] for at in table.free if table.rows}
    named = [at for at, text in firsts.items() if not is_time(text) and machines.find(text) is not None]
    for at in (table.having("machine") or table.open("machine") or named)[:1]:
        table.decide(at, "machine")
    rest = [at for at in table.having("", "time") if any(map(_is_entry, table.sample(at)))]
    owners = {
        at: next((one for one in (text, measure(text).name) if machines.find(one) is not None), "")
        for at, text in enumerate(table.headings)
    }
    times = [at for at in rest if owners[at] or not is_fact(table.headings[at]) or table.roles[at] == "time"]
    if table.having("machine") or not any(owners[at] for at in rest):
        headed = [
            at
            for at in times
            if table.roles[at] in ("setup", "time") and not has(table.headings[at], "number")
        ]
        times = table.having("time") or headed or [at for at in times if table.said[at].is_timed] or times
        owners = {}
        if not rest and names_forbidden(table.sheet.name or Path(table.sheet.source).stem):
            table.map.role = "forbidden"
    for at in times or ([] if table.map.role == "forbidden" else table.open("time", "setup")[:1]):
        owner = owners.get(at) or (owners and (split_unit(table.headings[at])[0] or "?")) or ""
        is_name = table.headings[at] in machines.names  # A machine may be named "Saw (min)".
        table.decide(at, "time", machine=owner, unit=Unit(None if is_name else table.said[at].unit.time))
    for at in table.free:
        is_sure = at not in rest or is_fact(table.headings[at], surely=True)
        table.decide(at, "ignore", SURE if is_sure else GUESSED, why="not used")
    return table


def _key_columns(table: Draft, machines: Machines) -> tuple[int | None, int]:
    """A matrix's column of machines, if it has one, and its column of names."""
    if table.sheet.width <= 2 or not table.rows:
        return None, 0
    names_machines = machines.find(table.texts(0)[0]) is not None and not any(map(is_time, table.cells(1)))
    if table.roles[0] == "machine" or names_machines:
        return 0, 1
    return (1 if table.roles[1] == "machine" else None), 0


def _blocks(
    table: Draft, side: int, times: Sequence[int], machines: Machines
) -> Iterator[tuple[int, list[int], str]]:
    """The headings, rows and machine of each matrix. The machine stands in a title or in the corner."""
    sheet, header, body = table.sheet, table.header or 0, set(table.rows)
    labels = {loose(table.headings[at]) for at in times}
    top, rows, machine, title = header, list[int](), "", ""
    for row in range(max(0, header - 1), table.rows[-1] + 1 if table.rows else 0):
        cells = list(map(text_of, sheet.rows[row]))
        is_known = loose(cells[side]) in labels or fold(cells[side]) in START_WORDS or cells[side] == "*"
        is_title = row < header or (filled(sheet.rows[row]) == 1 and not is_known)
        is_top = row == header or ({loose(cells[at]) for at in times} == labels and not is_known)
        if rows and (is_title or is_top):
            yield top, rows, machine
            rows = []
        if is_title:
            text = " ".join(filter(None, cells))
            machine = title = machine_in(text, machines) or text * (row > header)
        elif is_top:
            top, machine, title = row, machine_in(cells[side], machines) or title, ""
        elif row in body:
            rows, title = [*rows, row], ""
    if rows or not table.rows:
        yield top, rows, machine


def _matrices(sheet: Sheet, machines: Machines, stated: Stated) -> list[Draft]:
    sheet, signs = direction.without_axis_labels(sheet)
    whole, first = locate(sheet), sheet.rows[0]
    is_square = {text_of(row[0]) for row in sheet.rows[1:]}.issuperset(map(text_of, first[1:]))
    if whole.header is None and filled(first) == sheet.width and not is_time(first[0]) and is_square:
        whole = locate(sheet, sheet.row_numbers[0])  # Numbered families under any corner.
    if (
        whole.header is None
        or sheet.width < 2
        or (whole.headed("time") and len(whole.headed("from", "to")) == 1)
    ):
        return []
    owner, side = _key_columns(whole, machines)
    names, unit = set(map(loose, whole.texts(side))) - {""}, Unit(split_unit(whole.headings[side])[1])
    times = [
        at
        for at in range(1 + (owner is not None), sheet.width)
        if loose(whole.headings[at]) in names or shapes.share_of(whole, at)
    ]
    meanings = dict.fromkeys(times, "time") | {side: "from", -1 if owner is None else owner: "machine"}
    found, rows = [], direction.of_rows(whole, side, signs)
    for top, body, machine in _blocks(whole, side, times, machines):
        table = Draft(sheet, top, body)
        table.map.role, table.map.layout, table.map.machine = "setups", MATRIX, machine
        found.append(stated(table))
        if not (said := table.options.setups_rows or table.map.direction or rows):
            table.map.certainty = GUESSED
            table.map.why = "it is unclear whether the rows are the product before or the product after"
        table.map.direction = said or ""
        for at in table.free:
            meaning = meanings.get(at, "ignore")
            table.decide(
                at, meaning, unit=unit if meaning == "time" else None, why="text" * (meaning == "ignore")
            )
    return found


def changeover_tables(sheet: Sheet, jobs: int, machines: Machines, stated: Statements) -> list[Draft]:
    """If the sheet is neither a list nor a matrix, it is given as a list that lacks its columns."""
    is_square = sheet.width == jobs and len(sheet.rows) % jobs == 0
    if (
        is_square
        and all(map(_is_entry, sheet.rows[0]))
        and any(map(is_time, sheet.rows[0]))
        and not stated.map_of(sheet).header
    ):
        table = Draft(sheet, None, list(range(len(sheet.rows))))
        table.map.role, table.map.layout = "setups", MATRIX
        stated.apply(table).map.direction = stated.options.setups_rows or table.map.direction or "from"
        for at in range(jobs):
            table.decide(at, "time")
        return [table]
    table = stated.apply(stated.located(sheet, stated.map_of(sheet).role or "setups"))
    table.map.layout = LIST
    pair = direction.pair_columns(table, any_two=stated.map_of(sheet).layout != MATRIX)
    found = [_list(table, pair, machines)] if pair else _matrices(sheet, machines, stated.apply) or [table]
    for one in found if not table.map.exact else ():
        one.map.machine = one.map.machine or machine_in(sheet.name, machines)
    return found


def own_setups(sheet: Sheet, jobs: Draft, machines: Machines, stated: Statements) -> Draft | None:
    """The sheet as a table of each job's or product's setups, if it has no from and to."""
    table = stated.located(sheet, "products")
    is_wide = any(
        machines.find(one) is not None for text in table.headings[1:] for one in (text, measure(text).name)
    )
    if not (is_wide or (table.headed("machine") and table.headed("time", "setup"))) or not table.rows:
        return None
    if (
        direction.is_matrix(table)
        or table.headed("from", "to")
        or direction.pair_columns(table, any_two=True)
    ):
        return None
    # Here the setup is the time that is listed, and a family may be what a row is for.
    table.roles = [{"setup": "time", "family": "product"}.get(role or "", role) for role in table.roles]
    table = products.described(table, stated, machines.names, jobs)
    for at in table.having("time" if table.is_long else "machine", "setup"):
        column = table.columns[at]
        column.meaning, column.certainty = "setup", SURE
        column.machine = "" if table.is_long else column.machine or table.said[at].name
    return table if products.link(jobs, table) else None


def names_of(tables: Sequence[Draft]) -> tuple[set[str], set[str]]:
    """The products before, and those after, loosely spelt."""
    before = {text for one in tables for at in one.having("from") for text in one.texts(at)}
    after = {text for one in tables for at in one.having("to") for text in one.texts(at)}
    after |= {one.headings[at] for one in tables if one.map.layout == MATRIX for at in one.having("time")}
    return set(map(loose, before)), set(map(loose, after))


def find_family(listings: Sequence[Draft], tables: Sequence[Draft]) -> None:
    """If the changeovers know neither the jobs, their products nor their families, another column may do."""
    names = set().union(*names_of(tables))

    def shares(*meanings: str) -> dict[tuple[Draft, int], float]:
        found = columns_of(listings, *meanings)
        return {(one, at): share(one.texts(at), names) for one, at, own in found if own.why != AS_ASKED}

    spare, named = shares("note", "ignore"), max(shares("name", "product").values(), default=0)
    if not spare or any(shares("family").values()):
        return
    (table, at), best = max(spare.items(), key=lambda item: item[1])
    # A table with defaults need name only a few, and a table of products may have many that are not ordered.
    if best > named and (best >= 0.5 or any(map(is_any, names)) or table is not listings[0]):
        for one, other, _ in columns_of(listings, "family"):
            one.decide(other, "ignore", why="the changeovers do not use it")
        table.decide(at, "family")
