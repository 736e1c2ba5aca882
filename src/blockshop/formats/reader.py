"""One reading: a source is recognised by its content, and tables are mapped and built."""

import logging
import os
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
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
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.options import Options, merged
from blockshop.formats.tables import csv_file, frames
from blockshop.formats.tables.sheet import Sheet, quoted
from blockshop.formats.tables.values import Values
from blockshop.model.errors import Doubt, InputError, Place, flag, suggestion
from blockshop.model.inside import set_unused_dates
from blockshop.model.instance import Instance

_log = logging.getLogger(__name__)
_TABLES = ("plant", "products", "setups", "shifts", "closed")


def _is_file(item: object) -> bool:
    if isinstance(item, str):
        return Path(item).suffix[1:].isalpha() or os.path.exists(item)
    return isinstance(item, os.PathLike | bytes) or hasattr(type(item), "read") or frames.is_frame(item)


def _sorted(given: dict[str, Any]) -> tuple[dict[str, list[Any]], dict[str, Any], Options]:
    """The arguments of `read` as files beside the source, details of the line, and options for reading."""
    files, details, options = dict[str, list[Any]](), dict[str, Any](), dict[str, Any]()
    for key, value in given.items():
        items = list(value) if isinstance(value, list | tuple) else None
        # Shifts and closures may come as `Instance` takes them, and lines by their machines.
        are_entries = key in DETAILS and items is not None and not (items and all(map(_is_file, items)))
        names_machines = key == "lines" and (isinstance(value, dict) or {*str(value)} & {*",;="})
        if key in _TABLES and not are_entries:
            files[key] = [value] if items is None else items
        else:
            (details if key in DETAILS and not names_machines else options)[key] = value
    reading = Options(**options)
    return files, normalised(details, reading), reading


def _statements(options: Options, saved: Mapping, sheets: list[Sheet]) -> Statements:
    """A workbook that blockshop wrote has a mapping of its own, and a sheet Columns states more."""
    for key in () if saved.tables else ("source", "plant"):
        written = stated_by_writer([sheet for sheet in sheets if sheet.argument == key]) or Mapping()
        own = [one for one in written.tables if key == "source" or one.role not in ("jobs", "products")]
        saved = replace(saved, tables=[*saved.tables, *(replace(one, source=key) for one in own)])
    return Statements(
        options, saved, sheets, reduce(merged, map(stated_columns, sheets[::-1]), dict[str, Any]())
    )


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

    def __init__(self, source: Any, given: dict[str, Any], label: str = "", is_strict: bool = True) -> None:
        """Unless it `is_strict`, an option that names no column is passed over."""
        self._source, self._is_strict = source, is_strict
        self._given = {key: value for key, value in given.items() if value is not None and value is not False}
        self._label = sources.label_of(source, label or ("frame" if frames.is_frame(source) else "input"))
        self.findings, self.unmatched = Findings(), list[str]()
        self.guess: Guess | None = None

    def instances(self, only_one: bool = True) -> list[Instance]:
        given, notes = dict(self._given), list[str]()
        saved = sources.mapping_in(given.pop("mapping")) if "mapping" in given else Mapping()
        wanted, given = given.pop("instance", None), merged(saved.options, given)
        saved.options = {key: given[key] for key in KEPT if key in given}
        files, details, options = _sorted(given)
        names_columns = options.column or options.where or options.ignore
        is_table = (
            (names_columns and not files)
            or options.for_tables
            or any(one.role == "jobs" for one in saved.tables)
        )
        with naming(self._label):
            found, sheets = self._opened(bool(is_table), options, details, notes)
            if found and (is_table or files.keys() & {"products", "plant"}):
                keys = given.keys() & {"column", "where", "ignore", "products", "plant"}
                flags = [*options.for_tables, *map(flag, sorted(keys)), flag("mapping")]
                raise InputError(f"{flags[0]} is for tables, and this is not one")
            found = _pick(found, wanted, only_one) if found else []
        notes = [] if found else notes  # An instance has its own.
        for key in filter(files.__contains__, _TABLES):
            for number, file in enumerate(files[key], 1):
                more = sources.sheets_of(file, f"{key} {number}" if number > 1 else key, options, notes)
                sheets += [replace(sheet, argument=key) for sheet in more]
        _log.debug("%s: %d instances and %d sheets", self._label, len(found), len(sheets))
        if found:
            return [self._beside(one, Statements(options, saved, sheets), details, notes) for one in found]
        instance = self._from_tables(_statements(options, saved, sheets), details, notes)
        with naming(self._label):
            return _pick([instance], wanted, only_one)

    def _opened(
        self, is_table: bool, options: Options, details: dict[str, Any], notes: list[str]
    ) -> tuple[list[Instance], list[Sheet]]:
        """The instances of a source that has no tables, or else its sheets."""
        source, path = self._source, Path(self._label)
        if isinstance(source, str) and source.lower().startswith(taillard.PREFIX):
            return taillard.instances(source), []
        content = source if isinstance(source, dict) else sources.opened(source, self._label, options, notes)
        if isinstance(content, list):
            return [], content
        if isinstance(content, dict) or sources.is_json(content, path.suffix.lower()):
            return json_file.parse(content, path.stem, notes, options.dates, frame=details), []
        if not is_table and benchmark.recognises(content, path.suffix.lower()):
            return benchmark.parse(content, path.stem, options.layout), []
        return [], [csv_file.parse(content, self._label, options.separator)]

    def _review(self, guess: Guess, machines: Sequence[str], values: Values) -> None:
        """Raises what keeps the tables from being built. Other questions wait for the cells' problems."""
        used = [table for table in guess.tables if table.map.role not in ("ignore", "settings")]
        known = dict.fromkeys(column.heading for _, _, column in columns_of(used) if column.heading)
        for name, meaning in guess.stated.unmatched(guess.tables):
            self.unmatched.append(name)
            cause, place = f"no column is {name!r:.40}{suggestion(name, known)}", Place(used[0].sheet.source)
            gone = Choice("Do without it", values.options.adding(column={name: "ignore"}))
            if not self._is_strict or meaning in ("ignore", "note"):
                self.findings.warn(f"{cause}, so what was said of it was passed over", place=place)
            else:
                choices = [gone] if name in guess.stated.columns else []
                self.findings.problem(place, f"{cause}; the columns are {quoted(known)}", *choices)
        if self.findings.problems or not review(guess, machines, values):
            self.findings.check()

    def _from_tables(self, stated: Statements, details: dict[str, Any], notes: list[str]) -> Instance:
        self.findings = Findings(notes)
        self.guess = guess = Guess(stated, details)
        guess.whole()
        of_settings = Values(stated.options, Findings())
        settings = dict(
            ChainMap(*(read_settings(table, of_settings) for table in guess.with_role("settings")))
        )
        guess.options = replace(stated.options, missing=stated.options.missing or settings.get("missing"))
        unit, start = (details.pop(key, settings.get(key)) for key in ("unit", "start"))
        values = Values(guess.options, self.findings, unit, start)
        self._review(guess, guess.mapping.machines, values)
        for doubt in of_settings.findings.problems:
            self.findings.problems.add(doubt)
        instance = plan.build(guess.tables, guess.mapping, settings, details, values)
        if "closed" in details:
            details["closed"] = [*instance.closed, *details["closed"]]
        instance = apply(instance, details, guess.options)
        set_unused_dates(instance, tuple(self.findings.unused_dates))
        return instance

    def _beside(
        self, instance: Instance, stated: Statements, details: dict[str, Any], notes: list[str]
    ) -> Instance:
        """An instance that came from no table, with the tables and details that were given beside it."""
        self.findings = findings = Findings([*instance.notes, *notes], instance.warnings)
        if not stated.sheets:
            return apply(instance, details, stated.options)
        self.guess = guess = Guess(stated)
        guess.beside(instance.num_jobs, instance.machines)
        unit, start = (details.get(key, getattr(instance, key)) for key in ("unit", "start"))
        values = Values(stated.options, findings, unit, start)
        self._review(guess, instance.machines, values)
        setups, calendars = plan.with_tables(instance, guess.tables, guess.mapping, values)
        if "closed" in calendars and not guess.with_role("closed"):  # The shifts have days off.
            calendars["closed"] = [*details.get("closed", instance.closed), *calendars["closed"]]
        instance = instance.replace(**setups, notes=findings.notes, warnings=findings.warnings)
        return apply(instance, details | calendars, stated.options)
