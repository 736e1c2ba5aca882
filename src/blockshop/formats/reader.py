"""One reading: a source is recognised by its content, and tables are mapped and built."""

import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from blockshop.formats import benchmark, json_file, sources, taillard
from blockshop.formats.building import plan
from blockshop.formats.building.settings import read_settings
from blockshop.formats.details import DETAILS, apply, normalised
from blockshop.formats.doubts import Choice, Findings, naming, refusal
from blockshop.formats.guessing.plan import Guess
from blockshop.formats.guessing.review.tables import review
from blockshop.formats.guessing.sheets import stated_columns
from blockshop.formats.guessing.stated import Statements
from blockshop.formats.mapping.data import Mapping
from blockshop.formats.mapping.own import stated as stated_by_writer
from blockshop.formats.mapping.stored import KEPT
from blockshop.formats.options import Options, listed, merged
from blockshop.formats.tables import csv_file, frames
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.tables.values import Values
from blockshop.model.errors import Doubt, InputError, suggestion
from blockshop.model.inside import set_unused_dates
from blockshop.model.instance import Instance

_log = logging.getLogger(__name__)
_TABLES = ("plant", "products", "setups", "shifts", "closed")


def _is_file(item: object) -> bool:
    """Shifts and closures may also come as `Instance` takes them."""
    if isinstance(item, str):
        return Path(item).suffix[1:].isalpha() or os.path.exists(item)
    return isinstance(item, os.PathLike | bytes) or hasattr(type(item), "read") or frames.is_frame(item)


def _pick(found: list[Instance], wanted: int | str | None, only_one: bool) -> list[Instance]:
    if wanted is None and (len(found) == 1 or not only_one):
        return found
    word = str(wanted).strip().casefold()
    if word.isdecimal() and len(word) < 9 and 1 <= int(word) <= len(found):
        return [found[int(word) - 1]]
    if wanted is not None and len(named := [one for one in found if one.name.casefold() == word]) == 1:
        return named
    cause = f"{len(found)} instances"
    if wanted is not None:
        cause = f"no single instance is {wanted!r:.40}{suggestion(word, [one.name for one in found])}"
    labels = [f"{at} {one.name} ({one.num_jobs} x {one.num_machines})" for at, one in enumerate(found, 1)]
    choices = tuple(Choice(f"Read {at} {one.name}", {"instance": at}) for at, one in enumerate(found, 1))
    raise refusal(Doubt(f"{cause}; choose one by number or name: {', '.join(labels)}", choices=choices))


class Reader:
    """`given` are the keyword arguments of `read`. What is found stays here, even if `instances` raises."""

    def __init__(
        self, source: Any, given: dict[str, Any], label: str = "frame", is_strict: bool = True
    ) -> None:
        self._source, self._given, self._is_strict = source, given, is_strict
        self._label = sources.label_of(
            source, label if frames.is_frame(source) or label != "frame" else "input"
        )
        self.findings, self.unmatched = Findings(), list[str]()
        self.guess: Guess | None = None

    def instances(self, only_one: bool = True) -> list[Instance]:
        given = {key: value for key, value in self._given.items() if value is not None and value is not False}
        saved = sources.mapping_in(given.pop("mapping")) if "mapping" in given else Mapping()
        given, wanted = merged(saved.options, given), given.get("instance")
        kept = {key: given[key] for key in KEPT if key in given}
        files = {
            key: listed(given[key]) if isinstance(given[key], list | tuple) else [given[key]]
            for key in _TABLES
            if key in given
        }
        files = {
            key: own
            for key, own in files.items()
            if key not in DETAILS
            or not isinstance(given[key], list | tuple)
            or (own and all(map(_is_file, own)))
        }
        is_layout = isinstance(lines := given.get("lines"), dict) or (
            isinstance(lines, str) and bool({*lines} & {*",;="})
        )
        details = {
            key: given[key]
            for key in DETAILS
            if key in given and key not in files and not (key == "lines" and is_layout)
        }
        options = Options(
            **{key: value for key, value in given.items() if key not in (*files, *details, "instance")}
        )
        details, notes = normalised(details, options), list[str]()
        with naming(self._label):
            found, sheets = self._opened(options, details, notes)
            if found and (
                flags := options.for_tables + [f"--{key}" for key in ("products", "plant") if key in files]
            ):
                raise InputError(f"{flags[0]} is for tables, and this is not one")
            found = _pick(found, wanted, only_one) if found else []
        notes = [] if found else notes
        for key, (number, file) in ((key, one) for key, own in files.items() for one in enumerate(own, 1)):
            more = sources.sheets_of(file, f"{key} {number}" if files[key][1:] else key, options, notes)
            sheets += [replace(sheet, argument=key) for sheet in more]
        _log.debug(
            "%s: %d instances, and the sheets %s", self._label, len(found), [one.short for one in sheets]
        )
        saved = replace(saved, options=kept)
        if found:
            return [self._beside(one, Statements(options, saved, sheets), details, notes) for one in found]
        instance = self._from_tables(self._statements(options, saved, sheets), details, notes)
        with naming(self._label):
            return _pick([instance], wanted, only_one)

    def _opened(
        self, options: Options, details: dict[str, Any], notes: list[str]
    ) -> tuple[list[Instance], list[Sheet]]:
        source, label = self._source, Path(self._label)
        if isinstance(source, str) and source.lower().startswith(taillard.PREFIX):
            return taillard.instances(source), []
        if isinstance(source, dict):
            return json_file.parse(source, "", notes, options.dates, frame=details), []
        if not isinstance(content := sources.opened(source, self._label, options, notes), str):
            return [], content
        if sources.is_json(content, label.suffix.lower()):
            return json_file.parse(content, label.stem, notes, options.dates, frame=details), []
        is_table = (
            options.for_tables or options.column or options.where or self._given.get("mapping") is not None
        )
        if not (
            is_table or (options.ignore and len(self._given.keys() & _TABLES) == 0)
        ) and benchmark.recognises(content, label.suffix.lower()):
            return benchmark.parse(content, label.stem, options.layout), []
        return [], [csv_file.parse(content, self._label, options.separator)]

    @staticmethod
    def _statements(options: Options, saved: Mapping, sheets: list[Sheet]) -> Statements:
        """A workbook that blockshop wrote has a mapping of its own, and a sheet Columns states more."""
        for key in () if saved.tables else ("source", "plant"):
            written = stated_by_writer([sheet for sheet in sheets if sheet.argument == key]) or Mapping()
            tables = [
                replace(one, source=key)
                for one in written.tables
                if key == "source" or one.role not in ("jobs", "products")
            ]
            saved = replace(saved, tables=saved.tables + tables)
        standing = [
            stated_columns(one) for one in sheets if loose(one.name) in ("columns", "mapping") and one.rows
        ]
        return Statements(options, saved, sheets, merged(standing[-1], standing[0]) if standing else None)

    def _reviewed(self, guess: Guess, machines: list[str], values: Values) -> None:
        findings, tables = self.findings, guess.tables
        for name, said in guess.stated.unmatched(tables):
            self.unmatched.append(name)
            known = [
                heading
                for table in tables
                if table.map.role != "ignore"
                for heading in table.headings
                if heading
            ]
            cause = f"no column is {name!r:.40}{suggestion(name, known)}"
            if not self._is_strict or said in ("ignore", "note"):
                findings.warn(f"What was said of it was passed over, as {cause}")
            else:
                gone = [Choice("Do without it", values.options.adding(column={name: "ignore"}))] * (
                    name in guess.stated.columns
                )
                findings.problem(
                    replace(tables[0].sheet.place(), sheet=None),
                    f"{cause}; the columns are {quoted(known)}",
                    *gone,
                )
        findings.check()
        if not review(guess, machines, values):
            findings.check()

    def _from_tables(self, stated: Statements, details: dict[str, Any], notes: list[str]) -> Instance:
        self.findings, self.guess = Findings(notes), (guess := Guess(stated, details))
        guess.whole()
        early, settings = Findings(), dict[str, Any]()
        for table in guess.with_role("settings"):
            settings = (
                read_settings(table, Values(stated.options, early)) | settings
            )  # The source's come first.
        guess.options = options = replace(
            stated.options, missing=stated.options.missing or settings.get("missing")
        )
        values = Values(
            options,
            self.findings,
            *(details.pop(key, settings.get(key)) for key in ("unit", "start")),
        )
        self._reviewed(guess, guess.mapping.machines, values)
        for doubt in early.problems:
            self.findings.problems.add(doubt)
        instance = plan.build(guess.tables, guess.mapping, settings, details, values)
        if "closed" in details:
            details["closed"] = [*instance.closed, *details["closed"]]
        instance = apply(instance, details, options)
        set_unused_dates(instance, tuple(self.findings.unused_dates))
        return instance

    def _beside(
        self, instance: Instance, stated: Statements, details: dict[str, Any], notes: list[str]
    ) -> Instance:
        """An instance that came from no table, with the tables and details that were given beside it."""
        self.findings, changes = Findings([*instance.notes, *notes], instance.warnings), dict[str, Any]()
        if stated.sheets:
            self.guess = guess = Guess(stated)
            guess.beside(instance.num_jobs, instance.machines)
            values = Values(
                stated.options,
                self.findings,
                details.get("unit", instance.unit),
                details.get("start", instance.start),
            )
            self._reviewed(guess, list(instance.machines), values)
            changes = plan.with_tables(instance, guess.tables, guess.mapping, values)
            changes |= {"notes": self.findings.notes, "warnings": self.findings.warnings}
            if "closed" in changes and not guess.with_role("closed"):  # The shifts have days off.
                changes["closed"] = [*details.get("closed", instance.closed), *changes["closed"]]
        elif stated.options.column or stated.options.where or stated.options.ignore:
            raise InputError(f"{self._label}: columns can be named only in tables, and this is not one")
        first = {key: changes.pop(key) for key in [*changes] if key not in ("shifts", "closed")}
        return apply(instance.replace(**first) if first else instance, details | changes, stated.options)
