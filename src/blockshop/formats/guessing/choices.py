"""The answers to a question about a column or a sheet."""

from collections.abc import Sequence

from blockshop.formats.doubts import Choice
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
