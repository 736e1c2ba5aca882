"""A mapping as versioned JSON."""

import json
from dataclasses import asdict, fields, replace
from typing import Any

from blockshop.formats.mapping.data import MEANINGS, STATED, Column, Mapping, TableMap
from blockshop.formats.tables.units import Unit
from blockshop.model.errors import InputError, suggestion

FORMAT, VERSION = "blockshop-mapping", 1
#: The arguments of `read` that answer a question about the cells, and so hold for next week's too.
KEPT = ("unit", "clock", "decimal", "dates", "missing", "overlaps", "rates", "encoding", "delimiter")


def as_json(mapping: Mapping) -> dict[str, Any]:
    tables = [
        _given(asdict(replace(table, columns=[])))
        | {"columns": [_given(vars(column) | {"unit": str(column.unit)}) for column in table.columns]}
        for table in mapping.tables
    ]
    rest = _given({key: value for key, value in vars(mapping).items() if key not in ("tables", "complete")})
    return {"format": FORMAT, "version": VERSION, **rest, "tables": tables}


def _given(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if value or key in ("heading", "header")}


def to_bytes(mapping: Mapping) -> bytes:
    return (json.dumps(as_json(mapping), indent=2, ensure_ascii=False) + "\n").encode()


def unit_of(text: str) -> Unit:
    if (unit := Unit.parse(text)) is None:
        raise InputError(f"{text!r:.40} is not a unit such as min, units/h, s/unit, min/batch or kg")
    return unit


def _checked(record: Any, blank: Any, place: str) -> dict[str, Any]:
    """A JSON object, if it has only the fields of the `blank` record, each of the right type."""
    if not isinstance(record, dict):
        raise InputError(f"{place}: expected an object, found {record!r:.40}")
    known = [one.name for one in fields(blank)]
    for key, value in record.items():
        if key not in known:
            raise InputError(f"{place}: unknown key {key!r:.40}{suggestion(str(key), known)}")
        kind = {"unit": str, "header": int | None}.get(key, type(getattr(blank, key)))
        if not isinstance(value, kind):
            raise InputError(f"{place}: {value!r:.40} is not a value for {key!r}")
    return record


def _table(record: Any, place: str) -> TableMap:
    table = TableMap(**_checked(record, TableMap(), place))
    if table.role not in MEANINGS:
        raise InputError(f"{place}: the role {table.role!r:.40} is not one of {', '.join(MEANINGS)}")
    columns = []
    for number, one in enumerate(table.columns, 1):
        given: dict[str, Any] = {"heading": ""} | _checked(one, Column(""), f"{place}, column {number}")
        columns.append(replace(Column(**given), unit=unit_of(given.get("unit", "")), certainty=STATED))
    return replace(table, columns=columns, certainty=STATED)


def from_json(record: Any) -> Mapping:
    """All that a saved mapping says counts as stated."""
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("this is not a mapping; `blockshop inspect` saves one")
    if (version := record.get("version")) != VERSION:
        raise InputError(f"this blockshop reads mappings of version {VERSION}, not {version!r:.40}")
    rest = {key: value for key, value in record.items() if key not in ("format", "version")}
    given = replace(Mapping(complete=True), **_checked(rest, Mapping(), "the mapping"))
    tables = [_table(one, f"table {number}") for number, one in enumerate(given.tables, 1)]
    groups = [given.machines, given.other_machines, *given.alternatives, *given.lines.values()]
    if not all(map(_are_texts, [*groups, *(own for table in tables for own in table.where.values())])):
        raise InputError("machines, alternatives, lines and where need lists of texts")
    if odd := [
        key
        for key, value in given.options.items()
        if key not in KEPT or not isinstance(value, str | list | dict)
    ]:
        raise InputError(f"options: {odd[0]!r:.40} is not one of {', '.join(KEPT)}, with a text")
    return replace(given, tables=tables)


def _are_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)
