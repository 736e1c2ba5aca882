"""The mapping of a workbook that blockshop wrote. Only what was added to it since is left to guess."""

from collections.abc import Sequence

from blockshop.formats.mapping.data import LIST, Column, Mapping, TableMap
from blockshop.formats.options import JOBS_AS_ROWS
from blockshop.formats.tables.sheet import Sheet, text_of
from blockshop.formats.tables.workbooks.workbook import BOARD_SHEET

VERSION_SETTING = "Format version"
LINKS = {
    "transport": "Transport",
    "longest_wait": "Longest wait",
    "held_until": "Held until",
    "together": "Together",
}
#: By sheet, the heading of each meaning.
HEADINGS = {
    "Jobs": {
        "name": "Job",
        "family": "Family",
        "release": "Release",
        "due": "Due",
        "weight": "Lateness weight",
        "pinned": "Pinned",
        "line": "Line or machine",
    },
    "Setups": {"machine": "Machine", "from": "From", "to": "To", "time": "Time"},
    "Machines": {
        "machine": "Machine",
        "stage": "Stage",
        "line": "Line",
        "buffer": "Buffer after",
        "available": "Available from",
        "initial": "Initial product",
        "unbroken": "Unbroken",
        **LINKS,
    },
    "Shifts": {"days": "Days", "from": "From", "to": "To", "machine": "Machines"},
    "Closed": {"from": "From", "to": "To", "machine": "Machines"},
    # Apart from the jobs, since versions that know no notes pass over a sheet of this name.
    "Notes": {"name": "Job", "product": "Product", "quantity": "Quantity"},
}
_LAYOUTS = {"Jobs": JOBS_AS_ROWS, "Notes": JOBS_AS_ROWS, "Setups": LIST}


def link_heading(rule: str, machine: str) -> str:
    """That of a link that differs by job."""
    return f"{LINKS[rule]} after {machine}"


def is_own(sheets: Sequence[Sheet]) -> bool:
    return any(
        row[0] == VERSION_SETTING for sheet in sheets if sheet.name == "Settings" for row in sheet.rows
    )


def stated(sheets: Sequence[Sheet]) -> Mapping | None:
    """None for any other workbook. A template is filled in by hand, so only its settings are known."""
    if not is_own(sheets):
        return None
    named = {sheet.name: sheet for sheet in sheets if sheet.rows}
    tables = [TableMap("Settings", "settings"), *[TableMap(BOARD_SHEET, "ignore")] * (BOARD_SHEET in named)]
    machines = [text_of(row[0]) for row in named["Machines"].rows[1:]] if "Machines" in named else []
    for name in () if "Help" in named else (name for name in HEADINGS if name in named):
        top = list(map(text_of, named[name].rows[0]))
        if named[name].row_numbers[0] == 1 and top[0] in HEADINGS[name].values():
            role, key = ("products", top[0]) if name == "Notes" else (name.lower(), "")
            columns = _columns(name, top, machines if name in ("Jobs", "Setups") else [])
            layout = _LAYOUTS.get(name, "")
            tables.append(TableMap(name, role, layout=layout, header=1, key=key, exact=True, columns=columns))
    return Mapping(tables)


def _columns(sheet: str, top: list[str], machines: Sequence[str]) -> list[Column]:
    """A machine may be named like a heading. Its column is then the last of that name."""
    meanings = {heading: meaning for meaning, heading in HEADINGS[sheet].items()}
    links = {link_heading(rule, name): (rule, name) for rule in LINKS for name in machines}
    is_by_machine = sheet == "Jobs" or "Time" not in top
    columns = []
    for at, heading in enumerate(top):
        if heading in machines and heading not in top[at + 1 :] and is_by_machine:
            columns.append(Column(heading, "machine" if sheet == "Jobs" else "time", heading))
        elif heading in meanings:
            columns.append(Column(heading, meanings.pop(heading)))
        elif heading in links or sheet == "Notes":
            columns.append(Column(heading, *links.get(heading, ("note", ""))))
    return columns
