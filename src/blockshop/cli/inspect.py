"""`blockshop inspect`: what each table and column was taken for, and what is still in question."""

from collections.abc import Iterator
from typing import Annotated, Any

from blockshop.cli import console
from blockshop.cli.flags import AsJson, flag
from blockshop.cli.source import Source, reads_source
from blockshop.model.errors import InputError, Place

_WIDEST = 36
_TOP = ("", "Heading", "Sample", "Meaning", "Unit", "Known")


def _table(table: dict[str, Any]) -> Iterator[str]:
    from blockshop.reports.text import count, shorten, visible

    role = "left out" if table["role"] == "ignore" else table["role"]
    facts = [role, table["layout"], table["direction"] and f"rows: {table['direction']}", table["machine"]]
    facts += [count(table["rows"], "row"), table["certainty"]]
    yield visible(f"{Place(table['file'], table['sheet'] or None)}: {', '.join(filter(None, facts))}")
    rows = [_TOP]
    for column in table["columns"] if table["role"] != "ignore" else ():
        detail = column["why"] if column["meaning"] == "ignore" else column["machine"].replace("\n", ", ")
        meaning = column["meaning"] + f": {detail}" * bool(detail and detail != column["heading"])
        sample = max(
            (", ".join(column["sample"][:many]) for many in (1, 2, 3)),
            key=lambda text: len(text) * (len(text) <= _WIDEST),
        )
        rows.append(
            (column["letter"], column["heading"], sample, meaning, column["unit"], column["certainty"])
        )
    cells = [[shorten(visible(text), _WIDEST) for text in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells if rows[1:] else ():
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
    yield ""


@reads_source
def inspect(
    source: Source,
    output: Annotated[str | None, flag("FILE", "Save the mapping as JSON.", None, "--output", "-o")] = None,
    as_json: AsJson = False,
) -> None:
    """Show what each table and column is taken for, and the open questions.

    --column and --where correct it, and --output saves it for --mapping.
    """
    from blockshop.formats import inspecting
    from blockshop.formats.mapping import stored
    from blockshop.model.files import write_text
    from blockshop.reports.text import visible

    source.protect([output] if output != source.mapping else [])
    if output and not output.lower().endswith(".json"):
        raise InputError(f"cannot write {output}: a mapping is saved as .json")
    found = inspecting.inspect(source.file, **source.arguments())
    if not found.tables and not any(doubt.choices for doubt in found.problems):
        if found.problems:
            raise InputError.of(*found.problems)
        if output:
            raise InputError(f"{source.file} has no tables, so there is no mapping to save")
    if output:
        write_text(output, stored.to_bytes(found.mapping).decode())
    if as_json:
        return console.say_json(found.as_json())
    lines = [line for table in found.tables for line in _table(table)]
    remarks = [doubt.remark() for doubt in found.notes] or [f"{source.file} has no tables."] * (not lines)
    remarks += [f"Warning: {doubt.remark()}" for doubt in found.warnings]
    remarks += [f"{'Question' if doubt.choices else 'Problem'}: {doubt}" for doubt in found.problems]
    remarks += [f"Wrote {output}.{' What is in question stays open in it.' * bool(found.problems)}"] * bool(
        output
    )
    return console.say("\n".join([*lines, *map(visible, remarks)]))
