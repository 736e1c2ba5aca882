"""The jobs: their names, and all that the tables say of them but their times."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from blockshop.formats.building.dates import due_dates, instants
from blockshop.formats.building.listing import Label, Listing, join
from blockshop.formats.doubts import Findings
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables.sheet import Broken, Cell
from blockshop.formats.tables.values import Values, whole
from blockshop.formats.tables.words import BLANKS, NO_WORDS, YES_WORDS
from blockshop.model.errors import Place

_BINDING = ("family", "release", "due", "pinned", "weight")


class Jobs:
    def __init__(self, table: Table, products: Sequence[Table], findings: Findings) -> None:
        at = table.first("name")
        own = Listing.of(table, at)
        keys = [Label(own, table.find(one.map.key)) for one in products]
        #: The jobs' own, then any tables of products.
        self.listings = [own, *(join(key, one, findings) for key, one in zip(keys, products, strict=True))]
        self.naming = Label(own, at or 0)
        self.names = [str(job + 1) for job in range(len(own.groups))] if at is None else self.naming.texts()
        #: The column by which the jobs have products in a table of them, if they do.
        pairs = zip(keys, products, strict=True)
        self.key = next(
            (key for key, one in pairs if not one.having("name") and one.having("machine", "family")), None
        )
        if at is not None and self.key and not table.having("machine"):
            self.names = _with_products(self.names, self.key.texts())
        self._check_names(findings)
        for label in filter(None, map(self.detail, _BINDING)):
            label.listing.check_agreement(label.column, findings)

    def labels(self, meaning: str) -> list[Label]:
        return [Label(one, at) for one in self.listings for at in one.table.having(meaning)]

    def detail(self, meaning: str) -> Label | None:
        """The first column with this meaning that is not empty."""
        return next((one for one in self.labels(meaning) if one.table.sample(one.column)), None)

    def _check_names(self, findings: Findings) -> None:
        seen: dict[str, int] = {}
        for job, name in enumerate(self.names):
            if not name:
                findings.problem(self.naming.where(job), "the job has no name")
            elif (first := seen.setdefault(name, job)) != job:
                other = self.naming.table.sheet.row_label(self.listings[0].groups[first][0])
                cause = f"duplicate job: {name!r:.60} is also in {other}"
                findings.problem(self.naming.where(job), cause, kind="duplicate job")
        for label in (
            one for meaning in ("name", "product", "family", "line") for one in self.labels(meaning)
        ):
            for row in dict.fromkeys(label.rows()):
                if isinstance(cell := label.table.sheet.rows[row][label.column], Broken):
                    findings.problem(label.table.where(row, label.column), f"{str(cell)!r} {cell.cause}")

    def where(self, job: int) -> Place:
        return self.naming.where(job)

    def arguments(self, values: Values) -> dict[str, Any]:
        """Those of `Instance` that have an entry for each job."""
        found: dict[str, Any] = {"jobs": self.names}
        if label := self.detail("release"):
            times, _ = instants(label, self.detail("release_time"), values)
            found["release"] = whole([time or 0 for time in times])
        if label := self.detail("due"):
            found["due"], days = due_dates(label, self.detail("due_time"), values)
            found["due_days"] = [self.names[job] for job in days]
        if label := self.detail("pinned"):
            found["pinned"] = [self.names[job] for job in _pinned(label, values.findings)]
        if label := self.detail("weight"):
            count = partial(values.count, label.table.sheet, label.column)
            found["weights"] = label.read(values, lambda cell: 1 if cell in BLANKS else count(cell))
            if not {*label.texts()}.isdisjoint(BLANKS):
                values.findings.note("A blank lateness weight is 1.")
        if label := self.detail("product") or self.key:
            found["products"] = label.texts()
        if label := self.detail("quantity"):
            found["quantities"] = label.read(values, partial(_shown_quantity, label, values))
        notes = [one for one in self.labels("note") if one.table.map.role in ("jobs", "products")]
        found["job_notes"] = shown = dict[str, list[str]]()
        for one in notes:
            own = one.table.columns[one.column]
            shown[
                own.heading if own.heading not in ("", *shown) else f"{own.heading} {own.letter}".strip()
            ] = one.texts()
        return found


def _with_products(names: list[str], products: list[str]) -> list[str]:
    """An order with several lines makes a job of each, named by order and product."""
    lines: dict[str, set[str]] = {}
    for name, product in zip(names, products, strict=True):
        lines.setdefault(name, set()).add(product)
    pairs = zip(names, products, strict=True)
    return [f"{name} {product}" if name and len(lines[name]) > 1 else name for name, product in pairs]


def _shown_quantity(label: Label, values: Values, cell: Cell) -> float | None:
    """Where no time depends on it, a quantity that is no number stops nothing."""
    with suppress(ValueError):
        return values.count(label.table.sheet, label.column, cell) * label.unit.count
    return None


def _pinned(label: Label, findings: Findings) -> list[int]:
    """Jobs with a position go first by position; marked jobs follow them in the table's order."""
    marks = {job: text.lower() for job, text in enumerate(label.texts()) if text.lower() not in NO_WORDS}
    if set(marks.values()) == {"1"}:
        return list(marks)
    positions: dict[int, int] = {}
    for job, mark in marks.items():
        if (digits := mark.removesuffix(".0").removesuffix(",0")).isdecimal() and len(digits) < 10:
            if positions.setdefault(int(digits), job) != job:
                findings.problem(label.where(job), f"another job is pinned to position {digits} too")
        elif mark not in YES_WORDS:
            findings.problem(label.where(job), f"{mark!r:.40} is not a position such as 1, 2, 3", kind="pin")
    return [positions[at] for at in sorted(positions)] + [
        job for job, mark in marks.items() if mark in YES_WORDS
    ]
