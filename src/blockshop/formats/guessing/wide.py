"""A table of jobs or products with a row for each, and columns for the machines."""

import re
from collections.abc import Sequence
from dataclasses import replace

from blockshop.formats.guessing import details, shapes
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import TOTAL_WORDS, corner_roles, is_job_like, is_machine_like
from blockshop.formats.guessing.measures import Measure
from blockshop.formats.guessing.topics import is_fact
from blockshop.formats.mapping.data import GUESSED, STATED, SURE, Column
from blockshop.formats.options import MACHINES_AS_ROWS, listed
from blockshop.formats.tables.sheet import loose, text_of
from blockshop.formats.tables.units import Per, split_unit
from blockshop.formats.text import fold


def machines_are_rows(table: Draft, known: Sequence[str]) -> bool:
    first = table.texts(0)
    if table.header is not None and corner_roles(table.headings[0])[:1] == ["machine"]:
        return not table.headed("job")
    if table.roles[0] in ("job", "id", "product") or any(map(is_machine_like, table.headings)):
        return False
    if table.sheet.width > 2 and not table.headings[0] and all(map(is_job_like, table.headings[1:])):
        return True
    if known and {loose(name) for name in known} <= set(map(loose, first)):
        return True
    # P1 and T1 may as well be products and tasks.
    return bool(first) and all(is_machine_like(name) and name[0] not in "pPtT" for name in first)


def flipped(table: Draft) -> Draft:
    top = [] if table.header is None else [table.header]
    sheet = table.sheet.take(top + table.rows).transposed()
    named = (
        any(isinstance(cell, str) and cell[:1].isalpha() for cell in sheet.rows[0]) or sheet.rows[0][0] == ""
    )
    turned = Draft(sheet, 0 if named else None, list(range(named, len(sheet.rows))))
    turned.map = replace(table.map, layout=MACHINES_AS_ROWS, columns=turned.columns, where={})
    turned.remarks = table.remarks
    if named and top:
        turned.roles[0] = "job"
    if len(turned.rows) > 1 and fold(text_of(sheet.rows[-1][0])) in TOTAL_WORDS:
        turned.remarks.append(f"Left out: the totals in {sheet.row_label(turned.rows.pop())}.")
    return turned


def _names(table: Draft) -> int | None:
    free = table.free
    for role in ("job", "id", "product"):
        if found := [at for at in table.open(role) if table.sample(at)]:
            return next((at for at in found if shapes.is_key(table, at)), found[0])
    is_padded = any(re.fullmatch(r"0\d+", text) for text in table.texts(0))
    if (
        0 in free
        and table.sheet.width > 1
        and (is_padded or (table.header is not None and not table.headings[0]))
    ):
        rest = [at for at in free[1:2] if not shapes.share_of(table, at) and shapes.is_key(table, at)]
        return rest[0] if rest and shapes.counts_up(table, 0) else 0
    for at in free:
        if is_machine_like(table.headings[at]):
            break
        share = shapes.share_of(table, at)
        is_text = table.sample(at) and (share <= 0.5 if at == 0 and len(free) > 1 else share == 0)
        if is_text and (shapes.is_key(table, at) or (at == 0 and not is_fact(table.headings[at]))):
            return at
    return None


def column_of(table: Draft, machine: str, by_letter: bool = True) -> int | None:
    """The column with this heading, or with this machine's times: "Filler" finds "Filler (units/h)"."""
    found = [at for at in table.having("machine") if loose(table.columns[at].machine) == loose(machine)]
    found += [
        *table.matching(machine)[::-1],
        *(at for at, said in enumerate(table.said) if said.is_run_on(machine)),
    ]
    return next(iter(found or (table.lettered(machine) if by_letter else ())), None)


def _stages(table: Draft, sure: Sequence[int], others: Sequence[int]) -> list[list[int]]:
    """Each sure column is a machine. The others join a machine whose name they bear, or stand alone."""
    said, stages = table.said, [[at] for at in sure]
    for at in sure:
        said[at] = replace(said[at], is_setup=False, is_guess=False)
    for at in sorted(others, key=lambda at: said[at].is_setup):
        if stage := next((one for one in stages if all(said[at].adds_to(said[part]) for part in one)), None):
            stage.append(at)
        else:
            stages.append([at])
    return sorted(stages)


def _set_rates_aside(table: Draft, stages: list[list[int]]) -> list[list[int]]:
    """Beside finished times, a jobs table's rates are what those times were worked out from."""
    said = table.said
    plain = [at for stage in stages for at in stage if not said[at].is_setup and said[at].unit.per is None]
    has_quantity = bool(details.quantities_in(table, table.free))
    for stage in stages if plain and table.map.role == "jobs" else ():
        for at in (at for at in stage if said[at].unit.per is Per.TIME and not table.is_stated(at)):
            if not has_quantity or not said[at].name or {*stage} & {*plain}:
                table.decide(at, "ignore", GUESSED, why="a rate beside times")
    return [
        kept for stage in stages if (kept := [at for at in stage if table.columns[at].meaning != "ignore"])
    ]


def _name(table: Draft, stage: Sequence[int], known: Sequence[str]) -> str:
    heading, said = table.headings[stage[0]], table.said[stage[0]]
    if stage[1:] or said.is_explicit:
        return table.columns[stage[0]].machine or (f"M{said.name}" if said.name.isdecimal() else said.name)
    return table.columns[stage[0]].machine or (heading if heading in known else split_unit(heading)[0])


def _lone_setups(table: Draft, alone: Sequence[int], machines: Sequence[str]) -> None:
    """A column headed just "Setup" belongs to the only machine, to its neighbour, or to those asked for."""
    bare, asked = [at for at in alone if not table.said[at].name], table.options.setup_on
    for at in alone:
        if asked is not None and bare == [at]:
            table.state(at, Column("", "setup", "\n".join(map(str, listed(asked)))))
        owner = machines[bare.index(at)] if at in bare and len(bare) == len(machines) else ""
        table.decide(at, "setup", SURE if owner else GUESSED, owner, table.said[at].unit)


def _decide_listed(table: Draft, known: Sequence[str]) -> None:
    """The machines that were stated, or that the option `machines` or the table of machines lists."""
    for at in table.having("time", "machine"):
        is_text = table.sample(at) and not shapes.share_of(table, at) and not table.columns[at].machine
        table.columns[at].meaning = "line" if is_text else "machine"
    for at in (at for at, heading in enumerate(table.headings) if heading in known):
        table.said[at] = Measure(table.headings[at])
    is_asked = table.options.machines is not None
    for name in map(str, listed(table.options.machines) if is_asked else known):
        if (found := column_of(table, name, by_letter=is_asked)) is not None and found in table.free:
            table.state(found, Column("", "machine")) if is_asked else table.decide(found, "machine")


def _decide_stages(table: Draft, stages: Sequence[Sequence[int]], known: Sequence[str]) -> list[str]:
    """Gives the columns of each machine their meanings. Returns the machines' names."""
    said, names, is_asked = table.said, list[str](), table.options.machines is not None
    for stage in stages:
        name, first = _name(table, stage, known) or f"M{len(names) + 1}", table.columns[stage[0]]
        is_off = is_asked and not first.meaning
        is_sure = first.meaning or stage[1:] or (first.heading and is_machine_like(name))
        names += [name] * (not is_off)
        for at in stage:
            certainty = STATED if is_asked else SURE if is_sure and not said[at].is_guess else GUESSED
            if is_off:
                table.decide(at, "ignore", STATED, name, why="not among the machines")
            else:
                table.decide(at, "setup" if said[at].is_setup else "machine", certainty, name, said[at].unit)
    return names


def decide_wide(table: Draft, known: Sequence[str]) -> None:
    """`known` are the machines that the table of machines lists."""
    said = table.said
    _decide_listed(table, known)
    details.decide_details(table)
    is_open = not table.having("name") and (table.options.names is None or table.map.role != "jobs")
    if is_open and (names := _names(table)) is not None:
        table.decide(names, "name")
    for at in table.having("setup"):
        said[at] = replace(said[at], is_setup=True, is_guess=False)
        table.decide(at, "setup", unit=said[at].unit)
    others = [at for at in table.free if not details.why_no_time(table, at)]
    others += [at for at in table.having("setup") if not table.columns[at].machine]
    stages = _set_rates_aside(table, _stages(table, table.having("machine"), others))
    alone = [stage[0] for stage in stages if said[stage[0]].is_setup]
    _lone_setups(table, alone, _decide_stages(table, [one for one in stages if one[0] not in alone], known))
    for at in table.having("ignore"):
        if table.is_stated(at) and not details.why_no_time(table, at):
            table.decide(at, "ignore", machine=said[at].name)  # Other tables may still name it.
