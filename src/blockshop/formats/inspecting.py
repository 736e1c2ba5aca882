"""How a source is read, with all that is in doubt. Nothing here stops at a question."""

from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

from blockshop.formats.guessing.draft import Draft
from blockshop.formats.mapping.data import GUESSED, MEANINGS, Mapping, TableMap
from blockshop.formats.reader import Reader
from blockshop.formats.reading import read
from blockshop.formats.tables.sheet import text_of
from blockshop.model.errors import Doubt, InputError
from blockshop.model.instance import Instance

_SAMPLE = 3


@dataclass(frozen=True)
class Inspection:
    instance: Instance | None  # None while a problem is open.
    mapping: Mapping  # To be saved. It leaves open what is in question.
    tables: tuple[dict[str, Any], ...]
    problems: tuple[Doubt, ...]
    warnings: tuple[Doubt, ...]
    notes: tuple[Doubt, ...]
    unmatched: tuple[str, ...]  # The names in the options that fit no column, and were passed over.

    def as_json(self) -> dict[str, Any]:
        machines = self.instance.machines if self.instance else self.mapping.machines
        remarks = {"warnings": self.warnings, "notes": self.notes}
        return {
            "tables": list(self.tables),
            "machines": list(machines),
            "questions": [doubt.as_json() for doubt in self.problems],
            **{
                key: [one.as_json() | {"message": one.remark()} for one in own]
                for key, own in remarks.items()
            },
        }


def _shown(table: Draft) -> dict[str, Any]:
    columns = [
        vars(column)
        | {"name": table.name(at), "unit": str(column.unit), "certainty": column.certainty or GUESSED}
        | {"sample": list(dict.fromkeys(map(text_of, table.sample(at))))[:_SAMPLE]}
        for at, column in enumerate(table.columns)
    ]
    more = {"file": table.sheet.source, "rows": len(table.rows), "meanings": MEANINGS[table.map.role]}
    return vars(table.map) | more | {"columns": columns}


def _to_save(table: Draft) -> TableMap:
    columns = [replace(one, meaning="") if at in table.asked else one for at, one in enumerate(table.columns)]
    is_open = table.map.certainty == GUESSED and table.map.why
    return replace(
        table.map,
        columns=[] if table.map.role == "ignore" else columns,
        layout="" if is_open else table.map.layout,
    )


def inspect(source: Any, **options: Any) -> Inspection:
    """The options are those of `read`."""
    signature(read).bind(source, **options)
    reader, instance, problems = Reader(source, options, is_strict=False), None, tuple[Doubt, ...]()
    try:
        (instance,) = reader.instances()
    except InputError as error:
        problems = error.doubts
    findings, guess = reader.findings, reader.guess
    tables = guess.tables if guess else []
    # A sheet whose role is in question is left out of the mapping, so that it is asked about again.
    asked = {
        (doubt.place.file, doubt.place.sheet)
        for doubt in problems
        if doubt.choices and not doubt.place.column
    }
    settled = [
        one
        for one in tables
        if not one.rivals
        and not (
            one.map.certainty == GUESSED
            and {(one.sheet.source, one.sheet.name or None), (one.sheet.source, None)} & asked
        )
    ]
    mapping = replace(guess.mapping, tables=list(map(_to_save, settled))) if guess else Mapping()
    doubts = (problems, tuple(findings.warned), tuple(findings.noted))
    return Inspection(instance, mapping, tuple(map(_shown, tables)), *doubts, tuple(reader.unmatched))
