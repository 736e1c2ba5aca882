"""Which way a changeover table runs: which names are the product before, and which the product after."""

import re
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import role
from blockshop.formats.tables.cells import is_time
from blockshop.formats.tables.marks import is_any
from blockshop.formats.tables.sheet import Cell, Sheet, loose, text_of
from blockshop.formats.tables.words import START_WORDS, vocabulary, words_of
from blockshop.formats.text import fold

_OPPOSITE = {"from": "to", "to": "from"}
_BEFORE = vocabulary("""
    old source origin current last prior outgoing vorher vorheriges avant précédent antes anterior
    precedente vorige""")
_AFTER = vocabulary("""
    new target destination dest incoming nachher nächstes après suivant después siguiente depois
    seguinte dopo successivo volgende""")
_MORE_SIDES = dict.fromkeys(_BEFORE, "from") | dict.fromkeys(_AFTER, "to")
#: These mean "of" as often as "from".
_VAGUE = ("de", "da", "van", "para", "zu")
_ROWS = vocabulary("row rows down side left vertical zeile zeilen ligne lignes fila filas linha linhas")
_COLUMNS = vocabulary("""
    column columns col cols across top horizontal spalte spalten colonne colonnes columna columnas
    coluna colunas""")
_MARKS = {"", "-", "x"}
#: A list has its names among its first columns of text.
_MOST_NAMED = 8
_DOWN, _RIGHT = "↓⇩⬇▼▽", "→⇨➡►▶>"


class Sign(NamedTuple):
    """A hint that the rows are "from" or "to"."""

    rows: str
    is_sure: bool


def _sides(text: str) -> list[str]:
    words = words_of(text)
    found = [(word, _MORE_SIDES.get(word) or role(word)) for word in words]
    sides = [(word, side) for word, side in found if side in _OPPOSITE and side]
    plain = [side for word, side in sides if word not in _VAGUE]
    return (
        plain
        if len(words) > len(sides) and (len(plain) > 1 or len(sides) == 1)
        else [side for _, side in sides]
    )


def _axes(text: str) -> list[bool]:
    """For each word or arrow that names an axis, whether it is that of the rows."""
    tokens = [fold(token) or token for token in re.findall(rf"[{_DOWN}{_RIGHT}]|[^\W_]+", text)]
    return [
        token in _ROWS or token in _DOWN
        for token in tokens
        if token in _ROWS or token in _COLUMNS or token in _DOWN + _RIGHT
    ]


def _stated(text: str) -> list[Sign]:
    """What "From → / To ↓" or "rows: the job after" says. In "From → To" the arrow names no axis."""
    for parts in ([text], re.split(r"[/\\|,;.\n]", text)):
        pairs = [(_sides(part), _axes(part)) for part in parts]
        if signs := [
            Sign(side if is_rows else _OPPOSITE[side], True)
            for sides, axes in pairs
            if len(sides) == len(axes)
            for side, is_rows in zip(sides, axes, strict=True)
        ]:
            return signs
    return []


def _label(cell: Cell, is_rows: bool) -> Sign | None:
    """The sign in a cell that labels an axis, such as "To" or "Previous product"."""
    text = text_of(cell)
    if len(sides := _sides(text)) != 1 or len(words_of(text)) > 3:
        return None
    return Sign(sides[0] if is_rows else _OPPOSITE[sides[0]], role(text) == sides[0])


def without_axis_labels(sheet: Sheet) -> tuple[Sheet, list[Sign]]:
    """A matrix without the "From" beside its names and the "To" above them, and what those say."""
    rows, signs, columns = [list(row) for row in sheet.rows], list[Sign](), sheet.column_indices
    timed = [any(map(is_time, row)) for row in rows]
    beside = {row[0] for row, has_times in zip(rows, timed, strict=True) if has_times} - {""}
    beside = beside or {row[0] for row in rows if _label(row[0], True)}
    if sheet.width > 3 and len(beside) == 1 and (sign := _label(label := beside.pop(), True)):
        rows = [[row[1] if row[1] != "" or row[0] == label else row[0], *row[2:]] for row in rows]
        signs, columns = [sign], columns[1:]
    first = min((at for row in rows[:60] for at, cell in enumerate(row) if at and is_time(cell)), default=1)
    for number, row in enumerate(rows[:-1]):
        is_title = not timed[number] and len(set(row) - {""}) <= 2 and len(set(row[first:]) - {""}) == 1
        if is_title and _label(max(row[first:], key=lambda cell: cell != ""), False):
            for at, cell in enumerate(row):
                if sign := _label(cell, at < first):
                    signs.append(sign)
                    row[at] = ""
    kept = [at for at, row in enumerate(rows) if any(cell != "" for cell in row)]
    return replace(sheet, rows=rows, column_indices=columns).take(kept), signs


def _corner(text: str) -> list[Sign]:
    """What a corner says by the order of its words: first the rows, then the columns."""
    first, *rest = re.split(r"[/\\|]", text)
    if len(rest) == 1 and not _sides(first) and len(second := _sides(rest[0])) == 1:
        # "Mixer / from" may be said of the rows. A backslash splits the axes, and "a" is "to" in "a / de".
        is_split = "\\" in text or fold(first) == "a"
        return [Sign(_OPPOSITE[second[0]], False)] if is_split else []
    if (sides := _sides(text)) and (len(sides) > 1 or len(words_of(text)) < 3):
        # "From / To" is written without thought, while "To / From" is meant.
        return [Sign(sides[0], sides == ["to", "from"])]
    return []


def of_rows(table: Draft, side: int, signs: list[Sign]) -> str | None:
    """Whether a matrix's rows are "from" or "to"; None if its labels leave doubt. `side` has the names."""
    corner, body = table.headings[side], {at for at in table.rows if any(map(is_time, table.sheet.rows[at]))}
    around = [row for at, row in enumerate(table.sheet.rows) if at not in body]
    signs = signs + [
        sign for row in around for cell in row if isinstance(cell, str) for sign in _stated(cell)
    ]
    if not _stated(corner):
        signs += _corner(corner)
    top, names = ({fold(name) for name in line} for line in (table.headings[side + 1 :], table.texts(side)))
    signs += [Sign("to", True)] * len((top - names) & {"start"})
    signs += [Sign("from", False)] * len((names - top) & set(START_WORDS))
    if sure := {sign.rows for sign in signs if sign.is_sure}:
        return sure.pop() if len(sure) == 1 else None
    says_to = sum(sign.rows == "to" for sign in signs)
    return "from" if says_to <= len(signs) / 2 else "to" if says_to == len(signs) > 1 else None


def is_matrix(table: Draft) -> bool:
    """Whether names along the top stand down the side too."""
    side = {loose(text) for at in range(min(2, table.sheet.width)) for text in table.texts(at)}
    return len(side & set(map(loose, table.headings[1:])) - {""}) > 1


def pair_columns(table: Draft, any_two: bool = False) -> tuple[int, int, bool] | None:
    """The columns from and to of a list, and whether their headings say so. `any_two` with like names do."""
    for before, after in zip(
        *(table.having(side) or table.open(side) for side in ("from", "to")), strict=False
    ):
        return before, after, True
    if table.header is None or table.sheet.width < 3 or is_matrix(table):
        return None
    free = [
        at for at, own in enumerate(table.roles) if own in (None, "from", "to", "job", "product", "family")
    ]
    sides = {at: _sides(table.headings[at]) for at in free}
    named = [at for at in sides if len(sides[at]) == 1 or not any(map(is_time, table.cells(at)[:20]))]
    names = {at: set(map(loose, table.texts(at))) - _MARKS for at in named[:_MOST_NAMED]}
    for one, other in combinations(names, 2):
        both, is_said = names[one] & names[other], sorted([sides[one], sides[other]]) == [["from"], ["to"]]
        is_alike = 2 * len(both) >= min(len(names[one]), len(names[other])) > 0
        fits = is_alike or any_two or any(map(is_any, names[one] | names[other]))
        if fits if is_said else any_two and is_alike and len(both) > 1:
            return (
                (other, one, is_said)
                if sides[one] == ["to"] or sides[other] == ["from"]
                else (one, other, is_said)
            )
    return None
