"""An order list, whose times come from a table of products or a routing."""

from collections.abc import Sequence
from dataclasses import replace

from blockshop.formats.doubts import Choice, Findings, Question
from blockshop.formats.tables.headings import hints, is_not_time, is_quantity, names_products
from blockshop.formats.tables.jobs import shapes
from blockshop.formats.tables.jobs.columns import (
    IGNORED,
    NOT_USED,
    Columns,
    Request,
    details_in,
    quantities_in,
)
from blockshop.formats.tables.jobs.listing import Label, Listing, best_key, join, read_listing, share
from blockshop.formats.tables.jobs.suspects import check_headings
from blockshop.formats.tables.sheet import Sheet, loose, quoted, text_of
from blockshop.formats.tables.table import Table, locate
from blockshop.model.errors import InputError


def _lookup(sheet: Sheet, orders: Table, request: Request) -> Listing:
    """A table of products. The options that place names and headings are the order list's."""
    table = locate(sheet, request.findings)
    check_headings(table, replace(request, is_lookup=True))
    table.roles = [None if role == "pinned" else role for role in table.roles]  # "Fixed" is a time here.
    shared = (orders.headings[at] for at in orders.having("product"))
    names = next((heading for heading in shared if table.find(heading) is not None), None)
    options = replace(request.options, names=names, weights=None)
    return read_listing(table, replace(request, options=options, is_lookup=True))


def _mentions(sheet: Sheet, orders: Table) -> bool:
    """Whether the sheet knows products of the order list."""
    texts = {loose(text_of(cell)) for row in sheet.rows for cell in row if cell != ""}
    keys = orders.having("product") or [
        at for at in range(orders.sheet.width) if not shapes.time_share(orders, at)
    ]
    return any(share(orders.texts(at), texts) for at in keys)


def _gives_times(products: Listing, orders: Table, own: Sequence[str]) -> bool:
    """`own` are what would be machines in the order list. Beside a quantity, they may be stray numbers."""
    columns = products.columns
    if not own or not columns.stages:
        return bool(columns.stages)
    if not any(map(is_quantity, orders.headings)) or {*map(loose, own)} & {*map(loose, columns.machines)}:
        return False
    is_richer = len(own) == 1 and (_has_units(products) or len(columns.stages) > 1)
    return is_richer or any(part.measure.scales for part in columns.parts)


def _has_units(products: Listing) -> bool:
    return any(part.measure.is_explicit or part.measure.unit for part in products.columns.parts)


def _families_only(sheet: Sheet, jobs: Table, request: Request) -> Listing | None:
    """The sheet as a table of products, if it gives their families and no times."""
    options = replace(request.options, machines=None, layout=None)
    try:
        found = _lookup(sheet, jobs, replace(request, options=options, findings=Findings()))
    except InputError:
        return None
    return found if "family" in found.columns.details and not found.columns.stages else None


def families_for(own: Listing, sheets: Sequence[Sheet], request: Request, is_asked: bool) -> list[Listing]:
    """For jobs with times of their own: the table that gives each a family, with a row for each job."""
    for sheet in sheets if is_asked or "family" not in own.columns.details else ():
        products = _families_only(sheet, own.table, request) if _mentions(sheet, own.table) else None
        if products and (pair := best_key(own.labels(), products)):
            trial = Findings()
            joined = join(*pair, "product", request.findings if is_asked else trial)
            try:
                trial.check()
            except InputError:  # Nobody asked for this sheet, and the plan may need no families.
                continue
            joined.columns.details = {"family": joined.columns.details["family"]}
            joined.columns.left_out.pop(pair[1].column, None)
            if own.columns.left_out.pop(pair[0].column, None):
                own.columns.details["product"] = pair[0].column
            return [joined]
    if is_asked:
        raise request.findings.fatal("--products", "the table has no times, and none of the jobs' products")
    return []


def product_sheets(orders: Table, sheets: Sequence[Sheet], request: Request, is_asked: bool) -> list[Sheet]:
    """The sheet with the products' times, then one with their families. Empty if the jobs have times."""
    if is_asked and len(sheets) == 1:
        return [] if _families_only(sheets[0], orders, request) else list(sheets)
    sheets = [sheet for sheet in sheets if names_products(sheet.name) or _mentions(sheet, orders)]
    trial = replace(request, findings=Findings())
    try:
        own = read_listing(orders, trial).columns.machines if sheets and not is_asked else []
    except Question:
        return []
    except InputError:  # As when --machines names columns of the products.
        own = []
    ranks: dict[Sheet, tuple[bool, ...]] = {}
    families = []
    for sheet in sheets:
        try:
            found = _lookup(sheet, orders, trial)
        except InputError:  # If no other sheet will do, reading this one in earnest says what is wrong.
            ranks |= {} if own else {sheet: (False, False, names_products(sheet.name))}
            continue
        if "family" in found.columns.details:
            families.append(sheet)
        if _gives_times(found, orders, own):
            ranks[sheet] = (found.is_long, _has_units(found), names_products(sheet.name))
    best = [sheet for sheet, rank in ranks.items() if rank == max(ranks.values())]
    if is_asked and not best:
        raise request.findings.fatal("--products", "no sheet has times for the products of the order list")
    if len(best) > 1:
        choices = (Choice(f"Leave out {one.name!r}", request.options.ignoring(one.name)) for one in best)
        doubt = f"the products' times could be on any of the sheets {quoted(one.name for one in best)}"
        raise request.findings.stop(orders.sheet.source, doubt, *choices)
    return best and best + [sheet for sheet in families if sheet not in best][:1]


def _order_names(table: Table, free: Sequence[int], request: Request) -> int | None:
    if (names := request.options.names) is not None:
        return None if names in ("none", "None") else table.chosen(names, "--names", request.findings)
    hinted = [at for at in free if {"job", "id"} & hints(table.headings[at]) and shapes.is_key(table, at)]
    first = [at for at in free[:1] if at == 0 and shapes.is_key(table, at)]
    found = (
        at for at in [*table.having("job", "id"), *hinted, *first] if at in free and any(table.texts(at))
    )
    return next(found, None)


def read_orders(table: Table, sheets: Sequence[Sheet], request: Request) -> list[Listing]:
    """The order list, and each table of products with a row for each order."""
    findings = request.findings
    if not table.rows:
        raise findings.fatal(table.sheet.title, "there are no orders under the headings")
    columns = Columns(left_out=dict.fromkeys(request.ignored(table), IGNORED))
    free = [at for at in range(table.sheet.width) if at not in columns.left_out]
    columns.details, free = details_in(table, free, request)
    columns.left_out |= {at: NOT_USED if any(table.texts(at)) else "empty" for at in free}
    listings = [own := Listing(table, columns)]
    labels = [label for label in own.labels() if not is_quantity(table.headings[label.column])]
    for sheet in sheets:
        products = _lookup(sheet, table, request)
        headed = [
            (label, key)
            for label in labels
            for key in products.labels()[:1]
            if table.roles[label.column] == "product"
        ]
        if (pair := best_key(labels, products) or next(iter(headed), None)) is None:
            cause = f"no column names the products of {sheet.title}; head it product"
            raise findings.fatal(table.sheet.title, cause)
        listings.append(join(*pair, "product", findings))
        columns.details.setdefault("product", pair[0].column)
        products.columns.left_out.pop(pair[1].column, None)
        if products.columns.names not in (None, pair[1].column):
            products.columns.left_out[products.columns.names or 0] = NOT_USED
        products.columns.names = pair[1].column
    product = columns.details["product"]
    free = [at for at in free if at != product and not is_quantity(table.headings[at])]
    columns.names = _order_names(table, free, request)
    if columns.names is None and request.options.names is None and shapes.is_key(table, product):
        columns.names = product
    columns.left_out = {at: why for at, why in columns.left_out.items() if at not in (product, columns.names)}
    return listings


def order_names(orders: Listing) -> list[str]:
    """An order with several lines makes a job of each, named by order and product."""
    names, products = (
        orders.table.texts(at or 0) for at in (orders.columns.names, orders.columns.details["product"])
    )
    lines: dict[str, set[str]] = {}
    for name, product in zip(names, products, strict=True):
        lines.setdefault(name, set()).add(product)
    return [
        f"{name} {product}" if name and len(lines[name]) > 1 else name
        for name, product in zip(names, products, strict=True)
    ]


def quantity_labels(orders: Listing, guess: bool) -> list[Label]:
    """The columns headed as a quantity. Without one, an order list's unexplained numbers are a `guess`."""
    table, columns = orders.table, orders.columns
    found = quantities_in(table, columns)
    if guess and not found:
        unused = [at for at, reason in columns.left_out.items() if reason == NOT_USED]
        found = [
            at for at in unused if shapes.time_share(table, at) == 1 and not is_not_time(table.headings[at])
        ]
    return [Label(orders, at) for at in found]
