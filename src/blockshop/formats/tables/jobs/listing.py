"""A table of jobs or of products in any layout, as one with a row each, and the way to join two of them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from blockshop.formats.doubts import Findings
from blockshop.formats.options import MACHINES_AS_ROWS
from blockshop.formats.tables.headings import TOTAL_WORDS, corner_roles, is_job_like, is_machine_like
from blockshop.formats.tables.jobs.columns import IGNORED, Columns, Request, classify
from blockshop.formats.tables.jobs.long_keys import key_columns
from blockshop.formats.tables.jobs.long_table import widen
from blockshop.formats.tables.sheet import loose, text_of
from blockshop.formats.tables.table import Table
from blockshop.formats.text import fold
from blockshop.model.errors import suggestion


@dataclass(eq=False)
class Listing:
    table: Table
    columns: Columns
    whole: Table | None = None  # After a join: the table with its own rows.

    @property
    def is_long(self) -> bool:
        return self.table.sheet.parent is not None

    def labels(self) -> list["Label"]:
        """The columns by which another table could refer to the rows."""
        columns = self.columns
        spare = [at for at, reason in columns.left_out.items() if reason not in (IGNORED, "empty")]
        found = (columns.names, columns.details.get("product"), columns.details.get("family"), *spare)
        return [Label(self, at) for at in dict.fromkeys(found) if at is not None]


class Label(NamedTuple):
    listing: Listing
    column: int

    def texts(self) -> list[str]:
        return self.listing.table.texts(self.column)

    def where(self, job: int) -> str:
        return self.listing.table.where(job, self.column)


def _alike(name: str) -> str:
    """A name as it survives a spreadsheet, which turns the code 007 into 7 or 7.0."""
    return match[1] if (match := re.fullmatch(r"0*(\d+)(?:[.,]0)?", name)) else loose(name)


def share(names: Iterable[str], known: set[str]) -> float:
    """The share of these names that are known, loosely spelt."""
    distinct = set(map(loose, set(names))) - {""}
    return len(distinct & known) / len(distinct) if distinct else 0


def best_key(labels: Sequence[Label], other: Listing) -> tuple[Label, Label] | None:
    """The label whose names the other listing knows best, and its column of them. A product comes first."""
    best, found = (False, 0.0), None
    for key in other.labels():
        known = set(map(loose, key.texts()))
        for label in labels:
            if covered := share(label.texts(), known):
                rank = (label.listing.table.roles[label.column] == "product", covered)
                best, found = (rank, (label, key)) if rank > best else (best, found)
    return found


def join(label: Label, key: Label, kind: str, findings: Findings) -> Listing:
    """The listing of `key` with a row for each job. An unknown name is reported, and gets the first row."""
    table, names = key.listing.table, key.texts()
    exact: dict[str, list[int]] = {}
    alike: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        exact.setdefault(name, []).append(at)
        alike.setdefault(_alike(name), []).append(at)
    rows, near = [], dict[str, str]()
    for job, name in enumerate(label.texts()):
        first, *again = (name and (exact.get(name) or alike.get(_alike(name)))) or [-1]
        rows.append(table.rows[max(first, 0)])
        if not name:
            findings.problem(label.where(job), f"the {kind} is blank")
        elif first < 0:
            near[name] = near[name] if name in near else "" if findings.full else suggestion(name, exact)
            cause = f"unknown {kind} {name!r:.60}{near[name]}: it is not in {table.sheet.title}"
            findings.problem(label.where(job), cause)
        elif again:
            cause = f"duplicate {kind}: {name!r:.60} is also in {table.sheet.row_label(table.rows[first])}"
            findings.problem(key.where(again[0]), cause)
    return Listing(table.with_rows(rows), key.listing.columns, table)


def _machines_are_rows(table: Table, known: Sequence[str]) -> bool:
    first = table.texts(0)
    if table.header is not None and corner_roles(table.headings[0])[:1] == ["machine"]:
        return not table.having("job")
    if table.roles[0] in ("job", "id", "product") or any(map(is_machine_like, table.headings)):
        return False
    if table.sheet.width > 2 and not table.headings[0] and all(map(is_job_like, table.headings[1:])):
        return True
    if known and {loose(name) for name in known} <= set(map(loose, first)):
        return True
    # P1 and T1 may as well be products and tasks.
    return bool(first) and all(is_machine_like(name) and name[0] not in "pPtT" for name in first)


def _flipped(table: Table, findings: Findings) -> Table:
    top = [] if table.header is None else [table.header]
    sheet = table.sheet.take(top + table.rows).transposed()
    named = (
        any(isinstance(cell, str) and cell[:1].isalpha() for cell in sheet.rows[0]) or sheet.rows[0][0] == ""
    )
    table = Table(sheet, 0 if named else None, list(range(named, len(sheet.rows))))
    if named and top:
        table.roles[0] = "job"
    if len(table.rows) > 1 and fold(text_of(sheet.rows[table.rows[-1]][0])) in TOTAL_WORDS:
        findings.note(f"Left out: the totals in {sheet.row_label(table.rows.pop())}.")
    return table


def read_listing(table: Table, request: Request) -> Listing:
    if keys := key_columns(table, request):
        return Listing(*widen(table, keys, request))
    layout = request.options.layout
    if layout == MACHINES_AS_ROWS or (layout is None and _machines_are_rows(table, request.known)):
        table = _flipped(table, request.findings)
    if not table.rows:
        kind = "products" if request.is_lookup else "jobs"
        raise request.findings.fatal(table.sheet.title, f"there are no {kind} under the headings")
    return Listing(table, classify(table, request))
