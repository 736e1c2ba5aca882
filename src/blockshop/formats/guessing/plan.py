"""From sheets to their mapping. What is stated stands; the rest is guessed, and marked as sure or not."""

import logging
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from blockshop.formats.building.listing import share
from blockshop.formats.guessing import calendars, changeovers, details, factors, sheets
from blockshop.formats.guessing.book import SPARE, Book
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.line import LineGuess
from blockshop.formats.guessing.products import jobs_and_products
from blockshop.formats.guessing.stated import Statements
from blockshop.formats.guessing.topics import has, is_money, topic
from blockshop.formats.mapping.data import GUESSED, STATED, SURE
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.marks import names_forbidden
from blockshop.formats.tables.sheet import Sheet, loose
from blockshop.model.errors import InputError

_log = logging.getLogger(__name__)


class Guess:
    """`tables` fill up as it goes, so that there is something to show even if a table cannot be found."""

    def __init__(self, stated: Statements, details: Collection[str] = ()) -> None:
        """`details` are the arguments of `read` that were given beside the tables."""
        self.stated, self.options, self._details = stated, stated.options, details
        self.tables: list[Draft] = []
        self.mapping = replace(stated.mapping, tables=[], complete=True)
        self.mapping.other_machines = [*stated.mapping.other_machines, *stated.ignored]
        self.line, self._book = LineGuess(None, stated, self.mapping), Book(stated, details)

    def with_role(self, *roles: str) -> list[Draft]:
        return [table for role in roles for table in self.tables if table.map.role == role]

    def _add(self, table: Draft, rivals: Sequence[Sheet] = ()) -> Draft:
        if rivals:
            table.map.certainty, table.rivals = GUESSED, list(rivals)
        self.tables.append(table)
        return table

    def whole(self) -> None:
        """The tables of a whole plan. That of the jobs comes first."""
        book, stated, (sheet, *rivals) = self._book, self.stated, self._book.jobs()
        book.drop([sheet])
        stated.claim(stated.located(sheet, "jobs"))
        for own in book.take("settings"):
            earlier = [one.sheet for one in self.tables if one.sheet.source == own.source]
            sheets.decide_settings(self._add(stated.apply(sheets.settings_table(own)), earlier))
        if found := book.take("machines"):
            sheets.decide_machines(self._add(stated.apply(stated.located(found[0], "machines")), found[1:]))
            self.line = LineGuess(self.tables[-1], stated, self.mapping)
        spare = [] if "products" in book.given else book.having(*SPARE)
        self.tables[:0] = listings = jobs_and_products(
            sheet, book.take("products"), spare, stated, self.line.known
        )
        if rivals:
            listings[0].map.certainty, listings[0].rivals = GUESSED, rivals
        book.drop([one.sheet for one in listings])
        self.line.settle(listings)
        factors.settle(listings, self.mapping.machines, self.line.stages)
        has_lines = self.line.has_lines or "lines" in self._details
        if has_lines or self.line.stages:
            details.find_lines(listings, [*self.mapping.machines, *self.line.lines], has_lines)
        routing = self.line.routing
        self.beside(
            len(routing.rows if routing and listings[0].is_long else listings[0].rows), self.mapping.machines
        )

    def beside(self, jobs: int, machines: Sequence[str]) -> None:
        """The changeovers and calendars for this many jobs on these machines, and what is left over."""
        book, stated, listings = self._book, self.stated, self.with_role("jobs", "products")
        every = Machines([*machines, *self.mapping.other_machines])
        staged = Machines([*self.line.groups, *every.names])
        is_open = bool(listings) and self.options.setups_sheet is None and "setups" not in book.given
        book.kinds |= {
            one: "setups"
            for one in book.having("table", None)
            if is_open and every.find(one.name) is not None
        }
        for sheet in book.take("setups", "forbidden"):
            may_be_own = listings and not stated.map_of(sheet).role
            own = changeovers.own_setups(sheet, listings[0], every, stated) if may_be_own else None
            self.tables += [own] if own else changeovers.changeover_tables(sheet, jobs, staged, stated)
        if is_open:
            self._by_shape(listings, jobs, staged)
        if listings and (tables := self.with_role("setups", "forbidden")):
            changeovers.find_family(listings, tables)
        for kind, sheet in [(role, one) for role in ("shifts", "closed") for one in book.take(role)]:
            table = self._add(calendars.guess(sheet, kind, every, stated.state))
            if table.map.certainty != STATED and kind not in (sheet.argument, *sheet.name.lower().split()):
                table.map.certainty = GUESSED
        for sheet, why in book.kinds.items():
            is_guess = why in (*SPARE, "dated") and (sheet.argument, why) != ("plant", "jobs")
            table = self._add(stated.located(sheet, "ignore"))
            table.map.why = why or ""
            table.map.certainty = STATED if why == "ignore" else GUESSED if is_guess else SURE
            for at in table.free:
                table.decide(at, "ignore", table.map.certainty)
        self.mapping.tables = [table.map for table in self.tables]
        _log.debug("%s", self.mapping)

    def _by_shape(self, listings: Sequence[Draft], jobs: int, machines: Machines) -> None:
        """Of the sheets that no name explains, those that pair the jobs or families are changeovers."""
        labels = columns_of(listings, "name", "product", "family", "note", "ignore")
        names = [set(map(loose, one.texts(at))) for one, at, _ in labels] if self._book.having(*SPARE) else []
        is_read, square = bool(self.with_role("setups")), dict[Sheet, list[Draft]]()
        for sheet in (
            one for one in self._book.having(*SPARE) if not (topic(one.name) or is_money(one.name))
        ):
            with suppress(InputError):
                found = changeovers.changeover_tables(sheet, jobs, machines, self.stated)
                before, after = changeovers.names_of(found)
                is_square = (
                    len(before & after) >= max(2, 0.6 * len(before)) or found[0].map.role == "forbidden"
                )
                fits = any(share(own, before | after) >= 0.5 or before | after <= own for own in names)
                if (is_square and fits) or (found[0].header is None and found[0].having("time")):
                    square[sheet] = found
        barred = [sheet for sheet in square if names_forbidden(sheet.name)]
        cleaning = [sheet for sheet in square if has(sheet.name, "cleaning") and sheet not in barred]
        taken = cleaning or [sheet for sheet in square if sheet not in barred and not is_read]
        are_rivals = is_read or len({square[sheet][0].map.machine for sheet in taken}) < len(taken)
        self.tables += [table for sheet in (*barred, *taken) for table in square[sheet]]
        self._book.drop([*barred, *taken])
        for table in (square[sheet][0] for sheet in taken if are_rivals or not cleaning):
            table.map.certainty, table.rivals = GUESSED, taken * are_rivals
