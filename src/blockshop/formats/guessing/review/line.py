"""Doubts about the line: the order of the machines, and whether some of them stand side by side."""

import re
from collections.abc import Sequence
from itertools import pairwise

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import is_machine_like
from blockshop.formats.guessing.plan import Guess
from blockshop.formats.guessing.review.suspect import Suspect
from blockshop.formats.guessing.routes import JOB_SHOP, Routing, strays
from blockshop.formats.guessing.topics import has, sounds_like_a_machine
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.words import BLANKS, words_of

#: The numbers and lone letters in a name, which tell "Filler A" from "Filler B".
_MARK = re.compile(r"\d+|(?<![^\W_])[^\W\d_](?![^\W_])|\bI[IV]I?\b")


def _in_order(order: Sequence[str], how: str) -> Choice:
    return Choice(f"Take them {how}", {"machines": list(order)})


def _by_number(names: Sequence[str]) -> list[str]:
    """Names that begin alike and have a number, as M2 and M10 or "Op20 Saw" do, sorted among their places."""
    places: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        if len(parts := re.split(r"\d+", name.casefold())) == 2 and len(name) < 200:
            places.setdefault(parts[0] or f"#{parts[1]}", []).append(at)
    order = list(names)
    for group in places.values():
        ranked = sorted(group, key=lambda at: int(re.findall(r"\d+", names[at])[0]))
        for place, at in zip(group, ranked, strict=True):
            order[place] = names[at]
    return order


def _order(one: Suspect, guess: Guess) -> None:
    names, stage = guess.mapping.machines, guess.line.stage_of
    spelling = {spell(name): name for spell in (loose, str) for name in names}
    known = (spelling.get(name, spelling.get(loose(name))) for name in guess.line.known)
    listed, counted = list(dict.fromkeys(filter(None, known))), _by_number(names)
    moved = [name for name, other in zip(names, counted, strict=True) if stage(name) != stage(other)]
    if [*dict.fromkeys(map(stage, listed))] != [
        *dict.fromkeys(stage(name) for name in names if name in listed)
    ]:
        queue = iter(listed)
        theirs = _in_order([next(queue) if name in listed else name for name in names], "as that sheet does")
        cause = "the sheet of machines lists them in another order than the times do"
        one.ask(cause, theirs, _in_order(names, "as the times do"))
    elif moved and len(listed) < len(names):
        # In "Press 200 big, Press 50 small" the numbers need not count anything.
        are_counted = all(re.search(r"\d\W*$", name) or is_machine_like(name.split()[0]) for name in moved)
        is_alike = len({re.sub(r"\d+", "#", name.casefold()) for name in moved}) == 1
        choices = _in_order(counted, "by number"), _in_order(names, "as they stand")
        if moved == sorted(moved, key=str.casefold) and (are_counted or is_alike):
            one.ask("the machines are sorted as text, which may not be the line order", *choices)
        else:
            one.warn(f"The line order {', '.join(names)} is not that of the machines' numbers", *choices)


def _side_by_side(groups: Sequence[Sequence[str]], guess: Guess) -> list[Choice]:
    """As alternatives; or as separate lines, where several groups have the same letters or numbers."""
    every = [*guess.mapping.alternatives, *groups]
    choices = [Choice("Take them as alternatives", {"alternatives": ";".join(map(",".join, every))})]
    marks = [["".join(_MARK.findall(name)) for name in group] for group in groups]
    if len(groups) > 1 and all(own == marks[0] and all(own) for own in marks):
        lines = (f"{mark}={','.join(own)}" for mark, *own in zip(marks[0], *groups, strict=True))
        choices.append(Choice("Take them as separate lines", {"lines": ";".join(lines)}))
    return choices


def _rows_of_job(routing: Routing, job: str, rows: Sequence[int], findings: Findings) -> None:
    """Two rows for one machine add up, if a number or a name tells the steps apart."""
    table, at, seen = routing.table, routing.column, dict[tuple[str, ...], int]()
    apart = [
        table.sheet.texts(one)
        for one in table.having("step", "ignore")
        if table.columns[one].why in ("", "text")
    ]
    for row in rows:
        name, key = routing.machine[row], table.first("name", "product") or 0
        if not job or not name:
            findings.problem(table.where(row, at if job else key), "the name is blank")
        elif (first := seen.setdefault((name, *(texts[row] for texts in apart)), row)) != row:
            cause = f"job {job!r} on {name!r} appears twice, also in {table.sheet.row_label(first)}"
            findings.problem(
                table.sheet.place(row), f"{cause}; number two steps in a column Step", kind="twice"
            )
    for one, other in pairwise(rows):
        names = {routing.machine[one], routing.machine[other]}
        is_one_stage = len(names) == 2 and len(set(map(routing.stage.get, names))) == 1
        if is_one_stage and routing.steps.get(one) != routing.steps.get(other):
            findings.warn(
                "a job takes just one machine of a stage, though these are two steps",
                place=table.where(other, at),
            )


def _routing(routing: Routing, guess: Guess, findings: Findings) -> None:
    one, line = Suspect(routing.table, routing.column, findings), guess.mapping.machines
    stages = list(dict.fromkeys(routing.stage[name] for name in line if name in routing.stage))
    one_order, is_stated = _in_order(line, "in one order for all jobs"), guess.options.machines is not None
    is_ordered = not is_stated and (routing.steps or len(guess.line.known) < len(line))
    for job, rows in routing.rows.items():
        _rows_of_job(routing, job, rows, findings)
        if is_ordered and strays(routing.path(rows), stages):
            tell = one.warn if guess.stated.mapping.machines and one.table.is_stated(one.at) else one.ask
            tell(f"job {job!r} does not keep the order {', '.join(line)}: {JOB_SHOP}", one_order)
            is_ordered = False
    for names in routing.tied:
        if len(set(map(routing.stage.get, names))) > 1:
            one.warn(
                f"{quoted(names)} are listed for one step, but run in series", *_side_by_side([names], guess)
            )
    is_settled = (
        is_stated or one.table.is_stated(one.at) or guess.options.missing == "skip" or guess.line.has_lines
    )
    if routing.undecided and not is_settled and one.at not in one.table.asked:
        cause = f"no job visits both {quoted(routing.undecided)}, so they may stand side by side"
        one.ask(cause, *_side_by_side([routing.undecided], guess), one_order)


def _alike(visits: dict[str, set[int]], jobs: int, missing: str | None) -> list[list[str]]:
    """Names that differ only in a letter or number. With open blanks, "Oven north" and "south" too."""
    patterns = {name: loose(_MARK.sub("#", name)) for name in visits}
    for name in visits:  # "Old line" and "New line", but not "Filling line" and "Packing line".
        rest = " ".join(word for word in words_of(name) if not has(word, "line"))
        if patterns[name] == "l#" or (
            has(name, "line") and not sounds_like_a_machine(rest) and len(rest.split()) == 1
        ):
            patterns[name] = "line"
    for one, other in pairwise(visits):
        is_akin = any(map(str.__eq__, words_of(one), words_of(other))) and not _MARK.search(f"{one} {other}")
        if is_akin and not missing and max(len(visits[one]), len(visits[other])) < jobs:
            patterns[other] = patterns[one]
    groups = (
        [name for name in visits if patterns[name] == own]
        for own in dict.fromkeys(patterns.values())
        if own != "#"
    )
    return [group for group in groups if group[1:]]


def _alternatives(table: Draft, guessed: Sequence[int], guess: Guess, findings: Findings) -> None:
    visits: dict[str, set[int]] = {}  # The jobs that have a time on each machine.
    routing, missing = guess.line.routing if table.is_long else None, guess.options.missing
    for job, rows in enumerate(routing.rows.values()) if routing else ():
        for row in rows:
            visits.setdefault(routing.machine[row] if routing else "", set()).add(job)
    for at in () if routing else guessed:
        given = (job for job, text in enumerate(table.texts(at)) if text not in (*BLANKS, "0"))
        visits.setdefault(table.columns[at].machine, set()).update(given)
    names = [name for name in guess.mapping.machines if name in visits and name not in guess.line.stages]
    visits = {name: visits[name] for name in names if not any(map(is_machine_like, (name, name.split()[0])))}
    jobs = len(routing.rows if routing else table.rows)
    is_lines = routing and has(table.headings[routing.column], "line")
    groups = [names] if is_lines and names[1:] and names == [*visits] else _alike(visits, jobs, missing)
    if missing == "skip":  # If no job has two of them, it is all the same.
        groups = [
            own
            for own in groups
            if sum(len(visits[name]) for name in own) > len({job for name in own for job in visits[name]})
        ]
    every = [name for own in groups for name in own]
    columns = [at for at in guessed if routing or table.columns[at].machine in every]
    in_series = table.options.adding(column=dict.fromkeys(map(table.name, columns), "machine"))
    choices = [*_side_by_side(groups, guess), Choice("Run them in series", in_series)]
    cause = f"{' and '.join(map(quoted, groups))} may be alternatives, of which a job needs one"
    if any(
        len(visits[name]) < jobs or has(name, "line") or re.fullmatch(r"L\d", name) or is_lines
        for name in every
    ):
        table.asked.update(columns)
        Suspect(table, columns[-1], findings).ask(cause, *choices)
    elif set(every) - set(guess.line.known):
        findings.warn(f"{cause}, but were read in series", *choices)


def review_line(table: Draft, guess: Guess, findings: Findings) -> None:
    """`table` has the machines' times."""
    guessed = [at for at in table.having("machine") if not table.is_stated(at)]
    routing = guess.line.routing if table.is_long else None
    if routing:
        _routing(routing, guess, findings)
    if not guessed or guess.options.machines is not None or guess.line.has_lines or (routing and table.asked):
        return
    is_given = guess.stated.mapping.machines and not table.asked_before
    if not (is_given or (routing and routing.steps and not guess.line.known)):
        _order(Suspect(table, guessed[0], findings), guess)
    if not table.asked.intersection(guessed):
        _alternatives(table, guessed, guess, findings)
