"""The jobs: their names, times and details, from a table of times or from an order list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blockshop.formats.doubts import Findings
from blockshop.formats.tables.headings import NO_WORDS, SETTLED_WORDS, YES_WORDS, corner_roles, is_quantity
from blockshop.formats.tables.jobs import line_order, orders, shapes, suspects, work
from blockshop.formats.tables.jobs.columns import IGNORED, Request, quantities_in
from blockshop.formats.tables.jobs.listing import Label, Listing, read_listing
from blockshop.formats.tables.measures import goods_in, thousands_in
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.values import Values
from blockshop.formats.text import fold
from blockshop.model.errors import InputError
from blockshop.model.limits import check_size

_PLURALS = {
    "family": "families",
    "release": "release times",
    "due": "due dates",
    "pinned": "pinned jobs",
    "weights": "lateness weights",
    "product": "products",
    "quantity": "quantities",
}


@dataclass
class Jobs:
    listings: list[Listing]  # The jobs' own, then any tables of products. Each has a row per job.
    names: list[str]
    work: work.Work
    release: list[complex | None] | None = None
    due: list[complex | None] | None = None
    weights: list[float] | None = None
    pinned: Sequence[str] = ()

    @property
    def timed(self) -> Listing:
        """The listing that has the times."""
        return next(listing for listing in self.listings if listing.columns.stages)

    @property
    def machines(self) -> list[str]:
        return self.timed.columns.machines

    def labels(self) -> list[Label]:
        return [label for listing in self.listings for label in listing.labels()]

    def detail(self, name: str) -> Label | None:
        found = (
            Label(one, one.columns.details[name]) for one in self.listings if name in one.columns.details
        )
        return next(found, None)

    def where(self, job: int) -> str:
        return self.listings[0].table.where(job, self.listings[0].columns.names or 0)

    def describe(self, findings: Findings) -> None:
        own, (table, columns) = self.listings[0], (self.timed.table, self.timed.columns)
        named_by = "the headings" if own.table.sheet.flipped else own.table.label(own.columns.names or 0)
        parts = ["jobs numbered from 1" if own.columns.names is None else f"job names from {named_by}"]
        for name in dict.fromkeys(name for listing in self.listings for name in listing.columns.details):
            if label := self.detail(name):
                parts.append(f"{_PLURALS[name]} from {label.listing.table.label(label.column)}")
        source = "" if self.timed.is_long else f", from the {'rows' if table.sheet.flipped else 'columns'}"
        if table.header is None:
            source += f" {', '.join(table.name(stage.column) for stage in columns.stages)} (no headings)"
        if self.timed is not own:
            source += f"{' of' if source else ', from'} {table.sheet.name or table.sheet.source}"
        lines = [
            f"Machines in line order{source}: {', '.join(self.machines)}.",
            f"Also read: {', '.join(parts)}.",
        ]
        if gone := [
            f"{listing.table.label(at)} ({reason})"
            for listing in self.listings
            for at, reason in sorted(listing.columns.left_out.items())
        ]:
            lines.append(f"Left out: {', '.join(gone)}.")
        findings.noted = Findings(lines).noted | findings.noted


def _distinct(
    table: Table, places: list[tuple[int, int]], names: list[str], kind: str, findings: Findings
) -> None:
    sheet = table.sheet
    seen: dict[str, tuple[int, int]] = {}
    for place, name in zip(places, names, strict=True):
        if not name:
            findings.problem(sheet.where(*place), f"the {kind} has no name")
        elif name in seen:
            other = sheet.row_label(seen[name][0]) if kind == "job" else sheet.column_label(seen[name][1])
            findings.problem(sheet.where(*place), f"duplicate {kind}: {name!r:.60} is also in {other}")
        else:
            seen[name] = place


def _pinned(table: Table, column: int, names: list[str], findings: Findings) -> list[str]:
    """Jobs with a position go first by position; marked jobs follow them in the table's order."""
    marks = [
        (at, text.lower()) for at, text in enumerate(table.texts(column)) if text.lower() not in NO_WORDS
    ]
    if all(mark == "1" for _, mark in marks):
        return [names[at] for at, _ in marks]
    positions: dict[int, int] = {}
    for at, mark in marks:
        place = table.where(at, column)
        if (digits := mark.removesuffix(".0").removesuffix(",0")).isdecimal() and len(digits) < 10:
            if (first := positions.setdefault(int(digits), at)) != at:
                findings.problem(place, f"job {names[first]!r} is pinned to position {digits} too")
        elif mark not in YES_WORDS:
            findings.problem(place, f"{mark!r:.40} is not a position such as 1, 2, 3")
    return [names[at] for _, at in sorted(positions.items())] + [
        names[at] for at, mark in marks if mark in YES_WORDS
    ]


def _warn_of_settled(own: Listing, names: list[str], findings: Findings) -> None:
    """An export often keeps the orders that are cancelled or done. Every row is planned all the same."""
    for column in (at for at, why in own.columns.left_out.items() if why != IGNORED):
        texts = own.table.texts(column)
        marks = {text for text in set(texts) if fold(text) in SETTLED_WORDS}
        if jobs := [name for name, text in zip(names, texts, strict=True) if text in marks]:
            more = f" and {len(jobs) - 1:,} more" if len(jobs) > 1 else ""
            findings.warn(
                f"{own.table.label(column)} says {quoted(sorted(marks))} for {jobs[0]!r:.60}{more}, "
                "but every row is planned. Delete such rows, or --ignore the column to confirm them."
            )


def _check_line(listing: Listing, request: Request) -> None:
    """Raises whatever speaks against the machines that the listing has."""
    table, columns, findings = listing.table, listing.columns, request.findings
    if not columns.stages:
        seen = ", ".join(map(table.label, range(min(table.sheet.width, 12))))
        advice = "see --machines, --header and --delimiter"
        if table.having("product") and not request.is_lookup:
            advice = f"an order list needs --products, or a sheet Products; else {advice}"
        raise findings.fatal(table.sheet.title, f"no column holds times (found {seen}); {advice}")
    places = [(table.header or 0, stage.column) for stage in columns.stages]
    _distinct(table, places, columns.machines, "machine", findings)
    guessed = [table.headings[part.column] for part in columns.parts if part.measure.is_guess]
    if guessed and request.options.machines is None:
        findings.warn(f"Read as setups: {quoted(dict.fromkeys(guessed))}. --machines confirms the line.")
    if not listing.is_long and request.options.machines is None:
        suspects.check_machines(listing.whole or table, columns, request)
        spelling = {loose(name): name for name in columns.machines} | {
            name: name for name in columns.machines
        }
        known = (spelling.get(name, spelling.get(loose(name))) for name in request.known)
        line_order.check(
            columns.machines, list(dict.fromkeys(filter(None, known))), table.sheet.title, findings
        )


def _quantities(own: Listing, timed: Listing, request: Request, values: Values) -> work.Quantities | None:
    """The quantities, if any time depends on them."""
    table, labels = own.table, orders.quantity_labels(own, guess=timed is not own)
    if labels and timed is not own:
        work.ask_rates(timed.table, timed.columns.stages, values)
        for at in quantities_in(timed.table, timed.columns):
            values.findings.warn(f"{timed.table.label(at)} in the table of products is not used.")
    if not labels or not work.scales(timed.columns.stages, values):
        return None
    column = request.one_of(table, [label.column for label in labels], "quantity")
    if not is_quantity(table.headings[column]):
        values.findings.warn(f"{table.label(column)} was taken as the quantity; head it so to be sure.")
    own.columns.details["quantity"] = column
    del own.columns.left_out[column]
    amounts = [values.count(table.sheet, row, column, table.headings[column]) or 0 for row in table.rows]
    for at in (at for at, why in own.columns.left_out.items() if why != IGNORED):
        kinds = {text: goods_in(text) for text in dict.fromkeys(table.texts(at)) if text}
        if all(text.isalpha() and goods for text, goods in kinds.items()) and len({*kinds.values()}) > 1:
            values.findings.warn(
                f"{table.label(at)} counts in {quoted(kinds)}; no quantity was converted, so each product's "
                "rates must be in the measure of its orders. --ignore confirms that."
            )
    scale = 1000 if thousands_in(table.headings[column]) else 1
    return work.Quantities(table, column, scale * np.array(amounts, float))


def _read_details(jobs: Jobs, values: Values) -> None:
    def instants(name: str) -> list[complex | None] | None:
        if (label := jobs.detail(name)) is None:
            return None
        table, at = label.listing.table, label.column
        if shapes.are_day_numbers(table, at):
            values.findings.warn(
                f"The numbers under {table.label(at)} were read as times, but look like dates; "
                "if they are, format them as dates."
            )
        return values.instants(table.sheet, table.rows, at, table.headings[at], name == "due")

    jobs.release, jobs.due = instants("release"), instants("due")
    if label := jobs.detail("pinned"):
        jobs.pinned = _pinned(label.listing.table, label.column, jobs.names, values.findings)
    if label := jobs.detail("weights"):
        table, at = label.listing.table, label.column
        blank = [cell in ("", "-") for cell in table.cells(at)]
        jobs.weights = [
            1 if is_blank else values.count(table.sheet, row, at, table.headings[at]) or 0
            for row, is_blank in zip(table.rows, blank, strict=True)
        ]
        if any(blank):
            values.findings.note("A blank lateness weight is 1.")


def read_jobs(
    table: Table, sheets: Sequence[Sheet], is_asked: bool, request: Request, values: Values
) -> Jobs:
    """`sheets` may hold the products. `is_asked` says that they were given for this purpose."""
    findings, products = request.findings, orders.product_sheets(table, sheets, request, is_asked)
    is_list = table.having("from") and table.having("to") and not table.having("job", "product")
    if is_list or corner_roles(table.headings[0]) == ["from", "to"]:
        cause = "this is a changeover table; give the jobs table, and this one with --setups"
        raise findings.fatal(table.sheet.title, cause)
    suspects.check_headings(table, request)
    listings = orders.read_orders(table, products, request) if products else [read_listing(table, request)]
    own, timed = listings[0], listings[:2][-1]
    _check_line(timed, replace(request, is_lookup=bool(products)))
    if not products:
        listings += orders.families_for(own, sheets, request, is_asked)
    try:
        check_size(len(own.table.rows), len(timed.columns.stages))
    except InputError as error:
        raise findings.fatal(table.sheet.title, str(error)) from None

    names = [str(at + 1) for at in range(len(own.table.rows))]
    if (column := own.columns.names) is not None:
        names = orders.order_names(own) if products else own.table.texts(column)
        _distinct(own.table, [(row, column) for row in own.table.rows], names, "job", findings)
    _warn_of_settled(own, names, findings)
    quantities = _quantities(own, timed, request, values)
    jobs = Jobs(listings, names, work.read_work(timed.table, timed.columns, quantities, values))
    _read_details(jobs, values)
    return jobs
