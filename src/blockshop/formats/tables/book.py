"""Which sheet of a workbook holds what."""

from dataclasses import dataclass, field

from blockshop.formats.doubts import Findings
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.headings import corner_roles, role, words_of
from blockshop.formats.tables.line_sheets import is_settings
from blockshop.formats.tables.sheet import Sheet, loose, quoted
from blockshop.formats.tables.table import locate
from blockshop.model.errors import suggestion

_HELP = {"help", "readme", "instructions", "notes", "about", "info", "hilfe", "aide", "ayuda", "ajuda"}


@dataclass
class Book:
    jobs: Sheet
    setups: list[Sheet] = field(default_factory=list)
    machines: Sheet | None = None
    settings: Sheet | None = None
    others: list[Sheet] = field(default_factory=list)


def kind_of(sheet: Sheet) -> str | None:
    """By the sheet's name, or failing that by its headings."""
    words = words_of(sheet.name)
    if "".join(words) in _HELP:
        return "help"
    if role(sheet.name) == "setup" or any(role(word) == "setup" for word in words):
        return "setups"
    if role(sheet.name) in ("job", "time"):
        return "jobs"
    table = locate(sheet, Findings())
    if (table.having("from") and table.having("to")) or corner_roles(table.headings[0]) in (
        ["from", "to"],
        ["to", "from"],
    ):
        return "setups"
    if not table.having("job") and (
        role(sheet.name) == "machine"
        or (table.having("machine") and table.having("buffer", "initial", "available"))
    ):
        return "machines"
    if is_settings(sheet) and not table.having("job"):
        return "settings"
    if table.having("job") or any(is_time(cell) for row in sheet.rows[:50] for cell in row[:50]):
        return "table"
    return None


def sort_sheets(sheets: list[Sheet], wanted: str | int | None, source: str, findings: Findings) -> Book:
    kinds = {sheet: kind_of(sheet) for sheet in sheets if sheet.rows}
    names = [sheet.name for sheet in sheets]

    def of(kind: str) -> list[Sheet]:
        return [sheet for sheet, found in kinds.items() if found == kind]

    if wanted is not None:
        candidates = [sheet for sheet in sheets if loose(sheet.name.strip()) == loose(str(wanted))]
        candidates = candidates or [sheet for at, sheet in enumerate(sheets, 1) if str(at) == str(wanted)]
        if not candidates:
            cause = (
                f"--sheet: no sheet is {wanted!r:.40}{suggestion(str(wanted), names)}; there are "
                f"{quoted(names)}"
            )
            raise findings.fatal(source, cause)
    else:
        headed = [sheet for sheet in of("table") if locate(sheet, Findings()).having("job")]
        candidates = of("jobs") or headed or of("table") or list(kinds)
        if not candidates:
            raise findings.fatal(source, "the workbook is empty")
        if len(candidates) > 1:
            among = quoted(sheet.name for sheet in candidates)
            raise findings.fatal(
                source, f"the jobs could be on any of the sheets {among}; choose one with --sheet"
            )
    book = Book(candidates[0])
    kinds.pop(book.jobs, None)
    if len(sheets) > 1:
        findings.note(f"Jobs from the sheet {book.jobs.name!r}.")
    for kind in ("machines", "settings"):
        if len(of(kind)) > 1:
            raise findings.fatal(
                source, f"the sheets {quoted(sheet.name for sheet in of(kind))} both hold {kind}; keep one"
            )
    book.setups, book.machines, book.settings = (
        of("setups"),
        next(iter(of("machines")), None),
        next(iter(of("settings")), None),
    )
    book.others = [sheet for sheet, kind in kinds.items() if kind in ("jobs", "table", None)]
    return book
