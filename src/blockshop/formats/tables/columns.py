"""Decides what each column of a jobs table is. No column becomes a machine on a doubtful guess."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from blockshop.formats.options import Options, listed
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import is_doubtful, is_machine_like, is_not_time, split_unit
from blockshop.formats.tables.sheet import Findings
from blockshop.formats.tables.table import Table

#: The details of a job, and the roles of the headings that give them.
DETAILS = {"family": ("family",), "release": ("release", "available"), "due": ("due",), "pinned": ("pinned",)}
_SAMPLE = 200
# Job numbers mostly stand first, so less is enough to doubt the first column.
_OUT_OF_SCALE, _FIRST_OUT_OF_SCALE = 30, 4


@dataclass
class Columns:
    names: int | None = None
    machines: list[int] = field(default_factory=list)
    details: dict[str, int] = field(default_factory=dict)
    left_out: dict[int, str] = field(default_factory=dict)  # With the reason.
    dropped: list[str] = field(default_factory=list)  # Would be machines, but for an option.


def _time_share(table: Table, column: int) -> float:
    cells = [cell for cell in table.cells(column) if cell != ""][:_SAMPLE]
    return sum(map(is_time, cells)) / len(cells) if cells else 0


def _whole_numbers(table: Table, column: int) -> list[int]:
    texts = table.texts(column)
    return list(map(int, texts)) if all(text.isdecimal() and len(text) < 30 for text in texts) else []


def _counts_up(table: Table, column: int) -> bool:
    numbers = _whole_numbers(table, column)
    steps = {b - a for a, b in pairwise(numbers)}
    return (len(numbers) > 2 and steps == {1}) or (len(numbers) > 5 and min(steps) > 0)


def _is_ranking(table: Table, column: int) -> bool:
    numbers = _whole_numbers(table, column)
    return len(numbers) > 4 and sorted(numbers) == list(range(1, len(numbers) + 1))


def _out_of_scale(table: Table, column: int, machines: list[int]) -> bool:
    """Whether a column dwarfs all the others, as order numbers and quantities do."""
    numbers = _whole_numbers(table, column)
    if len(numbers) < 3 or min(numbers) < 100:
        return False
    others = [text for at in machines if at != column for text in table.texts(at)[:_SAMPLE]]
    sizes = [float(text.replace(",", ".")) for text in others if re.fullmatch(r"\d+([.,]\d+)?", text)]
    return bool(sizes) and min(numbers) > (_OUT_OF_SCALE if column else _FIRST_OUT_OF_SCALE) * max(sizes) > 0


def _names(table: Table, free: list[int]) -> int | None:
    def is_key(column: int) -> bool:
        texts = table.texts(column)
        return all(texts) and len(set(texts)) == len(texts)

    for role in ("job", "id", "product"):
        if found := [at for at in table.having(role) if at in free and any(table.texts(at))]:
            return next(filter(is_key, found), found[0])
    padded = any(re.fullmatch(r"0\d+", text) for text in table.texts(0))
    if (
        0 in free
        and table.sheet.width > 1
        and (padded or (table.header is not None and not table.headings[0]))
    ):
        rest = [at for at in free[1:2] if _time_share(table, at) == 0 and is_key(at)]
        return rest[0] if rest and _counts_up(table, 0) else 0
    for at in free:
        if is_machine_like(table.headings[at]):
            break
        share = _time_share(table, at)
        is_text = any(table.texts(at)) and (share <= 0.5 if at == 0 and len(free) > 1 else share == 0)
        if is_text and (is_key(at) or (at == 0 and not is_not_time(table.headings[at]))):
            return at
    return None


def _why_not_a_machine(table: Table, column: int) -> str | None:
    heading = table.headings[column]
    if is_machine_like(heading):
        return None
    if not any(table.texts(column)):
        return "empty"
    if table.roles[column] in ("job", "id", "product", "step", "machine") or is_not_time(heading):
        return "not a time"
    if column == 0 and table.header is not None and not heading:
        return "an index"
    return (
        "text"
        if _time_share(table, column) == 0 and (table.header is not None or len(table.rows) > 1)
        else None
    )


def _question(table: Table, columns: Columns, column: int, findings: Findings) -> None:
    heading, label = table.headings[column], table.sheet.column_label(column).split()[1]
    name, role = f"{heading!r:.60}" if heading else label, table.roles[column]
    settle = f"leave it out with --ignore {name}, or list the machines with --machines"
    if is_machine_like(heading):
        return
    if table.header is not None and not heading:
        row = next(row for row in table.rows if table.sheet.rows[row][column] != "")
        cause = (
            "a number under no heading; is the row too long? Otherwise give the column a heading, or "
            f"{settle}"
        )
        findings.problem(table.sheet.where(row, column), cause)
    elif (
        column == 0
        and columns.names is None
        and len(columns.machines) > 1
        and (_counts_up(table, 0) or _out_of_scale(table, 0, columns.machines))
    ):
        findings.problem(
            table.place(0), f"these could be job numbers or times; say --names {name} or --names none"
        )
    elif heading and len(columns.machines) > 1 and _is_ranking(table, column):
        findings.problem(table.place(column), f"these look like ranks from 1 to {len(table.rows)}; {settle}")
    elif is_doubtful(heading) or role == "setup" or (role == "time" and len(columns.machines) > 1):
        findings.problem(table.place(column), f"by its heading this may not be a machine; {settle}")
    elif column and _out_of_scale(table, column, columns.machines):
        findings.problem(table.place(column), f"these numbers are far larger than the other times; {settle}")
    elif 0 < _time_share(table, column) < 0.5:
        findings.problem(table.place(column), f"mostly text, with some numbers; {settle}")


def classify(table: Table, options: Options, known: Sequence[str], findings: Findings) -> Columns:
    """`known` are names that another sheet shows to be machines."""
    columns = Columns()
    for name in listed(options.ignore or []):
        columns.left_out[table.chosen(name, "--ignore", findings)] = "--ignore"
    if options.machines is not None:
        columns.machines = [table.chosen(name, "--machines", findings) for name in listed(options.machines)]
        sure = set(columns.machines)
    else:
        sure = {at for name in known if (at := table.find(name)) is not None} - set(columns.left_out)
    free = [at for at in range(table.sheet.width) if at not in columns.left_out and at not in sure]
    numbered = options.names in ("none", "None")
    if options.names is not None and not numbered:
        columns.names = table.chosen(options.names, "--names", findings)
        free = [at for at in free if at != columns.names]
    for detail, roles in DETAILS.items():
        found = [at for at in table.having(*roles) if at in free]
        free = [at for at in free if at not in found]
        used = [at for at in found if any(table.texts(at))]
        if used:
            columns.details[detail] = used[0]
        for at in used[1:]:
            findings.problem(
                table.place(at),
                f"a second {detail} column beside {table.label(used[0])}; leave one out with --ignore",
            )
    if options.names is None:
        columns.names = _names(table, free)
    for at in free:
        if at != columns.names:
            reason = _why_not_a_machine(table, at) or (options.machines is not None and "not in --machines")
            if reason:
                columns.left_out[at] = reason
            else:
                columns.machines.append(at)
    for at, why in columns.left_out.items():
        if "--" in why and table.headings[at] and not _why_not_a_machine(table, at):
            columns.dropped.append(split_unit(table.headings[at])[0])
    if options.machines is None:
        guessed, columns.machines = columns.machines, sorted({*columns.machines, *sure})
        for at, why in columns.left_out.items():
            inside = bool(columns.machines) and columns.machines[0] < at < columns.machines[-1]
            if why == "empty" and inside and not table.roles[at] and not is_not_time(table.headings[at]):
                cause = (
                    f"every time is blank; write 0, or leave the column out with --ignore {table.label(at)}"
                )
                findings.problem(table.place(at), cause)
        for at in guessed:
            if not (numbered and at == 0):
                _question(table, columns, at, findings)
    return columns
