"""Links between machines, from the table of machines and from columns of the jobs or their products."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from blockshop.formats.building.jobs import Jobs
from blockshop.formats.building.line import Line
from blockshop.formats.mapping.data import LINKS
from blockshop.formats.tables.sheet import Cell, Sheet, text_of
from blockshop.formats.tables.values import Values, whole
from blockshop.formats.tables.words import BLANKS, YES_WORDS, is_yes
from blockshop.formats.text import fold

#: A job's own rules: each has its name, the machine after which it holds, and its value.
Rules = tuple[tuple[str, int, Any], ...]
_NONE = ("none", "no", "false", "unlimited", "inf")
_HELD = {"end": "end", "departure": "departure", **dict.fromkeys(YES_WORDS, "end")}


def rule_in(rule: str, values: Values, sheet: Sheet, unit: str | None, cell: Cell) -> Any:
    """A cell as a value of `Instance.links`. A word such as "none" takes the rule away."""
    word = text_of(cell).lower()
    if rule == "together":
        return is_yes(cell, also="together")
    if word in (*_NONE, *BLANKS):
        return None
    if rule == "held_until":
        if word not in _HELD:
            raise ValueError("is neither end nor departure")
        return _HELD[word]
    if rule == "longest_wait" and (fold(word) == "nowait" or word in YES_WORDS):
        return 0
    return whole(values.time(sheet, unit, cell)).item()


def of_machines(line: Line, values: Values) -> list[dict[str, Any]]:
    rows: dict[int, dict[str, Any]] = {}
    for rule in LINKS:
        if label := line.label(rule):
            parse = partial(rule_in, rule, values, label.table.sheet, label.unit.time)
            for machine, value in zip(line.rows, label.read(values, parse), strict=True):
                if value is not None and value is not False and (value or rule != "transport"):
                    rows.setdefault(machine, {"after": [line.machines.names[machine]]})[rule] = value
    return [rows[machine] for machine in sorted(rows)]


def of_jobs(jobs: Jobs, line: Line, values: Values) -> list[Rules]:
    """An order's own cell outranks its product's."""
    found: list[dict[tuple[str, int], Any]] = [{} for _ in jobs.names]
    for rule, label in [(key, one) for key in LINKS for one in jobs.labels(key)[::-1]]:
        table, own = label.table, label.table.columns[label.column]
        parse = partial(rule_in, rule, values, table.sheet, own.unit.time)
        for machine, among, rows in label.listing.steps(label.column, line.machines):
            cells = values.column(table.sheet, rows.tolist(), label.column, own.heading, parse)
            for job, value in zip(among.tolist(), cells, strict=True):
                if line.machines.names[machine] not in line.stages[-1]:
                    found[job][rule, machine] = value
                elif value and own.machine:
                    cause = f"nothing follows {own.machine!r}, so this counts for nothing"
                    values.findings.warn(cause, place=table.place(label.column))
    return [tuple((*key, value) for key, value in rules.items()) for rules in found]


def by_family(
    rules: Sequence[Rules], families: Sequence[str], count: int, machines: Sequence[str]
) -> list[dict[str, Any]]:
    """Rows of `Instance.links`. The jobs of each of the `count` families have the same rules."""
    members: dict[tuple[str, int, Any], list[str]] = {}
    every = dict(zip(families, rules, strict=True))
    for family, own in every.items():
        for rule in own:
            members.setdefault(rule, []).append(family)
    return [
        {"after": [machines[machine]], **({"families": own} if len(own) < count else {}), rule: value}
        for (rule, machine, value), own in members.items()
    ]
