"""From sheets to their mapping. What is stated stands; the rest is guessed, and marked as sure or not."""

import logging
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from blockshop.formats.building.listing import share
from blockshop.formats.guessing import calendars, changeovers, details, sheets, wide
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.products import jobs_and_products
from blockshop.formats.guessing.routes import Routing
from blockshop.formats.guessing.stated import Statements
from blockshop.formats.guessing.topics import has, is_money, is_quantity, names_products, topic
from blockshop.formats.mapping.data import GUESSED, STATED, SURE
from blockshop.formats.options import LONG, Options, listed
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.marks import names_forbidden
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.tables.units import Unit
from blockshop.model.errors import Doubt, InputError, Place, suggestion

_log = logging.getLogger(__name__)
#: For a file that is given for one role: the kinds of its sheets that may have it, the likeliest first.
_APART = {
    "setups": ("setups", "table"),
    "products": ("table", "jobs"),
    "shifts": ("shifts", "dated"),
    "closed": ("closed", "dated"),
}


class Guess:
    """`tables` fill up as it goes, so that there is something to show even if a table cannot be found."""

    def __init__(self, stated: Statements, replaced: Collection[str] = ()) -> None:
        """`replaced` are the roles whose sheets yield to what was given in another form."""
        self.stated, self.options, self._replaced = stated, stated.options, replaced
        self._given = {sheet.argument for sheet in stated.sheets}
        self.tables: list[Draft] = []
        self.kinds: dict[Sheet, str | None] = {}  # The sheets that have no table yet.
        self.known: list[str] = []  # The machines that the table of machines lists.
        self.stages: dict[str, str] = {}  # By machine, a label of the stage that it is said to have.
        self.routing: Routing | None = None
        self.mapping = replace(stated.mapping, tables=[], complete=True)

    def with_role(self, *roles: str) -> list[Draft]:
        return [table for role in roles for table in self.tables if table.map.role == role]

    @property
    def has_lines(self) -> bool:
        named = {
            text for one in self.with_role("machines") for at in one.having("line") for text in one.texts(at)
        }
        return bool(self.mapping.lines) or len(named - {""}) > 1

    def with_options(self, options: Options) -> Options:
        self.options = options
        return options

    def _chosen(self, wanted: object, source: str) -> Sheet:
        """The sheet that an option names, by name or by number from 1."""
        own = [
            sheet
            for sheet in self.stated.sheets
            if sheet.argument in (source, "plant" * (source == "source"))
        ]
        found = [one for at, one in enumerate(own, 1) if loose(str(wanted)) in (loose(one.name), str(at))]
        if not found:
            names = [sheet.name for sheet in own]
            cause = f"no sheet is {wanted!r:.40}{suggestion(str(wanted), names)}; there are {quoted(names)}"
            raise InputError.of(
                Doubt(cause if any(names) else "this is no workbook, and has no sheets", Place(own[0].source))
            )
        return max(found, key=lambda one: loose(one.name) == loose(str(wanted)))

    def _sort(self) -> None:
        stated, options, sources = self.stated, self.options, self.stated.sheets
        alone = {
            sheet
            for sheet in sources
            if sum((one.source, one.argument) == (sheet.source, sheet.argument) for one in sources) == 1
        }
        for sheet, source in ((sheet, sheet.argument) for sheet in sources if sheet.rows):
            if sheet in alone and source != "plant":
                self.kinds[sheet] = "jobs" if source == "source" else source
            else:
                is_ignored = loose(sheet.name) in map(loose, options.ignore)
                self.kinds[sheet] = (
                    "ignore" if is_ignored else stated.map_of(sheet).role or sheets.kind_of(sheet)
                )
        for key, kinds in _APART.items():
            own = [sheet for sheet in self.kinds if sheet.argument == key and self.kinds[sheet] != "ignore"]
            ranks = {
                sheet: (key, *kinds).index(kind) if (kind := self.kinds[sheet]) in (key, *kinds) else 9
                for sheet in own
            }
            for sheet in own:
                rivals = (rank for one, rank in ranks.items() if one.source == sheet.source)
                self.kinds[sheet] = (
                    key if ranks[sheet] == min(rivals) or stated.map_of(sheet).role else "help"
                )
            for sheet, kind in self.kinds.items() if own or key in self._replaced else ():
                if kind == key and sheet not in own and (key, sheet.argument) != ("closed", "plant"):
                    self.kinds[sheet] = "replaced"
        if (wanted := options.setups_sheet) is not None:
            names = (
                [wanted] if any(loose(str(wanted)) == loose(one.name) for one in sources) else listed(wanted)
            )
            source = "setups" if "setups" in self._given else "source"
            picked = [self._chosen(name, source) for name in names if name not in ("none", "None")]
            self.kinds |= {one: "ignore" for one, kind in self.kinds.items() if kind == "setups"}
            self.kinds |= {one: "setups" for one in picked if one.rows}

    def _take(self, *kinds: str) -> list[Sheet]:
        """The sheets of these kinds. Where the source has its own, those of the plant yield to them."""
        found = [sheet for sheet, kind in self.kinds.items() if kind in kinds]
        own = [sheet for sheet in found if sheet.argument != "plant" or "closed" in kinds]
        self.kinds = {
            one: "replaced" if one in found else kind
            for one, kind in self.kinds.items()
            if one not in (own or found)
        }
        return own or found

    def _add(self, table: Draft, rivals: Sequence[Sheet] = ()) -> Draft:
        if rivals:
            table.map.certainty, table.rivals = GUESSED, list(rivals)
        self.tables.append(table)
        return table

    def _jobs_sheets(self) -> list[Sheet]:
        """Those that may hold the jobs. An order list has quantities; its table of products has none."""
        if self.options.sheet is not None:
            return [self._chosen(self.options.sheet, "source")]
        own = {sheet: kind for sheet, kind in self.kinds.items() if sheet.argument == "source"}
        if said := [sheet for sheet in own if self.stated.map_of(sheet).role == "jobs"] or list(own) * (
            len(own) == 1
        ):
            return said
        tables = {
            sheet: self.stated.located(sheet, "") for sheet, kind in own.items() if kind in ("jobs", "table")
        }
        headed = [sheet for sheet, table in tables.items() if table.headed("job")]
        found = [sheet for sheet in tables if own[sheet] == "jobs"] or headed or list(tables) or list(own)
        counted = [one for one in found if one in tables and any(map(is_quantity, tables[one].headings))]
        counted = [one for one in counted if not names_products(one.name)]
        is_plain = len(counted) == 1 and all(
            names_products(one.name) or one not in headed or one in counted for one in found
        )
        return counted if is_plain else found

    def _apart(self, jobs: Sequence[Sheet]) -> None:
        """The tables of settings and machines, which the others need."""
        self.kinds = {sheet: kind for sheet, kind in self.kinds.items() if sheet not in jobs[:1]}
        self.stated.apply(
            self.stated.located(jobs[0], "jobs")
        ) if self.options.column or self.options.ignore else None
        for sheet in [one for one, kind in self.kinds.items() if kind == "settings"][::-1]:
            rivals = [one.sheet for one in self.tables if one.sheet.source == sheet.source]
            sheets.decide_settings(self._add(self.stated.apply(sheets.settings_table(sheet)), rivals))
            del self.kinds[sheet]
        if found := self._take("machines"):
            table = self._add(self.stated.apply(self.stated.located(found[0], "machines")), found[1:])
            sheets.decide_machines(table)
            self.known = sheets.machine_names(table)
            for at in table.having("stage"):
                pairs = zip(table.texts(table.first("machine") or 0), table.texts(at), strict=True)
                self.stages = {name: f"stage {loose(label)}" for name, label in pairs if label}
        given = self.options.alternatives
        groups = [[str(name) for name in listed(group)] for group in listed(given, ";")]
        self.mapping.alternatives = groups if given is not None else list(self.mapping.alternatives)
        for group in self.mapping.alternatives:
            self.stages |= dict.fromkeys(group, self.stages.get(group[0], group[0]) if group else "")
        if isinstance(lines := self.options.lines, str):
            parts = enumerate((part.rpartition("=") for part in listed(lines, ";")), 1)
            lines = {name.strip() or str(number): own for number, (name, _, own) in parts}
        self.mapping.lines = {str(name): listed(own) for name, own in (lines or self.mapping.lines).items()}

    def _line(self, listings: Sequence[Draft]) -> list[str]:
        """The machines in line order. Those that an option takes off the line are kept as other machines."""
        options, saved, found = self.options, self.stated.mapping.machines, list[str]()
        asked = [str(name) for name in listed(options.machines)]
        for table in (one for one in [*listings[1:], listings[0]] if one.having("machine") and one.rows):
            if table.map.layout != LONG:
                columns = [wide.column_of(table, name) for name in asked]
                asked = [
                    name if at is None else table.columns[at].machine or name
                    for name, at in zip(asked, columns, strict=True)
                ]
                found += [table.columns[at].machine for at in table.having("machine")]
            elif table.having("time") and table.having("name", "product"):
                self.routing = Routing(
                    table, [*saved, *self.known], self.stages, joins=not asked and not saved
                )
                found += self.routing.order
                groups = {
                    own: [name for name in found if self.routing.stage.get(name) == own]
                    for own in self.routing.stage.values()
                }
                self.mapping.alternatives += [
                    own for own in groups.values() if own[1:] and own[0] not in self.stages
                ]
        spelling = {spell(name): name for spell in (loose, str) for name in found}
        if found and (
            unknown := [
                name
                for name in asked
                if loose(name) not in spelling and loose(name) not in map(loose, options.ignore)
            ]
        ):
            raise InputError(
                f"machines: no column or row is for {quoted(unknown)}; there are {quoted(found)}"
            )
        first = [
            spelling.get(name) or spelling[loose(name)] for name in asked or saved if loose(name) in spelling
        ]
        rest = [name for name in dict.fromkeys(found) if name not in first and not asked]
        for name in rest:  # A machine that the saved order lacks goes behind the one that it follows here.
            first.insert(
                next((first.index(one) + 1 for one in found[: found.index(name)][::-1] if one in first), 0),
                name,
            )
        line = [
            name
            for name in dict.fromkeys(first)
            if not (
                self.routing and loose(name) in map(loose, [*options.ignore, *self.mapping.other_machines])
            )
        ]
        dropped = [
            column.machine for table in listings for column in table.columns if column.meaning == "ignore"
        ]
        others = [*self.mapping.other_machines, *options.ignore, *found, *dropped, *self.known * bool(asked)]
        self.mapping.other_machines = [name for name in dict.fromkeys(others) if name and name not in line]
        return line

    def _rates(self, listings: Sequence[Draft]) -> None:
        """What `rates` says. Said for all, it yields to headings that give a unit."""
        runs = [
            (one, at)
            for one in listings
            for at in one.having("time" if one.map.layout == LONG else "machine")
        ]
        plain = [(one, at) for one, at in runs if not one.columns[at].unit.per]
        unsaid = [(one, at) for one, at in plain if not one.columns[at].unit.time or one.said[at].is_speed]
        unsaid = unsaid or ([] if any(one.columns[at].unit.scales for one, at in runs) else plain)
        for name in self.options.units.keys() - {"", *map(loose, self.mapping.machines)}:
            raise InputError(f"rates: no machine is {name!r:.40}; there are {quoted(self.mapping.machines)}")
        for table, at in plain:
            column = table.columns[at]
            told = self.options.rate_of(column.machine) if column.machine else None
            told = told or (self.options.rate_of("") if (table, at) in unsaid else None)
            column.unit = column.unit.told(told or Unit())

    def _by_shape(self, listings: Sequence[Draft], count: int, machines: Machines) -> None:
        """Of the sheets that no name explains, those that pair the jobs or families with each other."""
        names = [
            set(map(loose, one.texts(at)))
            for one in listings
            for at in one.having("name", "product", "family", "note", "ignore")
        ]
        read, square = self.with_role("setups"), dict[Sheet, list[Draft]]()
        for sheet in (one for one, kind in self.kinds.items() if kind in ("table", "jobs", None)):
            with suppress(InputError):
                found = changeovers.changeover_tables(sheet, count, machines, self.stated)
                before, after = changeovers.names_of(found)
                is_square = (
                    len(before & after) >= max(2, 0.6 * len(before)) or found[0].map.role == "forbidden"
                )
                fits = is_square and any(
                    share(own, before | after) >= 0.5 or before | after <= own for own in names
                )
                if (fits or (found[0].header is None and found[0].having("time"))) and not (
                    topic(sheet.name) or is_money(sheet.name)
                ):
                    square[sheet] = found
        barred = [sheet for sheet in square if names_forbidden(sheet.name)]
        cleaning = [sheet for sheet in square if has(sheet.name, "cleaning") and sheet not in barred]
        taken = cleaning or [sheet for sheet in square if sheet not in barred and not read]
        are_rivals = read or len({square[sheet][0].map.machine for sheet in taken}) < len(taken)
        for sheet in [*barred, *taken]:
            self.tables += square[sheet]
            del self.kinds[sheet]
            if sheet in taken and (are_rivals or not cleaning):
                square[sheet][0].map.certainty = GUESSED
                square[sheet][0].rivals = [one for one in taken if one is not sheet or read] * bool(
                    are_rivals
                )

    def beside(self, count: int, machines: Sequence[str], listings: list[Draft]) -> None:
        """The changeovers and calendars for these machines, and what is left over."""
        stated, every = self.stated, Machines([*machines, *self.mapping.other_machines])
        if not listings:
            self._sort()
            self.mapping.other_machines = [*self.mapping.other_machines, *self.options.ignore]
        is_open = self.options.setups_sheet is None and "setups" not in self._given
        self.kinds |= {
            one: "setups"
            for one, kind in self.kinds.items()
            if is_open and kind in ("table", None) and every.find(one.name) is not None
        }
        for sheet in self._take("setups", "forbidden"):
            own = (
                changeovers.own_setups(sheet, listings[0], every, stated)
                if listings and not stated.map_of(sheet).role
                else None
            )
            self.tables += [own] if own else changeovers.changeover_tables(sheet, count, every, stated)
        if listings and is_open:
            self._by_shape(listings, count, every)
        if listings and (tables := self.with_role("setups", "forbidden")):
            changeovers.find_family(listings, tables)
        for kind in ("shifts", "closed"):
            for sheet in self._take(kind):
                table = self._add(calendars.guess(sheet, kind, every, lambda one: stated.apply(one) and None))
                is_sure = (
                    kind in sheet.name.lower() or sheet.argument == kind or table.map.certainty == STATED
                )
                table.map.certainty = table.map.certainty if is_sure else GUESSED
        for sheet, kind in self.kinds.items():
            table = self._add(stated.located(sheet, "ignore"))
            table.options, table.map.why = self.options, kind or ""
            table.map.certainty = (
                STATED if kind == "ignore" else GUESSED if kind in ("table", "jobs", "dated", None) else SURE
            )
            for at in table.free:
                table.decide(at, "ignore", table.map.certainty)
        self.mapping.tables = [table.map for table in self.tables]
        _log.debug("mapping: %s", self.mapping)

    def whole(self) -> None:
        self._sort()
        if not (found := self._jobs_sheets()):
            raise InputError.of(Doubt("the workbook is empty", Place(self.stated.sheets[0].source)))
        self._apart(found)
        asked = self._take("products")
        is_given = "products" in self._given
        spare = [one for one, kind in self.kinds.items() if kind in ("table", "jobs", None) and not is_given]
        listings = jobs_and_products(found[0], asked, spare, self.stated, self.known)
        self.tables[:0] = listings
        if found[1:]:
            listings[0].map.certainty, listings[0].rivals = GUESSED, found[1:]
        self.kinds = {
            one: kind
            for one, kind in self.kinds.items()
            if not any(one.is_same(table.sheet) for table in listings)
        }
        self.mapping.machines = self._line(listings)
        self._rates(listings)
        details.settle(listings, self.mapping.machines, self.stages)
        jobs = listings[0]
        count = len(self.routing.rows) if self.routing and self.routing.table is jobs else len(jobs.rows)
        self.beside(count, self.mapping.machines, listings)
