"""Doubts about the line: the order of the machines, and whether some of them stand side by side."""

import re
from collections.abc import Sequence
from itertools import groupby

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing.choices import ask
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import is_machine_like
from blockshop.formats.guessing.plan import Guess
from blockshop.formats.guessing.routes import JOB_SHOP, Routing, strays
from blockshop.formats.guessing.topics import has
from blockshop.formats.options import LONG
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.formats.tables.words import BLANKS

#: The numbers and lone letters in a name, which tell "Filler A" from "Filler B".
_MARK = re.compile(r"\d+|(?<![^\W_])[^\W\d_](?![^\W_])|\bI[IV]I?\b")


def _in_order(order: Sequence[str], label: str) -> Choice:
    return Choice(label, {"machines": list(order)})


def _by_number(names: Sequence[str]) -> list[str]:
    """Names that begin alike and have a number, as M2 and M10 or "Op20 Saw" do, sorted among their places."""
    places: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        if len(parts := re.split(r"\d+", name.casefold())) == 2 and len(name) < 200:
            places.setdefault(parts[0] or f"#{parts[1]}", []).append(at)
    order = list(names)
    for group in places.values():
        for place, at in zip(
            group, sorted(group, key=lambda at: int(re.findall(r"\d+", names[at])[0])), strict=True
        ):
            order[place] = names[at]
    return order


def _order(table: Draft, at: int, guess: Guess, findings: Findings) -> None:
    names, stage = guess.mapping.machines, lambda name: guess.stages.get(name, name)
    spelling = {spell(name): name for spell in (loose, str) for name in names}
    listed = list(
        dict.fromkeys(filter(None, (spelling.get(name, spelling.get(loose(name))) for name in guess.known)))
    )
    own = [name for name in names if name in listed]
    if list(dict.fromkeys(map(stage, listed))) != list(dict.fromkeys(map(stage, own))):
        queue = iter(listed)
        other = [next(queue) if name in listed else name for name in names]
        cause = "the sheet of machines lists them in another order than the times do"
        ask(
            findings,
            table,
            at,
            cause,
            _in_order(other, "Take them as that sheet does"),
            _in_order(names, "Take them as the times do"),
        )
    elif len(listed) < len(names) and (counted := _by_number(names)) != names:
        moved = [name for name, other in zip(names, counted, strict=True) if stage(name) != stage(other)]
        # In "Press 200 big, Press 50 small" the numbers need not count anything.
        are_counted = all(re.search(r"\d\W*$", name) or is_machine_like(name.split()[0]) for name in moved)
        is_alike = len({re.sub(r"\d+", "#", name.casefold()) for name in moved}) == 1
        choices = _in_order(counted, "Take them by number"), _in_order(names, "Take them as they stand")
        if moved and moved == sorted(moved, key=str.casefold) and (are_counted or is_alike):
            ask(
                findings,
                table,
                at,
                "the machines are sorted as text, which may not be the line order",
                *choices,
            )
        elif moved:
            findings.warn(f"The line order {', '.join(names)} is not that of the machines' numbers", *choices)


def _side_by_side(groups: Sequence[Sequence[str]], guess: Guess) -> list[Choice]:
    """As alternatives; or as separate lines, where several groups have the same letters or numbers."""
    every = [*guess.mapping.alternatives, *groups]
    choices = [Choice("Take them as alternatives", {"alternatives": ";".join(map(",".join, every))})]
    marks = [["".join(_MARK.findall(name)) for name in group] for group in groups]
    if len(groups) > 1 and all(own == marks[0] and all(own) for own in marks):
        lines = (
            f"{mark}={','.join(own)}" for mark, own in zip(marks[0], zip(*groups, strict=True), strict=True)
        )
        choices.append(Choice("Take them as separate lines", {"lines": ";".join(lines)}))
    return choices


def _routing(routing: Routing, guess: Guess, findings: Findings) -> bool:
    """Whether the steps leave no question. Two steps in a row on one machine add up."""
    table, at, line = routing.table, routing.column, guess.mapping.machines
    stages, one_order = (
        list(dict.fromkeys(routing.stage[name] for name in line if name in routing.stage)),
        _in_order(line, "Give one order for all jobs"),
    )
    is_stated, asked = guess.options.machines is not None, len(findings.problems)
    for job, rows in routing.rows.items():
        seen: dict[tuple[str, float | None], int] = {}
        for row, name in ((row, routing.machine[row]) for row in rows):
            if not job or not name:
                findings.problem(
                    table.where(row, at if job else table.first("name", "product") or 0), "the name is blank"
                )
            elif (first := seen.setdefault((name, routing.steps.get(row)), row)) != row:
                cause = f"job {job!r} on {name!r} appears twice, also in {table.sheet.row_label(first)}"
                findings.problem(
                    table.sheet.place(row),
                    f"{cause}; if these are two steps, number them in a column Step",
                    kind="twice",
                )
            elif any(
                other != name
                and routing.stage[other] == routing.stage[name]
                and step != routing.steps.get(row)
                for other, step in seen
                if other
            ):
                findings.warn(
                    f"job {job!r} has two steps in the stage of {name!r}, and takes just one",
                    place=table.where(row, at),
                )
        path = routing.path(rows)
        if not is_stated and (routing.steps or len(guess.known) < len(line)) and strays(path, stages):
            cause = f"job {job!r} does not keep the order {', '.join(line)}: {JOB_SHOP}"
            table.asked.add(at)
            findings.problem(table.where(rows[0], at), cause, one_order, kind="job shop")
    for names in routing.tied:
        if (
            not any({*names} <= {*group} for group in guess.mapping.alternatives)
            and len({*map(guess.stages.get, names, names)}) > 1
        ):
            findings.warn(
                f"{quoted(names)} are listed for one step, but run in series", *_side_by_side([names], guess)
            )
    if routing.undecided and not (
        is_stated or table.is_stated(at) or guess.options.missing == "skip" or guess.has_lines
    ):
        cause = f"no job visits both {quoted(routing.undecided)}, so they may stand side by side"
        ask(findings, table, at, cause, *_side_by_side([routing.undecided], guess), one_order)
    return len(findings.problems) == asked


def _alternatives(
    table: Draft, visits: dict[str, set[int]], jobs: int, guess: Guess, findings: Findings
) -> None:
    """`visits` are the jobs that have a time on each machine that is still guessed."""
    names = [
        name
        for name in visits
        if name not in guess.stages and not is_machine_like(name.split()[0]) and not is_machine_like(name)
    ]
    is_lines = table.map.layout == LONG and has(table.headings[table.having("machine")[0]], "line")
    steps = {text for at in table.having("step") for text in table.texts(at)}
    patterns = {name: "all" if is_lines or len(steps) == 1 else loose(_MARK.sub("#", name)) for name in names}
    found = (
        list(own)
        for pattern, own in groupby(sorted(names, key=patterns.__getitem__), patterns.get)
        if pattern != "#"
    )
    groups = sorted((own for own in found if own[1:]), key=lambda own: names.index(own[0]))
    if guess.options.missing == "skip":  # If no job has two of them, it is all the same.
        groups = [
            own
            for own in groups
            if sum(len(visits[name]) for name in own) > len(set().union(*map(visits.__getitem__, own)))
        ]
    every = [name for own in groups for name in own]
    columns = [
        at for at in table.having("machine") if table.map.layout == LONG or table.columns[at].machine in every
    ]
    in_series = Choice(
        "Run them in series", table.options.adding(column=dict.fromkeys(map(table.name, columns), "machine"))
    )
    cause = f"{' and '.join(quoted(own) for own in groups)} may be alternatives, of which a job needs one"
    if any(len(visits[name]) < jobs or has(name, "line") or patterns[name] == "all" for name in every):
        table.asked.update(columns)
        ask(findings, table, columns[-1], cause, *_side_by_side(groups, guess), in_series)
    elif set(every) - set(guess.known):
        findings.warn(f"{cause}, but were read in series", *_side_by_side(groups, guess), in_series)


def review_line(table: Draft, guess: Guess, findings: Findings) -> None:
    """`table` has the machines' times."""
    guessed = [at for at in table.having("machine") if not table.is_stated(at)]
    routing = guess.routing if guess.routing and guess.routing.table is table else None
    if (
        (routing and not _routing(routing, guess, findings))
        or not guessed
        or guess.options.machines is not None
        or guess.has_lines
    ):
        return
    if (
        not (routing and routing.steps and not guess.known) and not guess.stated.mapping.machines
    ) or table.asked_before:
        _order(table, guessed[0], guess, findings)
    visits: dict[str, set[int]] = {}
    for job, rows in enumerate(routing.rows.values()) if routing else ():
        for name in (routing.machine[row] for row in rows if routing):
            visits.setdefault(name, set()).add(job)
    for at in () if routing else guessed:
        given = (job for job, text in enumerate(table.texts(at)) if text not in (*BLANKS, "0"))
        visits.setdefault(table.columns[at].machine, set()).update(given)
    joined = {name for group in guess.mapping.alternatives for name in group}
    visits = {
        name: own for name, own in visits.items() if name in guess.mapping.machines and name not in joined
    }
    if not table.asked.intersection(guessed):
        _alternatives(table, visits, len(routing.rows if routing else table.rows), guess, findings)
