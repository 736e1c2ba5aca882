"""Finds a table of shifts or closures in a sheet, and what each of its columns holds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum, auto

from blockshop.formats.doubts import Findings
from blockshop.formats.tables import cells
from blockshop.formats.tables.calendars import weekdays, words
from blockshop.formats.tables.headings import role, words_of
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Cell, Sheet, text_of
from blockshop.formats.tables.words import vocabulary
from blockshop.model.errors import suggestion

_LOOK_AHEAD = 40
_NUMBER = re.compile(r"[\d.,]+")


class Role(Enum):
    DAYS = auto()  # Weekdays, or a date.
    FROM = auto()
    TO = auto()
    HOURS = auto()  # 06:00-14:00, or a length.
    BREAK = auto()
    BREAK_FROM = auto()
    BREAK_TO = auto()
    MACHINES = auto()
    ACTIVE = auto()
    VALIDITY = auto()  # A limit on when or where the row holds, which is not modelled.
    LABEL = auto()  # The name of a shift.
    NOTE = auto()
    ONE_DAY = auto()  # The heading is days, and the cells are ticks or hours.
    ONE_MACHINE = auto()  # The same for a machine.
    UNKNOWN = auto()


# A heading has the first role of which it has a word.
_WORDS = {
    Role.NOTE: """note notes comment comments remark remarks reason description why bemerkung grund kommentar
        remarque motif commentaire nota notas motivo comentario observação opmerking reden""",
    Role.VALIDITY: """valid effective repeat repeats recurring recurrence frequency gültig valable válido
        geldig wiederholung except excluding not außer sauf excepto exceto behalve""",
    Role.BREAK: "break breaks lunch pause pausen mittagspause pausa descanso intervalo pauze przerwa mola",
    Role.FROM: """from start starts begin begins beginning first opens opening von ab beginn anfang startzeit
        startdatum schichtbeginn début desde inicio inizio dalle van od başlangıç starttime startdate начало
        开始 開始""",
    Role.TO: """to end ends finish stop last until till through close closes closing bis ende endzeit enddatum
        schichtende fin hasta até fim fine tot einde eind bitiş endtime enddate до конец 结束 終了""",
    Role.DAYS: """day days weekday weekdays workdays date dates when tag tage wochentag wochentage datum jour
        jours día días fecha data giorno giorni dag dagen dzień dni den dny gün günler tarih день дни дата
        星期 日期 曜日 日付""",
    Role.HOURS: """hours hour hrs time times duration length zeit zeiten uhrzeit arbeitszeit dauer stunden
        heures horaire horaires durée horas horario duración orario ore durata uren tijd godziny saat""",
    Role.ACTIVE: "active enabled working aktiv actif activo ativo attivo actief",
    Role.LABEL: "shift name id nr crew team schicht équipe turno ploeg zmiana směna vardiya смена 班次",
}
_WORDS_OF = {key: vocabulary(text) for key, text in _WORDS.items()}
#: Too short to mean anything within a longer heading.
_ALONE = dict.fromkeys(("de", "du", "da", "dal", "das", "open"), Role.FROM) | dict.fromkeys(
    ("a", "au", "al", "as", "do", "alle"), Role.TO
)


def names_break(text: str) -> bool:
    return not _WORDS_OF[Role.BREAK].isdisjoint(words_of(text))


def _role(heading: str) -> Role | None:
    parts = words_of(heading)
    found = [key for key, known in _WORDS_OF.items() if not known.isdisjoint(parts)]
    if Role.VALIDITY in found and Role.NOTE not in found:
        return Role.VALIDITY
    ends = [key for key in found if key in (Role.FROM, Role.TO)]
    if Role.BREAK in found and len(ends) == 1:
        return Role.BREAK_FROM if ends == [Role.FROM] else Role.BREAK_TO
    if len(ends) == 2 and Role.BREAK not in found:
        return Role.HOURS
    if found in ([], [Role.LABEL]) and "machine" in map(role, parts):
        return Role.MACHINES
    return next(iter(found), _ALONE.get("".join(parts)))


def _is_date(cell: Cell) -> bool:
    cell = words.numbered_date(cell) or (weekdays.without_weekday(cell) if isinstance(cell, str) else cell)
    try:
        return not cells.is_time(cell) and cells.moment(cell, None) is not None
    except cells.AmbiguousError:
        return True


def _is_value(cell: Cell) -> bool:
    """Whether a cell is a time, hours or a date, and so no heading."""
    return words.is_time_of_day(cell) or words.is_spans(cell) or _is_date(cell)


def _find_header(sheet: Sheet) -> int | None:
    """The first row with the most known headings. One known word is not enough beneath values."""
    best, most, after_values = None, 0, False
    for at, row in enumerate(sheet.rows[:_LOOK_AHEAD]):
        texts = [text_of(cell) for cell in row if cell != ""]
        if any(_is_value(cell) for cell in row if cell != ""):
            after_values |= len(texts) > 1 or sheet.width == 1
            continue
        days = sum(map(words.is_days, texts))
        known = sum(_role(text) is not None for text in texts) + days * (days > 1)
        if known > max(most, after_values) and len(texts) >= min(2, sheet.width):
            best, most = at, known
    return best


def _upright(sheet: Sheet) -> Sheet:
    """The sheet with hours and ticks spread over their merged cells, and its headings along the top."""
    spread = {at: cell for at, cell in sheet.merged.items() if words.is_spans(cell) or words.is_tick(cell)}
    rows = [
        [spread.get((number, index), cell) for index, cell in zip(sheet.column_indices, row, strict=True)]
        for number, row in zip(sheet.row_numbers, sheet.rows, strict=True)
    ]
    sheet = replace(sheet, rows=rows)
    down = {_role(text_of(row[0])) for row in rows[:_LOOK_AHEAD] if any(map(_is_value, row[1:]))}
    across = any({Role.FROM, Role.TO} <= {_role(text_of(cell)) for cell in row} for row in rows[:_LOOK_AHEAD])
    return sheet.transposed() if {Role.FROM, Role.TO} <= down and not across else sheet


class CalendarTable:
    def __init__(self, sheet: Sheet, machines: Machines, findings: Findings) -> None:
        self.sheet, self._machines, self._findings = _upright(sheet), machines, findings
        self.header = _find_header(self.sheet)
        top = [""] * self.sheet.width if self.header is None else self.sheet.rows[self.header]
        self.headings = [" ".join(text_of(cell).split()) for cell in top]
        self.rows = self._body()
        self._initials = weekdays.initials(self.headings)
        self.roles = [self._by_heading(column) or Role.UNKNOWN for column in range(self.sheet.width)]
        for column in self.having(Role.UNKNOWN, Role.LABEL):
            self.roles[column] = self._by_content(column) or self.roles[column]
        days = [text_of(cell) for at in self.having(Role.DAYS) for cell in self._filled(at)]
        days += [self.headings[at] for at in self.having(Role.ONE_DAY) if at not in self._initials]
        self.week = weekdays.Week(days, " ".join(self.headings[at] for at in self.having(Role.DAYS)))

    def having(self, *roles: Role) -> list[int]:
        return [column for column, found in enumerate(self.roles) if found in roles]

    def days_over(self, column: int) -> tuple[int, ...]:
        return (
            (self._initials[column],) if column in self._initials else self.week.days(self.headings[column])
        )

    def leave_out(self, row: int, tell: Callable[[str], None]) -> None:
        sheet = self.sheet
        tell(f"Left out: {sheet.row_label(row)} of {sheet.name or sheet.source}, {self._text(row)[:60]!r}.")

    def leave_out_all_but(self, used: Sequence[Role]) -> None:
        """Tells of the other columns. Times and dates must mean something, and numbers and ticks may."""
        for column in self.having(*(set(Role) - {*used, Role.NOTE})):
            found, heading = self.roles[column], self.headings[column]
            if not (filled := [cell for row in self.rows if (cell := self.sheet.rows[row][column]) != ""]):
                continue
            worded = [
                cell for cell in filled if not words.is_tick(cell) and not _NUMBER.fullmatch(text_of(cell))
            ]
            is_label = found == Role.LABEL
            if not is_label and (found != Role.UNKNOWN or any(map(_is_value, worded))):
                cause = "this column is not understood; delete it, or head it Note to leave it out"
                self._findings.problem(self.sheet.where(self.header or 0, column, heading), cause)
            may_matter = worded != filled or any(map(self._is_near_miss, worded[:_LOOK_AHEAD]))
            tell = self._findings.warn if may_matter and not is_label else self._findings.note
            name = f"{heading!r:.60}" if heading else self.sheet.column_label(column)
            tell(f"Left out of {self.sheet.name or self.sheet.source}: {name}.")

    def _is_near_miss(self, cell: Cell) -> bool:
        """Whether text may be a misspelt machine, date or time."""
        text = text_of(cell)
        return bool(suggestion(text, self._machines.names) or re.match(r"#|\d+[-./:]", text))

    def _text(self, row: int) -> str:
        return " ".join(text_of(cell) for cell in self.sheet.rows[row] if cell != "")

    def _filled(self, column: int) -> list[Cell]:
        """The column's cells, but those that are blank or say no."""
        every = (self.sheet.rows[row][column] for row in self.rows)
        return [cell for cell in every if not words.says_no(cell)]

    def _is_remark(self, row: int) -> bool:
        first, *others = (cell for cell in self.sheet.rows[row] if cell != "")
        return not (others or text_of(first)[0].isdigit() or _is_value(first) or words.is_days(first))

    def _body(self) -> list[int]:
        """The rows between the titles and the footnotes, which stand after an empty row."""
        sheet = self.sheet
        first, end = 0 if self.header is None else self.header + 1, len(sheet.rows)
        while self.header is None and first < end - 1 and self._is_remark(first):
            first += 1
        for at in range(end - 1, first, -1):
            if not self._is_remark(at):
                break
            if sheet.row_numbers[at] > sheet.row_numbers[at - 1] + 1:
                end = at
        for at in [*range(first - (self.header is not None)), *range(end, len(sheet.rows))]:
            text = self._text(at)
            has_hours = re.search(r"\d:\d\d\W+\d\d?:\d\d", text)
            matters = has_hours or names_break(text) or self._names_machine(text, r"[\s,;:/]+")
            self.leave_out(at, self._findings.warn if matters else self._findings.note)
        repeated = None if self.header is None else sheet.rows[self.header]
        return [at for at in range(first, end) if sheet.rows[at] != repeated]

    def _names_machine(self, text: str, separator: str) -> bool:
        parts = [text, *re.split(separator, text)]
        return any(self._machines.find(part) is not None for part in parts if not part.isdecimal())

    def _by_heading(self, column: int) -> Role | None:
        """A heading such as Do or Open may be a day, a machine or a role. Ticks and ranges mark a grid."""
        heading, filled = self.headings[column], self._filled(column)
        found = _role(heading)
        is_grid = all(words.is_tick(cell) or words.is_spans(cell) for cell in filled)
        if column in self._initials:
            return Role.ONE_DAY
        if self._machines.find(heading) is not None and (not found or (is_grid and filled)):
            return Role.ONE_MACHINE
        in_week = any(words.is_days(other) and not _role(other) for other in self.headings)
        if words.is_days(heading) and (not found or (is_grid and (filled or in_week))):
            return Role.ONE_DAY
        return found

    def _by_content(self, column: int) -> Role | None:
        if not (filled := self._filled(column)):
            return None
        if any(self._names_machine(text_of(cell), r"\s*[,;\n]\s*") for cell in filled):
            # A list without quotes in a CSV file runs on into columns without a heading.
            is_known = self.headings[column] and self.having(Role.MACHINES, Role.ONE_MACHINE)
            return None if is_known else Role.MACHINES
        firsts = [cell for at in self.having(Role.FROM) for cell in self._filled(at)]
        has_days = self.having(Role.DAYS, Role.ONE_DAY) or any(map(_is_date, firsts))
        if not has_days and all(
            _is_date(cell) or (words.is_days(cell) and len(str(cell)) > 1) for cell in filled
        ):
            return Role.DAYS
        if any(map(words.is_spans, filled)):
            is_second = (
                firsts
                or self.having(Role.ONE_MACHINE)
                or (self.having(Role.HOURS) and self.having(Role.ONE_DAY))
            )
            return None if is_second else Role.HOURS
        if self.header is None and has_days and all(map(_is_value, filled)) and not self.having(Role.TO):
            return Role.TO if firsts or any(map(_is_date, filled)) else Role.FROM
        return None
