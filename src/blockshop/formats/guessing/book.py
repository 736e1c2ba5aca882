"""The sheets that have no table yet, each with its likely kind."""

from collections.abc import Collection

from blockshop.formats.guessing.sheets import kind_of
from blockshop.formats.guessing.stated import Statements
from blockshop.formats.guessing.topics import is_quantity, names_products
from blockshop.formats.options import listed
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.model.errors import Doubt, InputError, Place, suggestion

#: For a file that is given for one role: the kinds of its sheets that may have it, the likeliest first.
_APART = {
    "setups": ("setups", "table"),
    "products": ("products", "table", "jobs"),
    "shifts": ("shifts", "dated"),
    "closed": ("closed", "dated"),
}
#: The kinds that no name or heading explains.
SPARE = ("table", "jobs", None)


class Book:
    def __init__(self, stated: Statements, replaced: Collection[str]) -> None:
        """`replaced` are the roles whose sheets yield to what was given in another form."""
        self._stated, self.given = stated, {sheet.argument for sheet in stated.sheets}
        self.kinds = {sheet: self._kind(sheet) for sheet in stated.sheets if sheet.rows}
        for role, likely in _APART.items():
            own = [sheet for sheet, kind in self.kinds.items() if sheet.argument == role and kind != "ignore"]
            ranks = {sheet: (*likely, self.kinds[sheet]).index(self.kinds[sheet]) for sheet in own}
            for sheet in self.having(role) if own or role in replaced else ():
                if (role, sheet.argument) != ("closed", "plant"):  # This week's closures add to the plant's.
                    self.kinds[sheet] = "replaced"
            for sheet in own:
                best = min(rank for one, rank in ranks.items() if one.source == sheet.source)
                self.kinds[sheet] = stated.map_of(sheet).role or (role if ranks[sheet] == best else "help")
        if (wanted := stated.options.setups_sheet) is not None:
            is_one = any(loose(str(wanted)) == loose(sheet.name) for sheet in stated.sheets)
            names = [
                name for name in ([wanted] if is_one else listed(wanted)) if name not in ("none", "None")
            ]
            picked = [
                self._chosen(name, ["setups"] if "setups" in self.given else ["source", "plant"])
                for name in names
            ]
            self.kinds |= dict.fromkeys(self.having("setups"), "ignore") | {
                one: "setups" for one in picked if one.rows
            }

    def _kind(self, sheet: Sheet) -> str | None:
        beside = [
            one for one in self._stated.sheets if (one.source, one.argument) == (sheet.source, sheet.argument)
        ]
        if len(beside) == 1 and sheet.argument != "plant":
            return "jobs" if sheet.argument == "source" else sheet.argument
        if loose(sheet.name) in map(loose, self._stated.ignored):
            return "ignore"
        return self._stated.map_of(sheet).role or kind_of(sheet)

    def _chosen(self, wanted: object, arguments: Collection[str]) -> Sheet:
        """The sheet that an option names, by name or by number from 1."""
        own = [sheet for sheet in self._stated.sheets if sheet.argument in arguments] or self._stated.sheets
        by_name = {str(at): one for at, one in enumerate(own, 1)} | {loose(one.name): one for one in own}
        if (found := by_name.get(loose(str(wanted)))) is None:
            names = [sheet.name for sheet in own]
            cause = f"no sheet is {wanted!r:.40}{suggestion(str(wanted), names)}; there are {quoted(names)}"
            raise InputError.of(Doubt(cause if any(names) else "this is no workbook", Place(own[0].source)))
        return found

    def having(self, *kinds: str | None) -> list[Sheet]:
        return [sheet for sheet, kind in self.kinds.items() if kind in kinds]

    def drop(self, sheets: Collection[Sheet]) -> None:
        self.kinds = {one: kind for one, kind in self.kinds.items() if not any(map(one.is_same, sheets))}

    def take(self, *kinds: str) -> list[Sheet]:
        """The plant's sheets of these kinds yield to any others, but some kinds add up."""
        found, adds_up = self.having(*kinds), kinds[0] in ("closed", "settings", "products")
        own = [sheet for sheet in found if sheet.argument != "plant" or adds_up] or found
        self.kinds |= dict.fromkeys(found, "replaced")
        self.drop(own)
        return own

    def jobs(self) -> list[Sheet]:
        """The sheets that may hold the jobs. An order list has quantities; its table of products has none."""
        stated = self._stated
        if stated.options.sheet is not None:
            return [self._chosen(stated.options.sheet, ["source"])]
        own = [sheet for sheet in self.kinds if sheet.argument == "source"]
        if not own:
            raise InputError.of(
                Doubt("the workbook is empty", Place(stated.sheets[0].source if stated.sheets else None))
            )
        if said := [sheet for sheet in own if stated.map_of(sheet).role == "jobs" or len(own) == 1]:
            return said
        tables = {sheet: stated.located(sheet, "") for sheet in own if self.kinds[sheet] in ("jobs", "table")}
        headed = [sheet for sheet, table in tables.items() if table.headed("job")]
        found = [sheet for sheet in tables if self.kinds[sheet] == "jobs"] or headed or list(tables) or own
        orders = [one for one in found if one in tables and not names_products(one.name)]
        counted = [one for one in orders if any(map(is_quantity, tables[one].headings))]
        return counted if len(counted) == 1 and {*headed} & {*orders} <= {*counted} else found
