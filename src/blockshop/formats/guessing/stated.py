"""What the user has said, in options and in a saved mapping, laid over the tables before any guess."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.locate import locate
from blockshop.formats.mapping.data import MATRIX, MEANINGS, STATED, Column, Mapping, TableMap
from blockshop.formats.mapping.stored import unit_of
from blockshop.formats.options import Options, merged
from blockshop.formats.tables.machine_names import names_in
from blockshop.formats.tables.sheet import Sheet, loose, quoted, text_of
from blockshop.formats.tables.units import Unit, split_unit
from blockshop.formats.text import fold
from blockshop.model.errors import Doubt, InputError, suggestion

_EVERY = [meaning for known in MEANINGS.values() for meaning in known]
_SPELLINGS = {fold(meaning): meaning for meaning in _EVERY} | {
    **dict.fromkeys(("job", "order"), "name"),
    **{"cleaning": "setup", "cooling": "transport", "maxwait": "longest_wait", "weights": "weight"},
}
AS_ASKED = "as asked"
_SAME_NAME = 2  # It counts for more than having all the headings.
_TOP = 40  # The headings stand within a sheet's first rows.


def is_meaning(text: str) -> bool:
    return fold(re.split("[:(]", text)[0]) in _SPELLINGS


def statement(text: str) -> Column:
    """What "due", "transport:Oven" or "machine (units/h)" says of a column."""
    unit = Unit()
    match = re.fullmatch(r"(.*?)\s*\(([^()]*)\)", text, re.DOTALL)
    if match and (":" not in text or Unit.parse(match[2])):  # A machine's name may end in brackets too.
        text, unit = match[1], unit_of(match[2])
    meaning, _, machine = text.partition(":")
    if not is_meaning(meaning):
        hint = suggestion(meaning, _EVERY) or f"; the meanings are {', '.join(MEANINGS['jobs'])}"
        raise InputError(f"column: {meaning!r:.40} is not a meaning{hint}")
    meaning = _SPELLINGS[fold(meaning)]
    return Column("", meaning, machine.strip(), unit, why=AS_ASKED if meaning == "ignore" else "")


def _likeness(sheet: Sheet, saved: TableMap) -> float:
    """Next week's sheet may have another name, but it has most of the headings."""
    texts = {loose(text_of(cell)) for row in sheet.rows[:_TOP] for cell in row}
    found = sum(loose(column.heading) in texts for column in saved.columns) / (len(saved.columns) or 1)
    return found + _SAME_NAME * (loose(sheet.name) == loose(saved.sheet))


class Statements:
    def __init__(
        self, options: Options, mapping: Mapping, sheets: list[Sheet], standing: dict[str, Any] | None = None
    ) -> None:
        """`standing` are the options `column` and `where` of a sheet Columns, which yield to the others."""
        self.options, self.mapping, self.sheets = options, mapping, sheets
        said = merged(standing or {}, {"column": options.column, "where": options.where})
        overruled = {*options.ignore} - {*options.column}
        self.columns = {
            name: statement(text) for name, text in said["column"].items() if name not in overruled
        }
        self.ignored = [
            *options.ignore,
            *(name for name, one in self.columns.items() if one.meaning == "ignore"),
        ]
        self.where: dict[str, list[str]] = said["where"]
        self.headings: set[str] = set()  # Those of the jobs table, which has the first claim to a name.
        self.saved: dict[Sheet, TableMap] = {}
        pairs = [(sheet, one) for one in mapping.tables for sheet in sheets if sheet.argument == one.source]
        for sheet, one in sorted(pairs, key=lambda pair: -_likeness(*pair)):
            is_free = sheet not in self.saved and not any(one is other for other in self.saved.values())
            if is_free and _likeness(sheet, one) >= (0.5 if mapping.complete and one.columns else _SAME_NAME):
                self.saved[sheet] = one

    def map_of(self, sheet: Sheet) -> TableMap:
        """That of the sheet from which this one may have been turned or trimmed."""
        found = (one for own, one in self.saved.items() if own.is_same(sheet))
        return next(found, TableMap())

    def located(self, sheet: Sheet, role: str) -> Draft:
        """The table in a sheet. Its headings are where they were last time, unless they have moved."""
        saved, number = self.map_of(sheet), self.options.header if role == "jobs" else None
        found = [locate(sheet, number, saved.exact)]
        if number is None and saved.header is not None and saved.header != found[0].map.header:
            with suppress(InputError):
                found.insert(
                    0 if saved.exact or not saved.header else 1, locate(sheet, saved.header, saved.exact)
                )
        known = {loose(column.heading) for column in saved.columns}
        table = max(found, key=lambda one: len(known.intersection(map(loose, one.headings))))
        table.map.role = role
        return table

    def found(self, table: Draft, name: str, everywhere: bool = False) -> Sequence[int]:
        """The columns that an option names, by heading, letter or number, or as in "products!F"."""
        whose, mark, rest = name.partition("!")
        is_own = bool(mark) and loose(whose) in (loose(table.sheet.name), table.map.role)
        if found := table.matching(name) or (is_own and table.matching(rest)):
            is_taken = table.map.role != "jobs" and not is_own and loose(split_unit(name)[0]) in self.headings
            return () if is_taken and not (everywhere and table.map.role == "products") else found
        return table.lettered(rest if is_own else name) if is_own or table.map.role == "jobs" else ()

    def claim(self, jobs: Draft) -> None:
        self.headings = {loose(split_unit(heading)[0]) for heading in jobs.headings}

    def apply(self, table: Draft) -> Draft:
        self.state(table)
        return table

    def state(self, table: Draft) -> None:
        options, saved, role = self.options, self.map_of(table.sheet), table.map.role
        table.options, table.map.exact = options, saved.exact
        if role == "jobs":
            self.claim(table)
        table.shadowed = [
            heading for heading in table.headings if loose(split_unit(heading)[0]) in self.headings
        ]
        if saved.role:
            table.map.certainty, table.map.key, table.map.direction = STATED, saved.key, saved.direction
        if saved.layout != MATRIX and role != "settings":
            self._apply_saved(table, saved)
        said = [(name, statement("ignore")) for name in options.ignore]
        flags = {"name": options.names, "weight": options.weights} if role == "jobs" else {}
        said += [
            (str(name), statement(key)) for key, name in flags.items() if name not in (None, "none", "None")
        ]
        for name, column in [*said, *self.columns.items()]:
            found = self.found(table, name, everywhere=column.meaning == "ignore")
            for at in (
                (found if column.meaning == "ignore" else found[-1:])
                if column.meaning in MEANINGS[role]
                else ()
            ):
                earlier = table.columns[at] if table.columns[at].meaning == column.meaning else column
                table.state(
                    at,
                    replace(
                        column, machine=column.machine or earlier.machine, unit=earlier.unit.told(column.unit)
                    ),
                )
        table.lost = [one for one in table.lost if not self._leaves_out(one)]
        table.new = [at for at in table.new if not table.is_stated(at)]
        self._filter(table, saved)

    def _leaves_out(self, column: Column) -> bool:
        return any(
            loose(column.heading) in (loose(name), loose(name.partition("!")[2])) for name in self.ignored
        )

    def _apply_saved(self, table: Draft, saved: TableMap) -> None:
        """Equal headings pair off in order. A column that was empty or in question is guessed anew."""
        free, is_whole = list(range(table.sheet.width)), self.mapping.complete and bool(saved.columns)
        for column in saved.columns:
            fits = (
                at
                for at in free
                for spell in (str, loose)
                if spell(table.headings[at]) == spell(column.heading)
            )
            fits = (at for at in fits if column.heading or table.columns[at].letter == column.letter)
            at = min(fits, key=lambda at: table.headings[at] != column.heading, default=None)
            if at is None:
                table.lost += [column] * (is_whole and bool(column.heading or column.meaning != "ignore"))
            elif column.meaning not in (*MEANINGS[table.map.role], ""):
                cause = f"the mapping gives it the meaning {column.meaning!r:.40}, which no such table has"
                raise InputError.of(Doubt(cause, table.place(at)))
            elif column.why != "empty" or not table.sample(at):
                free.remove(at)
                if column.meaning:
                    table.state(at, column)
                    table.saved.add(at)
                table.asked_before |= not column.meaning
        table.new = free if is_whole else []

    def _filter(self, table: Draft, saved: TableMap) -> None:
        wanted = {at: values for name, values in saved.where.items() for at in table.matching(name)[-1:]}
        wanted |= {at: values for name, values in self.where.items() for at in self.found(table, name)[-1:]}
        table.where_columns = list(wanted)
        for at, values in wanted.items():
            texts, keep, label = table.sheet.texts(at), set(map(loose, values)), table.label(at)
            kept = [row for row in table.rows if loose(texts[row]) in keep]
            if table.rows and not kept:
                cause = (
                    f"no row has {quoted(values)} here; there are {quoted(dict.fromkeys(table.texts(at)))}"
                )
                raise InputError.of(Doubt(cause, table.place(at)))
            gone = f"{len(table.rows) - len(kept):,} of {len(table.rows):,} rows of {table.sheet.short}"
            table.remarks.append(
                f"Left out: {gone}, in which {label} is not {' or '.join(map(repr, values))}."
            )
            table.rows, table.map.where[table.headings[at] or table.columns[at].letter] = kept, list(values)

    def unmatched(self, tables: Sequence[Draft]) -> Iterator[tuple[str, str]]:
        """The names in the options that fit nothing, each with the meaning that it was given."""
        options = self.options
        flags = {
            str(name): "" for name in (options.names, options.weights) if name not in (None, "none", "None")
        }
        said = dict.fromkeys(self.where, "") | flags | dict.fromkeys(options.ignore, "left out")
        for name, meaning in (said | {name: one.meaning for name, one in self.columns.items()}).items():
            fitting = [one for one in tables if meaning in ("", "left out", *MEANINGS[one.map.role])]
            is_off = meaning in ("ignore", "left out") and loose(
                name.rpartition("!")[2]
            ) in self._other_names(tables)
            if not (is_off or any(self.found(one, name) for one in fitting)):
                yield name, meaning

    def _other_names(self, tables: Sequence[Draft]) -> set[str]:
        """What else can be left out: sheets, other lines' machines, and columns that the mapping misses."""
        listing = (one for one in tables if one.is_long or one.map.role not in ("jobs", "products"))
        texts = {cell for one in listing for row in one.sheet.rows for cell in map(text_of, row)}
        texts |= {name for text in texts for name in names_in(text)} | {sheet.name for sheet in self.sheets}
        texts |= {column.heading or column.letter for one in self.mapping.tables for column in one.columns}
        return set(map(loose, texts))
