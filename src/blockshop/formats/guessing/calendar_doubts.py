"""Doubts about what is left out of a table of shifts or closures."""

import re
from collections import defaultdict

from blockshop.formats.doubts import Findings
from blockshop.formats.guessing.choices import keeping, leaving_out, meaning
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.calendars.weekdays import Week
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Cell, quoted, text_of
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.model.errors import Choice, suggestion

_MOST_CHOICES = 6
_NUMBER = re.compile(r"([\d.,]+) ?(%?)")
#: The headings of columns by which one table holds several calendars.
_PLACES = vocabulary(
    "calendar kalender calendrier plant site factory werk location standort line linie ligne"
)
_VERSIONS = vocabulary("""
    week weeks woche kw semaine semana season saison month year pattern rota rotation cycle model modell
    variant version scenario department area""")
_OF_VERSIONS = vocabulary("odd even gerade ungerade pair impair summer winter sommer peak offpeak week woche")
_PARTS_OF_A_DAY = vocabulary(
    "half morning afternoon evening night early late am früh spät nacht vormittag halber"
)
_SHIFT = vocabulary("shift schicht équipe turno ploeg")
_SHARES = vocabulary("efficiency oee utilisation utilization availability nutzungsgrad percent")
#: Ticks that say nothing about whether the hours are worked.
_HARMLESS = vocabulary("overtime paid premium night overnight next extra default planned all approved")


def review(table: Draft, machines: Machines, findings: Findings) -> None:
    """Every column that is not used gets a note, a warning or a question, by what it holds."""
    for column in table.having("ignore", "name", "note"):
        if table.is_stated(column) or not (cells := list(dict.fromkeys(table.sample(column)))):
            continue
        leave_out = leaving_out(table, column)
        if question := _several_calendars(table, column) or _question(table, column, cells):
            findings.problem(table.place(column), question[0], *question[1], leave_out)
        elif table.columns[column].meaning == "ignore" and _may_matter(table, column, cells, machines):
            findings.warn(f"Left out of {table.sheet.short}: {table.label(column)}", leave_out)
        elif any(words.repeats_after(word) for cell in cells for word in words_of(text_of(cell))):
            findings.warn(
                f"No row of {table.sheet.short} recurs, whatever {table.label(column)} says", leave_out
            )
        elif table.columns[column].meaning != "note":
            findings.note(f"Left out of {table.sheet.short}: {table.label(column)}.")
    for at, row in enumerate(table.sheet.rows):
        texts = [text_of(cell) for cell in row if cell != ""]
        if at < (table.header or 0) or (len(texts) == 1 and at != table.header and at not in table.rows):
            text = " ".join(texts)
            parts = [part for part in (text, *re.split(r"[\s,;:/]+", text)) if not part.isdecimal()]
            binds = re.search(r"\d:\d\d\W+\d\d?:\d\d", text) or words.BREAKS.intersection(words_of(text))
            if binds or any(machines.find(part) is not None for part in parts):
                findings.warn(
                    f"{text[:60]!r} is outside the table, and left out", place=table.sheet.place(at)
                )


def _question(table: Draft, column: int, cells: list[Cell]) -> tuple[str, list[Choice]] | None:
    heading, texts = set(words_of(table.headings[column])), list(map(text_of, cells))
    is_closures, used_as = table.map.role == "closed", table.columns[column].meaning
    if is_closures and not _has_hours(table):
        is_part = heading & _SHIFT or any(_PARTS_OF_A_DAY.intersection(words_of(text)[:1]) for text in texts)
        if (is_part and used_as != "note") or any(
            "half" in words_of(text) or words.is_spans(text) for text in texts
        ):
            return "a date alone closes the whole day, but this names parts of days; add From and To", []
    if used_as != "ignore":
        return None
    if any(words.repeats_after(text) and table.texts(column).count(text) == 1 for text in texts):
        return "this may say that a row recurs", [meaning(table, column, "repeat", "Let it recur")]
    numbers = [match for text in texts if (match := _NUMBER.fullmatch(text))]
    if table.columns[column].certainty != "guessed" or any(
        words.is_value(cell) and not _NUMBER.fullmatch(text_of(cell)) for cell in cells
    ):
        limits = [
            meaning(table, column, f"valid_{end}", f"Take them as valid {end}") for end in ("from", "to")
        ]
        return "this column is not understood", limits if all(map(words.is_date, cells)) else []
    is_share = heading & _SHARES or "%" in table.headings[column] or any(match[2] for match in numbers)
    if (is_share and any(not re.fullmatch(r"(1|100)([.,]0+)?", match[1]) for match in numbers)) or (
        "capacity" in heading and any(match[1].startswith("0") for match in numbers)
    ):
        return "a machine either works or stands still, so a share of its time cannot be used", []
    ticks = {words.says_no(cell) for cell in table.cells(column)}
    is_harmless = is_closures or heading & _HARMLESS or table.having("on_machine")  # Another line's machine.
    if all(map(words.is_tick, cells)) and len(ticks) > 1 and not is_harmless:
        work = meaning(table, column, "working", "Work only the ticked rows")
        return "these ticks may say which rows are worked", [work]
    return None


def _has_hours(table: Draft) -> bool:
    cells = (cell for at in table.having("days", "from", "to", "hours") for cell in table.sample(at))
    return any(":" in str(cell) or words.is_time_of_day(cell) or words.is_spans(cell) for cell in cells)


def _rivals(table: Draft, column: int) -> list[list[int]]:
    """The groups of rows that are for one machine and day, and differ in this column."""
    groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for at in table.rows:
        row = table.sheet.rows[at]
        dates = [text_of(row[k])[:10] for k in table.having("days", "from") if words.is_date(row[k])]
        days: list[object] = [*dates[:1], *(k for k in table.having("on_day") if not words.says_no(row[k]))]
        for cell in (row[k] for k in table.having("days") if not dates):
            try:
                days += Week().days(cell)
            except ValueError:
                days.append(cell)
        for day in days:
            groups[day, *(row[k] for k in table.having("machine", "on_machine", "valid_from"))].append(at)
    texts = table.all_texts(column)
    return [rows for rows in groups.values() if len({texts[at] for at in rows} - {""}) > 1]


def _several_calendars(table: Draft, column: int) -> tuple[str, list[Choice]] | None:
    """Shifts of odd and even weeks, or of two plants, must not be added up."""
    heading, texts = (
        set(words_of(table.headings[column])),
        list(filter(None, dict.fromkeys(table.texts(column)))),
    )
    is_weekly = table.map.role == "shifts" and not any(
        words.is_date(cell) for at in table.having("days", "from", "valid_from") for cell in table.sample(at)
    )
    by_values = any(_OF_VERSIONS.intersection(words_of(text)) and len(words_of(text)) < 3 for text in texts)
    is_version = heading & _VERSIONS or by_values
    if len(texts) > 1 and heading & _PLACES and not table.having("machine", "on_machine"):
        is_split = True
    elif table.map.role == "closed" or table.columns[column].meaning == "note":
        is_split = False
    elif is_version or heading & _PLACES:
        is_split = bool(_rivals(table, column)) or (
            is_weekly and bool({"odd", "even"} & {*map(str.lower, texts)})
        )
        is_split |= is_weekly and "week" in heading and (len(texts) > 1 or "" in table.texts(column))
    else:
        is_split = table.columns[column].meaning == "ignore" and any(
            _repeat_hours(table, rows) for rows in _rivals(table, column)
        )
    if not is_split:
        return None
    choices = [
        keeping(table, column, [text, ""][: 1 + ("" in table.texts(column))], f"Keep only {text!r}")
        for text in texts
    ]
    return f"{quoted(texts)} seem to be calendars of their own, which cannot be added up", choices[
        :_MOST_CHOICES
    ]


def _repeat_hours(table: Draft, rows: list[int]) -> bool:
    """Whether the rows' hours mostly overlap, as those of the shifts of one calendar do not."""
    hours: list[words.Span] = []
    for row in map(table.sheet.rows.__getitem__, rows):
        pairs = zip(table.having("from"), table.having("to"), strict=False)
        cells = [
            *(f"{text_of(row[a])}-{text_of(row[b])}" for a, b in pairs),
            *(row[at] for at in table.having("hours")),
        ]
        hours += [span for cell in cells if words.is_spans(cell) for span in words.spans(cell)]
    return any(
        span != other and 2 * words.length_of(words.without([span], [other])) < words.length_of([span])
        for span in hours
        for other in hours
    )


def _may_matter(table: Draft, column: int, cells: list[Cell], machines: Machines) -> bool:
    """Numbers and ticks may, and a misspelt machine, date or time, and words that set shifts apart."""
    texts = list(map(text_of, cells))
    if any(
        words.is_tick(text) or _NUMBER.fullmatch(text) or re.match(r"#|\d+[-./:]", text) for text in texts
    ):
        return True
    are_names = all(_PARTS_OF_A_DAY.intersection(words_of(text)) or words.says_worked(text) for text in texts)
    sets_apart = table.map.role == "shifts" and len(texts) > 1 and not are_names
    return sets_apart or any(suggestion(text, machines.names) for text in texts)
