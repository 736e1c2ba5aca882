"""Doubts about what is left out of a table of shifts or closures."""

import re

from blockshop.formats.doubts import Findings
from blockshop.formats.guessing.choices import keeping, leaving_out, meaning
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.mapping.data import SURE
from blockshop.formats.tables.calendars import words
from blockshop.formats.tables.machine_names import Machines, stem
from blockshop.formats.tables.sheet import quoted, text_of
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.model.errors import Choice, suggestion

_MOST_CHOICES = 6
_NUMBER, _ALL_OF_IT = re.compile(r"[\d.,]+ ?%?"), re.compile(r"(1|100)([.,]0+)? ?%?")
# The headings, and the cells, of columns by which one table holds several calendars.
_PLACES = vocabulary("calendar kalender calendrier plant site factory werk location line linie ligne")
_VERSIONS = vocabulary("""
    week weeks woche kw semaine semana season saison month year pattern rota rotation cycle model modell
    variant version schedule scenario department area""")
_ALTERNATING = vocabulary("odd even gerade ungerade pair impair pares impares alternate biweekly fortnightly")
_OF_VERSIONS = _ALTERNATING | vocabulary("summer winter sommer peak offpeak week woche")
#: What a note may say of a closure, and of a shift, that its row does not.
_PART_OF_A_DAY = re.compile(r"(?i)half.day|^(morning|afternoon)$|\d:\d\d|\b\d\d? ?(h|hours?|[ap]m)\b")
_EVERY_OTHER = re.compile(r"(?i)every (other|second|2)|alternat|fortnight|(odd|even|gerade)\w* (week|woche)")
_STAFF = vocabulary("capacity operators staff workers headcount people kapazität personal")
_SHIFT = vocabulary("shift schicht équipe turno ploeg")
_SHARES = vocabulary("efficiency oee utilisation utilization availability nutzungsgrad percent")
#: Ticks that say nothing about whether the hours are worked.
_HARMLESS = vocabulary("overtime day paid premium night overnight next extra default planned all approved")
Asking = tuple[str, list[Choice]] | None


def _has(known: frozenset[str], *texts: str) -> bool:
    return any(not known.isdisjoint(words_of(text)) for text in texts)


def _dated(table: Draft) -> list[int]:
    return [at for at in table.having("days", "from") if any(map(words.is_date, table.sample(at)))]


def _denies(table: Draft, texts: list[str]) -> bool:
    """Whether a remark on a shift may take it back, as "not staffed" does."""
    return table.map.role == "shifts" and any(
        re.match(r"(?i)(not?|nicht|kein\w*) \w", text) for text in texts
    )


def review(table: Draft, machines: Machines, findings: Findings) -> None:
    """Every column that is not used gets a note, a warning or a question, by what it holds."""
    for column in table.having("ignore", "name", "note"):
        texts = list(dict.fromkeys(filter(None, table.texts(column))))
        if table.is_stated(column) or table.headings[column] in table.map.where or not texts:
            continue
        leave_out, is_unknown = leaving_out(table, column), table.columns[column].meaning == "ignore"
        left_out = f"Left out of {table.sheet.short}: {table.label(column)}"
        checks = (_several_calendars, _parts_of_days, *[_unknown_column] * is_unknown)
        if question := next(filter(None, (check(table, column, texts) for check in checks)), None):
            findings.problem(table.place(column), question[0], *question[1], leave_out)
        elif _dated(table) and any(words.repeats_after(word) for text in texts for word in words_of(text)):
            findings.warn(f"{left_out}, so it makes no row recur", leave_out)
        elif (is_unknown and _may_matter(table, texts, machines)) or _denies(table, texts):
            findings.warn(left_out, leave_out)
        elif table.columns[column].meaning != "note":
            findings.note(f"{left_out}.")
    for at in sorted(set(range(len(table.sheet.rows))) - {table.header, *table.rows}):
        texts = [text_of(cell) for cell in table.sheet.rows[at] if cell != ""]
        text, place = " ".join(texts), table.sheet.place(at)
        parts = [part for part in (text, *re.split(r"[\s,;:/]+", text)) if not part.isdecimal()]
        has_hours = re.search(r"\d:\d\d\W+\d\d?:\d\d", text) or _has(words.BREAKS, text)
        may_bind = has_hours or any(machines.find(part) is not None for part in parts)
        if may_bind and (at < (table.header or 0) or len(texts) == 1):
            findings.warn(f"{text[:60]!r} is outside the table, and left out", place=place)


def _several_calendars(table: Draft, column: int, texts: list[str]) -> Asking:
    """Shifts of odd and even weeks, or of two plants, must not be added up."""
    heading, short = table.headings[column], [text for text in texts if len(words_of(text)) < 3]
    is_place, is_version = _has(_PLACES, heading), _has(_VERSIONS, heading) or _has(_OF_VERSIONS, *short)
    if table.map.role == "shifts" and not _dated(table) and any(map(_EVERY_OTHER.search, texts)):
        return "weeks that alternate cannot be added up; give a row for each date", []
    if not is_place and (not is_version or table.map.role == "closed" or all(map(words.names_shift, texts))):
        return None
    # A machine may have a calendar of its own, and a date lies in just one week.
    dated = _dated(table)
    keys = [table.texts(at) for at in table.having("machine", "on_machine", "valid_from", "valid_to")]
    keys += [[text[:10] for text in table.texts(at)] for at in dated[:1] if not is_place]
    rows = set(zip(*keys, table.texts(column), strict=True))
    if len({row[:-1] for row in rows}) == len(rows) and (dated or not _has(_ALTERNATING, *short)):
        return None
    blank = [""] * ("" in table.texts(column))
    choices = [keeping(table, column, [one, *blank], f"Keep only {one!r}") for one in texts[:_MOST_CHOICES]]
    return f"{quoted(texts)} seem to be calendars of their own, which cannot be added up", choices


def _parts_of_days(table: Draft, column: int, texts: list[str]) -> Asking:
    timed = (text for at in table.having("days", "from", "to", "hours") for text in table.texts(at))
    if table.map.role != "closed" or any(":" in text or words.is_time_of_day(text) for text in timed):
        return None
    is_note, short = table.columns[column].meaning == "note", [text for text in texts if " " not in text]
    is_shift = not is_note and (_has(_SHIFT, table.headings[column]) or _has(words.PARTS_OF_A_DAY, *short))
    is_part = any(words.is_spans(text) or _PART_OF_A_DAY.search(text) for text in texts)
    if (is_shift or is_part) and not table.having("hours") and not words.is_date(texts[0]):
        return "a date alone closes the whole day, but this names parts of days; add From and To", []
    return None


def _unknown_column(table: Draft, column: int, texts: list[str]) -> Asking:
    heading, numbers = table.headings[column], list(filter(_NUMBER.fullmatch, texts))
    if any(words.repeats_after(text) and table.texts(column).count(text) == 1 for text in texts):
        return "this may say that a row recurs", [meaning(table, column, "repeat", "Let it recur")]
    if all(map(words.is_date, texts)) and table.map.role == "shifts":
        limits = [meaning(table, column, f"valid_{end}", f"Take it as valid {end}") for end in ("from", "to")]
        return "these dates are not understood", limits
    if table.columns[column].certainty == SURE or any(map(words.is_value, set(texts) - set(numbers))):
        return "this column is not understood", []
    is_share = _has(_SHARES, heading) or "%" in heading + "".join(numbers)
    is_low = _has(_STAFF, heading) and any(text.startswith("0") for text in numbers)
    if is_low or (is_share and not all(map(_ALL_OF_IT.fullmatch, numbers))):
        return "these numbers seem to limit the work, but a machine either works or stands still", []
    # Beside ticks for machines, these are for a machine of another line.
    is_harmless = table.map.role == "closed" or _has(_HARMLESS, heading) or table.having("on_machine")
    differ = len(set(map(words.says_no, table.texts(column)))) > 1
    if all(map(words.is_tick, texts)) and differ and not is_harmless:
        work = meaning(table, column, "working", "Work only the ticked rows")
        return "these ticks may say which rows are worked", [work]
    return None


def _may_matter(table: Draft, texts: list[str], machines: Machines) -> bool:
    """Numbers and ticks may, and a misspelt machine, date or time, and words that set shifts apart."""
    if any(words.is_tick(text) or re.match(r"#|[\d.,]+ ?%?$|\d+[-./:]", text) for text in texts):
        return True
    sets_apart = table.map.role == "shifts" and len(texts) > 1 and not all(map(words.names_shift, texts))
    may_be_machines = not table.having("machine", "on_machine") and all(map(stem, texts))
    return sets_apart or may_be_machines or any(suggestion(text, machines.names) for text in texts)
