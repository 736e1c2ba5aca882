"""Files that hold something else than a flow line, known well enough to say what they are."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from blockshop.formats.text import fold
from blockshop.model.errors import InputError

_INSTEAD = "save the times as a table with a row per job and a column per machine, or as JSON"
_SIGNS = {
    "a data file of an AMPL, GMPL or Pyomo model": r"^[ \t]*(?:param|set)\b[^;,\n]*(?::=|\n[^;,\n]*:=)",
    "a MiniZinc data file": r"^[ \t]*\w+\s*=\s*(?:\[\s*\||array\dd\s*\()",
    "a data file of a model, such as OPL's or MiniZinc's": r"^[ \t]*\w+\s*=\s*(?:\d+|#?[\[{][^=;]*[\]}]#?);",
    "a GAMS model": r"^[ \t]*(?:table|parameters?)\s+\w+\(\w+, ?\w+\)",
    "a MILP model in MPS format": r"^ROWS\s*\n\s*[NLGE]\s",
    "a MILP model in LP format": r"^m(?:in|ax)(?:imi[sz]e)?\s*\n(?:.*\n){1,999}?(?:subject to|s\.?t\.?)$",
    "a project with resources in PSPLIB's format": r"^PRECEDENCE RELATIONS:",
    "a web page or XML": r"\A\s*<(?:\?xml|!doctype|html|table)\b",
    "source code": r"^\w+\s*=\s*(?:np\.array\()?\[\s*[\[(]",
}
_SAMPLE = 20_000
_ROUTE_KEYS = re.compile("machine|route|routing|order|sequence")


def job_shop(place: str, job: int, route: Sequence[object], usual: Sequence[object]) -> InputError:
    mine, first = (" ".join(map(str, steps[:20])) for steps in (route, usual))
    return InputError(
        f"{place}: job {job + 1} visits the machines in the order {mine}, job 1 in the order {first}; "
        "this is a job shop, and a flow shop has one order for all jobs"
    )


def text_kind(text: str) -> str | None:
    """Why this text is no instance, if it has the marks of another format."""
    sample = re.sub(r"\n\s*\n", "\n", text[:_SAMPLE])
    for kind, sign in _SIGNS.items():
        if re.search(sign, sample, re.IGNORECASE | re.MULTILINE):
            return f"this is {kind}, which blockshop does not read; {_INSTEAD}"
    if _is_flexible_job_shop(sample.split("\n")):
        return "this is a flexible job shop, whose operations choose among machines; a flow shop has one each"
    return None


def _is_flexible_job_shop(lines: list[str]) -> bool:
    """Brandimarte's layout: a row has its count of operations, and for each a count of pairs."""
    head, *rows = [line.split() for line in lines[:5] if line.strip()] or [[]]
    numbers = [[int(word) for word in row] for row in rows if all(re.fullmatch(r"\d{1,9}", w) for w in row)]
    if len(head) not in (2, 3) or not all(re.fullmatch(r"\d{1,6}", word) for word in head[:2]):
        return False
    jobs, machines = int(head[0]), int(head[1])

    def fits(row: list[int]) -> bool:
        at = 1
        for _ in range(row[0]):
            choices = row[at + 1 : at + 1 + 2 * row[at] : 2] if at < len(row) else []
            if not choices or max(choices) > machines:
                return False
            at += 1 + 2 * row[at]
        return at == len(row) > 1

    is_flow_shop = all(len(row) in (jobs, machines, 2 * machines) for row in rows)
    return not is_flow_shop and len(numbers) == len(rows) > 1 and all(map(fits, numbers))


def _tables(data: Any, path: str = "", depth: int = 3) -> Iterator[tuple[str, list[list[Any]]]]:
    """The lists of rows in a JSON object, each with its path."""
    for key, value in data.items() if isinstance(data, dict) and depth else ():
        if isinstance(value, list) and value and all(isinstance(row, list) and row for row in value):
            yield path + key, value
        yield from _tables(value, f"{path}{key}.", depth - 1)


def not_an_instance(data: dict[str, Any]) -> InputError:
    """The error for a JSON object without `processing`, with what would make it an instance."""
    tables = {
        key: rows for key, rows in _tables(data) if not re.search("setup|changeover|forbidden", fold(key))
    }
    for key, rows in tables.items():
        paired = all(isinstance(step, list) and len(step) == 2 for row in rows for step in row)
        routes = [[step[0] for step in row] for row in rows] if paired else rows
        steps = {tuple(sorted(map(str, route))) for route in routes}
        is_routes = paired or (_ROUTE_KEYS.search(fold(key)) and len(tables) > 1 and len(steps) == 1)
        if is_routes and (others := [job for job, route in enumerate(routes) if route != routes[0]]):
            return job_shop(f"{key!r:.40}", others[0], routes[others[0]], routes[0])
    times = [key for key, rows in tables.items() if isinstance(rows[0][0], int | float)]
    times.sort(key=lambda key: not re.search("proc|time|dur", fold(key)))
    advice = "give it a row per job, with a time per machine"
    if times:
        moved = ", at the top level" * ("." in times[0])
        advice = (
            f"if {times[0]!r:.60} has a row per job and a time per machine, rename it to 'processing'{moved}"
        )
    elif keys := [f"{key!r:.40}" for key in data if isinstance(data[key], list | dict)]:
        advice = f"rename or rewrite whichever of {', '.join(keys[:8])} has the times, and {advice}"
    return InputError(f"this JSON is not a blockshop instance: the key 'processing' is missing; {advice}")
