"""The answers to a question about a column or a sheet."""

from collections.abc import Sequence

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing.draft import Draft


def meaning(table: Draft, at: int, said: str, label: str) -> Choice:
    return Choice(label, table.options.adding(column={table.name(at): said}))


def leaving_out(table: Draft, at: int) -> Choice:
    label = f"Leave out {table.label(at)}"
    if table.name(at) in table.options.column:
        return meaning(table, at, "ignore", label)
    return Choice(label, table.options.adding(ignore=[table.name(at)]))


def keeping(table: Draft, at: int, values: Sequence[str], label: str) -> Choice:
    return Choice(label, table.options.adding(where={table.name(at): list(values)}))


def leaving_out_sheet(table: Draft) -> Choice:
    return Choice(
        f"Leave out the sheet {table.sheet.name!r}", table.options.adding(ignore=[table.sheet.name])
    )


def ask(findings: Findings, table: Draft, at: int, cause: str, *choices: Choice) -> None:
    """A question about a column, by default whether to leave it out. A saved mapping leaves it open."""
    table.asked.add(at)
    findings.problem(table.place(at), cause, *choices or [leaving_out(table, at)])
